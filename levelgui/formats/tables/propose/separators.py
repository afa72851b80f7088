"""What parts the cells of a text file."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple, cast, get_args

from levelgui.formats.tables.delimited import DECLARATION, rows_of_figures, split
from levelgui.formats.tables.propose.contents import is_most
from levelgui.formats.tables.propose.headers import HEADER_WITHIN, has_figures, numbers_the_columns
from levelgui.formats.tables.propose.headings import is_a_header
from levelgui.formats.tables.sheet import Sheet
from levelgui.model import InputError
from levelgui.model.layouts import Separator

_ROWS_SPLIT = 200
_NUMBER = re.compile(r"[-+−–]?[0-9]+([.,][0-9]+)?")
_CANDIDATES: tuple[Separator, ...] = ("\t", ";", "|", ",", " ")  # a tie goes to the first
_NEVER_IN_A_CELL = ("\t", ";", "|")  # as a comma is in numbers, and a blank in names


class _Evidence(NamedTuple):
    """For one separator. It is compared field by field."""

    makes_a_table: bool  # it gives a header, or is a sign that no cell holds and gives numbers
    is_safe: bool  # and it is not blanks, which stand in names too
    digits_in_numbers: int


def _tried(rows: Sequence[str], separator: Separator) -> Sheet:
    try:
        return split(rows, separator, "")
    except InputError as error:  # judge by the rows before it
        return split(rows[: (error.row or 1) - 1], separator, "")


def _evidence(rows: Sequence[str], separator: Separator) -> _Evidence:
    sheet = _tried(rows, separator)
    parted = [cells for cells in sheet.rows if len(cells) > 1]
    digits = sum(len(text) for cells in parted for text in cells if _NUMBER.fullmatch(text))
    has_header = any(map(is_a_header, sheet.rows[:HEADER_WITHIN]))
    parts_most_rows = not is_most(len(sheet.rows) - len(parted), len(sheet.rows))
    is_unmistakable = separator in _NEVER_IN_A_CELL and (has_header or parts_most_rows) and digits > 0
    # Blanks part any heading into words, so a header counts for them only if there are numbers under it.
    has_header = has_header and (separator != " " or digits > 0)
    makes_a_table = has_header or is_unmistakable
    return _Evidence(makes_a_table, is_unmistakable or (has_header and separator == ","), digits)


def _kind_of_printout(rows: Sequence[str]) -> Separator:
    """Columns that are parted by single blanks, by wider gaps, or only by their place."""
    with_figures = rows_of_figures(rows)
    figures = [row for row in with_figures if "  " in row.strip()]
    if not is_most(len(figures), len(with_figures)):
        return " "
    by_gaps = {len(re.split(r"\s{2,}", row.strip())) for row in figures}
    by_blanks = {len(row.split()) for row in figures}
    lines_up = max(map(len, _tried(rows, "aligned").rows), default=0) >= max(by_gaps)
    if lines_up and _has_headings_under_headings(rows):
        return "aligned"
    if len(by_gaps) == 1 and max(by_gaps) in _widths_of_headers(rows, "  "):
        return "  "
    parted_by_blanks = _widths_of_headers(rows, " ")
    if len(by_blanks) == 1 and parted_by_blanks <= by_blanks:
        # Where the figures allow both, gaps keep the words of a title or of a heading together.
        return "  " if by_gaps == by_blanks and not parted_by_blanks else " "
    return "aligned" if lines_up else " "


def _has_headings_under_headings(rows: Sequence[str]) -> bool:
    """A row of units, or of + and −, that is shorter than the header above it. Only its place shows whose they are."""
    top = _tried(rows[:HEADER_WITHIN], "  ").rows
    first = next((place for place, cells in enumerate(top) if is_a_header(cells)), len(top))
    below = (cells for cells in top[first + 1 :] if not numbers_the_columns(cells))
    return any(len(cells) < len(top[first]) and not has_figures(cells) for cells in islice(below, 1))


def _widths_of_headers(rows: Sequence[str], separator: Separator) -> set[int]:
    return {len(cells) for cells in _tried(rows[:HEADER_WITHIN], separator).rows if is_a_header(cells)}


def propose_separator(rows: Sequence[str]) -> Separator:
    if (declared := DECLARATION.fullmatch(rows[0])) and declared[1] in get_args(Separator):
        return cast(Separator, declared[1])
    sample = rows[:_ROWS_SPLIT]
    present = [sign for sign in _CANDIDATES if any(sign in row for row in sample)]
    if not present:
        return ","
    best = present[0] if len(present) == 1 else max(present, key=lambda sign: _evidence(sample, sign))
    return _kind_of_printout(sample) if best == " " else best
