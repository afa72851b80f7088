"""The verdict in the office's terms: misclosure against allowed."""

from collections.abc import Iterator, Sequence

from levelgui.engine.analysis import Analysis
from levelgui.engine.lines import Closure
from levelgui.i18n import _, ngettext, pgettext
from levelgui.model.notices import listing
from levelgui.report.document import Finding, Severity, class_title, fixed, route_text
from levelgui.report.network import (
    against,
    closure_text,
    sigma_estimates,
    sigma_statistics,
    suspect_finding,
    unchecked_findings,
    whole_cause_text,
    whole_line,
)
from levelgui.report.signing.field_findings import breach_findings

_MOST_REASONS = 4
_MOST_OF_A_KIND = 20


def verdict(analysis: Analysis) -> Finding:
    """Its title is the state, and its detail the figures that decide it."""
    if not analysis.network.names:
        return Finding("info", _("There are no measured runs yet."))
    state, doubts = analysis.verdict.state, analysis.verdict.doubts
    titles = list(dict.fromkeys(found.title for found in reasons(analysis)))
    sentences = titles[:_MOST_REASONS]
    if more := len(titles) - len(sentences):
        sentences.append(_("Further findings: {count}.").format(count=more))
    if doubts:
        sentences += [str(doubts[0])] * (state != "redo")
        if others := len(doubts) - (state != "redo"):
            sentences.append(
                ngettext("See also {n} warning on the data.", "See also {n} warnings on the data.", others)
            )
    if state != "redo" and not analysis.whole_causes:
        sentences += _how_it_closes(analysis)
    looks: dict[str, tuple[Severity, str]] = {
        "accept": ("ok", _("Accept")),
        "check": ("warning", pgettext("verdict", "Check")),
        "redo": ("error", pgettext("verdict", "Redo")),
    }
    return Finding(*looks[state], " ".join(sentences))


def verdict_text(analysis: Analysis) -> str:
    """With what is to be said of the class."""
    return " ".join([verdict(analysis).detail, *class_remarks(analysis)])


def class_remarks(analysis: Analysis) -> list[str]:
    settings, met, remarks = analysis.project.settings, analysis.class_met, []
    if (
        settings.only_default
        and analysis.network.runs
        and not all(run.sigma_m or run.class_name for run in analysis.network.runs)
    ):
        remarks.append(
            _("Class {name} is only the default: choose the class of the work.").format(
                name=class_title(settings.class_name)
            )
        )
    if analysis.suspects or analysis.whole_causes:  # they would decide it
        return remarks
    if met and met.name:
        remarks.append(_("The strictest class that the work meets is {name}.").format(name=class_title(met.name)))
    elif met:
        remarks.append(_("The work meets no class of this standard."))
    if met and met.by_closures != met.name:
        remarks.append(_("By its misclosures alone it meets {name}.").format(name=class_title(met.by_closures or "")))
    return remarks


def _how_it_closes(analysis: Analysis) -> list[str]:
    closures = [(line, closure) for line in analysis.lines for closure in line.closures]
    polygons, count = analysis.polygons, analysis.adjustment.freedom
    if not count:
        return []
    if len(closures) == count <= 2:
        return [closure_text(analysis, *found) for found in closures]
    core = slice(analysis.search.core_count)
    worst = int(polygons.ratio[core].argmax())
    figures = against(polygons.misclosure[worst], polygons.tolerance[worst], signed=False)
    if not polygons.fails[core].any():
        text = ngettext(
            "{n} independent polygon closes. The nearest to its limit has {size} mm; {allowed} mm is allowed.",
            "All {n} independent polygons close. The nearest to its limit has {size} mm; {allowed} mm is allowed.",
            count,
        )
        return [text.format(**figures)]
    text = _("Polygons over their tolerance: {failing} of {total}, where chance alone gives about {expected}.")
    counts = text.format(failing=polygons.failing, total=len(polygons), expected=fixed(polygons.expected_failures, 1))
    return [counts, _("The worst mesh has {size} mm against {allowed} mm.").format(**figures)]


def reasons(analysis: Analysis) -> list[Finding]:
    """Worst first, each with its figures in its title. Doubts about the data are not among them."""
    if analysis.whole_causes:  # all else follows from it
        return [*_whole_causes(analysis), *_unchecked(analysis), *breach_findings(analysis)]
    found = [*_several_suspects(analysis), *(suspect_finding(analysis, i) for i in range(len(analysis.suspects)))]
    found += [*_over_limit(analysis), *_known_heights(analysis), *_roughness(analysis), *_unchecked(analysis)]
    return sorted([*found, *breach_findings(analysis)], key=lambda finding: finding.severity != "error")


def _whole_causes(analysis: Analysis) -> Iterator[Finding]:
    detail = _(
        "That would bring the σ0 ratio from {before} to {after}. Do not correct single runs before this is settled."
    )
    for position, cause in enumerate(analysis.whole_causes):
        figures = detail.format(before=fixed(analysis.sd_scale, 1), after=fixed(cause.ratio, 1))
        yield Finding("error", whole_cause_text(cause)[0], figures, whole_cause=position)


def _several_suspects(analysis: Analysis) -> Iterator[Finding]:
    """A line that holds several: its own misclosure is the figure to check in the field book."""
    network, suspect_of = analysis.network, analysis.suspect_of
    for line, closure in ((own, c) for own in analysis.lines for c in own.closures if not c.passes):
        runs = [leg.run for leg in closure.legs]
        held = {suspect_of.get(network.edge_of.get(run.id, -1)) for run in runs} - {None}
        if len(held) > 1 and not closure.by_standard:
            yield Finding("error", closure_text(analysis, line, closure), runs=analysis.own_ids(runs))


def _benchmark_between(analysis: Analysis, closure: Closure) -> str:
    """Two stretches that miss by the same amount, one too high and one too low, point at the benchmark between them."""
    for _line, other in analysis.verdict.lines[:_MOST_OF_A_KIND]:
        joints = {closure.legs[-1].end} & {other.legs[0].start} | {closure.legs[0].start} & {other.legs[-1].end}
        if (
            other is not closure
            and len(joints) == 1
            and abs(closure.misclosure_m + other.misclosure_m) < closure.allowed_m
        ):
            text = _(
                "The next stretch misses by as much the other way. Check the height of {name} before leveling again."
            )
            return text.format(name=joints.pop())
    return ""


def _over_limit(analysis: Analysis) -> Iterator[Finding]:
    decided, polygons, again = analysis.verdict, analysis.polygons, _("Level it again.")
    told = {id(whole[1]) for suspect in analysis.suspects if (whole := whole_line(analysis, suspect))}
    covered = set()
    for line, closure in decided.lines[:_MOST_OF_A_KIND]:
        runs = [leg.run for leg in closure.legs]
        covered.add(frozenset(run.id for run in runs))
        if id(closure) not in told:
            yield Finding(
                "error",
                closure_text(analysis, line, closure),
                _benchmark_between(analysis, closure) or again,
                runs=analysis.own_ids(runs),
            )
    for pair in decided.pairs[:_MOST_OF_A_KIND]:
        runs = [run for whole in (pair.forward, pair.back) for run in analysis.sections.runs_of(whole)]
        covered.add(frozenset(run.id for run in runs))
        title = _("Forward and back on {run} differ by {size} mm; {allowed} mm is allowed.")
        off = pair.discrepancy_m - pair.centre_m
        figures = against(
            abs(pair.discrepancy_m), abs(pair.centre_m + (pair.limit_m if off > 0 else -pair.limit_m)), False
        )
        yield Finding("error", title.format(run=pair.forward.label, **figures), again, runs=analysis.own_ids(runs))
    meshes = [i for i in decided.polygons if frozenset(polygons.run_ids(i)) not in covered]
    if meshes:
        title = ngettext(
            "{n} independent polygon is over its limit, with {size} mm where {allowed} mm is allowed.",
            "{n} independent polygons are over their limit, the worst with {size} mm where {allowed} mm is allowed.",
            len(meshes),
        )
        yield _of_polygons(analysis, "error", title, meshes)
    if decided.wider:
        title = ngettext(
            "The meshes pass, but {n} wider polygon is over its limit, with {size} mm where {allowed} mm is allowed.",
            "The meshes pass, but {n} wider polygons are over their limit, the worst with {size} mm where {allowed} mm "
            "is allowed.",
            len(decided.wider),
        )
        yield _of_polygons(analysis, "warning", title, decided.wider)


def _of_polygons(analysis: Analysis, severity: Severity, title: str, worst_first: Sequence[int]) -> Finding:
    polygons, worst = analysis.polygons, worst_first[0]
    figures = against(polygons.misclosure[worst], polygons.tolerance[worst], signed=False)
    runs = analysis.own_ids(analysis.network.runs[step >> 1] for step in polygons.walk(worst))
    return Finding(severity, title.format(**figures), route_text(polygons.route(worst), 12), runs=runs)


def _known_heights(analysis: Analysis) -> Iterator[Finding]:
    for height in analysis.verdict.heights[:_MOST_OF_A_KIND]:
        title = _("{name} is {size} mm from its known height; {allowed} mm is allowed.")
        title = title.format(name=height.name, **against(height.difference_m, height.allowed_m or 0.0))
        detail = _("It is not held. Either it has moved, or a run or a benchmark is wrong.")
        yield Finding("error" if height.by_standard else "warning", title, detail, marks=(height.name,))


def _roughness(analysis: Analysis) -> Iterator[Finding]:
    search = analysis.blunders
    if not analysis.verdict.rough or search.rest is None:
        return
    lone = analysis.adjustment.freedom == 1 and any(line.closures for line in analysis.lines)
    if lone and analysis.verdict.lines:
        return  # the same misclosure once more
    title = _("The work is rougher than its class: it scatters {ratio} times as much as σ says.")
    advice = [_("No single run is to blame.")] * (not search.suspects and not lone) + [
        _("Check the class and the units.")
    ]
    if search.sigma_doubted and not lone:
        advice.append(_("Runs are therefore judged against each other, not against that σ."))
    detail = " ".join([*sigma_estimates(analysis), *advice])
    title = title.format(ratio=fixed(search.rest.ratio, 1))
    yield Finding("warning", title, detail, sigma_statistics(search.rest), about_sigma=True)


def _unchecked(analysis: Analysis) -> Iterator[Finding]:
    decided = analysis.verdict
    yield from unchecked_findings(analysis)
    if decided.nothing_closes and not decided.unchecked:
        yield Finding("warning", _("Nothing checks these heights."), _("Sight a second benchmark from the set-up."))
    if decided.untied:
        title = _("No benchmark ties the heights around {names}.").format(names=listing(decided.untied, 3))
        detail = _("They count from zero there. Give one of those marks its known height, or level a tie.")
        yield Finding("warning", title, detail, marks=tuple(decided.untied))
