"""Rows of text to a sheet, by a given separator."""

import csv
import re
from collections.abc import Sequence
from itertools import count, islice

from levelgui.formats.tables.sheet import Sheet
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.layouts import Separator
from levelgui.progress import watched

DECLARATION = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)  # Excel's way to name the separator, in the first row
_LETTER_OR_DIGIT = re.compile(r"[^\W_]")
_FIGURE = re.compile(r"[0-9][.,][0-9]| [0-9]{3,} ")
# One blank keeps the words of a heading or a name together, as in "Manhole No 2", but not a word and a measurement.
_CELL = re.compile(r"\S+(?:(?<![0-9_]) (?![-+]?[0-9]+[.,][0-9]|[0-9]{3,}\b|_)\S+)*")
_CAPTION = re.compile(r"[^0-9]*[=:] ")  # as in "Misclosure = 0.002", which keeps to no columns
_WHITE_SPACE = re.compile(r"\s")
_MOST_LINES_IN_A_CELL = 10
_ROWS_THAT_SHOW_THE_COLUMNS = 2000


def split(rows: Sequence[str], separator: Separator, file: str) -> Sheet:
    if rows and DECLARATION.fullmatch(rows[0]):
        rows = ["", *rows[1:]]
    if separator == "aligned":
        parted = _by_position(rows)
    elif separator == "  ":
        parted = [(number, re.split(r"\s{2,}", row.strip())) for number, row in enumerate(rows, 1)]
    else:
        parted = _by_sign(rows, separator, file)
    kept = [(number, cells) for number, cells in parted if _holds_writing(cells)]
    return Sheet([number for number, _cells in kept], [cells for _number, cells in kept], separator=separator)


def _holds_writing(cells: Sequence[str]) -> bool:
    """Unlike an empty row or a ruled line. A row of nothing but signs may head the columns + and −."""
    return bool(cells) and (cells[0].isalnum() or "+" in cells or bool(_LETTER_OR_DIGIT.search("".join(cells))))


def rows_of_figures(rows: Sequence[str]) -> list[str]:
    """Those that show where the columns of a printout lie."""
    with_figures = (row for row in rows if _FIGURE.search(row + " ") and not _CAPTION.match(row))
    return [row.expandtabs().rstrip() for row in islice(with_figures, _ROWS_THAT_SHOW_THE_COLUMNS)]


def _by_position(rows: Sequence[str]) -> list[tuple[int, list[str]]]:
    """A printout, whose blank cells only their place shows. Columns part where all rows of figures are blank."""
    figures = rows_of_figures(rows)
    # A title may hold a figure too, but its words are not set apart as columns are.
    figures = [row for row in figures if "  " in row.strip()] or figures
    inked = {place for row in figures for cell in _CELL.finditer(row) for place in range(*cell.span())} or {0}
    starts = [place for place in sorted(inked) if place - 1 not in inked]
    spans = [(start, next(stop for stop in count(start) if stop not in inked)) for start in starts]
    parted = []
    for number, row in enumerate(watched(rows, 4096), 1):
        cells = [""] * len(spans)
        for words in _CELL.finditer(row.expandtabs()):
            overlaps = [min(stop, words.end()) - max(start, words.start()) for start, stop in spans]
            pieces = [(words.start(), words[0])]
            if sum(overlap > 0 for overlap in overlaps) > 1:
                pieces = [(words.start() + word.start(), word[0]) for word in re.finditer(r"\S+", words[0])]
            for left, piece in pieces:
                overlaps = [min(stop, left + len(piece)) - max(start, left) for start, stop in spans]
                nearest = overlaps.index(max(overlaps))
                cells[nearest] = f"{cells[nearest]} {piece}".strip()
        parted.append((number, cells))
    return parted


def _by_sign(rows: Sequence[str], sign: str, file: str) -> list[tuple[int, list[str]]]:
    lines = [row.strip() for row in rows] if sign == " " else rows
    if sign != " " and '"' not in "".join(lines):
        if not _WHITE_SPACE.search("".join(lines).replace(sign, "")):  # nothing to strip, as in most long files
            return list(enumerate((line.split(sign) for line in watched(lines, 4096)), 1))
        return [(number, list(map(str.strip, line.split(sign)))) for number, line in enumerate(watched(lines, 4096), 1)]
    # A lone quotation mark under a name is a ditto mark, and opens nothing.
    ditto = re.compile(f'^"(?={re.escape(sign)}[^"]*$)')
    marked = (ditto.sub("〃", line) + "\n" for line in watched(lines, 4096))
    reader = csv.reader(marked, delimiter=sign, skipinitialspace=True)
    parted, number = [], 1
    try:
        for cells in reader:
            if cells and (cells[-1].endswith("\n") or (reader.line_num > number and _swallows_rows(cells, sign))):
                raise InputError(_("A quotation mark is opened here and not closed."), file, number)
            parted.append((number, list(map(str.strip, cells))))
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(_("The row cannot be split into cells."), file, number) from None
    return parted


def _swallows_rows(cells: Sequence[str], sign: str) -> bool:
    """A line break in a cell is fine, but not whole rows after a stray quotation mark."""
    inside = [line for cell in cells for line in cell.split("\n")[1:]]
    return len(inside) > _MOST_LINES_IN_A_CELL or any(line.count(sign) > 1 for line in inside)
