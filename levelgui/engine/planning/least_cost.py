"""The least-cost plan of a leveling network, confirmed by a real pre-analysis."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, islice
from itertools import cycle as cycle_through

import numpy as np
from msgspec.structs import replace
from scipy import sparse

from levelgui.arrays import Floats, Ints
from levelgui.engine.adjustment import Adjustment
from levelgui.engine.network import build_network
from levelgui.engine.planning.expected_accuracy import Expectation, expect
from levelgui.engine.planning.optimiser import Problem, Solution, solve
from levelgui.i18n import _
from levelgui.model import InputError, Project, Run
from levelgui.model.notices import listing
from levelgui.progress import Progress

MOST_RUNS = 1500


@dataclass(frozen=True, eq=False)
class LevelingPlan:
    runs: tuple[Run, ...]  # those to be measured
    repetitions: Ints  # per run
    costs: Floats
    solution: Solution
    targets: tuple[str, ...]
    work: tuple[Run, ...]  # one planned run to each repetition, forward and back in turn
    confirmed: Expectation

    @property
    def confirmed_sd(self) -> float:
        return float(max(self.confirmed.height_sd[self.confirmed.network.index[name]] for name in self.targets))


def least_cost_plan(project: Project, cycle: int, progress: Progress | None = None) -> LevelingPlan:
    progress = progress or Progress()
    planning, in_use = project.planning, [run for run in project.cycles[cycle].runs if run.enabled]
    runs = [run for run in in_use if run.planned or planning.scope == "all"]
    done = [run for run in in_use if not (run.planned or planning.scope == "all")]
    if not runs:
        raise InputError(_("There is no planned run. Draw some, or plan to measure the whole network again."))
    if len(in_use) > MOST_RUNS:
        raise InputError(_("A plan can hold {limit} runs at the most.").format(limit=MOST_RUNS))
    project = replace(project, run_correlations=()) if planning.scope == "all" else project
    adjustment = Adjustment(build_network([*runs, *done], project), progress)
    targets = planning.targets or adjustment.network.names
    if missing := [name for name in targets if name not in adjustment.network.index]:
        raise InputError(_("No run reaches these marks: {names}.").format(names=listing(missing)))

    each = _run_costs(project, runs, adjustment.network.stations)
    problem = _problem(project, adjustment, runs, each, targets)
    solution = solve(problem, planning.accuracy_m if planning.goal == "accuracy" else None, planning.budget, progress)
    repetitions, ids = solution.plan[problem.group], count(project.next_run_id())
    work = tuple(
        Run(next(ids), start, end, None, run.station_count, run.length_m, run.sigma_m, run.class_name)
        for run, times in zip(runs, repetitions.tolist(), strict=True)
        for start, end in islice(cycle_through([(run.start, run.end), (run.end, run.start)]), times)
    )
    costs = each * repetitions + planning.cost_per_run * (repetitions > 0)
    return LevelingPlan(
        tuple(runs), repetitions, costs, solution, targets, work, expect([*work, *done], project, progress)
    )


def _run_costs(project: Project, runs: Sequence[Run], stations: Floats) -> Floats:
    planning = project.planning
    if planning.cost_per_km and (blank := [run.label for run in runs if run.length_m is None]):
        raise InputError(_("A cost per km needs the length of these runs: {runs}.").format(runs=listing(blank)))
    lengths = np.array([run.length_m or 0.0 for run in runs]) / 1e3
    factors = [planning.class_costs.get(run.class_name or project.settings.class_name, 1.0) for run in runs]
    costs: Floats = (planning.cost_per_station * stations[: len(runs)] + planning.cost_per_km * lengths) * factors
    if costs.min() <= 0:
        raise InputError(_("A repetition must cost something. Give a cost per station or per km."))
    return costs


def _problem(
    project: Project, adjustment: Adjustment, runs: Sequence[Run], each: Floats, targets: Sequence[str]
) -> Problem:
    planning, network, size = project.planning, adjustment.network, len(runs)
    keys = [
        str(i) if planning.grouping == "run" else run.class_name or project.settings.class_name
        for i, run in enumerate(runs)
    ]
    group = np.unique(keys, return_inverse=True)[1] if planning.grouping == "class" else np.arange(size)

    marks = np.array([network.index[name] for name in targets])
    on_marks = np.eye(len(network.names))[:, marks] - adjustment.datum_share[:, None] * (
        network.part[:, None] == network.part[marks]
    )
    functions = np.zeros((network.node_count, len(marks)))
    np.add.at(functions, network.node, on_marks)
    if not functions[1:].any():
        raise InputError(_("The chosen marks are all fixed, so their accuracy cannot be improved."))
    labels_of = adjustment.labels.tolist()
    touching = np.bincount(np.r_[network.start[size:], network.end[size:]] + 1, minlength=len(network.names) + 1)[1:]

    def allows(plan: Ints) -> bool:
        """Every mark stays tied and, if asked, every cut holds three observations."""
        times = [*plan[group].tolist(), *[1] * (network.edge_count - size)]
        labels = labels_of
        if 0 in times:
            used = plan[group] > 0
            if not (
                touching
                + np.bincount(np.r_[network.start[:size][used], network.end[:size][used]], minlength=len(touching))
            ).all():
                return False
            for edge in (edge for edge, n in enumerate(times) if not n):
                if not (gone := labels[edge]):
                    return False
                labels = [label ^ gone if label & gone & -gone else label for label in labels]
        if not planning.keep_locatable:
            return True
        single = [label for label, n in zip(labels, times, strict=True) if n == 1]
        for_runs = zip(labels[: len(network.runs)], times, strict=False)
        return all(n == 0 or n >= 3 or (label != 0 and (n == 2 or single.count(label) == 1)) for label, n in for_runs)

    rest = network.design[size:]
    return Problem(
        design=network.design[:size],
        sigma=network.sigma[:size],
        group=group,
        cost=np.bincount(group, each).astype(float),
        setup=np.bincount(group) * planning.cost_per_run,
        known=sparse.csr_array(rest.T @ adjustment.weights[size:][:, size:] @ rest),
        targets=functions[1:],
        target_of=np.arange(len(marks)),
        least=0 if planning.may_drop else 1,
        most=planning.most_repetitions,
        allows=allows,
    )
