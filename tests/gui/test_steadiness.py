"""What the user is looking at or pointing at stays true, and stays in place."""

import numpy as np
import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt

from levelgui.gui.chart_view import ChartView
from levelgui.model import Cycle
from levelgui.model.edits.runs import delete_runs
from levelgui.report.chart import Chart, Series
from tests.gui.driver import pixels
from tests.support import grid_pairs, observed, project_of


def test_a_message_does_not_move_the_rows(example):
    view = example.tables.runs

    def place():
        example.settle()
        return view.mapTo(example.window, QPoint(0, view.rowViewportPosition(1)))

    before = place()
    example.document.message.emit("Refused.")
    assert place() == before
    example.press("Dismiss")
    assert place() == before


def test_a_message_does_not_cover_the_cell_that_it_is_about(example):
    view = example.tables.runs
    index = example.cell(view, view.rowAt(view.viewport().height() - 1) - 1, "dh_m")
    example.type("x\n")
    assert example.window.messages.isVisible()
    assert view.viewport().rect().contains(view.visualRect(index))


def test_a_sort_by_results_waits_for_those_that_come_late(user, monkeypatch):
    monkeypatch.setattr("levelgui.gui.document._QUICK_RUNS", 0)
    user.document.reset(project_of(observed(grid_pairs(5))[0], {"P0_0": 100.0}))
    user.settle()
    model = user.tables.runs.rows
    at = [column.key for column in model.columns].index("redundancy")
    user.tables.runs.sortByColumn(at, Qt.SortOrder.AscendingOrder)
    for change in (lambda: user.document.apply("e", lambda p: delete_runs(p, [14, 15])), user.document.history.undo):
        change()
        user.settle()
        shown = [round(model.columns[at].get(model.item(row)), 9) for row in range(len(model.order))]
        assert shown == sorted(shown)


def test_a_long_name_that_is_typed_widens_its_column(user):
    user.document.reset(project_of(observed(grid_pairs(8))[0]))
    user.settle()
    view, name = user.tables.runs, "North abutment bolt 12"
    index = user.cell(view, 1, "end")
    user.type(name + "\n")
    assert view.columnWidth(index.column()) > view.fontMetrics().horizontalAdvance(name)


@pytest.mark.parametrize("workspace", ["planning", "monitoring"])
def test_a_workspace_shows_what_was_selected_in_another(user, workspace):
    user.press("Example: settlement of a building")
    page = user.switch(workspace)
    user.switch("network")
    user.document.select([user.document.cycle.runs[2].id], ["Rp1"])
    user.switch(workspace)
    assert len((page.table if workspace == "monitoring" else page.expected.runs).selected_items()) == 1


def test_marks_that_are_left_off_the_chart_are_mentioned(user):
    user.press("Example: settlement of a building")
    page = user.window.workspace("monitoring")
    page.table.selectAll()
    user.settle()
    curves = [series for series in page.time.chart.series if series.symbol]
    assert len({series.colour for series in curves}) == len(curves)
    assert f"first {len(curves)} of the {page.table.rows.rowCount()} selected" in user.text()


def test_a_picked_polygon_reads_as_in_the_table(example):
    pane = example.tab("Polygons")
    for row in range(pane.table.rows.rowCount()):
        example.cell(pane.table, row, "route")
        assert pane.picked.text().startswith(pane.table.rows.full_text(row, 0))


def test_the_legend_has_the_colour_of_a_series_without_points(qtbot):
    view = ChartView()
    qtbot.addWidget(view)
    view.show_chart(Chart("x", "y", [Series("none", np.zeros(0), np.zeros(0), "#d53e00", None, "s")]))
    view.show()
    qtbot.waitUntil(lambda: pixels(view, "#d53e00") > 10)


def test_coming_from_an_empty_cycle_does_not_scroll_to_the_end(user):
    project = project_of(observed(grid_pairs(8))[0])
    user.document.reset(replace(project, cycles=(*project.cycles, Cycle(name="2"))))
    user.document.choose_cycle(1)
    user.settle()
    user.cell(user.tables.runs, 0, "start")
    user.document.choose_cycle(0)
    user.settle()
    assert user.tables.runs.rowAt(0) == 0
