"""Finding the tables on a sheet by their headers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from msgspec.structs import replace as replace_fields

from levelgui.formats.tables.figures import figure_in
from levelgui.formats.tables.propose.contents import Contents, is_a_failed_figure
from levelgui.formats.tables.propose.headings import (
    Heading,
    headings_of,
    is_a_header,
    read_heading,
    shape_by,
    with_statistics_marked,
)
from levelgui.formats.tables.propose.separators import HEADER_WITHIN
from levelgui.formats.tables.propose.titles import stated_unit
from levelgui.formats.tables.sheet import Sheet
from levelgui.model.layouts import LAST_COLUMN, LAST_ROW, Column, Shape, TableLayout

ROWS_SAMPLED = 200
MOST_HEADER_ROWS = 5
_ROWS_OF_A_TITLE_BLOCK = 12
_FIGURE = re.compile(r"(?:^|\0)[-+−–]?[.,]?[0-9][0-9., eE+-]*(?:\0|$)")  # among cells that are joined by \0
_DECIMAL = re.compile(r"(?:^|\0)[-+−–]?[0-9]*[.,][0-9]+(?:\0|$)")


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
        lines = _lines_of(rows)
        return [[h for h in line if self.first_column <= h.index <= self.last_column] for line in lines]

    @property
    def headings(self) -> list[Heading]:
        return [heading for line in self.lines for heading in line]

    @cached_property
    def body(self) -> list[list[str]]:
        """The first rows under the header, without those of one cell, which say little of the columns."""
        header = [self.sheet.rows[place] for place in self.header]
        rows = self.sheet.rows[self.header.stop : min(self.places.stop, self.header.stop + ROWS_SAMPLED)]
        own = [cells for cells in rows if cells not in header and (_width(cells) > 1 or _has_figures(cells))]
        return [cells for cells in own if not _numbers_the_columns(cells)] or own

    @cached_property
    def indices(self) -> list[int]:
        """Of the columns that have a heading or a cell."""
        filled = {index for cells in self.body for index, text in enumerate(cells) if text}
        headed = {heading.index for heading in self.headings if heading.text}
        return sorted(index for index in filled | headed if self.first_column <= index <= self.last_column)

    def contents(self, index: int) -> Contents:
        return Contents([cells[index] if index < len(cells) else "" for cells in self.body])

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


def _lines_of(rows: Sequence[Sequence[str]]) -> list[list[Heading]]:
    """Where a station takes several rows, the last rows of the header show what stands in each: back over fore."""
    rows = [cells for cells in rows if not _numbers_the_columns(cells)]
    for count in range(len(rows), 1, -1):
        lines = [headings_of([*rows[:-count], cells]) for cells in rows[-count:]]
        backsights = {heading.index for heading in lines[0] if heading.meaning == "backsight"}
        if any(h.meaning == "foresight" and h.index in backsights for line in lines[1:] for h in line):
            return lines
    return [with_statistics_marked(headings_of(rows))]


def _width(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _has_figures(cells: Sequence[str]) -> bool:
    return bool(_FIGURE.search("\0".join(cells)))


def _has_decimals(cells: Sequence[str]) -> bool:
    return bool(_DECIMAL.search("\0".join(cells)))


def _numbers_the_columns(cells: Sequence[str]) -> bool:
    filled = [text.strip("()") for text in cells if text]
    return len(filled) > 2 and filled == [str(number) for number in range(1, len(filled) + 1)]


def _may_start_a_header(cells: Sequence[str], is_first: bool) -> bool:
    """Further down it takes more, since a row of names alone may happen to read like one."""
    if _has_decimals(cells) or _width(cells) < 2:
        return False
    headings = [read_heading(text) for text in cells]
    if any(_has_figures([heading.text]) for heading in headings if heading.meaning != "dated"):
        return False
    if any(heading.meaning == "dated" for heading in headings):
        return is_first and shape_by(headings) is not None
    words = sum(bool(heading.meaning) and len(heading.text) > 1 for heading in headings)
    understood = sum(heading.is_sure for heading in headings)
    return bool(shape_by(headings) and words) or (words >= (2 if is_first else 3) and understood >= 2)


def _could_be_a_run(cells: Sequence[str], headings: Sequence[Heading], below: Sequence[Sequence[str]]) -> bool:
    """1, 2, 3, 4 is a run if other runs lead to marks of those names, and have whole numbers too."""
    ends = [heading.index for heading in headings if heading.meaning in ("from", "to")]
    named_below = {other[index] for other in below for index in ends if index < len(other)}
    is_joined = len(ends) == 2 and all(index < len(cells) and cells[index] in named_below for index in ends)
    return is_joined and not any(map(_has_decimals, below))


def _continues_the_header(sheet: Sheet, first: int, place: int) -> bool:
    """Whether the row holds units, the numbers of the columns, or headings under a wider one."""
    cells, below = sheet.rows[place], sheet.rows[place + 1 : place + 1 + _ROWS_OF_A_TITLE_BLOCK]
    own = {index: read_heading(text) for index, text in enumerate(cells) if text}
    above = headings_of(sheet.rows[first:place])
    if _numbers_the_columns(cells):
        return not _could_be_a_run(cells, above, below)
    if any(
        figure_in(text) is not None for text in cells if text
    ):  # "1" and "2" under each of the sights, with nothing under the names
        is_named = any(h.meaning in ("from", "to", "point", "station", "section") and h.index in own for h in above)
        texts = [heading.text for heading in own.values()]
        return not is_named and len(set(texts)) < len(texts) and set(texts) <= {"1", "2", "3"} and texts[0] == "1"
    if all(heading.unit and not heading.tags and len(heading.text.split()) == 1 for heading in own.values()):
        return True
    if {heading.meaning for heading in own.values()} >= {"from", "to"} and shape_by(above) != "book":
        return not any(heading.meaning == "from" and heading.is_sure for heading in above)
    over_figures = (
        h for i, h in own.items() if any(figure_in(other[i]) is not None for other in below if i < len(other))
    )
    return len(own) > 1 and any(h.unit or (h.tags and len(h.text) > 1) or h.text in ("+", "-") for h in over_figures)


def _header_from(sheet: Sheet, place: int, floor: int) -> range:
    """With the rows under it that belong to it, and with the row above if that adds to it."""
    stop = place + 1
    while stop < min(len(sheet.rows), place + MOST_HEADER_ROWS) and _continues_the_header(sheet, place, stop):
        stop += 1
    if place > floor and _width(sheet.rows[place - 1]) > 1 and not _has_figures(sheet.rows[place - 1]):
        own, taller = (_sure_meanings(sheet.rows[first:stop]) for first in (place, place - 1))
        if (
            len(taller) > len(own)
            and taller & {"point", "station", "from", "section"}
            and _shape_of(sheet, range(place - 1, stop))
        ):
            return range(place - 1, stop)
    return range(place, stop)


def _sure_meanings(rows: Sequence[Sequence[str]]) -> set[str]:
    return {heading.meaning for line in _lines_of(rows) for heading in line if heading.is_sure}


def _shape_of(sheet: Sheet, header: range) -> Shape | None:
    return shape_by(Region(sheet, header, header).headings)


def _headers(sheet: Sheet) -> Iterator[range]:
    floor = 0  # the place after the last header
    for place in _places_without_a_figure(sheet):
        if not floor and place >= HEADER_WITHIN:
            return
        if place >= floor and _may_start_a_header(sheet.rows[place], not floor):
            header = _header_from(sheet, place, floor)
            soon_after = sheet.rows[header.stop : header.stop + _ROWS_OF_A_TITLE_BLOCK]
            # Known words that make no table are a title block if a whole header follows, and a remark further down.
            gives_way = floor or any(_may_start_a_header(cells, False) and is_a_header(cells) for cells in soon_after)
            if _shape_of(sheet, header) or not gives_way:
                yield header
                floor = header.stop


def _places_without_a_figure(sheet: Sheet) -> list[int]:
    """In one column that has figures. Only such rows can be headers, which spares a look at most of a long table."""
    middle = sheet.rows[len(sheet.rows) // 2]
    index = next((index for index, text in enumerate(middle) if _has_decimals([text])), None)
    if index is None:
        return list(range(len(sheet.rows)))
    return [place for place, value in enumerate(sheet.figures(index)[:-1]) if value is None]


def _top_of_titles(sheet: Sheet, header: range, floor: int) -> int:
    """The rows of a word or two just above a later header are its titles, and not the last table's footer."""
    top = header.start
    while top > floor and _width(sheet.rows[top - 1]) < 3 and not _has_figures(sheet.rows[top - 1]):
        top -= 1
    return top


def _repeats(sheet: Sheet, header: range, top: int, last: Region) -> bool:
    """A header that is only repeated, as on a new page, does not end its table."""

    def texts(rows: range) -> list[tuple[int, str]]:
        return [(index, text) for place in rows for index, text in enumerate(sheet.rows[place]) if text]

    unit = stated_unit(sheet.rows[top : header.start])
    same_unit = not unit or unit == stated_unit(sheet.rows[last.places.start : last.header.start])
    return same_unit and texts(header) == texts(last.header)[: len(texts(header))]


def _side_by_side(region: Region) -> list[Region]:
    """Tables that an empty column parts, or whose headings start again, or benchmarks that are listed beside runs."""
    headings = region.lines[0]
    groups = [list(group) for used, group in groupby(headings, lambda h: h.index in region.indices) if used]
    if len(groups) == 1:
        texts = [heading.text for heading in groups[0]]
        size = len(texts) // texts.count(texts[0])
        meanings = [heading.meaning for heading in groups[0]]
        if size < len(texts) and texts == texts[:size] * (len(texts) // size):
            groups = [groups[0][first : first + size] for first in range(0, len(texts), size)]
        elif (
            meanings[-2:] == ["point", "height"]
            and "from" in meanings
            and not region.contents(groups[0][-1].index).is_full
        ):
            groups = [groups[0][:-2], groups[0][-2:]]
    if len(groups) < 2 or not all(map(shape_by, groups)):
        return [region]
    firsts = [0, *(group[0].index for group in groups[1:])]
    lasts = [*(first - 1 for first in firsts[1:]), LAST_COLUMN]
    return [replace(region, first_column=first, last_column=last) for first, last in zip(firsts, lasts, strict=True)]


def _without_known_header(sheet: Sheet) -> Region:
    """The last row of words above the figures is a header in some language, if it is as wide as they are."""
    rows, everything = sheet.rows[:HEADER_WITHIN], range(len(sheet.rows))
    wide = [place for place, cells in enumerate(rows) if _width(cells) > 1]
    start = next((p for p in wide if _has_decimals(rows[p])), next((p for p in wide if _has_figures(rows[p])), 0))
    while start and _width(rows[start - 1]) == _width(rows[start]) and _looks_like_data(rows[start - 1]):
        start -= 1
    width = len({index for cells in rows[start:] for index, text in enumerate(cells) if text and _width(cells) > 1})
    stop = start
    if stop > 1 and _width(rows[stop - 1]) == 1:  # the first point of a line, which has no figures
        stop -= 1
    first = stop - 2 if stop > 1 and _numbers_the_columns(rows[stop - 1]) else stop - 1
    words = _width(rows[first]) if first >= 0 and not _has_figures(rows[first]) else 0
    # Where blanks part the cells, any title has many of them, so only just as many as there are columns will do.
    if words == width > 1 or (sheet.separator != " " and words >= max(width - 1, 3)):
        return Region(sheet, everything, range(first, stop))
    return Region(sheet, everything, range(start, start))


def _looks_like_data(cells: Sequence[str]) -> bool:
    has_figure = _has_figures(cells) or any(is_a_failed_figure(text) and "." in text for text in cells)
    return has_figure and not _numbers_the_columns(cells)


def find_regions(sheet: Sheet) -> list[Region]:
    regions: list[Region] = []
    end, floor = len(sheet.rows), 0
    for header in _headers(sheet):
        top = _top_of_titles(sheet, header, floor) if regions else 0
        floor = header.stop
        if regions and _repeats(sheet, header, top, regions[-1]):
            continue
        if regions:
            regions[-1] = replace(regions[-1], places=range(regions[-1].places.start, top))
        regions.append(Region(sheet, range(top, end), header))
    if not regions:
        return [_without_known_header(sheet)]
    return [part for region in regions for part in _side_by_side(region)]
