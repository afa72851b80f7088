"""From a log to a failing polygon and a printed report."""

import pypdfium2
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from levelgui.drawing.colours import BLUE, ORANGE, RED, SKY
from levelgui.gui.dialogs.printing import print_pdf
from levelgui.model.edits.project import change_settings
from tests.gui.driver import pixels
from tests.support import EXAMPLE_LOG, SHARED, grid_pairs, needs_shared, observed, project_of

SHADE = "#f8dfd5"


@pytest.mark.parametrize(
    ("log", "sentence", "after"),
    [
        (EXAMPLE_LOG, "Run D → G is 44.", "All 6 independent polygons close,"),
        pytest.param(
            SHARED / "logs/gsi16/dna03_network.gsi",
            "Run I → N is 73.4 mm off.",
            "Nothing checks R → M",
            marks=needs_shared,
        ),
    ],
)
def test_drop_find_disable_print(log, sentence, after, user, tmp_path, monkeypatch):
    user.drop(log)
    assert sentence in user.text()
    assert pixels(user.canvas, RED) > 150
    assert pixels(user.canvas, SHADE) > 300
    assert sum(not mesh.filled for mesh in user.canvas.scene.meshes) == 1  # the worst polygon's outline
    user.press("Disable run")
    assert after in user.text()
    assert "Redo" not in user.window.desk.network.banner.state.text()
    assert "0 polygons fail" in user.text()
    assert pixels(user.canvas, RED) == pixels(user.canvas, ORANGE) == 0
    assert not any(mesh.fails for mesh in user.canvas.scene.meshes)

    user.press("Print")
    user.press("OK")  # the default class is confirmed
    user.dialog.pages.zoom(100)
    assert pixels(user.dialog.pages.sheets, "black") > 2000
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "report"), ""))
    user.press("Save…")
    saved = pypdfium2.PdfDocument(tmp_path / "report.pdf")
    text = " ".join(page.get_textpage().get_text_range() for page in saved)
    assert after in text
    assert "disabled" in text

    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    print_pdf(user.dialog, printer, user.dialog.data)
    assert len(pypdfium2.PdfDocument(tmp_path / "printed.pdf")) == len(saved)
    user.press("Close")


def test_one_selection_is_shared(example):
    example.click(("D", "G"))
    assert [run.label for run in example.tables.runs.selected_items()] == ["D → G"]
    assert len(example.tab("Stations").selected_items()) == 4
    example.cell(example.tab("Marks"), 0, "name")
    assert [example.canvas.scene.sketch.names[i] for i in example.canvas.scene.chosen_marks] == ["Rp1"]


def test_picking_a_polygon_traces_it(example):
    pane = example.tab("Polygons")
    example.cell(pane.table, 0, "route")
    assert {run.label for run in example.document.selected_runs()} == {"D → G", "G → F", "D → F"}
    assert "FAILS" in pane.picked.text()

    example.click(("A", "B"))
    pane.through.click()
    assert all(2 in example.document.analysis.polygons.run_ids(p) for p in pane.table.rows.rows)
    for ends in (("B", "F"), ("D", "F"), ("A", "D")):
        example.click(ends, modifiers=Qt.KeyboardModifier.ControlModifier)
    assert "passes" in pane.picked.text()


def test_intervals_are_drawn_and_adjustable(example):
    pane = example.tab("Intervals")
    assert pixels(pane.chart, BLUE) > 200
    example.fill(pane.form.editors["sigma"], "0,16")
    box = pane.chart.plot.getPlotItem().getViewBox()
    QTest.mouseMove(pane.chart.plot.viewport(), box.mapViewToScene(QPointF(15, 1)).toPoint())
    example.qtbot.waitUntil(lambda: "n = 15: Min 0.84 mm, Max 1.64 mm" in pane.readout.text())
    example.fill(pane.blunder.editors["size"], "1.65")
    assert "Station limit: 15." in pane.limit.text()
    example.fill(pane.form.editors["critical"], "many")
    assert "not a number" in example.text(pane)


def test_reliability_styles_the_canvas(example):
    pane = example.tab("Reliability")
    assert "Suspect" not in [stroke.label for stroke, _runs in example.canvas.scene.styles]
    analysis = example.document.analysis
    shares = [analysis.reliability.redundancy[analysis.network.edge_of[run.id]] for run in pane.table.rows.rows]
    assert shares == pytest.approx(sorted(shares))
    for index in range(pane.mode.count()):
        pane.mode.activated.emit(index)
        assert sum(len(runs) for _stroke, runs in example.canvas.scene.styles) == 17
    assert pixels(example.canvas, SKY) > 100
    example.click(("E", "H"))
    assert "could not be told from one in: H → Rp1" in pane.detail.text()
    assert example.canvas.scene.badges["H"].size == pytest.approx(1)


def test_a_long_search_leaves_the_window_alive_and_can_be_stopped(user):
    user.document.reset(project_of(observed(grid_pairs(12))[0]))
    user.settle()
    user.document.edit("all", lambda project: change_settings(project, polygons="all"))
    user.qtbot.waitUntil(user.window.status.stop.isVisible)
    user.press("Stop")
    assert "The analysis was stopped" in user.text()
    user.keys("Ctrl+Z")
    assert len(user.document.analysis.polygons) == 121
