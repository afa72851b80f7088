"""An imported file, opened at the row that a finding cites."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QTextCursor
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from levelgui.formats.tables import is_workbook, sheets
from levelgui.formats.text import decode
from levelgui.gui.document import Document
from levelgui.gui.kit import column

_AROUND = 1000  # rows


def _data(document: Document, file: str) -> bytes | None:
    named = (s for s in document.cycle.sources if file == s.name or file.startswith(f"{s.name} ["))
    return next((document.file_data.get(source.sha256) for source in named), None)


def has_file(document: Document, file: str) -> bool:
    return _data(document, file) is not None


def view_file(parent: QWidget, document: Document, file: str, row: int = 1) -> None:
    data = _data(document, file) or b""
    if is_workbook(data):
        found = sheets(data, file)
        grid = next((sheet for sheet in found if file.endswith(f"[{sheet.name}]")), found[0]).grid
        rows = [(number, "\t".join(cells)) for number, cells in grid]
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
