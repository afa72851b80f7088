"""The scheme's words and figures, as many as have room. Coordinates are those of the page, y down."""

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from levelgui.arrays import Floats, Ints
from levelgui.drawing.colours import GREEN, GREY, INK, RED
from levelgui.drawing.faces import outline, roomiest
from levelgui.drawing.sketch import Box, Boxes, Sketch
from levelgui.engine.analysis import Analysis
from levelgui.i18n import _
from levelgui.model import Project, Run
from levelgui.report.document import Unit, fixed, mm
from levelgui.report.scheme.meshes import Mesh

MOST = 300  # of each kind of label


class Text(NamedTuple):
    x: float  # of its middle
    y: float
    text: str
    colour: str = INK
    bold: bool = False
    angle: float = 0.0  # degrees, clockwise


@dataclass(eq=False)
class Lettering:
    """Each method adds its labels where those before it have left room."""

    sketch: Sketch
    points: Floats
    project: Project
    analysis: Analysis | None
    width_of: Callable[[str], float]
    height: float  # of a line of text
    gap: float  # between parallel runs
    texts: list[Text] = field(default_factory=list)
    sights: list[tuple[float, float, float, float]] = field(default_factory=list)  # from a run to an intermediate

    def __post_init__(self) -> None:
        self.taken, self.unit = Boxes(3 * self.height), Unit.of(self.project.settings)
        self.folded: set[int] = set()  # marks that only count the way along a chain too short to show them
        self._chains: dict[int, Sequence[Run] | None] = {}  # the run that speaks for one; None for the others
        sections = self.analysis.sections.of_lines if self.analysis and len(self.sketch.runs) < 5000 else ()
        for section in (section for section in sections if len(section) > 2):
            marks = [self.sketch.index.get(name, -1) for name in (section[0].start, *(run.end for run in section))]
            if min(marks) >= 0 and np.hypot(*np.diff(self.points[marks], axis=0).T).mean() < 3.5 * self.height:
                self.folded.update(marks[1:-1])
                self._chains |= {run.id: section if run is section[len(section) // 2] else None for run in section}

    def _put(self, x: float, y: float, lines: Sequence[tuple[str, str, bool]]) -> bool:
        width, height = max(self.width_of(line[0]) for line in lines), self.height * len(lines)
        if self.taken.hits(box := (x - width / 2, y - height / 2, width, height)):
            return False
        self.taken.add(box)
        self._write(box, lines)
        return True

    def _write(self, box: Box, lines: Sequence[tuple[str, str, bool]]) -> None:
        self.texts += [
            Text(box[0] + box[2] / 2, box[1] + (i + 0.5) * self.height, *line) for i, line in enumerate(lines)
        ]

    def marks(self, order: Sequence[int], radius: float, extra: Mapping[str, str], always: Collection[int] = ()) -> int:
        """Names, with a benchmark's height or the `extra` under them. Gives the number left out."""

        def lines(mark: int) -> list[tuple[str, str, bool]]:
            name = self.sketch.names[mark]
            known = self.project.marks.get(name)
            height = self.unit.shown(known.height_m) if known and known.role != "new" else None
            under = extra.get(name) or fixed(height, 3 if round(height or 0, 3) == height else 4)
            return [(name, INK, True), *[(under, INK if name in extra else GREY, False)] * bool(under)]

        def size(mark: int) -> tuple[float, float]:
            own = lines(mark)
            return max(self.width_of(line[0]) for line in own), self.height * len(own)

        order = [mark for mark in order if mark not in self.folded or mark in always]
        boxes = self.sketch.labels(self.points, order, size, radius, self.taken)
        for mark, box in boxes.items():
            self._write(box, lines(mark))
        return len(order) - len(boxes)

    def meshes(self, meshes: Iterable[Mesh]) -> None:
        for mesh in list(meshes)[:MOST]:
            ring = outline(self.sketch, self.points, mesh.steps, self.gap)
            if np.ptp(ring, axis=0).max() < (1 if mesh.fails else 4) * self.height:
                continue
            x, y, room = roomiest(ring)
            number, colour = "" if mesh.number is None else f"{mesh.number + 1}:  ", RED if mesh.fails else GREEN
            first = (f"{number}{mm(mesh.misclosure_m, signed=True)} {_('mm')}{' ×' * mesh.fails}", colour, True)
            lines = [first, (_("allowed {size}").format(size=mm(mesh.allowed_m)), GREY, False)]
            if not mesh.filled or (mesh.fails and room < self.height):
                x, y = self._between_runs(x, y, self.width_of(first[0]), len(lines))
            if room > 0.4 * self.width_of(first[0]) and self._put(x, y, lines):
                continue
            if mesh.fails:  # if need be beside it
                shifts = ((0, 0), (0, 0.7), (1, 0), (-1, 0), (1.5, 1), (0, 2.5), (0, -2.5), (5, 0), (-5, 0))
                any(self._put(x + dx * self.height, y + dy * self.height, lines) for dx, dy in shifts)
            elif room > self.height and number:
                self._put(x, y, [(number.strip(": "), colour, True)])

    def _between_runs(self, x: float, y: float, width: float, lines: int) -> tuple[float, float]:
        """The nearest free place where no run strikes a text out. Runs cross an outline, and hem a narrow mesh in."""
        if len(self.sketch.runs) > MOST:
            return x, y
        curves = self.sketch.curves(self.points, np.arange(len(self.sketch.runs)), self.gap)
        along = np.linspace(curves[:, :-1], curves[:, 1:], 4).reshape(-1, 2)
        half = np.array([width, (lines + 0.3) * self.height]) / 2
        shifts = itertools.product(np.arange(-2, 2.1, 0.5) * half[0], np.arange(-3, 3.1, 0.25) * half[1])
        for dx, dy in sorted(shifts, key=lambda shift: math.hypot(*shift)):
            struck_out = (abs(along - [x + dx, y + dy]) < half).all(1).any()
            if not struck_out and not self.taken.hits((x + dx - half[0], y + dy - half[1], 2 * half[0], 2 * half[1])):
                return x + dx, y + dy
        return x, y

    def _values(self, runs: Sequence[Run]) -> tuple[str, str]:
        dh = None if runs[0].planned else sum(run.dh_m or 0.0 for run in runs)
        lengths, counts = [run.length_m or 0.0 for run in runs], [run.station_count or 0 for run in runs]
        facts = [self.unit.text(sum(lengths), 0)] * all(lengths) + [_("{count} st").format(count=sum(counts))] * all(
            counts
        )
        return fixed(self.unit.shown(dh), 4, True), " · ".join(facts)

    def runs(self, which: Ints, accused: Collection[int] = ()) -> None:
        """Δh on one side of a run, and its length and stations on the other."""
        curves = self.sketch.curves(self.points, which[:MOST], self.gap) @ np.array([1, 1j])
        for place, curve in zip(which.tolist(), curves, strict=False):
            run = self.sketch.runs[place]
            if not (runs := self._chains.get(run.id, (run,))):
                continue
            along, reach = curve[7] - curve[5], abs(np.diff(curve)).sum() * len(runs)
            along = along / (abs(along) or 1) * (-1 if along.real < 0 else 1)
            lane = self.sketch.lane[place]
            outward = 1 if lane and ((curve[6] - (curve[0] + curve[-1]) / 2) / (along or 1)).imag > 0 else -1
            colours = (RED if run.id in accused else INK if run.enabled else GREY, GREY)
            for row, (text, colour) in enumerate(zip(self._values(runs), colours, strict=True)):
                side = outward * (0.65 + row) if lane else 1.3 * row - 0.65
                if not text or self.width_of(text) > reach - 1.5 * self.height:
                    break
                if not self._along(curve[6] + 1j * along * side * self.height, along, text, colour):
                    break

    def _along(self, middle: complex, along: complex, text: str, colour: str) -> bool:
        size, width = 0.7 * self.height, self.width_of(text)
        spots = middle + along * np.linspace(size - width, width - size, int(width / size) + 1) / 2
        boxes = [(spot.real - size / 2, spot.imag - size / 2, size, size) for spot in spots.tolist()]
        if any(map(self.taken.hits, boxes)):
            return False
        for box in boxes:
            self.taken.add(box)
        self.texts.append(Text(middle.real, middle.imag, text, colour, colour == RED, float(np.angle(along, deg=True))))
        return True

    def intermediates(self, which: Ints) -> None:
        """Each beside the place of its station along the run."""
        named: set[str] = set()
        curves = self.sketch.curves(self.points, which[:MOST], self.gap) @ np.array([1, 1j])
        for place, curve in zip(which.tolist(), curves, strict=False):
            stations = self.sketch.runs[place].stations
            for index, station in enumerate(stations):
                foot = complex(np.interp((index + 0.5) / len(stations) * 12, np.arange(13), curve))
                for sight in (sight for sight in station.intermediates[:40] if sight.point not in named):
                    named.add(sight.point)
                    turns = (reach * 1j ** (turn / 3 + 0.5) for reach in (3, 5, 7) for turn in range(12))
                    for spot in (foot + self.height * turn for turn in turns):
                        if self._put(spot.real, spot.imag, [(sight.point, GREY, False)]):
                            tip = spot - (spot - foot) / abs(spot - foot) * 0.8 * self.height
                            self.sights.append((foot.real, foot.imag, tip.real, tip.imag))
                            break

    def figures(self, meshes: Sequence[Mesh], which: Ints) -> None:
        """What needs action goes first."""
        analysis = self.analysis
        accused = {analysis.network.runs[edge].id for edge in analysis.suspect_of} if analysis else set()
        first = np.isin(self.sketch.ids[which], list(accused))
        self.runs(which[first], accused)
        self.meshes(mesh for mesh in meshes if mesh.fails and mesh.filled)
        if len(which) <= MOST:  # before the outlines, whose figures would be taken for those of a mesh that they cover
            self.meshes(mesh for mesh in meshes if not mesh.fails)
        self.meshes(mesh for mesh in meshes if not mesh.filled and mesh.lettered)
        if len(which) <= MOST:
            self.runs(which[~first])


def arrowheads(sketch: Sketch, points: Floats, runs: Ints, gap: float, size: float) -> list[Floats]:
    """Three corners each, beyond the labels in the middle."""
    found = []
    for curve in sketch.curves(points, runs, gap) @ np.array([1, 1j]):
        if abs(along := curve[10] - curve[9]) > 0.8 * size:
            corners = curve[10] + along / abs(along) * size * np.array([0.6, -1.4 + 0.75j, -1.4 - 0.75j])
            found.append(np.c_[corners.real, corners.imag])
    return found
