"""The buttons over the sheet's columns, and the labels beside its rows."""

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QPalette
from PySide6.QtWidgets import QHeaderView

from levelgui.drawing.colours import ASKING
from levelgui.formats.tables import fields
from levelgui.gui.dialogs.import_sheet.cells import CellModel, row_label
from levelgui.gui.kit import GAP, themed
from levelgui.i18n import _
from levelgui.model.layouts import Column, column_letter
from levelgui.report.document import date_text

_Colour = QPalette.ColorRole
_CENTRED = Qt.AlignmentFlag.AlignCenter


def _bold(font: QFont) -> QFont:
    bold = QFont(font)
    bold.setBold(True)
    return bold


class ColumnButtons(QHeaderView):
    """A button to each column and to each row of a record, with the column's letter and its unit underneath."""

    pressed_at = Signal(int, int, QPoint, bool)  # the section, the line, where a menu goes, and whether on the unit

    def __init__(self, cells: CellModel) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.cells, self.shared = cells, cells.state
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    @property
    def _button_height(self) -> int:
        return self.fontMetrics().height() + 2 * GAP

    @property
    def _line_height(self) -> int:
        return self._button_height + self.fontMetrics().height() + GAP

    @property
    def lines(self) -> int:
        return max(self.shared.table.layout.rows_per_record, 1) if self.shared.table else 1

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), self.lines * self._line_height + GAP)

    def column(self, section: int, line: int) -> Column | None:
        """None for one in which the table in hand has nothing."""
        table, index = self.shared.table, self.cells.indices[section]
        column = table.layout.column_at(line, index) if table else None
        return column if table and column and (column.field or index in table.draft.sheet.filled_columns) else None

    def _is_asked(self, column: Column) -> bool:
        table = self.shared.table
        return not column.field or (table is not None and table.fates.is_left_over(column))

    def title(self, column: Column) -> str:
        if self._is_asked(column):
            return _(fields.FIELD_TITLES[""]) + " ▾"
        return (date_text(column.date) if column.date else _(fields.FIELD_TITLES[column.field])) + " ▾"

    def width_needed(self, section: int) -> int:
        columns = filter(None, (self.column(section, line) for line in range(self.lines)))
        metrics = QFontMetrics(_bold(self.font()))
        return max((metrics.horizontalAdvance(self.title(column)) for column in columns), default=0) + 4 * GAP

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        palette = self.palette()
        painter.fillRect(rect, palette.color(_Colour.Base))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for line in range(self.lines):
            top = rect.top() + GAP + line * self._line_height
            button = QRect(rect.left() + 2, top, rect.width() - 4, self._button_height)
            under = QRect(
                rect.left() + GAP, button.bottom() + 1, rect.width() - 2 * GAP, self._line_height - self._button_height
            )
            if line == self.lines - 1:
                painter.setFont(self.font())
                painter.setPen(palette.color(_Colour.PlaceholderText))
                painter.drawText(under, Qt.AlignmentFlag.AlignVCenter, column_letter(self.cells.indices[section]))
            if column := self.column(section, line):
                self._paint_button(painter, button, column)
                self._paint_unit(painter, under, column)

    def _paint_button(self, painter: QPainter, rect: QRect, column: Column) -> None:
        palette = self.palette()
        if self._is_asked(column):
            fill, ink = QColor(ASKING), QColor("white")
        elif column.field in fields.UNUSED:
            fill, ink = palette.color(_Colour.Base), palette.color(_Colour.Text)
        else:
            fill, ink = palette.color(_Colour.Link), palette.color(_Colour.Base)
        is_plain = fill == palette.color(_Colour.Base)
        painter.setPen(palette.color(_Colour.PlaceholderText) if is_plain else fill)
        painter.setBrush(fill)
        painter.drawRoundedRect(rect, 4, 4)
        painter.setFont(self.font() if is_plain else _bold(self.font()))
        painter.setPen(ink)
        text = painter.fontMetrics().elidedText(self.title(column), Qt.TextElideMode.ElideMiddle, rect.width() - GAP)
        painter.drawText(rect, _CENTRED, text)

    def _paint_unit(self, painter: QPainter, rect: QRect, column: Column) -> None:
        table = self.shared.table
        if table and column.field in fields.WITH_UNIT and column.unit and not self._is_asked(column):
            is_asked = any(column.index in question.columns for question in table.questions)
            painter.setFont(_bold(self.font()) if is_asked else self.font())
            painter.setPen(themed(ASKING) if is_asked else self.palette().color(_Colour.Link))
            painter.drawText(rect, _CENTRED, _(column.unit) + ("?" if is_asked else "") + " ▾")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        section = self.logicalIndexAt(at)
        if section < 0 or self.cursor().shape() == Qt.CursorShape.SplitHCursor:  # on the edge, to change a width
            super().mousePressEvent(event)
            return
        line, within = divmod(min(max(at.y() - GAP, 0), self.lines * self._line_height - 1), self._line_height)
        corner = QPoint(self.sectionViewportPosition(section), GAP + line * self._line_height + self._button_height)
        self.pressed_at.emit(section, line, self.mapToGlobal(corner), within > self._button_height)


class RowLabels(QHeaderView):
    """The number of each row, and what it is taken for."""

    pressed_at = Signal(int, QPoint)

    def __init__(self, cells: CellModel) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.cells, self.shared = cells, cells.state
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setDefaultSectionSize(self.fontMetrics().height() + 2 * GAP)

    @property
    def _number_width(self) -> int:
        return self.fontMetrics().horizontalAdvance(str(self.cells.sheet.numbers[-1])) + 2 * GAP

    def sizeHint(self) -> QSize:
        longest = _("sum of {first}–{last}").format(first=100, last=100) + " ▾"
        return QSize(self._number_width + self.fontMetrics().horizontalAdvance(longest) + 2 * GAP, 0)

    def label(self, section: int) -> tuple[str, str | None]:
        row, in_hand = self.cells.sheet.numbers[section], self.shared.table
        table = self.shared.table_at(row, in_hand.layout.first_column) if in_hand else None
        return row_label(table, row) if table and row in table.draft.sheet.places else ("", None)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        palette, (text, colour) = self.palette(), self.label(section)
        painter.fillRect(rect, palette.color(_Colour.Base))
        painter.setPen(palette.color(_Colour.Mid))
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        row = self.cells.sheet.numbers[section]
        above = self.cells.sheet.numbers[section - 1] if section else 0
        if section and any(above < table.layout.first_row <= row for table in self.shared.tables):
            painter.fillRect(QRect(rect.left(), rect.top(), rect.width(), 2), palette.color(_Colour.Text))
        painter.setFont(self.font())
        painter.setPen(palette.color(_Colour.PlaceholderText))
        middle = Qt.AlignmentFlag.AlignVCenter
        painter.drawText(
            QRect(rect.left(), rect.top(), self._number_width - GAP, rect.height()),
            middle | Qt.AlignmentFlag.AlignRight,
            str(row),
        )
        if colour:
            painter.setPen(themed(colour))
        painter.drawText(rect.adjusted(self._number_width + GAP, 0, 0, 0), middle, text and f"{text} ▾")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (section := self.logicalIndexAt(event.position().toPoint())) >= 0:
            self.pressed_at.emit(section, event.globalPosition().toPoint())
