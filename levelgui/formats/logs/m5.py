"""Trimble and Zeiss DiNi logs in the M5 layout."""

import re
from collections.abc import Sequence

from levelgui.formats.book import Book
from levelgui.formats.logs.dini import INFO_WIDTH, LENGTHS, TAGS, Row, assemble
from levelgui.formats.options import ReadOptions
from levelgui.i18n import _
from levelgui.model import FileContent, InputError
from levelgui.model.values import FOOT_M, check_metres, parse_number

_ROW = re.compile(r"\s*For[\s_]+M5\s*\|", re.IGNORECASE)
_UNITS = {"m": 1.0, "ft": FOOT_M, "in": FOOT_M / 12}

_CLOCK = re.compile(r"[0-9]{2}:[0-9]{2}:[0-9]{2}[0-9]?|-?[0-9]+\.[0-9] [CF]( [0-9])?")


def recognises(rows: Sequence[str]) -> bool:
    return any(_ROW.match(row) for row in rows[:200])


def read(rows: Sequence[str], file: str, options: ReadOptions) -> FileContent:
    return assemble(rows, _row, Book(file, "m5"))


def _row(number: int, text: str) -> Row:
    if not _ROW.match(text):
        raise InputError(_("It is not an M5 row."))
    cells = text.split("|")
    if len(cells) < 7:
        raise InputError(_("The row is cut short."))
    head = cells[2].lstrip()
    kind, info = head[:3].strip(), head[4:]
    if len(info) != INFO_WIDTH:
        info = _realigned(head[3:], kind)
    values = {}
    for cell in cells[3:6] if kind != "TO" else ():
        if cell.strip():
            written, *rest = cell.split()
            tag = TAGS.get(written, written)
            if tag not in LENGTHS:
                continue
            if len(rest) != 2 or rest[1] not in _UNITS:
                raise InputError(_("“{text}” is not a length with a unit.").format(text=" ".join(cell.split())))
            values[tag] = parse_number(rest[0]) * _UNITS[rest[1]]
            check_metres(values[tag])
    return Row(number, info, values)


def _realigned(info: str, kind: str) -> str:
    """Rebuild an information block whose blanks an editor has squeezed."""
    struck = "#####" in info
    words = _CLOCK.sub(" ", " ".join(info.replace("#####", " ").split())).split()
    if kind == "TO":
        return " ".join(words)[:23].ljust(INFO_WIDTH)
    name = words.pop()[-4:] if len(words) > 1 else ""
    point = words[0] if words else ""
    if len(point) > 8:
        raise InputError(_("The point id cannot be told from the other fields."))
    return f"{point:>8}{'#####' if struck else '':15}{name:>4}"
