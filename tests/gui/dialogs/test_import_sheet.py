import hashlib
import json

from PySide6.QtCore import QPoint, QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from levelgui.formats import project_file
from levelgui.gui.dialogs import ImportSheet, view_file
from tests.formats.tables.test_workbooks import RUNS, workbook
from tests.gui.driver import LEFT, NONE

ASKED = "From,To,dh,Stations,Ch.\nA,B,1.2040,4,0.31\nB,C,-0.5310,3,0.22\nC,A,-0.6734,5,0.35\n"


def pick(user, text):
    menu = QApplication.activePopupWidget()
    action = next(action for action in menu.actions() if action.text() == text)
    QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(action).center())
    user.settle()


def set_column(user, section, text, on_unit=False):
    buttons = user.dialog.grid.buttons
    at = QPoint(buttons.sectionViewportPosition(section) + 30, buttons.height() - 8 if on_unit else 15)
    QTest.mouseClick(buttons.viewport(), LEFT, NONE, at)
    pick(user, text)


def label_row(user, place, text):
    labels = user.dialog.grid.labels
    QTest.mouseClick(labels.viewport(), LEFT, NONE, QPoint(40, labels.sectionViewportPosition(place) + 5))
    pick(user, text)


def type_over(user, place, section, text):
    grid = user.dialog.grid
    QTest.mouseClick(grid.viewport(), LEFT, NONE, grid.visualRect(grid.cells.index(place, section)).center())
    user.type(text + "\n")
    user.settle()


def test_a_clean_table_goes_straight_in_whether_dropped_or_pasted(user, write):
    user.drop(write("From,To,dh\nA,B,1.204\n"))
    QApplication.clipboard().setText("From\tTo\tdh\nB\tC\t-0.531\n")
    user.window.common.import_clipboard.trigger()
    user.settle()
    assert (user.dialog, user.runs) == (None, [("A", "B", 1.204), ("B", "C", -0.531)])


def test_a_table_is_marked_up_once_and_next_weeks_goes_straight_in(user, write):
    user.drop(write("Quay\nQq;Ww;Ee;Rr\nA;B;250;1500\nB;C;260;-15O1\nC;D;100;7777\n"))
    assert isinstance(user.dialog, ImportSheet)
    assert not user.dialog.okay.isEnabled()
    for section, text in enumerate(("From", "To", "Length", "Height difference")):
        set_column(user, section, text)
    set_column(user, 3, "millimetres", on_unit=True)
    assert "“-15O1” is not a number" in user.text(user.dialog)
    user.press("Read -1501")
    label_row(user, 4, "Left out")
    type_over(user, 2, 3, "1502")
    assert "2 runs among 3 marks." in user.text(user.dialog)
    user.press("Import")
    assert user.runs == [("A", "B", 1.502), ("B", "C", -1.501)]
    assert "D3 is corrected from “1500” to “1502”" in " ".join(map(str, user.document.analysis.notices))
    user.drop(write("Qq;Ww;Ee;Rr\nC;E;100;12\nE;F;120;-7\nF;G;90;3\n", "next.csv"))
    assert (user.dialog, user.runs[2:]) == (None, [("C", "E", 0.012), ("E", "F", -0.007), ("F", "G", 0.003)])


def test_a_step_is_undone_and_escape_asks_before_the_work_is_lost(user, write, questions):
    user.drop(write(ASKED))
    user.press("Not data")
    assert "1 question" not in user.text(user.dialog)
    questions.answers = ["Cancel"]
    user.type("\x1b")
    user.keys("Ctrl+Z")
    assert "1 question" in user.text(user.dialog)
    user.type("\x1b")
    assert (user.dialog, user.runs) == (None, [])


def test_an_open_question_is_answered_under_findings(user, write):
    user.drop(write(ASKED))
    user.press("Import")
    assert user.document.analysis.verdict.state == "check"
    user.tab("Findings")
    user.press("Not data")
    assert not user.document.analysis.verdict.of_kind("table")
    assert [run.length_m for run in user.document.cycle.runs] == [None] * 3
    user.keys("Ctrl+Z")
    assert [run.length_m for run in user.document.cycle.runs] == [310, 220, 350]


def test_a_table_is_viewed_and_read_again_after_reopening(user, write):
    user.drop(write("From,To,dh\nA,B,1.204\nB,C,-0.531\n"))
    user.document.reset(project_file.decode(project_file.encode(user.document.project), "p.lvl"))
    user.document.file_data.clear()
    view_file(user.window, user.document, "table.csv", 3)
    user.settle()
    assert user.dialog.grid.currentIndex().row() == 2
    type_over(user, 2, 2, "-0.513")
    user.press("Read again")
    assert user.runs == [("A", "B", 1.204), ("B", "C", -0.513)]


def test_sheets_are_chosen(user, write):
    user.drop(write(workbook(Old=[RUNS[0], ("A", "B", "1.2O4")], New=RUNS), "t.xlsx"))
    bars = user.dialog.bars
    assert [bars.sheets.tabText(tab) for tab in (0, 1)] == ["✓ Old", "✓ New"]
    QTest.mouseClick(bars.is_read, LEFT, NONE, QPoint(8, bars.is_read.height() // 2))
    user.settle()
    user.press("Import")
    assert len(user.runs) == 3


def test_a_level_that_disagrees_is_marked_and_users_text_stays_text(user, write):
    user.drop(write("Point,BS,FS,<b>RL</b>,RL\nA,1.523,,,100.000\nB,1.204,0.897,,100.536\nC,,2.113,,99.627\n"))
    cells = user.dialog.grid.cells
    assert [cells.index(place, 4).data() for place in (2, 3)] == ["≠ 100.536", "99.627"]
    assert "&lt;b&gt;" in cells.data(cells.index(0, 3), 3)
    assert not any(label.textFormat().name == "AutoText" for label in user.dialog.findChildren(QLabel) if label.text())


def test_columns_that_an_earlier_release_remembered_still_hold(user, write):
    digest = hashlib.sha256(json.dumps(["from", "to", "dh"]).encode()).hexdigest()[:24]
    QSettings().setValue(f"layouts/{digest}", json.dumps(["to", "from", "dh ft"]))
    user.drop(write("From,To,dh\nA,B,1.25\n"))
    assert user.runs == [("B", "A", 0.381)]
