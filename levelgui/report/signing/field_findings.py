"""What the field checks found, in sentences."""

from collections.abc import Iterator

from levelgui.engine.analysis import Analysis
from levelgui.i18n import _, ngettext
from levelgui.model.notices import listing, located
from levelgui.report.document import Finding, Unit, mm
from levelgui.report.network import breach_amount, breach_names


def breach_findings(analysis: Analysis) -> Iterator[Finding]:
    unit = Unit.of(analysis.project.settings)
    for kind, name in breach_names().items():
        if breaches := [breach for breach in analysis.verdict.breaches if breach.kind == kind]:
            runs = {breach.run.id: breach.run for breach in breaches}
            worst = max(breaches, key=lambda breach: abs(abs(breach.value_m) - abs(breach.limit_m)))
            title = ngettext(
                "Field check: {what} in {n} place, up to {value} against {limit}.",
                "Field check: {what} in {n} places, up to {value} against {limit}.",
                len(breaches),
            ).format(
                what=name,
                value=breach_amount(worst, worst.value_m, unit),
                limit=breach_amount(worst, worst.limit_m, unit),
            )
            row = worst.run.stations[worst.station or 0].row
            detail = located(_("The worst is in {run}.").format(run=worst.run.label), worst.run.file, row)
            statistics = listing((run.label for run in runs.values()), 30) if len(runs) > 1 else ""
            yield Finding("warning", title, detail, statistics, tuple(runs))


def field_findings(analysis: Analysis) -> list[Finding]:
    """All but the breaches."""
    field, found = analysis.field, []
    if field.stations_checked and not analysis.verdict.breaches:
        title = ngettext(
            "{n} station meets the limits of its class.",
            "{n} stations meet the limits of their class.",
            field.stations_checked,
        )
        found.append(Finding("ok", title))
    elif field.stations and not field.stations_checked:
        detail = _("The class sets no limits on sights or readings. Choose a standard as the class to check them.")
        found.append(Finding("info", _("The field work is not checked."), detail))
    if field.error_per_km_m is not None:
        title = _("Forward and back runs give {error} mm per km.").format(error=mm(field.error_per_km_m, 2))
        detail = ngettext(
            "That is the error of their mean over one kilometre, from {n} pair.",
            "That is the error of their mean over one kilometre, from {n} pairs.",
            sum(bool(pair.length_m) for pair in analysis.pairs),
        )
        accused = {analysis.network.runs[edge].id for edge in analysis.suspect_of}
        paired = (
            run for p in analysis.pairs for whole in (p.forward, p.back) for run in analysis.sections.runs_of(whole)
        )
        if any(run.id in accused for run in paired):
            detail += " " + _("It includes a suspect, and says little until that is dealt with.")
        found.append(Finding("info", title, detail))
    return found
