"""Blocks of cells to and from a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QByteArray, QLocale, QMimeData
from PySide6.QtWidgets import QApplication

from levelgui.model.values import guarded, unguarded

_TEXT_CELL = """<td style='mso-number-format:"\\@"' sdnum="1033;0;@">"""


def block_texts(rows: Iterable[Sequence[str]], numeric: Sequence[bool]) -> tuple[bytes, QByteArray]:
    """As plain text and as HTML. Spreadsheets prefer the HTML, where a cell can be declared text: 007 stays 007."""
    point = QLocale.system().decimalPoint()
    plain, html = io.StringIO(), QByteArray()
    writer = csv.writer(plain, delimiter="\t", lineterminator="\n")
    html.append(b"<meta charset='utf-8'><table>")
    for row in rows:
        cells = [
            cell.replace(",", ".").replace(".", point) if number else guarded(cell)
            for cell, number in zip(row, numeric, strict=True)
        ]
        writer.writerow(cells)
        tagged = (
            f"{'<td>' if number or not cell else _TEXT_CELL}{escape(cell)}</td>"
            for cell, number in zip(cells, numeric, strict=True)
        )
        html.append(f"<tr>{''.join(tagged)}</tr>".encode(errors="replace"))
    html.append(b"</table>")
    return plain.getvalue().encode(errors="replace"), html


def put_block(plain: bytes, html: QByteArray) -> None:
    data = QMimeData()
    data.setData("text/plain", plain)
    data.setData("text/html", html)
    QApplication.clipboard().setMimeData(data)


def pasted_block() -> list[list[str]]:
    text = QApplication.clipboard().text().rstrip("\r\n")
    try:
        rows = list(csv.reader(io.StringIO(text, newline=None), delimiter="\t", strict=True))
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()]
    return [[unguarded(cell.strip()) for cell in cells] for cells in rows]
