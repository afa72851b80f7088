"""Delimited text to rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import count

from levelgui.formats.tables.headings import kind_of, read_headings
from levelgui.i18n import _
from levelgui.model import InputError

Grid = list[tuple[int, list[str]]]  # row number and cells; empty rows are left out
HEADER_WITHIN = 50
_NUMBER = re.compile(r"[-+−–]?[0-9]+([.,][0-9]+)?")
_DELIMITERS = ("\t", ";", ",", "|", " ")


def has_header(grid: Grid) -> bool:
    return any(len(cells) > 1 and kind_of(read_headings(cells)) for _row, cells in grid[:HEADER_WITHIN])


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
        parts = 2 * sum(widths.values()) >= len(sample)
        numbers = any(_NUMBER.fullmatch(cell) for _row, cells in sample for cell in cells)
        safe = delimiter != " " and numbers and (headed or (parts and delimiter != ","))
        scores[delimiter] = (safe and headed, safe, headed and numbers, parts)
    delimiter = max(scores, key=lambda d: scores[d], default=",")
    return (delimiter == " " and _aligned(rows)) or _split(rows, delimiter, file)


def _aligned(rows: Sequence[str]) -> Grid | None:
    """A printout whose blank cells only their place shows. Columns part where all rows of figures are blank."""
    lines = [(number, row.expandtabs().rstrip()) for number, row in enumerate(rows, 1) if re.search(r"\w", row)]
    figures = [row for _number, row in lines if re.search(r"[0-9][.,][0-9]| [0-9]{3,} ", row + " ")]
    if len({len(row.split()) for row in figures}) < 2 or sum("  " in row for row in figures) < len(figures):
        return None
    taken = {place for row in figures[:2000] for place, sign in enumerate(row) if sign != " "}
    starts = [place for place in sorted(taken) if place - 1 not in taken]
    spans = [(start, next(stop for stop in count(start) if stop not in taken)) for start in starts]
    grid = []
    for number, row in lines if len(spans) > 2 else ():
        cells = [""] * len(spans)
        for word in re.finditer(r"\S+", row):
            apart = [max(start - word.end(), word.start() - stop) for start, stop in spans]
            place = apart.index(min(apart))
            cells[place] = f"{cells[place]} {word[0]}".strip()
        grid.append((number, cells))
    return grid or None


def _split(rows: Sequence[str], delimiter: str, file: str) -> Grid:
    # A lone quotation mark under a name is a ditto mark, and opens nothing.
    ditto = re.compile(f'^"(?={re.escape(delimiter)}[^"]*$)')
    lines = (ditto.sub("〃", row.strip() if delimiter == " " else row) + "\n" for row in rows)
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
