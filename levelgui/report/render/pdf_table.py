"""A table that breaks between rows and repeats its header.

ReportLab's own table measures all that is left at every page break, which takes minutes on a level book.
"""

from dataclasses import dataclass

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from levelgui.progress import watched
from levelgui.report.document import Table
from levelgui.report.render.fonts import BOLD, REGULAR, pieces, text_width, wrap
from levelgui.report.render.table_widths import PAD, fit_table

_ROW_PADDING = 2.6  # points


def draw_text(
    canvas: Canvas, x: float, y: float, text: str, size: float, font: str = REGULAR, align: float = 0
) -> None:
    """`align` is the share of the text that lies left of x."""
    if align:
        x -= align * text_width(text, size, font)
    writer = canvas.beginText(x, y)
    for name, piece in pieces(text, font):
        writer.setFont(name, size)
        writer.textOut(piece)
    canvas.drawText(writer)


@dataclass(frozen=True)
class _Row:
    cells: list[str]  # with their line breaks; a list for each would keep the garbage collector busy
    height: float
    font: str


@dataclass(frozen=True)
class _Grid:
    size: float
    widths: list[float]
    right: list[bool]
    header: _Row
    ruled: frozenset[int]


def table_flowable(table: Table, width: float) -> Flowable:
    texts = table.texts()
    right = [column.decimals is not None for column in table.columns]
    size, widths = fit_table(table, texts, width)
    # What is short enough for its column in the widest letters needs no measuring.
    safe = [(w - 2 * PAD) / size for w in widths]

    def row(cells: list[str], font: str, header: bool = False) -> _Row:
        broken = [
            cell
            if not header and (numeric or (len(cell) <= limit and "\n" not in cell))
            else "\n".join(
                [line for part in cell.split("\n") for line in wrap(part, w - 2 * PAD + 0.01, size, font)][:40]
            )
            for cell, w, limit, numeric in zip(cells, widths, safe, right, strict=True)
        ]
        return _Row(broken, (1 + max([cell.count("\n") for cell in broken])) * size * 1.2 + _ROW_PADDING, font)

    grid = _Grid(size, widths, right, row([column.title for column in table.columns], BOLD, header=True), table.ruled)
    return _Piece(grid, [row(cells, BOLD if i in table.strong else REGULAR) for i, cells in enumerate(watched(texts))])


class _Piece(Flowable):
    def __init__(self, grid: _Grid, rows: list[_Row], first: int = 0, stop: int | None = None) -> None:
        super().__init__()
        self.grid, self.rows, self.first, self.stop = grid, rows, first, len(rows) if stop is None else stop

    def _fitting(self, room: float) -> tuple[int, float]:
        stop, height = self.first, self.grid.header.height
        while stop < self.stop and height + self.rows[stop].height <= room + 1e-6:
            stop, height = stop + 1, height + self.rows[stop].height
        return stop, height

    def wrap(self, aW: float, aH: float) -> tuple[float, float]:
        stop, self.height = self._fitting(aH)
        self.width = sum(self.grid.widths)
        return self.width, self.height if stop == self.stop else aH + 1

    def split(self, aW: float, aH: float) -> list[Flowable]:
        stop, _height = self._fitting(aH)
        if stop == self.stop - 1 and stop > self.first + 1:  # a row of sums must not stand alone on the next page
            stop -= 1
        if stop == self.first:
            return []
        return [_Piece(self.grid, self.rows, self.first, stop), _Piece(self.grid, self.rows, stop, self.stop)]

    def draw(self) -> None:
        canvas, grid, top = self.canv, self.grid, self.height
        for row in (grid.header, *self.rows[self.first : self.stop]):
            if row.font == BOLD:
                canvas.setFillGray(0.86 if row is grid.header else 0.94)
                canvas.rect(0, top - row.height, self.width, row.height, stroke=0, fill=1)
                canvas.setFillGray(0)
            x = 0.0
            for cell, width, right in zip(row.cells, grid.widths, grid.right, strict=True):
                for number, line in enumerate(cell.split("\n")):
                    if line:
                        y = top - 0.6 - grid.size * (1.2 * number + 1.05)
                        draw_text(
                            canvas, x + (width - 1.7 * PAD if right else PAD), y, line, grid.size, row.font, right
                        )
                x += width
            top -= row.height
            canvas.setStrokeGray(0.6)
            canvas.setLineWidth(0.25)
            canvas.line(0, top, self.width, top)
        canvas.setStrokeGray(0.3)
        canvas.setLineWidth(0.6)
        for column in grid.ruled:
            x = sum(grid.widths[:column])
            canvas.line(x, 0, x, self.height)
