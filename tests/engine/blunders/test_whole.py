"""Mistakes of the whole, and what is promised about the size that can hide."""

import random

import pytest

from levelgui.engine.analysis import analyze
from levelgui.report.signing import word
from tests.support import grid_pairs, gsi_line, gsi_rows, observed, project_of

ROWS, HEIGHTS = observed(grid_pairs(3), sigma=0.0002)
CONTROL = {name: HEIGHTS[name] for name in ("P0_0", "P2_2", "P0_2")}


def scaled(factor):
    return [(a, b, dh * factor, n) for a, b, dh, n in ROWS]


@pytest.mark.parametrize(
    ("kind", "rows", "control"),
    [
        ("runs_unit", scaled(1 / 0.3048), CONTROL),
        ("runs_unit", scaled(1000), CONTROL),
        ("all_reversed", scaled(-1), CONTROL),
        ("control_unit", ROWS, {name: height / 0.3048 for name, height in CONTROL.items()}),
        ("swapped_benchmarks", ROWS, CONTROL | {"P2_2": HEIGHTS["P0_2"], "P0_2": HEIGHTS["P2_2"]}),
    ],
)
def test_it_comes_first_and_its_fix_restores_the_heights(kind, rows, control):
    analysis = analyze(project_of(rows, control))
    (cause,) = analysis.whole_causes
    assert (cause.kind, analysis.verdict.open[0].subject) == (kind, cause)
    assert not any(diagnosis.causes for diagnosis in analysis.diagnoses)
    fixed = analyze(cause.fix(analysis.project))
    assert fixed.verdict.state == "accept"
    assert dict(zip(fixed.network.names, fixed.adjustment.heights, strict=True)) == pytest.approx(HEIGHTS, abs=0.001)


@pytest.mark.parametrize("size", [0.02, 1.0, 12.0])
def test_one_blunder_is_no_mistake_of_the_whole(size):
    for edge in range(len(ROWS)):
        rows = observed(grid_pairs(3), sigma=0.0002, errors={edge: size})[0]
        assert not analyze(project_of(rows, CONTROL)).whole_causes


def test_two_blunders_at_a_mark_with_three_runs_are_mentioned():
    pairs = [("A", "B"), ("A", "C"), ("A", "D"), ("B", "C"), ("C", "D"), ("D", "B"), ("B", "C"), ("C", "D")]
    analysis = analyze(project_of(observed(pairs, errors={1: 0.02, 2: 0.02})[0]))
    (suspect,) = analysis.suspects
    assert (suspect.runs, sorted(suspect.pair)) == ((0,), [1, 2])
    assert "Two blunders" in word(analysis, analysis.verdict.open[0]).detail


@pytest.mark.parametrize("pairs", [grid_pairs(3), grid_pairs(2)])
def test_the_size_quoted_is_found_nine_times_in_ten(pairs):
    reliability = analyze(project_of(observed(pairs)[0])).reliability
    edge, found = reliability.weakest, 0
    for seed in range(200):
        error = random.Random(seed).choice([-1, 1]) * reliability.found[edge]
        found += bool(analyze(project_of(observed(pairs, seed, errors={edge: error})[0], polygons="core")).suspects)
    assert 168 <= found <= 192  # three standard errors


def test_a_disturbed_mark_is_not_blamed_on_two_runs():
    rows = [("A", "M", 0.5, 1), ("M", "B", 0.5, 1), ("B", "M", -0.45, 1), ("M", "A", -0.55, 1)]
    analysis = analyze(project_of(rows, {"A": 0.0, "B": 1.0}))
    assert word(analysis, analysis.verdict.open[0]).title == "Two visits to M differ by 50.0 mm."
    assert not any(diagnosis.causes for diagnosis in analysis.diagnoses)


def test_a_benchmark_with_a_counters_number(cli, write):
    lines = [*gsi_line(list("A123B"), [0.2, 0.3, 0.4, 0.1]), *gsi_line(list("B123A"), [-0.6, 0.2, -0.3, -0.3])]
    control = write("point,height\nA,100\nB,101\n2,105.8\n")
    result = cli.json("analyze", write(gsi_rows(*lines), "a.gsi"), "--control", control)
    assert [cause["kind"] for cause in result["whole_causes"]] == ["benchmark_number"]


def test_a_benchmark_that_is_sighted_under_a_like_name_keeps_the_verdict_from_accept(cli, write):
    book = write("Point,BS,IS,FS\nA,1.5,,\n731,,1.0,\nT,1.2,,1.1\nA,,,1.6\n")
    result = cli.json("analyze", book, "--control", write("point,height\nA,100\n0731,100.55\n", "c.csv"))
    assert (result["verdict"]["state"], "look alike" in result["verdict"]["text"]) == ("check", True)
