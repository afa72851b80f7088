"""A table whose rows can be ticked."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt

from levelgui.gui.tables.model import READ_ONLY, Cell, Index, RowsModel

TICK = int(Qt.ItemDataRole.CheckStateRole)


class TickModel(RowsModel):
    def __init__(self, ticked: Callable[[Any], bool], tick: Callable[[Any, bool], object]) -> None:
        super().__init__()
        self._ticked, self._tick = ticked, tick

    def flags(self, index: Index) -> Qt.ItemFlag:
        return READ_ONLY if index.column() else READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable

    def make_cell(self, row: int, index: int) -> Cell:
        cell = super().make_cell(row, index)
        if not index:
            cell[TICK] = Qt.CheckState.Checked if self._ticked(self.item(row)) else Qt.CheckState.Unchecked
        return cell

    def setData(self, index: Index, value: Any, role: int = TICK) -> bool:
        self._tick(self.item(index.row()), Qt.CheckState(value) == Qt.CheckState.Checked)
        self.renew()
        return True
