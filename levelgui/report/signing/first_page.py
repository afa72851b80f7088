"""The page that is signed: the verdict, the closures, the benchmarks and the heights."""

from functools import partial
from operator import itemgetter

from levelgui.engine.analysis import Analysis
from levelgui.engine.judging import KnownHeight
from levelgui.i18n import _
from levelgui.model.edits.decisions import applied
from levelgui.model.values import natural
from levelgui.report.document import Block, Column, Paragraph, Table, Unit, pick
from levelgui.report.findings import decision_blocks, decision_text
from levelgui.report.network import key_figures, mark_columns
from levelgui.report.signing.assurances import assurances
from levelgui.report.signing.closures import closure_blocks
from levelgui.report.signing.line_sheet import line_values, resolution
from levelgui.report.signing.sentences import word
from levelgui.report.signing.verdict import class_text, verdict_message

_ROWS = 30  # of all its tables together
_MOST_CLOSURES, _MOST_BENCHMARKS = 13, 6
_FEWEST_ROWS, _ROWS_PER_DECISION = 4, 2
_ROWS_PER_VERDICT = 4
_MOST_FINDINGS = 40


def verdict_blocks(analysis: Analysis) -> list[Block]:
    """The verdict, and the decisions that it rests on."""
    summary = verdict_message(analysis)
    blocks: list[Block] = [Paragraph(summary.detail, f"{summary.title.rstrip('.')}.", "verdict")]
    remarks = class_text(analysis)
    if analysis.suspects:
        remarks += " " + _("The suspects are still in the adjustment, and distort the heights below.")
    if remarks:
        blocks.append(Paragraph(remarks.strip()))
    return blocks + decision_blocks(
        analysis.verdict, applied(analysis.project, [analysis.cycle]), partial(word, analysis)
    )


def first_page(analysis: Analysis, settlement: Paragraph | None = None) -> list[Block]:
    """With the verdict on the `settlement`, if the report has one: nobody may sign an Accept over an Alarm unseen."""
    top = verdict_blocks(analysis)
    if settlement:
        top.insert(1, settlement)
    # A decision is a sentence, so its row is as tall as about two others.
    used = sum(_ROWS_PER_DECISION * (len(block.rows) + 1) for block in top if isinstance(block, Table))
    used += _ROWS_PER_VERDICT if settlement else 0
    tables = [*closure_blocks(analysis, max(_MOST_CLOSURES - used // 2, _FEWEST_ROWS)), *_benchmarks(analysis)]
    used += sum(len(block.rows) for block in tables if isinstance(block, Table))
    return [*top, *tables, *_heights(analysis, _ROWS - used - len(verdict_message(analysis).detail) // 80)]


def _control(analysis: Analysis) -> dict[str, KnownHeight]:
    """The known heights, without the approximate ones of a list of coordinates. A released benchmark stays."""
    marks = analysis.project.marks
    return {name: height for name, height in analysis.known.items() if not marks[name].rough or marks[name].original}


def _benchmarks(analysis: Analysis) -> list[Block]:
    known = sorted(_control(analysis).values(), key=lambda height: (not height.fails, natural(height.name)))
    columns = pick(mark_columns(analysis.project, analysis), "name role height_m adjusted difference")
    if all(analysis.project.marks[height.name].role == "fixed" for height in known):
        columns = columns[:3]
    names = [height.name for height in known[:_MOST_BENCHMARKS]]
    table = Table.of(columns, names, lambda name: analysis.known[name].fails, _("Benchmarks"))
    return [table, *_more(len(names), len(known))] if known else []


def _more(shown: int, total: int) -> list[Block]:
    note = _("These are {shown} of {total}. The height catalogue holds all.").format(shown=shown, total=total)
    return [Paragraph(note, style="note")] if shown < total else []


def _heights(analysis: Analysis, rows: int) -> list[Block]:
    """Two abreast. Marks that only count the way along a line are the first to give way."""
    unit, network = Unit.of(analysis.project.settings), analysis.network
    passed = {run.end for section in analysis.sections.of_lines for run in section[:-1]}
    control = _control(analysis)
    names = [name for name in (*network.names, *analysis.sighted_by_name) if name not in control]
    shown = sorted(
        sorted(names, key=lambda name: (name in passed, natural(name)))[: 2 * max(rows, _FEWEST_ROWS)], key=natural
    )
    written = [value for line in analysis.lines for value in line_values(analysis, line)]
    written += [height.known_m for height in control.values()]
    decimals = resolution([*written, *(run.dh_m or 0.0 for run in network.runs if not run.stations)], unit)
    columns = pick(mark_columns(analysis.project, analysis), "name adjusted sd tied")
    values = [[column.get(name) for column in columns] for name in shown] + [[None] * len(columns)] * (len(shown) % 2)
    half = len(values) // 2
    both = [
        Column(f"{c.key}{i}", c.title, itemgetter(i), decimals if c.key == "adjusted" else c.decimals)
        for i, c in enumerate(columns * 2)
    ]
    table = Table.of(both, map(list.__add__, values[:half], values[half:]), caption=_("Heights"))
    return [table, *_more(len(shown), len(names))] if names else []


def finding_blocks(analysis: Analysis) -> list[Block]:
    """Notes on the data have a section of their own, and that on the class stands under the verdict."""
    elsewhere = ("data", "typed_heights", "default_class")
    findings = [f for f in analysis.verdict.findings if f.level != "note" or f.kind not in elsewhere]
    blocks: list[Block] = []
    for finding in findings[:_MOST_FINDINGS]:
        message = word(analysis, finding)
        detail = " ".join(filter(None, [message.detail, *message.causes[:1], decision_text(finding)]))
        blocks.append(Paragraph(detail, message.title))
    if more := findings[_MOST_FINDINGS:]:
        blocks.append(Paragraph(_("Further findings: {count}.").format(count=len(more))))
    blocks += [Paragraph(message.detail, message.title) for message in assurances(analysis)]
    return [*blocks, Paragraph(" · ".join(key_figures(analysis)), style="note")]
