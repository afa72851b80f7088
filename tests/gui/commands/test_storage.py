import errno
import os
import sys

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from levelgui.formats import project_file
from levelgui.gui.commands import recovery
from levelgui.gui.shell.app import ErrorHook
from levelgui.model.edits.runs import change_runs
from levelgui.paths import example_project


@pytest.fixture
def path(write):
    return write(example_project().read_bytes(), "site.lvl")


@pytest.fixture
def edited(user, path):
    user.drop(path)
    user.document.apply("edit", lambda project: change_runs(project, [1], dh_m=5.0))
    user.settle()
    return user


def on_disk(path):
    return project_file.decode(path.read_bytes(), "")


def test_closing_unsaved_work_asks(edited, path, questions):
    questions.answers = ["Cancel", "Save"]
    assert not edited.window.close()
    assert edited.window.close()
    assert on_disk(path) == edited.document.project


def test_a_file_changed_elsewhere_is_not_overwritten_unasked(edited, path, questions):
    theirs = path.read_bytes().replace(b"Synthetic example", b"Theirs")
    path.write_bytes(theirs)
    questions.answers = ["Cancel", "Overwrite"]
    edited.keys("Ctrl+S")
    assert path.read_bytes() == theirs
    edited.keys("Ctrl+S")
    assert on_disk(path) == edited.document.project


def test_a_full_disk_loses_nothing(edited, path, questions, monkeypatch, tmp_path):
    real, calls = os.fsync, []

    def full_once(descriptor):
        calls.append(descriptor)
        if len(calls) == 1:
            raise OSError(errno.ENOSPC, "No space left on device")
        real(descriptor)

    monkeypatch.setattr(os, "fsync", full_once)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "other.lvl"), ""))
    questions.answers = ["Save somewhere else"]
    edited.keys("Ctrl+S")
    assert "No space left" in questions.asked[0]
    assert path.read_bytes() == example_project().read_bytes()
    assert on_disk(tmp_path / "other.lvl") == edited.document.project


def test_a_damaged_file_does_not_replace_the_open_project(example, write, questions):
    questions.answers = ["OK"]
    example.drop(write('{"format": "levelgui project", "version": 1, ', "bad.lvl"))
    assert "damaged" in questions.asked[0]
    assert len(example.runs) == 17


def test_recovery_after_a_crash(edited, open_window, path, questions):
    autosave = edited.window.storage.autosave
    autosave.flush_and_wait()
    assert recovery.orphans() == []  # its window is alive
    autosave._lock.unlock()
    after = open_window()
    questions.answers = ["Recover"]
    assert after.window.storage.offer_recovery()
    assert after.document.project == edited.document.project
    assert after.window.storage.modified
    after.keys("Ctrl+S")
    assert on_disk(path) == edited.document.project
    assert not list(recovery.folder().glob("*.lvl"))


def test_an_unexpected_exception_shows_a_dialog_and_keeps_the_project(edited, questions, monkeypatch):
    project = edited.document.project
    monkeypatch.setattr(sys, "excepthook", ErrorHook(edited.window))
    monkeypatch.setattr(edited.canvas, "fit", lambda: 1 / 0)
    questions.answers = ["Carry on"]
    edited.window.desk.fit.trigger()
    edited.qtbot.waitUntil(lambda: bool(questions.asked))
    assert edited.document.project is project
    assert on_disk(edited.window.storage.autosave.copy) == project


def test_an_error_while_painting_under_a_dialog_is_no_crash(edited, qtbot, monkeypatch):
    monkeypatch.setattr(edited.canvas, "paint_on", lambda *_: [][1])
    with qtbot.captureExceptions() as caught:
        QTimer.singleShot(0, lambda: (edited.canvas.update(), QTest.qWait(100)))
        qtbot.waitUntil(lambda: bool(caught))
    assert caught[0][0] is IndexError


def test_the_window_remembers_its_layout(example, open_window):
    bar = example.window.desk.network.panes.parentWidget()
    bar.moveSplitter(700, 1)
    again = open_window()
    again.press("Example: a site network with a blunder")
    assert again.window.desk.network.panes.width() == example.window.desk.network.panes.width() > 600
