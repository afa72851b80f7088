"""One table under one layout: its cells as names and numbers, and what there is to say of them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from levelgui.formats.options import Ambiguous, ReadOptions
from levelgui.formats.tables.blocks import Block
from levelgui.formats.tables.grid import Grid
from levelgui.formats.tables.headings import NAME_FIELDS, TEXT_FIELDS, Column
from levelgui.formats.tables.spreadsheet import DateCell, NumberCell
from levelgui.formats.tables.sums import cell, data_rows, number_in
from levelgui.formats.tables.vocabulary import dittos
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Level, Notice, import_warnings, notice
from levelgui.model.notices import listing, spans
from levelgui.model.values import UNITS, clean_name, unguarded
from levelgui.progress import watched

MAYBE_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
ODD_UNIT = re.compile(r"[(\[,_] *(in|inch|inches|dm|0[.,][0-9]+ *[mм]+|1/10+ *[mм]+)\W*$", re.IGNORECASE)
_PLAIN_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,30}[0-9]")  # most names, and nothing to clean
_NOTHING = {"", "-", "–", "—", "--", "---"}
_ERROR = re.compile(r"#[A-ZА-Я/0]+[!?]?")
Numbers = list[float | None]


def in_metres(values: Numbers, unit: str) -> Numbers:
    return values if unit == "m" else [value and float(f"{value * UNITS[unit]:.15g}") for value in values]


@dataclass
class Proof:
    """How far the table's own figures bear a reading out."""

    agree: int = 0
    differ: list[tuple[int, float]] = field(default_factory=list)  # row, and by how many metres
    column: Column | None = None
    slack: float = 0.0  # by which its levels may be adjusted ones

    @property
    def total(self) -> int:
        return self.agree + len(self.differ)

    @property
    def score(self) -> int:
        return self.agree - len(self.differ)

    @property
    def refutes(self) -> bool:
        return len(self.differ) > max(self.agree, 1)

    def add(self, row: int, gap: float, limit: float) -> None:
        if abs(gap) <= limit + 1e-9:
            self.agree += 1
        else:
            self.differ.append((row, gap))


@dataclass
class Understood:
    """What a table was taken to hold, for the project and for the user to see."""

    content: FileContent
    table: "Table"
    proof: Proof = field(default_factory=Proof)
    levels: dict[int, float] = field(default_factory=dict)  # computed from the readings, by row


class Table:
    def __init__(self, block: Block, columns: Sequence[Column], file: str, options: ReadOptions) -> None:
        self.block, self.columns, self.file, self.options = block, list(columns), file, options
        self.header_row = block.header_row
        self.notices: list[Notice] = []
        self.used: dict[int, str] = {}  # what each column was taken for

    @cached_property
    def unit(self) -> str | None:
        """Of heights and readings whose own heading names none."""
        unit = self.block.title_unit
        if unit not in (None, "m"):
            figures = [c for c in self.columns if c.field in ("dh", "h", "backsight", "forward", "rise") and not c.unit]
            values = [value for column in figures for value in self.numbers(column, strict=False) if value]
            small = (
                unit in ("mm", "cm") and values and max(map(abs, values)) < 10 and any(round(v, 2) != v for v in values)
            )
            template = N_("The title says {unit}, and so the figures are read. They look like metres: check the unit.")
            plain = N_("The figures are read as {unit}, as the title says.")
            self.warn(template if small else plain, None, "warning" if small else "info", unit=unit)
        return unit or self.options.unit

    @property
    def plain_unit(self) -> str:
        """Of sight distances and coordinates."""
        stated = (self.unit, *(column.unit for column in self.columns))
        return next((unit for unit in stated if unit in ("ft", "usft")), "m")

    def warn(self, template: str, row: int | None, level: Level = "warning", **values: object) -> None:
        self.notices.append(notice(template, level=level, file=self.file, row=row, **values))

    def every(self, *fields: str) -> list[Column]:
        """Headings that are understood in full go before those that only hold a known word."""
        found = [column for column in self.columns if column.field in fields]
        return [column for column in found if column.sure] or found

    def take(self, *fields: str, meaning: str = "") -> Column | None:
        """The column of the first of these fields that there is."""
        for name in fields:
            found = [column for column in self.every(name) if column.index not in self.used]
            filled = [column for column in found if any(self.texts(column))] or found[:1]
            if len(filled) > 1 and name in ("from", "to", "dh", "height", "sigma") and all(c.sure for c in filled):
                cause = _("The columns “{first}” and “{second}” mean the same. Say which to use (--columns).")
                raise Ambiguous(
                    cause.format(first=filled[0].heading, second=filled[1].heading), self.file, self.header_row
                )
            if filled:
                # Of a number and a name, the name.
                chosen = min(filled, key=self.numbers_the_rows) if name in NAME_FIELDS else filled[0]
                self.used[chosen.index] = meaning or name
                return chosen
        return None

    def numbers_the_rows(self, column: Column) -> bool:
        texts = [text for text in self.texts(column)[:200] if text]
        return len(texts) > 1 and [number_in(text) for text in texts] == list(range(1, len(texts) + 1))

    @cached_property
    def rows(self) -> Grid:
        """The data. Sums, footers and remarks are named in a notice."""
        kept, aside, doubtful = data_rows(self.block.body, self.columns)
        for row, cells in kept if self.options.columns is None else ():
            if any(number_in(text) is not None for text in cells[len(self.columns) :]):
                cause = _("The row has more cells than the header. Is a decimal comma splitting a number?")
                raise InputError(cause, self.file, row)
        if aside:
            self.warn(N_("These rows hold sums or remarks, and are not used: {rows}."), None, "info", rows=spans(aside))
        for row in doubtful:
            self.warn(N_("This row is called a check, but adds nothing up. It is read as a point."), row)
        for row, cells in self.block.above:
            if len(cells) > 2 and all(cells[:3]) and any("." in text and number_in(text) is not None for text in cells):
                self.warn(N_("This row stands above the header and is not used."), row)
        if not kept:
            raise InputError(_("The table has a header but no rows."), self.file, self.header_row)
        return kept

    def leave_out(self, rows: set[int]) -> None:
        self.rows[:] = [entry for entry in self.rows if entry[0] not in rows]

    @contextmanager
    def at(self, row: int | None) -> Iterator[None]:
        """Give the file and row to any complaint about a cell."""
        try:
            yield
        except InputError as error:
            raise type(error)(error.cause, self.file, error.row or row) from None

    def texts(self, column: Column | None) -> list[str]:
        if column is None:
            return [""] * len(self.rows)
        index = column.index
        return [cells[index] if index < len(cells) else "" for _row, cells in self.rows]

    def names(self, column: Column | None) -> list[str]:
        """Blank where the cell is. A ditto mark is the name above it."""
        found, last, ditto = [], "", dittos()
        for (row, _cells), text in zip(watched(self.rows, 4096), self.texts(column), strict=True):
            if type(text) is str and _PLAIN_NAME.fullmatch(text):
                found.append(last := text)
                continue
            if isinstance(text, DateCell):
                cause = _("The spreadsheet has turned a name into the date {text}. Format the column as text.")
                raise InputError(cause.format(text=text), self.file, row)
            if text.startswith("#") and _ERROR.fullmatch(text):
                raise InputError(_("The cell holds the error {text}.").format(text=text), self.file, row)
            if isinstance(text, NumberCell):
                text = text.shown
            elif text in ditto:
                text = last
            elif not text.isalnum():
                with self.at(row):
                    text = "" if text in _NOTHING else clean_name(unguarded(text))
            found.append(text)
            last = text or last
        return found

    @cached_property
    def _decimal_signs(self) -> set[str]:
        """The signs that this table uses where they cannot be separating thousands."""
        columns = [column for column in self.columns if column.field and column.field not in TEXT_FIELDS]
        texts = (cell(cells, column) for _row, cells in self.rows[:2000] for column in columns)
        return {
            m[1] for text in texts if (m := re.search(r"([.,])[0-9]+$", text)) and not MAYBE_THOUSANDS.fullmatch(text)
        }

    def numbers(self, column: Column | None, strict: bool = True) -> Numbers:
        """A column that is only a check is not held to be all numbers."""
        if strict and column and ODD_UNIT.search(column.heading):
            cause = _("The unit of “{column}” is not known. Convert the column to metres, millimetres or feet.")
            raise InputError(cause.format(column=column.heading), self.file, self.header_row)
        if column is None:
            return [None] * len(self.rows)
        texts = self.texts(column)
        values = [number_in(text) if text else None for text in watched(texts, 8192)]
        for (row, _cells), text, value in zip(self.rows, texts, values, strict=True) if strict else ():
            if value is None and text not in _NOTHING:
                raise InputError(
                    f"{column.heading}: " + _("“{text}” is not a number.").format(text=text[:40]), self.file, row
                )
            if text[-4:-3] in (".", ",") and self._decimal_signs - {text[-4]} and MAYBE_THOUSANDS.fullmatch(text):
                cause = _("{column}: the table mixes decimal points and commas, so “{text}” could mean two numbers.")
                raise InputError(cause.format(column=column.heading, text=text), self.file, row)
        return values

    def numbers_in(self, column: Column | None, unit: str) -> Numbers:
        """Converted, if the column has another unit of its own."""
        factor = UNITS[(column and column.unit) or unit] / UNITS[unit]
        return (
            self.numbers(column) if factor == 1 else [v and float(f"{v * factor:.12g}") for v in self.numbers(column)]
        )

    def metres(self, column: Column | None, unit: str) -> Numbers:
        return in_metres(self.numbers(column), (column and column.unit) or unit)

    def report(self, proof: Proof) -> None:
        """Say how the reading was proved, and name the rows that disagree."""
        if not proof.column or not proof.total:
            return
        heading = proof.column.heading or proof.column.index + 1
        template = N_("The reading is checked by the table's own column “{column}”: {agree} of {total} agree.")
        self.warn(template, None, "info", column=heading, agree=proof.agree, total=proof.total)
        if proof.slack:
            template = N_("They agree only to {gap} mm, as if “{column}” held adjusted levels. The readings are used.")
            self.warn(
                template,
                None,
                "warning" if proof.slack > 0.005 else "info",
                column=heading,
                gap=f"{proof.slack * 1e3:.1f}",
            )
        for row, gap in proof.differ[:30]:
            size = f"{abs(gap) * 1e3:.1f}"
            self.warn(import_warnings.ROW_AGAINST_ITSELF, row, column=heading, gap=size, excess_m=f"{gap:.5f}")

    def finish(self) -> tuple[Notice, ...]:
        if ignored := [column.heading for column in self.columns if column.heading and column.index not in self.used]:
            self.warn(N_("These columns are not used: {names}."), self.header_row, "info", names=listing(ignored, 40))
        return tuple(self.notices)
