"""The page that is signed: the verdict, the closures, the benchmarks and the heights."""

from operator import itemgetter

from levelgui.engine.analysis import Analysis
from levelgui.i18n import _
from levelgui.model.values import natural
from levelgui.report.document import Block, Column, Paragraph, Table, Unit, pick
from levelgui.report.network import key_figures, mark_columns
from levelgui.report.signing.closures import closure_blocks
from levelgui.report.signing.findings import findings
from levelgui.report.signing.line_sheet import line_values, resolution
from levelgui.report.signing.verdict import class_remarks, verdict

_ROWS = 30  # of all its tables together
_MOST_CLOSURES, _MOST_BENCHMARKS = 13, 6
_MOST_FINDINGS = 40


def verdict_blocks(analysis: Analysis) -> list[Block]:
    summary = verdict(analysis)
    blocks: list[Block] = [Paragraph(summary.detail, f"{summary.title.rstrip('.')}.", "verdict")]
    remarks = class_remarks(analysis)
    if analysis.suspects:
        remarks.append(_("The suspects are still in the adjustment, and distort the heights below."))
    return blocks + [Paragraph(" ".join(remarks))] * bool(remarks)


def first_page(analysis: Analysis) -> list[Block]:
    blocks = [*verdict_blocks(analysis), *closure_blocks(analysis, _MOST_CLOSURES), *_benchmarks(analysis)]
    used = sum(len(block.rows) for block in blocks if isinstance(block, Table))
    return blocks + _heights(analysis, _ROWS - used - len(verdict(analysis).detail) // 80)


def _benchmarks(analysis: Analysis) -> list[Block]:
    known = sorted(analysis.known.values(), key=lambda height: (not height.fails, natural(height.name)))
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
    names = [name for name in (*network.names, *analysis.sighted_by_name) if name not in analysis.known]
    shown = sorted(sorted(names, key=lambda name: (name in passed, natural(name)))[: 2 * max(rows, 4)], key=natural)
    written = [value for line in analysis.lines for value in line_values(analysis, line)]
    written += [height.known_m for height in analysis.known.values()]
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
    """The notices have a section of their own."""
    remarks = class_remarks(analysis)
    found = [finding for finding in findings(analysis) if not finding.notice and finding.title not in remarks]
    blocks: list[Block] = [Paragraph(" ".join([f.detail, *f.causes[:1]]), f.title) for f in found[:_MOST_FINDINGS]]
    if more := found[_MOST_FINDINGS:]:
        blocks.append(Paragraph(_("Further findings: {count}.").format(count=len(more))))
    return [*blocks, Paragraph(" · ".join(key_figures(analysis)), style="note")]
