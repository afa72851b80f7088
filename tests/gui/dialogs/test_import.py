import pytest
from PySide6.QtWidgets import QApplication, QFileDialog

from levelgui.model.edits.project import change_settings
from tests.support import EXAMPLE_LOG, gsi_line, gsi_rows


def test_a_folder_with_a_bad_file(user, write, tmp_path):
    (tmp_path / "day").mkdir()
    write("from,to,dh_m\nA,B,<b>x</b>\n", "day/bad.csv")
    write(EXAMPLE_LOG.read_bytes(), "day/good.gsi")
    write("from,to,dh_m\nA,B,\nB,C,1\n", "day/worse.csv")
    user.drop(tmp_path / "day")
    assert "bad.csv, row 2" in user.text(user.dialog)
    assert user.document.project.empty
    user.press("Import")
    assert len(user.runs) == 17


def test_what_is_imported_already_is_left_out_unless_ticked(example, write):
    example.drop(EXAMPLE_LOG)
    assert "the same file as synthetic-site.gsi" in example.text(example.dialog)
    example.press("Cancel")
    example.drop(write(EXAMPLE_LOG.read_bytes() + gsi_rows(*gsi_line("KZ", [0.5])).encode(), "longer.gsi"))
    example.press("Import")
    assert example.runs[17:] == [("K", "Z", 0.5)]
    assert "left out on import" in " ".join(map(str, example.document.analysis.notices))


@pytest.mark.parametrize("merge", [False, True])
def test_look_alikes_are_merged_only_when_ticked(merge, example, write):
    example.drop(write("from,to,dh_m,stations\nRP1,Z,1,2\n"))
    example.qtbot.waitUntil(lambda: example.dialog.tabs.isTabVisible(2))
    example.tab("Look-alike names (1)")
    if merge:
        example.tick(example.dialog.alike, 0)
    example.press("Import")
    assert example.runs[-1][0] == ("Rp1" if merge else "RP1")
    assert ("look alike" in example.text()) != merge


def test_lines_points_class_date_and_cycle(example, write, monkeypatch):
    log = write(gsi_rows(*gsi_line(["A", "PR1", "X", "B"], [0.1] * 3), *gsi_line("CD", [1])), "b.gsi")
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(log)], ""))
    example.press("Import")
    dialog = example.dialog
    example.tick(dialog.preview.lines, 1)
    example.choose(dialog.left.editors["cycle"], "new")
    example.choose(dialog.right.editors["class"], "GOST 24846 I")
    example.fill(dialog.left.editors["date"], "31.03.2025")
    example.qtbot.waitUntil(lambda: dialog.job.progress is None)
    example.tab("Turning points")
    example.tick(dialog.points, 0)
    example.press("Import")
    assert [(run.label, run.class_name) for run in example.document.cycle.runs] == [
        ("A → X", "GOST 24846 I"),
        ("X → B", "GOST 24846 I"),
    ]
    assert (example.document.cycle_index, str(example.document.cycle.date), example.document.history.count()) == (
        1,
        "2025-03-31",
        1,
    )
    assert "Field check: sights unbalanced in 3 places, at worst −1.00 m against 0.20 m." in example.text()
    assert example.cell(example.tab("Stations"), 0, "checks").data() == "sights unbalanced"


def test_a_table_with_its_own_header_can_be_pasted(user):
    user.keys("Ctrl+R")
    QApplication.clipboard().setText("Від\tДо\tПеревищення, мм\nA\tB\t12,5\n")
    user.keys("Ctrl+V")
    assert user.runs == [("A", "B", 0.0125)]


def test_a_class_can_be_edited(example):
    example.window.common.classes.trigger()
    example.settle()
    example.fill(example.dialog.limits.editors["name"], "Ours")
    example.fill(example.dialog.tolerances.editors["loop"], "20")
    example.press("Use for the project")
    assert example.window.toolbar.classes.currentData() == "Ours"
    assert example.document.analysis.polygons.tolerance == pytest.approx(0.02)


def test_feet_are_shown_and_typed(example):
    example.document.apply("feet", lambda project: change_settings(project, unit="ft"))
    example.settle()
    view = example.tab("Marks")
    assert example.cell(view, 0, "height_m").data() == "499.70472"
    example.type("500\n")
    assert example.document.project.marks["Rp1"].height_m == 152.4


def test_corrections_get_their_columns(example):
    example.window.common.corrections.trigger()
    example.settle()
    example.type("100\n")
    assert example.cell(example.tables.runs, 0, "scale").data() == "−0.067"
