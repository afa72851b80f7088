"""A chart on screen, in pyqtgraph."""

from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPalette, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QGraphicsPathItem, QSizePolicy, QWidget

from levelgui.arrays import Floats
from levelgui.drawing.colours import GREY, INK
from levelgui.gui.kit import column, next_turn, offer_picture, themed, tip
from levelgui.i18n import local_number
from levelgui.report.document import Chart, Series, fixed

_STYLES = {"solid": Qt.PenStyle.SolidLine, "dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}
_SYMBOLS = {"o": "o", "x": "x", "s": "s", "t": "t1"}


class _Axis(pg.AxisItem):
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [local_number(text) for text in super().tickStrings(values, scale, spacing)]


def _visible_points(series: Series) -> tuple[Floats, Floats]:
    """Of thousands of symbols, those that lie within a pixel or two of another are left out."""
    x, y = series.x, series.y
    if series.line or len(x) < 1000 or not np.isfinite(x + y).all():
        return x, y
    across, up = (np.round((values - values.min()) / (np.ptp(values) or 1) * 250) for values in (x, y))
    kept = np.unique(across * 251 + up, return_index=True)[1]
    return x[kept], y[kept]


def _span(parts: list[Floats], margin: float) -> tuple[float, float]:
    values = np.concatenate([np.zeros(0), *parts])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    room = margin * (high - low) or 0.5
    return low - room, high + room


def _bounds(chart: Chart) -> tuple[tuple[float, float], tuple[float, float]]:
    across = _span(
        [part.x for part in chart.series] + [band.x for band in chart.bands], 0.07 if chart.x_ticks else 0.03
    )
    low, high = _span(
        [s.y for s in chart.series] + [y for band in chart.bands for y in (band.low, band.high)],
        0.3 if chart.notes and not chart.bands else 0.05,
    )
    return across, (max(low, 0.0) if chart.from_zero else low, high)


class ChartView(QWidget):
    """pyqtgraph is slow to set up, so that waits until a chart is looked at, and then has a turn of its own."""

    hovered = Signal(float, float)
    clicked = Signal(float, float)

    def __init__(self) -> None:
        super().__init__()
        self.chart = Chart("", "", ())
        self._frame: object = None
        self._bounds: object = None
        self._ticks: list[tuple[float, str]] = []
        self._bands: list[QGraphicsPathItem] = []
        self._series: list[pg.PlotDataItem] = []
        self._notes: list[pg.TextItem] = []
        self._built = self._stale = False
        self._soon = next_turn(self, self._draw)
        self.cursor_line = pg.InfiniteLine(pen=pg.mkPen(GREY, style=Qt.PenStyle.DashLine))
        self.setMinimumHeight(130)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        offer_picture(self, self.paint_on)

    def sizeHint(self) -> QSize:
        return QSize(600, 480)

    def _build(self) -> None:
        self._built = True
        self.plot = pg.PlotWidget(
            axisItems={side: _Axis(side) for side in ("left", "bottom")},
            background=self.palette().color(QPalette.ColorRole.Base),
            enableMenu=False,
        )
        # In a partial repaint, dashes would fall out of step.
        self.plot.setViewportUpdateMode(self.plot.ViewportUpdateMode.FullViewportUpdate)
        self.setLayout(column(self.plot))
        item = self.plot.getPlotItem()
        item.layout.setContentsMargins(8, 6, 8, 2)
        item.showGrid(False, True, 0.15)
        item.setMouseEnabled(False, False)
        item.hideButtons()
        item.disableAutoRange()
        for side in ("left", "bottom"):
            axis = item.getAxis(side)
            axis.setPen(themed(INK))
            axis.setTextPen(themed(INK))
            axis.enableAutoSIPrefix(False)
        # Under the plot, where it hides no data.
        self.legend = pg.LegendItem(colCount=3, labelTextColor=themed(INK), verSpacing=-6, horSpacing=4)
        self.legend.mouseDragEvent = lambda event: None
        item.layout.addItem(self.legend, 4, 0, 1, 3)
        self.plot.scene().sigMouseMoved.connect(self._hover)
        self.plot.scene().sigMouseClicked.connect(self._click)
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)

    def paint_on(self, painter: QPainter) -> None:
        self._draw()
        self.cursor_line.hide()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), self.palette().color(QPalette.ColorRole.Base))
        self.plot.scene().render(painter, QRectF(self.rect()), self.plot.sceneRect())

    def show_chart(self, chart: Chart) -> None:
        self.chart, self._stale = chart, True
        self.cursor_line.hide()
        if self.isVisible():
            self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if self._built:
            self._draw()
        elif self._stale:
            self._soon.start()

    def _draw(self) -> None:
        """Making the items takes far longer than filling them, so they stay while only the numbers change."""
        if not self._built:
            self._build()
        if not self._stale:
            return
        chart, item, self._stale = self.chart, self.plot.getPlotItem(), False
        looks = [(s.name, s.colour, s.line, s.symbol) for s in chart.series], [band.colour for band in chart.bands]
        frame = (looks, chart.x_title, chart.y_title, chart.from_zero)
        if frame != self._frame:
            self._frame, self._bounds = frame, None
            self._make_items(chart)
            self._make_legend(chart)
        self._set_ticks()
        for band, shape in zip(chart.bands, self._bands, strict=True):
            outline = np.r_[np.c_[band.x, band.low], np.c_[band.x, band.high][::-1]]
            shape.setPath(pg.arrayToQPath(*outline[np.isfinite(outline).all(1)].T))
        for series, drawn in zip(chart.series, self._series, strict=True):
            if not all(map(np.array_equal, drawn.getOriginalDataset(), points := _visible_points(series))):
                drawn.setData(*points)
        for old in self._notes[len(chart.notes) :]:
            old.hide()
        for place, note in enumerate(chart.notes):
            if place == len(self._notes):
                self._notes.append(pg.TextItem(color=themed(INK), anchor=(0.5, 1)))
                item.addItem(self._notes[-1])
            self._notes[place].setText(note.text)
            self._notes[place].setPos(note.x, note.y)
            self._notes[place].show()
        if (bounds := _bounds(chart)) != self._bounds:  # left to itself, the plot is painted twice
            self._bounds = bounds
            item.setRange(xRange=bounds[0], yRange=bounds[1], padding=0)
            item.getViewBox().updateMatrix()

    def _make_items(self, chart: Chart) -> None:
        item = self.plot.getPlotItem()
        item.clear()

        item.setLabel("bottom", escape(chart.x_title))
        item.setLabel("left", escape(chart.y_title))
        self._bands, self._series, self._notes = [], [], []
        for band in chart.bands:
            colour = themed(band.colour)
            colour.setAlpha(45)
            self._bands.append(shape := QGraphicsPathItem())
            shape.setPen(Qt.PenStyle.NoPen)
            shape.setBrush(colour)
            item.addItem(shape)
        for series in chart.series:
            colour = themed(series.colour)
            size = 8 if series.symbol in ("x", "t") else 6
            pen, brush = (
                (pg.mkPen(colour), pg.mkBrush(None)) if series.symbol == "o" else (pg.mkPen(None), pg.mkBrush(colour))
            )
            drawn = item.plot(
                pen=pg.mkPen(colour, width=2 * self.devicePixelRatio(), style=_STYLES[series.line])
                if series.line
                else None,
                symbol=series.symbol and _SYMBOLS[series.symbol],
                symbolSize=size,
                symbolPen=pen,
                symbolBrush=brush,
                antialias=True,
                connect="finite",
                dynamicRangeLimit=None,
            )
            drawn.scatter.setData(size=size, pen=pen, brush=brush)  # the legend reads these, even with no points
            self._series.append(drawn)

        item.addItem(self.cursor_line)

    def _make_legend(self, chart: Chart) -> None:
        self.legend.clear()
        self.legend.setColumnCount(self._legend_columns(chart))
        for series, drawn in zip(chart.series, self._series, strict=True):
            if series.name:
                self.legend.addItem(drawn, escape(series.name))

    def _legend_columns(self, chart: Chart) -> int:
        named = [series.name for series in chart.series if series.name]
        widest = max((self.fontMetrics().horizontalAdvance(name) for name in named), default=0) + 50
        return max(1, min(len(named), 8, (self.width() - 20) // widest))

    def _set_ticks(self) -> None:
        """As many of the named ticks as have room."""
        named, ticks, free = self.chart.x_ticks, [], -1e18
        span = (named[-1][0] - named[0][0]) / max(self.width() - 130, 100) if named else 0
        for value, text in named:
            half = (self.fontMetrics().horizontalAdvance(text) / 2 + 6) * span
            if value - half >= free:
                ticks.append((value, text))
                free = value + half
        if ticks != self._ticks:  # or the axis is drawn afresh
            self._ticks = ticks
            self.plot.getPlotItem().getAxis("bottom").setTicks([ticks] if ticks else None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._stale or not self._built:
            return
        if self._legend_columns(self.chart) != self.legend.columnCount:
            self._make_legend(self.chart)
        self._set_ticks()

    def _at(self, position: QPointF) -> QPointF | None:
        box = self.plot.getPlotItem().getViewBox()
        return QPointF(box.mapSceneToView(position)) if box.sceneBoundingRect().contains(position) else None

    def _hover(self, position: QPointF) -> None:
        point = self._at(position)
        self.cursor_line.setVisible(point is not None)
        if point is not None:
            self.cursor_line.setPos(point.x())
            self.hovered.emit(point.x(), point.y())
        self.plot.setToolTip(tip(self.value_near(point.x(), point.y())) if point is not None else "")

    def value_near(self, x: float, y: float) -> str:
        """The nearest point of any series, in words."""
        (left, right), (low, high) = _bounds(self.chart)
        found = []
        for series in (series for series in self.chart.series if len(series.x)):
            apart = np.nan_to_num(np.hypot((series.x - x) / (right - left), (series.y - y) / (high - low)), nan=9.0)
            found.append(
                (float(apart.min()), series.name, float(series.x[apart.argmin()]), float(series.y[apart.argmin()]))
            )
        if not found:
            return ""
        _apart, name, x, y = min(found)
        across = dict(self.chart.x_ticks).get(x) or fixed(x, 1)
        return (
            f"{name}\n{self.chart.x_title}: {across}\n{self.chart.y_title}: {fixed(y, 3 if abs(y) > 50 else 2)}".strip()
        )

    def _click(self, event: "pg.GraphicsScene.mouseEvents.MouseClickEvent") -> None:
        if (point := self._at(event.scenePos())) is not None:
            self.clicked.emit(point.x(), point.y())
