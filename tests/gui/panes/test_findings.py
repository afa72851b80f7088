import weakref

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QPushButton

from levelgui.drawing.colours import GREEN
from levelgui.model import Mark
from levelgui.model.edits.runs import change_runs
from levelgui.report.network.changes import all_changes
from tests.engine.monitoring.test_datum import held
from tests.engine.monitoring.test_displacements import cycles_of
from tests.gui.driver import pixels
from tests.support import CASES, dense, grid_pairs, observed, project_of, under

GRID = grid_pairs(4)
INNER = GRID.index(("P1_1", "P1_2"))


def load(user, project):
    user.document.reset(project)
    user.settle()


def test_a_fix_is_previewed_made_and_undone(user):
    clean = project_of(observed(GRID, sigma=0.0001)[0])
    load(user, change_runs(clean, [INNER + 1], start="P2_1"))
    assert "if it starts at P1_1" in user.text()
    user.press("Preview")
    assert "Afterwards: Accept" in user.text(user.dialog)
    user.press("Cancel")
    assert user.document.history.count() == 0
    user.press("Rename start to P1_1")
    assert user.runs[INNER][0] == "P1_1"
    assert "Accept" in user.text()
    user.keys("Ctrl+Z")
    assert user.window.desk.network.banner.state.text() == "Redo"


def test_a_group_has_a_list_for_the_crew(user):
    load(user, project_of(observed(GRID, errors={0: 0.0234})[0]))
    assert "mm off: P0_0 → P1_0, P0_0 → P0_1." in user.text()
    user.press("Crew list")
    text = user.previewed()
    assert "P0_0 P1_0" in text
    assert "P0_0 P0_1" in text
    user.press("Close")


def test_a_closed_preview_lets_its_report_go(user):
    load(user, project_of(observed(GRID, errors={0: 0.0234})[0]))
    user.press("Crew list")
    preview = user.dialog  # which reference cycles keep alive, too
    report = weakref.ref(preview.report)
    assert report().sections
    user.press("Close")
    assert report() is None


def test_the_estimated_sigma_can_be_taken(user):
    rows = observed(grid_pairs(7), seed=1, sigma=0.002)[0]
    truth = dense(project_of([(*row, None, 0.001) for row in rows]))
    load(user, project_of(rows))
    assert "The work is rougher than its class" in user.text()
    user.press("Use this σ")
    per_station = ((truth.residual**2).sum() / truth.freedom / 4) ** 0.5
    assert user.document.project.settings.station_sigma_m == round(per_station, 4)
    assert "rougher" not in user.text()


def test_strengthen_shows_ghosts_and_plans_them(example):
    example.tab("Reliability")
    pane = example.tab("What to measure next")
    example.press("Strengthen network")
    assert pixels(example.canvas, GREEN) > 100
    assert pane.figures.rows.rows[0] == ("P₁", "0.76", "1.00")
    example.press("Add as planned runs")
    assert [dh for _start, _end, dh in example.runs[17:]] == [None, None]
    assert not example.canvas.scene.ghosts
    example.press("Strengthen network")
    assert "met already" in pane.summary.text()


def banner(user):
    return user.window.desk.network.banner.state.text()


def test_a_remark_is_accepted_with_a_reason_undone_and_lapses(user):
    load(user, under(project_of([*observed(GRID, sigma=0.0001)[0], ("P1_1", "Yard", 0.5, 2)]), "II"))
    assert "Nothing to do" not in user.text()
    user.press("Accept with a reason…")
    user.type("\n")
    assert "Reason: A value is needed." in user.text(user.dialog)
    user.type("For information\tQA\n")
    assert (banner(user), "Accepted (QA, " in user.text()) == ("Accept, with 1 remark", True)
    user.keys("Ctrl+Z")
    assert banner(user) == "Check"
    user.keys("Ctrl+Y")
    user.document.edit("", lambda project: change_runs(project, [len(GRID) + 1], dh_m=0.6))
    user.settle()
    assert (banner(user), "its figures have changed" in user.text()) == ("Check", True)


def test_a_question_offers_its_answers(open_window):
    QSettings().setValue("office/class", "FGCS 2-I")
    user = open_window()
    user.drop(CASES / "findings" / "rerun.csv")
    assert (banner(user), "Accept with a reason…" in user.text()) == ("Check", False)
    user.press("Yes, leave it out")
    assert (banner(user), [run.row for run in user.document.cycle.runs if not run.enabled]) == ("Accept", [4])
    user.keys("Ctrl+Z")
    user.press("No, all runnings count")
    assert banner(user) == "Redo"


def test_a_failing_polygon_is_named_outlined_and_listed_first(user):
    user.drop(CASES / "findings" / "outer_polygon.csv")
    assert ("Nothing to do" in user.text(), "5.2 mm" in user.window.desk.network.banner.text.text()) == (False, True)
    (outline,) = (mesh for mesh in user.canvas.scene.meshes if mesh.fails)
    listed = list(user.tab("Polygons").table.rows.rows)
    assert (listed[0], abs(outline.misclosure_m)) == (outline.number, pytest.approx(0.0052))
    assert {mesh.number for mesh in user.canvas.scene.meshes} <= set(listed)


def test_a_mesh_that_is_no_independent_polygon_is_listed_too(user):
    """The three polygons are 22, 22 and 4 stations long, and the drawing has the long run in the middle."""
    rows = [("A", "North", 0, 1), ("North", "B", 0, 1), ("A", "B", 0, 20), ("A", "South", 0, 1), ("South", "B", 0, 1)]
    places = {"A": (0, 0), "B": (100, 0), "North": (50, 40), "South": (50, -40)}
    load(user, project_of(rows, {name: Mark(east_m=x, north_m=y) for name, (x, y) in places.items()}))
    numbered = {mesh.number for mesh in user.canvas.scene.meshes}
    assert not numbered <= set(user.document.analysis.search.independent.tolist())
    assert numbered <= set(user.tab("Polygons").table.rows.rows)


def test_the_class_is_settled_before_printing(user):
    load(user, project_of(observed(GRID, sigma=0.0001)[0]))
    user.press("Print")
    user.press("Cancel")
    assert user.dialog is None
    user.press("Print")
    user.press("OK")
    assert "default" not in user.previewed()
    user.press("Close")


def edits(user):
    return [change[:4] for change in all_changes(user.document.project, user.document.cycle)]


def test_every_applied_fix_is_listed_under_edits(user):
    rows, heights = observed(GRID, sigma=0.0001)
    control = {name: heights[name] for name in ("P0_0", "P3_3", "P0_3")}
    load(user, project_of(rows, control | {"P3_3": round(heights["P3_3"] + 1, 4)}))
    user.press(next(b.text() for b in user.window.findChildren(QPushButton) if b.text().startswith("Correct to")))
    assert edits(user) == [("P3_3", "Known height, m", f"{heights['P3_3'] + 1:.4f}".rstrip("0"), str(heights["P3_3"]))]

    load(user, change_runs(project_of(rows), [INNER + 1], start="P2_1"))  # typed, so it has no imported value
    user.press("Rename start to P1_1")
    assert edits(user) == [("P1_1 → P1_2", "From", "P2_1", "P1_1")]

    load(user, project_of([(a, b, -dh, n) for a, b, dh, n in rows], control))
    user.press("Swap the ends of all runs")
    assert edits(user) == [("", "Swap the ends of all runs", "", "")]


def test_a_doubt_of_the_comparison_is_accepted_in_monitoring(user):
    load(user, held(cycles_of([{}, {}], sigma=0), "P0_0"))
    page = user.switch("monitoring")
    user.press("Accept with a reason…")
    user.type("Deep pile\tQA\n")
    assert page.banner.state.text() == "No movement, with 1 remark"
