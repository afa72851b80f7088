"""An editable table: typing, keyboard-only entry of new rows, and pasting."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QAbstractItemModel, QEvent, QItemSelectionModel, QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from levelgui.drawing.colours import RED
from levelgui.formats.tables import is_a_header
from levelgui.gui.tables.clipboard import pasted_block
from levelgui.gui.tables.model import EDIT, Index
from levelgui.gui.tables.sheet_model import SheetModel
from levelgui.gui.tables.sheets import MarkSheet, Sheet
from levelgui.gui.tables.view import RowsView
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import Cancelled

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_LEAVING = (*_ENTER, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


def _text(editor: QObject) -> str:
    return editor.currentText() if isinstance(editor, QComboBox) else str(editor.property("text"))


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: "SheetView") -> None:
        super().__init__(view)
        self.view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self.view.sheet_model
        text = str(model.data(index, EDIT))
        if choices := model.sheet.choices(model.columns[index.column()].key):
            box = QComboBox(parent)
            box.addItems(choices)
            box.setCurrentText(text)
            box.activated.connect(lambda: self._finish(box, Qt.Key.Key_Return))
            return box
        line = QLineEdit(text, parent)
        line.selectAll()
        return line

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Filled once, when made: results that arrive meanwhile must not wipe what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if not editor.property("taken"):
            editor.setProperty("taken", True)
            self.view.attempt(lambda: self.view.sheet_model.enter(index.row(), index.column(), _text(editor)))

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _LEAVING:
            if isinstance(editor, QWidget):
                self._finish(editor, event.key())
            return True
        if event.type() == QEvent.Type.FocusOut and editor.property("taken"):
            return False  # a progress dialog took the focus; Qt would delete the editor in the middle of its event
        return super().eventFilter(editor, event)

    def _finish(self, editor: QWidget, key: int) -> None:
        view = self.view
        if editor.property("taken"):
            return
        row, column, text = view.currentIndex().row(), view.currentIndex().column(), _text(editor)
        editor.setProperty("taken", True)
        if not view.attempt(lambda: view.sheet_model.enter(row, column, text)):
            editor.setProperty("taken", False)
            editor.setStyleSheet(f"border: 2px solid {RED}")  # it stays open, so nothing has to be typed again
            return
        if editor.isVisible():
            self.closeEditor.emit(editor)
        view.setFocus()  # which is lost if the edit reset the table, and took the editor with it
        view.move_on(row, column, key)


class SheetView(RowsView):
    delete_wanted = Signal()
    import_wanted = Signal()  # of the clipboard
    added = Signal()
    numbered = True

    def __init__(self, sheet: Sheet) -> None:
        self.sheet_model = SheetModel(sheet)
        super().__init__(self.sheet_model)
        self.sheet, self.document = sheet, sheet.document
        self.menu_actions: Callable[[], list[QAction]] = list
        self._stale, self._cycle = True, self.document.cycle_index
        self._editing = self._had_results = False
        self.sheet_model.in_use = lambda: self._editing or self.state() == self.State.EditingState
        self.setItemDelegate(_Delegate(self))
        self.verticalHeader().show()
        self.picked.connect(self._publish)
        self.picked.connect(self.sheet_model.keep_order)
        self.document.changed.connect(self._expire)
        self.document.analysed.connect(self._refresh_results)
        self.document.selected.connect(self._follow_document)
        self.document.renewed.connect(self.sheet_model.drop_draft)
        self.document.renewed.connect(self.scrollToTop)
        self.document.refreshed.connect(self._catch_up)
        self.sheet_model.modelReset.connect(self._keep_selection)
        self.selectionModel().currentRowChanged.connect(self._leave_row)

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._refresh()
        super().showEvent(event)
        self._follow_document(None)

    def _refresh(self, rows: bool = True) -> None:
        if self._editing or not self.isVisible():
            self._stale = True
            return
        if self._cycle != self.document.cycle_index:  # the cursor's place means nothing in another cycle
            self._cycle = self.document.cycle_index
            self.selectionModel().clearCurrentIndex()
        model, current = self.sheet_model, self.currentIndex()
        row, column, in_draft = current.row(), current.column(), current.row() == model.draft_row
        keys, order = model.keys, model.order
        model.refresh(rows or self._stale)
        self._stale, chosen = False, self.document.selection
        if self.sheet.selection(self.selected_items()).runs - chosen.runs:  # an edit gave the rows to other runs
            self._keep_selection()
        if row >= 0 and not self.currentIndex().isValid():
            if not in_draft and keys == model.keys:  # the same rows in another order: the cursor stays with its own
                row = int(np.append(np.flatnonzero(model.order == order[row]), -1)[0])
            place = model.index(model.draft_row if in_draft else min(row, model.draft_row), column)
            self.selectionModel().setCurrentIndex(place, QItemSelectionModel.SelectionFlag.NoUpdate)

    def reload(self) -> None:
        self._stale = True
        self._refresh()

    def _expire(self) -> None:
        """The rows are read when it is known if the results come at once, which spares reading them twice."""
        self._stale = True

    def _catch_up(self) -> None:
        if self._stale:
            self._refresh()

    def _refresh_results(self) -> None:
        self._refresh(rows=self.sheet.lists_results)
        if self.isVisible() and not self._editing:
            self.size_columns(figures=not self._had_results)
            self._had_results = self.document.analysis is not None

    def _keep_selection(self) -> None:
        self._follow_document(None, scroll=False)

    def _follow_document(self, by: object, scroll: bool = True) -> None:
        if by is not self and self.isVisible():
            selection, rows = self.document.selection, self.rows.rows
            wanted = self.sheet.holds(rows, selection) if selection.runs or selection.marks else np.zeros(len(rows))
            self.follow(np.array(wanted, dtype=bool), scroll)

    def _publish(self) -> None:
        selection = self.sheet.selection(self.selected_items())
        row, model = self.currentIndex().row(), self.rows
        clicked = model.rows[model.order[row]] if 0 <= row < len(model.order) else None
        station = getattr(clicked, "position", None) if len(selection.runs) == 1 else None
        self.document.select(selection.runs, selection.marks, by=self, station=station)

    def attempt(self, action: Callable[[], object]) -> bool:
        """The rows hold still meanwhile: a worker may be reading them, and a reset would delete the cell's editor."""
        before, self._editing = self._editing, True
        try:
            action()
        except InputError as error:
            self.document.message.emit(str(error))
            return False
        except Cancelled:
            return False
        finally:
            self._editing = before
            if self._stale:
                self._refresh_results()
        return True

    def _column(self, key: str) -> int:
        return [column.key for column in self.rows.columns].index(key)

    def start_entry(self) -> None:
        """Put the cursor on the first empty cell of the new row."""
        model = self.sheet_model
        keys = self.sheet.required if model.draft else self.sheet.entry
        key = next((key for key in keys if not model.draft_cells().get(key)), self.sheet.entry[0])
        self._go_to(model.draft_row, self._column(key))
        self.setFocus()

    def move_on(self, row: int, column: int, key: int) -> None:
        """Tab walks along a row. Enter goes down, or in the new row adds it once it is complete."""
        model = self.sheet_model
        drafting = row == model.draft_row
        keys = self.sheet.entry if drafting else self.sheet.parsers
        stops = sorted(i for i, c in enumerate(model.columns) if c.key in keys and not self.isColumnHidden(i))
        later = [stop for stop in stops if stop > column]
        if key == Qt.Key.Key_Backtab:
            column = max((stop for stop in stops if stop < column), default=column)
        elif drafting and (key in _ENTER or not later):
            if model.draft_complete:
                self.added.emit()
            if not model.draft_complete or self.attempt(model.commit_draft):
                self.start_entry()
            return
        elif key in _ENTER:
            row += 1
        else:
            row, column = (row, later[0]) if later else (row + 1, stops[0])
        self._go_to(min(row, model.draft_row), column)

    def _go_to(self, row: int, column: int) -> None:
        # Not setCurrentIndex, which extends the selection while Ctrl or Shift is still down.
        flag = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(self.sheet_model.index(row, column), flag)

    def _leave_row(self, current: Index, previous: Index) -> None:
        if previous.row() == self.sheet_model.draft_row and current.isValid() and self.sheet_model.draft:
            self.finish_entry()

    def finish_entry(self) -> None:
        """Take in what is typed but not yet confirmed, as before saving."""
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)
        if self.sheet_model.draft and self.sheet_model.draft_complete:
            self.attempt(self.sheet_model.commit_draft)

    def event(self, event: QEvent) -> bool:
        tabbing = (
            isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Tab
        )
        if tabbing and self.currentIndex().row() == self.sheet_model.draft_row:
            self.move_on(self.currentIndex().row(), self.currentIndex().column(), Qt.Key.Key_Tab)
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current = self.currentIndex()
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in _ENTER and current.row() == self.sheet_model.draft_row:
            self.move_on(current.row(), current.column(), event.key())
        elif event.key() in _ENTER and current.flags() & Qt.ItemFlag.ItemIsEditable:
            self.edit(current)
        elif event.key() == Qt.Key.Key_Delete:
            self._delete()
        elif event.key() == Qt.Key.Key_Escape:
            self.sheet_model.drop_draft()
        else:
            super().keyPressEvent(event)

    def paste(self) -> None:
        model, block = self.sheet_model, pasted_block()
        spans = self.selectionModel().selection().toList()
        if len(spans) > 1:
            self.document.message.emit(_("Select one cell or one block to paste into."))
            return
        top = min((span.top() for span in spans), default=model.draft_row)
        left = min((span.left() for span in spans), default=0)
        if top == model.draft_row and block and len(block[0]) < len(self._visible_from(0)):
            left = max(left, self._column(self.sheet.entry[0]))
        if block and block[0] == [model.columns[i].title for i in self._visible_from(left)[: len(block[0])]]:
            block = block[1:]
        if any(map(is_a_header, block[:3])):  # a whole table, with a header of its own
            self.import_wanted.emit()
            return
        pairs = block and all(
            len(cells) in (2, 3) and cells[0] and re.match(r"[-+−]?[0-9]", cells[1]) for cells in block
        )
        if isinstance(self.sheet, MarkSheet) and pairs and left == 0:
            self.document.edit(_("Paste"), partial(self.sheet.with_heights, block=block))
            return
        if len(block) == 1 and len(block[0]) == 1 and top == model.draft_row:
            if model.columns[left].key in self.sheet.parsers:
                self.attempt(lambda: model.enter(top, left, block[0][0]))
            return
        if len(block) == 1 and len(spans) == 1:  # one row fills all the selected ones, as in a spreadsheet
            block *= max(1, min(spans[0].bottom() + 1, model.draft_row) - top)
        self._write(_("Paste"), top, left, block)

    def _delete(self) -> None:
        """Whole rows are deleted. Cells are cleared, as in a spreadsheet."""
        model, spans = self.sheet_model, self.selectionModel().selection().toList()
        if spans and all(span.width() == len(model.columns) for span in spans):
            self.delete_wanted.emit()
        elif len(spans) == 1 and spans[0].top() == model.draft_row:
            model.enter(model.draft_row, spans[0].left(), "")
        elif len(spans) == 1:
            self._write(
                _("Clear cells"),
                spans[0].top(),
                spans[0].left(),
                [[""] * sum(i <= spans[0].right() for i in self._visible_from(spans[0].left()))] * spans[0].height(),
            )

    def _visible_from(self, left: int) -> list[int]:
        return [index for index in range(left, len(self.rows.columns)) if not self.isColumnHidden(index)]

    def _write(self, text: str, top: int, left: int, block: list[list[str]]) -> None:
        change = partial(self.sheet_model.with_block, top=top, places=self._visible_from(left), block=block)
        self.attempt(lambda: self.document.apply(text, change, long=len(block) > 20))

    def fill_menu(self, menu: QMenu) -> None:
        menu.addActions(self.menu_actions())
        menu.addSeparator()
        super().fill_menu(menu)
        menu.addAction(_("Paste"), self.paste)
