"""A table whose rows can be ticked."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt

from levelgui.gui.tables.model import DISPLAY, READ_ONLY, Index, RowsModel

_TICK = int(Qt.ItemDataRole.CheckStateRole)


class TickModel(RowsModel):
    def __init__(self, ticked: Callable[[Any], bool], tick: Callable[[Any, bool], object]) -> None:
        super().__init__()
        self._ticked, self._tick = ticked, tick

    def flags(self, index: Index) -> Qt.ItemFlag:
        return READ_ONLY if index.column() else READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == _TICK and not index.column():
            return Qt.CheckState.Checked if self._ticked(self.item(index.row())) else Qt.CheckState.Unchecked
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = _TICK) -> bool:
        self._tick(self.item(index.row()), Qt.CheckState(value) == Qt.CheckState.Checked)
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        return True
