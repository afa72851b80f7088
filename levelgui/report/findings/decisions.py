"""The engineer's decisions, as the signed page lists them."""

from collections.abc import Callable, Iterable
from operator import itemgetter

from levelgui.engine.findings import Finding, Verdict
from levelgui.i18n import _
from levelgui.model import Decision
from levelgui.report.document import Block, Column, Message, Table, date_text


def decision_text(finding: Finding) -> str:
    """What has been decided on a remark or a question, if anything."""
    decision = finding.decision or finding.lapsed
    if decision is None:
        return ""
    signed = ", ".join(filter(None, [decision.by, date_text(decision.date)]))
    if finding.answers:
        answered = _("Answered ({signed}): {answer}").format(signed=signed, answer=decision.outcome)
        return answered if finding.decision else ""
    if finding.decision:
        return _("Accepted ({signed}): {reason}").format(signed=signed, reason=decision.reason)
    lapsed = _("It was accepted ({signed}), but its figures have changed since. The reason was: {reason}")
    return lapsed.format(signed=signed, reason=decision.reason)


def decision_blocks(verdict: Verdict, applied: Iterable[Decision], word: Callable[[Finding], Message]) -> list[Block]:
    """The findings that a decision has closed, then the answers among the `applied`, whose questions are gone."""
    closed = [(finding, finding.decision) for finding in verdict.findings if finding.decision]
    decided = [(str(made.about or word(finding).sentence), made) for finding, made in closed]
    decided += [(str(made.about), made) for made in applied if made.kind == "answered"]
    rows = [(subject, made.words, made.by, made.date) for subject, made in decided]
    columns = [
        Column("finding", _("Remark or question"), itemgetter(0)),
        Column("decision", _("Reason or answer"), itemgetter(1)),
        Column("by", _("Decided by"), itemgetter(2)),
        Column("date", _("Date"), lambda row: date_text(row[3])),
    ]
    return [Table.of(columns, rows, caption=_("Decisions"))] if rows else []
