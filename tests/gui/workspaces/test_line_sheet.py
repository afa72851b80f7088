"""The ordinary day, through the real window."""

import pypdfium2
import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QFileDialog, QPlainTextEdit

from levelgui import i18n
from levelgui.model.edits.files import move_file, remove_file
from levelgui.model.edits.project import add_cycle
from tests.gui.tables.test_menus import right_click
from tests.support import EXAMPLE_LOG, gsi_line, gsi_rows

LOOP = gsi_rows(*gsi_line(["BM", "T", "U", "BM"], [0.5, 0.2, -0.698]))


def levels(user):
    return {item.row.point: item.cells["adjusted"] for item in user.window.desk.network.line_sheet.table.rows.rows}


def test_one_log_to_a_signed_sheet_in_six_clicks(user, questions, write, tmp_path, monkeypatch):
    QSettings().remove("office/class")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "sheet"), ""))
    user.drop(write(LOOP, "day.gsi"))
    user.qtbot.waitUntil(lambda: user.dialog is not None)
    user.choose(user.dialog.form.editors["class"], "Construction, 12√L")  # two clicks
    user.press("OK")
    assert user.window.desk.network.line_sheet.isVisible()
    assert "Loop BM closes to +2.0 mm; 4.2 mm is allowed." in user.text()
    user.press("Print")
    user.fill(user.dialog.options.form.editors["organisation"], "Mill Lane Surveys")
    user.press("Save…")
    text = " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(tmp_path / "sheet.pdf"))
    assert all(part in text for part in ("Accept.", "Page check", "signature"))
    user.press("Close")

    questions.answers = ["Don't save"]
    user.keys("Ctrl+N")
    user.drop(write(LOOP, "next.gsi"))
    project = user.document.project
    assert (user.dialog, project.settings.class_name, project.report.organisation) == (
        None,
        "Construction, 12√L",
        "Mill Lane Surveys",
    )


def test_a_typed_optical_book(user):
    user.press("New line")
    for row in ("Rp1\t1523 6210\n", "K\t\t1871\n", "\t1.354 1.204 1.054\t\t987 5774\n", "Rp2\t\t\t2,113\n"):
        user.type(row)
    assert list(levels(user).values()) == pytest.approx([0, -0.348, 0.536, -0.373])
    assert user.runs == [("Rp1", "Rp2", pytest.approx(-0.373))]
    table = user.window.desk.network.line_sheet.table
    for row, key, text in ((0, "adjusted", "100"), (3, "adjusted", "99.629"), (1, "intermediate", "1771")):
        user.cell(table, row, key)
        user.type(text + "\n")
    assert levels(user)["K"] == pytest.approx(99.752)
    assert "Misclosure −2.0 mm" in user.text()


def test_a_red_side_that_disagrees_is_refused(user):
    user.press("New line")
    user.type("Rp1\t1523 6230\n")
    assert "differ by 20 mm" in user.text()
    user.keys("Escape")


def test_a_station_is_leveled_again_or_left_out_in_one_action(user, write):
    user.drop(write(LOOP, "day.gsi"))
    table = user.window.desk.network.line_sheet.table
    right_click(user, table, 2, "Level this station again…")
    user.type("1.698\t1.5\n")
    assert sum(run.dh_m for run in user.document.cycle.runs) == pytest.approx(0)
    user.keys("Ctrl+Z")
    right_click(user, table, 2, "Leave out this station")
    assert [run.enabled for run in user.document.cycle.runs] == [True, False, True]


def test_a_finding_opens_its_file_at_the_row(user):
    user.drop(EXAMPLE_LOG)
    user.press("View the file")
    assert user.dialog.findChild(QPlainTextEdit).textCursor().selectedText().split()[0] == "199"
    user.dialog.reject()


def test_pasted_heights_go_to_their_marks(example):
    example.cell(example.tab("Marks"), 0, "name")
    QApplication.clipboard().setText("K\t150.5\nA\t151.25\n")
    example.keys("Ctrl+V")
    marks = example.document.project.marks
    assert [(marks[name].role, marks[name].height_m) for name in ("K", "A", "Rp1")] == [
        ("fixed", 150.5),
        ("fixed", 151.25),
        ("fixed", 152.31),
    ]


def test_a_file_is_moved_or_removed_whole(example):
    project = add_cycle(example.document.project, "2")
    name, runs = project.cycles[0].sources[0].name, project.cycles[0].runs
    moved = move_file(project, 0, name, 1)
    assert (moved.cycles[0].runs, moved.cycles[1].runs) == ((), runs)
    assert remove_file(moved, 1, name).cycles[1].lines == ()


def test_the_levels_are_in_sight_at_125_percent_in_ukrainian(open_window, write):
    """1366×768 is then 1093×614, less the taskbar and the title bar. A second file brings the project tree."""
    blocks = gsi_line([f"RP{number}" for number in range(21)], [0.01234 * number for number in range(20)])
    blocks.insert(3, ("SIDE", {"32": 10, "333": 1.23456}))
    i18n.set_language("uk")
    try:
        user = open_window()
        user.window.resize(1093, 545)
        user.drop(write(gsi_rows(*blocks), "line.gsi"), write("point,height\nRP0,1234.56789\n"))
        table = user.tab("Відомість ходу").table
        assert table.horizontalHeader().length() <= table.viewport().width()
        assert table.viewport().height() >= 8 * table.rowHeight(0)
    finally:
        i18n.set_language("en")
