"""What the user is looking at or pointing at stays true, and stays in place."""

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt

from levelgui.drawing.placement import place
from levelgui.model import Cycle
from levelgui.model.edits.project import place_marks
from levelgui.model.edits.runs import delete_runs
from tests.support import grid_pairs, observed, project_of


def test_a_message_does_not_move_the_rows(example):
    view = example.tables.runs

    def where():
        example.settle()
        return view.mapTo(example.window, QPoint(0, view.rowViewportPosition(1)))

    before = where()
    example.document.message.emit("Refused.")
    assert where() == before
    example.press("Dismiss")
    assert where() == before


def test_a_message_does_not_cover_the_cell_that_it_is_about(example):
    view = example.tables.runs
    index = example.cell(view, view.rowAt(view.viewport().height() - 1) - 1, "dh_m")
    example.type("x\n")
    assert example.window.messages.isVisible()
    assert view.viewport().rect().contains(view.visualRect(index))


@pytest.fixture
def by_redundancy(user, monkeypatch):
    """The Runs table, sorted by a result that comes only after the edit has returned."""
    monkeypatch.setattr("levelgui.gui.document._QUICK_RUNS", 0)
    user.document.reset(project_of(observed(grid_pairs(5))[0], {"P0_0": 100.0}))
    user.settle()
    view = user.tables.runs
    view.sortByColumn([column.key for column in view.rows.columns].index("redundancy"), Qt.SortOrder.AscendingOrder)
    return view


def delete_two(user):
    user.document.apply("e", lambda project: delete_runs(project, [14, 15]))


def test_a_sort_by_results_waits_for_those_that_come_late(user, by_redundancy):
    model = by_redundancy.rows
    at = by_redundancy.horizontalHeader().sortIndicatorSection()
    user.cell(by_redundancy, 4, "dh_m")
    for change in (lambda: delete_two(user), user.document.history.undo):
        change()
        under_cursor = model.item(by_redundancy.currentIndex().row())
        user.settle()
        shown = [round(model.columns[at].get(model.item(row)), 9) for row in range(len(model.order))]
        assert shown == sorted(shown)
        assert model.item(by_redundancy.currentIndex().row()) == under_cursor


def test_late_results_leave_a_clicked_cell_alone(user, by_redundancy):
    delete_two(user)
    assert user.document.lagging
    clicked = by_redundancy.rows.item(4)
    index = user.cell(by_redundancy, 4, "dh_m")
    assert by_redundancy.selectedIndexes() == [index]
    user.type("1.5\n")
    assert [run.id for run in user.document.cycle.runs if run.dh_m == 1.5] == [clicked.id]


def test_the_layout_of_a_cycle_that_was_left_is_not_taken(user):
    document, project = user.document, project_of(observed(grid_pairs(3))[0])
    runs = project.cycles[0].runs
    other = Cycle(name="2", runs=(replace(runs[0], id=99, end="New"),))
    project = replace(project, cycles=(*project.cycles, other))
    for cycle in (0, 1):
        project = place_marks(project, place(project, cycle), pinned=False)
    document.reset(project)
    document.changed.connect(lambda: document.layout_job.wait(5))  # as a long table lets events in
    document.choose_cycle(1)
    user.settle()
    assert user.canvas.current_scene().sketch.names == project.mark_names(1)
    assert list(document.places) == project.mark_names(1)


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
    page = user.window.desk.workspace("monitoring").page
    page.table.selectAll()
    user.settle()
    curves = [series for series in page.time.chart.series if series.symbol]
    assert len({series.colour for series in curves}) == len(curves)
    assert f"first {len(curves)} of the {page.table.rows.rowCount()} selected" in user.text()


def test_a_picked_polygon_reads_as_in_the_table(example):
    pane = example.tab("Polygons")
    for row in range(pane.table.rows.rowCount()):
        example.cell(pane.table, row, "route")
        assert pane.picked.text().startswith(pane.table.rows.full_text(row, 1))


def test_coming_from_an_empty_cycle_does_not_scroll_to_the_end(user):
    project = project_of(observed(grid_pairs(8))[0])
    user.document.reset(replace(project, cycles=(*project.cycles, Cycle(name="2"))))
    user.document.choose_cycle(1)
    user.settle()
    user.cell(user.tables.runs, 0, "start")
    user.document.choose_cycle(0)
    user.settle()
    assert user.tables.runs.rowAt(0) == 0
