"""Findings and verdicts in words."""

from dataclasses import replace

from levelgui.engine.findings import Finding, Verdict
from levelgui.i18n import _, ngettext, pgettext
from levelgui.report.document import Message, Severity

_MOST_ALIKE = 20  # warnings of one sort that are spelled out


def state_names() -> dict[str, str]:
    return {
        "accept": _("Accept"),
        "check": pgettext("verdict", "Check"),
        "redo": pgettext("verdict", "Redo"),
        "warning": _("Warning"),
        "alarm": _("Alarm"),
    }


def state_severity(state: str) -> Severity:
    return "ok" if state == "accept" else "error" if state in ("redo", "alarm") else "warning"


def finished(message: Message, finding: Finding) -> Message:
    """The words of a finding, with the look that its level gives them."""
    severities: dict[str, Severity] = {"redo": "error", "check": "warning", "note": "info"}
    severity = "ok" if finding.decision else severities[finding.level]
    return replace(message, severity=severity, finding=finding, runs=finding.runs)


def data_message(finding: Finding) -> Message:
    """Of notices: the first speaks for the rest."""
    first, *others = map(str, finding.subject)
    if finding.level == "note":
        return Message("", first)
    if more := others[_MOST_ALIKE:]:
        others[_MOST_ALIKE:] = [_("More like these: {count}.").format(count=len(more))]
    return Message(first, " ".join(others))


def question_message(finding: Finding) -> Message:
    """The question itself is the title, and the evidence that follows it is the detail."""
    question, mark, evidence = str(finding.subject).partition("? ")
    meanwhile = _("Until you say, the program works on the answer “{answer}”.").format(answer=finding.answers[0].text)
    return Message(f"{question}{mark}".strip(), evidence if finding.decision else f"{evidence} {meanwhile}".strip())


def with_remarks(title: str, verdict: Verdict) -> str:
    """The name of a green state, which rests on the remarks that were accepted."""
    if verdict.open or not verdict.accepted:
        return title
    text = ngettext("{state}, with {n} remark", "{state}, with {n} remarks", len(verdict.accepted))
    return text.format(state=title)


def one_sentence(sentence: str, clause: str) -> str:
    """The sentence with the clause added. After a question, the clause has to stand by itself."""
    if not clause:
        return sentence
    if sentence.endswith("."):
        return f"{sentence[:-1]}; {clause}."
    return f"{sentence} {clause[0].upper()}{clause[1:]}."


def headline(sentence: str, verdict: Verdict) -> str:
    """One sentence, which is on the worst open finding if there is one, and a count of the other open ones."""
    others = len(verdict.open) - 1
    count = ngettext("{n} more finding is open.", "{n} more findings are open.", others) if others > 0 else ""
    return f"{sentence} {count}".strip()
