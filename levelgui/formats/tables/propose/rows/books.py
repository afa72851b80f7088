"""The rows of a level book, and of a listing with a row to each reading."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from statistics import median

from levelgui.formats.tables.fields import SIGHTS
from levelgui.formats.tables.figures import known
from levelgui.formats.tables.propose.rows.judge import Doubt, Judge, Row, is_a_numbered_name
from levelgui.formats.tables.propose.vocabulary import kind_of_sight
from levelgui.formats.tables.sheet import Sheet
from levelgui.model.layouts import RowRole, TableLayout

# A figure that is this far from the book's usual reading stands in a column of readings only for want of room.
_LEAST_SHARE_OF_A_READING, _MOST_TIMES_A_READING = 0.05, 5.0
_TIMES_A_READING_IN_A_SUM = 2  # at least, as a sum has two terms or more


class Book(Judge):
    """A set-up is open from its backsight to its foresight. While none is open, the line has ended."""

    def __init__(self, sheet: Sheet, table: TableLayout) -> None:
        super().__init__(sheet, table)
        self.readings, self.backsights = self.indices(*SIGHTS, "reading"), self.indices("backsight")
        self.foresights, self.ahead = self.indices("foresight"), self.indices("foresight", "intermediate")
        self.has_a_row_to_each_station = bool(table.having("from", "section"))
        self._set_up_is_open = False

    def role_of(self, row: Row) -> RowRole | Doubt:
        if not self.has_figures(row) or not self.holds(row, self.readings):
            return self._role_without_a_reading(row)
        if self._is_a_sum(row):
            return "perhaps a sum" if self._is_like_the_unnamed_point_above(row) else "sum"
        if self.last_data is None and self.has_words_for_figures(row) and row.is_a_caption:
            return "title"
        if self.in_footer and not row.names and self.is_explained(row) and not self._has_a_sight_ahead_from(row):
            return "text"  # the sums are taken from each other
        if not self._line_has_ended_before(row) or self._starts_a_line(row):
            return "data"
        return self._role_after_the_last_foresight(row)

    def _role_without_a_reading(self, row: Row) -> RowRole | Doubt:
        if self._opens_the_row_below(row) or self._closes_the_row_above(row):
            return "data"
        is_inside_a_line = self.last_data is not None and not self._line_has_ended_before(row)
        if not self.has_figures(row):  # a remark, unless its words stand in the place of a point's readings
            has_lost_its_readings = is_inside_a_line and row.names and self.has_words_for_figures(row)
            return "perhaps text" if has_lost_its_readings else self.title_or_text
        if self._has_a_level(row) and self.has_words_for_figures(row) and not (row.label or row.is_a_caption):
            return "data"  # the reader says that its reading is no number
        if row.label or row.is_a_caption or self.in_footer or (not row.names and self.is_explained(row)):
            return self.title_or_text
        return "perhaps text" if is_inside_a_line or self.holds(row, self.levels) else self.title_or_text

    def _role_after_the_last_foresight(self, row: Row) -> RowRole | Doubt:
        """It is a side shot or a second reading, or else part of the footer."""
        has_words = self.has_words_for_figures(row)
        if not self.in_footer and self._has_the_place_of_a_sum(row):
            return "perhaps a sum"
        if not self.in_footer and (self._has_a_level(row) or not (row.label or has_words)):
            return "data"
        if row.label == "totals" and not has_words:
            return "sum"  # the user is told of any figure of it that is no sum
        if has_words or not self._could_be_readings(row):
            return "text"
        if self._has_a_level(row) and not row.label:
            return "data"
        is_set_apart = self.in_footer or self.follows_a_gap(row)
        if (row.label and is_set_apart) or ((is_set_apart or row.is_only_a_label) and self.is_explained(row)):
            return "text"
        return "perhaps text"

    def plainly_data(self) -> Sequence[bool]:
        """A point with a number in its name, whose backsight is too small for a sum."""
        if not self.name_columns or not self.backsights:
            return super().plainly_data()
        names, backsights = self.sheet.texts(self.name_columns[0]), self.figure_columns[self.backsights[0]]
        largest = _TIMES_A_READING_IN_A_SUM * self._usual_reading
        rows = zip(names, backsights, strict=True)
        return [is_a_numbered_name(name) and 0 < (back or 0) < largest for name, back in rows]

    def note(self, place: int, role: RowRole) -> None:
        super().note(place, role)
        if self.last_data == place:
            has_backsight = any(self.figure_columns[index][place] for index in self.backsights)
            has_foresight = any(self.figure_columns[index][place] for index in self.foresights)
            if self.has_a_row_to_each_station and self.table.rows_per_record > 1:
                self._set_up_is_open = False  # the foresight is in a later row of the same record
            elif has_backsight or has_foresight:
                self._set_up_is_open = has_backsight and not (has_foresight and self.has_a_row_to_each_station)

    def _line_has_ended_before(self, row: Row) -> bool:
        return self.last_data is not None and not self._set_up_is_open

    def _has_a_level(self, row: Row) -> bool:
        return bool(row.names) and self.holds(row, self.levels)

    def _is_a_sum(self, row: Row) -> bool:
        """One figure may equal a sum by chance, so then it takes a label as well, or the end of the line."""
        if self.adds_up_beyond_chance(row):
            return True
        looks_the_part = row.label or (not row.names and self._line_has_ended_before(row))
        return bool(looks_the_part and not self._has_a_level(row) and self.columns_adding_up(row))

    def _is_like_the_unnamed_point_above(self, row: Row) -> bool:
        """Inside a line whose turning points have no names, nothing but its figures tells a page's sums from one."""
        if row.names or row.label or self.last_data is None or self._line_has_ended_before(row):
            return False
        return not self.row(self.last_data).names and self._could_be_readings(row)

    def _has_the_place_of_a_sum(self, row: Row) -> bool:
        """A last row without a name that has a backsight again, where nothing can follow it."""
        has_both = self.holds(row, self.backsights) and self.holds(row, self.foresights)
        is_last = not row.names and has_both and self._next_with_a_reading(row) is None
        return is_last and (not self.has_a_row_to_each_station or not self._could_be_readings(row))

    def _has_a_sight_ahead_from(self, row: Row) -> bool:
        return any(self.holds(own, self.ahead) for own in chain([row], self.rows_after(row)))

    def _next_with_a_reading(self, row: Row) -> Row | None:
        return next((other for other in self.rows_after(row) if self.holds(other, self.readings)), None)

    def _starts_a_line(self, row: Row) -> bool:
        """A whole station; or a backsight alone, with a sight ahead to follow."""
        if not self.holds(row, self.backsights) or self.has_words_for_figures(row):
            return False
        if self.has_a_row_to_each_station:
            is_named = len(row.names) == len(self.name_columns)
            is_a_result = row.label and (self.in_footer or not self._could_be_readings(row))
            return is_named and not is_a_result
        following = self._next_with_a_reading(row)
        if following is None or self.holds(row, self.ahead):
            return False
        is_a_result = (row.label or (self.in_footer and not row.names)) and self.is_explained(row)
        goes_on = self.holds(following, self.ahead) or (not following.names and not row.label and bool(row.names))
        return goes_on and self._could_be_readings(following) and not is_a_result

    def _opens_the_row_below(self, row: Row) -> bool:
        """Whether it gives the name or the level of the point on which the next row takes its backsight."""
        below = next(iter(self.rows_after(row)), None)
        if below is None or not (row.names or self.holds(row, self.levels)) or not self.holds(below, self.backsights):
            return False
        is_the_same_point = not below.names or below.names[:1] == row.names[:1]
        starts_there = not self.holds(below, self.ahead) or self.has_a_row_to_each_station or self.last_data is None
        return is_the_same_point and starts_there

    def _closes_the_row_above(self, row: Row) -> bool:
        """Whether it gives the level of the point on which the row above has taken its foresight."""
        if self.last_data != row.place - 1 or row.label or not self.holds(row, self.levels):
            return False
        above = self.row(row.place - 1)
        is_the_same_point = not row.names or not above.names or above.names[-1] == row.names[0]
        has_only_a_foresight = self.has_a_row_to_each_station or not self.holds(above, self.backsights)
        is_waiting = self.holds(above, self.foresights) and has_only_a_foresight and not self.holds(above, self.levels)
        return is_the_same_point and is_waiting

    @cached_property
    def _usual_reading(self) -> float:
        return median([abs(v) for index in self.readings for v in known(self.figure_columns[index]) if v] or [1.0])

    def _could_be_readings(self, row: Row) -> bool:
        shares = [abs(row.figures[index]) / self._usual_reading for index in self.readings if index in row.figures]
        return not shares or any(_LEAST_SHARE_OF_A_READING <= share <= _MOST_TIMES_A_READING for share in shares)


class Listing(Book):
    """A row to each reading. It ends with the last one that names its kind, or whose name is no label."""

    def _names_a_sight(self, row: Row) -> bool:
        return any(kind_of_sight(row.text(index)) for index in self.indices("kind"))

    def _role_without_a_reading(self, row: Row) -> RowRole | Doubt:
        return "perhaps text" if self._names_a_sight(row) else self.title_or_text

    def _line_has_ended_before(self, row: Row) -> bool:
        is_to_come = (own.names and not own.label and self.holds(own, self.readings) for own in self.rows_after(row))
        return self.last_data is not None and not self._names_a_sight(row) and not any(is_to_come)
