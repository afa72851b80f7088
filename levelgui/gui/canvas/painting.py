"""Painting a scene. Runs go in one batch per style, which is what keeps large networks fluid."""

from collections import defaultdict
from functools import cache, cached_property
from typing import Any

import numpy as np
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPaintEngine,
    QPainter,
    QPalette,
    QPen,
    QPixmap,
    QPolygonF,
)

from levelgui.arrays import Floats, Ints
from levelgui.drawing.colours import GREEN, GREY, INK, ORANGE, RED, SKY
from levelgui.drawing.faces import outline
from levelgui.drawing.sketch import symbol
from levelgui.gui.canvas.scene import LANE_GAP, Camera, Scene
from levelgui.gui.kit import themed
from levelgui.i18n import _
from levelgui.report.document import role_names
from levelgui.report.scheme import Lettering, Stroke, arrowheads

_SMOOTH = 1500  # runs in view up to which lines are smoothed and drawn at full width
_LABELS = 400


@cache
def _buffer(kind: type, width: int) -> Any:
    """Hands Qt an array without a Python object per line."""

    return PrimitiveArray(kind, width)


def _batch(kind: type, values: Floats) -> Any:
    buffer = _buffer(kind, values.shape[1])
    buffer.resize(len(values))
    buffer.ndarray()[:] = values
    return buffer.drawargs()


def stroke_pen(stroke: Stroke, thin: float = 1.0) -> QPen:
    width = stroke.width * thin
    pen = QPen(themed(stroke.colour), width, c=Qt.PenCapStyle.FlatCap if stroke.dash else Qt.PenCapStyle.SquareCap)
    if stroke.dash:
        pen.setDashPattern([step / max(width, 1) for step in stroke.dash])
    return pen


def ghost_stroke() -> Stroke:
    return Stroke(_("Proposed"), GREEN, 3.0, (3, 3))


class ScenePainter:
    def __init__(self, painter: QPainter, scene: Scene, camera: Camera, palette: QPalette) -> None:
        self.painter, self.scene, self.camera = painter, scene, camera
        self.paper, self.ink = palette.color(QPalette.ColorRole.Base), themed(INK)
        self.area = QRectF(QPointF(), camera.size)
        self.points = camera.to_screen(scene.sketch.points)
        self.runs_in_view = scene.runs_touching(self.points, self.area)
        self.marks_in_view = np.flatnonzero(scene.marks_within(self.points, self.area.adjusted(-9, -9, 9, 9)))
        self.smooth = self.runs_in_view.sum() <= _SMOOTH
        room = np.sqrt(self.area.width() * self.area.height() / max(len(self.marks_in_view), 1))
        self.radius = float(np.clip(room / 10, 0, 4.5))
        self.meshes = [mesh for mesh in scene.meshes if self.runs_in_view[np.array(mesh.steps) >> 1].any()]
        self.bold = QFont(painter.font())
        self.bold.setBold(True)
        metrics = QFontMetricsF(self.bold)
        self.lettering = scene.project and Lettering(
            scene.sketch,
            self.points,
            scene.project,
            scene.analysis,
            lambda text: metrics.horizontalAdvance(text) + 2,
            metrics.height(),
            LANE_GAP,
        )

    def paint(self) -> None:
        self.painter.fillRect(self.area, self.paper)
        self._plan()
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, bool(self.smooth))
        self._failing()
        self._runs()
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._ghosts()
        self._marks()
        self._labels()
        self._legend()

    def _plan(self) -> None:
        if self.scene.plan:
            image, corners, opacity = self.scene.plan
            (left, top), (right, bottom) = self.camera.to_screen(corners)
            self.painter.setOpacity(opacity)
            self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            self.painter.drawImage(QRectF(left, top, right - left, bottom - top), image)
            self.painter.setOpacity(1)

    def _lines(self, runs: Ints, pen: QPen) -> None:
        sketch = self.scene.sketch
        self.painter.setPen(pen)
        if self.smooth and len(bent := runs[sketch.lane[runs] != 0]):  # whole curves, so that dashes and joins run on
            for curve in sketch.curves(self.points, bent, LANE_GAP).tolist():
                self.painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in curve]))
            runs = runs[sketch.lane[runs] == 0]
        if len(runs):
            self.painter.drawLines(
                *_batch(QLineF, np.c_[self.points[sketch.start[runs]], self.points[sketch.end[runs]]])
            )

    def _runs(self) -> None:
        chosen = self.scene.chosen_runs[self.runs_in_view[self.scene.chosen_runs]]
        crowd = len(chosen) > _SMOOTH
        if not crowd:
            self._lines(chosen, QPen(_halo(), 13, c=Qt.PenCapStyle.RoundCap))
        for stroke, runs in self.scene.styles:
            runs = runs[self.runs_in_view[runs]]
            hairline = not self.smooth and len(runs) > 300
            if hairline and crowd:  # so many halos would take a tenth of a second, so the lines take their colour
                picked = np.isin(runs, chosen)
                self._lines(runs[picked], QPen(themed(SKY), 0))
                runs = runs[~picked]
            pen = QPen(themed(stroke.colour), 0) if hairline else stroke_pen(stroke, 1.0 if self.radius > 3 else 0.7)
            self._lines(runs, pen)
            if self.runs_in_view.sum() <= 300:
                self._arrows(runs, stroke)

    def _arrows(self, runs: Ints, stroke: Stroke) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(themed(stroke.colour))
        for corners in arrowheads(self.scene.sketch, self.points, runs, LANE_GAP, 3.4 + 0.7 * stroke.width):
            self.painter.drawPolygon(_polygon(corners))

    def _failing(self) -> None:
        shade, edge = themed(RED), themed(ORANGE)
        shade.setAlpha(42)
        edge.setAlpha(130)
        for mesh in (mesh for mesh in self.meshes if mesh.fails):
            ring = _polygon(outline(self.scene.sketch, self.points, mesh.steps, LANE_GAP))
            if mesh.filled:
                self.painter.setPen(Qt.PenStyle.NoPen)
                self.painter.setBrush(shade)
                self.painter.drawPolygon(ring)
            else:
                self.painter.setPen(QPen(edge, 7, j=Qt.PenJoinStyle.RoundJoin))
                self.painter.drawPolyline(ring)

    def _ghosts(self) -> None:
        index = self.scene.sketch.index
        self.painter.setPen(stroke_pen(ghost_stroke()))
        for number, ends in enumerate(self.scene.ghosts):
            if set(ends) <= index.keys():
                start, end = (complex(*self.points[index[name]]) for name in ends)
                share = np.linspace(0, 1, 13)
                bow = 1j * share * (1 - share) * (0.7 + 0.4 * self.scene.ghosts[:number].count(ends))
                curve = start + (end - start) * (share + bow)
                self.painter.drawPolyline(QPolygonF([QPointF(point.real, point.imag) for point in curve]))

    def _sign(self, painter: QPainter, role: str, at: QPointF, radius: float) -> None:
        painter.setPen(QPen(self.ink, 1.3))
        painter.setBrush(self.paper if role == "new" else self.ink)
        if role == "new":
            painter.drawEllipse(at, radius, radius)
        else:
            painter.drawPolygon(QPolygonF([at + QPointF(x, -y) for x, y in symbol(role, radius)]))

    def _signs(self, role: str, points: Floats, radius: float) -> None:
        """Many are stamped from one picture, except into a vector file."""
        painter = self.painter
        if len(points) < 100 or painter.paintEngine().type() != QPaintEngine.Type.Raster:
            for x, y in points.tolist():
                self._sign(painter, role, QPointF(x, y), radius)
            return
        ratio = painter.device().devicePixelRatio()
        stamp = QImage(round(20 * ratio), round(20 * ratio), QImage.Format.Format_ARGB32_Premultiplied)
        stamp.setDevicePixelRatio(ratio)
        stamp.fill(0)
        with QPainter(stamp) as stamper:
            stamper.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._sign(stamper, role, QPointF(10, 10), radius)
        self._stamp(points, QPixmap.fromImage(stamp))

    def _stamp(self, points: Floats, stamp: QPixmap) -> None:
        scale = 1 / stamp.devicePixelRatio()
        fragments = np.tile([0, 0, 0, 0, stamp.width(), stamp.height(), scale, scale, 0, 1], (len(points), 1))
        fragments[:, :2] = points.round()
        arguments: Any = (*_batch(QPainter.PixmapFragment, fragments), stamp)
        self.painter.drawPixmapFragments(*arguments)

    def _marks(self) -> None:
        painter, scene = self.painter, self.scene
        chosen = np.zeros(len(self.points), dtype=bool)
        chosen[scene.chosen_marks] = True
        points = self.points[self.marks_in_view[chosen[self.marks_in_view]]]
        if len(points) > _SMOOTH:
            dot = QPixmap(4, 4)
            dot.fill(themed(SKY))
            self._stamp(points, dot)
        elif len(points):
            painter.setPen(QPen(_halo(), 14 + 2 * self.radius, c=Qt.PenCapStyle.RoundCap))
            painter.drawPoints(*_batch(QPointF, points))
        known = self.marks_in_view[~scene.is_new[self.marks_in_view]]
        if self.radius >= 2.2:
            plain = self.marks_in_view[scene.is_new[self.marks_in_view]]
            folded = np.isin(plain, list(self.lettering.folded if self.lettering else ()))
            self._signs("new", self.points[plain[~folded]], self.radius)
        roles = np.array([scene.roles[mark] for mark in known.tolist()])
        for role in np.unique(roles).tolist():
            self._signs(role, self.points[known[roles == role]], max(self.radius, 2.2))
        painter.setPen(QPen(self.ink, 1))
        painter.setBrush(themed(SKY))
        for handle in scene.handles(self.camera).values():
            painter.drawRect(QRectF(handle.x() - 3.5, handle.y() - 3.5, 7, 7))
        crowd = sum(map(len, self.arrows.values())) > _LABELS
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, not crowd)
        for colour, shafts in self.arrows.items():
            tips, back = shafts[:, 2:], 6 * np.sign(shafts[:, 1] - shafts[:, 3])
            barbs = [np.c_[tips, tips[:, 0] + dx, tips[:, 1] + back] for dx in (() if crowd else (-4, 4))]
            painter.setPen(QPen(themed(colour), 0 if crowd else 2.5, c=Qt.PenCapStyle.RoundCap))
            painter.drawLines(*_batch(QLineF, np.concatenate([shafts, *barbs])))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    @cached_property
    def arrows(self) -> dict[str, Floats]:
        """Of the badges in view, by colour: rows of x and y of the mark, and of the tip."""
        badges, names, found = self.scene.badges, self.scene.sketch.names, defaultdict(list)
        for mark in self.marks_in_view.tolist() if badges else ():
            if (badge := badges.get(names[mark])) and abs(badge.size or 0) > 0.08:
                found[badge.colour].append((mark, badge.size))
        shafts = {}
        for colour, pairs in found.items():
            marks, size = np.array(pairs).T
            at = self.points[marks.astype(np.intp)]
            shafts[colour] = np.c_[at, at[:, 0], at[:, 1] - np.sign(size) * (8 + 30 * abs(size))]
        return shafts

    def _labels(self) -> None:
        painter, scene, sketch = self.painter, self.scene, self.scene.sketch
        chosen = set(scene.chosen_marks if len(scene.chosen_marks) <= _LABELS else ())
        if len(scene.chosen_runs) <= _LABELS // 4:
            chosen.update(sketch.start[scene.chosen_runs].tolist(), sketch.end[scene.chosen_runs].tolist())
        in_view = self.marks_in_view
        if len(in_view) > _LABELS:
            in_view = in_view[~scene.is_new[in_view] | np.isin(in_view, list(chosen))]
        order = in_view.tolist()
        order = sorted(order, key=lambda i: (i not in chosen, scene.roles[i] == "new"))[:_LABELS]
        if not (lettering := self.lettering):
            return
        for shafts in self.arrows.values():
            for x, y, _x, tip in shafts[:_LABELS].tolist():
                lettering.taken.add((x - 3, min(y, tip), 6, abs(tip - y)))
        badges = {name: scene.badges[name].text for mark in order if (name := sketch.names[mark]) in scene.badges}
        lettering.marks(order, self.radius + 2, badges, chosen)
        if "values" in scene.labels:
            lettering.figures(self.meshes, np.flatnonzero(self.runs_in_view))
        if "intermediates" in scene.labels:
            lettering.intermediates(np.flatnonzero(self.runs_in_view))
        painter.setPen(QPen(themed(GREY), 1, Qt.PenStyle.DotLine))
        painter.drawLines([QLineF(*sight) for sight in lettering.sights])
        plain, upright = painter.font(), painter.transform()
        for text in lettering.texts:
            painter.setFont(self.bold if text.bold else plain)
            painter.setPen(themed(text.colour))
            painter.translate(text.x, text.y)
            painter.rotate(text.angle)
            painter.drawText(QRectF(-400, -20, 800, 40), Qt.AlignmentFlag.AlignCenter, text.text)
            painter.setTransform(upright)
        painter.setFont(plain)

    def _legend(self) -> None:
        painter = self.painter
        metrics = QFontMetricsF(painter.font())
        spots, height = legend_layout(self.scene, metrics, self.area.width())
        if not spots:
            return
        top = self.area.height() - height
        backing = QColor(self.paper)
        backing.setAlpha(225)
        painter.fillRect(QRectF(0, top, self.area.width(), height), backing)
        for text, sample, x, y in spots:
            middle = top + y + metrics.height() / 2
            if isinstance(sample, Stroke):
                painter.setPen(stroke_pen(sample))
                painter.drawLine(QLineF(x + 2, middle, x + 22, middle))
            elif sample:
                self._sign(painter, sample, QPointF(x + 16, middle), 4)
            painter.setPen(self.ink)
            painter.drawText(QPointF(x + (30 if sample else 0), top + y + metrics.ascent()), text)


def _polygon(points: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])


def _halo() -> QColor:
    colour = themed(SKY)
    colour.setAlpha(150)
    return colour


def legend_layout(
    scene: Scene, metrics: QFontMetricsF, width: float
) -> tuple[list[tuple[str, Stroke | str, float, float]], float]:
    """Each entry with its sample and place, and the legend's height."""
    strokes = [stroke for stroke, _runs in scene.styles] + ([ghost_stroke()] if scene.ghosts else [])
    entries: list[tuple[str, Stroke | str]] = [(stroke.label, stroke) for stroke in strokes]
    if any(mesh.fails and not mesh.filled for mesh in scene.meshes):
        entries.append((_("Failing polygon"), Stroke("", ORANGE, 6.0)))
    roles = set(scene.roles) - {"new"}
    entries += [(name, role) for role, name in role_names().items() if role in roles]
    entries += [(scene.note, "")] if scene.note else []
    spots, x, y = [], 8.0, 4.0
    for text, sample in entries:
        needed = 42 + metrics.horizontalAdvance(text)
        if x > 8 and x + needed > width:
            x, y = 8.0, y + metrics.height()
        spots.append((text, sample, x, y))
        x += needed
    return spots, y + metrics.height() + 4
