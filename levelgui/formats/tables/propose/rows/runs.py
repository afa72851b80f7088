"""The rows of a table of runs."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import compress

from levelgui.formats.tables.confirm.sums import EXACTLY
from levelgui.formats.tables.fields import STEPS
from levelgui.formats.tables.figures import is_blank
from levelgui.formats.tables.propose.contents import is_a_failed_figure
from levelgui.formats.tables.propose.headers import width_of
from levelgui.formats.tables.propose.rows.judge import Doubt, Judge, Row, is_a_numbered_name, label_of, label_of_name
from levelgui.formats.tables.propose.vocabulary import meanings_in
from levelgui.formats.tables.read import halves
from levelgui.model.layouts import DATA_ROLES, Field, RowRole

_UNITS = frozenset(("m", "mm", "cm", "km", "ft", "м", "мм", "см", "км"))


def _is_a_label_and_a_unit(start: str, end: str) -> bool:
    """As in "Misclosure | mm | 0.4"."""
    return end.strip("()[]") in _UNITS and bool(label_of(start))


class RunsWithTwoEnds(Judge):
    """Each run names its From and its To."""

    def role_of(self, row: Row) -> RowRole | Doubt:
        start, end = self._starts[row.place], self._ends[row.place]
        end = "" if _is_a_label_and_a_unit(start, end) else end
        has_both_ends, is_joined = bool(start and end), self._is_joined(row)
        if not self.has_figures(row):
            return self._role_without_figures(row, has_both_ends, is_joined)
        if not has_both_ends:
            return self._role_without_an_end(row, start, end, is_joined)
        if not is_joined or self._is_a_footer_that_names_its_line(row):
            return self._role_of_a_stray_run(row)
        is_a_spur = min(self._times_named[start], self._times_named[end]) == 1
        may_be_a_sum = self._totals_its_line(row) or (is_a_spur and self.adds_up_beyond_chance(row))
        return "perhaps a sum" if may_be_a_sum else "data"

    def _role_without_an_end(self, row: Row, start: str, end: str, is_joined: bool) -> RowRole | Doubt:
        """It has figures, but lacks its From or its To."""
        is_under_the_runs = row.place > self._last_run
        claims_a_total = (
            any("totals" in meanings_in(text, "rows") for text in row.cells if text) or row.label == "totals"
        )
        if self.adds_up_beyond_chance(row) or (claims_a_total and not is_joined):
            return "sum"  # the user is told of any figure of it that is no sum
        if is_joined or (end and not row.label and not (self.in_footer and is_under_the_runs)):
            return "data"  # the reader fills the end in, or says that it is missing
        if self.columns_adding_up(row, fewest_terms=1):
            return "sum"  # under a label of the office's own, or none
        if row.label or row.is_a_caption or (not start and self.is_explained(row)):
            return self.title_or_text  # a footer, such as the misclosure and its limit
        if self.last_data is None and self.has_words_for_figures(row):
            return "title"
        is_set_apart = self.in_footer or self.follows_a_gap(row) or self.has_words_for_figures(row)
        return "text" if start and is_set_apart and is_under_the_runs else "perhaps text"

    def _role_without_figures(self, row: Row, has_both_ends: bool, is_joined: bool) -> RowRole | Doubt:
        if has_both_ends and (is_joined or (self._last_run < 0 and not self.is_at_a_bare_top)):
            return "data"  # the reader says that its height difference is missing
        if is_joined:
            return "perhaps text"
        is_a_footer = row.place > self._last_run and self.has_words_for_figures(row)
        is_words = row.label or row.is_a_caption or is_a_footer or self.is_at_a_bare_top
        return "perhaps text" if has_both_ends and not is_words else self.title_or_text

    def _role_of_a_stray_run(self, row: Row) -> RowRole | Doubt:
        """It has both ends, but no other run leads to either."""
        below = next(iter(self.rows_after(row)), row)
        if self.is_at_a_bare_top and width_of(row.cells) > width_of(below.cells):
            return "title"  # whose words happen to be parted as cells are
        if self.is_at_a_bare_top and self._is_written_unlike(row, below):
            return "perhaps text"  # such as "Levelling line 3"
        if self.adds_up_beyond_chance(row) or (row.label == "totals" and self.columns_adding_up(row)):
            return "sum"
        if self.has_words_for_figures(row) and (
            self.is_at_a_bare_top or self.in_footer or row.label or row.is_a_caption
        ):
            return self.title_or_text
        if row.label and self.last_data is not None and not self._leads_on(row):
            return "text" if self.in_footer or self.is_explained(row) else "perhaps text"
        return "data"

    def _is_written_unlike(self, row: Row, other: Row) -> bool:
        return len(row.figures) < len(other.figures) or self.has_decimals(row) < self.has_decimals(other)

    def _is_a_footer_that_names_its_line(self, row: Row) -> bool:
        """Rows such as "Total | A-A" and "Allowed | A-A" are joined to each other, but to no run without a label."""
        is_a_result = bool(row.label) and (self.in_footer or bool(self.columns_adding_up(row)))
        return is_a_result and self._named_without_a_label.isdisjoint(row.names)

    def _leads_on(self, row: Row) -> bool:
        """Whether it starts where the row above ends, or ends where the row below starts, as a line does."""
        start, end = self._starts[row.place], self._ends[row.place]
        return start == self._ends[row.place - 1] or end == self._starts[row.place + 1]

    def plainly_data(self) -> Sequence[bool]:
        """A run that shares both points with others. One that ends where the row above does may be its line's total."""
        shared = {name for name in self._named_without_a_label if self._times_named[name] > 1}
        rows = zip(self._is_a_run, self._starts, self._ends, ["", *self._ends], strict=False)
        return [is_a_run and start in shared and end in shared and end != above for is_a_run, start, end, above in rows]

    def _names_under(self, field: Field) -> list[str]:
        """By place. A cell under Section that holds no two names is taken whole, as a start."""
        if not (sections := self.indices("section")):
            texts = self.sheet.texts(self.indices(field)[0])
            return [text if text.isalnum() or not is_blank(text) else "" for text in texts]
        texts = self.sheet.texts(sections[0])
        pairs = halves([text if has_step else "" for text, has_step in zip(texts, self._has_a_step, strict=True)])
        return [(pair or (text, ""))[field == "to"] for pair, text in zip(pairs, texts, strict=True)]

    @cached_property
    def _starts(self) -> list[str]:
        return self._names_under("from")

    @cached_property
    def _ends(self) -> list[str]:
        return self._names_under("to")

    @cached_property
    def _has_a_step(self) -> list[bool]:
        """By place: whether the row has a height difference, or what was meant as one."""
        has_step = [False] * (len(self.sheet.rows) + 1)
        for index in self.indices(*STEPS, "mean"):
            cells = zip(has_step, self.figure_columns[index], self.sheet.texts(index), strict=True)
            has_step = [
                own or value is not None or bool(text and is_a_failed_figure(text)) for own, value, text in cells
            ]
        return has_step

    @cached_property
    def _is_a_run(self) -> list[bool]:
        """By place: whether the row has both ends too."""
        rows = zip(self._starts, self._ends, self._has_a_step, strict=True)
        return [
            bool(start and end and has_step) and not _is_a_label_and_a_unit(start, end) for start, end, has_step in rows
        ]

    @cached_property
    def _times_named(self) -> Counter[str]:
        return Counter(compress(self._starts, self._is_a_run)) + Counter(compress(self._ends, self._is_a_run))

    @cached_property
    def _named_without_a_label(self) -> set[str]:
        """The ends of the runs in which neither name reads like a footer's."""
        if all(map(is_a_numbered_name, self._times_named)):  # as in most long tables
            return set(self._times_named)
        runs = compress(zip(self._starts, self._ends, strict=True), self._is_a_run)
        return {name for ends in runs if not any(map(label_of_name, (*ends, " ".join(ends)))) for name in ends}

    @cached_property
    def _last_run(self) -> int:
        return max((place for place, is_a_run in enumerate(self._is_a_run) if is_a_run), default=-1)

    def _is_joined(self, row: Row) -> bool:
        """Whether another row is a run to or from a point that this one names."""
        in_this_row = 1 if self._is_a_run[row.place] else 0
        names = [name for name in (self._starts[row.place], self._ends[row.place]) if name]
        # Several rows such as "Line 1 | total" are not joined by their label, but two points may both have such names.
        telling = [name for name in names if not label_of_name(name)] or names
        return any(self._times_named[name] > in_this_row for name in telling)

    def _totals_its_line(self, row: Row) -> bool:
        """Whether it leads from end to end of the runs just above it, and all its figures are exactly their sums."""
        figures = {index: value for index, value in row.figures.items() if index in self.summed}
        reached, place = self._ends[row.place], row.place
        while place and self._is_a_run[place - 1] and self._ends[place - 1] == reached:
            place, reached = place - 1, self._starts[place - 1]
            if reached == self._starts[row.place] and row.place - place > 1:
                sums = {i: sum(filter(None, self.figure_columns[i][place : row.place])) for i in figures}
                is_labelled = any("totals" in meanings_in(text, "rows") for text in row.cells if text not in row.names)
                return (len(figures) > 1 or is_labelled) and all(abs(sums[i] - figures[i]) < EXACTLY for i in figures)
        return False


class RunsByPoint(Judge):
    """A row to each point, with the step that leads to it or from it; or with the steps in rows between."""

    def role_of(self, row: Row) -> RowRole | Doubt:
        return self._role_with_a_step(row) if self._has_a_step(row) else self._role_without_a_step(row)

    def _role_with_a_step(self, row: Row) -> RowRole | Doubt:
        is_at_the_end = row.place > self._last_plain_step
        may_be_a_sum = row.label or (is_at_the_end and not row.names)
        if self.adds_up_beyond_chance(row) or (may_be_a_sum and self.columns_adding_up(row)):
            return "sum"
        if not is_at_the_end or self.holds(row, self.levels) or not (row.label or self.in_footer):
            return "data"
        if row.label == "totals":
            return "sum"  # the user is told of any figure of it that is no sum
        is_a_footer = self.in_footer or self.follows_a_gap(row) or (row.is_only_a_label and self.is_explained(row))
        return "text" if is_a_footer else "perhaps text"

    def _role_without_a_step(self, row: Row) -> RowRole | Doubt:
        if row.names and self._is_an_end_or_stands_between_steps(row):
            return "data"
        if row.label or row.is_a_caption or self.last_data is None:
            return self.title_or_text
        if row.names and row.place < self._last_plain_step:  # the start of another line, or a remark
            is_a_point = self.has_figures(row) or any(row.names == other.names for other in self._steps)
            return "data" if is_a_point else "text" if row.is_a_sentence else "perhaps data"
        return "perhaps text" if self.has_figures(row) and not (self.in_footer or self.is_explained(row)) else "text"

    def _has_a_step(self, row: Row) -> bool:
        return self.holds(row, self.indices(*STEPS, "mean")) and self.has_figures(row)

    @cached_property
    def _steps(self) -> list[Row]:
        rows = map(self.row, range(len(self.sheet.rows)))
        return [row for row in rows if self._has_a_step(row) and self.table.rows.get(row.number, "data") in DATA_ROLES]

    @cached_property
    def _last_plain_step(self) -> int:
        """The place of the last step whose name is no label; or, if none is named, of the last one above a name."""
        named = [row.place for row in self._steps if row.names and not row.label]
        rows = len(self.sheet.rows)
        between = [row.place for row in self._steps if row.place + 1 < rows and self.row(row.place + 1).names]
        return max(named or between, default=-1)

    @cached_property
    def _unnamed_steps(self) -> set[int]:
        return {row.place for row in self._steps if not row.names and row.place <= self._last_plain_step}

    def _is_an_end_or_stands_between_steps(self, row: Row) -> bool:
        """The start of the line; its end, if the first row has a step already; or a point between two steps."""
        if not self._steps:
            return False
        first = self._steps[0].place
        has_a_start = first > 0 and self.table.rows.get(self.sheet.numbers[first - 1]) != "heading"
        is_the_end = row.place == self._last_plain_step + 1 and not has_a_start
        return (
            row.place == first - 1 or is_the_end or not self._unnamed_steps.isdisjoint((row.place - 1, row.place + 1))
        )
