"""The outline of a sheet: where its tables lie, their shapes, and what their columns are."""

from collections.abc import Sequence
from dataclasses import replace

from msgspec.structs import replace as replace_fields

from levelgui.formats.options import Ambiguous
from levelgui.formats.tables.fields import SIGHTS, WITH_UNIT
from levelgui.formats.tables.figures import decimals_of, figure_in, known
from levelgui.formats.tables.propose import by_figures
from levelgui.formats.tables.propose.columns import columns_by_headings
from levelgui.formats.tables.propose.headings import read_heading
from levelgui.formats.tables.propose.regions import ROWS_SAMPLED, Region, find_regions, region_of
from levelgui.formats.tables.propose.shapes import shape_of
from levelgui.formats.tables.read import what_is_lacking
from levelgui.formats.tables.sheet import Sheet
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.layouts import Column, Shape, TableLayout
from levelgui.model.notices import listing

_FEWEST_ROWS_OF_A_TABLE = 2


def _by_headings(region: Region, is_control: bool) -> TableLayout | None:
    shape = shape_of(region, region.headings, is_control)
    table = region.table(shape, columns_by_headings(region, shape)) if shape else None
    return None if table is None or what_is_lacking(table) else table


def _has_the_same_sights(headed: TableLayout, shown: TableLayout) -> bool:
    """Arithmetic tells a sight back from a sight ahead. Which sights ahead end a station, the headings know."""
    backs, aheads = ({c.index for c in headed.having(*sides)} for sides in (SIGHTS[:1], SIGHTS[1:]))
    return shown.having("backsight")[0].index in backs and shown.having("foresight")[0].index in aheads


def tables_in(region: Region, file: str, is_control: bool) -> list[TableLayout]:
    """Empty if no layout is plausible. The headings come first, unless the table's own arithmetic overrules them."""
    headed = _by_headings(region, is_control)
    has_both_ends = headed and headed.having("from", "section")
    if headed and (is_control or has_both_ends or headed.shape in ("readings", "heights")):
        return [headed]
    # Point and level alone make a list of marks, which would fix every level of a book in an unknown language.
    shown = None if is_control else by_figures.book_that_adds_up(region)
    if shown and not (headed and _has_the_same_sights(headed, shown)):
        return [shown]
    if headed:
        return [headed]
    if not is_control and (lists := by_figures.lists_under_each_other(region, file)):
        return lists
    guessed = by_figures.customary(region, file, is_control) or (not is_control and by_figures.runs_that_close(region))
    return [guessed] if guessed else []


def outline(sheet: Sheet, file: str, is_control: bool = False) -> tuple[TableLayout, ...]:
    """Empty if nothing on the sheet is recognised. A part that is not, among others that are, gets no columns."""
    regions = find_regions(sheet)
    found = [tables_in(region, file, is_control) for region in regions]
    if not any(found):
        return ()
    return tuple(table for region, own in zip(regions, found, strict=True) for table in own or [unread(region)])


def unread(region: Region) -> TableLayout:
    """A table that is not recognised, with those of its headings that are."""
    shape = shape_of(region, region.headings, False) or "runs"
    return region.table(shape, columns_by_headings(region, shape))


def starting_outline(sheet: Sheet, file: str) -> tuple[TableLayout, ...]:
    """For the user to mark up: the outline, or at least a table with the headings that are understood."""
    return outline(sheet, file) or tuple(map(unread, find_regions(sheet)))


def with_shape(sheet: Sheet, table: TableLayout, shape: Shape) -> TableLayout:
    """The same rows as a table of another shape, with what the headings say of such a table."""
    region = region_of(sheet, table)
    fresh = region.table(shape, columns_by_headings(region, shape))
    return replace_fields(
        table, shape=shape, columns=fresh.columns, rows_per_record=fresh.rows_per_record, habits={}, assumed=False
    )


def with_headings_read_anew(sheet: Sheet, table: TableLayout) -> TableLayout:
    """After the user has said which rows are headings. Columns that have a field keep it."""
    region = region_of(sheet, table)
    said = [replace_fields(column, heading="") for column in table.columns if column.field]
    fields, places = {column.field for column in said}, {column.place for column in said}
    headed = [c for c in columns_by_headings(region, table.shape) if c.place not in places and c.field not in fields]
    lines = max(table.rows_per_record, 1)
    columns = region.table(table.shape, [*said, *headed]).columns
    return replace_fields(table, columns=tuple(column for column in columns if column.line < lines))


def by_named_columns(region: Region, names: Sequence[str], is_control: bool) -> TableLayout | None:
    """With the user's headings in place of the table's own. An empty name, or none, leaves a column out."""
    named = [replace(read_heading(name), index=index) for index, name in enumerate(names, region.first_column)]
    shape = shape_of(region, named, is_control)
    if shape is None:
        return None
    columns = {column.index: column for column in columns_by_headings(region, shape, [named])}
    for heading in named:
        if (column := columns.get(heading.index)) and column.field in WITH_UNIT:
            columns[heading.index] = replace_fields(column, unit=heading.unit)
    rest = [Column(index, "ignored") for index in region.indices if index not in columns]
    table = region.table(shape, [*columns.values(), *rest])
    table = replace_fields(table, columns=tuple(c for c in table.columns if not c.line), rows_per_record=0)
    return None if what_is_lacking(table) else table


def could_hold_a_table(sheet: Sheet) -> bool:
    """Unlike a cover sheet, whose few figures are whole numbers or stand alone."""
    figures = [known(map(figure_in, filter(None, cells))) for cells in sheet.top(ROWS_SAMPLED).rows]
    return sum(decimals_of(own) > 0 or len(own) > 1 for own in figures) >= _FEWEST_ROWS_OF_A_TABLE


def not_recognised(sheet: Sheet, file: str) -> InputError:
    """Why a sheet has no outline, as far as that can be said."""
    region = find_regions(sheet)[0]
    if not any(region.contents(index).figures for index in region.indices[1:]) and not region.header:
        return InputError(_("This is not a level log, table or project that levelgui knows."), file)
    cause = _("The layout is not recognised. Say what the columns are (--columns).")
    if not region.header:
        return Ambiguous(cause + " " + _("The table has no header."), file)
    understood = listing((f"{h.text} = {h.meaning}" for h in region.headings if h.meaning), 20) or "–"
    unknown = listing((h.text for h in region.headings if h.text and not h.meaning), 20) or "–"
    detail = _("Understood: {known}. Not understood: {unknown}.").format(known=understood, unknown=unknown)
    return Ambiguous(f"{cause} {detail}", file, sheet.numbers[region.header.start])
