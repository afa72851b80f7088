"""The sheet's cells as a Qt model, coloured by their fates."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from levelgui.drawing.colours import ASKING, BLUE, GREEN, ORANGE, RED
from levelgui.formats.tables import Fate, NumberCell, TableReading, fields, figure_in, markup
from levelgui.gui.dialogs.import_sheet.state import SheetState
from levelgui.gui.kit import themed, tip
from levelgui.i18n import N_, _, local_number
from levelgui.model.layouts import Correction, Shape

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_TINTS: dict[Fate, tuple[str, int]] = {  # a colour, and how much of it shows
    "used": (BLUE, 22),
    "confirmed": (GREEN, 22),
    "left over": (ORANGE, 60),
    "contradicted": (RED, 60),
    "unreadable": (RED, 60),
}
_FATE_TITLES: dict[Fate, str] = {
    "used": N_("This cell is used."),
    "heading": N_("This is a heading."),
    "text": N_("This cell is not data."),
    "confirmed": N_("This follows from the other figures, and serves as a check."),
    "contradicted": N_("This disagrees with the other figures."),
    "set aside": N_("This cell is left out."),
    "left over": N_("There is a question on this cell."),
    "unreadable": N_("This cell cannot be read as it is."),
}
_MARKERS: dict[Fate, str] = {"contradicted": "≠ ", "unreadable": "! "}  # so that colour never speaks alone
_RECORD_TITLES: dict[Shape, str] = {
    "runs": N_("run"),
    "book": N_("readings"),
    "readings": N_("reading"),
    "marks": N_("mark"),
    "heights": N_("mark"),
}


def row_label(table: TableReading, row: int) -> tuple[str, str | None]:
    """What the row is taken for, and the colour of that word; None for a quiet one."""
    role = table.layout.rows.get(row, "data")
    total = next((own for own in table.confirmation.sums if own.row == row), None) if role == "sum" else None
    if total and total.differing:
        return _("sum") + " ≠", RED
    if total and total.agreeing:
        return _("sum of {first}–{last}").format(first=total.first_row, last=total.last_row), GREEN
    if table.fates.is_asked(row):
        return _(fields.ROLE_TITLES[role]) + "?", ASKING
    if role == "data" and table.fates.column_at(row, 0).line:
        return "″", BLUE  # the record goes on
    if role == "data":
        return _(_RECORD_TITLES[table.layout.shape]), BLUE
    return _(fields.ROLE_TITLES[role]), BLUE if role in ("inverted", "disabled") else None


class CellModel(QAbstractTableModel):
    """A row to each row of the sheet that is not empty, and a column to each column that is not."""

    def __init__(self, state: SheetState) -> None:
        super().__init__(state)
        self.state = state
        self._take_sheet()

    def _take_sheet(self) -> None:
        state = self.state
        self.sheet, self.original = state.sheet, state.reading.file.sheets[state.sheet_position]
        self.indices = sorted({*self.original.filled_columns, *self.sheet.filled_columns})

    def renew(self) -> bool:
        """Gives whether these are other cells than before."""
        state = self.state
        is_other = self.original is not state.reading.file.sheets[state.sheet_position]
        if is_other:
            self.beginResetModel()
            self._take_sheet()
            self.endResetModel()
        else:
            self.sheet = state.sheet
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        return is_other

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.sheet.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.indices)

    def where(self, index: Index) -> tuple[int, int]:
        """The row's number and the column's index."""
        return self.sheet.numbers[index.row()], self.indices[index.column()]

    def fate(self, index: Index) -> Fate:
        table = self.state.table_at(*self.where(index))
        return table.fates.of(*self.where(index)) if table else "set aside"

    def flags(self, index: Index) -> Qt.ItemFlag:
        can_be_typed_over = index.isValid() and self.state.table_at(*self.where(index)) is not None
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if can_be_typed_over else Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        match role:
            case Role.EditRole:
                return str(self._text(index))
            case Role.DisplayRole:
                return self._shown(index)
            case Role.BackgroundRole:
                return self._tint(index)
            case Role.ForegroundRole if self.fate(index) in ("heading", "text", "set aside"):
                return QApplication.palette().color(QPalette.ColorRole.PlaceholderText)
            case Role.FontRole:
                return self._font(index)
            case Role.TextAlignmentRole:
                side = Qt.AlignmentFlag.AlignRight if self._is_a_figure(index) else Qt.AlignmentFlag.AlignLeft
                return Qt.AlignmentFlag.AlignVCenter | side
            case Role.ToolTipRole if self._text(index) or self._is_corrected(index):
                return self._tip(index)
        return None

    def _text(self, index: Index) -> str:
        return self.sheet.cell(index.row(), self.indices[index.column()])

    def _is_corrected(self, index: Index) -> bool:
        return self._text(index) != self.original.cell(index.row(), self.indices[index.column()])

    def _shown(self, index: Index) -> str:
        text = self._text(index)
        shown = text.shown if isinstance(text, NumberCell) else " ".join(text.split())
        return _MARKERS.get(self.fate(index), "") + shown

    def _tint(self, index: Index) -> QColor | None:
        if (tint := _TINTS.get(self.fate(index))) is None:
            return None
        colour = QColor(themed(tint[0]))
        colour.setAlpha(tint[1])
        return colour

    def _font(self, index: Index) -> QFont | None:
        is_corrected = self._is_corrected(index)
        if not is_corrected and self.fate(index) != "set aside":
            return None
        font = QFont(QApplication.font())
        font.setBold(is_corrected)
        font.setUnderline(is_corrected)
        font.setStrikeOut(not is_corrected and self._is_left_out(*self.where(index)))
        return font

    def _is_a_figure(self, index: Index) -> bool:
        row, column = self.where(index)
        table = self.state.table_at(row, column)
        if table and table.layout.rows.get(row) in ("title", "text"):
            return False
        field = table.fates.column_at(row, column).field if table else ""
        return field in fields.FIGURES or (field in fields.UNUSED and figure_in(self._text(index)) is not None)

    def _is_left_out(self, row: int, column: int) -> bool:
        table = self.state.table_at(row, column)
        return table is not None and table.layout.rows.get(row) == "left out"

    def _tip(self, index: Index) -> str:
        row, column = self.where(index)
        lines = [self._text(index), _(_FATE_TITLES[self.fate(index)])]
        if table := self.state.table_at(row, column):
            for check in table.confirmation.checks:
                if row in check.differing and any(own.index == column for own in check.columns):
                    gap = local_number(f"{check.differing[row] * 1e3:+.1f}")
                    lines.append(_("The measurements give {gap} mm against it.").format(gap=gap))
            lines += [problem.cause for problem in table.found.records.problems if problem.row == row]
        if self._is_corrected(index):
            lines.append(_("The file has “{text}”.").format(text=self.original.cell(index.row(), column)))
        return tip("\n".join(lines))

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        row, column = self.where(index)
        table, cell = self.state.table_at(row, column), Correction(row, column, str(value).strip())
        if table is None or cell.text == self._text(index):
            return False
        # After the editor has closed: reading may show a progress dialog, which would take the focus from it.
        QTimer.singleShot(0, self, lambda: self.state.mark_up(lambda reading: markup.correct(reading, table, cell)))
        return True
