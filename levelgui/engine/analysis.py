"""The one result that the window, the report and the command line all show."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from msgspec import structs
from scipy import special

from levelgui.arrays import Ints
from levelgui.engine.adjustment import Adjustment, global_test
from levelgui.engine.blunders import (
    Diagnosis,
    Hypotheses,
    Suspect,
    check_benchmarks,
    diagnose,
    estimate_classes,
    search,
    whole_causes,
)
from levelgui.engine.field import check_field, tolerance_notices
from levelgui.engine.findings import Finding, Verdict
from levelgui.engine.guaranteed import guaranteed_heights
from levelgui.engine.judging import Results, class_met, judge, known_heights
from levelgui.engine.lines import Levels, find_lines, points_without_height, sighted_points
from levelgui.engine.network import data_notices, measured
from levelgui.engine.polygons import Polygons, PolygonSearch, RunIntervals, best_intervals, find_polygons
from levelgui.engine.preparation import Prepared, prepare
from levelgui.engine.reliability import CHANCE, Reliability, assess
from levelgui.i18n import N_, _
from levelgui.model import Notice, Project, Settings, notice
from levelgui.model.edits.typed_heights import offer, typed_heights
from levelgui.model.import_warnings import standing_notices
from levelgui.model.look_alikes import look_alike_notice, look_alikes
from levelgui.model.turning_points import Rule
from levelgui.progress import Progress, watched


@dataclass(frozen=True, eq=False)
class Analysis(Results):
    """The results of a cycle, with the verdict on them."""

    unaveraged: "Analysis | None"  # of the single runs, if their means were adjusted

    @cached_property
    def verdict(self) -> Verdict:
        return judge(self, self.unaveraged.verdict if self.unaveraged else None)

    def source_of(self, finding: Finding) -> "Analysis":
        """The analysis whose suspects, lines and polygons the finding speaks of."""
        return self.unaveraged if self.unaveraged and finding.before_averaging else self

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        """All that is said of the data, warnings first."""
        said = [
            *(question.subject for question in self.questions if question.is_open),
            *self.data_notices,
            *(misclosure.notice for misclosure in self.sight_misclosures),
            *map(look_alike_notice, self.look_alikes),
            *offer(self.typed_heights),
        ]
        return tuple(sorted(said, key=lambda notice: notice.level != "warning"))

    @property
    def fails(self) -> bool:
        """What `--strict` tests. It takes no notice of decisions."""
        return bool(
            self.verdict.state == "redo"
            or self.polygons.failing
            or self.set_aside  # a section is over its limit until the question on it is answered
            or self.too_rough
            or any(b.kind != "stored" for b in self.field.breaches)
        )


def analyze(project: Project, cycle: int = 0, progress: Progress | None = None, rule: Rule | None = None) -> Analysis:
    """The turning-point rule weighs all cycles together, so whoever analyses several passes one `rule` for all."""
    progress, rule = progress or Progress(), rule or Rule(project)
    progress.step(_("Adjusting"))
    prepared, unaveraged = prepare(project, cycle, rule, progress), None
    if prepared.means:
        unaveraged = _analysis_of(replace(prepared, network=prepared.as_measured, means={}), rule, progress)
    return _analysis_of(prepared, rule, progress, unaveraged)


def _analysis_of(prepared: Prepared, rule: Rule, progress: Progress, unaveraged: Analysis | None = None) -> Analysis:
    project, cycle, settings = prepared.project, prepared.in_use, prepared.project.settings
    network, observed, sections = prepared.network, prepared.observed, prepared.sections
    adjustment = Adjustment(network, progress)
    test = global_test(adjustment.square_sum, adjustment.freedom, settings.alpha)

    progress.step(_("Searching polygons"))
    found = find_polygons(network, adjustment.labels, project, progress, sections.means_in(network))
    intervals = best_intervals(found.polygons, settings)

    progress.step(_("Searching blunders"))
    tests = Hypotheses(adjustment)
    blunders = search(tests, settings, progress)
    of_the_whole = whole_causes(rule, prepared.cycle_index, test)
    without_fix = prepared.means.keys() | {run.id for run in observed.made}  # the project does not hold these as such

    progress.step(_("Checking the lines"))
    runs = measured(cycle.runs)
    lines = find_lines(cycle, observed, adjustment, prepared.as_measured, sections.means_in, settings)
    sighted = sighted_points(observed, Levels(adjustment, prepared.corrections, settings))
    sighted_names = [point.name for point in sighted.points]
    analysis = Analysis(
        **vars(prepared),
        adjustment=adjustment,
        test=test,
        reliability=_with_limits(assess(adjustment, settings), found.polygons, intervals),
        search=found,
        intervals=intervals,
        blunders=blunders,
        diagnoses=tuple(
            Diagnosis((), None) if of_the_whole else diagnose(tests, blunders, suspect, settings, without_fix)
            for suspect in watched(blunders.suspects, 1)
        ),
        whole_causes=of_the_whole,
        classes=estimate_classes(adjustment, blunders, project, progress),
        benchmark_test=check_benchmarks(tests, blunders, project, progress),
        guaranteed=guaranteed_heights(adjustment, found.polygons, settings, progress),
        explained_by=_explain(found.polygons, tests, blunders.suspects),
        lines=lines,
        field=check_field(runs, sections.of_lines, sections.pairs, settings),
        look_alikes=look_alikes([*network.names, *project.marks, *(sighted_names if project.marks else ())]),
        sighted=tuple(sighted.points),
        sight_misclosures=tuple(sighted.misclosures),
        known={height.name: height for height in known_heights(project, adjustment, sighted.points)},
        typed_heights=typed_heights(project, prepared.cycle_index),
        class_met=class_met(project, runs, lines, sections, found, test),
        data_notices=(
            *_notices_on_the_data(prepared, rule),
            *sighted.notices,
            *points_without_height(project, cycle, {*network.names, *sighted_names}),
            *_notices_on_the_search(prepared, adjustment, found),
        ),
        unaveraged=unaveraged,
    )
    analysis.verdict  # noqa: B018 (it is worked out here, so that the window does not wait for it)
    return analysis


def _notices_on_the_data(prepared: Prepared, rule: Rule) -> Iterator[Notice]:
    yield from standing_notices(prepared.project, prepared.cycle_index)
    yield from rule.notices(prepared.cycle_index)
    yield from prepared.as_measured.notices
    yield from data_notices(prepared.in_use)
    yield from prepared.corrections.notices
    yield from tolerance_notices(prepared.as_measured, prepared.project.settings)
    yield from prepared.sections.notices


def _notices_on_the_search(prepared: Prepared, adjustment: Adjustment, found: PolygonSearch) -> Iterator[Notice]:
    if prepared.network.runs and not adjustment.freedom and not prepared.means:
        yield notice(N_("There is no redundancy: no run is checked by any other."), level="info")
    if prepared.project.settings.polygons == "all" and not found.complete:
        template = N_("There are too many polygons to check them all; {count} were checked. Set a station limit.")
        yield notice(template, level="info", count=len(found.polygons))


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
