"""What the user can say about a file in the import sheet. Each function gives a new layout, to read the file by."""

from collections.abc import Sequence
from dataclasses import replace as with_options
from typing import cast

from msgspec.structs import replace

from levelgui.formats.tables import propose
from levelgui.formats.tables.fields import REPEATABLE, SIGHTS, STEPS, computed_fields
from levelgui.formats.tables.opening import first_layout, open_table
from levelgui.formats.tables.read import what_is_lacking
from levelgui.formats.tables.reading import FileReading, TableReading, read_by
from levelgui.formats.tables.sheet import Sheet
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.edits.layouts import (
    changed,
    with_columns,
    with_nameless,
    with_rows_per_record,
    with_sheet,
    with_tables,
)
from levelgui.model.layouts import (
    Change,
    Column,
    Correction,
    Field,
    Habit,
    Layout,
    RowRole,
    Separator,
    Shape,
    TableLayout,
    Unit,
)

_RIVAL_HABITS: dict[Habit, Habit] = {
    "blank_from_repeats": "blank_from_continues",
    "blank_from_continues": "blank_from_repeats",
}


def _told(reading: FileReading, table: TableReading) -> TableLayout:
    return reading.told.sheets[table.sheet].tables[table.position]


def _with(reading: FileReading, table: TableReading, *tables: TableLayout) -> Layout:
    return with_tables(reading.told, table.sheet, table.position, *tables)


def _say(reading: FileReading, table: TableReading, change: Change) -> Layout:
    return changed(reading.told, table.sheet, table.position, change)


def use_sheet(reading: FileReading, position: int, used: bool) -> Layout:
    told = reading.told.sheets[position]
    tables = told.tables or (propose.starting_outline(reading.sheets[position], reading.file.name) if used else ())
    return with_sheet(reading.told, position, replace(told, tables=tables, left_out=not used))


def set_shape(reading: FileReading, table: TableReading, shape: Shape) -> Layout:
    return _with(reading, table, propose.with_shape(reading.sheets[table.sheet], _told(reading, table), shape))


def set_rows_per_record(reading: FileReading, table: TableReading, count: int) -> Layout:
    return _with(reading, table, with_rows_per_record(_as_shown(reading, table), count))


def _as_shown(reading: FileReading, table: TableReading) -> TableLayout:
    """With the rows to a record that are on show, even if they were only proposed, since the user builds on them."""
    told, shown = _told(reading, table), table.layout
    if told.rows_per_record == shown.rows_per_record:
        return told
    stacked = with_rows_per_record(told, shown.rows_per_record)
    # A later row of the record may hold a result under the readings, or the fore point under the back point.
    fields = ((column, shown.column_at(*column.place).field) for column in stacked.having(*SIGHTS, "point"))
    return with_columns(stacked, [replace(column, field=field) for column, field in fields])


def set_field(reading: FileReading, table: TableReading, column: Column, field: Field) -> Layout:
    """A field that a row can have only once is taken from the column that had it. Who sets one has seen the others."""
    told = _as_shown(reading, table)
    columns = {own.place: own for own in told.columns}
    if field not in (*REPEATABLE, *computed_fields(told)):
        rivals = (own for own in told.having(field) if own.line == column.line)
        columns |= {own.place: Column(own.index, line=own.line, heading=own.heading) for own in rivals}
    columns[column.place] = Column(column.index, field, line=column.line, heading=column.heading)
    return _with(
        reading, table, replace(told, columns=tuple(columns[place] for place in sorted(columns)), assumed=False)
    )


def describe_column(reading: FileReading, table: TableReading, column: Column, **said: object) -> Layout:
    """Its decimal sign, its date, or the meanings of its words."""
    described = replace(Column(column.index, column.field, line=column.line), **said)
    return _with(reading, table, with_columns(_as_shown(reading, table), [described]))


def set_unit(reading: FileReading, table: TableReading, column: Column, unit: Unit) -> Layout:
    """The columns of the same quantity that had the same unit follow, unless their headings name one."""
    family = next((own for own in (SIGHTS, STEPS, ("dated",)) if column.field in own), ())
    alike = [c for c in table.layout.having(*family) if c.unit == column.unit and not propose.unit_of(c.heading)]
    columns = tuple(Column(own.index, own.field, unit, own.line) for own in (column, *alike))
    return _with(reading, table, with_columns(_as_shown(reading, table), columns))


def set_habit(reading: FileReading, table: TableReading, habit: Habit, holds: bool) -> Layout:
    rival = {_RIVAL_HABITS[habit]: False} if habit in _RIVAL_HABITS else {}
    return _say(reading, table, Change(habits={habit: holds, **rival}))


def set_nameless(reading: FileReading, table: TableReading, text: str) -> Layout:
    return _with(reading, table, with_nameless(_told(reading, table), [text]))


def label_rows(reading: FileReading, table: TableReading, rows: Sequence[int], role: RowRole) -> Layout:
    told = _told(reading, table)
    labelled = replace(told, rows=told.rows | dict.fromkeys(rows, role))
    if role == "heading" or any(told.rows.get(row) == "heading" for row in rows):
        labelled = propose.with_headings_read_anew(reading.sheets[table.sheet], labelled)
    return _with(reading, table, labelled)


def correct(reading: FileReading, table: TableReading, cell: Correction) -> Layout:
    layout, told = _say(reading, table, Change(corrections=(cell,))), _told(reading, table)
    if told.rows.get(cell.row) != "heading":
        return layout
    sheet = reading.sheets[table.sheet].corrected([cell])
    return with_tables(layout, table.sheet, table.position, propose.with_headings_read_anew(sheet, told))


def _outlined_anew(sheet: Sheet, frame: TableLayout, file: str) -> list[TableLayout]:
    """The tables that are found within the rectangle of `frame`."""
    part = sheet.part(frame)
    if not part.rows:
        raise InputError(_("A table needs at least one cell."))
    return [
        replace(
            table,
            first_row=max(table.first_row, frame.first_row),
            last_row=min(table.last_row, frame.last_row),
            first_column=max(table.first_column, frame.first_column),
            last_column=min(table.last_column, frame.last_column),
        )
        for table in propose.starting_outline(part, file)
    ]


def split_table(reading: FileReading, table: TableReading, row: int | None = None, column: int | None = None) -> Layout:
    """Another table starts at this row, or at this column. The first keeps what was said of it, if it can be read."""
    told, sheet = _told(reading, table), reading.sheets[table.sheet]
    if row is not None:
        first, second = replace(told, last_row=row - 1), replace(told, first_row=row)
    else:
        index = cast(int, column)
        left = tuple(own for own in told.columns if own.index < index)
        first, second = replace(told, last_column=index - 1, columns=left), replace(told, first_column=index)
    firsts = _outlined_anew(sheet, first, reading.file.name)
    return _with(
        reading,
        table,
        *(firsts if what_is_lacking(first) else [first]),
        *_outlined_anew(sheet, second, reading.file.name),
    )


def can_join(reading: FileReading, table: TableReading) -> bool:
    """Whether the table makes a rectangle with the one before it, and has no headings that say something else."""
    if not table.position:
        return False
    before, own = reading.told.sheets[table.sheet].tables[table.position - 1], _told(reading, table)
    same_columns = (before.first_column, before.last_column) == (own.first_column, own.last_column)
    if same_columns:
        return all(column.heading in ("", before.column_at(*column.place).heading) for column in own.columns)
    return (before.first_row, before.last_row) == (own.first_row, own.last_row)


def join_table(reading: FileReading, table: TableReading) -> Layout:
    before, own = reading.told.sheets[table.sheet].tables[table.position - 1], _told(reading, table)
    whole = replace(before, last_row=own.last_row, last_column=own.last_column)
    return with_tables(reading.told, table.sheet, table.position - 1, whole, count=2)


def parted_anew(reading: FileReading, encoding: str, separator: Separator) -> FileReading:
    """A text file in another encoding or by another separator has other cells, so it is outlined afresh."""
    file = reading.file
    file = open_table(file.data, file.name, Layout(sha256=file.sha256, encoding=encoding, separator=separator))
    return read_by(file, first_layout(file, reading.options), reading.options)


def by_layout(reading: FileReading, layout: Layout) -> FileReading:
    options = with_options(reading.options, layout=layout, columns=None)
    file = open_table(
        reading.file.data, reading.file.name, layout if layout.sha256 == reading.file.sha256 else reading.told
    )
    told = first_layout(file, options)
    if told.name != layout.name:
        raise InputError(_("The layout “{name}” does not fit this file.").format(name=layout.name))
    return read_by(file, told, reading.options)


def for_other_files(layout: Layout, name: str) -> Layout:
    """Without what holds for one file alone."""
    sheets = (
        replace(sheet, corrections=(), tables=tuple(replace(table, rows={}) for table in sheet.tables))
        for sheet in layout.sheets
    )
    return Layout(tuple(sheets), name)
