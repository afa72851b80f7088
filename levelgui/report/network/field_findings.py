"""What the field checks found, in sentences."""

from levelgui.engine.analysis import Analysis
from levelgui.i18n import _, ngettext
from levelgui.model.notices import listing
from levelgui.report.document import Finding, Unit, mm
from levelgui.report.network.field_text import breach_amount, breach_names


def field_findings(analysis: Analysis) -> list[Finding]:
    field, unit = analysis.field, Unit.of(analysis.project.settings)
    found = []
    for kind, name in breach_names().items():
        # Disagreements with the stored heights have notices of their own, with their rows.
        if kind != "stored" and (breaches := [breach for breach in field.breaches if breach.kind == kind]):
            runs = {breach.run.id: breach.run for breach in breaches}
            worst = max(breaches, key=lambda breach: abs(abs(breach.value_m) - abs(breach.limit_m)))
            title = ngettext("Field check: {what} in {n} run.", "Field check: {what} in {n} runs.", len(runs))
            if kind == "forward_back":
                title = ngettext(
                    "Field check: {what} in {n} pair.", "Field check: {what} in {n} pairs.", len(breaches) // 2
                )
            detail = _("The worst is {value} against a limit of {limit}, in {run}.").format(
                value=breach_amount(worst, worst.value_m, unit),
                limit=breach_amount(worst, worst.limit_m, unit),
                run=worst.run.label,
            )
            statistics = listing((run.label for run in runs.values()), 30) if len(runs) > 1 else ""
            found.append(Finding("warning", title.format(what=name), detail, statistics, tuple(runs)))
    if field.stations_checked and not found:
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
        found.append(Finding("info", title, detail))
    return found
