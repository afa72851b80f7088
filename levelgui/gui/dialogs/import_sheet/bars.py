"""The bars above the sheet: which sheets are read, how a text file is parted, and what the table in hand holds."""

from functools import partial
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QTabBar, QWidget

from levelgui.formats.tables import fields, markup
from levelgui.formats.text import ENCODINGS
from levelgui.gui.dialogs.import_sheet import menus
from levelgui.gui.dialogs.import_sheet.state import SheetState
from levelgui.gui.kit import LARGE, MARGIN, button, column, combo, label, literal, quiet, row, set_choices
from levelgui.i18n import _
from levelgui.model.layouts import MOST_ROWS_TO_A_RECORD, Separator, Shape

_LONGEST_FILE_NAME = 320  # pixels


def _separators() -> dict[str, str]:
    return {
        ",": _("commas"),
        ";": _("semicolons"),
        "\t": _("tabs"),
        "|": _("bars"),
        " ": _("blanks"),
        "  ": _("two or more blanks"),
        "aligned": _("their place"),
    }


class Bars(QWidget):
    def __init__(self, state: SheetState) -> None:
        super().__init__()
        self.state, file = state, state.reading.file
        self.setObjectName("bar")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        name = label(bold=True, scale=LARGE, wrap=False)
        name.setText(name.fontMetrics().elidedText(file.name, Qt.TextElideMode.ElideMiddle, _LONGEST_FILE_NAME))

        self.sheets, self.is_read = QTabBar(expanding=False), QCheckBox(_("Read this sheet"))
        for _sheet in file.sheets:
            self.sheets.addTab("")
        self.sheets.tabBarClicked.connect(self._show_sheet)
        self.sheets.currentChanged.connect(self._show_sheet)
        self.is_read.clicked.connect(self._use_sheet)
        self.separator, self.encoding = combo(_separators(), self._part_anew), combo({}, self._part_anew)
        if file.is_workbook:
            top = row(name, quiet(_("Sheets"), wrap=False), self.sheets, self.is_read, None)
        else:
            top = row(
                name,
                quiet(_("Cells are parted by"), wrap=False),
                self.separator,
                quiet(_("Encoding"), wrap=False),
                self.encoding,
                None,
            )
        top.insertSpacing(1, 2 * MARGIN)

        self.shapes = {
            shape: button(_(title), partial(self._set_shape, shape)) for shape, title in fields.SHAPE_TITLES.items()
        }
        for one in self.shapes.values():
            one.setObjectName("choice")
            one.setCheckable(True)
        counts = {str(count): str(count) for count in range(1, MOST_ROWS_TO_A_RECORD + 1)}
        self.rows_per_record, self.holds = combo(counts, self._set_rows_per_record), quiet(wrap=False)
        self.habits = QPushButton(_("How it is kept"), autoDefault=False)
        self.habits.setMenu(menu := QMenu(self.habits))
        menu.aboutToShow.connect(self._fill_habits)
        rows = quiet(_("Rows to a record"), wrap=False)
        bottom = row(self.holds, *self.shapes.values(), rows, self.rows_per_record, self.habits, None)
        bottom.insertSpacing(1 + len(self.shapes), MARGIN)
        self.setLayout(column(top, bottom, margin=MARGIN))
        state.changed.connect(self._renew)
        self._renew()

    def _renew(self) -> None:
        state, reading, table = self.state, self.state.reading, self.state.table
        used = {own.sheet for own in reading.tables}
        self.sheets.blockSignals(True)
        for position, sheet in enumerate(reading.sheets):
            name = _("{name} (hidden)").format(name=sheet.name) if sheet.hidden else sheet.name
            self.sheets.setTabText(position, literal(f"✓ {name}" if position in used else name))
        self.sheets.setCurrentIndex(state.sheet_position)
        self.sheets.blockSignals(False)
        self.is_read.setChecked(state.sheet_position in used)
        set_choices(self.separator, _separators(), state.sheet.separator)
        set_choices(self.encoding, {name: name for name in (reading.file.encoding, *ENCODINGS)}, reading.file.encoding)
        if table and len(state.tables) > 1:
            self.holds.setText(_("Table {number} holds").format(number=table.position + 1))
        else:
            self.holds.setText(_("This sheet holds"))
        for shape, one in self.shapes.items():
            one.setChecked(table is not None and table.layout.shape == shape)
            one.setEnabled(table is not None)
        self.rows_per_record.setEnabled(table is not None)
        self.rows_per_record.setCurrentIndex(max(table.layout.rows_per_record - 1, 0) if table else 0)
        self.habits.setEnabled(table is not None and bool(fields.HABITS_OF[table.layout.shape]))

    def _show_sheet(self, position: int) -> None:
        if position not in (-1, self.state.sheet_position):
            self.state.show(position)

    def _use_sheet(self, used: bool) -> None:
        self.state.mark_up(partial(markup.use_sheet, position=self.state.sheet_position, used=used))

    def _part_anew(self, _key: str) -> None:
        separator = cast(Separator, self.separator.currentData())
        self.state.read_anew(partial(markup.parted_anew, encoding=self.encoding.currentData(), separator=separator))

    def _set_shape(self, shape: Shape) -> None:
        if (table := self.state.table) and table.layout.shape != shape:
            self.state.mark_up(partial(markup.set_shape, table=table, shape=shape))
        self._renew()

    def _set_rows_per_record(self, count: str) -> None:
        if table := self.state.table:
            self.state.mark_up(partial(markup.set_rows_per_record, table=table, count=int(count)))

    def _fill_habits(self) -> None:
        if (menu := self.habits.menu()) and (table := self.state.table):
            menu.clear()
            menus.fill_habit_menu(menu, self.state, table)
