"""DiNi logs in the REC 500 layout: the rows of M5 without bars or units."""

import re
from collections.abc import Sequence

from levelgui.formats.book import Book
from levelgui.formats.logs.dini import INFO_WIDTH, LENGTHS, TAGS, Row, assemble
from levelgui.formats.options import ReadOptions
from levelgui.i18n import _
from levelgui.model import FileContent, InputError
from levelgui.model.values import UNITS, check_metres, parse_number

_READING = re.compile(r"[ 0-9]{6}[0-9] .{27} (Rb|Rf|Lr|Lv) +-?[0-9]+[.,][0-9]+")
_VALUES = ((36, 50), (51, 66), (67, 78))


def recognises(rows: Sequence[str]) -> bool:
    return any(_READING.match(row) for row in rows[:200])


def read(rows: Sequence[str], file: str, options: ReadOptions) -> FileContent:
    book = Book(file, "rec500")
    unit = UNITS[book.assume_unit(options)]
    return assemble(rows, lambda number, text: _row(number, text, unit), book)


def _row(number: int, text: str, unit: float) -> Row:
    text = text.rstrip()
    if not text[:7].strip().isdigit():
        raise InputError(_("It is not a REC 500 row."))
    values = {}
    for start, stop in _VALUES:
        tag = TAGS.get(text[start : start + 2].strip(), text[start : start + 2].strip())
        # Numbers are right-aligned, so one that ends early has lost digits.
        if start < len(text) < stop or (tag in LENGTHS and text[stop - 1] == " "):
            raise InputError(_("The row is cut short."))
        if tag in LENGTHS:
            values[tag] = parse_number(text[start + 2 : stop]) * unit
            check_metres(values[tag])
    return Row(number, text[8 : 8 + INFO_WIDTH].ljust(INFO_WIDTH), values)
