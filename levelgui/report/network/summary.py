"""Key figures, and what could be hiding."""

from levelgui.engine.adjustment import GlobalTest
from levelgui.engine.analysis import Analysis
from levelgui.engine.network import class_sigmas
from levelgui.i18n import _, ngettext
from levelgui.model.notices import listing
from levelgui.report.document import Message, fixed, mm
from levelgui.report.network.line_names import full_name, run_name


def unchecked_message(analysis: Analysis) -> Message:
    runs, unchecked = analysis.network.runs, analysis.unchecked
    open_lines = [line for line in analysis.lines if line.legs and not line.checked]
    inside = {leg.run.id for line in open_lines for leg in line.legs}
    names = [full_name(analysis, line) for line in open_lines] + [r.label for r in unchecked if r.id not in inside]
    title = _("Nothing checks {names}.").format(names=listing(names, 3))
    detail = ngettext(
        "A blunder of any size would pass unseen in {n} of {total} runs.",
        "A blunder of any size would pass unseen in {n} of {total} runs.",
        len(unchecked),
    ).format(total=len(runs))
    advice = _("Level back, or tie the far end to a second benchmark.")
    return Message(title, f"{detail} {advice}", listing(names, 30) if len(names) > 3 else "")


def hiding_messages(analysis: Analysis) -> list[Message]:
    runs, reliability = analysis.network.runs, analysis.reliability
    if (edge := reliability.weakest) is None:
        return []
    title = _("A blunder of {size} mm would be found nine times in ten.").format(size=mm(reliability.found[edge]))
    detail = [_("A smaller one may well be hiding, and now and then a larger one.")]
    if len(runs) > 1 and reliability.p1:
        text = _(
            "That is in {run}, the weakest of the checked runs. A blunder could be located in {count} of {total} runs."
        )
        located = int(reliability.identifiable[: len(runs)].sum())
        detail.append(text.format(run=run_name(runs[edge]), count=located, total=len(runs)))
    return [Message(title, " ".join(detail), runs=analysis.own_ids([runs[edge]]), prominent=True)]


def key_figures(analysis: Analysis) -> list[str]:
    """For the status bar and the top of a summary."""
    figures = [ngettext("{n} run", "{n} runs", len(analysis.network.runs))]
    if len(analysis.polygons):
        figures.append(ngettext("{n} polygon fails", "{n} polygons fail", analysis.polygons.failing))
    if analysis.test:
        figures.append(_("σ0 ratio {ratio}").format(ratio=fixed(analysis.test.ratio, 2)))
    if analysis.reliability.p1 is not None:
        figures.append(f"P₁ {fixed(analysis.reliability.p1, 2)}")
    return figures


def search_summary(analysis: Analysis) -> str:
    search = analysis.search
    if not len(search.polygons):
        return ""
    if search.complete and search.station_limit:
        text = _("All polygons of up to {limit} stations were checked, and the core set: {count} together.")
    elif search.complete:
        text = _("All polygons were checked: {count}.")
    elif len(search.polygons) == search.core_count:
        text = _("Only the core set was checked, the shortest polygons through each run: {count}.")
    else:
        text = _("The search stopped at {count} polygons and is incomplete. Set a station limit.")
    return text.format(limit=search.station_limit, count=len(search.polygons))


def sigma_estimates(analysis: Analysis) -> list[str]:
    settings, lines = analysis.project.settings, []
    for estimate in analysis.classes:
        if estimate.class_name is None:
            lines.append(
                _("Runs with their own σ scatter {ratio} times as much.").format(ratio=fixed(estimate.ratio, 2))
            )
            continue
        per_station, per_km = class_sigmas(settings, estimate.class_name)
        by_length = settings.weighting == "length"
        assumed = per_km if by_length else per_station
        if estimate.class_name == settings.class_name and not settings.has_class:
            text = _("The runs show {found} mm per station, against {assumed} assumed.")
            text = _("The runs show {found} mm per √km, against {assumed} assumed.") if by_length else text
        else:
            text = _("Class {name}: {found} mm per station, against {assumed} assumed.")
            text = _("Class {name}: {found} mm per √km, against {assumed} assumed.") if by_length else text
        lines.append(
            text.format(name=estimate.class_name, found=mm(assumed * estimate.ratio, 2), assumed=mm(assumed, 2))
        )
    return lines


def sigma_statistics(test: GlobalTest) -> str:
    text = _("σ0 ratio {ratio}; the χ² test passes from {low} to {high}.")
    return text.format(ratio=fixed(test.ratio, 2), low=fixed(test.low, 2), high=fixed(test.high, 2))
