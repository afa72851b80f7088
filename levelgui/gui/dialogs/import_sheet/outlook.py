"""What will come of the file: a sentence, and a small sketch of its network."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QWidget

from levelgui.drawing.layout import automatic_layout, simple_edges
from levelgui.i18n import _, local_number, ngettext
from levelgui.model import FileContent
from levelgui.model.turning_points import UNNAMED
from levelgui.progress import Progress

_MOST_MARKS_DRAWN = 40
_MOST_LINES_NAMED = 6
_MOST_STRETCH = 2.5
_HEIGHT, _BORDER, _MARK_RADIUS = 150, 22, 4  # pixels


def _name(point: str) -> str:
    return "…" if point.startswith(UNNAMED) else point


def outlook_texts(content: FileContent) -> Iterator[str]:
    if content.runs:
        marks = len({name for run in content.runs for name in (run.start, run.end)})
        runs = ngettext("{n} run", "{n} runs", len(content.runs))
        yield ngettext("{runs} among {n} mark.", "{runs} among {n} marks.", marks).format(runs=runs)
    lines = [stations for _line, stations in content.lines if stations]
    for stations in lines[:_MOST_LINES_NAMED]:
        dh = local_number(f"{sum(station.dh_m for station in stations):+.4f}")
        text = ngettext(
            "{start} → {end}: {dh} m in {n} station.", "{start} → {end}: {dh} m in {n} stations.", len(stations)
        )
        yield text.format(start=_name(stations[0].back), end=_name(stations[-1].fore), dh=dh)
    if more := lines[_MOST_LINES_NAMED:]:
        yield _("More like these: {count}.").format(count=len(more))
    if sights := sum(len(s.intermediates) for line, stations in content.lines for s in (*stations, *line.unfinished)):
        yield ngettext("{n} intermediate sight.", "{n} intermediate sights.", sights)
    if held := sum(mark.role != "new" for mark in content.marks.values()):
        yield ngettext("{n} benchmark.", "{n} benchmarks.", held)
    if others := len(content.marks) - held:
        yield ngettext("{n} mark that is not held.", "{n} marks that are not held.", others)
    if content.cycles:
        yield ngettext("It brings {n} cycle of heights.", "It brings {n} cycles of heights.", len(content.cycles))


class NetworkSketch(QWidget):
    """A wrong column of names shows here at a glance. It is hidden if there are too many marks to tell apart."""

    def __init__(self, content: FileContent) -> None:
        super().__init__()
        pairs = [(run.start, run.end) for run in content.runs]
        pairs += [(station.back, station.fore) for _line, stations in content.lines for station in stations]
        self.names = list(dict.fromkeys(name for pair in pairs for name in pair))
        self.has_a_picture = 1 < len(self.names) <= _MOST_MARKS_DRAWN
        if self.has_a_picture:
            ends = np.array([[self.names.index(name) for name in pair] for pair in pairs])
            self.edges = simple_edges(ends[:, 0], ends[:, 1])
            self.places = automatic_layout(len(self.names), self.edges, Progress())
        self.setFixedHeight(_HEIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        middle, size = (self.places.min(axis=0) + self.places.max(axis=0)) / 2, np.ptp(self.places, axis=0) + 1e-9
        scales = np.array([self.width() - 4 * _BORDER, self.height() - 2 * _BORDER]) / size
        scales = np.minimum(scales, _MOST_STRETCH * scales.min())  # or a straight line would be drawn as a zigzag
        points = [QPointF(self.width() / 2 + x, self.height() / 2 + y) for x, y in (self.places - middle) * scales]
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(self.palette().color(QPalette.ColorRole.Base))
        for start, end in self.edges:
            painter.drawLine(points[start], points[end])
        taken: list[QRectF] = []
        for name, point in zip(self.names, points, strict=True):
            painter.drawEllipse(point, _MARK_RADIUS, _MARK_RADIUS)
            box = QRectF(self.fontMetrics().boundingRect(name)).adjusted(-2, 0, 2, 0)
            above = point.y() <= self.height() / 2
            box.moveCenter(point + QPointF(0, (-1 if above else 1) * (_MARK_RADIUS + box.height() / 2)))
            if not name.startswith(UNNAMED) and not any(box.intersects(other) for other in taken):
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, name)
                taken.append(box)
        painter.end()
