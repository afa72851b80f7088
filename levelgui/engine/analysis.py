"""The one result that the window, the report and the command line all show."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from msgspec import structs
from scipy import special

from levelgui.arrays import Floats, Ints
from levelgui.engine.adjustment import Adjustment, GlobalTest, global_test
from levelgui.engine.blunders import (
    BenchmarkTest,
    BlunderSearch,
    ClassEstimate,
    Diagnosis,
    Hypotheses,
    Suspect,
    WholeCause,
    check_benchmarks,
    diagnose,
    estimate_classes,
    search,
    whole_causes,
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
from levelgui.engine.judging import ClassMet, KnownHeight, Verdict, class_met, judge, known_heights
from levelgui.engine.lines import (
    LevelLine,
    Levels,
    Observed,
    Sections,
    SheetRow,
    SightedPoint,
    find_lines,
    find_sections,
    lost_points,
    observed_in,
    sheet_rows,
    sighted_points,
)
from levelgui.engine.network import AS_ONE_STATION, Network, build_network, data_notices, measured
from levelgui.engine.polygons import Polygons, PolygonSearch, RunIntervals, best_intervals, find_polygons
from levelgui.engine.reliability import CHANCE, Reliability, assess
from levelgui.i18n import N_, _
from levelgui.model import Cycle, InputError, Notice, Project, Run, Settings, notice, turning_points
from levelgui.model.edits.typed_heights import offer, typed_heights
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
    whole_causes: tuple[WholeCause, ...]  # if there is one, the suspects are only its symptoms
    classes: tuple[ClassEstimate, ...]
    benchmark_test: BenchmarkTest | None
    guaranteed: Guaranteed
    explained_by: Ints  # per polygon, the suspect that explains its failure; -1 for none
    corrections: Corrections
    observed: Observed
    lines: tuple[LevelLine, ...]
    sections: Sections
    means: dict[int, int]  # the back run that each forward run was averaged with
    field: FieldChecks
    look_alikes: tuple[tuple[str, ...], ...]
    sighted: tuple[SightedPoint, ...]
    known: dict[str, KnownHeight]
    typed_heights: dict[str, float]  # in the instrument: on offer as benchmarks
    class_met: ClassMet | None
    verdict: Verdict
    notices: tuple[Notice, ...]

    @property
    def cycle(self) -> Cycle:
        return self.project.cycles[self.cycle_index]

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        """The cycle's, then those that sights have made."""
        return (*self.cycle.runs, *self.observed.made)

    def own_ids(self, runs: Iterable[Run]) -> tuple[int, ...]:
        """The cycle's runs that these of the network stand for."""
        ids = [self.observed.origin.get(run.id, run.id) for run in runs]
        return tuple(dict.fromkeys([*ids, *(self.means[run] for run in ids if run in self.means)]))

    def sheet(self, line: LevelLine) -> list[SheetRow]:
        return sheet_rows(line, Levels(self.adjustment, self.corrections, self.project.settings))

    @cached_property
    def sighted_by_name(self) -> dict[str, SightedPoint]:
        return {point.name: point for point in self.sighted}

    def zero_of(self, name: str) -> str | None:
        """The mark that a point's height counts from, if no benchmark ties it."""
        point, network = self.sighted_by_name.get(name), self.network
        mark = next(iter(point.on_marks)) if point else network.index.get(name)
        return None if mark is None else self._zeros.get(int(network.part[mark]))

    @cached_property
    def _zeros(self) -> dict[int, str]:
        network = self.network
        return {int(network.part[i]): network.names[i] for i in np.flatnonzero(network.datum & ~network.tied)}

    @property
    def pairs(self) -> tuple[Pair, ...]:
        return self.sections.pairs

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
            self.verdict.state == "redo"
            or self.polygons.failing
            or self.too_rough
            or any(b.kind != "stored" for b in self.field.breaches)
        )


def analyze(project: Project, cycle: int = 0, progress: Progress | None = None) -> Analysis:
    progress = progress or Progress()
    settings, source = project.settings, project.cycles[cycle]
    progress.step(_("Adjusting"))
    runs, observed = measured(source.runs), observed_in(project, source)
    corrections = correct([*runs, *observed.made], project, source, progress)
    network = as_measured = build_network(observed.runs, project, corrections.totals, observed.lone)
    whole = [run for run in runs if run.id in network.edge_of] if settings.mean_forward_back else []
    run_pairs = pair_up(whole, project, corrections.totals)
    if means := {pair.forward.id: pair.back.id for pair in run_pairs if pair.averageable}:
        averaged = with_means(observed.runs, run_pairs, means)
        network = build_network(averaged, project, mean_corrections(corrections.totals, means), observed.lone)
    _check_weights(network)
    adjustment = Adjustment(network, progress)
    progress.step(_("Searching polygons"))
    found = find_polygons(network, adjustment.labels, settings, progress)
    progress.step(_("Searching blunders"))
    tests = Hypotheses(adjustment)
    blunders = search(tests, settings, progress)
    progress.step(_("Checking the lines"))
    lines = find_lines(source, observed, adjustment, as_measured, settings)
    sections = find_sections(runs, lines, project, corrections.totals)
    field = check_field(runs, sections.of_lines, sections.pairs, settings)
    sighted, sight_notices = sighted_points(observed, Levels(adjustment, corrections, settings))
    known = list(known_heights(project, adjustment, sighted))
    alike = look_alikes([*network.names, *project.marks, *(point.name for point in sighted if project.marks)])
    rule = turning_points.Rule(project)
    about_data = [
        *(n for file in source.sources for n in file.notices),
        *rule.notices(cycle),
        *network.notices,
        *data_notices(source),
        *sight_notices,
        *corrections.notices,
        *tolerance_notices(network, settings),
        *map(look_alike_notice, alike),
        *sections.notices,
    ]
    doubts = [n for n in about_data if n.level == "warning" and n.template != AS_ONE_STATION]
    typed = typed_heights(project, cycle)
    notices = [*about_data, *offer(typed), *lost_points(source, {*network.names, *(point.name for point in sighted)})]
    if network.runs and not adjustment.freedom:
        notices.append(notice(N_("There is no redundancy: no run is checked by any other.")))
    if settings.polygons == "all" and not found.complete:
        template = N_("There are too many polygons to check them all; {count} were checked. Set a station limit.")
        notices.append(notice(template, count=len(found.polygons)))
    test = global_test(adjustment.square_sum, adjustment.freedom, settings.alpha)
    nobodys = means.keys() | {run.id for run in observed.made}
    intervals = best_intervals(found.polygons, settings)
    whole_ones = whole_causes(rule, cycle, test)
    return Analysis(
        project=project,
        cycle_index=cycle,
        network=network,
        adjustment=adjustment,
        test=test,
        reliability=_with_limits(assess(adjustment, settings), found.polygons, intervals),
        search=found,
        intervals=intervals,
        blunders=blunders,
        diagnoses=tuple(
            Diagnosis((), None) if whole_ones else diagnose(tests, blunders, suspect, settings, nobodys)
            for suspect in watched(blunders.suspects, 1)
        ),
        whole_causes=whole_ones,
        classes=estimate_classes(adjustment, blunders, project, progress),
        benchmark_test=check_benchmarks(tests, blunders, project, progress),
        guaranteed=guaranteed_heights(adjustment, found.polygons, settings, progress),
        explained_by=_explain(found.polygons, tests, blunders.suspects),
        corrections=corrections,
        observed=observed,
        lines=lines,
        sections=sections,
        means=means,
        field=field,
        look_alikes=alike,
        sighted=tuple(sighted),
        known={height.name: height for height in known},
        typed_heights=typed,
        class_met=class_met(project, runs, lines, sections, found, test),
        verdict=judge(lines, sections, found, blunders, field, known, doubts),
        notices=tuple(sorted(notices, key=lambda n: n.level != "warning")),
    )


def largest_change(before: Analysis, after: Analysis) -> tuple[str, float]:
    """The mark whose height differs most, and by how much."""
    index, heights = before.network.index, before.adjustment.heights
    pairs = zip(after.network.names, after.adjustment.heights.tolist(), strict=True)
    changes = [(name, height - float(heights[index[name]])) for name, height in pairs if name in index]
    return max(changes, key=lambda change: abs(change[1]), default=("", 0.0))


def _with_limits(reliability: Reliability, polygons: Polygons, intervals: RunIntervals) -> Reliability:
    """A standard's limit may send a run back before the search would name it."""
    sizes = np.where(polygons.by_standard, polygons.tolerance + special.ndtri(CHANCE) * polygons.sigma, np.nan)
    return replace(reliability, found=np.fmin(reliability.found, np.append(sizes, np.nan)[intervals.polygon]))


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
