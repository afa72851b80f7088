"""The one result that the window, the report and the command line all show."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from msgspec import structs

from levelgui.arrays import Floats, Ints
from levelgui.engine.adjustment import Adjustment, GlobalTest, SightedPoint, global_test, sighted_points
from levelgui.engine.blunders import (
    BenchmarkTest,
    BlunderSearch,
    ClassEstimate,
    Diagnosis,
    Hypotheses,
    Suspect,
    check_benchmarks,
    diagnose,
    estimate_classes,
    search,
)
from levelgui.engine.field import (
    Corrections,
    FieldChecks,
    Pair,
    check_field,
    correct,
    mean_corrections,
    pair_up,
    tolerance_notices,
    with_means,
)
from levelgui.engine.guaranteed import Guaranteed, guaranteed_heights
from levelgui.engine.network import Network, build_network, data_notices, measured
from levelgui.engine.polygons import Polygons, PolygonSearch, RunIntervals, best_intervals, find_polygons
from levelgui.engine.reliability import Reliability, assess
from levelgui.i18n import N_, _
from levelgui.model import Cycle, InputError, Notice, Project, Settings, notice, turning_points
from levelgui.model.look_alikes import look_alike_notice, look_alikes
from levelgui.progress import Progress, watched

_WIDEST_WEIGHTS = 1e7  # largest σ over smallest


@dataclass(frozen=True, eq=False)
class Analysis:
    project: Project
    cycle_index: int
    network: Network
    adjustment: Adjustment
    test: GlobalTest | None
    reliability: Reliability
    search: PolygonSearch
    intervals: RunIntervals
    blunders: BlunderSearch
    diagnoses: tuple[Diagnosis, ...]  # per suspect
    classes: tuple[ClassEstimate, ...]
    benchmark_test: BenchmarkTest | None
    guaranteed: Guaranteed
    explained_by: Ints  # per polygon, the suspect that explains its failure; -1 for none
    corrections: Corrections
    pairs: tuple[Pair, ...]  # forward and back runs
    means: dict[int, int]  # the back run that each forward run was averaged with
    field: FieldChecks
    look_alikes: tuple[tuple[str, ...], ...]
    sighted: tuple[SightedPoint, ...]
    notices: tuple[Notice, ...]

    @property
    def cycle(self) -> Cycle:
        return self.project.cycles[self.cycle_index]

    @property
    def polygons(self) -> Polygons:
        return self.search.polygons

    @property
    def suspects(self) -> tuple[Suspect, ...]:
        return self.blunders.suspects

    @property
    def sd_scale(self) -> float:
        """The a-posteriori σ0 where there is redundancy."""
        return self.test.ratio if self.test else 1.0

    @cached_property
    def height_sd_apriori(self) -> Floats:
        return np.sqrt(self.adjustment.height_variance)

    @cached_property
    def suspect_of(self) -> dict[int, int]:
        """Position in `suspects` by edge."""
        return {edge: i for i, suspect in enumerate(self.suspects) for edge in suspect.runs}

    @cached_property
    def averaged(self) -> dict[int, int]:
        """For both runs of each mean, the id under which the network holds it."""
        return {run: forward for forward, back in self.means.items() for run in (forward, back)}

    @property
    def too_rough(self) -> bool:
        return self.test is not None and self.test.ratio > self.test.high

    @property
    def fails(self) -> bool:
        return bool(
            self.suspects
            or self.polygons.failing
            or self.too_rough
            or any(b.kind != "stored" for b in self.field.breaches)
        )


def analyze(project: Project, cycle: int = 0, progress: Progress | None = None) -> Analysis:
    progress = progress or Progress()
    settings, observed = project.settings, project.cycles[cycle]
    progress.step(_("Adjusting"))
    runs = measured(observed.runs)
    corrections = correct(runs, project, observed, progress)
    pairs = pair_up(runs, project, corrections.totals)
    means = {pair.forward.id: pair.back.id for pair in pairs if settings.mean_forward_back and pair.averageable}
    network = build_network(with_means(runs, pairs, means), project, mean_corrections(corrections.totals, means))
    _check_weights(network)
    adjustment = Adjustment(network, progress)
    reliability = assess(adjustment, settings)

    progress.step(_("Searching polygons"))
    found = find_polygons(network, adjustment.labels, settings, progress)

    progress.step(_("Searching blunders"))
    tests = Hypotheses(adjustment)
    blunders = search(tests, settings, progress)

    sighted, sight_notices = sighted_points(observed, adjustment, settings)
    notices = [n for source in observed.sources for n in source.notices]
    notices += [*turning_points.decide(project, cycle).notices, *network.notices, *data_notices(observed)]
    alike = look_alikes([*network.names, *project.marks])
    notices += [
        *sight_notices,
        *corrections.notices,
        *tolerance_notices(network, settings),
        *map(look_alike_notice, alike),
    ]
    if network.runs and not adjustment.freedom:
        notices.append(notice(N_("There is no redundancy: no run is checked by any other.")))
    if settings.polygons == "all" and not found.complete:
        template = N_("There are too many polygons to check them all; {count} were checked. Set a station limit.")
        notices.append(notice(template, count=len(found.polygons)))

    return Analysis(
        project=project,
        cycle_index=cycle,
        network=network,
        adjustment=adjustment,
        test=global_test(adjustment.square_sum, adjustment.freedom, settings.alpha),
        reliability=reliability,
        search=found,
        intervals=best_intervals(found.polygons, settings),
        blunders=blunders,
        diagnoses=tuple(
            diagnose(tests, blunders, suspect, settings, means) for suspect in watched(blunders.suspects, 1)
        ),
        classes=estimate_classes(adjustment, blunders, project, progress),
        benchmark_test=check_benchmarks(tests, blunders, project, progress),
        guaranteed=guaranteed_heights(adjustment, found.polygons, settings, progress),
        explained_by=_explain(found.polygons, tests, blunders.suspects),
        corrections=corrections,
        pairs=pairs,
        means=means,
        field=check_field(runs, pairs, settings),
        look_alikes=alike,
        sighted=tuple(sighted),
        notices=tuple(sorted(notices, key=lambda n: n.level != "warning")),
    )


def largest_change(before: Analysis, after: Analysis) -> tuple[str, float]:
    """The mark whose height differs most, and by how much."""
    index, heights = before.network.index, before.adjustment.heights
    pairs = zip(after.network.names, after.adjustment.heights.tolist(), strict=True)
    changes = [(name, height - float(heights[index[name]])) for name, height in pairs if name in index]
    return max(changes, key=lambda change: abs(change[1]), default=("", 0.0))


def _check_weights(network: Network) -> None:
    sigma = network.sigma
    if len(sigma) and sigma.max() > _WIDEST_WEIGHTS * sigma.min():
        run = network.runs[min(int(abs(np.log(sigma / np.median(sigma))).argmax()), len(network.runs) - 1)]
        cause = _("The σ values range from {low} to {high} mm, too widely to be adjusted together. Check their units.")
        raise InputError(cause.format(low=f"{sigma.min() * 1e3:g}", high=f"{sigma.max() * 1e3:g}"), run.file, run.row)


def _explain(polygons: Polygons, tests: Hypotheses, suspects: tuple[Suspect, ...]) -> Ints:
    """A failure goes to the suspect that adds most to its misclosure, if without the suspects it is smaller."""
    explained = np.full(len(polygons), -1, dtype=np.intp)
    if suspects:
        failing = np.flatnonzero(polygons.fails)
        parts = np.array([polygons.misclosures(tests.column(s.hypothesis))[failing] * s.size_m for s in suspects]).T
        before = polygons.misclosure[failing]
        helps = abs(before - parts.sum(1)) < abs(before)
        explained[failing[helps]] = abs(parts).argmax(1)[helps]
    return explained


def preanalyze(project: Project, cycle: int, progress: Progress | None = None) -> Analysis:
    """With the planned runs taken as measured, and all values zero: only what depends on the design counts."""
    runs = tuple(structs.replace(run, dh_m=0.0, stations=(), original=None) for run in project.cycles[cycle].runs)
    marks = {name: structs.replace(mark, height_m=0.0) for name, mark in project.marks.items()}
    settings = structs.replace(
        project.settings, polygons="core", corrections=Settings().corrections, mean_forward_back=False
    )
    return analyze(
        structs.replace(project, marks=marks, settings=settings).with_cycle(cycle, runs=runs, lines=()), cycle, progress
    )
