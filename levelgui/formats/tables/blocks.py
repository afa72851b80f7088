"""Finding the tables in a grid, and telling their data from what surrounds it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from levelgui.formats.tables.grid import HEADER_WITHIN, Grid
from levelgui.formats.tables.headings import DATED, Column, kind_of, read_heading, read_headings
from levelgui.formats.tables.vocabulary import phrases, words_of

_FIGURE = re.compile(r"(?:^|\0)[-+−–]?[.,]?[0-9][0-9., eE+-]*(?:\0|$)")
_DECIMAL = re.compile(r"(?:^|\0)[-+−–]?[0-9]*[.,][0-9]+(?:\0|$)")


@dataclass
class Block:
    columns: list[Column]  # none, if there is no header
    body: Grid
    header_row: int | None = None
    above: Grid = field(default_factory=list)  # titles
    unit_before: str | None = None  # that the titles of the table above give

    @property
    def title(self) -> str:
        return " \n ".join(" ".join(filter(None, cells)) for _row, cells in self.above)

    @property
    def title_unit(self) -> str | None:
        """Of heights: from "in mm", "Units: m" or "(ft)", if the titles name just one."""
        found = set()
        for line in self.title.split("\n"):
            said = phrases(words_of(line), "units", "rows", "columns")
            about = {meaning for _topic, meaning, _text in said}
            if about & {"totals", "derived", "sigma"} or (
                "length" in about and not about & {"dh", "height", "reading"}
            ):
                continue
            for (_t, _m, before), (topic, unit, text) in pairwise([("", "", "0"), *said]):
                named = before in ("in", "en", "em", "в", "у", "unit", "units") or (
                    len(text) > 3 and not before.isdigit()
                )
                bracketed = re.search(rf"[(\[,] *{text}\b[^0-9]*$", line)
                found |= {unit} if topic == "units" and unit != "km" and (named or bracketed) else set()
        return found.pop() if len(found) == 1 else self.unit_before


def _has_figures(cells: Sequence[str]) -> bool:
    return bool(_FIGURE.search("\0".join(cells)))


def _understood(cells: Sequence[str]) -> int:
    return sum(bool(column.field) and column.sure for column in read_headings(cells))


def _is_header(cells: list[str], later: bool) -> bool:
    """Further down it takes more, since a row of names alone may happen to read like one."""
    if _DECIMAL.search("\0".join(cells)) or sum(map(bool, cells)) < 2:
        return False
    columns = read_headings(cells)
    dates = sum(column.field == DATED for column in columns)
    if any(_has_figures([column.heading]) for column in columns if column.field != DATED):
        return False
    if dates:
        return not later and kind_of(columns) is not None
    wordy = sum(bool(column.field) and len(column.heading) > 1 for column in columns)
    return bool(kind_of(columns) and wordy) or (wordy >= 2 + later and _understood(cells) >= 2)


def _numbers_the_columns(cells: Sequence[str]) -> bool:
    filled = [cell.strip("()") for cell in cells if cell]
    return len(filled) > 2 and filled == [str(number) for number in range(1, len(filled) + 1)]


def _is_subheader(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if all(cell in "123" for cell in filled) and len(set(filled)) < len(filled) > 3:  # first and second readings
        return True
    known = sum(
        bool(c.field or c.unit or c.tags)
        for c in read_headings(filled)
        if len(c.heading) > 1 or c.unit or c.heading in "+-"
    )
    return not _has_figures(cells) and 2 * known > len(filled)


def _joined(rows: Sequence[list[str]]) -> list[Column]:
    """A heading reaches over the blank cells to its right, as far as there are headings under them."""
    width = max(map(len, rows))
    stacks = [[*cells, *[""] * (width - len(cells))] for cells in rows]
    for upper, lower in pairwise(stacks):
        for index in range(1, width):
            if (
                not upper[index]
                and lower[index]
                and lower[index - 1]
                and read_heading(0, lower[index]).tags | {lower[index] if lower[index] in "123+-" else ""} != {""}
            ):
                upper[index] = upper[index - 1]
    return [read_heading(index, *texts) for index, texts in enumerate(zip(*stacks, strict=True))]


def _fields(columns: Sequence[Column]) -> set[str | None]:
    return {column.field for column in columns if column.sure}


def _header_at(grid: Grid, index: int, floor: int) -> tuple[list[Column], int, int]:
    """The columns, and where the header starts and stops in the grid."""
    first, stop = index, index + 1
    while stop < min(len(grid), index + 3) and _is_subheader(grid[stop][1]):
        stop += 1
    columns = _joined([cells for _row, cells in grid[first:stop]])
    above = grid[first - 1][1] if first > floor else []
    if sum(map(bool, above)) > 1 and not _has_figures(above):
        taller = _joined([cells for _row, cells in grid[first - 1 : stop]])
        if (
            kind_of(taller)
            and len(_fields(taller)) > len(_fields(columns))
            and _fields(taller) & {"point", "station", "from", "section"}
        ):
            columns, first = taller, first - 1
    if "dh" in _fields(columns):  # beside it, v and r are a residual and a redundancy number
        columns = [replace(c, field=None) if words_of(c.heading)[:1] in (["v"], ["r"]) else c for c in columns]
    return columns, first, stop + (stop < len(grid) and _numbers_the_columns(grid[stop][1]))


def _without_known_header(grid: Grid) -> Block:
    """The last row of words above the figures is a header in some language, if it is as wide as they are."""
    widths = [sum(map(bool, cells)) for _row, cells in grid[:HEADER_WITHIN]]
    start = next((i for i, width in enumerate(widths) if width > 1 and _has_figures(grid[i][1])), 0)
    width = widths[start]
    start -= start > 1 and widths[start - 1] == 1 < widths[start - 2]  # the first point, which has no figures
    if start and widths[start - 1] >= max(2, width - 1):
        row, cells = grid[start - 1]
        return Block(read_headings(cells), grid[start + _numbers_the_columns(grid[start][1]) :], row, grid[: start - 1])
    return Block([], grid[start:], None, grid[:start])


def _side_by_side(block: Block) -> Iterator[Block]:
    """Tables that an empty column parts, or whose headings start again."""
    used = {c.index for c in block.columns if c.heading} | {
        index for _row, cells in block.body[:200] for index, cell in enumerate(cells) if cell
    }
    groups = [list(group) for filled, group in groupby(block.columns, lambda c: c.index in used) if filled]
    headings = [column.heading for column in block.columns]
    if (
        len(groups) == 1
        and (times := headings.count(headings[0])) > 1
        and headings == headings[: (size := len(headings) // times)] * times
    ):
        groups = [block.columns[first : first + size] for first in range(0, len(headings), size)]
    if len(groups) < 2 or not all(map(kind_of, groups)):
        yield block
        return
    for group in groups:
        own = range(group[0].index, group[-1].index + 1)
        rows = ((row, [""] * own.start + cells[own.start : own.stop]) for row, cells in block.body)
        blanks = [Column(index, "", None) for index in range(own.start)]
        yield replace(block, columns=blanks + group, body=[entry for entry in rows if any(entry[1])])


def find_blocks(grid: Grid) -> list[Block]:
    blocks: list[Block] = []
    index = floor = 0
    while index < len(grid) and (blocks or index < HEADER_WITHIN):
        if not _is_header(grid[index][1], bool(blocks)):
            index += 1
            continue
        columns, first, stop = _header_at(grid, index, floor)
        later_whole = any(
            kind_of(read_headings(cells)) for _row, cells in grid[stop : stop + 12] if _is_header(cells, True)
        )
        if not kind_of(columns) and (blocks or later_whole):  # a title block, or a remark
            index += 1
            continue
        top = first if blocks else 0
        while top > floor and sum(map(bool, grid[top - 1][1])) < 3 and not _DECIMAL.search("\0".join(grid[top - 1][1])):
            if len(grid[top - 1][1]) > 1 and _has_figures(grid[top - 1][1]):
                break
            top -= 1
        if blocks:
            blocks[-1].body = grid[floor:top]
        blocks.append(Block(columns, [], grid[index][0], grid[top:first], blocks[-1].title_unit if blocks else None))
        index = floor = stop
    if not blocks:
        return [_without_known_header(grid)]
    blocks[-1].body = grid[floor:]
    return [part for block in _continued(blocks) for part in _side_by_side(block)]


def _continued(blocks: Sequence[Block]) -> list[Block]:
    """A header that is only repeated, as on a new page, does not end its table."""
    joined = [blocks[0]]
    for block in blocks[1:]:
        last = joined[-1]
        same = [c.heading for c in block.columns if c.heading] == [c.heading for c in last.columns if c.heading]
        if (
            same
            and block.title_unit in (None, last.title_unit)
            and block.columns[: len(last.columns)] == last.columns[: len(block.columns)]
        ):
            last.body = [*last.body, *block.body]
        else:
            joined.append(block)
    return joined


def total_kind(label: str) -> str | None:
    """ "totals" for Sum and Total length, "checks" for Check, and nothing for the marks Sum-1 and Check 2."""
    found = phrases(words_of(label[:60]), "rows")
    numbered = bool(found[1:]) and found[1][2].isdigit() and "=" not in label
    if label.startswith(("Σ", "∑")):
        return "totals"
    return found[0][1] if found and found[0][1] in ("totals", "checks") and not numbered else None
