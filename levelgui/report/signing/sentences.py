"""A sentence for each kind of finding on a measured cycle, with its figures, and what to do about it."""

from collections.abc import Callable
from dataclasses import replace

from levelgui.engine.analysis import Analysis
from levelgui.engine.findings import Finding
from levelgui.engine.lines import Closure
from levelgui.i18n import _, ngettext
from levelgui.model.look_alikes import look_alike_notice
from levelgui.model.notices import listing, located
from levelgui.report.document import Message, Unit, class_title, fixed, mm, plain, route_text
from levelgui.report.findings import data_message, finished, question_message
from levelgui.report.network import (
    against,
    breach_amount,
    breach_names,
    closure_text,
    sigma_estimates,
    sigma_statistics,
    suspect_message,
    unchecked_message,
    whole_cause_text,
)

_MOST_NAMED = 20


def polygon_figures(analysis: Analysis, number: int) -> dict[str, str]:
    """Its `route`, the `size` of its misclosure, and what is `allowed`."""
    polygons = analysis.polygons
    figures = against(polygons.misclosure[number], polygons.tolerance[number], signed=False)
    return figures | {"route": route_text(polygons.route(number), 8)}


def _whole_cause(analysis: Analysis, finding: Finding) -> Message:
    detail = _(
        "That would bring the σ0 ratio from {before} to {after}. Do not correct single runs before this is settled."
    )
    figures = {"before": fixed(analysis.sd_scale, 1), "after": fixed(finding.subject.ratio, 1)}
    return Message(whole_cause_text(finding.subject)[0], detail.format(**figures))


def _benchmark_between(analysis: Analysis, closure: Closure) -> str:
    """Two stretches that miss by the same amount, one too high and one too low, point at the benchmark between them."""
    others = (other for line in analysis.lines for other in line.closures if other is not closure and not other.passes)
    for other in others:
        joints = {closure.legs[-1].end} & {other.legs[0].start} | {closure.legs[0].start} & {other.legs[-1].end}
        if len(joints) == 1 and abs(closure.misclosure_m + other.misclosure_m) < closure.allowed_m:
            text = _(
                "The next stretch misses by as much the other way. Check the height of {name} before leveling again."
            )
            return text.format(name=joints.pop())
    return ""


def _by_chance() -> str:
    return _("The class sets no limit, and chance alone takes about one polygon in twenty over this tolerance.")


def _line(analysis: Analysis, finding: Finding) -> Message:
    line, closure = finding.subject
    title = closure_text(analysis, line, closure)
    if finding.level == "note":
        return Message(title, _by_chance(), prominent=True)
    few = not closure.is_loop and len(analysis.verdict.open) <= _MOST_NAMED
    advice = (_benchmark_between(analysis, closure) if few else "") or _("Level it again.")
    return Message(title, advice if closure.by_standard else "")


def _section(_analysis: Analysis, finding: Finding) -> Message:
    pair = finding.subject
    title = _("Forward and back on {run} differ by {size} mm; {allowed} mm is allowed.")
    if pair.same_way:
        title = _("Two runnings of {run} differ by {size} mm; {allowed} mm is allowed.")
    title = title.format(run=pair.forward.label, **against(pair.discrepancy_m, abs(pair.bound_m), signed=False))
    return Message(title, _by_chance() if finding.level == "note" else _("Level it again."), prominent=True)


def _polygons(analysis: Analysis, finding: Finding) -> Message:
    title = _("Polygon {route} is over its limit, with {size} mm where {allowed} mm is allowed.")
    count = len(finding.subject)
    detail = _("Independent polygons over their limit: {count}.").format(count=count) if count > 1 else ""
    return Message(title.format(**polygon_figures(analysis, finding.subject[0])), detail)


def _wider_polygons(analysis: Analysis, finding: Finding) -> Message:
    title = _("The meshes pass, but the wider polygon {route} has {size} mm where {allowed} mm is allowed.")
    if finding.subject[0] in analysis.search.over_benchmarks:
        title = _(
            "Its stretches between benchmarks pass, but polygon {route} has {size} mm where {allowed} mm is allowed."
        )
    detail = _("Errors that pass one by one add up along it. Wider polygons over their limit: {count}.")
    figures = polygon_figures(analysis, finding.subject[0])
    return Message(title.format(**figures), detail.format(count=len(finding.subject)))


def _chance_polygons(analysis: Analysis, finding: Finding) -> Message:
    polygons = analysis.polygons
    title = _("Polygon {route} is over its tolerance, with {size} mm against {allowed} mm.")
    if not polygons.fails[analysis.search.independent].any() and finding.subject not in analysis.search.over_benchmarks:
        title = _("The meshes pass, but the wider polygon {route} has {size} mm against a tolerance of {allowed} mm.")
    counts = _("Polygons over their tolerance: {failing} of {total}, where chance alone gives about {expected}.")
    detail = [
        counts.format(failing=polygons.failing, total=len(polygons), expected=fixed(polygons.expected_failures, 1)),
        _("The class sets no limit on them, so this does not decide the verdict."),
    ]
    return Message(title.format(**polygon_figures(analysis, finding.subject)), " ".join(detail), prominent=True)


def _known_height(_analysis: Analysis, finding: Finding) -> Message:
    height, title = finding.subject, _("{name} is {size} mm from its known height; {allowed} mm is allowed.")
    detail = _("It is not held. Either it has moved, or a run or a benchmark is wrong.")
    return Message(title.format(name=height.name, **against(height.difference_m, height.allowed_m)), detail)


def _rough(analysis: Analysis, finding: Finding) -> Message:
    search, test = analysis.blunders, finding.subject
    lone = analysis.adjustment.freedom == 1 and any(line.closures for line in analysis.lines)
    title = _("The work is rougher than its class: it scatters {ratio} times as much as σ says.")
    detail = sigma_estimates(analysis)
    if not search.suspects and not lone:
        detail.append(_("No single run is to blame."))
    detail.append(_("Check the class and the units."))
    if search.sigma_doubted and not lone:
        detail.append(_("Runs are therefore judged against each other, not against that σ."))
    return Message(title.format(ratio=fixed(test.ratio, 1)), " ".join(detail), sigma_statistics(test), about_sigma=True)


def _sights(_analysis: Analysis, finding: Finding) -> Message:
    found = finding.subject
    title = _("Repeated sights on {names} disagree, by up to {size} mm where {allowed} mm is allowed.").format(
        names=listing((sight.name for sight in found), 6), **against(found[0].misclosure_m, found[0].allowed_m, False)
    )
    places = [str(sight.notice) for sight in found[:_MOST_NAMED]]
    return Message(title, " ".join([*places, _("A point that is only sighted gets the mean of its sights.")]))


def strain_text(analysis: Analysis) -> str:
    test = analysis.benchmark_test
    assert test
    text = _("The σ0 ratio is {tied} with the benchmarks held.").format(tied=fixed(test.tied_ratio, 2))
    if test.free_ratio is not None:
        text += " " + _("With them free it is {free}.").format(free=fixed(test.free_ratio, 2))
    return text


def _limits_conflict(analysis: Analysis, finding: Finding) -> Message:
    guaranteed = finding.subject
    proof = _(
        "Polygon {route} misses by {misclosure} mm, but errors of {limit}σ in each run add up to only {allowed} mm. "
        "The limits would have to be {factor} times as wide."
    ).format(
        route=route_text(guaranteed.proof.route(0), 12),
        misclosure=mm(abs(guaranteed.proof.misclosure[0])),
        limit=plain(analysis.project.settings.limit_factor),
        allowed=mm(guaranteed.allowed_m),
        factor=fixed(guaranteed.factor, 2),
    )
    if analysis.suspects:  # the same trouble once more, so it keeps a low voice
        return Message("", _("There are no guaranteed heights until the suspects are dealt with."), proof)
    return Message(_("There are no guaranteed heights."), proof)


def _untied(_analysis: Analysis, finding: Finding) -> Message:
    title = _("No benchmark ties the heights around {names}.").format(names=listing(finding.marks, 3))
    return Message(title, _("They count from zero there. Give one of those marks its known height, or level a tie."))


def _field_limit(analysis: Analysis, finding: Finding) -> Message:
    breaches, unit = finding.subject, Unit.of(analysis.project.settings)
    worst = max(breaches, key=lambda breach: abs(abs(breach.value_m) - abs(breach.limit_m)))
    title = ngettext(
        "Field check: {what} in {n} place, {value} against {limit}.",
        "Field check: {what} in {n} places, at worst {value} against {limit}.",
        len(breaches),
    ).format(
        what=breach_names()[worst.kind],
        value=breach_amount(worst, worst.value_m, unit),
        limit=breach_amount(worst, worst.limit_m, unit),
    )
    row = worst.run.stations[worst.station or 0].row
    detail = located(_("The worst is in {run}.").format(run=worst.run.label), worst.run.file, row)
    labels = dict.fromkeys(breach.run.label for breach in breaches)
    return Message(title, detail, listing(labels, 30) if len(labels) > 1 else "")


def _default_class(analysis: Analysis, _finding: Finding) -> Message:
    title = _("No class was chosen, so the work is judged by the default, class {name}.")
    return Message(title.format(name=class_title(analysis.project.settings.class_name)), prominent=True)


def _sighted_once(_analysis: Analysis, finding: Finding) -> Message:
    title = ngettext(
        "{n} intermediate was sighted once, so no closure checks it.",
        "{n} intermediates were sighted once, so no closure checks them.",
        len(finding.subject),
    )
    return Message(title, listing(finding.subject, 12), prominent=True)


def _nothing_closes(_analysis: Analysis, _finding: Finding) -> Message:
    return Message(_("Nothing checks these heights."), _("Sight a second benchmark from the set-up."))


_SENTENCES: dict[str, Callable[[Analysis, Finding], Message]] = {
    "whole_cause": _whole_cause,
    "suspect": lambda analysis, finding: suspect_message(analysis, finding.subject),
    "line": _line,
    "section": _section,
    "polygons": _polygons,
    "wider_polygons": _wider_polygons,
    "chance_polygons": _chance_polygons,
    "known_height": _known_height,
    "rough": _rough,
    "sights": _sights,
    "benchmark_strain": lambda analysis, _finding: Message(
        _("The benchmarks strain the network."), strain_text(analysis)
    ),
    "limits_conflict": _limits_conflict,
    "unchecked": lambda analysis, _finding: unchecked_message(analysis),
    "nothing_closes": _nothing_closes,
    "untied": _untied,
    "field_limit": _field_limit,
    "look_alike": lambda _analysis, finding: Message(str(look_alike_notice(finding.subject))),
    "data": lambda _analysis, finding: data_message(finding),
    "default_class": _default_class,
    "sighted_once": _sighted_once,
    "typed_heights": lambda _analysis, finding: Message("", str(finding.subject[0]), prominent=True),
}


def word(analysis: Analysis, finding: Finding) -> Message:
    if finding.answers:
        return finished(question_message(finding), finding)
    message = _SENTENCES[finding.kind](analysis.source_of(finding), finding)
    if finding.before_averaging:
        where = _("This shows in the single runs, before their means are taken.")
        message = replace(message, detail=f"{message.detail} {where}".strip())
    return finished(message, finding)
