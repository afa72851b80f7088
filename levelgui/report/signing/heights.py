"""The benchmarks and the heights, as a signed sheet lists them."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from operator import itemgetter

from levelgui.engine.analysis import Analysis
from levelgui.engine.judging import KnownHeight
from levelgui.i18n import _
from levelgui.model.values import natural
from levelgui.report.document import Block, Column, Paragraph, Table, Unit, Value, pick, with_decimals
from levelgui.report.network import height_decimals, mark_columns, resolution

_ALWAYS = ("name", "adjusted", "sd")
_MILLIMETRES = 3  # decimals
_SHORT_NAME = 12  # letters; up to this, three lists fit side by side
_ROWS_PER_HEADING = 3  # the room that a second table's caption and header take


def _control(analysis: Analysis) -> dict[str, KnownHeight]:
    """The known heights, without the approximate ones of a list of coordinates. A released benchmark stays."""
    marks = analysis.project.marks
    return {name: height for name, height in analysis.known.items() if not marks[name].rough or marks[name].original}


def _more(shown: int, total: int) -> list[Block]:
    note = _("These are {shown} of {total}. The height catalogue holds all.").format(shown=shown, total=total)
    return [Paragraph(note, style="note")] if shown < total else []


def benchmark_blocks(analysis: Analysis, most: int | None = None) -> list[Block]:
    """A known height is never rounded."""
    known = sorted(_control(analysis).values(), key=lambda height: (not height.fails, natural(height.name)))
    columns = pick(mark_columns(analysis.project, analysis), "name role height_m adjusted difference")
    if all(analysis.project.marks[height.name].role == "fixed" for height in known):
        columns = columns[:3]
    as_given = resolution((height.known_m for height in known), Unit.of(analysis.project.settings))
    decimals = max(as_given, height_decimals(analysis))
    columns = with_decimals(columns, height_m=decimals, adjusted=decimals)
    names = [height.name for height in known[:most]]
    table = Table.of(columns, names, lambda name: analysis.known[name].fails, _("Benchmarks"))
    return [table, *_more(len(names), len(known))] if known else []


def _abreast(columns: Sequence[Column], names: Sequence[str], lists: int, caption: str) -> Table:
    """So many lists side by side, each read downwards."""
    height = ceil(len(names) / lists)
    rows: list[list[Value]] = [[] for _row in range(height)]
    for place in range(height * lists):
        rows[place % height] += [column.get(names[place]) if place < len(names) else None for column in columns]
    repeated = [replace(c, key=f"{c.key}{i}", get=itemgetter(i)) for i, c in enumerate([*columns] * lists)]
    table = Table.of(repeated, rows, caption=caption)
    starts = (i for i, column in enumerate(table.columns) if i and column.title == columns[0].title)
    return replace(table, ruled=frozenset(starts))


def _leading(analysis: Analysis, names: Sequence[str], count: int) -> list[str]:
    """Where not all fit, the first to give way are points that only count the way along a line, and bare numbers."""
    passed = {run.end for section in analysis.sections.of_lines for run in section[:-1]}
    return sorted(sorted(names, key=lambda name: (name in passed, name.isdigit()))[: max(count, 0)], key=natural)


def _height_columns(analysis: Analysis, names: Sequence[str], keys: Sequence[str]) -> list[Column]:
    """Without those that are blank for all these points."""
    decimals = height_decimals(analysis)
    columns = pick(mark_columns(analysis.project, analysis), " ".join(keys))
    filled = [column for column in columns if any(column.get(name) != "" for name in names)]
    return with_decimals(filled, adjusted=decimals, sd=1 if decimals <= _MILLIMETRES else 2)


def _lists_abreast(columns: Sequence[Column], names: Sequence[str]) -> int:
    further_columns = sum(column.key not in _ALWAYS for column in columns)
    if not further_columns and all(len(name) <= _SHORT_NAME for name in names):
        return 3
    return 2 if further_columns < 2 else 1


def height_list_blocks(analysis: Analysis, most_rows: int | None = None) -> list[Block]:
    """The marks, and then the intermediates. Benchmarks have a table of their own."""
    control = _control(analysis)
    marks = sorted((name for name in analysis.network.names if name not in control), key=natural)
    sighted = sorted((name for name in analysis.sighted_by_name if name not in control), key=natural)
    names = marks + sighted

    zeros = {analysis.zero_of(name) for name in names}
    common_zero = zeros.pop() if len(zeros) == 1 else None  # is told once, and not on each row
    keys = [*_ALWAYS] if common_zero else [*_ALWAYS, "tied"]
    if most_rows is None:  # otherwise the catalogue has the descriptions
        keys.append("description")
    columns = _height_columns(analysis, names, keys)
    lists = _lists_abreast(columns, names)

    if most_rows is not None:
        marks = _leading(analysis, marks, lists * most_rows)
        rows_left = most_rows - (ceil(len(marks) / lists) + _ROWS_PER_HEADING if marks else 0)
        sighted = _leading(analysis, sighted, lists * rows_left)
    groups = ((_("Heights"), marks), (_("Heights of intermediates"), sighted))
    blocks: list[Block] = [_abreast(columns, group, lists, caption) for caption, group in groups if group]
    if common_zero:
        untied = _("No benchmark ties the heights below. They count from zero at {mark}.")
        blocks.insert(0, Paragraph("", untied.format(mark=common_zero)))
    return [*blocks, *_more(len(marks) + len(sighted), len(names))]
