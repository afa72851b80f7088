"""Changing the layout of a table."""

from collections.abc import Sequence

from msgspec.structs import asdict, replace

from levelgui.model.layouts import Change, Column, Layout, SheetLayout, TableLayout


def _merged(old: Column, said: Column) -> Column:
    if said.field and said.field != old.field:  # the unit and the words of another field would be wrong for this one
        old = Column(old.index, line=old.line, heading=old.heading)
    stated = {key: value for key, value in asdict(said).items() if value}
    return replace(old, **stated | {"words": old.words | said.words})


def with_columns(table: TableLayout, columns: Sequence[Column]) -> TableLayout:
    """What the new columns leave blank stays as it is, unless their field is a new one."""
    by_place = {column.place: column for column in table.columns}
    for said in columns:
        by_place[said.place] = _merged(by_place.get(said.place, said), said)
    return replace(table, columns=tuple(by_place[place] for place in sorted(by_place)))


def changed_table(table: TableLayout, change: Change) -> TableLayout:
    return replace(
        with_columns(table, change.columns) if change.columns else table,
        rows=table.rows | change.rows,
        habits=table.habits | change.habits,
        assumed=table.assumed and not change.confirms_columns,
    )


def with_sheet(layout: Layout, position: int, sheet: SheetLayout) -> Layout:
    return replace(layout, sheets=(*layout.sheets[:position], sheet, *layout.sheets[position + 1 :]))


def with_tables(layout: Layout, sheet: int, position: int, *tables: TableLayout, count: int = 1) -> Layout:
    """These tables take the place of `count` tables of a sheet, from `position` on."""
    old = layout.sheets[sheet].tables
    new = (*old[:position], *tables, *old[position + count :])
    return with_sheet(layout, sheet, replace(layout.sheets[sheet], tables=new))


def changed(layout: Layout, sheet: int, table: int, change: Change) -> Layout:
    """`sheet` and `table` are positions in the layout."""
    old = layout.sheets[sheet]
    corrections = {(cell.row, cell.column): cell for cell in (*old.corrections, *change.corrections)}
    new = replace(old, corrections=tuple(corrections.values()), left_out=old.left_out or change.leaves_sheet_out)
    layout = with_sheet(layout, sheet, new)
    return with_tables(layout, sheet, table, changed_table(old.tables[table], change)) if old.tables else layout


def with_nameless(table: TableLayout, texts: Sequence[str]) -> TableLayout:
    return replace(table, nameless=tuple(dict.fromkeys((*table.nameless, *texts))))


def with_rows_per_record(table: TableLayout, count: int) -> TableLayout:
    """A new row of the record starts out with the columns of the first, as readings under each other have."""
    lines = max(table.rows_per_record, 1)
    kept = [column for column in table.columns if column.line < count]
    added = [replace(column, line=line) for line in range(lines, count) for column in kept if not column.line]
    return replace(table, rows_per_record=count, columns=(*kept, *added))
