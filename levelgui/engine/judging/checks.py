"""The checks of a measured cycle. Each is a function that yields findings, and `report.signing` words each kind.

One misclosure is told once, by the first of these that holds it: a cause that explains the whole, a suspect, a line,
a section, an independent polygon, a wider polygon.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from levelgui.engine.field import Pair
from levelgui.engine.findings import Finding, Verdict, notice_findings, table_questions
from levelgui.engine.judging.results import Results
from levelgui.engine.lines import Closure, LevelLine
from levelgui.engine.polygons import PolygonSearch
from levelgui.engine.reliability import detection_probability
from levelgui.model import Run
from levelgui.model.edits.typed_heights import offer

OF_FAILING_POLYGONS = ("line", "section", "polygons", "wider_polygons", "chance_polygons")  # kinds of finding
_BY_CHANCE = 0.005  # so many failing polygons must be rarer than this to count


def _ends(run: Run) -> tuple[str, ...]:
    """Whichever way the run is written."""
    return tuple(sorted((run.start, run.end)))


# ---- Does it close? ----


def _whole_causes(results: Results) -> Iterator[Finding]:
    for cause in results.whole_causes:
        yield Finding("whole_cause", "redo", cause, (cause.kind, *cause.details))


def _suspects(results: Results) -> Iterator[Finding]:
    """The subject is the suspect's place in `results.suspects`."""
    for place, suspect in enumerate(results.suspects):
        runs = [results.network.runs[edge] for edge in suspect.runs]
        about = (*sorted(set(map(_ends, runs))), *sorted(suspect.benchmarks))
        yield Finding("suspect", "redo", place, about, runs=results.own_ids(runs), marks=suspect.benchmarks)


def _failing_lines(results: Results) -> list[tuple[LevelLine, Closure]]:
    """Worst first. A line that is nothing but one section there and back is left to that section's check."""
    failing = [
        (line, closure)
        for line in results.lines
        for closure in line.closures
        if not closure.passes and len(closure.polygons.retraced.get(closure.number, ())) != 1
    ]
    return sorted(failing, key=lambda found: -found[1].ratio)


def _line_finding(results: Results, line: LevelLine, closure: Closure) -> Finding:
    about = (line.file, line.number, closure.legs[0].start, closure.legs[-1].end)
    return Finding("line", "redo", (line, closure), about, runs=results.own_ids(leg.run for leg in closure.legs))


def _lines_with_several_suspects(results: Results) -> Iterator[Finding]:
    """Such a line's own misclosure is the figure to check in the field book."""
    edge_of, suspect_of = results.network.edge_of, results.suspect_of
    for line, closure in _failing_lines(results) if len(results.suspects) > 1 else ():
        held = {suspect_of.get(edge_of.get(leg.run.id, -1)) for leg in closure.legs} - {None}
        if len(held) > 1 and not closure.by_standard:
            yield _line_finding(results, line, closure)


def _lines_over_limit(results: Results) -> Iterator[Finding]:
    """A suspect that is the whole line says so already."""
    told = {frozenset(results.network.runs[edge].id for edge in suspect.runs) for suspect in results.suspects}
    for line, closure in _failing_lines(results):
        if closure.by_standard and frozenset(leg.run.id for leg in closure.legs) not in told:
            yield _line_finding(results, line, closure)


def _failing_sections(results: Results) -> list[Pair]:
    """The worst pair of each, worst first."""
    worst = (section.worst for section in results.sections.repeated)
    return sorted((pair for pair in worst if pair.fails), key=lambda pair: -pair.ratio)


def _section_finding(results: Results, pair: Pair) -> Finding:
    runs = tuple(run.id for running in (pair.forward, pair.back) for run in results.sections.runs_of(running))
    return Finding("section", "redo", pair, _ends(pair.forward), runs=runs)


def _sections_over_limit(results: Results) -> Iterator[Finding]:
    return (_section_finding(results, pair) for pair in _failing_sections(results) if pair.by_standard)


def _polygons_over_limit(results: Results) -> Iterator[Finding]:
    """The subject is their numbers, worst first. Wider polygons are told only while all that they hold passes."""
    polygons = results.polygons
    over = np.flatnonzero(polygons.fails & polygons.by_standard)
    if not len(over):
        return
    over = over[np.argsort(-polygons.ratio[over], kind="stable")]
    lines = [closure for _line, closure in _failing_lines(results) if closure.by_standard]
    if meshes := over[np.isin(over, results.search.independent)].tolist():
        told = {frozenset(leg.run.id for leg in closure.legs) for closure in lines}
        meshes = [i for i in meshes if i not in polygons.retraced and frozenset(polygons.run_ids(i)) not in told]
        if meshes:
            yield Finding("polygons", "redo", meshes, runs=results.polygon_runs(meshes[0]))
    elif not lines:
        figures = tuple(zip(abs(polygons.misclosure[over]).tolist(), polygons.tolerance[over].tolist(), strict=True))
        yield Finding("wider_polygons", "check", over.tolist(), figures=figures, runs=results.polygon_runs(over[0]))


def _over_tolerance_by_chance(results: Results) -> Iterator[Finding]:
    """Where no standard sets a limit, one polygon in twenty fails by chance. That is told, but decides nothing."""
    polygons = results.polygons
    if polygons.worst is not None:
        unexplained = polygons.fails & ~polygons.by_standard & (results.explained_by < 0)
        if unexplained[polygons.worst]:
            yield Finding("chance_polygons", "note", polygons.worst, runs=results.polygon_runs(polygons.worst))
        return
    for line, closure in _failing_lines(results):
        if not closure.by_standard:
            yield replace(_line_finding(results, line, closure), level="note")
    for pair in _failing_sections(results):
        if not pair.by_standard:
            yield replace(_section_finding(results, pair), level="note")


def _check_benchmarks(results: Results) -> Iterator[Finding]:
    failing = (height for height in results.known.values() if height.fails)
    for height in sorted(failing, key=lambda height: -abs(height.difference_m)):
        yield Finding(
            "known_height",
            "redo" if height.by_standard else "check",
            height,
            about=(height.name,),
            figures=((height.difference_m, height.allowed_m),),
            marks=(height.name,),
        )


def _too_many_fail(search: PolygonSearch) -> bool:
    """Of the core polygons that only σ judges."""
    polygons = search.polygons
    own = np.flatnonzero(~polygons.by_standard[: search.core_count])
    failing = int(polygons.fails[own].sum())
    if not failing:
        return False
    chance = float(detection_probability(0.0, polygons.tolerance[own], polygons.sigma[own]).mean())
    return failing == len(own) or bool(special.bdtrc(failing - 1, len(own), chance) < _BY_CHANCE)


def _roughness(results: Results) -> Iterator[Finding]:
    """The subject is the χ² test without the suspects."""
    rest = results.blunders.rest
    if rest is None or (rest.ratio <= rest.high and (results.suspects or not _too_many_fail(results.search))):
        return
    over_limit = any(_lines_over_limit(results)) or any(_sections_over_limit(results))
    if not (results.adjustment.freedom == 1 and over_limit):  # or it is the same misclosure once more
        yield Finding("rough", "check", rest, figures=(round(rest.ratio, 2),))


def _repeated_sights(results: Results) -> Iterator[Finding]:
    """A remark, not a Redo: the two sights bear on that one point's height, and on no line."""
    if found := results.sight_misclosures:
        figures = tuple((sight.name, sight.misclosure_m, sight.allowed_m) for sight in found)
        yield Finding("sights", "check", found, figures=figures)


def _strain(results: Results) -> Iterator[Finding]:
    if results.benchmark_test and not results.benchmark_test.passes:
        yield Finding("benchmark_strain", "note", results.benchmark_test)
    if proof := results.guaranteed.proof:
        runs = results.own_ids(results.network.runs[step >> 1] for step in proof.walk(0))
        yield Finding("limits_conflict", "note", results.guaranteed, runs=runs)


# ---- Is all of it checked, tied, and measured as its class demands? ----


def _unchecked(results: Results) -> Iterator[Finding]:
    if runs := results.unchecked:
        figures = tuple((*_ends(run), (run.dh_m or 0.0) * (1 if run.start < run.end else -1)) for run in runs)
        yield Finding("unchecked", "check", runs, figures=figures, runs=results.own_ids(runs))
    elif results.network.names and not results.adjustment.freedom and not results.means:
        yield Finding("nothing_closes", "check", figures=tuple((p.name, p.height_m) for p in results.sighted))


def _untied(results: Results) -> Iterator[Finding]:
    """Parts without a benchmark, while another has one. The marks are those that their heights count from."""
    network = results.network
    if network.tied.any() and not network.tied.all():
        zeros = tuple(network.names[mark] for mark in np.flatnonzero(network.datum & ~network.tied).tolist())
        untied = tuple(network.names[mark] for mark in np.flatnonzero(~network.tied).tolist())
        yield Finding("untied", "check", figures=untied, marks=zeros)


def _field_limits(results: Results) -> Iterator[Finding]:
    """One finding for each limit that is broken. The subject is its breaches."""
    by_limit = defaultdict(list)
    for breach in results.field.breaches:
        if breach.kind not in ("forward_back", "stored"):  # these have findings of their own
            by_limit[breach.kind].append(breach)
    for limit, breaches in by_limit.items():
        figures = tuple((breach.value_m, float(breach.limit_m)) for breach in breaches)
        runs = tuple(dict.fromkeys(breach.run.id for breach in breaches))
        yield Finding("field_limit", "check", breaches, (limit,), figures, runs)


# ---- Is the data what it seems? ----


def _data(results: Results) -> Iterator[Finding]:
    yield from table_questions(results.cycle.sources, results.cycle_index)
    for names in results.look_alikes:
        yield Finding("look_alike", "check", names, tuple(sorted(names)), marks=names)
    yield from notice_findings(results.data_notices, results.cycle_index)


def _notes(results: Results) -> Iterator[Finding]:
    if results.project.judged_by_default(results.cycle):
        yield Finding("default_class", "note")
    if once := [point.name for point in results.sighted if point.sights == 1 and point.name not in results.known]:
        yield Finding("sighted_once", "note", once)
    if on_offer := offer(results.typed_heights):
        yield Finding("typed_heights", "note", on_offer)


Check = Callable[[Results], Iterable[Finding]]
# In the order in which findings of one level are listed.
_OF_CLOSURE: tuple[Check, ...] = (
    _lines_with_several_suspects,
    _suspects,
    _lines_over_limit,
    _sections_over_limit,
    _polygons_over_limit,
    _check_benchmarks,
    _over_tolerance_by_chance,
    _roughness,
    _repeated_sights,
    _strain,
)
_OF_THE_WORK: tuple[Check, ...] = (_unchecked, _untied, _field_limits, _notes)


def _hidden_by_means(found: Sequence[Finding], unaveraged: Verdict) -> Iterator[Finding]:
    """What the single runs show and their means do not."""
    told = {finding.id for finding in found if finding.level != "note"}
    to_redo = [set(finding.runs) for finding in found if finding.level == "redo"]
    polygon_told = any(finding.kind in OF_FAILING_POLYGONS for finding in found)
    for finding in unaveraged.findings:
        if finding.level == "note":
            hidden = finding.kind in OF_FAILING_POLYGONS and not polygon_told
        elif finding.id in told:
            hidden = False
        else:  # unless it is the same misclosure once more
            own = set(finding.runs)
            hidden = not (finding.kind in OF_FAILING_POLYGONS and any(runs >= own for runs in to_redo))
        if hidden:
            yield replace(finding, before_averaging=True)


def judge(results: Results, unaveraged: Verdict | None = None) -> Verdict:
    """`unaveraged` is the verdict on the single runs, if their means were adjusted: a mean hides no failure."""
    of_closure = (_whole_causes,) if results.whole_causes else _OF_CLOSURE  # all else would follow from that cause
    checks = (_data, *of_closure, *_OF_THE_WORK)
    found = [replace(finding, cycle=results.cycle_index) for check in checks for finding in check(results)]
    found = [*results.questions, *found]
    if unaveraged:
        found += list(_hidden_by_means(found, unaveraged))
    return Verdict.of(found, results.project)
