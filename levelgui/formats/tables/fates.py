"""What became of each cell of a table."""

from functools import cached_property
from typing import Literal

from levelgui.formats.tables.confirm import Confirmation
from levelgui.formats.tables.fields import computed_fields
from levelgui.formats.tables.figures import figure_in, is_blank
from levelgui.formats.tables.read import Records
from levelgui.model.layouts import DATA_ROLES, Column, Question

Fate = Literal["used", "heading", "text", "confirmed", "contradicted", "set aside", "left over", "unreadable"]


class Fates:
    """Every cell has one. They are worked out when asked for, since a table may have millions."""

    def __init__(self, records: Records, confirmation: Confirmation, questions: list[Question]) -> None:
        self.records, self.confirmation, self.table = records, confirmation, records.table
        self._asked_columns = {
            index for question in questions if question.key.startswith("column-") for index in question.columns
        }
        self._asked_rows = {
            row
            for question in questions
            for choice in question.choices
            for row in choice.change.rows
            if not question.columns
        }
        self._columns = {column.place: column for column in self.table.columns}

    @cached_property
    def _lines(self) -> dict[int, int]:
        """By row: which row of its record it is, if not the first."""
        numbers = self.records.sheet.numbers
        return {
            numbers[place]: line
            for line, places in enumerate(self.records.places)
            for place in places
            if line and place >= 0
        }

    @cached_property
    def _unreadable(self) -> set[tuple[int | None, int | None]]:
        return {(problem.row, problem.column.index if problem.column else None) for problem in self.records.problems}

    @cached_property
    def _checked(self) -> dict[tuple[int, int], Fate]:
        """By row and column."""
        fates: dict[tuple[int, int], Fate] = {}
        for check in self.confirmation.checks:
            for column in check.columns:
                fates |= {(row, column.index): "contradicted" for row in check.differing}
        for total in self.confirmation.sums:
            fates |= {(total.row, column.index): "confirmed" for column in total.agreeing}
            fates |= {(total.row, column.index): "contradicted" for column, _written, _sum in total.differing}
        return fates

    def column_at(self, row: int, index: int) -> Column:
        line = self._lines.get(row, 0)
        return self._columns.get((line, index)) or Column(index, line=line)

    def is_left_over(self, column: Column) -> bool:
        """Whether the user is asked what the column is."""
        return column.index in self._asked_columns

    def is_asked(self, row: int) -> bool:
        return row in self._asked_rows

    def of(self, row: int, index: int) -> Fate:
        role, column = self.table.rows.get(row, "data"), self.column_at(row, index)
        sheet = self.records.sheet
        text = sheet.cell(sheet.places[row], index) if row in sheet.places else ""
        is_empty = is_blank(text)
        if (row, index) in self._unreadable or ((row, None) in self._unreadable and not is_empty):
            return "unreadable"
        if row in self._asked_rows and not is_empty:
            return "left over"
        if (row, index) in self._checked and not is_empty:
            return self._checked[row, index]
        if role not in DATA_ROLES:
            return "heading" if role == "heading" else "set aside" if role == "left out" else "text"
        if index in self._asked_columns or not column.field:
            return "text" if is_empty else "left over"
        if column.field in ("note", "ignored"):
            return "text" if column.field == "note" else "set aside"
        if column.field not in computed_fields(self.table):
            return "used"
        return "confirmed" if is_empty or figure_in(text) is not None else "text"
