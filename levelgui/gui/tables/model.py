"""A table model over shared columns. It sorts and filters by itself: Qt's proxy takes seconds on a level book."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, QTimer

from levelgui.arrays import Ints
from levelgui.gui.widgets import tip
from levelgui.model.values import natural
from levelgui.report.columns import Column
from levelgui.report.numbers import plain

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
# Looked up once: these enums are slow, and data() is called for every cell and role.
DISPLAY, EDIT, ALIGN, TOOLTIP = (
    int(r) for r in (Role.DisplayRole, Role.EditRole, Role.TextAlignmentRole, Role.ToolTipRole)
)
FONT, FOREGROUND, BACKGROUND = (int(r) for r in (Role.FontRole, Role.ForegroundRole, Role.BackgroundRole))
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
TOP = QModelIndex()


class RowsModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Column] = ()
        self.rows: Sequence[Any] = ()
        self.keys: Sequence[Hashable] = ()
        self.order: Ints = np.zeros(0, dtype=np.intp)  # the rows on show
        self.look: Callable[[Any, Column, int], Any] = lambda _item, _column, _role: None
        self._sort: tuple[int, bool] = (-1, False)
        self._filter = ""
        self._haystack: list[str] = []
        self._ahead = QTimer(self, interval=5)  # prepares the filter of a long table, a slice at a time
        self._ahead.timeout.connect(lambda: self._fill_haystack(2000))

    def set_rows(self, columns: Sequence[Column], rows: Sequence[Any], keys: Sequence[Hashable] | None = None) -> None:
        """With the same keys as before, rows keep their places, so that an edited one does not run away."""
        same = keys is not None and keys == self.keys and [c.key for c in columns] == [c.key for c in self.columns]
        if not same:
            self.beginResetModel()
        self._haystack = []  # even for the same rows: their results may be new
        if len(rows) > 10_000:
            self._ahead.start()
        retitled = [c.title for c in columns] != [c.title for c in self.columns]
        self.columns, self.rows, self.keys = columns, rows, () if keys is None else keys
        if same:
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, len(columns) - 1))
            if retitled:
                self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns) - 1)
        else:
            self._arrange()
            self.endResetModel()

    def item(self, row: int) -> Any:
        return self.rows[self.order[row]]

    def set_filter(self, text: str) -> None:
        self.beginResetModel()
        self._filter = text.strip().casefold()
        self._arrange()
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if self._sort == (wanted := (column, order == Qt.SortOrder.DescendingOrder)):
            return
        self.beginResetModel()
        self._sort = wanted
        self._arrange()
        self.endResetModel()

    def search_texts(self, rows: Sequence[Any]) -> list[str]:
        """What the filter looks in: the text cells of each row."""
        texts = [map(column.get, rows) for column in self.columns if column.decimals is None]
        return ["\n".join(filter(None, cells)).casefold() for cells in zip(*texts, strict=True)]

    def _fill_haystack(self, most: int) -> None:
        done = len(self._haystack)
        self._haystack += self.search_texts(self.rows[done : done + most])
        if len(self._haystack) == len(self.rows):
            self._ahead.stop()

    def _arrange(self) -> None:
        order = np.arange(len(self.rows))
        if self._filter:
            self._fill_haystack(len(self.rows))
            order = np.flatnonzero([self._filter in text for text in self._haystack])
        index, descending = self._sort
        if 0 <= index < len(self.columns):
            values: list[Any] = list(map(self.columns[index].get, [self.rows[i] for i in order.tolist()]))
            if self.columns[index].decimals is None:
                ranks = {text: rank for rank, text in enumerate(sorted(set(filter(None, values)), key=natural))}
                values = list(map(ranks.get, values))
            numbers = np.array(values, dtype=float)  # blanks become NaN and go last
            order = order[np.argsort(-numbers if descending else numbers, kind="stable")]
        self.order = order

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return READ_ONLY

    def full_text(self, row: int, column: int) -> str:
        value = self.columns[column].get(self.item(row))
        return value if isinstance(value, str) else plain(value)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        column = self.columns[index.column()]
        if role == ALIGN:
            return None if column.decimals is None else _RIGHT
        if role == DISPLAY:
            return column.text(column.get(self.item(index.row())))
        if role == EDIT:
            return self.full_text(index.row(), index.column())
        if role not in (TOOLTIP, FONT, FOREGROUND, BACKGROUND):
            return None
        look = self.look(self.item(index.row()), column, role)
        if role == TOOLTIP:
            return tip(look or (self.full_text(index.row(), index.column()) if column.decimals is None else ""))
        return look

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return (str(self.order[section] + 1) if section < len(self.order) else "+") if role == DISPLAY else None
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        return column.title if role == DISPLAY else tip(column.tip) if role == TOOLTIP else None
