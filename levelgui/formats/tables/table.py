"""A grid with its header found: typed access to the cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from levelgui.formats.options import Ambiguous, ReadOptions
from levelgui.formats.tables.columns import DATED, TEXT_FIELDS, Column, kind_of, read_headings, unit_of
from levelgui.formats.tables.grid import HEADER_WITHIN, Grid
from levelgui.formats.tables.spreadsheet import DateCell
from levelgui.i18n import N_, _
from levelgui.model import InputError, Level, Notice, Role, notice
from levelgui.model.notices import listing
from levelgui.model.values import UNITS, clean_name, parse_number, unguarded
from levelgui.progress import watched

_ROLE_WORDS: dict[Role, str] = {
    "fixed": "fixed fix known исходный твердый фиксированный вихідний твердий фіксований",
    "weighted": "weighted весовой взвешенный ваговий зважений",
    "datum": "datum free опорный опорний",
    "new": "new intermediate промежуточный проміжний unknown adjusted определяемый новый визначуваний новий",
}
ROLES = {word: role for role, words in _ROLE_WORDS.items() for word in words.split()}
_TOTAL = re.compile(r"(totals?|sum|σ|итого|всего|сумма|разом|всього|усього|сума)(?![\w-]| ?[0-9])", re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_NEEDS_CARE = re.compile(r"[^\w .,:/()+|-]|  |\|[=']")
_NOT_PLAIN = re.compile(r"[^0-9.+|-]")
T = TypeVar("T")
_NOTHING = ("", "-", "–", "—")


def is_number(text: str) -> bool:
    try:
        parse_number(text)
    except InputError:
        return False
    return True


class NoHeader(Ambiguous):
    """Nothing says what the columns are."""


class Table:
    def __init__(self, grid: Grid, file: str, options: ReadOptions) -> None:
        self.file, self.unit = file, options.unit
        self.plain_unit = options.unit if options.unit in ("ft", "usft") else "m"  # of sight distances
        self.notices: list[Notice] = []
        self.all_columns, first = self._find_header(grid, options)
        kind = kind_of(self.all_columns)
        if kind is None:
            raise Ambiguous(_("These columns make neither runs, stations nor marks."), file)
        self.kind = kind
        self.header_row = grid[first - 1][0] if first else None
        self.body = grid[first:]
        if self.body and any(map(unit_of, self.body[0][1])) and not any(map(is_number, self.body[0][1])):
            units = dict(enumerate(map(unit_of, self.body.pop(0)[1])))
            self.all_columns = [replace(c, unit=c.unit or units.get(c.index)) for c in self.all_columns]
        self.columns: dict[str, Column] = {}
        for column in self.all_columns:
            if column.field == DATED:
                self.columns[f"{DATED} {column.index}"] = column
            elif column.field and self.columns.setdefault(column.field, column) is not column:
                cause = _("The columns “{first}” and “{second}” mean the same. Say which to use (--columns).")
                first_heading = self.columns[column.field].heading
                raise Ambiguous(cause.format(first=first_heading, second=column.heading), file, self.header_row)
        self._decimal_signs = self._find_decimal_signs()

    def warn(self, template: str, row: int | None, level: Level = "warning", **values: object) -> None:
        self.notices.append(notice(template, level=level, file=self.file, row=row, **values))

    def warn_once(self, template: str, row: int) -> None:
        if all(known.template != template for known in self.notices):
            self.warn(template, row, "info")

    def _find_header(self, grid: Grid, options: ReadOptions) -> tuple[list[Column], int]:
        """The columns, and where in the grid the data starts."""
        if options.columns is not None:
            columns = read_headings(options.columns)
            numeric = [c.index for c in columns if c.field and c.field not in TEXT_FIELDS]
            data = (i for i, (_n, cells) in enumerate(grid) if any(is_number(_cell(cells, j)) for j in numeric))
            first = next(data, len(grid))
            if first > 1 or (first and sum(bool(c.field) for c in read_headings(grid[0][1])) < 2):
                self.warn(N_("The rows above this one are taken as headings."), grid[first - 1][0] + 1)
            return columns, first
        for index, (_number, cells) in enumerate(grid[:HEADER_WITHIN]):
            if kind_of(columns := read_headings(cells)):
                for number, above in grid[:index]:
                    if len(above) > 2 and sum(map(is_number, above)) and all(above[:3]):
                        self.warn(N_("This row stands above the header and is not used."), number)
                return columns, index + 1
        return self._guess_columns(grid, options), 0

    def _guess_columns(self, grid: Grid, options: ReadOptions) -> list[Column]:
        """Only layouts that can hardly mean anything else."""
        rows = [cells for _number, cells in grid if sum(map(bool, cells)) > 1]
        width = max((i + 1 for cells in rows for i, cell in enumerate(cells) if cell), default=0)

        def numeric(index: int) -> bool:
            return all(is_number(_cell(cells, index)) for cells in rows)

        unit = options.unit or "m"
        roles = width in (3, 4) and all(_cell(cells, 2).casefold() in ROLES for cells in rows)
        if numeric(1) and (roles or (width == 2 and (options.control or not numeric(0)))):
            headings = ["point", f"height_{unit}", "role", "sigma_mm"][:width]
        elif width == 3 and numeric(2) and not options.control and _share_names(rows):
            headings = ["from", "to", f"dh_{unit}"]
        elif width == 4 and numeric(2) and numeric(3) and self.file.lower().endswith(".dmp"):
            headings = ["from", "to", f"length_{self.plain_unit}", f"dh_{unit}"]
        else:
            raise self._no_header(grid)
        self.warn(N_("The table has no header. Its columns are read as: {names}."), None, names=listing(headings))
        return read_headings(headings)

    def _no_header(self, grid: Grid) -> InputError:
        for number, cells in grid[:HEADER_WITHIN]:
            if sum(bool(c.field) for c in read_headings(cells)) >= 2:
                cause = _(
                    "The header lacks a column. Runs need from, to and dh; control needs point and height. "
                    "Found: {found}. Rename the columns, or say what they are (--columns)."
                )
                return NoHeader(cause.format(found=listing(filter(None, cells))), self.file, number)
        for number, cells in grid[:HEADER_WITHIN]:
            if len(cells) > 1 and any(map(is_number, cells)):
                cause = _(
                    "The table has no header that says what its columns are. Add one, such as "
                    "from,to,dh_m,stations, or name the columns (--columns)."
                )
                return NoHeader(cause, self.file, number)
        return NoHeader(_("This is not a level log, table or project that levelgui knows."), self.file)

    def _find_decimal_signs(self) -> set[str]:
        """The signs that this table uses where they cannot be separating thousands."""
        numeric = [c.index for field, c in self.columns.items() if field not in TEXT_FIELDS]
        signs = set()
        for _number, cells in self.body[:2000]:
            for cell in (_cell(cells, index) for index in numeric):
                if (found := re.search(r"([.,])[0-9]+$", cell)) and not _MAYBE_THOUSANDS.fullmatch(cell):
                    signs.add(found[1])
        return signs

    def rows(self, used: set[str]) -> Iterator[tuple[int, list[str]]]:
        """The data rows. Whatever else the table holds is named in a notice."""
        taken = {c.index for field, c in self.columns.items() if field in used}
        if ignored := [
            c.heading for c in self.all_columns if c.heading and c.field not in used and c.index not in taken
        ]:
            self.warn(N_("These columns are not used: {names}."), self.header_row, "info", names=listing(ignored, 40))
        headings = [column.heading for column in self.all_columns]
        numeric = [c.index for field, c in self.columns.items() if field in used - TEXT_FIELDS]
        count = 0
        for number, cells in self.body:
            # The quick way for an ordinary row.
            if (
                len(cells) == len(headings)
                and cells[0]
                and numeric
                and cells[numeric[0]][-1:].isdigit()
                and cells != headings
                and not _TOTAL.match(cells[0])
            ):
                count += 1
                yield number, cells
                continue
            filled = [cell for cell in cells if cell]
            names = [self.text(cells, field) for field in ("from", "to") if field in self.columns]
            has_numbers = any(is_number(_cell(cells, index)) for index in numeric)
            if cells[: len(headings)] == headings or not re.search(r"\w", "".join(filled)):
                continue
            if (not has_numbers and (len(filled) == 1 or filled[0].startswith("#"))) or (
                _TOTAL.match(filled[0]) and not (names and all(names))
            ):
                self.warn(N_("This row holds no data and is not used: “{text}”."), number, text=filled[0][:60])
            elif any(cells[len(headings) :]):
                cause = _("The row has more cells than the header. Is a decimal comma splitting a number?")
                raise InputError(cause, self.file, number)
            else:
                count += 1
                yield number, cells
        if not count:
            raise InputError(_("The table has a header but no rows."), self.file, self.header_row)

    @contextmanager
    def at(self, row: int) -> Iterator[None]:
        """Give the file and row to any complaint about a cell."""
        try:
            yield
        except InputError as error:
            raise type(error)(error.cause, self.file, error.row or row) from None

    def each(self, rows: Grid, read: Callable[[list[str]], T]) -> list[T]:
        values = []
        for number, cells in watched(rows):
            with self.at(number):
                values.append(read(cells))
        return values

    def all_texts(self, rows: Grid, field: str) -> list[str]:
        if field not in self.columns:
            return [""] * len(rows)
        index = self.columns[field].index
        return [cells[index] if index < len(cells) else "" for _number, cells in watched(rows, 8192)]

    def all_names(self, rows: Grid, field: str, blanks: bool = False) -> list[str]:
        """A whole column. Where nothing in it needs care, it is taken as it is."""
        texts = self.all_texts(rows, field)
        if (blanks or all(texts)) and set(map(type, texts)) == {str} and not _NEEDS_CARE.search("|" + "|".join(texts)):
            return texts
        return self.each(rows, lambda cells: "" if blanks and not self.text(cells, field) else self.name(cells, field))

    def all_metres(self, rows: Grid, field: str, default_unit: str | None = "") -> Sequence[float | None]:
        if field not in self.columns:
            return [None] * len(rows)
        values, unit = self.plain_numbers(rows, field), self._unit(field, default_unit)
        if values is None or unit is None:
            return self.each(rows, lambda cells: self.metres(cells, field, default_unit))
        return values if unit == "m" else [value and float(f"{value * UNITS[unit]:.15g}") for value in values]

    def plain_numbers(self, rows: Grid, field: str) -> list[float | None] | None:
        """A whole column, if it holds nothing but blanks and plain decimals with the table's one decimal sign."""
        text = "|".join(self.all_texts(rows, field))
        if self._decimal_signs == {","} and "." not in text:
            text = text.replace(",", ".")
        elif "," in self._decimal_signs:
            return None
        try:
            values = None if _NOT_PLAIN.search(text) else [float(cell) if cell else None for cell in text.split("|")]
        except ValueError:
            return None
        return values if values and len(values) == len(rows) else None

    def _unit(self, field: str, default_unit: str | None) -> str | None:
        """With no default unit given it is the table's, or metres; with None it has to be said."""
        return self.columns[field].unit or (self.unit or "m" if default_unit == "" else default_unit)

    def text(self, cells: list[str], field: str) -> str:
        return _cell(cells, self.columns[field].index) if field in self.columns else ""

    def name(self, cells: list[str], field: str) -> str:
        text = self.text(cells, field)
        if not text:
            raise InputError(_("The cell under “{column}” is empty.").format(column=self.columns[field].heading))
        if isinstance(text, DateCell):
            raise InputError(
                _("The spreadsheet has turned a name into the date {text}. Format the column as text.").format(
                    text=text
                )
            )
        return clean_name(unguarded(text))

    def number(self, cells: list[str], field: str) -> float | None:
        text = self.text(cells, field)
        if text in _NOTHING:
            return None
        heading = self.columns[field].heading
        if (doubt := _MAYBE_THOUSANDS.fullmatch(text)) and self._decimal_signs - {doubt[1]}:
            cause = _("{column}: the table mixes decimal points and commas, so “{text}” could mean two numbers.")
            raise InputError(cause.format(column=heading, text=text))
        try:
            return parse_number(text)
        except InputError as error:
            raise InputError(f"{heading}: {error.cause}") from None

    def metres(self, cells: list[str], field: str, default_unit: str | None = "") -> float | None:
        value = self.number(cells, field)
        if value is None:
            return None
        column, unit = self.columns[field], self._unit(field, default_unit)
        if unit is None:
            cause = _("The column “{column}” has no unit. Write m or km in its heading, or name it (--columns).")
            raise Ambiguous(cause.format(column=column.heading), row=self.header_row)
        return value if unit == "m" else float(f"{value * UNITS[unit]:.15g}")


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _share_names(rows: list[list[str]]) -> bool:
    """Runs join up; a list of points with two numbers each does not."""
    return not is_number(rows[0][1]) or bool({cells[0] for cells in rows} & {cells[1] for cells in rows})
