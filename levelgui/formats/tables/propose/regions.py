"""Finding the tables on a sheet by their headers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from msgspec.structs import replace as replace_fields

from levelgui.formats.tables.propose.contents import Contents
from levelgui.formats.tables.propose.headers import (
    has_figures,
    known_headers,
    lines_of,
    numbers_the_columns,
    unknown_header,
    width_of,
)
from levelgui.formats.tables.propose.headings import Heading, shape_by
from levelgui.formats.tables.propose.titles import stated_unit
from levelgui.formats.tables.sheet import Sheet
from levelgui.model.layouts import LAST_COLUMN, LAST_ROW, Column, Shape, TableLayout

ROWS_SAMPLED = 200
_MOST_CELLS_OF_A_TITLE = 2


@dataclass(frozen=True)
class Region:
    """One table with its titles and footers. Rows are given by their places on the sheet."""

    sheet: Sheet
    places: range
    header: range  # empty if there is none. It starts where the body does then
    first_column: int = 0
    last_column: int = LAST_COLUMN

    @cached_property
    def lines(self) -> list[list[Heading]]:
        """The headings for each row of a record. Most tables have one."""
        rows = [self.sheet.rows[place] for place in self.header]
        lines = lines_of(rows)
        return [[h for h in line if self.first_column <= h.index <= self.last_column] for line in lines]

    @property
    def headings(self) -> list[Heading]:
        return [heading for line in self.lines for heading in line]

    @cached_property
    def body(self) -> list[list[str]]:
        """The first rows under the header, without those of one cell, which say little of the columns."""
        header = [self.sheet.rows[place] for place in self.header]
        rows = self.sheet.rows[self.header.stop : min(self.places.stop, self.header.stop + ROWS_SAMPLED)]
        own = [cells for cells in rows if cells not in header and (width_of(cells) > 1 or has_figures(cells))]
        return [cells for cells in own if not (header and numbers_the_columns(cells))] or own

    @cached_property
    def indices(self) -> list[int]:
        """Of the columns that have a heading or a cell."""
        filled = {index for cells in self.body for index, text in enumerate(cells) if text}
        headed = {heading.index for heading in self.headings if heading.text}
        return sorted(index for index in filled | headed if self.first_column <= index <= self.last_column)

    def contents(self, index: int) -> Contents:
        return Contents([cells[index] if index < len(cells) else "" for cells in self.body])

    def lists(self) -> list["Region"]:
        """The parts of a region without a header, each with rows of one width."""
        body = range(self.header.stop, self.places.stop)
        groups = [list(group) for _width, group in groupby(body, lambda place: width_of(self.sheet.rows[place]))]
        tops = [self.places.start, *(group[0] for group in groups[1:])]
        return [
            replace(self, places=range(top, group[-1] + 1), header=range(group[0], group[0]))
            for top, group in zip(tops, groups, strict=False)
        ]

    def table(self, shape: Shape, columns: Sequence[Column], assumed: bool = False) -> TableLayout:
        """With these columns, and with all others that have a heading."""
        numbers, given = self.sheet.numbers, {column.place: column for column in columns}
        for line, headings in enumerate(self.lines):
            for heading in headings:
                if heading.text:
                    column = given.get((line, heading.index), Column(heading.index, line=line))
                    given[column.place] = replace_fields(column, heading=heading.text)
        return TableLayout(
            shape,
            tuple(given[place] for place in sorted(given)),
            {numbers[place]: "heading" for place in self.header},
            rows_per_record=len(self.lines) if len(self.lines) > 1 else 0,
            assumed=assumed,
            first_row=numbers[self.places.start] if self.places.start else 1,
            last_row=numbers[self.places.stop] - 1 if self.places.stop < len(numbers) else LAST_ROW,
            first_column=self.first_column,
            last_column=self.last_column,
        )


def region_of(sheet: Sheet, table: TableLayout) -> Region:
    """The region that a layout describes."""
    inside = [place for place, number in enumerate(sheet.numbers) if table.first_row <= number <= table.last_row]
    places = range(inside[0], inside[-1] + 1) if inside else range(0)
    first = next((place for place in places if table.rows.get(sheet.numbers[place]) == "heading"), places.start)
    stop = next((p for p in range(first, places.stop) if table.rows.get(sheet.numbers[p]) != "heading"), places.stop)
    return Region(sheet, places, range(first, stop), table.first_column, table.last_column)


def _top_of_titles(sheet: Sheet, header: range, floor: int) -> int:
    """The rows of a word or two just above a later header are its titles, and not the last table's footer."""
    top = header.start
    while (
        top > floor and width_of(sheet.rows[top - 1]) <= _MOST_CELLS_OF_A_TITLE and not has_figures(sheet.rows[top - 1])
    ):
        top -= 1
    return top


def _repeats(sheet: Sheet, header: range, top: int, last: Region) -> bool:
    """A header that is only repeated, as on a new page, does not end its table."""

    def texts(rows: range) -> list[tuple[int, str]]:
        return [(index, text) for place in rows for index, text in enumerate(sheet.rows[place]) if text]

    unit = stated_unit(sheet.rows[top : header.start])
    same_unit = not unit or unit == stated_unit(sheet.rows[last.places.start : last.header.start])
    return same_unit and texts(header) == texts(last.header)[: len(texts(header))]


def _parted_without_a_gap(region: Region, headings: list[Heading]) -> list[list[Heading]]:
    """Where the headings start again, or where a few benchmarks are listed beside the runs."""
    texts, meanings = [heading.text for heading in headings], [heading.meaning for heading in headings]
    times = texts.count(texts[0])
    size = len(texts) // times
    if texts == texts[:size] * times and times > 1:
        return [headings[first : first + size] for first in range(0, len(texts), size)]
    if meanings[-2:] == ["point", "height"] and "from" in meanings and not region.contents(headings[-1].index).is_full:
        return [headings[:-2], headings[-2:]]
    return [headings]


def _side_by_side(region: Region) -> list[Region]:
    """Most often an empty column parts such tables."""
    in_use = set(region.indices)
    groups = [list(group) for used, group in groupby(region.lines[0], lambda heading: heading.index in in_use) if used]
    if len(groups) == 1:
        groups = _parted_without_a_gap(region, groups[0])
    if len(groups) < 2 or not all(map(shape_by, groups)):
        return [region]
    firsts = [0, *(group[0].index for group in groups[1:])]
    lasts = [*(first - 1 for first in firsts[1:]), LAST_COLUMN]
    return [replace(region, first_column=first, last_column=last) for first, last in zip(firsts, lasts, strict=True)]


def find_regions(sheet: Sheet) -> list[Region]:
    regions: list[Region] = []
    end, floor = len(sheet.rows), 0
    for header in known_headers(sheet):
        top = _top_of_titles(sheet, header, floor) if regions else 0
        floor = header.stop
        if regions and _repeats(sheet, header, top, regions[-1]):
            continue
        if regions:
            regions[-1] = replace(regions[-1], places=range(regions[-1].places.start, top))
        regions.append(Region(sheet, range(top, end), header))
    if not regions:
        return [Region(sheet, range(end), unknown_header(sheet))]
    return [part for region in regions for part in _side_by_side(region)]
