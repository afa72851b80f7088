"""Rows of sums. A row is a sum because its figures are sums, whatever its label says."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from math import sqrt
from typing import NamedTuple

from levelgui.formats.tables.fields import DISTANCES, FIGURES, SIGHTS, STEPS
from levelgui.formats.tables.figures import decimals_of
from levelgui.formats.tables.read import Records
from levelgui.model.layouts import DATA_ROLES, Column, TableLayout

RowFigures = Mapping[int, float]  # as they are written, by the index of their column
EXACTLY = 1e-7  # what adding up leaves in the last bits
_OTHER_UNITS = (1.0, 1e3, 1e-3)  # a total of metres may be given in millimetres or in kilometres


def summed_columns(table: TableLayout) -> list[Column]:
    """Those that tables add up. A sum of levels means nothing."""
    return table.having(*STEPS, *SIGHTS, *DISTANCES, "mean", "length", "stations")


@dataclass
class _Stretch:
    """Rows of data that follow each other."""

    first_row: int = 0
    sums: dict[int, float] = field(default_factory=dict)
    rises: dict[int, float] = field(default_factory=dict)  # the sums of the positive figures alone
    counts: dict[int, int] = field(default_factory=dict)
    first: dict[int, float] = field(default_factory=dict)
    last: dict[int, float] = field(default_factory=dict)

    def add(self, row: int, figures: RowFigures) -> None:
        self.first_row = self.first_row or row
        for index, value in figures.items():
            self.sums[index] = self.sums.get(index, 0.0) + value
            self.rises[index] = self.rises.get(index, 0.0) + max(value, 0.0)
            self.counts[index] = self.counts.get(index, 0) + 1
            self.first.setdefault(index, value)
        self.last.update(figures)

    def results(self) -> Iterator[float]:
        """What a booker works out under a table: sums, their differences, and last level less first."""
        yield from self.sums.values()
        for index, rises in self.rises.items():
            yield from (rises, rises - self.sums[index])
        yield from (one - other for one, other in combinations(self.sums.values(), 2))
        yield from (one + other for one, other in combinations(self.sums.values(), 2))
        yield from (self.last[index] - self.first[index] for index in self.first)


def _rounds_to(written: float, computed: float) -> bool:
    """Whether the two are equal as far as the first is written, and to a part in a thousand."""
    half_a_place = 0.5 * 10.0 ** -decimals_of([written])
    return abs(written - computed) <= min(half_a_place, 1e-3 * abs(written)) + EXACTLY


class RunningSums:
    """The sums of each column since the last row of sums, since the last header, and since the top."""

    def __init__(self) -> None:
        self.page, self.under_header, self.whole = _Stretch(), _Stretch(), _Stretch()

    @property
    def _stretches(self) -> tuple[_Stretch, ...]:
        return self.page, self.whole, self.under_header

    def add(self, row: int, figures: RowFigures) -> None:
        for stretch in self._stretches:
            stretch.add(row, figures)

    def turn_page(self) -> None:
        self.page = _Stretch()

    def pass_a_header(self) -> None:
        self.under_header = _Stretch()

    def adding_up(self, figures: RowFigures, fewest_terms: int = 2) -> tuple[list[int], int]:
        """The columns in which this row holds the sum of those above, and the first row of that sum."""
        candidates = []
        for stretch in self._stretches:
            enough = [index for index in figures if stretch.counts.get(index, 0) >= fewest_terms]
            equal = [index for index in enough if abs(figures[index] - stretch.sums[index]) <= EXACTLY]
            candidates.append((equal, stretch.first_row))
        return max(candidates, key=lambda candidate: len(candidate[0]))

    def explains(self, value: float) -> bool:
        """Whether the figure is one of the results of the rows above, in any column, with either sign, in m or mm.

        That is a wide net, so it never sets a row aside by itself.
        """
        results = (result for stretch in self._stretches for result in stretch.results())
        return any(_rounds_to(abs(value), abs(result) * unit) for result in results for unit in _OTHER_UNITS)

    def nearest_sum(self, index: int, value: float) -> tuple[float, int] | None:
        """The sum of a column that this figure is meant to be, and the count of its terms."""
        sums = [(s.sums[index], s.counts[index]) for s in self._stretches if index in s.sums]
        return min(sums, key=lambda own: abs(own[0] - value), default=None)


class SumRow(NamedTuple):
    row: int
    first_row: int  # of those that it adds up
    last_row: int
    agreeing: list[Column]
    differing: list[tuple[Column, float, float]]  # with what is written, and the sum


def check_sums(records: Records) -> Iterator[SumRow]:
    """Each row that the layout calls a sum."""
    sheet, table = records.sheet, records.table
    if "sum" not in table.rows.values():
        return
    summed = {column.index: column for column in summed_columns(table)}
    columns = {column.index: sheet.figures(column.index, column.decimal) for column in table.having(*FIGURES)}
    sums, last_row = RunningSums(), 0
    confirmed = set[int]()  # columns whose total has agreed. A further one is what it should be, or the like
    last_places = {index: 10.0 ** -decimals_of(filter(None, columns[index])) for index in summed}
    for place, row in enumerate(sheet.numbers):
        role = table.rows.get(row, "data")
        figures = {index: value for index, values in columns.items() if (value := values[place]) is not None}
        if role in DATA_ROLES or role == "left out":  # the sheet counts a row that the user leaves out
            sums.add(row, figures)
            last_row = row
            confirmed.clear()
        elif role == "heading":
            sums.pass_a_header()
        elif role == "sum":
            own = {index: value for index, value in figures.items() if index in summed}
            adding_up, first_row = sums.adding_up(own, fewest_terms=1)
            found = SumRow(row, first_row, last_row, [summed[index] for index in adding_up], [])
            confirmed.update(adding_up if first_row == sums.whole.first_row else ())
            for index, value in own.items():
                if (
                    index not in adding_up
                    and index not in confirmed
                    and not sums.explains(value)
                    and (nearest := sums.nearest_sum(index, value))
                ):
                    total, terms = nearest
                    # A spreadsheet adds up digits that it does not show.
                    rounding = last_places[index] * sqrt(terms) if summed[index].field != "stations" else 0.0
                    if abs(value - total) > rounding:
                        found.differing.append((summed[index], value, total))
            yield found
            sums.turn_page()
