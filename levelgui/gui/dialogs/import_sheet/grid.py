"""The sheet itself: its cells between the columns' buttons and the rows' labels."""

from PySide6.QtCore import QItemSelectionModel, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QMenu, QTableView

from levelgui.formats.tables import fields
from levelgui.gui.dialogs.import_sheet import menus
from levelgui.gui.dialogs.import_sheet.cells import CellModel, Index
from levelgui.gui.dialogs.import_sheet.headers import ColumnButtons, RowLabels
from levelgui.gui.dialogs.import_sheet.state import SheetState
from levelgui.gui.kit import GAP

_ROWS_MEASURED = 60
_ROWS_WITH_LONG_TITLES = 300
_NARROWEST, _WIDEST = 64, 220  # pixels


class SheetGrid(QTableView):
    def __init__(self, state: SheetState) -> None:
        super().__init__()
        self.shared, self.cells = state, CellModel(state)
        self.buttons, self.labels = ColumnButtons(self.cells), RowLabels(self.cells)
        self.setHorizontalHeader(self.buttons)
        self.setVerticalHeader(self.labels)
        self.setModel(self.cells)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setCornerButtonEnabled(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setStyleSheet(
            "QTableView { gridline-color: palette(mid) } QTableCornerButton::section { background: palette(base) }"
        )
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_cell_menu)
        self.buttons.pressed_at.connect(self._show_column_menu)
        self.labels.pressed_at.connect(self._show_row_menu)
        self.selectionModel().currentChanged.connect(self._take_table_in_hand)
        state.changed.connect(self._renew)
        state.pointed_at.connect(self._go_to)
        self._arrange()

    def _renew(self) -> None:
        self.cells.renew()
        self._arrange()

    def _arrange(self) -> None:
        sheet, metrics = self.cells.sheet, self.fontMetrics()
        roles = {row: role for table in self.shared.tables for row, role in table.layout.rows.items()}
        measured = [
            place for place, row in enumerate(sheet.numbers[:_ROWS_MEASURED]) if roles.get(row) not in ("title", "text")
        ]
        for section, index in enumerate(self.cells.indices):
            widths = (metrics.horizontalAdvance(f"≠ {sheet.cell(place, index)}") + 2 * GAP for place in measured)
            self.setColumnWidth(section, min(max(_NARROWEST, self.buttons.width_needed(section), *widths), _WIDEST))
        # A title flows over the empty cells beside it, as in a spreadsheet.
        self.clearSpans()
        for place, row in enumerate(sheet.numbers[:_ROWS_WITH_LONG_TITLES]):
            if roles.get(row) in ("title", "text") and len(self.shared.tables) == 1:
                last = max(
                    section
                    for section, index in enumerate(self.cells.indices)
                    if sheet.cell(place, index) or not section
                )
                if last + 1 < len(self.cells.indices):
                    self.setSpan(place, last, 1, len(self.cells.indices) - last)
        self.updateGeometries()
        for header in (self.buttons, self.labels):
            header.viewport().update()

    def _take_table_in_hand(self, current: Index) -> None:
        if current.isValid() and (table := self.shared.table_at(*self.cells.where(current))):
            self.shared.show(table.sheet, table.position)

    def _go_to(self, row: int, column: int) -> None:
        place = self.cells.sheet.places.get(row, 0)
        index = self.cells.index(place, self.cells.indices.index(column) if column in self.cells.indices else 0)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)

    def _selected_rows(self, place: int) -> list[int]:
        """The numbers of the selected rows, if this one is among them; else its own."""
        spans = self.selectionModel().selection().toList()
        places = {own for span in spans for own in range(span.top(), span.bottom() + 1)}
        return [self.cells.sheet.numbers[own] for own in sorted(places if place in places else {place})]

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        return menu

    def _show_column_menu(self, section: int, line: int, at: QPoint, on_unit: bool) -> None:
        table, column = self.shared.table, self.buttons.column(section, line)
        if table and column:
            fill = menus.add_units if on_unit and column.field in fields.WITH_UNIT else menus.fill_column_menu
            fill(menu := self._menu(), self.shared, table, column)
            menu.popup(at)

    def _show_row_menu(self, place: int, at: QPoint) -> None:
        in_hand, number = self.shared.table, self.cells.sheet.numbers[place]
        if in_hand and (table := self.shared.table_at(number, in_hand.layout.first_column)):
            self.shared.show(table.sheet, table.position)
            rows = [row for row in self._selected_rows(place) if row in table.draft.sheet.places]
            if rows:
                menus.fill_row_menu(menu := self._menu(), self.shared, table, rows)
                menu.popup(at)

    def _show_cell_menu(self, at: QPoint) -> None:
        index = self.indexAt(at) if self.indexAt(at).isValid() else self.currentIndex()
        if not index.isValid() or not (table := self.shared.table_at(*self.cells.where(index))):
            return
        row, column = self.cells.where(index)
        if rows := [own for own in self._selected_rows(index.row()) if own in table.draft.sheet.places]:
            text = self.cells.sheet.cell(index.row(), column)
            menus.fill_cell_menu(
                menu := self._menu(), self.shared, table, rows, table.fates.column_at(row, column), text
            )
            menu.popup(self.viewport().mapToGlobal(at))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current, is_typing = self.currentIndex(), self.state() == QTableView.State.EditingState
        if event.key() == Qt.Key.Key_Delete and current.isValid():
            self.cells.setData(current, "")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # it confirms a cell, and never the import
            if not is_typing and current.isValid():
                self.setCurrentIndex(current.siblingAtRow(min(current.row() + 1, self.cells.rowCount() - 1)))
        else:
            super().keyPressEvent(event)
