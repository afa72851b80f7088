"""Painting a table's cells. Qt's own way calls into Python a dozen times for each, and takes three times as long."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPalette, QRegion, QStaticText
from PySide6.QtWidgets import QStyle, QStyleOptionFocusRect, QStyleOptionViewItem, QTableView

from levelgui.gui.tables.model import ALIGN, BACKGROUND, DISPLAY, FONT, FOREGROUND, Index, RowsModel
from levelgui.gui.tables.ticks import TICK
from levelgui.report.document import Column

Decoration = Callable[[QPainter, QRect, Any, Column], None]  # over a cell, given its item
_MARGIN = 5


@lru_cache(4096)
def _shaped(text: str, font: QFont, room: int) -> tuple[QStaticText, int]:
    """With its width. Shaping is most of the cost of a cell, and an edit leaves most texts as they were."""
    metrics, text = QFontMetrics(font), " ".join(text[: max(room, 2)].splitlines()).replace("\t", " ")
    if (width := metrics.horizontalAdvance(text)) > room:
        width = metrics.horizontalAdvance(text := metrics.elidedText(text, Qt.TextElideMode.ElideRight, room))
    shaped = QStaticText(text)
    shaped.setTextFormat(Qt.TextFormat.PlainText)
    return shaped, width


def _paint_as_qt(painter: QPainter, view: QTableView, index: Index, box: QRect, picked: bool) -> None:
    """So that a tick box is where Qt expects the click."""
    option = QStyleOptionViewItem()
    view.initViewItemOption(option)
    option.rect = box
    if picked:
        option.state |= QStyle.StateFlag.State_Selected
    view.itemDelegate().paint(painter, option, index)


def paint_cells(
    view: QTableView, model: RowsModel, shown: tuple[range, range], dirty: QRegion, decorate: Decoration | None
) -> None:
    option = QStyleOptionViewItem()
    option.initFrom(view)
    palette, role = option.palette, QPalette.ColorRole
    ink, grid, chosen_ink, chosen_ground = (
        palette.color(which) for which in (role.Text, role.AlternateBase, role.HighlightedText, role.Highlight)
    )
    columns = [(i, view.columnViewportPosition(i), view.columnWidth(i)) for i in shown[1] if view.columnWidth(i)]
    spans = [(s.top(), s.bottom(), s.left(), s.right()) for s in view.selectionModel().selection().toList()]
    plain, height = view.font(), view.verticalHeader().defaultSectionSize()
    if not columns or not shown[0]:
        return
    drop, left, right = (height - 1 - view.fontMetrics().height()) // 2, columns[0][1], columns[-1][1] + columns[-1][2]

    with QPainter(view.viewport()) as painter:
        for row in shown[0]:
            top, chosen = view.rowViewportPosition(row), [span[2:] for span in spans if span[0] <= row <= span[1]]
            painter.fillRect(left, top + height - 1, right - left, 1, grid)
            for index, x, width in columns:
                if not dirty.intersects(box := QRect(x, top, width, height - 1)):
                    continue
                cell, picked = model.cell((row, index)), any(first <= index <= last for first, last in chosen)
                if ground := chosen_ground if picked else cell.get(BACKGROUND):
                    painter.fillRect(box, ground)
                if TICK in cell:
                    _paint_as_qt(painter, view, model.index(row, index), box, picked)
                elif text := cell[DISPLAY]:
                    font, room = cell.get(FONT) or plain, width - 2 * _MARGIN - 1
                    shaped, taken = _shaped(text, font, room)
                    painter.setFont(font)
                    painter.setPen(chosen_ink if picked else cell.get(FOREGROUND) or ink)
                    painter.drawStaticText(x + _MARGIN + (room - taken if cell[ALIGN] else 0), top + drop, shaped)
                if decorate:
                    decorate(painter, box, model.item(row), model.columns[index])
        if view.hasFocus() and view.currentIndex().isValid():
            focus = QStyleOptionFocusRect()
            focus.initFrom(view)
            focus.rect = view.visualRect(view.currentIndex())
            focus.state |= QStyle.StateFlag.State_KeyboardFocusChange | QStyle.StateFlag.State_Item
            view.style().drawPrimitive(QStyle.PrimitiveElement.PE_FrameFocusRect, focus, painter, view)
