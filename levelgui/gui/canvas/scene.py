"""What the canvas shows, where it is on screen, and what lies under the mouse."""

from dataclasses import dataclass, field

import numpy as np
from msgspec import Struct
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QImage

from levelgui.arrays import Flags, Floats, Ints
from levelgui.drawing.placement import Places
from levelgui.drawing.sketch import Sketch
from levelgui.engine.analysis import Analysis
from levelgui.model import Mark, Project
from levelgui.report.document import mm
from levelgui.report.scheme import Mesh, Stroke

LANE_GAP = 16.0
_REACH = 9.0


@dataclass
class Camera:
    centre: Floats = field(default_factory=lambda: np.zeros(2))
    scale: float = 1.2  # pixels per unit
    size: QSizeF = field(default_factory=QSizeF)

    def _middle(self) -> Floats:
        return np.array([self.size.width(), self.size.height()]) / 2

    def to_screen(self, points: Floats) -> Floats:
        return (points - self.centre) * np.array([self.scale, -self.scale]) + self._middle()

    def to_world(self, position: QPointF) -> Floats:
        return (np.array([position.x(), position.y()]) - self._middle()) / [self.scale, -self.scale] + self.centre

    def fit(self, points: Floats, area: QRectF) -> None:
        span = np.ptp(points, axis=0)
        if span.max() > 0:
            room = np.maximum([area.width(), area.height()], 20)
            self.scale = float(min((room / np.maximum(span, 1e-9)).min(), 150 * len(points) / span.max()))
        self.centre = self.centre + (points.min(0) + points.max(0)) / 2 - self.to_world(area.center())

    def zoom(self, factor: float, about: QPointF) -> None:
        before = self.to_world(about)
        self.scale = float(np.clip(self.scale * factor, 1e-6, 1e4))
        self.centre = self.centre + before - self.to_world(about)


class Badge(Struct, frozen=True, gc=False):
    """A figure beside a mark, such as its displacement. Of thousands, few are ever put into words."""

    value_m: float
    colour: str
    size: float | None  # from -1 to 1: the length and direction of its arrow. None for a ± figure
    alarms: int = 0

    @property
    def text(self) -> str:
        return f"±{mm(self.value_m, 2)}" if self.size is None else mm(self.value_m, 1, True) + "!" * self.alarms


class Drawing:
    """The part of a scene that is slow to make. It knows nothing of the view, so a worker can make it."""

    def __init__(self, project: Project, cycle: int, places: Places, marks: dict[str, Mark], before: Places) -> None:
        self.places = places
        self.sketch = sketch = Sketch(project.mark_names(cycle), project.cycles[cycle].runs, places)
        self.roles: list[str] = ["new"] * len(sketch.names)
        self.is_new = np.ones(len(sketch.names), dtype=bool)
        for name in marks.keys() & sketch.index.keys():
            self.roles[sketch.index[name]] = marks[name].role
            self.is_new[sketch.index[name]] = marks[name].role == "new"
        # Against the places `before`: coordinates can carry the whole sketch away.
        self.carried_away = 2 * sum(before.get(name, xy) != xy for name, xy in places.items()) > len(before) > 1
        self.added: Floats = sketch.points[[name not in before for name in sketch.names]]


@dataclass(eq=False)
class Scene:
    sketch: Sketch
    roles: list[str]
    is_new: Flags = field(default_factory=lambda: np.zeros(0, dtype=bool))  # the same, for many marks at once
    styles: list[tuple[Stroke, Ints]] = field(default_factory=list)
    meshes: list[Mesh] = field(default_factory=list)
    project: Project | None = None
    analysis: Analysis | None = None
    labels: str = "values"  # besides the names: "values", "intermediates" or both
    chosen_runs: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    chosen_marks: list[int] = field(default_factory=list)
    badges: dict[str, Badge] = field(default_factory=dict)
    note: str = ""  # what the badges are
    ghosts: list[tuple[str, str]] = field(default_factory=list)  # proposed runs
    plan: tuple[QImage, Floats, float] | None = None  # with its top left and bottom right, and opacity

    def mark_at(self, camera: Camera, position: QPointF) -> int | None:
        if not self.sketch.names:
            return None
        distance = np.hypot(*(camera.to_screen(self.sketch.points) - [position.x(), position.y()]).T)
        return int(distance.argmin()) if distance.min() <= _REACH else None

    def runs_touching(self, points: Floats, area: QRectF) -> Flags:
        slack, touching = (abs(self.sketch.lane) + 1) * 2 * LANE_GAP, np.ones(len(self.sketch.lane), dtype=bool)
        for along, low, high in ((points[:, 0], area.left(), area.right()), (points[:, 1], area.top(), area.bottom())):
            a, b = along[self.sketch.start], along[self.sketch.end]
            touching &= (np.maximum(a, b) + slack >= low) & (np.minimum(a, b) - slack <= high)
        return touching

    def run_at(self, camera: Camera, position: QPointF) -> int | None:
        points = camera.to_screen(self.sketch.points)
        near = np.flatnonzero(self.runs_touching(points, QRectF(position, position)))
        if not len(near):
            return None
        segments, owner = self.sketch.segments(points, near, LANE_GAP)
        start, along = segments[:, :2], segments[:, 2:] - segments[:, :2]
        reach = np.array([position.x(), position.y()]) - start
        share = np.clip((reach * along).sum(1) / np.maximum((along**2).sum(1), 1e-9), 0, 1)
        distance = np.hypot(*(reach - share[:, None] * along).T)
        return int(owner[distance.argmin()]) if distance.min() <= _REACH * 0.7 else None

    def marks_within(self, points: Floats, area: QRectF) -> Flags:
        return np.asarray(((points >= [area.left(), area.top()]) & (points <= [area.right(), area.bottom()])).all(1))

    def handles(self, camera: Camera) -> dict[str, QPointF]:
        """Where to grab the ends of the one selected run."""
        if len(self.chosen_runs) != 1 or self.chosen_marks:
            return {}
        curve = self.sketch.curves(camera.to_screen(self.sketch.points), self.chosen_runs, LANE_GAP)[0]
        if np.hypot(*np.diff(curve, axis=0).T).sum() < 50:
            return {}
        return {"start": QPointF(*curve[3]), "end": QPointF(*curve[-4])}
