"""Delimited text to rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from levelgui.formats.tables.columns import kind_of, read_headings
from levelgui.i18n import _
from levelgui.model import InputError

Grid = list[tuple[int, list[str]]]  # row number and cells; empty rows are left out
HEADER_WITHIN = 50
_DELIMITERS = ("\t", ";", ",", "|", " ")


def has_header(grid: Grid) -> bool:
    return any(kind_of(read_headings(cells)) for _row, cells in grid[:HEADER_WITHIN])


def split(rows: Sequence[str], file: str) -> Grid:
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', rows[0], re.IGNORECASE):
        return _split(["", *rows[1:]], declared[1], file)
    scores = {}
    for delimiter in _DELIMITERS:
        try:
            sample = _split(rows[:200], delimiter, file)
        except InputError as error:  # judge by the rows before it
            sample = _split(rows[: (error.row or 1) - 1], delimiter, file)
        headed = has_header(sample)
        widths = Counter(len(cells) for _row, cells in sample if len(cells) > 1)
        # Blanks also stand inside names, and commas inside numbers: ties go to the safer delimiter.
        scores[delimiter] = (headed and delimiter != " ", headed, 2 * sum(widths.values()) >= len(sample))
    return _split(rows, max(scores, key=lambda d: scores[d], default=","), file)


def _split(rows: Sequence[str], delimiter: str, file: str) -> Grid:
    lines = ((row.strip() if delimiter == " " else row) + "\n" for row in rows)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    grid, number = [], 1
    try:
        for cells in reader:
            if reader.line_num > number or (cells and cells[-1].endswith("\n")):
                # A line break in a cell is fine, but not what looks like rows, swallowed by a stray quote.
                swallowed = [line for cell in cells for line in cell.split("\n")[1:]]
                if (
                    len(swallowed) > 10
                    or any(line.count(delimiter) > 1 for line in swallowed)
                    or cells[-1].endswith("\n")
                ):
                    raise InputError(_("A quotation mark is opened here and not closed."), file, number)
            cells = list(map(str.strip, cells))
            if any(cells):
                grid.append((number, cells))
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(_("The row cannot be split into cells."), file, number) from None
    return grid
