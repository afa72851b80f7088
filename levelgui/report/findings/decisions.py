"""The engineer's decisions, as the signed page lists them."""

from collections.abc import Callable, Iterable
from operator import itemgetter

from levelgui.engine.findings import Finding, Verdict
from levelgui.i18n import _
from levelgui.model import Decision
from levelgui.report.document import Block, Column, Message, Table, date_text


def decision_text(finding: Finding) -> str:
    """What has been decided on a remark, if anything."""
    decision = finding.decision or finding.lapsed
    if decision is None:
        return ""
    signed = ", ".join(filter(None, [decision.by, date_text(decision.date)]))
    if finding.decision:
        return _("Accepted ({signed}): {reason}").format(signed=signed, reason=decision.reason)
    lapsed = _("It was accepted ({signed}), but its figures have changed since. The reason was: {reason}")
    return lapsed.format(signed=signed, reason=decision.reason)


def decision_blocks(verdict: Verdict, stored: Iterable[Decision], word: Callable[[Finding], Message]) -> list[Block]:
    """The accepted remarks, then the answers among the stored decisions. A question that is open again has none."""
    rows = [
        (word(f).sentence, f.decision.reason, f.decision.by, f.decision.date) for f in verdict.findings if f.decision
    ]
    asked_again = {finding.key for finding in verdict.open}
    rows += [
        (str(decision.about), str(decision.outcome), decision.by, decision.date)
        for decision in stored
        if decision.kind == "answered" and decision.finding not in asked_again
    ]
    columns = [
        Column("finding", _("Remark or question"), itemgetter(0)),
        Column("decision", _("Reason or answer"), itemgetter(1)),
        Column("by", _("Decided by"), itemgetter(2)),
        Column("date", _("Date"), lambda row: date_text(row[3])),
    ]
    return [Table.of(columns, rows, caption=_("Decisions"))] if rows else []
