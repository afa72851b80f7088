"""A table model over shared columns. It sorts and filters by itself: Qt's proxy takes seconds on a level book."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, QTimer, Signal, Slot
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QWidget

from levelgui.arrays import Ints
from levelgui.gui.kit import Job, tip, wait_for
from levelgui.gui.tables.arrangement import Arrangement
from levelgui.i18n import _
from levelgui.report.document import Column

T = TypeVar("T")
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
LONG = 1_500  # rows from which sorting and filtering are left to a worker
_MOST_CELLS = 10_000

Cell = dict[int, Any]  # by role


class Look(NamedTuple):
    font: QFont | None = None
    ink: QColor | None = None
    ground: QColor | None = None
    why: str = ""


PLAIN = Look()


def tinted(colour: str, alpha: int) -> QColor:
    tint = QColor(colour)
    tint.setAlpha(alpha)
    return tint


def alignment(column: Column) -> int | None:
    return None if column.decimals is None else _RIGHT


def bold() -> Look:
    font = QFont()
    font.setBold(True)
    return Look(font)


class RowsModel(QAbstractTableModel):
    renewed = Signal(object)  # the same rows have new values; with the cells as they were, by row and column

    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Column] = ()
        self.rows: Sequence[Any] = ()
        self.keys: Sequence[Hashable] = ()
        self.order: Ints = np.zeros(0, dtype=np.intp)  # the rows on show
        self.look: Callable[[Any, Column], Look] = lambda _item, _column: PLAIN
        self._sort: tuple[int, bool] = (-1, False)
        self._filter = ""
        self._arrangement = self._newest = Arrangement((), ())
        self._cells: dict[tuple[int, int], Cell] = {}
        self._job, self._preparing = Job(self), Job(self)
        self._job.done.connect(self._take_order)
        self.in_use: Callable[[], bool] = lambda: False  # while it is, rows do not change places
        self._held = QTimer(self, singleShot=True, interval=100)
        self._held.timeout.connect(self._arrange)
        self._provisional = False  # the order was made from results that were out of date

    def set_rows(self, columns: Sequence[Column], rows: Sequence[Any], keys: Sequence[Hashable] | None = None) -> None:
        """With the same keys as before, rows keep their places, so that an edited one does not run away."""
        same = keys is not None and keys == self.keys and [c.key for c in columns] == [c.key for c in self.columns]
        if self._provisional and not self.awaits_results():
            self._provisional, same = False, same and self.in_use()
        arrangement = self._newest = Arrangement(columns, rows)  # even the same rows may have new results
        if not same:
            order = self._first_order(arrangement)
            if arrangement is not self._newest:
                return
            self.beginResetModel()
        retitled = [c.title for c in columns] != [c.title for c in self.columns]
        self.columns, self.rows, self.keys, self._arrangement = columns, rows, () if keys is None else keys, arrangement
        if same:
            self.renew()
            if retitled:
                self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns) - 1)
            return
        self.order, self._cells = order, {}
        self.endResetModel()

    def awaits_results(self) -> bool:
        """Whether the sort or the filter reads results that are still to come."""
        return False

    def keep_order(self) -> None:
        """The user is at work in these rows, so results that come late must not move them."""
        self._provisional = False

    def _wanted(self) -> tuple[str, int, bool]:
        self._provisional = self.awaits_results()
        return self._filter, *self._sort

    def _is_slow(self, arrangement: Arrangement) -> bool:
        return len(arrangement.rows) > LONG and bool(self.is_sorted or self._filter)

    def _first_order(self, arrangement: Arrangement) -> Ints:
        wanted = self._wanted()
        self._job.cancel()
        self._held.stop()
        return self._worked_out(lambda: arrangement.order(*wanted), self._is_slow(arrangement))

    def _worked_out(self, work: Callable[[], T], slow: bool) -> T:
        """Keys and clicks wait for it, since until then they would act on rows that are out of date."""
        view = cast(QWidget, QObject.parent(self))
        return wait_for(view, _("Working…"), lambda _progress: work(), "never", typing=True) if slow else work()

    def renew(self) -> None:
        before, self._cells = self._cells, {}
        self.renewed.emit(before)

    def item(self, row: int) -> Any:
        return self.rows[self.order[row]]

    def prepare_filter(self) -> None:
        if len(self.rows) > LONG:
            arrangement = self._arrangement
            self._preparing.start(lambda _progress: arrangement.texts())

    def set_filter(self, text: str) -> None:
        self._filter = text.strip().casefold()
        self._arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if self._sort != (wanted := (column, order == Qt.SortOrder.DescendingOrder)):
            self._sort = wanted
            self._arrange()

    @property
    def is_sorted(self) -> bool:
        return self._sort[0] >= 0

    def _arrange(self) -> None:
        arrangement, wanted = self._arrangement, self._wanted()
        self._held.stop()
        if self._is_slow(arrangement):
            self._job.start(lambda _progress: arrangement.order(*wanted))
            self._job.wait(0.05)
        else:
            self._job.cancel()
            self._take_order(arrangement.order(*wanted))

    @Slot(object)
    def _take_order(self, order: Ints) -> None:
        if self.in_use():
            self._held.start()
            return
        self.beginResetModel()
        self.order, self._cells = order, {}
        self.endResetModel()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return READ_ONLY

    def full_text(self, row: int, column: int) -> str:
        return self.columns[column].full_text(self.item(row))

    def make_cell(self, row: int, index: int) -> Cell:
        item, column = self.item(row), self.columns[index]
        look = self.look(item, column)
        text = column.text(column.get(item))
        return {DISPLAY: text, ALIGN: alignment(column), FONT: look.font, FOREGROUND: look.ink, BACKGROUND: look.ground}

    def cell(self, place: tuple[int, int]) -> Cell:
        if len(self._cells) > _MOST_CELLS:
            self._cells = {}
        return self._cells.get(place) or self._cells.setdefault(place, self.make_cell(*place))

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        row, column = place = index.row(), index.column()
        if role == EDIT:
            return self.full_text(row, column)
        if role == TOOLTIP:
            return tip(self.explanation(row, column))
        return (self._cells.get(place) or self.cell(place)).get(role)

    def explanation(self, row: int, index: int) -> str:
        column = self.columns[index]
        return self.look(self.item(row), column).why or (self.full_text(row, index) if column.decimals is None else "")

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return (str(self.order[section] + 1) if section < len(self.order) else "+") if role == DISPLAY else None
        if section >= len(self.columns):
            return None
        column = self.columns[section]
        return column.title if role == DISPLAY else tip(column.tip) if role == TOOLTIP else None
