import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QPlainTextEdit

from levelgui.drawing.colours import BLUE, RED
from levelgui.formats import project_file
from levelgui.gui.workspaces.record_form import RecordForm
from levelgui.model.values import parse_number
from tests.gui.driver import pixels
from tests.support import SHARED, needs_shared


def printed(user):
    user.press("Print")
    text = user.previewed()
    user.press("Close")
    return text


def test_the_monitoring_example(user):
    user.press("Example: settlement of a building")
    page = user.window.desk.workspace("monitoring").page
    assert "A benchmark has moved: Rp4." in user.text()
    assert page.comparison.congruence.stable == ("Rp1", "Rp2", "Rp3")
    assert pixels(page.time, BLUE) > 100
    user.tab("On the sketch")
    assert parse_number(page.canvas.scene.badges["Rp4"].text) == pytest.approx(-3, abs=0.5)
    QTest.keyClick(page.slider, Qt.Key.Key_Home)
    assert page.canvas.scene.badges["Rp4"].text == "0.0"
    assert "Reference cycle" in user.text()

    user.tab("Datum")
    user.tick(page.stable.marks, 3)
    assert not page.comparison.congruence.passes
    page.stable.datum.setCurrentIndex(1)
    page.stable.datum.activated.emit(1)
    user.settle()
    assert page.comparison.datum.kind == "benchmarks"
    QTest.keyClick(page.slider, Qt.Key.Key_Right)
    QTest.keyClicks(editor := user.tab("Statement").findChild(QPlainTextEdit), "No action needed")
    QApplication.sendEvent(editor, QFocusEvent(QEvent.Type.FocusOut))
    statement = printed(user)
    assert ("No action needed" in statement, "2023-04-15" in statement, "2023-07-15" in statement) == (
        True,
        True,
        False,
    )
    assert "Tilt, mm per m" in statement
    assert "Cycle Cycle 1" not in statement  # it is about all of them


def test_files_with_dates_in_their_names_become_cycles(user, write):
    user.press("Example: settlement of a building")
    names = ("b_250410.csv", "a_250115.csv", "c_250410.csv")
    user.drop(*(write(f"from,to,dh_m,stations\nRp1,W{i + 1},0.32,2\n", name) for i, name in enumerate(names)))
    assert user.dialog.left.text("cycle") == "dates"
    user.dialog.accept()
    user.settle()
    added = user.document.project.cycles[8:]
    assert [(str(cycle.date), len(cycle.runs)) for cycle in added] == [("2025-01-15", 1), ("2025-04-10", 2)]


def test_a_refused_limit_holds_up_no_other(user):
    user.press("Example: settlement of a building")
    form = user.tab("Limits").findChild(RecordForm).form
    user.fill(form.editors["warning_m"], "-2")
    user.fill(form.editors["alarm_m"], "1,5")
    assert user.document.project.monitoring.alarm_m == 0.0015
    assert (form.text("warning_m"), "Enter a positive number." in user.text()) == ("-2", True)


def test_edits_to_a_class_are_not_lost_by_looking_at_another(example, questions):
    example.window.common.classes.trigger()
    dialog = example.dialog
    first = dialog.names.currentRow()
    dialog.limits.editors["longest_sight_m"].setText("33")
    questions.answers += ["Cancel", "Save"]
    dialog.names.setCurrentRow(first + 1)
    example.settle()
    assert (dialog.names.currentRow(), dialog.limits.text("longest_sight_m")) == (first, "33")
    dialog.names.setCurrentRow(first + 1)
    dialog.names.setCurrentRow(first)
    assert dialog.limits.text("longest_sight_m") == "33"
    assert example.document.project.settings.find_class().longest_sight_m == 33
    dialog.reject()


def test_planning_warns_of_a_run_that_nothing_checks(user, write):
    user.drop(write("from,to,dh_m,stations\nA,B,1,4\nB,C,1,4\nC,A,-2,4\nC,D,1,4\n"))
    user.switch("planning")
    assert "Nothing checks C → D." in user.text()


@needs_shared
def test_six_real_cycles_from_import_to_plots(user, monkeypatch):
    files = sorted(str(path) for path in (SHARED / "logs/m5").glob("cz_??????.DAT"))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (files, ""))
    user.press("Import")
    user.choose(user.dialog.left.editors["cycle"], "each")
    user.fill(user.dialog.right.editors["rule"], "PR*")
    user.press("Import")
    page = user.switch("monitoring")
    assert len(user.document.project.cycles) == 6
    assert "F2" in page.comparison.congruence.stable
    assert {series.name for series in page.time.chart.series} >= {"B04", "B05", "B06"}
    assert pixels(page.time, RED) > 100
    user.tab("Cycles")
    table = next(view for view in user.window.desk.sheets() if view.isVisible())
    user.cell(table, 0, "date")
    QApplication.clipboard().setText("\n".join(f"{name[-6:-4]}.{name[-8:-6]}.2022" for name in files))
    user.keys("Ctrl+V")
    assert page.time.chart.x_ticks[-1][1] == "2022-12-02"
    assert page.comparison.velocity[page.comparison.names.index("B06"), -1] < 0


def test_a_table_of_heights_opens_in_monitoring(user, write):
    user.drop(write("point,2024-01-01,2024-06-01\nA,1,1\nB,2,2\nC,3,2.99\n"))
    assert "1 of 3 marks has moved." in user.text()


def test_one_cycle_says_what_is_missing(example):
    example.switch("monitoring")
    assert "needs two measured cycles" in example.text()


def test_planning_from_nothing_to_a_work_list(user):
    page = user.switch("planning")
    user.press("Add mark")
    for place, text in (((80, 80), "A\t100\n"), ((300, 80), "B\n"), ((300, 300), "C\n")):
        user.click(QPoint(*place))
        user.type(text)
    user.press("Add run")
    for start, end in ("AB", "BC", "CA"):
        user.drag(start, end)
        user.type("6\n")
    assert "with an SD of 0.60 mm" in user.text()  # 0.3·√(6·12/18)

    user.tab("Least-cost plan")
    assert "The plan costs 30 and gives 0.45 mm." in user.text()  # runs AB and CA twice: 0.3·√(3·9/12) = 0.45
    assert "Planned runs" in printed(user)
    user.fill(page.plan_form.form.editors["accuracy_m"], "0.01")
    assert "out of reach" in user.text()
    user.keys("Ctrl+Z")
    user.press("Make these the planned runs")
    assert [dh for _start, _end, dh in user.runs] == [None] * 5

    user.tab("Accuracy calculator")
    assert "error of 0.75 mm" in user.text()
    user.tab("Monitoring programme")
    assert "Chance of detection" in printed(user)


def test_plane_tools_are_saved_and_printed(user):
    page = user.switch("plane")
    assert ("P₁", "0.52") in [row[:2] for row in page.traverse.blocks[1].rows]
    page.vertices.start_entry()
    QApplication.clipboard().setText("0\t0\n100\t300\n0\t600\n50\t900\n")
    user.keys("Ctrl+V")
    assert "Sides: 3." in user.text()
    assert "error ellipses" in printed(user)
    user.tab("Traverse plan")
    assert "No better plan exists." in user.text()

    user.tab("Footings")
    user.press("Add an example")
    assert page.footings.blocks[1].rows[0][2:4] == pytest.approx((7782.037, 7782.106))
    assert "7782.037" in printed(user)
    user.cell(page.rows, 0, "ar_m")
    user.type("8.85\n")
    assert "299 mm off" in user.text()
    assert project_file.decode(project_file.encode(user.document.project), "") == user.document.project
