"""Leica Sprinter reports: the field book and the data list, as text or as a workbook.

Their headings are in the instrument's language, so they are read by position. A report is a row of blocks. Each has the
name of a measuring program, a row of headings, and its measurements.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Literal, NamedTuple

from levelgui.formats.book import Book, OpenLine, Sight, make_reading
from levelgui.formats.options import ReadOptions
from levelgui.formats.tables import Sheet, figure_in, is_blank, why_no_figure
from levelgui.i18n import _
from levelgui.model import FileContent, InputError, Reading
from levelgui.model.values import UNITS, clean_name

_LINE_PROGRAMS = ("BF", "BFFB", "BIF")
_UNIT = re.compile(r"\[\s*(.+?)\s*\]")
_ROWS_OF_THE_HEAD = 8


class _FieldBook:
    """A station read BFFB takes three rows: both first readings, both second readings, and the mean."""

    POINT, BACK, INTERMEDIATE, FORE, RISE, MEAN, LEVEL, BACK_FAR, INTERMEDIATE_FAR, FORE_FAR, STAFF = range(11)
    WIDTH = 11
    SINGLE_READING, SINGLE_FAR = 1, 2  # in the blocks of other programs


class _DataList:
    """A row to each reading. After the four of a BFFB station comes one for their mean."""

    NUMBER, POINT, READING, FAR, STAFF, REFERENCE, KIND, IS_REFERENCE, LEVEL = range(9)
    WIDTHS = (9, 13)  # without and with the columns of cut and fill


class _Row(NamedTuple):
    number: int
    cells: list[str]

    def text(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def figure(self, index: int) -> float | None:
        text = self.text(index)
        value = figure_in(text) if text else None
        if value is None and not is_blank(text):
            raise InputError(why_no_figure(text))
        return value

    def point(self, index: int) -> str:
        return "" if is_blank(self.text(index)) else clean_name(self.text(index))


@dataclass
class _Block:
    program: str
    width: int  # the count of its headings
    rows: list[_Row] = field(default_factory=list)


def _filled(cells: Sequence[str]) -> list[str]:
    return [text for text in cells if text]


def _is_a_heading(cells: Sequence[str]) -> bool:
    filled = _filled(cells)
    return len(filled) > 2 and not any(figure_in(text) is not None or _UNIT.fullmatch(text) for text in filled)


def _blocks(sheet: Sheet) -> list[_Block]:
    blocks: list[_Block] = []
    for place, (number, cells) in enumerate(zip(sheet.numbers, sheet.rows, strict=True)):
        filled = _filled(cells)
        if _is_a_heading(cells):
            above = _filled(sheet.rows[place - 1]) if place else []
            blocks.append(_Block(above[0] if len(above) == 1 else "", len(filled)))
        elif blocks and len(filled) > 1 and not all(map(_UNIT.fullmatch, filled)):
            blocks[-1].rows.append(_Row(number, cells))
    return blocks


def _kind_of_report(sheet: Sheet) -> Literal["field book", "data list"] | None:
    head = sheet.rows[:_ROWS_OF_THE_HEAD]
    is_titled = any("sprinter" in text.casefold() for cells in head for text in cells)
    if not is_titled and not any(_filled(cells) in [[name] for name in _LINE_PROGRAMS] for cells in head):
        return None
    for block in (block for block in _blocks(sheet) if block.program and block.rows):
        first = block.rows[0]
        if (
            block.width in _DataList.WIDTHS
            and first.text(_DataList.KIND) == "B"
            and first.text(_DataList.NUMBER).isdigit()
        ):
            return "data list"
        has_a_staff = first.text(_FieldBook.STAFF) and figure_in(first.text(_FieldBook.STAFF)) is None
        if block.width == _FieldBook.WIDTH and has_a_staff and figure_in(first.text(_FieldBook.BACK)) is not None:
            return "field book"
    return None


def recognises(sheets: Sequence[Sheet]) -> bool:
    return all(map(_kind_of_report, sheets))


def _unit(sheet: Sheet, book: Book, options: ReadOptions) -> str:
    stated = next(
        (found[1] for cells in sheet.rows[:_ROWS_OF_THE_HEAD] for text in cells if (found := _UNIT.fullmatch(text))),
        None,
    )
    if stated is None:
        return book.assume_unit(options)
    unit = {"m": "m", "ft": "ft", "intft": "ft", "usft": "usft"}.get(re.sub(r"\W", "", stated.casefold()))
    if unit is None:
        raise InputError(_("The unit of “{column}” is not known.").format(column=stated), book.file)
    return unit


class _Reader:
    """A station counts once the instrument has carried its level on. The operator gave up any other."""

    def __init__(self, book: Book, metres: float) -> None:
        self.book, self.metres = book, metres
        self.program = ""
        self.sights: list[Sight] = []
        self.intermediates: list[tuple[str, Reading, float | None]] = []  # each with its stored level
        self.back_level: float | None = None

    def reading(self, row: _Row, value: int, far: int) -> Reading | None:
        if (written := row.figure(value)) is None:
            return None
        distance = row.figure(far)
        return make_reading(written * self.metres, distance and distance * self.metres, row.number)

    def level(self, row: _Row, index: int) -> float | None:
        written = row.figure(index)
        return written and written * self.metres

    def begin_station(self, point: str, reading: Reading, level: float | None) -> None:
        self.give_up()
        self.sights, self.back_level = [Sight("back", point, reading)], level

    def _line_from(self, point: str, row: int) -> OpenLine:
        line = self.book.lines[-1] if self.book.lines else None
        reached = (line.stations[-1].fore if line.stations else line.header.start) if line else None
        if line is None or reached != point or line.header.method != self.program:
            line = self.book.open_line(row, method=self.program)
            line.start(point, self.back_level)
        line.height_m = self.back_level
        return line

    def _hand_over(self) -> OpenLine:
        line = self._line_from(self.sights[0].point, self.sights[0].reading.row or 0)
        line.sights = self.sights
        for point, reading, level in self.intermediates:
            self.book.add_intermediate(line, point, reading)
            if level:
                self.book.check_intermediate(line, level)
        self.sights, self.intermediates = [], []
        return line

    def end_station(self, level: float | None) -> None:
        if self.sights:
            self.book.close_station(self._hand_over(), level)

    def give_up(self) -> None:
        if self.sights and self.intermediates:
            self.book.abandon_station(self._hand_over())
        for sight in self.sights:
            self.book.set_aside(sight.point, sight.reading, "unfinished")
        for point, reading, _level in self.intermediates:
            self.book.set_aside(point, reading, "unfinished")
        self.sights, self.intermediates = [], []

    def count(self, kind: str) -> int:
        return sum(sight.kind == kind for sight in self.sights)

    def take_listed(self, row: _Row, following: _Row | None) -> None:
        at = _DataList
        kind, point, reading = row.text(at.KIND), row.point(at.POINT), self.reading(row, at.READING, at.FAR)
        reads_twice = self.program == "BFFB"
        opens_a_station = following is not None and following.text(at.KIND) == "F"
        if reads_twice and len(kind) > 1:  # the mean. In text it repeats the last reading
            self.end_station(self.level(row, at.LEVEL))
        elif reading is None:
            return
        elif kind == "B" and reads_twice and not opens_a_station and (self.count("back"), self.count("fore")) == (1, 2):
            self.sights.append(Sight("back", point, reading, second=True))
        elif kind == "B":
            self.begin_station(point, reading, self.level(row, at.LEVEL))
        elif kind == "F" and self.sights:
            self.sights.append(Sight("fore", point, reading, second=bool(self.count("fore"))))
            if not reads_twice:
                self.end_station(self.level(row, at.LEVEL))
        elif kind == "I" and self.sights:
            self.intermediates.append((point, reading, self.level(row, at.LEVEL)))
        else:
            self.book.set_aside(point, reading, "outside")

    def take_booked_twice(self, row: _Row) -> None:
        at = _FieldBook
        point, level = row.point(at.POINT), self.level(row, at.LEVEL)
        back, fore = self.reading(row, at.BACK, at.BACK_FAR), self.reading(row, at.FORE, at.FORE_FAR)
        if row.figure(at.MEAN) is not None:
            self.end_station(level)
        elif back and level is not None:  # the first readings, under the name of the back point
            self.begin_station(point, back, level)
            self.sights += [Sight("fore", "", fore)] if fore else []
        elif self.sights:  # the second readings, under the name of the fore point
            back_point = self.sights[0].point
            self.sights = [Sight("fore", point, s.reading) if s.kind == "fore" else s for s in self.sights]
            self.sights += [Sight("fore", point, fore, second=True)] if fore else []
            self.sights += [Sight("back", back_point, back, second=True)] if back else []
        else:
            for reading in filter(None, (back, fore)):
                self.book.set_aside(point, reading, "unfinished")

    def take_booked_once(self, row: _Row) -> None:
        """A row to each point, as in any level book."""
        at = _FieldBook
        point, level = row.point(at.POINT), self.level(row, at.LEVEL)
        if intermediate := self.reading(row, at.INTERMEDIATE, at.INTERMEDIATE_FAR):
            self.intermediates.append((point, intermediate, level))
        if (fore := self.reading(row, at.FORE, at.FORE_FAR)) and self.sights:
            self.sights.append(Sight("fore", point, fore))
            self.end_station(level)
        elif fore:
            self.book.set_aside(point, fore, "unfinished")
        if back := self.reading(row, at.BACK, at.BACK_FAR):
            self.begin_station(point, back, level)

    def take_single(self, row: _Row) -> None:
        if reading := self.reading(row, _FieldBook.SINGLE_READING, _FieldBook.SINGLE_FAR):
            self.book.set_aside(row.point(_FieldBook.POINT), reading, "outside")


def _program(block: _Block) -> str:
    """By its rows, since its name may be translated."""
    if block.program in _LINE_PROGRAMS:
        return block.program
    if block.width == _FieldBook.WIDTH:
        return "BFFB" if any(row.text(_FieldBook.MEAN) for row in block.rows) else "BF"
    kinds = "".join(kind if len(kind := row.text(_DataList.KIND)) == 1 else "." for row in block.rows)
    return "BFFB" if "BFFB." in kinds else "BF"


def _read_sheet(sheet: Sheet, book: Book, options: ReadOptions) -> Iterator[str]:
    """Gives the program of each block that has a line."""
    reader, is_a_list = _Reader(book, UNITS[_unit(sheet, book, options)]), _kind_of_report(sheet) == "data list"
    for block in _blocks(sheet):
        reader.give_up()
        reader.program, stations = _program(block), sum(len(line.stations) for line in book.lines)
        for row, following in zip_longest(block.rows, block.rows[1:]):
            try:
                if is_a_list:
                    reader.take_listed(row, following)
                elif block.width != _FieldBook.WIDTH:
                    reader.take_single(row)
                elif reader.program == "BFFB":
                    reader.take_booked_twice(row)
                else:
                    reader.take_booked_once(row)
            except InputError as error:
                book.skip_row(row.number, error.cause)
                reader.give_up()  # or the next foresight would be taken for one of this set-up
        if sum(len(line.stations) for line in book.lines) > stations:
            yield reader.program
    reader.give_up()


def read(sheets: Sequence[Sheet], file: str, options: ReadOptions) -> FileContent:
    book = Book(file, "sprinter")
    programs = {program for sheet in sheets for program in _read_sheet(sheet, book, options)}
    if programs - {"BFFB"}:
        book.say_unverified()
    return book.finish()
