"""Which rows of a sheet are headers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import dropwhile, pairwise

from levelgui.formats.tables.figures import figure_in
from levelgui.formats.tables.propose.contents import is_a_failed_figure, is_without_value
from levelgui.formats.tables.propose.headings import (
    Heading,
    headings_of,
    is_a_header,
    read_heading,
    shape_by,
    with_statistics_marked,
)
from levelgui.formats.tables.sheet import Sheet

HEADER_WITHIN = 50  # rows from the top, for the first one
MOST_HEADER_ROWS = 5
_ROWS_LOOKED_AHEAD = 12
_KNOWN_WORDS_OF_A_FIRST_HEADER, _KNOWN_WORDS_OF_A_LATER_HEADER = 2, 3
_FEWEST_COLUMNS = 3  # that are worth numbering, or that tell a header in an unknown language from a title
_COLUMN_NUMBER = re.compile(r"([1-9][0-9]?)[^\W0-9]?")
_ROMAN_NUMBERS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII", "XIV", "XV", "XVI"]
_LARGEST_STEP_IN_NUMBERS = 2
_NAME_MEANINGS = {"from", "to", "section", "point", "station"}
_FIGURE = re.compile(r"(?:^|\0)[-+−–]?[.,]?[0-9][0-9., eE+-]*(?:\0|$)")  # among cells that are joined by \0
_DECIMAL = re.compile(r"(?:^|\0)[-+−–]?[0-9]*[.,][0-9]+(?:\0|$)")

Cells = Sequence[str]


def width_of(cells: Cells) -> int:
    return sum(map(bool, cells))


def has_figures(cells: Cells) -> bool:
    return bool(_FIGURE.search("\0".join(cells)))


def _has_decimals(cells: Cells) -> bool:
    return bool(_DECIMAL.search("\0".join(cells)))


def numbers_the_columns(cells: Cells) -> bool:
    """Such as 1, 2, 3, 4. Forms also letter their first columns, or go on from another page, or have lost a column."""
    filled = [text.strip("()[].-") for text in cells if text]
    if len(filled) < _FEWEST_COLUMNS:
        return False
    if filled == _ROMAN_NUMBERS[: len(filled)]:
        return True
    numbered = list(dropwhile(lambda text: len(text) == 1 and text.isalpha(), filled))
    found = [int(number[1]) for number in map(_COLUMN_NUMBER.fullmatch, numbered) if number]
    if len(found) < max(len(numbered), 2):
        return False
    steps = zip(pairwise(found), numbered[1:], strict=True)  # 3a follows 3
    return all(text.isdigit() <= after - before <= _LARGEST_STEP_IN_NUMBERS for (before, after), text in steps)


def _holds_only_units(cells: Cells) -> bool:
    headings = [read_heading(text) for text in cells if text]
    return all(heading.unit and not heading.tags and len(heading.text.split()) == 1 for heading in headings)


def lines_of(rows: Sequence[Cells]) -> list[list[Heading]]:
    """The headings for each row of a record. Most headers give one line of them.

    Where a station takes several rows, the last rows of the header show what stands in each: back over fore.
    """
    rows = [cells for cells in rows if not numbers_the_columns(cells)]
    for count in range(len(rows), 1, -1):
        first, *others = (headings_of([*rows[:-count], cells]) for cells in rows[-count:])
        backsights = {heading.index for heading in first if heading.meaning == "backsight"}
        foresights = {heading.index for line in others for heading in line if heading.meaning == "foresight"}
        if backsights & foresights:
            return [first, *others]
    return [with_statistics_marked(headings_of(rows))]


def _headings(sheet: Sheet, header: range) -> list[Heading]:
    return [heading for line in lines_of(sheet.rows[header.start : header.stop]) for heading in line]


def known_headers(sheet: Sheet) -> Iterator[range]:
    """The places of each header in a language that is known."""
    floor = 0  # the place after the last header
    for place in _places_without_a_figure(sheet):
        if not floor and place >= HEADER_WITHIN:
            return
        if place >= floor and _may_start_a_header(sheet.rows[place], is_first=not floor):
            header = _header_from(sheet, place, floor)
            soon_after = sheet.rows[header.stop : header.stop + _ROWS_LOOKED_AHEAD]
            # Known words that make no table are a title block if a whole header follows, and a remark further down.
            gives_way = floor or any(_may_start_a_header(cells, False) and is_a_header(cells) for cells in soon_after)
            if shape_by(_headings(sheet, header)) or not gives_way:
                yield header
                floor = header.stop


def _places_without_a_figure(sheet: Sheet) -> list[int]:
    """In one column that has figures. Only such rows can be headers, which spares a look at most of a long table."""
    middle = sheet.rows[len(sheet.rows) // 2]
    index = next((index for index, text in enumerate(middle) if _has_decimals([text])), None)
    if index is None:
        return list(range(len(sheet.rows)))
    return [place for place, value in enumerate(sheet.figures(index)[:-1]) if value is None]


def _may_start_a_header(cells: Cells, is_first: bool) -> bool:
    """Further down it takes more, since a row of names alone may happen to read like one."""
    if _has_decimals(cells) or width_of(cells) < 2:
        return False
    headings = [read_heading(text) for text in cells]
    if has_figures([heading.text for heading in headings if heading.meaning != "dated"]):
        return False
    if any(heading.meaning == "dated" for heading in headings):
        return is_first and shape_by(headings) is not None
    words = sum(bool(heading.meaning) and len(heading.text) > 1 for heading in headings)
    if shape_by(headings):
        return words > 0
    needed = _KNOWN_WORDS_OF_A_FIRST_HEADER if is_first else _KNOWN_WORDS_OF_A_LATER_HEADER
    return words >= needed and sum(heading.is_sure for heading in headings) >= _KNOWN_WORDS_OF_A_FIRST_HEADER


def _header_from(sheet: Sheet, place: int, floor: int) -> range:
    """With the rows under it that belong to it, and with the row above if that adds to it."""
    stop = place + 1
    while stop < min(len(sheet.rows), place + MOST_HEADER_ROWS) and _continues_the_header(sheet, range(place, stop)):
        stop += 1
    header, taller = range(place, stop), range(place - 1, stop)
    if place > floor and width_of(sheet.rows[place - 1]) > 1 and not has_figures(sheet.rows[place - 1]):
        own, with_it = ({h.meaning for h in _headings(sheet, rows) if h.is_sure} for rows in (header, taller))
        if len(with_it) > len(own) and with_it & _NAME_MEANINGS and shape_by(_headings(sheet, taller)):
            return taller
    return header


def _continues_the_header(sheet: Sheet, header: range) -> bool:
    """Whether the next row holds the numbers of the columns, units, or headings under a wider one."""
    cells, *below = sheet.rows[header.stop : header.stop + 1 + _ROWS_LOOKED_AHEAD]
    above = headings_of(sheet.rows[header.start : header.stop])
    own = {index: read_heading(text) for index, text in enumerate(cells) if text}
    if numbers_the_columns(cells):
        ends = [heading.index for heading in above if heading.meaning in ("from", "to")]
        return not _could_be_data(cells, ends, below)
    if any(figure_in(text) is not None or is_without_value(text) for text in cells if text):
        is_named = any(heading.meaning in _NAME_MEANINGS and heading.index in own for heading in above)
        return not is_named and _numbers_the_readings([heading.text for heading in own.values()])
    if _holds_only_units(cells):
        return True
    if {"from", "to"} <= {heading.meaning for heading in own.values()} and shape_by(above) != "book":
        return not any(heading.meaning == "from" and heading.is_sure for heading in above)  # else they are names
    # Names stand over names, but only a heading stands over figures. One cell alone is a remark.
    of_figures = {index for other in below for index, text in enumerate(other) if figure_in(text) is not None}
    return len(own) > 1 and any(_is_a_known_heading(own[index]) for index in own.keys() & of_figures)


def _is_a_known_heading(heading: Heading) -> bool:
    return bool(heading.unit or (heading.tags and len(heading.text) > 1)) or heading.text in ("+", "-")


def _numbers_the_readings(texts: Sequence[str]) -> bool:
    """1 and 2 under Backsight, and again under Foresight."""
    return texts[0] == "1" and set(texts) <= {"1", "2", "3"} and len(set(texts)) < len(texts)


def counts_from_one(cells: Cells) -> bool:
    return list(filter(None, cells)) == [str(number) for number in range(1, width_of(cells) + 1)]


def _could_be_data(cells: Cells, ends: Sequence[int], below: Sequence[Cells]) -> bool:
    """Of a row that reads like the numbers of the columns. `ends` are the columns From and To, if there are such."""
    if len(ends) != 2:
        return any(text.isalpha() and text not in _ROMAN_NUMBERS for text in cells)  # as the name of a point
    own = {cells[index] for index in ends if index < len(cells)}
    pairs = [{other[index] for index in ends if index < len(other)} - {""} for other in below]
    named_below = Counter(name for pair in pairs for name in pair)
    if counts_from_one(cells):  # a run joins other runs, and is not measured again with decimals
        is_measured_again = own in pairs and any(map(_has_decimals, below))
        return own <= named_below.keys() and not is_measured_again
    others_join_up = max(named_below.values(), default=0) > 1
    return not (own.isdisjoint(named_below) and others_join_up)


def unknown_header(sheet: Sheet) -> range:
    """The last row of words above the figures is a header in some language, if it is as wide as they are.

    If there is none, the range is empty, and starts at the first row of figures.
    """
    rows = sheet.rows[:HEADER_WITHIN]
    start = _first_row_of_figures(rows)
    columns = len({index for cells in rows[start:] if width_of(cells) > 1 for index, text in enumerate(cells) if text})
    # A line's first point has no figures.
    stop = (
        start - 1 if start > 1 and width_of(rows[start - 1]) == 1 and not _holds_only_units(rows[start - 1]) else start
    )
    first = stop - 1
    while first > 0 and (_is_a_row_of_column_numbers(rows, first) or _holds_only_units(rows[first])):
        first -= 1
    words = width_of(rows[first]) if first >= 0 and not has_figures(rows[first]) else 0
    # Where blanks part the cells, any title has many of them, so only just as many as there are columns will do.
    if words == columns > 1 or (sheet.separator != " " and words >= max(columns - 1, _FEWEST_COLUMNS)):
        return range(first, stop)
    return range(start, start)


def _is_a_row_of_column_numbers(rows: Sequence[Cells], place: int) -> bool:
    """Where no heading says which columns hold the names, they are most likely the first two."""
    return place > 0 and numbers_the_columns(rows[place]) and not _could_be_data(rows[place], (0, 1), rows[place + 1 :])


def _first_row_of_figures(rows: Sequence[Cells]) -> int:
    """A title may hold a whole number, so it is the first with decimals, or one like it just above."""
    wide = [place for place, cells in enumerate(rows) if width_of(cells) > 1]
    wide = [place for place in wide if not _is_a_row_of_column_numbers(rows, place)]
    with_decimals, with_figures = (
        [place for place in wide if has(rows[place])] for has in (_has_decimals, has_figures)
    )
    start = (with_decimals or with_figures or [0])[0]
    while (
        start - 1 in wide and width_of(rows[start - 1]) == width_of(rows[start]) and _looks_like_data(rows[start - 1])
    ):
        start -= 1
    return start


def _looks_like_data(cells: Cells) -> bool:
    return has_figures(cells) or any(is_a_failed_figure(text) and "." in text for text in cells)
