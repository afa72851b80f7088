import datetime
import random

import numpy as np
import pytest
from msgspec.structs import replace

from levelgui.engine.analysis import analyze
from levelgui.engine.monitoring import compare, differentials
from levelgui.engine.monitoring.epochs import measured_epoch
from levelgui.model import Cycle, InputError, Mark, Project, Run
from levelgui.model.studies import MarkPair, Monitoring
from levelgui.progress import Progress
from tests.support import SHARED, dense, grid_pairs, needs_shared

PAIRS = grid_pairs(4)


def cycles_of(moves, seed=0, routes=None, sigma=0.0003, **watched):
    """One cycle to each dict of movements, a quarter of a year apart."""
    rng, cycles = random.Random(seed), []
    for index, moved in enumerate(moves):
        runs = tuple(
            Run(100 * index + i + 1, a, b, moved.get(b, 0) - moved.get(a, 0) + rng.gauss(0, sigma), 1, None, 0.0003)
            for i, (a, b) in enumerate(routes[index] if routes else PAIRS)
        )
        cycles.append(Cycle(str(index), datetime.date(2024, 1, 1) + datetime.timedelta(91 * index), runs=runs))
    return Project(cycles=tuple(cycles), monitoring=Monitoring(**watched))


def flagged(comparison):
    return {name for name, moved in zip(comparison.names, comparison.significant[:, -1], strict=True) if moved}


def test_moved_marks_and_a_moved_benchmark_are_found_and_stable_ones_rarely_accused():
    moved, missed, accused = {"P0_0": -0.004, "P2_1": -0.003, "P2_2": -0.006, "P3_3": 0.003}, 0, 0
    for seed in range(40):
        project = cycles_of([{}, {n: d / 2 for n, d in moved.items()}, moved], seed)
        comparison = compare(replace(project, marks=dict.fromkeys(("P0_0", "P0_3", "P3_0"), Mark("fixed", 0))))
        assert moved.keys().isdisjoint(comparison.congruence.stable)
        missed += len(moved.keys() - flagged(comparison))
        accused += len(flagged(comparison) - moved.keys())
    assert missed == 0
    assert accused <= 0.01 * 40 * 12


def test_most_marks_may_move():
    names = sorted({name for pair in PAIRS for name in pair})
    comparison = compare(cycles_of([{}, {name: -0.003 * (i + 1) for i, name in enumerate(names[3:])}]))
    assert set(comparison.congruence.stable) == set(names[:3])


def test_a_block_that_sinks_as_one_is_named_as_a_rival_and_the_user_decides():
    block = {name: -0.005 for pair in PAIRS for name in pair if not name.startswith("P0")}
    assert set(compare(cycles_of([{}, block])).congruence.rival) == {"P0_0", "P0_1", "P0_2", "P0_3"}
    assert flagged(compare(cycles_of([{}, block], stable=("P0_0", "P0_3")))) == set(block)
    assert not compare(cycles_of([{}, block], stable=("P0_0", "P3_3"))).congruence.passes


def test_standard_deviations_against_two_dense_adjustments():
    stable = ("P0_0", "P3_0", "P1_3")
    project = cycles_of(
        [{}, {}], routes=[PAIRS, [*PAIRS[:9], *PAIRS[11:], ("P0_0", "P3_3")]], sigma=0.0002, stable=stable
    )
    comparison, change, variance = compare(project), 0, 0
    for sign, cycle in zip((-1, 1), project.cycles, strict=True):
        single = Project(marks=dict.fromkeys(stable, Mark("datum", 0)), cycles=(cycle,))
        order = [single.mark_names(0).index(name) for name in comparison.names]
        change, variance = change + sign * dense(single).heights[order], variance + dense(single).variance[order]
    assert comparison.displacement[:, 1] == pytest.approx(change, abs=1e-9)
    assert comparison.sd[:, 1] == pytest.approx(np.sqrt(variance))


@pytest.mark.parametrize("count", [0, 1, 16, 37])
def test_covariances_among_many_points_agree_with_the_pseudoinverse(count):
    pairs = grid_pairs(7)
    epoch = measured_epoch(analyze(cycles_of([{}], routes=[pairs])), Progress())
    unit = np.eye(49)
    design = np.array([unit[epoch.index[b]] - unit[epoch.index[a]] for a, b in pairs])
    points = np.random.default_rng(1).permutation(49)[:count]
    expected = np.linalg.pinv(design.T @ design, hermitian=True, rtol=1e-9)[np.ix_(points, points)]
    differences = np.diff(np.eye(count), axis=0)  # which no datum changes
    found = differences @ epoch.block(points) @ differences.T / 0.0003**2
    assert found == pytest.approx(differences @ expected @ differences.T, abs=1e-10)


def test_steps_and_velocities_scatter_as_their_standard_deviations_say():
    # A stable mark is missing from one cycle, and one mark joins late.
    ring = ["AB", "BC", "CM", "MA"]
    routes, scores = [ring, ["AB", "BM", "MN", "NA"], [*ring, "MN"], [*ring, "NB"]], []
    for seed in range(120):
        moves = [{"M": -0.002 * i, "N": -0.001 * i} for i in range(4)]
        found = compare(cycles_of(moves, seed, routes, stable=("A", "B", "C")))
        m, n = found.names.index("M"), found.names.index("N")
        errors = [(found.step[m, 2] + 0.002) / found.step_sd[m, 2], (found.displacement[n, 3] + 0.002) / found.sd[n, 3]]
        scores.append([*errors, (found.velocity[m, -1] + 0.002 * 365.25 / 91) / found.velocity_sd[m, -1]])
    assert np.mean(scores, 0) == pytest.approx([0, 0, 0], abs=0.25)
    assert np.std(scores, 0) == pytest.approx([1, 1, 0.9], abs=0.2)  # a misfit only ever widens the velocity's


def test_limits_differential_settlement_and_tilt():
    moves = [{}, {"P1_1": -0.004, "P1_2": -0.010}]
    found = compare(cycles_of(moves, sigma=0, warning_m=0.003, alarm_m=0.008, pairs=(MarkPair("P1_1", "P1_2", 12.0),)))
    assert {name: level for name, level in zip(found.names, found.level[:, 1], strict=True) if level} == {
        "P1_1": 1,
        "P1_2": 2,
    }
    assert [differentials(found, i)[-1].change for i in (0, 1)] == pytest.approx([0, -0.006])


def test_what_is_missing_is_said():
    with pytest.raises(InputError, match=r"no common mark.*A, B.*C, D"):
        compare(cycles_of([{}, {}], routes=[["AB"], ["CD"]]))
    with pytest.raises(InputError, match="two measured cycles"):
        compare(cycles_of([{}]))
    found = compare(cycles_of([{}] * 3, routes=[["AB"], ["AB"], ["CD"]]))
    assert any("Cycle 2 has no stable mark" in str(notice) for notice in found.notices)


def test_a_table_of_heights(cli, write):
    table = write("Марка;01.01.2024;01.07.2024;01.01.2025\nA;10,0;10,0;10,0\nB;11,0;11,0;11,0\nC;12,000;;11,990\n")
    result = cli.json("compare", table)
    assert result["stable"] == ["A", "B"]
    (sunk,) = (row for row in result["displacements"] if row["significant"])
    assert (sunk["point"], sunk["cycle"]) == ("C", 2)
    assert (sunk["displacement_mm"], sunk["sd_mm"]) == pytest.approx((-10, 0.3 * 2**0.5))
    relative = cli.json("compare", table, "--datum", "group")["displacements"][-1]
    assert (relative["displacement_mm"], relative["sd_mm"]) == pytest.approx((-10, 0.3 * 3**0.5))
    assert result["velocities"][2]["mm_per_year"] == pytest.approx(-10 * 365.25 / 366)


@needs_shared
def test_real_cycles_against_the_heights_that_the_instrument_stored(cli):
    files = [SHARED / "logs/m5" / f"cz_{date}.DAT" for date in (220302, 220307)]
    result = cli.json("compare", *files, "--turning-points", "PR*", "--stable", "F2")

    def stored(file):
        sights = [
            (row[21:29].strip(), float(row[98:112])) for row in file.read_text().splitlines() if row[49:51] == "Rz"
        ]
        return {name: np.mean([height for other, height in sights if other == name]) for name, _ in sights}

    first, second = map(stored, files)
    found = {row["point"]: row["displacement_mm"] for row in result["displacements"] if row["point"] != "F2"}
    # The instrument's heights are not adjusted, and the two loops miss by 0.12 and 0.13 mm.
    assert found == pytest.approx(
        {name: (second[name] - first[name]) * 1e3 for name in first.keys() & second.keys()}, abs=0.25
    )
