"""Telling a table's data from its sums, footers and remarks."""

import re
from collections.abc import Sequence
from functools import lru_cache

from levelgui.formats.tables.blocks import total_kind
from levelgui.formats.tables.grid import Grid
from levelgui.formats.tables.headings import NAME_FIELDS, TEXT_FIELDS, Column
from levelgui.model import InputError
from levelgui.model.values import parse_number
from levelgui.progress import watched

_kind = lru_cache(maxsize=4096)(total_kind)


@lru_cache(maxsize=1 << 16)
def number_in(text: str) -> float | None:
    try:
        return parse_number(text)
    except InputError:
        return None


def cell(cells: Sequence[str], column: Column | None) -> str:
    return cells[column.index] if column and column.index < len(cells) else ""


class _Sums:
    """Of each column, since the last row of sums and since the top."""

    def __init__(self) -> None:
        self.page: dict[int, list[float]] = {}  # the sum, and the count
        self.all: dict[int, list[float]] = {}

    def add(self, values: dict[int, float]) -> None:
        for sums in (self.page, self.all):
            for index, value in values.items():
                own = sums.setdefault(index, [0.0, 0])
                own[0], own[1] = own[0] + value, own[1] + 1

    def matched(self, values: dict[int, float]) -> int:
        return max(
            sum(i in sums and sums[i][1] > 1 and abs(v - sums[i][0]) < 1e-6 * abs(v) for i, v in values.items())
            for sums in (self.page, self.all)
        )


def _all_runs(body: Grid, ends: Sequence[Column], first_name: Column) -> bool:
    """The usual long table: every row has both ends, and no label hints at a sum or a remark."""
    a, b, name = ends[0].index, ends[1].index, first_name.index
    last = max(a, b, name)
    if not all(len(cells) > last and cells[a] and cells[b] and cells[0] and cells[name] for _row, cells in body):
        return False
    # Labels that differ only in their numbers are of one kind.
    labels = re.sub(r"[0-9]+", "1", "\0".join({cells[i] for i in {0, name} for _row, cells in body}))
    return all(label[:1].isalnum() and not _kind(label) for label in set(labels.split("\0")))


def data_rows(body: Grid, columns: Sequence[Column]) -> tuple[Grid, list[int], list[int]]:
    """The data, the rows that are not, and those of the data that are labelled like a sum."""
    figures = [column.index for column in columns if column.field and column.field not in TEXT_FIELDS]
    names = [column for column in columns if column.field in NAME_FIELDS]
    ends = [column for column in names if column.field in ("from", "to")]
    book = any(column.field == "backsight" for column in columns)
    if len(ends) == 2 and _all_runs(body, ends, names[0]):
        return list(body), [], []
    last_named = max(
        (row for row, cells in body[-50:] if any((n := cell(cells, c)) and not _kind(n) for c in names)), default=0
    )
    kept, aside, doubtful, sums, footer = [], [], [], _Sums(), False
    shapes: set[tuple[int, ...]] = set()
    for row, cells in watched(body):
        values = {
            i: value for i in figures if i < len(cells) and cells[i] and (value := number_in(cells[i])) is not None
        }
        name, first = next(filter(None, (cell(cells, column) for column in names)), ""), next(filter(None, cells))
        kind = (_kind(name) if name[-1:].isalpha() or not name.isalnum() else None) or (
            _kind(first) if first != name else None
        )
        run = len(ends) == 2 and all(cell(cells, column) for column in ends)
        matched = sums.matched(values) if kind or not name or (book and not run) else 0
        # One figure may equal a sum by chance, so it takes a label, or the end of the table.
        summing = matched >= 2 or (matched == 1 and bool(kind or (not name and row > last_named and len(values) == 1)))
        like_data = (run or kind == "checks") and tuple(values) in shapes | (
            {tuple(values)} if run or (book and len(values) == 1) else set()
        )
        remark = not values and (first.startswith("#") or (sum(map(bool, cells)) == 1 and " " in first) or footer)
        if summing or (kind and not (values and like_data)) or remark or (footer and not name and row > last_named):
            aside.append(row)
            footer, sums.page = footer or bool(kind) or summing, {} if summing else sums.page
        elif re.search(r"\w", first) or re.search(r"\w", "".join(cells)):
            kept.append((row, cells))
            doubtful += [row] * bool(kind and not run)
            footer = False
            shapes.add(tuple(values))
            sums.add(values)
    return kept, aside, doubtful
