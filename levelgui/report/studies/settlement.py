"""The settlement statement: the client's document, as of one cycle."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from levelgui.engine.monitoring import Comparison, SettlementVerdict, benchmarks_of, judge_settlement
from levelgui.i18n import _
from levelgui.model.edits.decisions import applied
from levelgui.report.document import Block, Message, Paragraph, Plot, Table, cycle_title, fixed, mm, plain
from levelgui.report.findings import decision_blocks
from levelgui.report.studies.settlement_charts import MOST_CURVES, profile_chart, time_chart
from levelgui.report.studies.settlement_findings import settlement_assurances, settlement_message, word_settlement
from levelgui.report.studies.settlement_plan import settlement_plan
from levelgui.report.studies.settlement_tables import (
    congruence_table,
    cycle_column,
    cycle_table,
    differential_table,
    statement_columns,
    summary_table,
)


def _limits(comparison: Comparison) -> str:
    watched = comparison.project.monitoring
    limits = [
        text.format(size=mm(size))
        for size, text in (
            (watched.warning_m, _("warning at {size} mm")),
            (watched.alarm_m, _("alarm at {size} mm")),
            (watched.warning_per_year_m, _("warning at {size} mm a year")),
            (watched.alarm_per_year_m, _("alarm at {size} mm a year")),
        )
        if size
    ]
    limits += [_("tilt 1:{limit}").format(limit=plain(watched.tilt_one_in))] * bool(watched.tilt_one_in)
    return ("; ".join(limits) or _("none are set")) + "."


def _groups(comparison: Comparison) -> list[tuple[str, list[int]]]:
    """Every mark: by structure, then the benchmarks."""
    groups = comparison.structures
    grouped = {mark for _name, marks in groups for mark in marks}
    rest = [mark for mark in comparison.order if mark not in grouped]
    named = [(name or (_("Other marks") if len(groups) > 1 else _("Marks")), marks) for name, marks in groups]
    return named + [(_("Benchmarks"), rest)] * bool(rest)


def _notes(comparison: Comparison, index: int) -> str:
    notes = [
        _("A mark has moved if its displacement exceeds {factor} standard deviations.").format(
            factor=fixed(comparison.critical, 1)
        )
    ]
    if not all(epoch.tabulated for epoch in comparison.epochs):
        notes.append(_("Each figure is rounded on its own, so a difference can be 0.1 mm off."))
    if not comparison.datum.absolute:
        notes.append(_("No height is known, so the heights count from an arbitrary zero."))
    elif comparison.datum.kind != "given" and benchmarks_of(comparison.project):
        notes.append(
            _(
                "Heights and displacements share one datum. A single cycle's height catalogue holds every benchmark "
                "at its known height, and so can differ."
            )
        )
    if comparison.anew[:, : index + 1].any():
        notes.append(_("A reset mark carries its total over; its movement during that one step is not known."))
    return " ".join(notes)


def _history(comparison: Comparison, index: int) -> Iterator[Block]:
    for name, marks in _groups(comparison):
        for some in np.array_split(marks, -(-len(marks) // MOST_CURVES)):
            yield Plot(
                time_chart(comparison, some.tolist(), index),
                _("{group}: displacements against time.").format(group=name),
            )
    if comparison.project.monitoring.profile:
        yield Plot(profile_chart(comparison, index), _("Profile along the marks."))
    used = [i for i in range(index + 1) if np.isfinite(comparison.displacement[:, i]).any()]
    for part in np.array_split(used, max(1, -(-len(used) // 8))):
        columns = [cycle_column(comparison, i) for i in part.tolist()]
        yield Table.of(
            [statement_columns(comparison, index)[0], *columns],
            comparison.order,
            caption=_("Displacements by cycle, mm"),
        )


def _with_figures(message: Message) -> Message:
    """Whoever accepts a movement signs for its size."""
    is_movement = message.finding is not None and message.finding.kind == "moved"
    return Message(message.text) if is_movement else message


def settlement_verdict(comparison: Comparison, index: int, verdict: SettlementVerdict) -> Paragraph:
    """For the first page of a report in which the statement comes later."""
    summary = settlement_message(comparison, index, verdict)
    title = _("Settlement as of {cycle}: {state}.")
    return Paragraph(
        summary.detail,
        title.format(cycle=cycle_title(comparison.project.cycles[index]), state=summary.title),
        "verdict",
    )


def _conclusion(comparison: Comparison) -> list[Paragraph]:
    lines = comparison.project.monitoring.conclusion.strip().splitlines()
    return [Paragraph(text, "" if place else _("Conclusion") + ":") for place, text in enumerate(lines) if text]


def _note_on_misclosures(comparison: Comparison, index: int) -> list[Paragraph]:
    if not any(check and check.allowed_m for check in comparison.checks):
        return []
    note = _("The misclosure is that of the line or polygon nearest to its limit. Benchmarks that moved are not held.")
    accepted = [check for check in comparison.checks[: index + 1] if check and check.state == "accept"]
    if any(abs(check.misclosure_m or 0) > (check.allowed_m or 0) for check in accepted):
        note += " " + _("This class gives only σ, so chance alone takes a few polygons over the allowed figure.")
    return [Paragraph(note, style="note")]


def settlement_blocks(comparison: Comparison, index: int | None = None) -> list[Block]:
    """As of this cycle, or of the last."""
    index = comparison.last if index is None else index
    cycles, verdict = comparison.project.cycles, judge_settlement(comparison, index)
    summary, word = settlement_message(comparison, index, verdict), partial(word_settlement, comparison)
    against = _("{cycle}, against {reference}").format(
        cycle=cycle_title(cycles[index]), reference=cycle_title(cycles[comparison.reference])
    )
    blocks: list[Block] = [
        Paragraph(summary.detail, summary.title + ".", "verdict"),
        Paragraph(against + ". " + _("Minus is down (settlement); plus is up."), _("As of") + ":"),
        Paragraph(_limits(comparison), _("Limits") + ":"),
    ]
    blocks += _conclusion(comparison)
    stated = (cycle for cycle in cycles[: max(index, comparison.reference) + 1] if not cycle.left_out)
    blocks += decision_blocks(verdict, applied(comparison.project, stated), lambda f: _with_figures(word(f)))
    blocks += [summary_table(comparison, index), differential_table(comparison, index)]
    messages = [*map(word, verdict.findings), *settlement_assurances(comparison, verdict)]
    blocks += [Paragraph(message.detail, message.title) for message in messages]
    blocks += settlement_plan(comparison, index)
    columns = statement_columns(comparison, index)
    blocks += [
        Table.of(columns, marks, lambda i: comparison.level[i, index], name) for name, marks in _groups(comparison)
    ]
    blocks += [Paragraph(_notes(comparison, index), style="note"), cycle_table(comparison, index)]
    blocks += _note_on_misclosures(comparison, index)
    blocks += _history(comparison, index)
    blocks += [congruence_table(comparison, index)] * (comparison.datum.kind != "given")
    return [block for block in blocks if not isinstance(block, Table) or block.rows]
