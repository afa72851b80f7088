import itertools
import random

import numpy as np
import pytest
from msgspec.structs import replace

from levelgui.engine.planning import kinds, least_cost_plan, programme
from levelgui.engine.planning.optimiser import proportional
from levelgui.model import InputError, Settings
from levelgui.model.edits.project import change_part
from levelgui.model.studies import Planning
from tests.engine.planning.test_extra_runs import all_locatable
from tests.support import dense, grid_pairs, project_of

# Ostrovskyi and Cherniaha (2001), Table 3: both errors for 1000, 500, 300 and 200 m.
TABLE_3 = """0.31 0.40 0.21 0.28 0.16 0.22 0.13 0.18  0.35 0.47 0.24 0.32 0.18 0.25 0.15 0.21
0.42 0.58 0.30 0.41 0.22 0.32 0.18 0.26  0.75 1.07 0.53 0.75 0.41 0.58 0.34 0.48
1.67 2.24 1.41 1.90 1.10 1.47 0.89 1.20"""


def test_tables_3_and_4():
    options = list(programme(Planning(), Settings()))
    errors = [error * 1e3 for option in options for error in (option.height_error, option.error)]
    assert errors == pytest.approx(list(map(float, TABLE_3.split())), abs=0.011)
    assert options[0].index == pytest.approx((None, 0.6, 0.73, 0.8), abs=0.005)
    assert options[13].index == pytest.approx((None, None, None, 0.62), abs=0.005)
    assert {option.index for option in options[16:]} == {(None,) * 4}


def test_the_true_power_by_simulation():
    option = next(iter(programme(Planning(), Settings())))
    noise = np.random.default_rng(0).normal(0, option.error, 100_000)
    for movement, power in ((0.001, option.power[1]), (0.002 * option.interval, 0.8)):
        assert np.mean(abs(movement + noise) > 1.96 * option.error) == pytest.approx(power, abs=0.005)


def test_an_own_error_budget_and_the_calculator(cli):
    own = kinds(Planning(random_m={"reading": 0.0003, "other": 0.0004}, systematic_m={"refraction": 0.00001}))[-1]
    assert (own.random, own.random_change, own.systematic_change) == pytest.approx((0.0005 / 2**0.5, 0.0005, 0.000005))
    result = cli.json("calc", "accuracy", "--random", 0.063, "--systematic", 0.006, "--stations", 20)
    assert result == pytest.approx({"height_difference_mm": 0.31, "displacement_mm": 0.40}, abs=0.005)


def test_the_papers_least_cost_traverse():
    n = proportional(np.array([10**2 * 0.0316, 2**2 * 1.71]), np.array([8, 7 * 2.71]), 2.5**2)
    assert [*n, 2 / n[1] ** 0.5] == pytest.approx([1.65, 1.58, 1.59], abs=0.006)
    assert (n[0] / n[1], 10 / n[0] ** 0.5) == pytest.approx((1.047, 7.8), rel=0.003)


def small_network(seed):
    rng = random.Random(seed)
    pairs = ["AB", "BC", "CD", *("".join(rng.sample("ABCD", 2)) for _ in range(2))]
    rows = [
        (a, b, 0.0 if i == 4 and seed % 3 == 0 else None, n := rng.randint(1, 9), None, 0.0003 * n**0.5)
        for i, (a, b) in enumerate(pairs)
    ]
    return project_of(rows, {"A": 0} if seed % 5 else {})


def every_plan(project):
    """(cost, worst SD) of each allowed plan, with each repetition a run of its own in the dense solution."""
    planning, runs = project.planning, project.cycles[0].runs
    planned = [run for run in runs if run.planned]
    for plan in itertools.product(range(not planning.may_drop, 4), repeat=len(planned)):
        work = [replace(run, dh_m=0.0) for run, n in zip(planned, plan, strict=True) for _ in range(n)]
        work += [run for run in runs if not run.planned]
        reached = {"A"}
        for run in work * 3:
            reached |= {run.start, run.end} if reached & {run.start, run.end} else set()
        if len(reached) == 4 and (not planning.keep_locatable or all_locatable(work, project.marks)):
            cost = sum(n * run.station_count + 2 * (n > 0) for run, n in zip(planned, plan, strict=True))
            yield cost, dense(project.with_cycle(0, runs=tuple(work))).variance.max() ** 0.5


@pytest.mark.parametrize("seed", range(12))
def test_against_exhaustive_search(seed):
    options = {"most_repetitions": 3, "cost_per_run": 2.0, "may_drop": seed % 2 == 1, "keep_locatable": seed % 4 > 1}
    project = change_part(small_network(seed), "planning", **options)
    plans = list(every_plan(project))
    budget, wanted = (float(np.median(values)) for values in zip(*plans, strict=True))

    cheapest = least_cost_plan(change_part(project, "planning", accuracy_m=wanted * 1.0001), 0)
    assert cheapest.solution.cost == min(cost for cost, sd in plans if sd <= wanted * 1.0001)
    best = least_cost_plan(change_part(project, "planning", goal="budget", budget=budget), 0)
    assert best.solution.sd == pytest.approx(min(sd for cost, sd in plans if cost <= budget))
    for plan in (cheapest, best):
        assert plan.solution.proved
        assert plan.confirmed_sd == pytest.approx(plan.solution.sd)
        assert plan.confirmed.reliability.p1 == 1 or not options["keep_locatable"]

    least = min(cost for cost, _sd in plans)
    with pytest.raises(InputError, match=f"too small.* costs {least}\\."):
        least_cost_plan(change_part(project, "planning", goal="budget", budget=least - 1.0), 0)
    with pytest.raises(InputError, match=f"out of reach.*{min(sd for _cost, sd in plans) * 1e3:.3g} mm"):
        least_cost_plan(change_part(project, "planning", accuracy_m=1e-6), 0)


def test_a_larger_network_beats_the_uniform_plan():
    project = project_of([(a, b, None, 4) for a, b in grid_pairs(6)], {"P0_0": 0})
    plan = least_cost_plan(change_part(project, "planning", targets=("P5_5", "P0_5"), accuracy_m=0.0006), 0)
    assert plan.confirmed_sd <= 0.0006
    assert plan.solution.cost < 0.6 * plan.solution.uniform_curve[plan.solution.uniform - 1, 0]
    by_class = least_cost_plan(change_part(project, "planning", grouping="class", accuracy_m=0.0006), 0)
    assert set(by_class.repetitions) == {plan.solution.uniform}
