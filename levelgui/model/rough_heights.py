"""Provisional heights, for decisions that come before any adjustment."""

from collections.abc import Hashable, Iterable, Mapping

from levelgui.model.observations import Run
from levelgui.model.project import Mark


class RoughHeights:
    """Provisional heights in groups of connected points (union-find with offsets)."""

    def __init__(self, runs: Iterable[Run] = (), marks: Mapping[str, Mark] | None = None) -> None:
        """Benchmarks hang on the point None."""
        self._parent: dict[Hashable, tuple[Hashable, float]] = {}
        for run in runs:
            if run.dh_m is not None:
                self.tie(run.start, run.end, run.dh_m)
        for name, mark in (marks or {}).items():
            if mark.held:
                self.tie(None, name, mark.height_m or 0.0)

    def find(self, point: Hashable) -> tuple[Hashable, float]:
        path = []
        while point in self._parent:
            path.append(point)
            point = self._parent[point][0]
        height = 0.0
        for visited in reversed(path):
            height += self._parent[visited][1]
            self._parent[visited] = (point, height)
        return point, height

    def rise(self, start: Hashable, end: Hashable) -> float | None:
        """None if nothing joins the two."""
        (start_root, start_height), (end_root, end_height) = self.find(start), self.find(end)
        return end_height - start_height if start_root == end_root else None

    def tie(self, start: Hashable, end: Hashable, dh: float) -> float | None:
        """Join two points; if they were joined already, return the misclosure instead."""
        (start_root, start_height), (end_root, end_height) = self.find(start), self.find(end)
        if start_root == end_root:
            return start_height + dh - end_height
        self._parent[end_root] = (start_root, start_height + dh - end_height)
        return None
