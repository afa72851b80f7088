import random

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from levelgui.engine.analysis import analyze
from levelgui.engine.blunders import Hypotheses
from levelgui.engine.blunders.robust import l1_residuals
from levelgui.formats.reading import read_content
from levelgui.model import Project, Reading, Settings, Station
from levelgui.model.edits.files import add_files
from levelgui.model.edits.marks import change_mark
from levelgui.model.edits.runs import add_run, change_runs
from levelgui.model.edits.stations import add_station
from tests.benchmarks import shapes
from tests.support import SHARED, grid_pairs, gsi_line, gsi_rows, needs_shared, observed, project_of, random_project

GRID = grid_pairs(5)
INNER = GRID.index(("P2_1", "P2_2"))
ROWS, HEIGHTS = observed(GRID, seed=2)
ROWS = [(a, b, round(dh, 4), n) for a, b, dh, n in ROWS]
CONTROL = {name: HEIGHTS[name] for name in ("P0_0", "P0_4", "P4_0", "P4_4")}


def on_grid(rows=ROWS, marks=None, **settings):
    return project_of(rows, marks, polygons="core", **settings)


def groups(project):
    return [set(suspect.runs) for suspect in analyze(project).suspects]


def test_updating_equals_adjusting_again_without_the_runs():
    fit = Hypotheses(analyze(on_grid()).adjustment).fit([3, 17])
    again = analyze(change_runs(on_grid(), [4, 18], enabled=False))
    assert fit.square_sum == pytest.approx(again.adjustment.square_sum)
    assert np.delete(fit.w, [3, 17]) == pytest.approx(np.nan_to_num(again.reliability.w))


def test_three_blunders_are_found_and_confirmed():
    errors = {5: 0.02, INNER: -0.05, 30: 0.012}
    analysis = analyze(on_grid(observed(GRID, errors=errors)[0]))
    suspects = analysis.suspects
    assert {s.runs[0]: s.size_m for s in suspects} == pytest.approx(errors, abs=0.003)
    assert all(analysis.blunders.confirmed(suspect) for suspect in suspects)


def test_a_good_run_between_two_blunders_is_admitted_again():
    # Two equal blunders leaving one mark make its other runs look worst at first.
    pairs = [("X", "A"), ("X", "B"), ("X", "C"), ("X", "D"), ("X", "E"), *["AB", "BC", "CD", "DE", "EA"] * 2]
    rows = observed(pairs, sigma=0.00005, errors={0: 0.03, 1: 0.03})[0]
    rows = [(*row[:3], {0: 4, 1: 4, 3: 16, 4: 16}.get(i, 1)) for i, row in enumerate(rows)]
    analysis = analyze(on_grid(rows))
    assert abs(analysis.reliability.w).argmax() == 2
    assert sorted(suspect.runs for suspect in analysis.suspects) == [(0,), (1,)]


def test_inseparable_runs_come_as_one_group_in_any_order():
    rows = observed(GRID, errors={1: 0.03})[0]
    for seed in range(4):
        random.Random(seed).shuffle(rows)
        (group,) = groups(on_grid(rows))
        assert {rows[edge][:2] for edge in group} == set(GRID[:2])


@pytest.mark.parametrize("true_sigma", [0.001, 0.003, 0.3])
def test_a_plainly_wrong_sigma_accuses_nobody_but_a_true_blunder(true_sigma):
    pairs = grid_pairs(8)
    clean = analyze(on_grid(observed(pairs, sigma=true_sigma)[0]))
    assert (clean.suspects, clean.blunders.sigma_doubted) == ((), True)
    assert clean.classes[0].ratio == pytest.approx(true_sigma / 0.0003, rel=0.25)
    assert groups(on_grid(observed(pairs, sigma=true_sigma, errors={50: 40 * true_sigma})[0])) == [{50}]


def test_tau_finds_what_a_generous_sigma_hides():
    rows = observed(GRID, errors={INNER: 0.01})[0]
    assert groups(on_grid(rows, sigma_station_m=0.01)) == []
    assert groups(on_grid(rows, sigma_station_m=0.01, trust_sigma=False)) == [{INNER}]


def test_sigma_is_estimated_per_class():
    pairs = grid_pairs(14)
    project = on_grid(observed(pairs, sigma=0.0003)[0])
    noise, heights = random.Random(5), observed(pairs)[1]
    for a, b in pairs:
        project = add_run(
            project, 0, a, b, heights[b] - heights[a] + noise.gauss(0, 0.0013 * 2), station_count=4, class_name="III"
        )
    assert {c.class_name: c.ratio for c in analyze(project).classes} == pytest.approx({"II": 1, "III": 2}, rel=0.15)


@pytest.mark.parametrize("seed", range(15))
def test_l1_against_the_primal_linear_program(seed):
    adjustment = analyze(random_project(seed, runs=14)).adjustment
    network = adjustment.network
    design, unit = network.design.toarray(), np.eye(network.edge_count)
    cost = np.r_[np.zeros(design.shape[1]), 1 / network.sigma, 1 / network.sigma] / 1e3
    bounds = [(None, None)] * design.shape[1] + [(0, None)] * 2 * network.edge_count
    best = linprog(cost, A_eq=np.c_[design, unit, -unit], b_eq=network.value * 1e3, bounds=bounds).fun
    assert (abs(l1_residuals(adjustment)) / network.sigma).sum() == pytest.approx(best, abs=1e-5)


A, B, DH, _ = ROWS[INNER]
TEXT = f"{DH:.4f}"


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("reversed", {"dh_m": -DH}),
        ("wrong_mark", {"start": "P1_1"}),
        ("wrong_mark", {"end": "P3_2"}),
        ("whole_metre", {"dh_m": DH + 1}),
        ("whole_decimetre", {"dh_m": DH - 0.1}),
        ("swapped_digits", {"dh_m": float(TEXT[:-3] + TEXT[-2] + TEXT[-3] + TEXT[-1])}),
        ("units", {"dh_m": DH / 0.3048}),
        ("units", {"dh_m": DH * 1000}),
    ],
)
def test_the_planted_cause_comes_first_and_its_fix_clears_the_network(kind, changes):
    project = change_runs(on_grid(), [INNER + 1], **changes)
    (diagnosis,) = analyze(project).diagnoses
    assert diagnosis.causes[0].kind == kind
    fixed = analyze(diagnosis.causes[0].fix.apply(project))
    assert not fixed.suspects
    assert fixed.adjustment.square_sum == pytest.approx(analyze(on_grid()).adjustment.square_sum, rel=1e-3)


def test_a_copy_under_other_names():
    (diagnosis,) = analyze(on_grid([*ROWS, ("P1_1", "P3_3", DH, 4)])).diagnoses
    assert (diagnosis.causes[0].kind, diagnosis.causes[0].fix.changes) == ("duplicate", {"enabled": False})


@pytest.mark.parametrize(("kind", "error"), [("moved_benchmark", 0.0237), ("mistyped_benchmark", 1.0)])
@pytest.mark.parametrize("role", ["fixed", "weighted"])
def test_a_benchmark_is_blamed_instead_of_its_runs(kind, error, role):
    assert analyze(on_grid(marks=CONTROL)).benchmark_test.passes
    project = change_mark(on_grid(marks=CONTROL), "P2_2", role=role, height_m=HEIGHTS["P2_2"] + error, sigma_m=0.0005)
    analysis = analyze(project)
    ((suspect,), (diagnosis,)) = analysis.suspects, analysis.diagnoses
    assert (suspect.runs, suspect.benchmarks, diagnosis.causes[0].kind) == ((), ("P2_2",), kind)
    assert suspect.size_m == pytest.approx(error, abs=0.002)
    assert not analysis.benchmark_test.passes
    assert not analyze(diagnosis.causes[0].fix.apply(project)).suspects


def test_silence_where_many_marks_would_fit():
    pairs, noise = grid_pairs(9), random.Random(1)
    floor = {name: noise.uniform(0, 0.03) for pair in pairs for name in pair}
    rows = [(a, b, floor[b] - floor[a] + 0.0083 * (i == 70), 4) for i, (a, b) in enumerate(pairs)]
    assert [diagnosis.causes for diagnosis in analyze(on_grid(rows)).diagnoses] == [()]


@pytest.mark.parametrize("back_points", ["B321A", "B123A"])
def test_a_back_run_over_the_same_turning_points_gives_the_station(back_points):
    log = gsi_rows(*gsi_line("A123B", [0.5, 0.2, 0.3271, 0.1]), *gsi_line(back_points, [-0.1, -0.3, -0.2002, -0.5]))
    project = add_files(Project(settings=Settings(turning_points="numeric")), 0, [read_content(log.encode(), "g")])
    hint = analyze(project).diagnoses[0].station
    assert (hint.run.label, hint.first, hint.stop, hint.difference_m) == ("A → B", 2, 3, pytest.approx(0.0271))


def test_swapped_digits_in_a_typed_reading():
    project = project_of([("A", "B", 0.8, 2), ("B", "A", -0.8, 2)], turning_points="numeric")
    for back, fore, backsight in (("A", "1", 1.382), ("1", "B", 1.0)):  # the book says 1.832
        project = add_station(project, 0, Station(back, fore, (Reading(backsight),), (Reading(1.016),)))
    cause = analyze(project).diagnoses[0].causes[0]
    assert (cause.kind, cause.fix.station, cause.value) == ("swapped_digits", 0, 1.832)


@needs_shared
def test_both_real_cases_come_with_their_true_cause_first(cli):
    first = cli.json("analyze", SHARED / "logs/gsi16/dna03_network.gsi", "--sigma-station", "0.3")["suspects"][0]
    assert first["causes"][0] == {"kind": "wrong_mark", "text": "It fits to 0.3 mm if it starts at H."}
    folder = SHARED / "networks/fire-denmark-blunder"
    first = cli.json("analyze", folder / "observations.csv", "--control", folder / "control.csv")["suspects"][0]
    assert first["runs"] == [119]
    assert first["causes"][0]["text"].endswith("if it starts at 101-02-09043.")


def test_of_explanations_that_tie_the_smaller_blunders_win():
    rows = [("A", "B", 300.0, 16), ("A", "B", 0.3, 1), ("A", "B", 0.0, 1)]
    sizes = sorted(abs(suspect.size_m) for suspect in analyze(on_grid(rows)).suspects)
    assert sizes[0] == pytest.approx(0.3)


@pytest.mark.parametrize("seed", range(3))
def test_groups_stay_apart_among_very_many_blunders(seed):
    """Each suspect taken out uses up a bit of the labels that tell the groups apart."""
    rings = [(f"{ring}{a}", f"{ring}{b}") for ring in range(200) for a, b in ("ab", "bc", "ca")]
    errors = {3 * ring: 0.1 + ring / 100 for ring in range(seed, 58 + seed)}
    suspects = analyze(project_of(observed(rings, seed, errors=errors)[0])).suspects
    assert {s.runs for s in suspects} >= {(first, first + 1, first + 2) for first in errors}


def test_numbered_marks_do_not_fit_by_chance():
    """Among thousands, some mark with a like number lies at any height."""
    rows, fixed = shapes.network(shapes.national, 8000)
    for row in range(4):
        rows[row][2] += 7.3137 + row * 1.2171
    analysis = analyze(project_of(rows, fixed, polygons="core"))
    assert len(analysis.suspects) == 4
    graph = nx.Graph([row[:2] for row in rows])
    for cause in (cause for found in analysis.diagnoses for cause in found.causes if cause.kind == "wrong_mark"):
        assert nx.shortest_path_length(graph, cause.run.start, *cause.fix.changes.values()) <= 3  # a neighbour may
