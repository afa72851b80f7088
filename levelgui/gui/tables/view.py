"""A read-only table that sorts, copies and reports its selection."""

import contextlib
from collections.abc import Container
from dataclasses import replace
from itertools import chain, product
from operator import itemgetter
from typing import Any, cast

import numpy as np
from PySide6.QtCore import (
    QByteArray,
    QItemSelection,
    QItemSelectionModel,
    QItemSelectionRange,
    QPoint,
    QRect,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView

from levelgui.arrays import Flags, Ints
from levelgui.gui.kit import export_table, outline_ticks, wait_for
from levelgui.gui.tables.clipboard import block_texts, put_block
from levelgui.gui.tables.model import ALIGN, DISPLAY, PLAIN, Cell, RowsModel, bold
from levelgui.gui.tables.painting import Decoration, paint_cells
from levelgui.gui.tables.ticks import TickModel
from levelgui.i18n import _
from levelgui.progress import Cancelled, Progress, watched
from levelgui.report.document import Table

_Flag = QItemSelectionModel.SelectionFlag
_NAMES = ("name", "start", "end", "back", "fore")


def _span(first: int, last: int, count: int) -> range:
    """Qt says -1 for a place beyond the table."""
    return range(max(first, 0), count if last < 0 else last + 1)


class _RowNumbers(QHeaderView):
    named = False  # while the names are scrolled out of view, they stand here

    def paintSection(self, painter: QPainter, rect: QRect, index: int) -> None:
        model = cast(RowsModel, self.model())
        if not self.named or index >= len(model.order):
            super().paintSection(painter, rect, index)
            return
        names = (str(c.get(model.item(index))) for c in model.columns[:3] if c.key in _NAMES)
        painter.fillRect(rect, self.palette().alternateBase())
        painter.setPen(self.palette().text().color())
        painter.drawText(rect.adjusted(5, 0, -3, 0), Qt.AlignmentFlag.AlignVCenter, " → ".join(names))

    def sizeHint(self) -> QSize:
        """Qt would ask the model about two hundred rows, each time that the table changes."""
        model = cast(RowsModel | None, self.model())
        digits = len(str(len(model.rows))) if model else 1
        return QSize(
            self.fontMetrics().horizontalAdvance("0" * (15 if self.named else digits)) + 9, self.defaultSectionSize()
        )


class RowsView(QTableView):
    picked = Signal()  # the user changed the selection
    numbered = False
    padding = 16  # pixels that a column is wider than its text

    def __init__(self, model: RowsModel | None = None, stretch: str | None = None) -> None:
        super().__init__()
        self.rows = model or RowsModel()
        self.rows.setParent(self)
        self._stretch = stretch
        self.decorate: Decoration | None = None
        self._following = False
        self._sized: list[str] = []
        self.setVerticalHeader(_RowNumbers(Qt.Orientation.Vertical, self))
        self.verticalHeader().setSectionsClickable(True)
        self.setModel(self.rows)
        if isinstance(self.rows, TickModel):
            outline_ticks(self)
        self.setWordWrap(False)
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.hidden_keys: Container[str] = ()
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        side, top = self.verticalHeader(), self.horizontalHeader()
        side.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        side.setMinimumSectionSize(0)
        side.setDefaultSectionSize(self.fontMetrics().height() + 7)
        side.hide()
        # Headers that mirror the selection ask about every row on each repaint.
        for header in (side, top):
            header.setHighlightSections(False)
            header.setSelectionModel(QItemSelectionModel(self.rows, header))
        top.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        top.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        self.selectionModel().selectionChanged.connect(self._report)
        self.rows.modelReset.connect(self._lay_out)
        self.rows.renewed.connect(self._repaint_changed)
        self._scrolled = QTimer(self, singleShot=True, interval=80)
        self._scrolled.timeout.connect(self._fit_cells)
        for bar in (self.verticalScrollBar(), self.horizontalScrollBar()):
            bar.valueChanged.connect(lambda: self._scrolled.start())
        self.rows.modelReset.connect(self._scrolled.start)
        self.horizontalScrollBar().valueChanged.connect(self._keep_names)

    def _keep_names(self, scrolled: int) -> None:
        side = cast(_RowNumbers, self.verticalHeader())
        if side.named != (named := scrolled > 20 and any(column.key in _NAMES for column in self.rows.columns[:3])):
            side.named = named
            side.setVisible(named or self.numbered)
            self.updateGeometries()

    def hide_columns(self, keys: Container[str]) -> None:
        self.hidden_keys = keys
        for index, column in enumerate(self.rows.columns):
            self.setColumnHidden(index, column.key in keys)

    def _lay_out(self) -> None:
        """All at once, or the table is painted before and after."""
        self.size_columns(figures=False)
        self.hide_columns(self.hidden_keys)
        self.doItemsLayout()
        self._fit_cells()

    def _shown(self) -> tuple[range, range]:
        model, port = self.rows, self.viewport()
        rows = _span(self.rowAt(0), self.rowAt(port.height() - 1), model.rowCount())
        return rows, _span(self.columnAt(0), self.columnAt(port.width() - 1), model.columnCount())

    def _in_view(self) -> list[tuple[int, int]]:
        return list(product(*self._shown())) if self.isVisible() else []

    def paintEvent(self, event: QPaintEvent) -> None:
        paint_cells(self, self.rows, self._shown(), event.region(), self.decorate)

    def _fit_cells(self, places: list[tuple[int, int]] | None = None) -> None:
        """Figures and marks' names are not cut short, and the long ones are seldom in the sample."""
        model, metrics, longest = self.rows, self._bold_metrics(), dict[int, str]()
        for place in self._in_view() if places is None else places:
            if (cell := model.cell(place))[ALIGN] or model.columns[place[1]].key in _NAMES:
                longest[place[1]] = max(longest.get(place[1], ""), cell[DISPLAY], key=len)
        for column, text in longest.items():
            if (width := min(metrics.horizontalAdvance(text) + self.padding, 260)) > self.columnWidth(column):
                self.setColumnWidth(column, width)

    def _bold_metrics(self) -> QFontMetrics:
        font = self.font()
        font.setBold(True)
        return QFontMetrics(font)

    def _repaint_changed(self, before: dict[tuple[int, int], Cell]) -> None:
        """An edit changes few of the cells in view, and painting them all takes as long as the analysis."""
        changed = [place for place in self._in_view() if self.rows.cell(place) != before.get(place)]
        self._fit_cells(changed)
        for place in changed:
            self.update(self.rows.index(*place))

    def size_columns(self, figures: bool = True) -> None:
        """From a sample of the rows. Columns only grow, so a width that the user gave stays."""
        model, metrics = self.rows, self._bold_metrics()
        titles = [column.title for column in model.columns]
        sample = [model.item(row) for row in range(0, len(model.order), len(model.order) // 20 + 1)]
        for index, column in enumerate(model.columns):
            if column.key == self._stretch or (column.decimals is not None and not figures and titles == self._sized):
                continue
            texts = [*column.title.split("\n"), *(column.text(column.get(item)) for item in sample)]
            least = (
                60
                if column.decimals is None and not sample
                else 0
                if column.decimals is None
                else metrics.horizontalAdvance("0" * (column.decimals + 2))
            )
            width = min(max(least, *map(metrics.horizontalAdvance, sorted(texts, key=len)[-4:])) + self.padding, 260)
            width += 26 * (index == 0 and isinstance(model, TickModel))
            if titles != self._sized or width > self.columnWidth(index):
                self.setColumnWidth(index, width)
        self._sized = titles
        self._fit_stretch()

    def _fit_stretch(self) -> None:
        """The stretching column takes what the three after it leave."""
        for index, column in enumerate(self.rows.columns):
            if column.key == self._stretch:
                others = sum(self.columnWidth(other) for other in range(index + 4) if other != index)
                self.setColumnWidth(index, max(90, self.viewport().width() - others))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit_cells()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.state() == self.State.EditingState:  # a message about the cell may have covered it
            self.scrollTo(self.currentIndex())
        self._fit_stretch()

    def show_table(self, table: Table) -> None:
        strong = {id(table.rows[i]) for i in table.strong}
        self.rows.look = lambda item, _column: bold() if id(item) in strong else PLAIN
        self.rows.set_rows(
            [replace(column, get=itemgetter(i), sort_by=(), part_of=None) for i, column in enumerate(table.columns)],
            table.rows,
        )

    def show_whole(self, table: Table) -> None:
        """A finished table, as tall as its rows up to a screenful."""
        self.show_table(table)
        rows = min(self.verticalHeader().length(), 26 * self.verticalHeader().defaultSectionSize())
        bar = self.horizontalScrollBar().sizeHint().height() * (self.horizontalHeader().length() > 420)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + bar + 4)

    def export(self) -> None:
        """The rows on show, in their order."""
        model = self.rows
        columns, items = model.columns, [model.rows[i] for i in model.order.tolist()]
        export_table(
            self, lambda: Table(columns, [[column.get(item) for column in columns] for item in watched(items)])
        )

    def _report(self) -> None:
        if not self._following:
            self.picked.emit()

    def selected_rows(self) -> Ints:
        """On screen, read from the selection's ranges."""
        chosen = np.zeros(len(self.rows.order), dtype=bool)
        for span in self.selectionModel().selection().toList():
            chosen[span.top() : span.bottom() + 1] = True
        return np.flatnonzero(chosen)

    def selected_items(self) -> list[Any]:
        rows = self.rows.rows
        return [rows[i] for i in self.rows.order[self.selected_rows()].tolist()]

    def follow(self, wanted: Flags, scroll: bool = True) -> None:
        """Select these of the model's rows without reporting it."""
        shown = wanted[self.rows.order]
        if not shown.any() and not self.selectionModel().hasSelection():
            return
        bounds = np.flatnonzero(np.diff(np.r_[False, shown, False])).reshape(-1, 2)[:2000].tolist()
        selection, at, last = QItemSelection(), self.rows.createIndex, len(self.rows.columns) - 1
        for first, stop in bounds:
            selection.append(QItemSelectionRange(at(first, 0), at(stop - 1, last)))
        self._following = True
        self.selectionModel().select(selection, _Flag.ClearAndSelect)
        if bounds and scroll:
            across = self.horizontalScrollBar().value()
            self.selectionModel().setCurrentIndex(self.rows.index(bounds[0][0], 0), _Flag.NoUpdate)
            self.scrollTo(self.rows.index(bounds[0][0], 0))
            self.horizontalScrollBar().setValue(across)
        self._following = False

    def copy(self, headings: bool = False) -> None:
        model, spans = self.rows, self.selectionModel().selection().toList()
        places = sorted({column for span in spans for column in range(span.left(), span.right() + 1)})
        places = [place for place in places if not self.isColumnHidden(place)]
        columns, items = [model.columns[i] for i in places], self.selected_items()

        def work(_progress: Progress) -> tuple[bytes, QByteArray]:
            block = ([column.full_text(item) for column in columns] for item in watched(items))
            top = [[column.title.replace("\n", " ") for column in columns]] * headings
            return block_texts(chain(top, block), [column.decimals is not None for column in columns])

        if items or (headings and columns):
            with contextlib.suppress(Cancelled):
                put_block(*wait_for(self, _("Copy"), work))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def fill_menu(self, menu: QMenu) -> None:
        menu.addAction(_("Copy"), self.copy)
        menu.addAction(_("Copy with headings"), lambda: self.copy(headings=True))
        menu.addAction(_("Export table…"), self.export)

    def _show_menu(self, position: QPoint) -> None:
        """It acts on what is under the pointer, whatever an edit has meanwhile made of the selected rows."""
        index, chosen = self.indexAt(position), self.selectionModel()
        if index.isValid():
            chosen.setCurrentIndex(index, _Flag.NoUpdate if chosen.isSelected(index) else _Flag.ClearAndSelect)
        else:
            chosen.clearSelection()
        self.picked.emit()
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu)
        menu.popup(self.viewport().mapToGlobal(position))


def static_table(table: Table) -> RowsView:
    view = RowsView()
    view.show_whole(table)
    return view
