"""The rows of a level book, and of a listing with a row to each reading."""

from collections.abc import Sequence
from functools import cached_property
from statistics import median

from levelgui.formats.tables.fields import SIGHTS
from levelgui.formats.tables.figures import known
from levelgui.formats.tables.propose.rows.judge import Doubt, Judge, Row
from levelgui.formats.tables.propose.vocabulary import kind_of_sight
from levelgui.formats.tables.sheet import Sheet
from levelgui.model.layouts import RowRole, TableLayout

# A figure that is this far from the book's usual reading stands in a column of readings only for want of room.
_LEAST_SHARE_OF_A_READING, _MOST_TIMES_A_READING = 0.05, 5.0


class Book(Judge):
    def __init__(self, sheet: Sheet, table: TableLayout) -> None:
        super().__init__(sheet, table)
        self.readings, self.backsights = self.indices(*SIGHTS, "reading"), self.indices("backsight")
        self.foresights, self.ahead = self.indices("foresight"), self.indices("foresight", "intermediate")
        self.has_a_row_to_each_station = bool(table.having("from", "section"))
        self._set_up_is_open = False

    def role_of(self, row: Row) -> RowRole | Doubt:
        if not self.has_figures(row) or not self.holds(row, self.readings):
            return self._role_without_a_reading(row)
        has_a_level = bool(row.names) and self.holds(row, self.levels)
        is_past_the_end = self._is_past_the_end(row)
        if self.adds_up_beyond_chance(row):
            return "sum"
        # One figure may equal a sum by chance, so it takes a label as well, or the end of the line.
        if not has_a_level and (row.label or (is_past_the_end and not row.names)) and self.columns_adding_up(row):
            return "sum"
        if self.last_data is None and self.has_words_for_figures(row) and row.is_a_caption:
            return "title"
        if not is_past_the_end or self._starts_a_line(row):
            return "data"

        # From here on, the line has had its last foresight. The row is a side shot, a second reading, or a footer.
        if not self.in_footer and self._is_a_sum_by_its_place(row):
            return "perhaps a sum"
        if (has_a_level and not self.in_footer) or not (row.label or self.in_footer or self.has_words_for_figures(row)):
            return "data"
        if row.label == "totals" and not self.has_words_for_figures(row):
            return "sum"  # the user is told of any figure of it that is no sum
        if self.is_explained(row) or self.has_words_for_figures(row) or not self._could_be_readings(row):
            return "text"
        if has_a_level and not row.label:
            return "data"
        return "text" if row.label and (self.in_footer or self.follows_a_gap(row)) else "perhaps text"

    def _role_without_a_reading(self, row: Row) -> RowRole | Doubt:
        if self._names_a_neighbour(row):
            return "data"
        is_inside = self.last_data is not None and not self._is_past_the_end(row)
        if not self.has_figures(row):  # unless words stand in the place of a point's readings, it is a remark
            return "perhaps text" if is_inside and row.names and self.has_words_for_figures(row) else self.words
        if row.label or row.is_a_caption or self.in_footer or self.is_explained(row):
            return self.words
        return "perhaps text" if is_inside or self.holds(row, self.levels) else self.words

    def plainly_data(self) -> Sequence[bool]:
        """A point with a number in its name, whose backsight is too small for a sum."""
        if not self.name_columns or not self.backsights:
            return super().plainly_data()
        names, backsights = self.sheet.texts(self.name_columns[0]), self.figure_columns[self.backsights[0]]
        largest = 2 * self._usual_reading
        rows = zip(names, backsights, strict=True)
        return [
            name.isalnum() and name[-1].isdigit() and back is not None and 0 < back < largest for name, back in rows
        ]

    def note(self, place: int, role: RowRole) -> None:
        super().note(place, role)
        if self.last_data == place:
            has_backsight = any(self.figure_columns[index][place] for index in self.backsights)
            has_foresight = any(self.figure_columns[index][place] for index in self.foresights)
            if self.has_a_row_to_each_station and self.table.rows_per_record > 1:
                self._set_up_is_open = False  # the foresight is in a later row of the same record
            elif has_backsight or has_foresight:
                self._set_up_is_open = has_backsight and not (has_foresight and self.has_a_row_to_each_station)

    def _is_past_the_end(self, row: Row) -> bool:
        return self.last_data is not None and not self._set_up_is_open

    def _next_with_a_reading(self, row: Row) -> Row | None:
        return next((other for other in self.rows_after(row) if self.holds(other, self.readings)), None)

    def _starts_a_line(self, row: Row) -> bool:
        """A whole station; or a backsight alone, with a sight ahead to follow."""
        if not self.holds(row, self.backsights) or self.has_words_for_figures(row):
            return False
        if self.has_a_row_to_each_station:
            is_named = len(row.names) == len(self.name_columns)
            return is_named and self.holds(row, self.ahead) and self._could_be_readings(row) and not self.in_footer
        following = self._next_with_a_reading(row)
        if following is None or self.holds(row, self.ahead) or not self.holds(following, self.ahead):
            return False
        is_a_result = self.is_explained(row) and (row.label or (self.in_footer and not row.names))
        return self._could_be_readings(following) and not is_a_result

    def _is_a_sum_by_its_place(self, row: Row) -> bool:
        """A last row without a name that has a backsight again, where nothing can follow it."""
        has_both = self.holds(row, self.backsights) and self.holds(row, self.foresights)
        is_last = not row.names and has_both and self._next_with_a_reading(row) is None
        return is_last and (not self.has_a_row_to_each_station or not self._could_be_readings(row))

    def _names_a_neighbour(self, row: Row) -> bool:
        """Whether it gives the name or the level of the point that the row above or below has read."""
        if not row.names and not self.holds(row, self.levels):
            return False
        above, below = (self.row(p) if 0 <= p < len(self.sheet.rows) else None for p in (row.place - 1, row.place + 1))
        if below and self.holds(below, self.backsights) and below.names[:1] in ([], row.names[:1]):
            return not self.holds(below, self.ahead) or self.has_a_row_to_each_station or self.last_data is None
        if above and above.place == self.last_data and self.holds(above, self.foresights) and not row.label:
            is_its_level = self.holds(row, self.levels) and not self.holds(above, self.levels)
            return is_its_level and (not row.names or above.names[-1:] in ([], row.names[:1]))
        return False

    @cached_property
    def _usual_reading(self) -> float:
        return median([abs(v) for index in self.readings for v in known(self.figure_columns[index]) if v] or [1.0])

    def _could_be_readings(self, row: Row) -> bool:
        shares = [abs(row.figures[index]) / self._usual_reading for index in self.readings if index in row.figures]
        return not shares or any(_LEAST_SHARE_OF_A_READING <= share <= _MOST_TIMES_A_READING for share in shares)


class Listing(Book):
    """A row to each reading. It ends with the last one whose name is no label."""

    def _role_without_a_reading(self, row: Row) -> RowRole | Doubt:
        names_a_sight = any(kind_of_sight(row.text(index)) for index in self.indices("kind"))
        return "perhaps text" if names_a_sight else self.words

    def _is_past_the_end(self, row: Row) -> bool:
        if any(kind_of_sight(row.text(index)) for index in self.indices("kind")):
            return False
        return not any(
            other.names and not other.label and self.holds(other, self.readings) for other in self.rows_after(row)
        )
