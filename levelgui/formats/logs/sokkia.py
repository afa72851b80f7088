"""Sokkia SDL30 and SDL50 CSV logs. Written from a description; no real file was at hand."""

import re
from collections.abc import Sequence

from levelgui.formats.book import Book, Sight, make_reading
from levelgui.formats.options import ReadOptions
from levelgui.i18n import _
from levelgui.model import FileContent, InputError
from levelgui.model.values import UNITS, parse_number

_HEADER = re.compile(r'\s*"?SDL[0-9]{1,2}\w*"?\s*([,;\t])')


def recognises(rows: Sequence[str]) -> bool:
    return bool(_HEADER.match(next(row for row in rows if row.strip())))


def read(rows: Sequence[str], file: str, options: ReadOptions) -> FileContent:
    book = Book(file, "sokkia")
    book.say_unverified()
    unit = UNITS[book.assume_unit(options)]
    delimiter = next(found[1] for row in rows if (found := _HEADER.match(row)))

    def take(number: int, text: str) -> None:
        fields = [field.strip().strip('"') for field in text.split(delimiter)]
        if _HEADER.match(text):
            book.open_line(number, "".join(fields[3:4]))
            return
        if len(fields) < 8:
            raise InputError(_("The row is cut short."))
        if fields[4] not in ("1", "2", "3"):
            raise InputError(_("It is not a leveling record."))
        point = fields[1].lstrip("0") or fields[1][:1]
        reading = make_reading(parse_number(fields[6]) * unit, parse_number(fields[5]) * unit, number)
        if fields[4] == "3":
            book.add_intermediate(book.lines[-1], point, reading)
        else:
            book.add_unmarked(Sight("back" if fields[4] == "1" else "fore", point, reading))

    for _taken in book.parsed(rows, take):
        pass
    return book.finish(settle=True)
