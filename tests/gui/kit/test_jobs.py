"""Long work: it leaves the GUI thread, and can be cancelled."""

import threading
import time

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from levelgui.drawing import placement
from levelgui.formats import project_file
from levelgui.gui.kit import jobs, waiting
from levelgui.gui.tables.arrangement import Arrangement
from levelgui.gui.tables.sheets import RunSheet
from levelgui.progress import Cancelled, watched
from tests.benchmarks.shapes import network, small_cycles
from tests.support import project_of


@pytest.fixture
def gate(monkeypatch):
    """Work that waits here stands for a step that cannot be interrupted, such as the factorisation."""
    monkeypatch.setattr(waiting, "_DIALOG_AFTER_S", 0)
    gate = threading.Event()
    yield gate
    gate.set()
    jobs.join_workers()


@pytest.fixture
def press_cancel(qapp):
    """Cancels the next progress dialog, and then calls `then`."""
    timer = QTimer(interval=5)

    def arm(then=lambda: None):
        def press():
            if isinstance(dialog := QApplication.activeModalWidget(), QDialog):
                timer.stop()
                dialog.reject()
                then()

        timer.timeout.connect(press)
        timer.start()

    yield arm
    timer.stop()


@pytest.fixture
def large(user):
    user.document.reset(project_of(*network(small_cycles, 3300)))
    user.settle()
    return user


def test_cancel_does_not_wait_for_the_work_which_ends_at_its_next_loop(gate, press_cancel):
    seen = []
    press_cancel()
    with pytest.raises(Cancelled):
        waiting.wait_for(None, "", lambda _progress: (gate.wait(30), seen.extend(watched(range(10)))))
    assert any(thread.name == "levelgui-worker" for thread in threading.enumerate())
    gate.set()
    jobs.join_workers()
    assert seen == []


def test_writing_is_seen_through(gate, press_cancel):
    press_cancel(then=gate.set)
    assert (
        waiting.wait_for(None, "", lambda progress: (gate.wait(30), progress.step(), "written")[2], "never")
        == "written"
    )


def test_an_edit_of_a_large_project_runs_on_a_worker_and_can_be_cancelled(large, gate, press_cancel):
    document, before = large.document, large.document.project
    press_cancel()
    assert not document.edit("slow", lambda project: (gate.wait(30), replace(project, title="no"))[1])
    assert document.project is before
    document.apply("quick", lambda project: replace(project, title=threading.current_thread().name))
    assert (document.project.title, document.history.count()) == ("levelgui-worker", 1)


def test_an_edit_that_gets_in_meanwhile_is_not_lost(large, gate):
    document = large.document

    def meanwhile():
        document.commit("first", document.project, replace(document.project, title="first"))
        gate.set()

    QTimer.singleShot(0, meanwhile)
    document.apply("second", lambda project: (gate.wait(30), replace(project, title=project.title + " second"))[1])
    assert document.project.title == "first second"


def test_stop_during_the_layout_stops_the_analysis_too_and_f5_resumes(large, gate, monkeypatch):
    document, place = large.document, placement.place
    monkeypatch.setattr(placement, "place", lambda *arguments: (gate.wait(30), place(*arguments))[1])
    document.reset(document.project)
    large.qtbot.waitUntil(large.window.status.stop.isVisible)
    large.press("Stop")
    assert not document.busy
    assert "The analysis was stopped." in large.text()
    gate.set()
    large.keys("F5")
    assert len(document.places) == len(document.current_analysis.network.names)


def test_a_cancelled_save_leaves_the_file_alone(example, gate, press_cancel, write, monkeypatch):
    path = write("before", "site.lvl")
    monkeypatch.setattr(project_file, "encode", lambda _project: (gate.wait(30), b"after")[1])
    press_cancel()
    assert not example.window.storage.save_to(path)
    gate.set()
    jobs.join_workers()
    assert path.read_text() == "before"


def test_steady_editing_does_not_keep_cancelling_a_slow_autosave(example, gate, monkeypatch):
    autosave, encode = example.window.storage.autosave, project_file.encode
    monkeypatch.setattr(project_file, "encode", lambda project: (gate.wait(30), encode(project))[1])
    for title in ("first", "second"):
        example.document.apply("edit", lambda project, title=title: replace(project, title=title))
        autosave.flush()
        example.qtbot.wait(5)
    gate.set()
    example.settle()
    assert project_file.decode(autosave.copy.read_bytes(), "").title == "first"
    assert autosave._timer.isActive()


@pytest.mark.parametrize("cancel", [False, True])
def test_a_slow_edit_typed_into_a_cell(large, gate, press_cancel, monkeypatch, cancel):
    """The progress dialog takes the focus from the cell's editor, which must outlive it."""
    view, change = large.tables.runs, RunSheet.change
    monkeypatch.setattr(RunSheet, "change", lambda *arguments: (gate.wait(30), change(*arguments))[1])
    before = large.runs[0]
    large.cell(view, 0, "dh_m")
    large.type("1.25")
    press_cancel() if cancel else QTimer.singleShot(200, gate.set)
    large.type("\n")
    assert large.runs[0] == (before if cancel else (*before[:2], 1.25))
    assert QApplication.focusWidget().text() == "1.25" if cancel else view.currentIndex().row() == 1


def test_a_late_sort_waits_for_a_paste_and_for_typing(large, gate, monkeypatch):
    view, order, change = large.tables.runs, Arrangement.order, RunSheet.change
    monkeypatch.setattr(Arrangement, "order", lambda *arguments: (gate.wait(30), order(*arguments))[1])
    monkeypatch.setattr(RunSheet, "change", lambda *arguments: (gate.set(), time.sleep(0.01), change(*arguments))[2])
    large.cell(view, 0, "dh_m")
    QApplication.clipboard().setText("7.5\n" * 30)
    view.sortByColumn(2, Qt.SortOrder.DescendingOrder)
    view.paste()
    assert [i for i, run in enumerate(large.runs) if run[2] == 7.5] == list(range(30))
    large.qtbot.waitUntil(lambda: view.rows.item(0).dh_m == max(run[2] for run in large.runs))

    large.cell(view, 0, "dh_m")
    gate.clear()
    view.sortByColumn(2, Qt.SortOrder.AscendingOrder)
    QTest.keyClicks(view, "9")
    gate.set()
    large.type("9.5\n")
    assert max(run[2] for run in large.runs) == 99.5
