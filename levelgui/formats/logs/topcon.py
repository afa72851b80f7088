"""Topcon DL-101 and DL-102 logs. Written from a description; no real file was at hand."""

import re
from collections.abc import Sequence

from levelgui.formats.book import Book, OpenLine, Refused, Sight, make_reading
from levelgui.formats.options import ReadOptions
from levelgui.i18n import _
from levelgui.model import FileContent, InputError

_READING = re.compile(r"\s*[gi],\s*\w\w,\s*[+-]?[0-9]+,\s*[+-]?[0-9]+,")
# Last places per metre of readings, distances and typed heights.
_SCALES = {"1": (1e3, 1e2, 1e3), "2": (1e4, 1e2, 1e3), "3": (1e5, 1e3, 1e4), "7": (1e4, 1e2, 1e4), "8": (1e5, 1e3, 1e5)}


def recognises(rows: Sequence[str]) -> bool:
    return any(_READING.match(row) or row.lstrip().startswith("DL-100 TEXT") for row in rows[:200])


def read(rows: Sequence[str], file: str, options: ReadOptions) -> FileContent:
    if not any(_READING.match(row) for row in rows[:200]):
        raise InputError(_("This is Topcon's printed layout, which is not supported. Export the raw file."), file)
    book = Book(file, "topcon")
    book.say_unverified()
    line: OpenLine | None = None

    def take(number: int, text: str) -> None:
        nonlocal line
        letter, *fields = (field.strip() for field in text.split(","))
        if letter in ("w", "t", "z"):
            if line:
                book.settle(line)
            line = line if letter == "w" else None
            return
        needed = {"b": 4, "c": 19} | dict.fromkeys("ghijk", 7)
        if len(fields) < needed.get(letter, 99):
            raise InputError(_("The row is cut short.") if letter in needed else _("It is not a leveling record."))
        if fields[0][-1:] in ("4", "5", "6", "9", "A"):
            raise Refused(_("The readings are in feet, whose scale in this format is not known. Export in metres."))
        if fields[0][-1:] not in _SCALES:
            raise InputError(_("The unit code “{text}” is not known.").format(text=fields[0]))
        reading_scale, distance_scale, height_scale = _SCALES[fields[0][-1]]
        if letter in "bc":
            point, height = fields[2:4] if letter == "b" else fields[17:19]
            line = book.open_line(number, fields[1], "BF" if letter == "b" else "BFFB")
            line.start(point, make_reading(_integer(height) / height_scale, None, number).value_m)
            return
        reading = make_reading(_integer(fields[1]) / reading_scale, _integer(fields[2]) / distance_scale, number)
        line = line or book.open_line(number)
        if letter == "k":
            book.add_intermediate(line, fields[6], reading)
        else:
            book.add_sight(line, Sight("back" if letter in "gh" else "fore", fields[6], reading, letter in "hj"))

    for _taken in book.parsed(rows, take):
        pass
    return book.finish(settle=True)


def _integer(text: str) -> int:
    if not re.fullmatch(r"[+-]?[0-9]{1,15}", text):
        raise InputError(_("“{text}” is not a number.").format(text=text[:40]))
    return int(text)
