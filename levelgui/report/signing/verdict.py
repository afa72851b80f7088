"""The verdict in the office's terms: one sentence, with misclosure against allowed, and a count of the rest."""

from levelgui.engine.analysis import Analysis
from levelgui.engine.findings import Finding
from levelgui.engine.judging import OF_FAILING_POLYGONS
from levelgui.i18n import _, ngettext
from levelgui.report.document import Message
from levelgui.report.findings import headline, one_sentence, state_names, state_severity, with_remarks
from levelgui.report.network import against, closure_text
from levelgui.report.signing.assurances import class_met_text
from levelgui.report.signing.sentences import polygon_figures, word


def verdict_message(analysis: Analysis) -> Message:
    """Its title is the state."""
    if not analysis.network.names:
        return Message(_("There are no measured runs yet."))
    verdict = analysis.verdict
    # With nothing open, a polygon that fails is still the first thing to tell.
    failing = verdict.of_kind(*OF_FAILING_POLYGONS)
    if lead := next(iter(verdict.open or failing), None):
        sentence = one_sentence(word(analysis, lead).sentence, _worst_polygon(analysis, lead))
    else:
        sentence = _how_it_closes(analysis)
    title = with_remarks(state_names()[verdict.state], verdict)
    return Message(title, headline(sentence, verdict), severity=state_severity(verdict.state))


def class_text(analysis: Analysis, graded: bool = True) -> str:
    """What is to be said of the class, beside the verdict. If `graded`, also which class the work would meet."""
    default = (word(analysis, finding).title for finding in analysis.verdict.of_kind("default_class"))
    met = class_met_text(analysis) if graded else ""
    return " ".join([*default, met]).strip()


def _worst_polygon(analysis: Analysis, lead: Finding) -> str:
    """The clause that names it, unless the leading finding is about that very polygon."""
    worst = analysis.polygons.worst
    if worst is None or (set(analysis.polygon_runs(worst)) == set(lead.runs) and _gives_closure(analysis, lead)):
        return ""
    return _("the worst polygon, {route}, has {size} mm against {allowed} mm").format(
        **polygon_figures(analysis, worst)
    )


def _gives_closure(analysis: Analysis, finding: Finding) -> bool:
    if finding.kind == "suspect":  # it does if it is a whole line
        runs = set(finding.runs)
        return any({leg.run.id for leg in c.legs} == runs for line in analysis.lines for c in line.closures)
    return finding.kind in OF_FAILING_POLYGONS


def _how_it_closes(analysis: Analysis) -> str:
    if analysis.unaveraged:
        return _how_it_closes(analysis.unaveraged)
    polygons, independent = analysis.polygons, analysis.search.independent
    if not len(polygons):
        return _("Nothing checks these heights.")
    closures = [(line, closure) for line in analysis.lines for closure in line.closures]
    if len(closures) == len(independent) == 1:
        return closure_text(analysis, *closures[0])
    nearest = independent[polygons.ratio[independent].argmax()]
    text = ngettext(
        "{n} polygon closes, with {size} mm where {allowed} mm is allowed.",
        "All {n} independent polygons close, the nearest to its limit with {size} mm where {allowed} mm is allowed.",
        len(independent),
    )
    return text.format(**against(polygons.misclosure[nearest], polygons.tolerance[nearest], signed=False))
