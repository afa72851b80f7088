"""A context menu acts on what is under the pointer."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from levelgui.formats.reading import read_content
from levelgui.model import Project
from levelgui.model.edits.files import add_files
from levelgui.model.edits.project import change_settings
from levelgui.report.network.changes import all_changes
from tests.support import gsi_line, gsi_rows


def right_click(user, view, row, text):
    place = view.visualRect(view.model().index(row, 2)).center()
    QTest.mouseClick(view.viewport(), Qt.MouseButton.RightButton, pos=place)
    QApplication.sendEvent(view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, place))
    menu = QApplication.activePopupWidget()
    action = next(action for action in menu.actions() if action.text() == text)
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    user.settle()


def one_line(user):
    log = read_content(gsi_rows(*gsi_line(list("A12345B"), [0.1] * 6)).encode(), "log")
    user.document.reset(add_files(change_settings(Project(), turning_points="numeric"), 0, [log]))
    user.settle()
    return user.tab("Stations")


def test_split_at_the_clicked_station_then_disable_its_half(user):
    stations = one_line(user)
    right_click(user, stations, 1, "Split…")
    user.press("OK")
    assert [run.station_count for run in user.document.cycle.runs] == [2, 4]
    for row, enabled in ((3, [True, False]), (1, [False, False])):
        right_click(user, stations, row, "Disable run")
        assert [run.enabled for run in user.document.cycle.runs] == enabled


def test_a_turning_point_becomes_a_mark_and_back(user):
    right_click(user, one_line(user), 2, "Make a turning point a mark…")
    user.press("OK")
    assert [run.label for run in user.document.cycle.runs] == ["A → 3", "3 → B"]
    user.context("3", "Make a turning point")
    assert [run.label for run in user.document.cycle.runs] == ["A → B"]


def test_typed_stations_are_among_the_edits():
    from levelgui.model import Reading, Station
    from levelgui.model.edits.stations import add_station

    project = add_station(Project(), 0, Station("A", "B", (Reading(1.5),), (Reading(1.25),)))
    assert [change[:4] for change in all_changes(project, project.cycles[0])] == [
        ("A → B", "station typed in", "", "1.5 − 1.25")
    ]
