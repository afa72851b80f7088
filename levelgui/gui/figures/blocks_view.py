"""Report blocks on screen, so that a tool shows exactly what it prints."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QPointF, QSize, Qt, QTimer, Slot
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QPalette, QPen, QPolygonF, QShowEvent
from PySide6.QtWidgets import QFrame, QProgressBar, QScrollArea, QWidget

from levelgui.drawing.colours import INK
from levelgui.gui.document import Document
from levelgui.gui.figures.chart_view import ChartView
from levelgui.gui.kit import Job, button, column, holder, label, offer_picture, row, themed
from levelgui.gui.tables import static_table
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.progress import Progress
from levelgui.report.document import Block, Dot, Figure, Label, Paragraph, Plot, Table

_ZOOM = 1.45


class FigureView(QWidget):
    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.figure = figure
        self.setFixedSize(QSize(round(figure.width * _ZOOM), round(figure.height * _ZOOM)))
        offer_picture(self, self.paint_on)

    def _colour(self, name: str) -> QColor:
        paper = self.palette().color(QPalette.ColorRole.Base)
        return paper if name == "#ffffff" else themed(INK if name == "#000000" else name)

    def paint_on(self, painter: QPainter) -> None:
        def at(x: float, y: float) -> QPointF:
            return QPointF(x * _ZOOM, self.height() - y * _ZOOM)

        painter.fillRect(self.rect(), self._colour("#ffffff"))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for shape in self.figure.shapes:
            if isinstance(shape, Label):
                back = (
                    QFontMetricsF(painter.font()).horizontalAdvance(shape.text)
                    * {"start": 0, "middle": 0.5, "end": 1}[shape.anchor]
                )
                painter.setPen(themed(INK))
                painter.drawText(at(shape.x, shape.y) - QPointF(back, 0), shape.text)
                continue
            pen = (
                QPen(self._colour(shape.stroke), (0.6 if isinstance(shape, Dot) else shape.width) * _ZOOM)
                if shape.stroke
                else QPen(Qt.PenStyle.NoPen)
            )
            if not isinstance(shape, Dot) and shape.dash:
                pen.setDashPattern([step / shape.width for step in shape.dash])
            painter.setPen(pen)
            painter.setBrush(self._colour(shape.fill) if shape.fill else Qt.BrushStyle.NoBrush)
            if isinstance(shape, Dot):
                painter.drawEllipse(at(shape.x, shape.y), shape.radius * _ZOOM, shape.radius * _ZOOM)
            else:
                (painter.drawPolygon if shape.fill else painter.drawPolyline)(
                    QPolygonF([at(*point) for point in shape.points])
                )

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint_on(painter)


def _widgets(block: Block) -> list[QWidget]:
    if isinstance(block, Paragraph):
        return [
            label(text, bold=bold, scale=1.1 if bold else 1)
            for text, bold in ((block.lead, True), (block.text, False))
            if text
        ]
    captions: list[QWidget] = [label(block.caption, bold=isinstance(block, Table))] if block.caption else []
    if isinstance(block, Table):
        return [*captions, static_table(block)]
    if isinstance(block, Plot):
        chart = ChartView()
        chart.setFixedHeight(290)
        chart.show_chart(block.chart)
        return [chart, *captions]
    return [FigureView(block), *captions]


class Computed(QWidget):
    """Works something out in the background whenever it is in view and its inputs have changed."""

    def __init__(
        self, document: Document, inputs: Callable[[Project], object], work: Callable[[Project, int, Progress], Any]
    ) -> None:
        super().__init__()
        self.document, self._inputs, self._work = document, inputs, work
        self._seen: object = None
        self.job = Job(self)
        self.job.done.connect(self.show_result)
        self.job.refused.connect(self.show_problem)
        bar = QProgressBar(minimum=0, maximum=0)
        bar.setFixedHeight(8)
        self.waiting = holder(row(bar, button(_("Stop"), self._stop)))
        self.waiting.hide()
        self.job.busy_changed.connect(self._watch)
        self._slow = QTimer(self, singleShot=True, interval=300)
        self._slow.timeout.connect(self.waiting.show)
        document.changed.connect(self._catch_up)

    def _watch(self) -> None:
        if self.job.progress is None:
            self._slow.stop()
            self.waiting.hide()
        else:
            self._slow.start()

    def _stop(self) -> None:
        self.job.cancel()
        self._seen = None
        self.show_problem(_("Stopped. Change an input to try again."))

    def _catch_up(self) -> None:
        project, cycle = self.document.project, self.document.cycle_index
        if self.isVisible() and (inputs := self._inputs(project)) != self._seen:
            self._seen = inputs
            self.job.start(lambda progress: self._work(project, cycle, progress))

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    @Slot(object)
    def show_result(self, result: Any) -> None:
        raise NotImplementedError

    @Slot(str)
    def show_problem(self, text: str) -> None:
        raise NotImplementedError


class BlocksView(Computed):
    def __init__(
        self, document: Document, inputs: Callable[[Project], object], work: Callable[[Project, int, Progress], Any]
    ) -> None:
        super().__init__(document, inputs, work)
        self.blocks: Sequence[Block] = ()
        self.area = QScrollArea(widgetResizable=True)
        self.area.setFrameShape(QFrame.Shape.NoFrame)
        self.setLayout(column(self.waiting, self.area))
        self._slow.timeout.connect(lambda: self.area.setEnabled(False))  # what it shows is out of date
        self.job.busy_changed.connect(lambda: self.area.setEnabled(self.area.isEnabled() or self.job.progress is None))

    @Slot(object)
    def show_result(self, result: Sequence[Block]) -> None:
        self.blocks, place = result, self.area.verticalScrollBar().value()
        more = [label(_("There is more in the printed report."))] if len(result) > 60 else []
        if old := self.area.takeWidget():
            old.deleteLater()
        self.area.setWidget(
            holder(column(*(widget for block in result[:60] for widget in _widgets(block)), *more, None, margin=8))
        )
        self.area.verticalScrollBar().setValue(place)

    @Slot(str)
    def show_problem(self, text: str) -> None:
        BlocksView.show_result(self, [Paragraph("", text)])
