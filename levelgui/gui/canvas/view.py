"""The canvas as a picture of the document: it pans, zooms and shows the selection."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, Slot
from PySide6.QtGui import (
    QFontMetricsF,
    QHelpEvent,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from levelgui.arrays import Floats
from levelgui.drawing.sketch import Sketch
from levelgui.engine.analysis import Analysis
from levelgui.gui.canvas.painting import ScenePainter, legend_layout
from levelgui.gui.canvas.scene import LANE_GAP, Badge, Camera, Drawing, Scene
from levelgui.gui.document import Document, Places
from levelgui.gui.kit import Job, export_picture, next_turn, tip
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.report.document import Column, pick
from levelgui.report.network import mark_columns, run_columns
from levelgui.report.scheme import meshes_of, run_styles

_LARGE = 5_000  # runs


class NetworkView(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.camera, self.mode = document, Camera(), "polygons"
        self.scene = Scene(Sketch((), (), {}), [])
        self.fitting = True  # until the user takes the view into their own hands
        self.expected: Analysis | None = None  # shown in place of the results, when planning
        self._stale = True
        self._style_due = self._reveal_due = self._rearranged = False
        self._drawn_at: Places = {}
        self._drawn = document.project
        self._pan: QPointF | None = None
        self._later = next_turn(self, self._catch_up)
        self._job = Job(self)
        self._job.done.connect(self._take_drawing)
        self._plan: tuple[bytes, QImage] | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(240, 140)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(_("Network sketch"))
        document.changed.connect(self._follow_project)
        document.placed.connect(self._take_places)
        document.placed.connect(lambda: self._later.isActive() and self._later.start(0))
        document.analysed.connect(self._restyle)
        document.refreshed.connect(self._restyle_if_due)
        document.selected.connect(self._reselect)
        document.revealed.connect(self.reveal)
        document.renewed.connect(self.fit)

    @property
    def analysis(self) -> "Analysis | None":
        return self.expected or self.document.analysis

    def invalidate(self) -> None:
        self._stale = True
        self._job.cancel()
        self.update()

    def _put_off(self) -> bool:
        """A large scene is made by a worker, after the layout if that is quick. Meanwhile the old one shows."""
        if not self._stale or len(self.document.cycle.runs) <= _LARGE:
            return False
        if self.isVisible() and not self._later.isActive() and not self._job.progress:
            self._later.start(400 if self.document.layout_job.progress else 0)
        return True

    def _catch_up(self) -> None:
        if self._stale:
            draw = self._drawing()
            self._job.start(lambda _progress: draw())
        else:
            self.update()

    def _follow_project(self) -> None:
        """Most edits change a value, and leave the picture as it is."""
        document, drawn = self.document, self._drawn
        same = drawn.marks is document.project.marks and drawn.site_plan is document.project.site_plan
        if (
            same
            and not self._stale
            and self.scene.sketch.take_runs(document.cycle.runs)
            and (document.places is self._drawn_at or document.places == self._drawn_at)
        ):
            self._drawn_at = document.places
            self._style_due = True  # once it is known whether the results come at once
        else:
            self.invalidate()

    def _take_places(self) -> None:
        if self.document.places is not self._drawn_at:
            self._rearranged = True
            self.invalidate()

    def subject(self) -> tuple[Project, int, Places]:
        return self.document.project, self.document.cycle_index, self.document.places

    def _drawing(self) -> Callable[[], Drawing]:
        return partial(Drawing, *self.subject(), self.document.project.marks, self._drawn_at)

    def current_scene(self) -> Scene:
        """Brought up to date only when it is looked at."""
        self.camera.size = QSizeF(self.size())
        if self._stale:
            self._job.cancel()
            self._adopt(self._drawing()())
        return self.scene

    @Slot(object)
    def _take_drawing(self, drawing: Drawing) -> None:
        self._adopt(drawing)
        self._later.start(12)  # and painted in a turn of its own

    def _adopt(self, drawing: Drawing) -> None:
        scene, self._stale = self.scene, False
        self._drawn_at, self._drawn = drawing.places, self.document.project
        scene.sketch, scene.roles, scene.is_new = drawing.sketch, drawing.roles, drawing.is_new
        scene.plan = self._site_plan()
        self._style_runs()
        self._mark_selection()
        if self._rearranged:  # the view goes with the marks
            area = QRectF(self.rect()).adjusted(8, 8, -8, -30)
            hidden = not scene.marks_within(self.camera.to_screen(drawing.added), area).all()
            self.fitting, self._rearranged = self.fitting or hidden or drawing.carried_away, False
        if self.fitting:
            self._fit(self._everything())
        if self._reveal_due:
            self.reveal()

    def _site_plan(self) -> tuple[QImage, Floats, float] | None:
        plan = self.document.project.site_plan
        if plan is None:
            return None
        if self._plan is None or self._plan[0] is not plan.image:
            self._plan = (plan.image, QImage.fromData(plan.image))
        image = self._plan[1]
        bottom = plan.top - plan.width * image.height() / max(image.width(), 1)
        return image, np.array([[plan.left, plan.top], [plan.left + plan.width, bottom]]), plan.opacity

    def _style_runs(self) -> None:
        self._style_due = False
        scene, analysis = self.scene, self.analysis if self.mode else None
        scene.styles, scene.project, scene.analysis = (
            run_styles(scene.sketch, analysis, self.mode),
            self.document.project,
            analysis,
        )
        closures = analysis and self.mode == "polygons" and analysis is self.document.current_analysis
        scene.meshes = meshes_of(scene.sketch, analysis) if analysis and closures else []

    def _mark_selection(self) -> None:
        sketch, selection = self.scene.sketch, self.document.selection
        self.scene.chosen_runs = np.flatnonzero(np.isin(sketch.ids, np.fromiter(selection.runs, np.intp)))
        self.scene.chosen_marks = [mark for mark in map(sketch.index.get, selection.marks) if mark is not None]

    def _restyle_if_due(self) -> None:
        if self._style_due:
            self._restyle()

    def _restyle(self) -> None:
        if self._stale:
            return
        room = self._free_area().height()
        self._style_runs()
        if self.fitting and self._free_area().height() < room:  # the legend took another row
            self._fit(self._everything())
        self.update()

    def _reselect(self) -> None:
        if not self._stale:
            self._mark_selection()
            self.update()

    def set_mode(self, mode: str) -> None:
        self.mode = mode
        self._restyle()

    def set_labels(self, labels: str) -> None:
        self.scene.labels = labels
        self.update()

    def set_badges(self, badges: dict[str, Badge], note: str = "") -> None:
        if (badges, note) == (self.scene.badges, self.scene.note):
            return
        self.scene.badges, self.scene.note = badges, note
        if self.fitting and not self._stale and self.mode == "":
            self._fit(self._everything())
        self.update()

    def set_ghosts(self, ghosts: list[tuple[str, str]]) -> None:
        if ghosts != self.scene.ghosts:
            self.scene.ghosts = ghosts
            self.update()

    def screen_position(self, name: str) -> QPointF:
        sketch = self.current_scene().sketch
        return QPointF(*self.camera.to_screen(sketch.points[sketch.index[name]]))

    def _everything(self) -> Floats:
        return np.r_[self.scene.sketch.points, self.scene.plan[1] if self.scene.plan else np.zeros((0, 2))]

    def _free_area(self) -> QRectF:
        metrics = QFontMetricsF(self.font())
        side = (
            48
            + min(metrics.horizontalAdvance(max(self.scene.sketch.names[:500], key=len, default="")), 70)
            + 40 * bool(self.scene.badges)
        )
        loops = self.scene.sketch.lane[self.scene.sketch.start == self.scene.sketch.end]
        legend = legend_layout(self.scene, metrics, self.width())[1]
        return QRectF(self.rect()).adjusted(
            side,
            38 + min(LANE_GAP * (2.8 + 1.8 * loops.max()) if len(loops) else 0, self.height() / 2),
            -side,
            -36 - legend,
        )

    def _fit(self, points: Floats) -> None:
        if len(points):
            self.camera.fit(points, self._free_area())

    def fit(self) -> None:
        self.fitting, self._reveal_due = True, False
        if not self._stale:
            self._fit(self._everything())
        self.update()

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        if not self._put_off():
            self.current_scene()
        self.fitting = False
        self.camera.zoom(factor, about or QRectF(self.rect()).center())
        self.update()

    def reveal(self) -> None:
        """Move the view only if the selection is out of it or too small to see."""
        self._reveal_due = self._put_off() or (self._stale and not self.isVisible())
        if self._reveal_due:
            return
        scene = self.current_scene()
        sketch = scene.sketch
        marks = np.r_[scene.chosen_marks, sketch.start[scene.chosen_runs], sketch.end[scene.chosen_runs]].astype(
            np.intp
        )
        if not len(marks):
            return
        near = np.isin(sketch.start, marks) | np.isin(sketch.end, marks)
        around = sketch.points[np.r_[marks, sketch.start[near], sketch.end[near]]]
        in_view = scene.marks_within(self.camera.to_screen(sketch.points[marks]), QRectF(self.rect())).all()
        if not in_view or 0 < np.ptp(around, axis=0).max() * self.camera.scale < 40:
            self.fitting = False
            self._fit(around)
            self.update()

    def paint_on(self, painter: QPainter, scene: Scene | None = None) -> None:
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 0.92)
        painter.setFont(font)
        ScenePainter(painter, scene or self.current_scene(), self.camera, self.palette()).paint()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint_on(painter, self.scene if self._put_off() else None)
            if not self.scene.sketch.names and self.document.layout_job.progress and self.document.cycle.runs:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, _("Arranging the marks…"))
            self.paint_overlay(painter)

    def export(self) -> None:
        export_picture(self, self.paint_on)

    def paint_overlay(self, painter: QPainter) -> None:
        """For what a gesture shows while it lasts."""

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.camera.size = QSizeF(self.size())
        if self.fitting and not self._stale:
            self._fit(self._everything())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.0015 ** event.angleDelta().y(), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pan = event.position()
        self.setCursor(Qt.CursorShape.ClosedHandCursor)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pan is not None:
            self.camera.centre = (
                self.camera.centre + self.camera.to_world(self._pan) - self.camera.to_world(event.position())
            )
            self._pan, self.fitting = event.position(), False
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pan = None
        self.unsetCursor()

    def describe(self, position: QPointF) -> str:
        def lines(columns: list[Column], item: object) -> str:
            return "\n".join(f"{c.title}: {text}" for c in columns if (text := c.text(c.get(item))))

        if self._put_off():
            return ""
        scene, document = self.current_scene(), self.document
        if (mark := scene.mark_at(self.camera, position)) is not None:
            columns = pick(mark_columns(document.project, document.analysis), "name role height_m adjusted sd")
            return lines(columns, scene.sketch.names[mark])
        if (run := scene.run_at(self.camera, position)) is not None:
            keys = "dh_m station_count residual w redundancy found mdb checks status reason source"
            return f"{scene.sketch.runs[run].label}\n" + lines(
                pick(run_columns(document.unit, document.analysis), keys), scene.sketch.runs[run]
            )
        return ""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tip(self.describe(QPointF(event.pos()))), self)
            return True
        return super().event(event)
