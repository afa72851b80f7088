"""Runs as strokes and marks as labelled points, in the units of whatever they are drawn on."""

from collections.abc import Callable, Sequence
from itertools import chain, compress, count, repeat
from operator import attrgetter, is_not

import numpy as np

from levelgui.arrays import Floats, Ints
from levelgui.drawing.placement import Places
from levelgui.model import Run
from levelgui.progress import in_turns

Box = tuple[float, float, float, float]  # least x, least y, width, height
MEASURED, DISABLED, PLANNED = range(3)
_FEW = 5_000
_ALONG = np.linspace(0, 1, 13)
_DIRECTIONS = np.exp(2j * np.pi * np.array([1, 3, 7, 5, 0, 2, 4, 6]) / 8)


def _state(run: Run) -> int:
    return DISABLED if not run.enabled else PLANNED if run.dh_m is None else MEASURED


class Sketch:
    """The marks that have a place, and the runs between them."""

    def __init__(self, names: Sequence[str], runs: Sequence[Run], places: Places) -> None:
        self.names = list(filter(places.__contains__, in_turns(names)))
        self.index = dict(zip(in_turns(self.names), count()))
        points = chain.from_iterable(map(places.__getitem__, in_turns(self.names)))
        self.points: Floats = np.fromiter(points, float).reshape(-1, 2)
        start, end = (
            np.fromiter(map(self.index.get, map(attrgetter(key), in_turns(runs)), repeat(-1)), np.intp)
            for key in ("start", "end")
        )
        placed = (start >= 0) & (end >= 0)
        self.runs, self.start, self.end = list(compress(runs, placed.tolist())), start[placed], end[placed]
        self.ids: Ints = np.fromiter(map(attrgetter("id"), self.runs), np.intp)
        self.states: Ints = np.fromiter(map(_state, self.runs), np.intp)
        # Parallel runs take lanes either side of the straight line; loops on one mark nest.
        pair = np.minimum(self.start, self.end) * len(self.names) + np.maximum(self.start, self.end)
        order = np.argsort(pair, kind="stable")
        _pairs, first, counts = np.unique(pair[order], return_index=True, return_counts=True)
        rank, size = np.empty(len(pair)), np.empty(len(pair))
        rank[order], size[order] = np.arange(len(pair)) - np.repeat(first, counts), np.repeat(counts, counts)
        lane = (rank - (size - 1) / 2) * np.minimum(1, 4 / size) * np.sign(self.end - self.start)
        self.lane: Floats = np.where(self.start == self.end, rank + 1, lane)

    def take_runs(self, runs: Sequence[Run]) -> bool:
        """Take these in the place of its own, if few are new and they lie just the same."""
        if len(runs) != len(self.runs):
            return False
        changed = list(compress(count(), map(is_not, runs, self.runs)))
        course = attrgetter("id", "start", "end")
        if len(changed) > _FEW or any(course(runs[i]) != course(self.runs[i]) for i in changed):
            return False
        self.runs, self.states[changed] = list(runs), [_state(runs[i]) for i in changed]
        return True

    def curves(self, points: Floats, which: Ints, gap: float) -> Floats:
        """These runs as polylines of 13 points, with `gap` between lanes."""
        flat = points[:, 0] + 1j * points[:, 1]
        start, along = (flat[self.start[which], None], (flat[self.end[which]] - flat[self.start[which]])[:, None])
        lane, length = self.lane[which, None], np.maximum(abs(along), 1e-9)
        bow = 1j * along / length * lane * np.minimum(gap, length / 5) * 4 * _ALONG * (1 - _ALONG)
        loop = 1j * gap * (1.4 + 0.9 * lane) * (np.exp(2j * np.pi * _ALONG) - 1)
        curve = start + np.where((self.start == self.end)[which, None], loop, along * _ALONG + bow)
        return np.stack([curve.real, curve.imag], -1)

    def segments(self, points: Floats, which: Ints, gap: float) -> tuple[Floats, Ints]:
        """Rows of x1, y1, x2, y2, and the run that each belongs to. A straight run is one segment."""
        straight, bent = which[self.lane[which] == 0], which[self.lane[which] != 0]
        curves = self.curves(points, bent, gap)
        pieces = np.concatenate([curves[:, :-1], curves[:, 1:]], -1).reshape(-1, 4)
        whole = np.c_[points[self.start[straight]], points[self.end[straight]]]
        return np.r_[whole, pieces], np.r_[straight, np.repeat(bent, len(_ALONG) - 1)]

    def labels(
        self,
        points: Floats,
        order: Sequence[int],
        size_of: Callable[[int], tuple[float, float]],
        radius: float,
        taken: "Boxes",
    ) -> dict[int, Box]:
        """A box for as many of these marks as fit, first come first served, clear of marks and each other."""
        preference = self._free_directions(points, np.array(order, dtype=np.intp))
        spots = points[list(order)].tolist()
        for x, y in spots:
            taken.add((x - radius, y - radius, 2 * radius, 2 * radius))
        boxes = {}
        for mark, (x, y), directions in zip(order, spots, preference, strict=True):
            width, height = size_of(mark)
            for dx, dy in directions:
                reach = radius + 0.1 * height
                box = (
                    x + dx * (reach + width / 2) - width / 2,
                    y + dy * (reach + height / 2) - height / 2,
                    width,
                    height,
                )
                if not taken.hits(box):
                    taken.add(box)
                    boxes[mark] = box
                    break
        return boxes

    def _free_directions(self, points: Floats, marks: Ints) -> list[list[list[float]]]:
        """Per mark, the eight sides in order of how far they are from its runs."""
        slot = np.full(len(self.names), -1)
        slot[marks] = np.arange(len(marks))
        here, there = np.r_[self.start, self.end], np.r_[self.end, self.start]
        here, there = here[slot[here] >= 0], there[slot[here] >= 0]
        along = (points[there] - points[here]) @ np.array([1, 1j])
        along = np.where(here == there, -1j, along / np.maximum(abs(along), 1e-9))
        crowding = np.full((len(marks), len(_DIRECTIONS)), -1.0)
        np.maximum.at(crowding, slot[here], (along[:, None] * _DIRECTIONS.conj()).real)
        sides = np.c_[_DIRECTIONS.real, _DIRECTIONS.imag].round()
        return list(sides[np.argsort(crowding.round(2), axis=1, kind="stable")].tolist())


class Boxes:
    """What is taken up by labels already."""

    def __init__(self, cell: float) -> None:
        self.cell = cell
        self.cells: dict[tuple[int, int], list[Box]] = {}

    def _keys(self, box: Box) -> list[tuple[int, int]]:
        x, y, width, height = box
        columns = range(int(x // self.cell), int((x + width) // self.cell) + 1)
        return [(i, j) for i in columns for j in range(int(y // self.cell), int((y + height) // self.cell) + 1)]

    def add(self, box: Box) -> None:
        for key in self._keys(box):
            self.cells.setdefault(key, []).append(box)

    def hits(self, box: Box) -> bool:
        x, y, width, height = box
        for key in self._keys(box):
            for ox, oy, other_width, other_height in self.cells.get(key, ()):
                if x < ox + other_width and ox < x + width and y < oy + other_height and oy < y + height:
                    return True
        return False


def symbol(role: str, radius: float) -> list[tuple[float, float]]:
    """The outline of a benchmark's sign, y up. Other marks are circles."""
    corners, turn, scale = {"fixed": (3, 0.25, 1.7), "weighted": (4, 0.125, 1.4), "datum": (4, 0.0, 1.5)}[role]
    outline = radius * scale * np.exp(2j * np.pi * (np.arange(corners) / corners + turn))
    return [(float(corner.real), float(corner.imag)) for corner in outline]
