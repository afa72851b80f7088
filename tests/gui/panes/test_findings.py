import weakref

from levelgui.drawing.colours import GREEN
from levelgui.model.edits.runs import change_runs
from tests.gui.driver import pixels
from tests.support import dense, grid_pairs, observed, project_of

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
    text = " ".join(page.get_textpage().get_text_range() for page in user.dialog.pages.pdf)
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
