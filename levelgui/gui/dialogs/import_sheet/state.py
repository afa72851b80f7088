"""What the parts of the import sheet share: the reading, the table in hand, and undo."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from levelgui.formats.tables import FileReading, Sheet, TableReading, read_by, starting_layout
from levelgui.gui.kit import wait_for
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.layouts import Layout
from levelgui.progress import Cancelled


class SheetState(QObject):
    changed = Signal()  # the reading, or the sheet or the table that is on show
    refused = Signal(str)
    pointed_at = Signal(int, int)  # a row number and a column index, to be brought into view

    def __init__(self, window: QWidget, reading: FileReading) -> None:
        super().__init__(window)
        self.window, self._earlier, self._undone = window, list[FileReading](), list[FileReading]()
        self.reading = wait_for(window.parentWidget(), _("Reading"), lambda _progress: _with_a_table(reading), "never")
        self.first_reading = self.reading
        troubled = [obstacle.table for obstacle in self.reading.obstacles]
        troubled += [table for table in self.reading.tables if table.questions]
        first = next(iter(troubled or self.reading.tables), None)
        self.sheet_position, self.table_position = (first.sheet, first.position) if first else (0, 0)

    @property
    def sheet(self) -> Sheet:
        return self.reading.sheets[self.sheet_position]

    @property
    def tables(self) -> list[TableReading]:
        """Those of the sheet that is on show. A sheet that is not used has none."""
        return [table for table in self.reading.tables if table.sheet == self.sheet_position]

    @property
    def table(self) -> TableReading | None:
        tables = self.tables
        return tables[min(self.table_position, len(tables) - 1)] if tables else None

    def table_at(self, row: int, column: int) -> TableReading | None:
        return next((table for table in self.tables if table.layout.holds(row, column)), None)

    def show(self, sheet: int, table: int = 0) -> None:
        if (sheet, table) != (self.sheet_position, self.table_position):
            self.sheet_position, self.table_position = sheet, table
            self.changed.emit()

    def mark_up(self, layout_from: Callable[[FileReading], Layout]) -> None:
        self.read_anew(lambda reading: read_by(reading.file, layout_from(reading), reading.options))

    def read_anew(self, reading_from: Callable[[FileReading], FileReading]) -> None:
        """One step, which can be undone."""
        before = self.reading
        try:
            after = wait_for(self.window, _("Reading"), lambda _progress: reading_from(before))
        except InputError as error:
            self.refused.emit(str(error))
            return
        except Cancelled:
            self.changed.emit()
            return
        self._earlier.append(before)
        self._undone.clear()
        self._take(after if after.file is before.file else _with_a_table(after))

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    def undo(self) -> None:
        if self._earlier:
            self._undone.append(self.reading)
            self._take(self._earlier.pop())

    def redo(self) -> None:
        if self._undone:
            self._earlier.append(self.reading)
            self._take(self._undone.pop())

    def _take(self, reading: FileReading) -> None:
        self.reading = reading
        self.changed.emit()


def _with_a_table(reading: FileReading) -> FileReading:
    """Where nothing is recognised, the user needs an empty layout to start from."""
    return reading if reading.tables else read_by(reading.file, starting_layout(reading), reading.options)
