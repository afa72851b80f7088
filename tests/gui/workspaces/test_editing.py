import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication, QFileDialog

from levelgui.gui.commands.project import ProjectCommands
from levelgui.model import Project
from tests.gui.driver import RIGHT, pixels
from tests.support import grid_pairs, observed, project_of

PLACES = {"A": (90, 70), "B": (420, 70), "C": (420, 300), "D": (90, 300), "E": (250, 180)}
HEIGHTS = {"A": 100.0, "B": 101.2, "C": 99.7, "D": 100.5, "E": 102.1}


def test_build_find_fix_undo_redo_save_reopen(user, open_window, tmp_path, monkeypatch):
    user.press("Draw a network")
    for name, place in PLACES.items():
        user.click(QPoint(*place))
        user.type("A\t100\n" if name == "A" else f"{name}\n")
    user.press("Add run")
    for start, end in ("AB", "BC", "CD", "DA", "AE", "BE", "CE", "DE"):
        if end == "E":
            user.drag(start, end)
        else:
            user.click(start)
            user.click(end)
        user.type(f"{HEIGHTS[end] - HEIGHTS[start] + (0.02 if start + end == 'BC' else 0):.4f}\t4\n")
    assert {name: user.at(name).toTuple() for name in PLACES} == PLACES
    assert "Run B → C is 20.0 mm off." in user.text()

    user.cell(user.tables.runs, 1, "dh_m")
    user.type("-1,5\n")
    assert "independent polygons close," in user.text()
    assert user.document.analysis.adjustment.heights == pytest.approx(list(HEIGHTS.values()))

    finished = user.document.project
    assert user.document.history.count() == 14
    for _ in range(14):
        user.keys("Ctrl+Z")
    assert user.document.project == Project()
    for _ in range(14):
        user.keys("Ctrl+Y")
    assert user.document.project == finished

    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "book.lvl"), ""))
    user.keys("Ctrl+S")
    assert user.window.close()
    again = open_window()
    again.press("book.lvl")
    assert again.document.project == finished
    assert "independent polygons close," in again.text()


def test_keyboard_entry_of_runs(user):
    user.keys("Ctrl+R")
    user.type("A\tB\t1,25\t4\nB\nC\nx\n")
    assert "not a number" in user.text()
    user.keys("Ctrl+A")
    user.type("-0.5\nC\tA\t-0.75\t\t120\t0.4\t")
    assert user.runs == [("A", "B", 1.25), ("B", "C", -0.5), ("C", "A", -0.75)]
    assert [(r.station_count, r.length_m, r.sigma_m) for r in user.document.cycle.runs][::2] == [
        (4, None, None),
        (None, 120, 0.0004),
    ]
    assert user.document.history.count() == 3


def test_keyboard_entry_of_stations(user):
    user.keys("Ctrl+T")
    user.type("A\tT\t1.500\t1.200\t20\t21\tB\t1.1\t1.6\n")
    assert user.runs == [("A", "T", 0.3), ("T", "B", -0.5)]
    view = user.tables.stations
    assert [user.cell(view, row, key).data() for row, key in ((0, "rise"), (0, "fall"), (1, "fall"))] == [
        "0.30000",
        "",
        "0.50000",
    ]
    view.selectRow(1)
    user.keys("Del")
    assert user.runs == [("A", "T", 0.3)]


def test_an_unnamed_point_is_a_turning_point(user, questions):
    user.press("Type in a field book")
    user.type("A\t\t1.5\t1.2\n\t1.5\t1.2\nB\t1.0\t1.1\n")
    assert user.runs == [("A", "B", 0.5)]
    user.type("C\t1500\t1200\n")
    assert "millimetres" in user.text()
    user.type("\x1b" + "C\t1.5\t")
    questions.answers = ["Go back"]
    assert not user.window.close()


def test_delete_key_clears_cells_and_spares_polygons(example):
    example.cell(example.tables.runs, 0, "length_m")
    example.keys("Del")
    example.cell(example.tab("Polygons").table, 0, "route")
    example.keys("Del")
    assert (len(example.runs), example.document.cycle.runs[0].length_m) == (17, None)


def test_an_edited_reading_is_marked_and_moves_its_run(example):
    view, before = example.tab("Stations"), example.runs[0][2]
    index = example.cell(view, 0, "backsight")
    old = index.data(Qt.ItemDataRole.EditRole)
    example.type(f"{float(old) + 0.1:.5f}\n")
    assert example.runs[0][2] == pytest.approx(before + 0.1)
    assert index.data(Qt.ItemDataRole.BackgroundRole) is not None
    assert old in index.data(Qt.ItemDataRole.ToolTipRole)


def test_results_do_not_wipe_what_is_being_typed(example):
    example.cell(example.tables.runs, 0, "dh_m")
    example.type("1.2")
    example.document.analysed.emit()
    example.type("5\n")
    assert example.runs[0][2] == 1.25


def test_sort_filter_copy_and_paste(example):
    view = example.tables.runs
    view.sortByColumn(2, Qt.SortOrder.DescendingOrder)
    example.fill(example.tables.filter, "rp1")
    assert [view.rows.item(row).label for row in range(len(view.rows.order))] == ["H → Rp1", "Rp1 → A", "Rp1 → C"]
    example.cell(view, 0, "start")
    example.cell(view, 1, "end", Qt.KeyboardModifier.ShiftModifier)
    example.keys("Ctrl+C")
    assert QApplication.clipboard().text() == "H\tRp1\nRp1\tA\n"

    example.keys("Ctrl+R")
    QApplication.clipboard().setText("K\t007\t1,5\t2\r\n007\t=1+1\tzero\r\n")
    example.keys("Ctrl+V")
    assert "Nothing was pasted. Row 2" in example.text()
    QApplication.clipboard().setText("K\t007\t1,5\t2\r\n007\t=1+1\t−2\r\n")
    example.keys("Ctrl+V")
    assert example.runs[17:] == [("K", "007", 1.5), ("007", "=1+1", -2)], example.window.messages.text.text()
    assert example.document.history.count() == 1
    example.cell(view, len(view.rows.order) - 1, "end")
    example.keys("Ctrl+C")
    assert QApplication.clipboard().text() == "'=1+1\n"


def test_pasting_a_table_onto_itself_changes_nothing(example):
    for name in ("Runs", "Stations", "Marks"):
        view = example.tab(name)
        example.cell(view, 0, view.rows.columns[0].key)
        for keys in ("Ctrl+A", "Ctrl+C", "Ctrl+V"):
            example.keys(keys)
    assert example.document.history.count() == 0
    assert example.window.messages.isHidden()


def test_drag_band_and_delete(example, questions):
    before = dict(example.document.places)
    target = example.at("K") + QPoint(25, 20)
    example.drag("K", target)
    assert (example.at("K") - target).manhattanLength() <= 2
    example.drag(target - QPoint(14, 14), target + QPoint(14, 14))
    assert example.document.selection.marks == {"K"}
    questions.answers = ["Delete"]
    example.keys("Del")
    assert len(example.runs) == 15
    assert example.document.places == {name: xy for name, xy in before.items() if name != "K"}
    example.drag(QPoint(5, 5), QPoint(45, 5), RIGHT)
    assert not example.canvas.fitting


def test_context_menus_and_handles(example):
    start, end, dh = example.runs[1]
    example.context((start, end), "Reverse (Δh changes sign)")
    assert example.runs[1] == (end, start, -dh)
    example.drag(example.canvas.scene.handles(example.canvas.camera)["end"].toPoint(), "D")
    assert example.runs[1] == (end, "D", -dh)
    example.context(("E", "H"), "Split…")
    example.type("N\n")
    assert [run[:2] for run in example.runs[13:15]] == [("E", "N"), ("N", "H")]
    example.context("K", "Make weighted")
    example.type("149.214\t\t2\n")
    assert (example.document.project.marks["K"].role, example.document.project.marks["K"].sigma_m) == (
        "weighted",
        0.002,
    )

    place = example.document.places["N"]
    example.context("N", "Rename…")
    example.type("H\n")
    assert "Merge the two" in example.text(example.dialog)
    example.type("2\n")
    assert example.document.places["H2"] == place
    example.context("H2", "Merge…")
    example.type("H\n")
    assert example.runs[13][:2] == ("E", "H")
    assert "Height, m" in example.canvas.describe(example.canvas.screen_position("H"))


def test_find_brings_a_mark_into_view(example):
    example.canvas.zoom(30)
    example.keys("Ctrl+F")
    example.type("rp2\n")
    assert example.document.selection.marks == {"Rp2"}
    assert example.canvas.rect().contains(example.at("Rp2"))


def test_site_plan_and_settings_are_undo_steps(example, tmp_path):
    image = QImage(40, 30, QImage.Format.Format_RGB32)
    image.fill(QColor("#00ff00"))
    image.save(str(tmp_path / "plan.png"))
    ProjectCommands(example.document, example.window).set_site_plan(tmp_path / "plan.png")
    example.settle()
    assert pixels(example.canvas, "#80ff80") > 20_000
    example.fill(example.window.toolbar.sigma, "15")
    assert "0 polygons fail" in example.text()
    assert [example.document.history.text(i) for i in range(2)] == ["Add site plan", "Change σ"]


def test_the_filter_looks_in_the_newest_results(example):
    model, document = example.tables.runs.rows, example.document
    analysis, document.analysis = document.analysis, None
    model.refresh()
    model.set_filter("suspect")
    assert len(model.order) == 0
    model.set_filter("")
    document.analysis = analysis
    document.analysed.emit()
    model.set_filter("suspect")
    assert [model.item(row).label for row in range(len(model.order))] == ["D → G"]


def test_renaming_marks_one_after_another_from_the_keyboard(example):
    view = example.tab("Marks")
    names = list(view.rows.rows)
    example.cell(view, 1, "name")
    example.type("U1\n")
    example.type("U2\n")
    assert list(view.rows.rows) == [names[0], "U1", "U2", *names[3:]]


def test_long_figures_are_not_cut_short(user):
    user.document.reset(project_of(observed(grid_pairs(12), errors={133: 12.0})[0]))
    user.settle()
    user.choose(user.tables.sets, "statistics")
    user.press("Show")
    view = user.tables.runs
    cell = view.rows.index(133, [column.key for column in view.rows.columns].index("residual"))
    user.qtbot.waitUntil(lambda: view.columnWidth(cell.column()) >= view.sizeHintForIndex(cell).width())
