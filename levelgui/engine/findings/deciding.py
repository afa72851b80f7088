"""What the engineer can do about a finding. Each is an ordinary edit: from a project to a new one."""

import datetime

from levelgui.engine.findings.finding import Finding, full_id
from levelgui.i18n import _
from levelgui.model import Decision, InputError, Project
from levelgui.model.edits import decisions
from levelgui.model.notices import listing, verbatim


def accept(project: Project, finding: Finding, reason: str, by: str = "") -> Project:
    """Accept a remark, for as long as its figures stay as they are."""
    if finding.answers:
        raise InputError(_("This is a question, so it needs an answer: {keys}.").format(keys=_keys(finding)))
    if finding.level == "redo":
        raise InputError(_("This finding cannot be accepted. Its cause has to be put right."))
    if finding.level == "note":
        raise InputError(_("This is only a note, so there is nothing to accept."))
    if not reason.strip():
        raise InputError(_("A reason is needed."))
    decision = Decision("accepted", finding.key, datetime.date.today(), finding.digest, by.strip(), reason.strip())
    return decisions.record(project, finding.cycle, decision)


def withdraw(project: Project, finding: Finding) -> Project:
    """Open an accepted remark, or an answered question, again."""
    if not finding.decision:
        raise InputError(_("Nothing has been decided on this finding."))
    return decisions.withdraw(project, finding.cycle, finding.decision)


def withdraw_answer(project: Project, finding_id: str) -> Project | None:
    """Take back an answer whose edit has taken its question away. None if the id is not that of such an answer."""
    in_force = decisions.applied(project, project.cycles)
    for cycle in (None, *range(len(project.cycles))):
        for decision in reversed(decisions.decisions_of(project, cycle)):
            if decision.effect and decision in in_force and full_id(decision.finding, cycle) == finding_id:
                return decisions.withdraw(project, cycle, decision)
    return None


def answer(project: Project, finding: Finding, key: str, by: str = "") -> Project:
    """Make the edit that the answer stands for, and keep the question and the answer for the report."""
    if not finding.answers:
        raise InputError(_("This finding is no question."))
    chosen = next((offered for offered in finding.answers if offered.key == key), None)
    if chosen is None:
        raise InputError(_("There is no answer “{key}”. The answers are: {keys}.").format(key=key, keys=_keys(finding)))
    decision = Decision(
        "answered",
        finding.key,
        datetime.date.today(),
        finding.digest,
        by.strip(),
        answer=key,
        effect=chosen.effect,
        about=finding.subject,
        outcome=chosen.text,
    )
    edited = decisions.put_into_effect(project, chosen.effect) if chosen.effect else project
    return decisions.record(edited, finding.cycle, decision)


def note_fix(project: Project, finding: Finding, cause: str, fix: str) -> Project:
    """Keep the words of a fix that has been applied, where no single run or mark can carry them."""
    decision = Decision("fixed", finding.key, datetime.date.today(), about=verbatim(cause), outcome=verbatim(fix))
    return decisions.record(project, finding.cycle, decision)


def _keys(finding: Finding) -> str:
    return listing(offered.key for offered in finding.answers)
