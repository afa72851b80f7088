"""One cycle as heights with their covariances, free of any benchmark."""

import dataclasses
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace
from scipy import sparse

from levelgui.arrays import Floats, Ints
from levelgui.engine.adjustment import Adjustment, global_test
from levelgui.engine.analysis import Analysis
from levelgui.engine.blunders import Hypotheses, search
from levelgui.engine.lines import Levels, SightedPoint, sighted_points
from levelgui.engine.preparation import Prepared, prepare
from levelgui.model.turning_points import Rule
from levelgui.progress import Progress, watched

_COLUMNS = 16


@dataclass(frozen=True, eq=False)
class Epoch:
    """Points are marks, then intermediate points. Each part floats, so only differences within one count."""

    index: dict[str, int]
    heights: Floats
    part: Ints
    variance: Floats
    own_variance: Floats  # the share of `variance` that no other point has
    on_marks: sparse.csr_array | None = None
    adjustment: Adjustment | None = None
    square_sum: float = 0.0  # without its suspects
    freedom: int = 0
    doubtful: frozenset[str] = frozenset()  # sighted, but with readings that disagree

    @property
    def tabulated(self) -> bool:
        return self.adjustment is None

    def anchored(self, known: Mapping[str, float]) -> "Epoch":
        """Each measured part is shifted so that its known marks have their known mean height."""
        if self.tabulated:
            return self
        held = [name for name in known if name in self.index]
        points = np.array([self.index[name] for name in held], dtype=np.intp)
        parts, size = self.part[points], int(self.part.max()) + 1
        gaps = np.bincount(parts, np.array([known[name] for name in held]) - self.heights[points], size)
        shifts = gaps / np.maximum(np.bincount(parts, minlength=size), 1)
        return dataclasses.replace(self, heights=self.heights + shifts[self.part])

    def covariance(self, weights: Floats) -> Floats:
        """Q·weights, for columns of weights on the points."""
        own = self.own_variance[:, None] * weights
        if self.adjustment is None or self.on_marks is None:
            return own
        shared: Floats = self.on_marks @ self.adjustment.mark_cofactors(self.on_marks.T @ weights)
        return own + shared

    def block(self, points: Ints) -> Floats:
        """Q among these points. A few columns at a time stay in the processor's cache, and can be cancelled."""
        block = np.zeros((len(points), len(points)))
        for first in watched(range(0, len(points), _COLUMNS), batch=1):
            some = points[first : first + _COLUMNS]
            unit = np.zeros((len(self.heights), len(some)))
            unit[some, np.arange(len(some))] = 1
            block[:, first : first + _COLUMNS] = self.covariance(unit)[points]
        return block


def tabulated_epoch(heights: Mapping[str, float], sigma_m: float) -> Epoch:
    variance, part = np.full(len(heights), sigma_m**2), np.zeros(len(heights), dtype=np.intp)
    return Epoch(
        {name: i for i, name in enumerate(heights)}, np.array(list(heights.values())), part, variance, variance
    )


def _sights_join_parts(analysis: Analysis) -> bool:
    """Whether a point is seen from two parts that only their benchmarks tie together."""
    network = analysis.network
    parts: dict[str, set[int]] = defaultdict(set)
    setups = [(run.start, station) for run in analysis.observed.runs for station in run.stations]
    for mark, station in (*setups, *((station.back, station) for _line, station in analysis.observed.setups)):
        for sight in station.intermediates:
            marks = (name for name in (mark, sight.point) if name in network.index)
            parts[sight.point].update(network.part[network.index[name]] for name in marks)
    return any(len(seen_from) > 1 for seen_from in parts.values())


def _floating(analysis: Analysis, progress: Progress) -> tuple[Adjustment, Sequence[SightedPoint]]:
    """The cycle's adjustment and its intermediates, free of the benchmarks: any of those may have moved."""
    project = analysis.project
    prepared: Prepared = analysis
    if any(mark.held for mark in project.marks.values()) and _sights_join_parts(analysis):
        # With no benchmark held, those sights are the only tie, and so become observations.
        loose = {name: replace(mark, role="datum") for name, mark in project.marks.items() if mark.held}
        project = replace(project, marks=project.marks | loose)
        prepared = prepare(project, analysis.cycle_index, Rule(project), progress)
        adjustment = Adjustment(prepared.network, progress)
    elif (adjustment := analysis.adjustment.floating) is analysis.adjustment:
        return adjustment, analysis.sighted
    levels = Levels(adjustment, prepared.corrections, project.settings)
    return adjustment, sighted_points(prepared.observed, levels).points


def measured_epoch(analysis: Analysis, progress: Progress) -> Epoch:
    adjustment, seen = _floating(analysis, progress)
    network, settings = adjustment.network, analysis.project.settings
    sighted = [point for point in seen if not point.doubtful]
    marks = len(network.names)
    blend = sparse.lil_array((len(sighted), marks))
    for row, point in enumerate(sighted):
        for mark, share in point.on_marks.items():
            blend[row, mark] = share
    blend = blend.tocsr()
    shared = [
        (rows := blend[first : first + 256]).multiply(adjustment.mark_cofactors(rows.T.toarray()).T).sum(1)
        for first in watched(range(0, len(sighted), 256), batch=1)
    ]
    own = np.r_[np.zeros(marks), [point.own_variance for point in sighted]]

    square_sum, freedom = adjustment.square_sum, adjustment.freedom
    if (test := global_test(square_sum, freedom, settings.alpha)) and test.ratio > test.high:
        held = adjustment is analysis.adjustment
        found = analysis.blunders if held else search(Hypotheses(adjustment), settings, progress)
        square_sum, freedom = found.fit.square_sum, found.fit.freedom
    return Epoch(
        index=network.index | {point.name: marks + i for i, point in enumerate(sighted)},
        heights=np.r_[adjustment.heights, [point.height_m for point in sighted]],
        part=np.r_[network.part, network.part[[next(iter(point.on_marks)) for point in sighted]]],
        variance=np.concatenate([adjustment.node_variance[network.node], *shared]) + own,
        own_variance=own,
        on_marks=sparse.vstack([sparse.eye_array(marks), blend], format="csr"),
        adjustment=adjustment,
        square_sum=square_sum,
        freedom=freedom,
        doubtful=frozenset(point.name.rpartition("@")[0] or point.name for point in seen if point.doubtful),
    )
