"""Known heights that are not held, against what was measured."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from levelgui.engine.adjustment import Adjustment
from levelgui.engine.field import evaluate
from levelgui.engine.lines import SightedPoint
from levelgui.model import Project

_LIMIT = 3.0  # in σ, where no standard sets one


class KnownHeight(NamedTuple):
    name: str
    known_m: float
    height_m: float
    allowed_m: float | None  # None: not judged
    by_standard: bool = False

    @property
    def difference_m(self) -> float:
        return self.height_m - self.known_m

    @property
    def fails(self) -> bool:
        return self.allowed_m is not None and abs(self.difference_m) > self.allowed_m + 1e-11


def known_heights(project: Project, adjustment: Adjustment, sighted: Sequence[SightedPoint]) -> Iterator[KnownHeight]:
    """Of every mark that has one and is tied, benchmarks included. A check benchmark is allowed what a line would be
    that is as precise as its height."""
    network, settings = adjustment.network, project.settings
    points, tolerance = {point.name: point for point in sighted}, settings.find_class().loop
    for name, mark in project.marks.items():
        if mark.height_m is None:
            continue
        if (index := network.index.get(name)) is not None:
            height, variance = float(adjustment.heights[index]), float(adjustment.height_variance[index])
        elif point := points.get(name):
            index, height, variance = next(iter(point.on_marks)), point.height_m, point.sd_apriori_m**2
        else:
            continue
        if not network.tied[index]:
            continue
        if mark.role != "new" or mark.rough:
            yield KnownHeight(name, mark.height_m, height, None)
            continue
        allowed = _LIMIT * variance**0.5
        if tolerance:
            worth = (np.array([variance / s**2]) for s in (settings.km_sigma_m / 1e3**0.5, settings.station_sigma_m))
            allowed = float(evaluate(tolerance, next(worth), next(worth), settings.mountains)[1][0])
        yield KnownHeight(name, mark.height_m, height, allowed, bool(tolerance))
