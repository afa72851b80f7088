"""Fitting a saved layout to another sheet like the one that it was made for."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace as replace_in_region

from msgspec.structs import replace

from levelgui.formats.tables.fields import UNUSED, VERTICAL
from levelgui.formats.tables.propose.headers import HEADER_WITHIN, MOST_HEADER_ROWS
from levelgui.formats.tables.propose.headings import unit_of
from levelgui.formats.tables.propose.regions import Region
from levelgui.formats.tables.propose.sizes import SMALL_UNITS, Sizes
from levelgui.formats.tables.propose.titles import stated_unit
from levelgui.formats.tables.propose.units import first_unit
from levelgui.model.layouts import Column, TableLayout

Key = tuple[int, str, int]  # the line of the record, the heading, and which one of that name it is


def fitted_tables(region: Region, saved: Sequence[TableLayout], exactly: bool) -> list[TableLayout]:
    """The region as the saved tables would have it; empty if none fits.

    A layout that the user names need only find the columns that it uses. One that is applied unasked must find
    `exactly` its own headings, so one without headings never is.
    """
    without_headings = [table for table in saved if not any(column.heading for column in table.columns)]
    for table in (table for table in saved if table not in without_headings):
        for candidate in _possible_headers(region, table):
            if columns := _columns_under(candidate, table, exactly):
                return [_fitted(candidate, table, columns)]
    return [] if exactly or region.header else _fitted_by_width(region, without_headings)


def _possible_headers(region: Region, saved: TableLayout) -> Iterator[Region]:
    """The region as it was found. Then, as the headings may be in no known language, with other rows as its header."""
    yield region
    headings = " ".join(column.heading for column in saved.columns).casefold()
    for first in region.places[:HEADER_WITHIN]:
        if all(text.casefold() in headings for text in region.sheet.rows[first]):
            for stop in range(min(first + MOST_HEADER_ROWS, region.places.stop), first, -1):
                yield replace_in_region(region, header=range(first, stop))


def _by_key(columns: Sequence[Column]) -> dict[Key, Column]:
    seen, by_key = Counter[tuple[int, str]](), {}
    for column in columns:
        if column.heading:
            line_and_heading = column.line, " ".join(column.heading.casefold().split())
            seen[line_and_heading] += 1
            by_key[(*line_and_heading, seen[line_and_heading])] = column
    return by_key


def _columns_under(region: Region, saved: TableLayout, exactly: bool) -> list[Column]:
    """The saved columns, at the places of their headings in this region. Empty if one that is used is missing."""
    # Readings that stand under each other share one line of headings.
    lines = region.lines if len(region.lines) > 1 else region.lines * max(saved.rows_per_record, 1)
    dated = {heading.index for heading in region.headings if heading.meaning == "dated" and saved.shape == "heights"}
    found = [
        Column(h.index, line=line, heading=h.text)
        for line, own in enumerate(lines)
        for h in own
        if h.index not in dated
    ]
    here, wanted = _by_key(found), _by_key([column for column in saved.columns if column.field != "dated"])
    is_missing = any(key not in here for key, column in wanted.items() if column.field not in UNUSED)
    if not wanted.keys() & here.keys() or is_missing or (exactly and here.keys() != wanted.keys()):
        return []
    columns = [replace(wanted[key], index=here[key].index) for key in wanted.keys() & here.keys()]
    if unheaded := [column for column in saved.columns if not column.heading and column.field not in UNUSED]:
        if any(here[key].index != wanted[key].index for key in wanted.keys() & here.keys()):
            return []  # only its place finds a column without a heading, and the places have changed
        columns += unheaded
    return [*columns, *(Column(index, "dated", first_unit(saved.having("dated"))) for index in dated)]


def _fitted_by_width(region: Region, saved: Sequence[TableLayout]) -> list[TableLayout]:
    """Without headings, a table is known by its columns alone. Each of several starts where the rows change width."""
    parts = region.lists()[: len(saved)] if len(saved) > 1 else [region]
    if not saved or len(parts) < len(saved):
        return []
    parts[-1] = replace_in_region(parts[-1], places=range(parts[-1].places.start, region.places.stop))
    pairs = list(zip(parts, saved, strict=True))
    if any(
        column.index not in part.indices
        for part, table in pairs
        for column in table.columns
        if column.field not in UNUSED
    ):
        return []
    return [_fitted(part, table, table.columns) for part, table in pairs]


def _fitted(region: Region, saved: TableLayout, columns: Sequence[Column]) -> TableLayout:
    columns = [replace(column, unit="") if _unit_is_overruled(region, column) else column for column in columns]
    kept = {name: getattr(saved, name) for name in ("rows_per_record", "habits", "nameless", "assumed")}
    return replace(region.table(saved.shape, columns), **kept)


def _unit_is_overruled(region: Region, column: Column) -> bool:
    """What this sheet itself says of its unit, in its title or by its figures, goes before what the last one had."""
    if column.field not in VERTICAL or unit_of(column.heading):
        return False
    stated = stated_unit(region.sheet.rows[region.places.start : region.header.start])
    sizes = Sizes.of(region.contents(column.index).figures)
    looks_otherwise = sizes.look_like_metres if column.unit in SMALL_UNITS else sizes.look_like_millimetres
    return stated not in ("", column.unit) or looks_otherwise
