"""Leica GSI-8 and GSI-16 level logs."""

import re
from collections.abc import Sequence
from typing import Literal

from msgspec.structs import replace

from levelgui.formats.book import Applied, Book, OpenLine, Refused, Sight, make_reading
from levelgui.formats.options import ReadOptions
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Reading
from levelgui.model.values import FOOT_M, check_metres

_ROW = re.compile(r"\s*\*?(11|41)[0-9]{4}[+-].{8}")
_METHOD = re.compile(r"0*\?\.+([0-9]+)")
_REPEAT = re.compile(r"0*!\.+(33[0-9])")
_METHODS = {1: "BF", 2: "BFFB", 3: "aBF", 4: "aBFFB"}
_PEG_TEST = 10
_PER_METRE = {"0": 1e3, "6": 1e4, "8": 1e5, "1": 1e3 / FOOT_M, "7": 1e4 / FOOT_M}
_SIGHTS: dict[str, tuple[Literal["back", "fore"], bool]] = {
    "331": ("back", False),
    "335": ("back", True),
    "332": ("fore", False),
    "336": ("fore", True),
}
_READINGS = (*_SIGHTS, "333", "330", "334")
_RESULTS = ("571", "572", "573", "574")
_NEEDED = {"11", "41", "32", "83", *_READINGS}

_RESULT_WORD = re.compile(r"(?:^|\s)\*?57[1-4]...[+-]")

Words = dict[str, str]


def _point(word: str) -> str:
    return word.lstrip("0") or "0"


def _applied(mode: str) -> Applied:
    return ("curvature",) if mode in "257" else ()


def recognises(rows: Sequence[str]) -> bool:
    return any(_ROW.match(row) for row in rows[:200])


def read(rows: Sequence[str], file: str, options: ReadOptions) -> FileContent:
    wide = any(row.lstrip().startswith("*") for row in rows[:200] if _ROW.match(row))
    book = Book(file, "gsi16" if wide else "gsi8")
    reader = _Reader(book, any(map(_RESULT_WORD.search, rows)))
    for _done in book.parsed(rows, lambda row, text: reader.block(row, _words(text))):
        pass
    reader.end_line()
    return book.finish()


def _words(row: str) -> Words:
    row = row.lstrip()
    width = 24 if row.startswith("*") else 16
    row = row.removeprefix("*")
    cut = [row[i : i + width - 1] for i in range(0, len(row.rstrip()), width)]
    if row[width - 1 :: width].strip():
        cut = row.split()  # an editor changed the blanks between the words
    words = {}
    for position, word in enumerate(cut):
        wi = word[:2] if position == 0 and word[:2] in ("11", "41") else word[:3].rstrip(".")
        if not wi.isdigit() or (len(word) >= 7 and word[6] not in "+-"):
            raise InputError(_("“{text}” is not a GSI word.").format(text=word.strip()[:24]))
        if len(word) != width - 1 and (wi in _NEEDED or len(word) < 7):
            raise InputError(_("The word “{text}” is cut short.").format(text=word[:24]))
        words[wi] = word
    return words


def _metres(word: str) -> float:
    if word[5] == "9":
        raise Refused(_("The readings are in inches, whose scale in GSI is not documented. Export in metres."))
    if word[5] not in _PER_METRE or not (word[7:].isascii() and word[7:].isdigit()):
        raise InputError(_("“{text}” is not a length.").format(text=word))
    return int(word[6:]) / _PER_METRE[word[5]]


class _Reader:
    def __init__(self, book: Book, has_results: bool) -> None:
        self.book = book
        self.has_results = has_results
        self.line: OpenLine | None = None
        self.peg_test = False
        self.sighted: str | None = None  # the point of the block before, if that was an intermediate sight
        self.loose: OpenLine | None = None  # readings before any method block
        self.last_height: tuple[str, float] | None = None

    def end_line(self) -> None:
        if self.loose and self.loose.intermediates and self.loose.count("back"):
            self.book.abandon_station(self.loose)  # one set-up with its intermediates is a job
        elif self.loose:
            self.book.abandon_station(self.loose, "outside")
            self.book.lines.pop()
        elif self.line and not self.has_results and self.line.complete:
            self.book.close_station(self.line)
        self.line = self.loose = None

    def block(self, row: int, words: Words) -> None:
        if "41" in words:
            self._code(row, words["41"][7:])
            return
        if "271" in words and self.line:
            self.line.header = replace(self.line.header, name=words["271"][7:].lstrip("0").strip())
        point = _point(words["11"][7:]).strip() if "11" in words else ""
        height = _metres(words["83"]) if "83" in words else None
        check_metres(height)
        sighted, self.sighted = self.sighted, None
        if "71" in words and self.line:
            self.line.describe(point, words["71"][7:].lstrip("0").strip(" -"))
        if wi := next((wi for wi in _READINGS if wi in words), None):
            reading = make_reading(_metres(words[wi]), _metres(words["32"]) if "32" in words else None, row)
            self._reading(point, wi, reading, words[wi][4])
            self.sighted = point if wi == "333" else None
            if self.sighted and self.line and height is not None:
                self.book.check_intermediate(self.line, height)
        elif sighted == point and self.line and height is not None and not any(wi in words for wi in _RESULTS):
            self.book.check_intermediate(self.line, height)
        elif any(wi in words for wi in _RESULTS):
            self._result(height)
        elif height is not None:
            self._height(point, height)
        elif "32" in words:
            raise InputError(_("It has a distance but no staff reading."))

    def _code(self, row: int, value: str) -> None:
        if method := _METHOD.fullmatch(value):
            self.end_line()
            number = int(method[1])
            self.peg_test = number == _PEG_TEST
            if not self.peg_test:
                self.line = self.book.open_line(row, method=_METHODS.get(number, str(number)))
        elif (repeat := _REPEAT.fullmatch(value)) and self.line:
            self._repeat(self.line, repeat[1])

    def _repeat(self, line: OpenLine, wi: str) -> None:
        if wi == "333":
            self.book.repeat_intermediate(line)
        elif wi in _SIGHTS:
            if not line.sights and line.stations:
                self.book.reopen_station(line)
            slots = [(sight.kind, sight.second) for sight in line.sights]
            if _SIGHTS[wi] in slots:
                self.book.repeat_from(line, slots.index(_SIGHTS[wi]))

    def _height(self, point: str, height: float) -> None:
        if self.line and self.line.stations and not self.line.header.method and not self.line.count("fore"):
            self.end_line()  # without method blocks, only its start height opens the next line
        line = self.line
        if line is None or self.loose:
            self.last_height = (point, height)
        elif not line.header.start and not line.stations and not line.sights:
            line.start(point, height)

    def _reading(self, point: str, wi: str, reading: Reading, mode: str) -> None:
        if wi in ("330", "334") or self.peg_test:
            self.book.set_aside(point, reading, "outside")
            return
        if self.line is None:
            self.line = self.loose = self.book.open_line(reading.row or 0)
        line = self.line
        if wi == "333":
            self.book.add_intermediate(line, point, reading)
            return
        kind, second = _SIGHTS[wi]
        for sight in line.sights:
            if sight.kind == kind and sight.second == second:
                if not self.has_results and line.complete and not second:
                    self._result(None)
                else:
                    self.book.abandon_station(line, "outside" if self.loose else "unfinished")
                break
        line.sights.append(Sight(kind, point, reading, second, _applied(mode)))

    def _result(self, height: float | None) -> None:
        line = self.line
        if line is None:
            return
        if self.loose and line.complete:
            self.loose = None
            first = line.sights[0]
            line.header = replace(line.header, row=first.reading.row)
            if self.last_height and self.last_height[0] == first.point:
                line.start(*self.last_height)
            self.book.warn(N_("No method block opens this line. It is read all the same."), line.header.row, "info")
        self.book.close_station(line, height)
        self._total(line)

    def _total(self, line: OpenLine) -> None:
        if line.height_m is not None and line.header.start_height_m is not None:
            total = round((line.height_m - line.header.start_height_m) * 1e8) / 1e8
            line.header = replace(line.header, stored_dh_m=total)
