"""Fitting a saved layout to another sheet like the one that it was made for."""

from collections import Counter
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from levelgui.formats.tables.fields import UNUSED, VERTICAL
from levelgui.formats.tables.propose.headings import read_heading
from levelgui.formats.tables.propose.regions import MOST_HEADER_ROWS, Region
from levelgui.formats.tables.propose.separators import HEADER_WITHIN
from levelgui.formats.tables.propose.titles import stated_unit
from levelgui.formats.tables.propose.units import first_unit
from levelgui.model.layouts import Column, TableLayout

Key = tuple[int, str, int]  # the line, the heading, and which one of that name it is


def _keys(headings: Iterable[tuple[int, str]]) -> list[Key]:
    seen, keys = Counter[tuple[int, str]](), []
    for line, text in headings:
        folded = line, " ".join(text.casefold().split())
        seen[folded] += 1
        keys.append((*folded, seen[folded]))
    return keys


def _columns_under(region: Region, saved: TableLayout, exactly: bool) -> list[Column] | None:
    """The saved columns at the places of their headings here. None if one that is used is missing."""
    own = [heading for heading in region.lines[0] if heading.text]
    kept = [column for column in saved.columns if column.heading and column.field != "dated"]
    headed = [(line, heading) for line, headings in enumerate(region.lines) for heading in headings if heading.text]
    if len(region.lines) == 1:  # readings under each other share their heading
        headed = [(line, heading) for line in range(max(saved.rows_per_record, 1)) for heading in own]
    dated = [heading.index for heading in own if saved.shape == "heights" and heading.meaning == "dated"]
    headed = [(line, heading) for line, heading in headed if heading.index not in dated]
    here = dict(
        zip(_keys((line, heading.text) for line, heading in headed), (h.index for _line, h in headed), strict=True)
    )
    wanted = dict(zip(_keys((column.line, column.heading) for column in kept), kept, strict=True))
    is_missing = any(key not in here for key, column in wanted.items() if column.field not in UNUSED)
    if not wanted or is_missing or (exactly and here.keys() != wanted.keys()):
        return None
    columns = [replace(column, index=here[key]) for key, column in wanted.items() if key in here]
    shifts = {here[key] - column.index for key, column in wanted.items() if key in here}
    if unheaded := [column for column in saved.columns if not column.heading and column.field not in UNUSED]:
        if len(shifts) != 1 or min(column.index for column in unheaded) + min(shifts) < 0:
            return None  # only its place finds a column without a heading
        columns += [replace(column, index=column.index + min(shifts)) for column in unheaded]
    unit = first_unit(saved.having("dated"))
    return [*columns, *(Column(index, "dated", unit) for index in dated)]


def _fitted(region: Region, saved: TableLayout, columns: Sequence[Column]) -> TableLayout:
    """What this sheet itself says of its unit goes before what the last one had."""
    stated = stated_unit(region.sheet.rows[region.places.start : region.header.start])
    if stated:
        overruled = (
            c for c in columns if c.field in VERTICAL and c.unit != stated and not read_heading(c.heading).unit
        )
        places = {column.place for column in overruled}
        columns = [replace(column, unit="") if column.place in places else column for column in columns]
    table = region.table(saved.shape, columns)
    return replace(
        table,
        rows_per_record=saved.rows_per_record,
        habits=saved.habits,
        nameless=saved.nameless,
        assumed=saved.assumed,
    )


def _possible_headers(region: Region) -> Iterable[Region]:
    """The region as it was found; then, as its headings may be in no known language, with any rows as its header."""
    yield region
    for first in region.places[:HEADER_WITHIN]:
        for stop in range(min(first + MOST_HEADER_ROWS, region.places.stop), first, -1):
            yield Region(region.sheet, region.places, range(first, stop), region.first_column, region.last_column)


def fitted_table(region: Region, saved: Sequence[TableLayout], exactly: bool) -> TableLayout | None:
    """The region by the first saved table that fits it.

    A layout that the user names need only find the columns that it uses, or their count if it has no headings. One
    that is applied unasked must find `exactly` its own headings.
    """
    with_headings = [table for table in saved if any(column.heading for column in table.columns)]
    texts = {
        text.casefold()
        for cells in region.sheet.rows[region.places.start :][: HEADER_WITHIN + MOST_HEADER_ROWS]
        for text in cells
        if text
    }
    for table in with_headings:
        if any(text in column.heading.casefold() for column in table.columns[:3] for text in texts):
            for candidate in _possible_headers(region):
                if (columns := _columns_under(candidate, table, exactly)) is not None:
                    return _fitted(candidate, table, columns)
    for table in () if exactly or region.header else (table for table in saved if table not in with_headings):
        if {column.index for column in table.columns if column.field not in UNUSED} <= set(region.indices):
            return _fitted(region, table, table.columns)
    return None
