"""The menus in which the user says what a column, a row or a table is."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QMenu

from levelgui.formats.tables import FileReading, TableReading, fields, markup
from levelgui.gui.dialogs.import_sheet.state import SheetState
from levelgui.gui.kit import Field, Form, FormDialog, literal
from levelgui.i18n import _
from levelgui.model.layouts import Column, Layout, RowRole

_MOST_WORDS_LISTED = 20


def _add(
    menu: QMenu, state: SheetState, text: str, layout_from: Callable[[FileReading], Layout], checked: bool | None = None
) -> None:
    action = menu.addAction(literal(text), partial(state.mark_up, layout_from))
    if checked is not None:
        action.setCheckable(True)
        action.setChecked(checked)


def add_units(menu: QMenu, state: SheetState, table: TableReading, column: Column) -> None:
    for unit, title in fields.UNIT_TITLES.items():
        _add(
            menu, state, _(title), partial(markup.set_unit, table=table, column=column, unit=unit), unit == column.unit
        )


def _add_meanings(menu: QMenu, state: SheetState, table: TableReading, column: Column) -> None:
    for text in sorted(set(table.found.records.texts(column)))[:_MOST_WORDS_LISTED]:
        meanings = menu.addMenu(literal(f"“{text}”" if text else _("An empty cell")))
        for meaning, title in fields.MEANING_TITLES[column.field].items():
            said = partial(markup.describe_column, table=table, column=column, words={text: meaning})
            _add(meanings, state, _(title), said, column.words.get(text) == meaning)


def _ask_for_date(state: SheetState, table: TableReading, column: Column) -> None:
    def accepted(form: Form) -> None:
        if (date := form.date("date")) is None:
            raise form.refusal("date", _("A value is needed."))
        state.mark_up(partial(markup.describe_column, table=table, column=column, date=date))

    FormDialog(state.window, column.name, [Field("date", _("Date"), str(column.date or ""))], accepted).open()


def fill_column_menu(menu: QMenu, state: SheetState, table: TableReading, column: Column) -> None:
    is_asked = table.fates.is_left_over(column)
    if column.field in fields.WITH_UNIT:
        add_units(menu.addMenu(_("Unit")), state, table, column)
    if column.field in fields.FIGURES and state.sheet.separator:
        signs = menu.addMenu(_("Decimal sign"))
        for sign, title in ((".", _("Point, as in 1,250.5")), (",", _("Comma, as in 1.250,5"))):
            said = partial(markup.describe_column, table=table, column=column, decimal=sign)
            _add(signs, state, title, said, column.decimal == sign)
    if column.field in fields.MEANING_TITLES:
        _add_meanings(menu.addMenu(_("What its words mean")), state, table, column)
    if column.field == "dated":
        menu.addAction(_("Date") + "…", partial(_ask_for_date, state, table, column))
    menu.addSeparator()
    for field in ("ignored", *fields.FIELDS_OF[table.layout.shape]):
        is_current = not is_asked and (field == column.field or (field, column.field) == ("ignored", "note"))
        _add(
            menu,
            state,
            _(fields.FIELD_TITLES[field]),
            partial(markup.set_field, table=table, column=column, field=field),
            is_current,
        )
    if column.index > table.draft.sheet.filled_columns[0]:
        menu.addSeparator()
        _add(
            menu,
            state,
            _("Another table starts at this column"),
            partial(markup.split_table, table=table, column=column.index),
        )


def _roles_of(table: TableReading) -> list[RowRole]:
    shape = table.layout.shape
    special: list[RowRole] = ["disabled"] if shape == "runs" else ["inverted"] if shape in ("book", "readings") else []
    return ["data", *special, "heading", "title", "text", "sum", "left out"]


def fill_row_menu(menu: QMenu, state: SheetState, table: TableReading, rows: Sequence[int]) -> None:
    """`rows` are the selected ones, by their numbers."""
    roles, numbers = {table.layout.rows.get(row, "data") for row in rows}, table.draft.sheet.numbers
    for role in _roles_of(table):
        title = _(fields.ROLE_TITLES[role])
        _add(
            menu,
            state,
            title[:1].upper() + title[1:],
            partial(markup.label_rows, table=table, rows=rows, role=role),
            roles == {role},
        )
    menu.addSeparator()
    rest = [row for row in numbers if row >= rows[0]]
    _add(
        menu,
        state,
        _("Leave out all rows from here on"),
        partial(markup.label_rows, table=table, rows=rest, role="left out"),
    )
    if rows[0] > numbers[0]:
        _add(menu, state, _("Another table starts at this row"), partial(markup.split_table, table=table, row=rows[0]))
    if markup.can_join(state.reading, table):
        _add(menu, state, _("Join this table to the one before it"), partial(markup.join_table, table=table))


def fill_cell_menu(
    menu: QMenu, state: SheetState, table: TableReading, rows: Sequence[int], column: Column, text: str
) -> None:
    """It holds the other two as well, so that the keyboard reaches them."""
    fill_column_menu(menu.addMenu(_("This column is")), state, table, column)
    fill_row_menu(menu.addMenu(_("This row is")), state, table, rows)
    if text and column.field in fields.NAMES and table.layout.shape in ("book", "readings"):
        title = _("“{text}” stands for a point without a name").format(text=text[:40])
        _add(menu, state, title, partial(markup.set_nameless, table=table, text=text))


def fill_habit_menu(menu: QMenu, state: SheetState, table: TableReading) -> None:
    for habit in fields.HABITS_OF[table.layout.shape]:
        holds = table.layout.has_habit(habit)
        _add(
            menu,
            state,
            _(fields.HABIT_TITLES[habit]),
            partial(markup.set_habit, table=table, habit=habit, holds=not holds),
            holds,
        )
