"""Blocks of cells to and from a spreadsheet."""

import csv
import io
from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtWidgets import QApplication

from levelgui.model.values import guarded, unguarded


def copy_block(rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> None:
    point = QLocale.system().decimalPoint()
    plain, html = io.StringIO(), ["<meta charset='utf-8'><table>"]
    writer = csv.writer(plain, delimiter="\t", lineterminator="\n")
    for cells in rows:
        pairs = [
            (cell.replace(",", ".").replace(".", point) if number else cell, number)
            for cell, number in zip(cells, numeric, strict=True)
        ]
        writer.writerow(cell if number else guarded(cell) for cell, number in pairs)
        # Spreadsheets prefer the HTML, where a cell can be declared text: 007 stays 007.
        text_cell = """<td style='mso-number-format:"\\@"' sdnum="1033;0;@">"""
        html += [
            "<tr>",
            *(
                f"{'<td>' if number else text_cell}{escape(cell if number else guarded(cell))}</td>"
                for cell, number in pairs
            ),
            "</tr>",
        ]
    data = QMimeData()
    data.setText(plain.getvalue())
    data.setHtml("".join(html) + "</table>")
    QApplication.clipboard().setMimeData(data)


def pasted_block() -> list[list[str]]:
    text = QApplication.clipboard().text().rstrip("\r\n")
    try:
        rows = list(csv.reader(io.StringIO(text, newline=None), delimiter="\t", strict=True))
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()]
    return [[unguarded(cell.strip()) for cell in cells] for cells in rows]
