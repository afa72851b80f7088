import pytest

from levelgui.engine.analysis import analyze
from levelgui.model import Mark
from levelgui.model.presets import presets
from tests.benchmarks.simulate_verdicts import verdicts
from tests.support import SHARED, grid_pairs, needs_shared, observed, project_of, under

LINE = [("A", "1", 1.0, 5, 500.0), ("1", "B", 1.0, 5, 500.0)]


@pytest.mark.parametrize(("miss", "state"), [(0.0119, "accept"), (0.012, "accept"), (0.0121, "redo")])
def test_the_standards_limit_decides(miss, state):
    project = under(project_of(LINE, {"A": 0.0, "B": 2 + miss}), "Construction, 12√L")
    assert project.settings.weighting == "length"
    assert analyze(project).verdict.state == state


def test_the_class_that_the_work_does_meet():
    analysis = analyze(under(project_of(LINE, {"A": 0.0, "B": 2.015}), "GKINP III"))
    assert (analysis.verdict.state, analysis.class_met.name) == ("redo", "GKINP IV")  # 10√L and 20√L


def test_a_spur_or_an_untied_part_keeps_the_verdict_from_accept():
    rows, heights = observed(grid_pairs(3), sigma=0.0001)
    control = {"P0_0": heights["P0_0"]}
    assert analyze(project_of(rows, control)).verdict.state == "accept"
    for extra in ([("P1_1", "X", 1.0, 1)], [("X", "Y", 1.0, 1), ("Y", "X", -1.0, 1)]):
        assert analyze(project_of(rows + extra, control)).verdict.state == "check"


def test_a_check_benchmark_is_judged_and_an_approximate_height_is_not():
    loop = [*LINE, ("B", "A", -2.0, 5, 500.0)]
    for rough, state in ((False, "redo"), (True, "accept")):
        project = project_of(loop, {"A": 0.0, "B": Mark("new", 2.05, rough=rough)})
        analysis = analyze(under(project, "GKINP III"))
        assert (analysis.verdict.state, analysis.known["B"].difference_m) == (state, pytest.approx(-0.05))


def test_clean_work_is_accepted_and_rough_work_is_seldom_sent_back():
    assert verdicts(5, 1, 100)["accept"] >= 90
    assert verdicts(5, 2, 100)["redo"] <= 15


def test_no_preset_expects_more_clean_polygons_to_fail_than_two_sigma_does():
    loop = [("A", "B", 1.0, 10, 1000.0), ("B", "C", -1.0, 10, 1000.0), ("C", "A", 0.0, 10, 1000.0)]
    for preset in presets():
        assert analyze(under(project_of(loop), preset.name)).polygons.expected_failures < 0.06, preset.name


@needs_shared
def test_a_real_line_over_its_limit(cli):
    log = next(SHARED.glob("logs/*/DOM0112.GSI"))
    options = ("--fix", "J1=150", "--fix", "J2=150.170", "--class", "GKINP III")
    assert cli.json("analyze", log, *options)["verdict"]["text"].startswith("J1 → J2 misses by −12.1 mm; 5.8 mm is")
    assert cli("analyze", log, *options, "--strict")[0] == 1
