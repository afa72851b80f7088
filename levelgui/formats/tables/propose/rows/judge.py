"""What the rules of all shapes know of a row."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from levelgui.formats.tables.confirm import RunningSums, summed_columns
from levelgui.formats.tables.fields import FIGURES, HEMISPHERES, NAMES, VERTICAL, computed_fields
from levelgui.formats.tables.figures import angle_in, decimals_of, is_blank
from levelgui.formats.tables.propose.contents import is_a_failed_figure
from levelgui.formats.tables.propose.vocabulary import phrases
from levelgui.formats.tables.sheet import FormulaCell, Sheet
from levelgui.model.layouts import DATA_ROLES, Column, Field, RowRole, TableLayout

_MOST_WORDS_IN_A_NAME = 2

Doubt = Literal["perhaps data", "perhaps a sum", "perhaps text"]  # the likelier reading. The user is asked
Label = Literal["", "totals", "footer"]  # "Total" claims to add up; "Misclosure" or "Allowed" does not


@lru_cache(maxsize=4096)
def label_of(text: str) -> Label:
    """What its first word makes of a text. Sum-1 and Check 2 are names."""
    if text.startswith(("Σ", "∑")):
        return "totals"
    said = phrases(text, "rows")
    if not said or (len(said) > 1 and said[1].text.isdigit() and "=" not in text):
        return ""
    return "totals" if said[0].meaning == "totals" else "footer" if said[0].meaning == "footer" else ""


def is_a_numbered_name(name: str) -> bool:
    """Such as N3517. Long tables have many, and none needs looking up."""
    return name.isalnum() and name[-1].isdigit()


def label_of_name(name: str) -> Label:
    return "" if is_a_numbered_name(name) else label_of(name)


@dataclass(slots=True)
class Row:
    place: int
    number: int
    cells: list[str]
    figures: dict[int, float]  # in the columns of figures, by their index
    names: list[str]  # in the columns of names

    def text(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) and not is_blank(self.cells[index]) else ""

    @property
    def _naming_texts(self) -> list[str]:
        """A row without names may have its label in any cell."""
        return self.names or [text for index, text in enumerate(self.cells) if index not in self.figures]

    @property
    def label(self) -> Label:
        """A printout may spread it over the cells of two names."""
        texts = filter(None, [*self._naming_texts, " ".join(self.names)])
        return next(filter(None, map(label_of_name, texts)), "")

    @property
    def is_a_sentence(self) -> bool:
        return any(len(name.split()) > _MOST_WORDS_IN_A_NAME for name in self.names)

    @property
    def is_only_a_label(self) -> bool:
        """Such as "Check" or "Allowable misclosure". "Check A" and "Total garage" could name points."""
        said = (phrase for text in self._naming_texts for phrase in phrases(text, "rows", "units"))
        return bool(self.label) and all(phrase.topic for phrase in said)

    @property
    def is_a_caption(self) -> bool:
        """As in a title block: "Observer: | R. Hale", or "Page 2"."""
        known = any(phrase.topic for name in self.names for phrase in phrases(name, "aside")[:1])
        return known or any(text.endswith((":", "=")) for text in self.cells)


def _figures(sheet: Sheet, column: Column) -> Sequence[float | None]:
    if column.field in HEMISPHERES:
        return [angle_in(text, HEMISPHERES[column.field]) for text in sheet.texts(column.index)]
    return sheet.figures(column.index, column.decimal)


class Judge:
    """Goes down one table. A subclass gives `role_of`; it may count on `note` having been told of every row above."""

    def __init__(self, sheet: Sheet, table: TableLayout) -> None:
        self.sheet, self.table = sheet, table
        self._first_line = [column for column in table.columns if not column.line]
        of_figures = [column for column in self._first_line if column.field in FIGURES]
        self.figure_columns = {column.index: _figures(sheet, column) for column in of_figures}
        self.measured = [column.index for column in of_figures if column.field not in computed_fields(table)]
        self.summed = {column.index for column in summed_columns(table)}
        self.vertical, self.levels = set(self.indices(*VERTICAL)), self.indices("height", "instrument")
        self.name_columns = self.indices(*NAMES) or self.indices("chainage", "remarks")
        self.last_data: int | None = None  # the place of the last row of data
        self.in_footer = False  # since that row there has been a sum, or a footer with figures
        self._sums, self._unsummed = RunningSums(), list[int]()

    def role_of(self, row: Row) -> RowRole | Doubt:
        raise NotImplementedError

    def plainly_data(self) -> Sequence[bool]:
        """By place: the rows that need no look, which spares a long table most of the work."""
        return [False] * len(self.sheet.rows)

    def note_data(self, places: range) -> None:
        """Rows that were plainly data, and were passed without a look."""
        self._unsummed += places[:-1]
        for place in places[-1:]:
            self.note(place, "data")

    def note(self, place: int, role: RowRole) -> None:
        if role in DATA_ROLES or role == "left out":
            self._unsummed.append(place)
            self.last_data, self.in_footer = place, False
        elif role == "sum":
            self.sums.turn_page()
            self.in_footer = True
        elif role == "heading":
            self.sums.pass_a_header()
        elif role == "text" and self.row(place).figures:
            self.in_footer = True

    @property
    def sums(self) -> RunningSums:
        """Of the rows of data so far. They are added up only when a row asks for them."""
        for row in map(self.row, self._unsummed):
            self._sums.add(row.number, row.figures)
        self._unsummed.clear()
        return self._sums

    @property
    def title_or_text(self) -> RowRole:
        """A row that is no data is a title above the first row of data, and text below it."""
        return "title" if self.last_data is None else "text"

    @property
    def is_at_a_bare_top(self) -> bool:
        """No header parts the titles from the data, and no data has come yet."""
        return self.last_data is None and "heading" not in self.table.rows.values()

    def indices(self, *fields: Field) -> list[int]:
        return [column.index for column in self._first_line if column.field in fields]

    def row(self, place: int) -> Row:
        cells = self.sheet.rows[place]
        figures = {
            index: value for index, column in self.figure_columns.items() if (value := column[place]) is not None
        }
        names = [cells[index] for index in self.name_columns if index < len(cells) and not is_blank(cells[index])]
        return Row(place, self.sheet.numbers[place], cells, figures, names)

    def rows_after(self, row: Row) -> Iterable[Row]:
        return map(self.row, range(row.place + 1, len(self.sheet.rows)))

    def holds(self, row: Row, indices: Iterable[int]) -> bool:
        """Whether one of these columns has a figure in this row, or what was meant as one."""
        return any(
            index in row.figures or ((text := row.text(index)) and is_a_failed_figure(text)) for index in indices
        )

    def has_figures(self, row: Row) -> bool:
        if any(isinstance(text, FormulaCell) for text in row.cells) and (row.label or not row.names):
            return bool(row.figures)  # a row of sums that were never calculated
        return bool(row.figures) or self.holds(row, self.measured)

    def has_decimals(self, row: Row) -> bool:
        return decimals_of(row.figures[index] for index in self.measured if index in row.figures) > 0

    def has_words_for_figures(self, row: Row) -> bool:
        texts = (row.text(index) for index in self.measured if index not in row.figures)
        return any(text and not is_a_failed_figure(text) for text in texts)

    def follows_a_gap(self, row: Row) -> bool:
        return row.place > 0 and self.sheet.numbers[row.place - 1] < row.number - 1

    def columns_adding_up(self, row: Row, fewest_terms: int = 2) -> list[int]:
        figures = {index: value for index, value in row.figures.items() if index in self.summed}
        return self.sums.adding_up(figures, fewest_terms)[0]

    def adds_up_beyond_chance(self, row: Row) -> bool:
        """In two columns of heights or readings, or in one of those and in all the others that it fills."""
        # A short page may have one foresight only, which is its own sum.
        columns = self.columns_adding_up(row) and self.columns_adding_up(row, fewest_terms=1)
        vertical, in_all = (
            len(self.vertical.intersection(columns)),
            len(columns) == len(self.summed & row.figures.keys()),
        )
        return vertical >= 2 or (vertical == 1 and in_all and len(columns) >= 2)

    def is_explained(self, row: Row) -> bool:
        """Whether each of its figures follows from the rows above, as a misclosure does. Chance can do that too."""
        first_levels = [self.sums.whole.first.get(index) for index in self.levels]  # to be taken from the last
        figures = row.figures.values()
        return bool(figures) and all(
            own in first_levels or -own in first_levels or self.sums.explains(own) for own in figures
        )
