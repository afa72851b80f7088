"""What is skipped, reused or left to a worker must not show."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from levelgui.model.edits.runs import change_runs, delete_runs
from tests.support import grid_pairs, observed, project_of


def on_screen_and_afresh(user):
    user.settle()
    user.qtbot.wait(30)
    page = user.window.desk.currentWidget()
    corner = page.mapTo(user.window, page.rect().topLeft())
    shown = user.window.screen().grabWindow(user.window.winId(), corner.x(), corner.y(), page.width(), page.height())
    return [picture.toImage().convertToFormat(QImage.Format.Format_RGB32) for picture in (shown, page.grab())]


@pytest.mark.parametrize("pane", ["Findings", "Polygons", "Intervals", "Reliability"])
def test_repainting_only_what_changed_leaves_nothing_stale(user, pane):
    document = user.document
    document.reset(project_of(observed(grid_pairs(4))[0], {"P0_0": 100.0}))
    user.settle()
    user.tab(pane)
    dh_m = document.cycle.runs[1].dh_m
    for changes in ({"dh_m": dh_m + 1e-4}, {"dh_m": dh_m + 0.05}, {"station_count": 9}, {"enabled": False}, None):
        before = on_screen_and_afresh(user)[0]
        document.apply(
            "e", lambda p, changes=changes: change_runs(p, [2], **changes) if changes else delete_runs(p, [3])
        )
        shown, afresh = on_screen_and_afresh(user)
        assert shown == afresh
        assert shown != before


def test_ticks_follow_an_undo(user):
    user.press("Example: settlement of a building")
    marks = user.tab("Datum").marks
    row = marks.rows.rows.index("Rp1")
    user.tick(marks, row)
    on_screen_and_afresh(user)
    user.document.history.undo()
    shown, afresh = on_screen_and_afresh(user)
    assert shown == afresh
    assert marks.rows.index(row, 0).data(Qt.ItemDataRole.CheckStateRole) == Qt.CheckState.Checked


def test_a_card_that_is_used_again_acts_on_its_new_finding(user):
    cards = []
    for wrong in (10, 20):
        runs = project_of(observed(grid_pairs(5), errors={wrong: 0.0234})[0]).cycles[0].runs
        user.document.apply("e", lambda project, runs=runs: project.with_cycle(0, runs=runs))
        user.settle()
        cards.append(user.window.desk.network.findings.cards.cards[1])
        user.press("Show")
        assert user.document.selection.runs == {wrong + 1}
        assert "(L1)" not in user.text()
        user.press("Statistics")
        assert "The robust (L1) adjustment agrees." in user.text()
    assert cards[0] is cards[1]


def test_a_large_sketch_catches_up_by_itself(user, monkeypatch):
    monkeypatch.setattr("levelgui.gui.canvas.view._LARGE", 0)
    user.document.reset(project_of(observed(grid_pairs(4))[0]))
    user.qtbot.waitUntil(lambda: len(user.canvas.scene.sketch.runs) == 24)
    user.document.apply("e", lambda project: delete_runs(project, [3]))
    user.qtbot.waitUntil(lambda: len(user.canvas.scene.sketch.runs) == 23)
    shown, afresh = on_screen_and_afresh(user)
    assert shown == afresh


def test_what_is_to_be_shown_is_shown_once_a_large_sketch_is_ready(user, monkeypatch):
    monkeypatch.setattr("levelgui.gui.canvas.view._LARGE", 0)
    user.document.reset(project_of(observed(grid_pairs(12))[0]))
    user.settle()
    user.canvas.zoom(8, user.canvas.screen_position("P11_11"))
    assert not user.canvas.rect().contains(user.canvas.screen_position("P0_0").toPoint())
    user.document.apply("e", lambda project: delete_runs(project, [50]))
    user.document.reveal(marks=["P0_0"])
    user.settle()
    assert user.canvas.rect().contains(user.canvas.screen_position("P0_0").toPoint())
