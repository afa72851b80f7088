"""An imported file, opened at the row that a finding cites."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QTextCursor
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from levelgui.formats import kept_tables
from levelgui.formats.tables import FileReading, is_workbook, sheets_of
from levelgui.formats.text import decode
from levelgui.gui.dialogs.import_sheet import ImportSheet
from levelgui.gui.document import Document
from levelgui.gui.kit import column, wait_for
from levelgui.i18n import _
from levelgui.model import InputError, Source
from levelgui.progress import Cancelled

_AROUND = 1000  # rows


def _source(document: Document, file: str) -> tuple[int, Source] | None:
    """With its cycle, the one on show first. `file` may name a sheet too, as in "job.xlsx [Day 1]"."""
    cycles = sorted(enumerate(document.project.cycles), key=lambda own: own[0] != document.cycle_index)
    sources = ((index, source) for index, cycle in cycles for source in cycle.sources)
    return next((own for own in sources if file == own[1].name or file.startswith(f"{own[1].name} [")), None)


def has_file(document: Document, file: str, as_text_too: bool = True) -> bool:
    """The project keeps its tables. A log is at hand, as text, only until the window closes."""
    found = _source(document, file)
    return found is not None and (found[1].table is not None or (as_text_too and found[1].sha256 in document.file_data))


def view_file(parent: QWidget, document: Document, file: str, row: int = 1) -> None:
    if not (found := _source(document, file)):
        return
    cycle, source = found
    try:
        if source.table:
            _view_table(parent, document, cycle, source, file, row)
        else:
            _view_log(parent, document.file_data[source.sha256], file, row)
    except InputError as error:
        document.message.emit(str(error))
    except Cancelled:
        pass


def _view_table(parent: QWidget, document: Document, cycle: int, source: Source, file: str, row: int) -> None:
    """In the import sheet, where it can be marked up and read again."""

    def read_again(settled: FileReading) -> None:
        if settled is not reading:
            document.apply(
                _("Read {file} again").format(file=source.name),
                lambda project: kept_tables.read_again(project, cycle, source, settled),
                long=True,
            )

    reading = wait_for(parent.window(), _("Reading"), lambda _progress: kept_tables.reading_of(source))
    dialog = ImportSheet(parent.window(), reading, read_again, _("Read again"))
    dialog.open()
    names = [reading.file.name_of(sheet) for sheet in reading.file.sheets]
    if file in names:
        dialog.state.show(names.index(file))
        dialog.state.pointed_at.emit(row, 0)


def _view_log(parent: QWidget, data: bytes, file: str, row: int) -> None:
    if is_workbook(data):
        sheet = sheets_of(data, file)[0]
        rows = [(number, "\t".join(cells)) for number, cells in zip(sheet.numbers, sheet.rows, strict=True)]
    else:
        rows = list(enumerate(decode(data, file).rows, 1))
    rows = [(number, text) for number, text in rows if abs(number - row) <= _AROUND]
    text = QPlainTextEdit("\n".join(f"{number:>6}  {line[:400]}" for number, line in rows), readOnly=True)
    text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    cursor = QTextCursor(text.document().findBlockByNumber(sum(number < row for number, _line in rows)))
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock)
    cursor.movePosition(QTextCursor.MoveOperation.StartOfBlock, QTextCursor.MoveMode.KeepAnchor)
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(file)
    dialog.setLayout(column(text))
    dialog.resize(900, 520)
    dialog.open()
    text.setTextCursor(cursor)
    text.centerCursor()
