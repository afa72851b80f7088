"""The cells of a worksheet or of a text file, as text."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from levelgui.formats.tables.figures import Figures, figures_in
from levelgui.model.layouts import LAST_COLUMN, LAST_ROW, Correction, TableLayout

NO_ROW = -1  # as a place: a row whose cells are all empty


class DateCell(str):
    """What a spreadsheet holds as a date, perhaps because it made one of a name such as 1-2."""


class NumberCell(str):
    """A number with all its digits. As a name, it is what its format shows: 007, 1.10."""

    shown = ""


class FormulaCell(str):
    """A formula that was never calculated, so that the workbook holds no result for it."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """Empty rows are left out. A row's *place* is its position here, and its *number* is the one that the user sees."""

    numbers: list[int]
    rows: list[list[str]]
    name: str = ""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    separator: str = ""  # of a text file
    _texts: dict[int, list[str]] = field(default_factory=dict, init=False)
    _figures: dict[tuple[int, str], Figures] = field(default_factory=dict, init=False)

    @cached_property
    def places(self) -> dict[int, int]:
        """By the number of the row."""
        return {number: place for place, number in enumerate(self.numbers)}

    @cached_property
    def filled_columns(self) -> list[int]:
        """The indices of the columns that hold anything."""
        filled, unbroken = set[int](), 0
        for cells in self.rows:
            if len(cells) > unbroken:  # else the row has only columns that are known to be filled
                filled.update(index for index, text in enumerate(cells) if text)
                while unbroken in filled:
                    unbroken += 1
        return sorted(filled)

    def cell(self, place: int, index: int) -> str:
        cells = self.rows[place]
        return cells[index] if index < len(cells) else ""

    def texts(self, index: int) -> list[str]:
        """A column, by place. One more empty cell at its end is that of NO_ROW."""
        if index not in self._texts:
            self._texts[index] = [cells[index] if index < len(cells) else "" for cells in (*self.rows, [])]
        return self._texts[index]

    def figures(self, index: int, decimal: str = "") -> Figures:
        """The same as numbers, with None for a cell that holds none."""
        if (index, decimal) not in self._figures:
            texts = self.texts(index)
            # Titles and headings would keep a whole long column from the quick way.
            self._figures[index, decimal] = figures_in(texts[:50], decimal) + figures_in(texts[50:], decimal)
        return self._figures[index, decimal]

    def part(self, table: TableLayout) -> "Sheet":
        """Only the cells of one table. They keep their row numbers and column indices."""
        if (table.first_row, table.last_row, table.first_column, table.last_column) == (1, LAST_ROW, 0, LAST_COLUMN):
            return self
        numbers, rows = [], []
        for number, cells in zip(self.numbers, self.rows, strict=True):
            if table.first_row <= number <= table.last_row:
                inside = cells[table.first_column : table.last_column + 1]
                if any(inside):
                    numbers.append(number)
                    rows.append([""] * table.first_column + inside)
        return replace(self, numbers=numbers, rows=rows)

    def top(self, count: int) -> "Sheet":
        """The first rows, on which a guess can be tried quickly."""
        return self if len(self.rows) <= count else replace(self, numbers=self.numbers[:count], rows=self.rows[:count])

    def corrected(self, corrections: Sequence[Correction]) -> "Sheet":
        if not corrections:
            return self
        rows = list(self.rows)
        for correction in corrections:
            if (place := self.places.get(correction.row)) is not None:
                rows[place] = rows[place] + [""] * (correction.column + 1 - len(rows[place]))
                rows[place][correction.column] = correction.text
        return replace(self, rows=rows)
