"""What a comparison of cycles means, as it stood after one of them: a sentence for each kind of finding."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from levelgui.engine.findings import Finding
from levelgui.engine.monitoring import Comparison, SettlementVerdict
from levelgui.i18n import _, ngettext
from levelgui.model.families import as_ranges
from levelgui.model.notices import listing
from levelgui.report.document import Message, Severity, cycle_title, mm, plain
from levelgui.report.findings import (
    data_message,
    finished,
    headline,
    one_sentence,
    question_message,
    state_names,
    state_severity,
    with_remarks,
)
from levelgui.report.signing import word
from levelgui.report.studies.settlement_tables import ratio_text


def _described(comparison: Comparison, index: int, marks: Sequence[int], per_year: float | None = None) -> str:
    latest = comparison.latest_by(index)

    def text(i: int) -> str:
        figures = mm(comparison.displacement[i, latest[i]], signed=True)
        rate = max(np.nan_to_num([comparison.rate[i, latest[i]], comparison.velocity[i, latest[i]]]), key=abs)
        if abs(rate) >= (per_year or np.inf):
            figures += "; " + _("{rate} a year").format(rate=mm(rate, signed=True))
        return f"{comparison.names[i]} ({figures})"

    worst_first = sorted(marks, key=lambda i: -abs(float(comparison.displacement[i, latest[i]])))
    return _("In mm: {marks}.").format(marks=listing(map(text, worst_first), 10))


def _alarm(comparison: Comparison, finding: Finding) -> Message:
    marks, per_year = finding.subject, comparison.project.monitoring.alarm_per_year_m
    title = ngettext("{n} mark is beyond the alarm limit.", "{n} marks are beyond the alarm limit.", len(marks))
    return Message(title, _described(comparison, finding.cycle or 0, marks, per_year))


def _warning(comparison: Comparison, finding: Finding) -> Message:
    marks, per_year = finding.subject, comparison.project.monitoring.warning_per_year_m
    title = ngettext("{n} mark is beyond the warning limit.", "{n} marks are beyond the warning limit.", len(marks))
    return Message(title, _described(comparison, finding.cycle or 0, marks, per_year))


def _tilt(comparison: Comparison, finding: Finding) -> Message:
    tilt, limit = finding.subject, plain(comparison.project.monitoring.tilt_one_in)
    title = _("The tilt between {first} and {second} is {ratio}; the limit is 1:{limit}.")
    return Message(
        title.format(first=tilt.pair.first, second=tilt.pair.second, ratio=ratio_text(tilt.tilt), limit=limit)
    )


def _moved(comparison: Comparison, finding: Finding) -> Message:
    title = ngettext("{n} of {total} marks has moved.", "{n} of {total} marks have moved.", len(finding.subject))
    detail = _described(comparison, finding.cycle or 0, finding.subject)
    if finding.level != "note":
        detail += " " + _("No limit is set to judge that by.")
    return Message(title.format(total=len(comparison.names)), detail, prominent=True)


def _nothing_watched(_comparison: Comparison, finding: Finding) -> Message:
    title = _("This cycle compares no watched mark with an earlier one.")
    detail = _("These points are not compared, as they are turning points or stand in one cycle only: {names}.")
    return Message(title, detail.format(names=listing(as_ranges(finding.subject), 20)) if finding.subject else "")


def _not_compared(_comparison: Comparison, finding: Finding) -> Message:
    title = _("These points are taken as turning points, and are not compared: {names}.")
    return Message(title.format(names=listing(as_ranges(finding.subject), 20)), prominent=True)


def _cycle_to_redo(comparison: Comparison, finding: Finding) -> Message:
    title = _("The verdict on cycle {cycle} is Redo.").format(cycle=comparison.project.cycles[finding.cycle or 0].name)
    advice = _("Its errors will look like movement. Put it right under Network, or leave it out under Cycles.")
    check = comparison.checks[finding.cycle or 0]
    assert check
    return Message(title, f"{word(check.analysis, check.verdict.open[0]).sentence} {advice}")


def _datum_names(comparison: Comparison) -> str:
    return listing(comparison.in_order(comparison.stable), 12)


def _group_datum(comparison: Comparison, _finding: Finding) -> Message:
    detail = _(
        "They are the largest group that kept its height differences: {names}. If they all sank together, it "
        "would not show. Fix a benchmark, or tick the marks that are known to be at rest."
    ).format(names=_datum_names(comparison))
    if rival := listing(comparison.congruence.rival):
        detail += " " + _("These also kept together, and may be the ones at rest instead: {names}.").format(names=rival)
    return Message(_("The displacements are only relative to a group of marks."), detail)


def _unchecked_datum(comparison: Comparison, _finding: Finding) -> Message:
    title = _("The datum is unchecked: {names}.").format(names=_datum_names(comparison))
    return Message(title, _("One mark alone cannot be tested: if it moved, all the others seem to."))


def _unstable_datum(comparison: Comparison, _finding: Finding) -> Message:
    title = _("The ticked marks are not stable: {names}.").format(names=_datum_names(comparison))
    detail = _("These marks moved against each other. The test would choose: {names}.")
    return Message(title, detail.format(names=listing(comparison.congruence.found)))


def _benchmark_moved(comparison: Comparison, finding: Finding) -> Message:
    title = _("A benchmark has moved: {names}.").format(names=listing(comparison.in_order(finding.marks)))
    advice = [
        _("Do not rely on its known height."),
        _("Here the cycles are judged without it. Under Network it is held until you release it."),
    ]
    return Message(title, " ".join(advice))


def _missed_marks(_comparison: Comparison, finding: Finding) -> Message:
    title = _("This cycle says nothing of: {names}.").format(names=listing(finding.marks))
    return Message(title, _("If they are gone, list them as destroyed under Cycles."))


def _moved_back(comparison: Comparison, finding: Finding) -> Message:
    title = _("These marks had moved, and are back where they started: {names}.")
    names = listing(comparison.in_order(finding.marks))
    return Message(title.format(names=names), _("Check this cycle and the one before."))


def _left_out(_comparison: Comparison, _finding: Finding) -> Message:
    return Message(_("This cycle is left out. The findings are those of the one before."))


def _tilt_unjudged(_comparison: Comparison, _finding: Finding) -> Message:
    return Message(_("A tilt cannot be judged without the marks' coordinates or their distance."))


_SENTENCES: dict[str, Callable[[Comparison, Finding], Message]] = {
    "alarm_limit": _alarm,
    "warning_limit": _warning,
    "tilt_limit": _tilt,
    "moved": _moved,
    "nothing_watched": _nothing_watched,
    "not_compared": _not_compared,
    "misnamed": lambda _comparison, finding: data_message(finding),
    "reference_cycle": lambda _comparison, _finding: Message(_("The other cycles are compared with this one.")),
    "left_out": _left_out,
    "cycle_to_redo": _cycle_to_redo,
    "group_datum": _group_datum,
    "unchecked_datum": _unchecked_datum,
    "unstable_datum": _unstable_datum,
    "benchmark_moved": _benchmark_moved,
    "missed_marks": _missed_marks,
    "moved_back": _moved_back,
    "tilt_unjudged": _tilt_unjudged,
}
# These cannot be accepted, yet are no errors.
_MILDER_LOOKS: dict[str, Severity] = {
    "warning_limit": "warning",
    "nothing_watched": "warning",
    "left_out": "warning",
    "reference_cycle": "info",
}


def word_settlement(comparison: Comparison, finding: Finding) -> Message:
    """A finding that a cycle has brought along is worded as under Network, with the cycle's name before it."""
    if finding.kind in _SENTENCES:
        message = finished(_SENTENCES[finding.kind](comparison, finding), finding)
        return replace(message, severity=_MILDER_LOOKS.get(finding.kind, message.severity))
    check = None if finding.cycle is None else comparison.checks[finding.cycle]
    if check is None:
        return finished(question_message(finding) if finding.answers else data_message(finding), finding)
    message = word(check.analysis, finding)
    if finding.kind == "default_class" or message.title.startswith(check.analysis.cycle.name):
        return message
    return replace(message, title=f"{cycle_title(check.analysis.cycle)}: {message.title}")


def settlement_assurances(comparison: Comparison, verdict: SettlementVerdict) -> list[Message]:
    """What is worth telling besides the findings."""
    messages, kind = [], comparison.datum.kind
    unwatched = any(finding.is_open for finding in verdict.of_kind("nothing_watched", "only_benchmarks"))
    if not unwatched and not verdict.of_kind("moved", "reference_cycle"):
        messages.append(Message(_no_movement(comparison), severity="info" if verdict.open else "ok"))
    if kind == "given":
        detail = _("Each displacement is the height now less the height at the reference cycle.")
        if not all(epoch.tabulated for epoch in comparison.epochs):
            detail += " " + _("Measured cycles hang on the mean of all their benchmarks' known heights.")
        messages.append(Message(_("The heights are taken as given."), detail, severity="ok"))
    elif not verdict.of_kind("group_datum", "which_benchmarks", "unchecked_datum", "unstable_datum"):
        detail = _("These benchmarks agree with each other in every cycle.")
        if kind == "chosen":
            detail = _("You chose them, and they pass the test.")
        title = _("Displacements are referred to: {names}.").format(names=_datum_names(comparison))
        messages.append(Message(title, detail, severity="ok"))
    return messages


def _no_movement(comparison: Comparison) -> str:
    if comparison.datum.kind == "group":
        return _("No mark has moved against the others by more than the measurements can explain.")
    return _("No mark has moved by more than the measurements can explain.")


def settlement_message(comparison: Comparison, index: int, verdict: SettlementVerdict) -> Message:
    """The verdict as of this cycle. Its title is the state."""
    if index == comparison.reference:
        return Message(_("Reference cycle"), _("The other cycles are compared with this one."))
    moved = verdict.of_kind("moved")
    title = state_names()[verdict.state]
    if verdict.state == "accept":
        within = comparison.project.monitoring.limits_marks
        title = _("No movement") if not moved else _("Within limits") if within else _("Moved")
    elif [finding.kind for finding in verdict.open] == ["moved"]:
        title = _("Moved")

    misnamed = [finding for finding in verdict.open if finding.kind == "misnamed"]
    # A moved benchmark spoils the closures too, and then the question is the way out.
    which = verdict.of_kind("which_benchmarks") if verdict.state == "check" else []
    lead = next(iter(misnamed or which or verdict.open or moved), None)
    sentence = word_settlement(comparison, lead).sentence if lead else _no_movement(comparison)
    if moved and not misnamed:
        size = comparison.standing(comparison.displacement, index)
        mark = int(np.nanargmax(abs(size)))
        largest = _("the largest displacement is {size} mm, at {name}")
        sentence = one_sentence(sentence, largest.format(size=mm(size[mark], signed=True), name=comparison.names[mark]))
    return Message(with_remarks(title, verdict), headline(sentence, verdict), severity=state_severity(verdict.state))
