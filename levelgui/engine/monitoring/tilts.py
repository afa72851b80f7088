"""Differential settlement: of the user's pairs, and of the worst pair of each structure."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import dist
from weakref import WeakKeyDictionary

import numpy as np

from levelgui.engine.monitoring.displacements import Comparison
from levelgui.model import Mark
from levelgui.model.studies import MarkPair

_NEAREST_M = 1.0  # between closer marks, noise alone makes a steep tilt


@dataclass(frozen=True)
class Differential:
    """The second mark's displacement less the first's. NaN where the cycle does not tie the two."""

    pair: MarkPair
    distance_m: float | None
    change: float
    sd: float
    worst_of: str | None = None  # the structure, if the pair was found and not typed

    @property
    def tilt(self) -> float | None:
        return self.change / self.distance_m if self.distance_m and np.isfinite(self.change) else None

    def exceeds(self, one_in: float | None) -> bool:
        return bool(one_in and self.tilt and abs(self.tilt) * one_in >= 1)


_KEPT = WeakKeyDictionary[Comparison, dict[int, list[Differential]]]()


def differentials(comparison: Comparison, index: int) -> list[Differential]:
    """Kept with the comparison: among 10,000 marks the search takes a second."""
    kept = _KEPT.setdefault(comparison, {})
    if index not in kept:
        worst = [(name, _worst_pair(comparison, index, marks)) for name, marks in comparison.structures]
        found = [_differential(comparison, index, pair, name) for name, pair in worst if pair]
        kept[index] = found + [_differential(comparison, index, pair) for pair in comparison.project.monitoring.pairs]
    return kept[index]


def _differential(comparison: Comparison, index: int, pair: MarkPair, worst_of: str | None = None) -> Differential:
    """Straight from each cycle's height difference, so the datum is not involved."""
    both, signs = (pair.first, pair.second), np.array([-1.0, 1.0])

    def difference(cycle: int) -> tuple[float, float]:
        epoch = comparison.epochs[cycle]
        points = np.array([epoch.index.get(name, -1) for name in both])
        if points.min() < 0 or epoch.part[points[0]] != epoch.part[points[1]]:
            return np.nan, np.nan
        jumps = [comparison.jumps[comparison.place[name], cycle] if name in comparison.place else 0 for name in both]
        return float(signs @ (epoch.heights[points] - jumps)), float(signs @ epoch.block(points) @ signs)

    start = next((c for c in (comparison.reference, *range(index)) if np.isfinite(difference(c)[0])), index)
    (before, first), (now, second) = difference(start), difference(index)
    a, b = (comparison.project.marks.get(name, Mark()).coordinates for name in both)
    distance = pair.distance_m or (dist(a, b) or None if a and b else None)
    sd = float(np.sqrt(np.maximum(first + second, 0))) * comparison.scale * (start != index)
    return Differential(pair, distance, now - before, sd, worst_of)


def _worst_pair(comparison: Comparison, index: int, marks: Sequence[int]) -> MarkPair | None:
    """The steepest among marks with coordinates; if there is no such pair, the one that differs most.

    Two marks are compared from the cycle in which the later of them joined.
    """
    size, names, since, now = comparison.displacement, comparison.names, comparison.since, comparison.epochs[index]
    steepest, widest = (-1.0, 0, 0), (-1.0, 0, 0)
    for start in set(since[list(marks)].tolist()) - {index}:
        own, first = [i for i in marks if np.isfinite(size[i, index] + size[i, start])], comparison.epochs[start]
        part = np.array([complex(now.part[now.index[names[i]]], first.part[first.index[names[i]]]) for i in own])
        places = np.array(
            [complex(*(comparison.project.marks.get(names[i], Mark()).coordinates or (np.nan,))) for i in own]
        )
        sizes, joined = size[own, index] - size[own, start], since[own] == start
        for i in range(1, len(own)):
            change = np.where((part[:i] == part[i]) & (joined[:i] | joined[i]), abs(sizes[:i] - sizes[i]), -1.0)
            apart = abs(places[:i] - places[i])
            tilt = np.where((apart >= _NEAREST_M) & (change >= 0), change / np.fmax(apart, _NEAREST_M), -1.0)
            steepest = max(steepest, (float(tilt.max()), own[tilt.argmax()], own[i]))
            widest = max(widest, (float(change.max()), own[change.argmax()], own[i]))
    value, a, b = steepest if steepest[0] >= 0 else widest
    return MarkPair(names[a], names[b]) if value >= 0 else None
