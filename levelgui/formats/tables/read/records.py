"""The data rows of a table, grouped into records, and their cells as names, words and metres."""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import filterfalse, zip_longest
from typing import Literal, NamedTuple, TypeVar

from levelgui.formats.tables.fields import FIELD_TITLES, HEMISPHERES, SIGHTS, VERTICAL
from levelgui.formats.tables.figures import (
    METRES_IN,
    Figures,
    chainage_in,
    is_blank,
    known,
    scaled,
    unit_in,
    why_no_figure,
)
from levelgui.formats.tables.sheet import NO_ROW, DateCell, FormulaCell, NumberCell, Sheet
from levelgui.i18n import N_, _
from levelgui.model import InputError, Level, Notice, notice
from levelgui.model.layouts import DATA_ROLES, Column, Field, RowRole, TableLayout
from levelgui.model.values import clean_name, parse_degrees, unguarded

T = TypeVar("T")
DITTO = "〃"  # as the meaning of a text in a column of names: the name above
_PLAIN_FIGURES = "0123456789.,+-"
_PLAIN_NAMES = re.compile(r"[\w.-]*")  # the names of a column, joined, if none needs cleaning
_SPREADSHEET_ERROR = re.compile(r"#(N/A|Н/Д|[A-ZА-Я/0]+[!?])")


def _picked(column: Sequence[T], places: Sequence[int]) -> list[T]:
    return list(map(column.__getitem__, places))


class Problem(NamedTuple):
    """Why a cell, a row or the whole table cannot be read."""

    cause: str
    row: int | None = None
    column: Column | None = None
    # A cell that should hold a figure, or one of its column's words; a foresight from which the line does not go on.
    kind: Literal["figure", "word", "foresight", "other"] = "other"


class Records:
    """A record is one run, mark or entry of a book. It takes one row, or several: its *lines*."""

    def __init__(self, sheet: Sheet, table: TableLayout, file: str) -> None:
        self.sheet, self.table, self.file = sheet, table, file
        self.problems: list[Problem] = []
        self.notices: list[Notice] = []
        data = list(range(len(sheet.rows)))
        if aside := {sheet.places.get(number) for number, role in table.rows.items() if role not in DATA_ROLES}:
            data = list(filterfalse(aside.__contains__, data))
        self.left_out = sorted(
            sheet.places[n] for n, role in table.rows.items() if role == "left out" and n in sheet.places
        )
        self.places = self._grouped(data) if table.rows_per_record > 1 else [data]  # by line, then by record
        self.first_places = (
            data if len(self.places) == 1 else [min(set(own) - {NO_ROW}) for own in zip(*self.places, strict=True)]
        )
        self.rows = _picked(sheet.numbers, self.first_places)  # the number of each record's first row

    def __len__(self) -> int:
        return len(self.rows)

    def _grouped(self, data: Sequence[int]) -> list[list[int]]:
        """A row that is left out keeps its place in its record, or all the later records would be shifted."""
        size, start, left_out = self.table.rows_per_record, 0, set(self.left_out)
        rows = sorted([*data, *left_out])
        lines: list[list[int]] = [[] for _line in range(size)]
        while start < len(rows):
            own = rows[start : start + (1 if stands_alone(self.sheet, self.table, rows[start : start + 2]) else size)]
            start += len(own)
            if not left_out.issuperset(own):
                self.left_out = [place for place in self.left_out if place not in own]  # the record is still there
                for line, place in zip(lines, own + [NO_ROW] * size, strict=False):
                    line.append(NO_ROW if place in left_out else place)
        return lines

    def left_out_before(self, record: int) -> list[int]:
        """The places of the rows that are left out between this record and the one before it."""
        after = max(line[record - 1] for line in self.places) if record else -1
        return self.left_out[bisect(self.left_out, after) : bisect(self.left_out, self.first_places[record])]

    def complain(self, cause: str, row: int | None = None, column: Column | None = None) -> None:
        self.problems.append(Problem(cause, row, column))

    def complain_of_an_empty_cell(self, row: int, column: Column | None) -> None:
        self.complain(_("The cell under “{column}” is empty.").format(column=column and column.name), row, column)

    def say(self, template: str, row: int | None = None, level: Level = "info", **values: object) -> None:
        self.notices.append(notice(template, level=level, file=self.file, row=row, **values))

    @contextmanager
    def at(self, row: int) -> Iterator[None]:
        """A value that the model refuses is a problem of this row, and the reading goes on."""
        try:
            yield
        except InputError as error:
            self.complain(error.cause, row)

    def row_of(self, record: int, column: Column) -> int:
        place = self.places[column.line][record]
        return self.rows[record] if place == NO_ROW else self.sheet.numbers[place]

    def with_role(self, role: RowRole) -> set[int]:
        """The records of which a row has this role."""
        places = {self.sheet.places.get(number) for number, own in self.table.rows.items() if own == role}
        return {record for line in self.places for record, p in enumerate(line) if p in places} if places else set()

    def texts(self, column: Column) -> list[str]:
        return _picked(self.sheet.texts(column.index), self.places[column.line])

    def written(self, column: Column) -> Figures:
        """The figures of a column as they stand, in whatever unit."""
        values = _picked(self.sheet.figures(column.index, column.decimal), self.places[column.line])
        return [value or None for value in values] if self.table.has_habit("zeros_are_blank") else values

    def metres(self, column: Column, strict: bool = True) -> Figures:
        """A cell may name a unit of its own. If `strict`, any text that is no number is a problem."""
        values, texts = self.written(column), self.texts(column)
        if strict and values.count(None) > texts.count(""):
            self._complain_of_texts(column, texts)
        of_records = self._units if column.field in VERTICAL else []
        if any(of_records) or "".join(texts).strip(_PLAIN_FIGURES):
            units = [unit_in(text) or own or column.unit for text, own in zip_longest(texts, of_records, fillvalue="")]
            return [value and scaled(value, METRES_IN[unit]) for value, unit in zip(values, units, strict=True)]
        factor = METRES_IN[column.unit]
        return values if factor == 1 else [value and scaled(value, factor) for value in values]

    @cached_property
    def _units(self) -> list[str]:
        """That each record names in a column of units."""
        return self.meanings("unit") if self.table.having("unit") else []

    def _complain_of_texts(self, column: Column, texts: Sequence[str]) -> None:
        figures = self.sheet.figures(column.index, column.decimal)
        for record, (text, place) in enumerate(zip(texts, self.places[column.line], strict=True)):
            if figures[place] is None and not is_blank(text):
                if isinstance(text, FormulaCell):
                    cause = _("The formula was never calculated. Open the workbook in a spreadsheet and save it.")
                else:
                    cause = why_no_figure(text)
                self.problems.append(Problem(f"{column.name}: {cause}", self.row_of(record, column), column, "figure"))

    def values(self, field: Field, strict: bool = True) -> Figures:
        """One figure for each record, in metres: the first that it has in this field."""
        columns = [self.metres(column, strict) for column in self.table.having(field)]
        if len(columns) == 1:
            return columns[0]
        if not columns:
            return [None] * len(self)
        by_record = [known(own) for own in zip(*columns, strict=True)]
        if strict and self.table.shape not in ("book", "readings"):  # a book repeats a distance with each reading
            cause = _("One record has two different figures under “{column}”.").format(column=_(FIELD_TITLES[field]))
            for row in (row for row, own in zip(self.rows, by_record, strict=True) if len(set(own)) > 1):
                self.complain(cause, row)
        return [own[0] if own else None for own in by_record]

    @cached_property
    def offsets(self) -> list[float]:
        """What is to be added to each record's readings or height difference."""
        offsets = [0.0] * len(self)
        for column in self.table.having("plus", "minus"):
            sign = 1 if column.field == "plus" else -1
            offsets = [own + sign * (value or 0.0) for own, value in zip(offsets, self.metres(column), strict=True)]
            self.say(N_("The figures under “{column}” are applied as offsets."), column=column.name)
        return offsets

    def degrees(self, field: Field) -> Figures:
        """The latitude or the longitude of each record."""
        angles: Figures = [None] * len(self)
        for column in self.table.having(field):
            for record, text in enumerate(self.texts(column)):
                try:
                    angles[record] = angles[record] if is_blank(text) else parse_degrees(text, HEMISPHERES[field])
                except InputError as error:
                    self.problems.append(
                        Problem(f"{column.name}: {error.cause}", self.row_of(record, column), column, "figure")
                    )
        return angles

    def chainages(self) -> Figures:
        """In metres. A cell that holds a name and no chainage has none."""
        column = next(iter(self.table.having("chainage")), None)
        if column is None:
            return [None] * len(self)
        with_a_plus = METRES_IN[column.unit if column.unit in ("ft", "usft") else "m"]  # 0+120 is 120 m under km too
        written = [chainage_in(text) for text in self.texts(column)]
        plain = self.metres(column, strict=False)
        return [value if own is None else own * with_a_plus for own, value in zip(written, plain, strict=True)]

    def meanings(self, field: Field) -> list[str]:
        """What each record's word in this field stands for; empty where it has none."""
        meanings = [""] * len(self)
        for column in self.table.having(field):
            for record, text in enumerate(self.texts(column)):
                if text in column.words:
                    meanings[record] = meanings[record] or column.words[text]
                elif not is_blank(text):
                    cause = _("{column}: the meaning of “{text}” is not known.").format(
                        column=column.name, text=text[:40]
                    )
                    self.problems.append(Problem(cause, self.row_of(record, column), column, "word"))
        return meanings

    def labels(self, field: Field) -> list[str]:
        """The text of each record in this field, as it stands."""
        columns = [self.texts(column) for column in self.table.having(field)]
        if len(columns) <= 1:
            return columns[0] if columns else [""] * len(self)
        return [", ".join(dict.fromkeys(filter(None, texts))) for texts in zip(*columns, strict=True)]

    def names(self, field: Field) -> list[str]:
        """The name that each record has in this field; empty where it has none."""
        names = [""] * len(self)
        for position, column in enumerate(self.table.having(field)):
            if not position:
                names = self.names_in(column)
                continue
            for record, name in enumerate(self.names_in(column)):
                if name and names[record] not in ("", name):
                    cause = _("One record has two names under “{column}”: {first} and {second}. Is a row missing?")
                    cause = cause.format(column=_(FIELD_TITLES[field]), first=names[record], second=name)
                    self.complain(cause, self.row_of(record, column), column)
                names[record] = names[record] or name
        return names

    def names_in(self, column: Column) -> list[str]:
        texts = self.texts(column)
        has_blank_signs = any(map(is_blank, filterfalse(str.isalnum, filter(None, texts))))
        plain = set(map(type, texts)) <= {str} and _PLAIN_NAMES.fullmatch("".join(texts))
        if plain and not column.words and not self.table.nameless and not has_blank_signs:
            return texts
        names, above = [], ""
        for record, text in enumerate(texts):
            name = above if column.words.get(text) == DITTO else self._name(text, record, column)
            names.append("" if name in self.table.nameless else name)
            above = name or above
        return names

    def _name(self, text: str, record: int, column: Column) -> str:
        if isinstance(text, NumberCell):
            return text.shown
        if is_blank(text):
            return ""
        if isinstance(text, DateCell) and column.field != "remarks":
            cause = _("The spreadsheet has turned a name into the date {text}. Format the column as text.")
            self.complain(cause.format(text=text), self.row_of(record, column), column)
        elif isinstance(text, FormulaCell) or _SPREADSHEET_ERROR.fullmatch(text):
            self.complain(_("The cell holds the error {text}.").format(text=text), self.row_of(record, column), column)
        try:
            return clean_name(unguarded(text))
        except InputError:  # it holds only signs that cannot be seen
            return ""


def stands_alone(sheet: Sheet, table: TableLayout, places: Sequence[int]) -> bool:
    """Whether the first of these rows is a record by itself, in a book whose records take several rows.

    That is so for an intermediate sight that is read once: the next row has a name, or a sight of the line.
    """

    def holds(place: int, *fields: Field) -> bool:
        return any(not is_blank(sheet.cell(place, column.index)) for column in table.having(*fields))

    backsight, intermediate, foresight = SIGHTS
    if len(places) < 2 or not holds(places[0], intermediate) or holds(places[0], backsight, foresight):
        return False
    return holds(places[1], backsight, foresight) or (
        holds(places[0], "point", "to") and holds(places[1], "point", "to")
    )
