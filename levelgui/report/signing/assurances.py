"""What is worth telling besides the findings: the checks that passed, and how good the work is."""

from collections.abc import Iterator

from levelgui.engine.analysis import Analysis
from levelgui.i18n import _, ngettext
from levelgui.report.document import Message, class_title, mm
from levelgui.report.network import hiding_messages, sigma_estimates, sigma_statistics
from levelgui.report.signing.sentences import strain_text


def assurances(analysis: Analysis) -> list[Message]:
    """None of these bears on the verdict."""
    return [
        *_benchmarks_agree(analysis),
        *_accuracy(analysis),
        *hiding_messages(analysis),
        *_field_work(analysis),
        *_error_per_km(analysis),
    ]


def class_met_text(analysis: Analysis) -> str:
    met, verdict = (analysis.unaveraged or analysis).class_met, analysis.verdict
    sights_apart = any(point.doubtful for point in analysis.sighted)
    # A suspect would decide it. Wider polygons and repeated sights are not counted in it, and would contradict it.
    if not met or verdict.of_kind("suspect", "whole_cause", "wider_polygons", "sights") or sights_apart:
        return ""
    text = _("The work meets no class of this standard.")
    if met.name:
        text = _("The strictest class that the work meets is {name}.").format(name=class_title(met.name))
    if met.by_closures != met.name:
        text += " " + _("By its misclosures alone it meets {name}.").format(name=class_title(met.by_closures or ""))
    return text


def _benchmarks_agree(analysis: Analysis) -> Iterator[Message]:
    test, verdict = analysis.benchmark_test, analysis.verdict
    missed = any(not closure.passes and not closure.is_loop for line in analysis.lines for closure in line.closures)
    if test and test.passes and not missed and verdict.state != "redo" and not verdict.of_kind("rough"):
        yield Message(_("The benchmarks agree with the runs."), statistics=strain_text(analysis), severity="ok")


def _accuracy(analysis: Analysis) -> Iterator[Message]:
    search = analysis.blunders
    if search.exhausted:
        yield Message(_("There may be more blunders."), _("Deal with these, and the rest will show."))
    rest, estimates = search.rest, sigma_estimates(analysis)
    if rest is None or not estimates or rest.ratio > rest.high or (rest.passes and len(estimates) < 2):
        return
    title = _("Accuracy by class")
    if not rest.passes:
        title = (
            _("The other runs are better than assumed.") if search.suspects else _("The work is better than assumed.")
        )
        estimates.append(_("With a smaller σ, smaller blunders would show."))
    yield Message(title, " ".join(estimates), sigma_statistics(rest), about_sigma=True)


def _field_work(analysis: Analysis) -> Iterator[Message]:
    field = analysis.field
    if field.stations_checked and not analysis.verdict.of_kind("field_limit"):
        title = ngettext(
            "{n} station meets the limits of its class.",
            "{n} stations meet the limits of their class.",
            field.stations_checked,
        )
        unchecked = _("The limits on sight lengths could not be checked at {count} of them: no distances are booked.")
        yield Message(
            title, unchecked.format(count=field.without_distances) if field.without_distances else "", severity="ok"
        )
    elif field.stations and not field.stations_checked:
        detail = _("The class sets no limits on sights or readings. Choose a standard as the class to check them.")
        yield Message(_("The field work is not checked."), detail)


def _error_per_km(analysis: Analysis) -> Iterator[Message]:
    if (error := analysis.field.error_per_km_m) is None:
        return
    detail = ngettext(
        "That is the error of their mean over one kilometre, from {n} pair.",
        "That is the error of their mean over one kilometre, from {n} pairs.",
        sum(bool(pair.length_m) for pair in analysis.pairs),
    )
    accused = {run_id for finding in analysis.verdict.of_kind("suspect") for run_id in finding.runs}
    runnings = (running for section in analysis.sections.repeated for running in section.runnings)
    if any(run.id in accused for running in runnings for run in analysis.sections.runs_of(running)):
        detail += " " + _("It includes a suspect, and says little until that is dealt with.")
    yield Message(_("Forward and back runs give {error} mm per km.").format(error=mm(error, 2)), detail)
