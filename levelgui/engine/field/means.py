"""The means of repeated sections. A standard judges loops on them, and the user may have them adjusted."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import hypot
from statistics import fmean

import numpy as np
from msgspec.structs import replace

from levelgui.arrays import Flags, Floats, Ints
from levelgui.engine.field.forward_back import Pair, RepeatedSection
from levelgui.engine.network import run_sigmas
from levelgui.model import Run, Settings


@dataclass(frozen=True, eq=False)
class Means:
    """Which edges of a network are runnings of one section, for polygons to take each section at its mean."""

    running: Ints  # per edge; -1 outside repeated sections
    sign: Floats  # per edge: 1 if it leads the way of its section's first running, else -1
    section: Ints  # per running
    pairs: dict[tuple[int, int], Pair]  # by their two runnings
    pair_walks: list[list[int]]  # for each of those, the steps along edges: out by one, home by the other

    @property
    def spare(self) -> Flags:
        """The edges of all but each section's first running. A loop over them would be the same loop again."""
        # The value that is appended last serves the edges whose running is -1.
        later = np.append(False, self.section[1:] == self.section[:-1])
        spare: Flags = np.append(later, False)[self.running]
        return spare

    @property
    def runnings(self) -> Floats:
        """Per edge: how often its section was levelled."""
        counts: Floats = np.append(np.bincount(self.section)[self.section], 1.0)[self.running]
        return counts

    def averaged(self, values: Floats, signed: bool = False) -> Floats:
        """The edges' values, changed so that each running adds up to the mean of its section's runnings."""
        edges = np.flatnonzero(self.running >= 0)
        running, sign = self.running[edges], self.sign[edges] if signed else 1.0
        totals = np.bincount(running, sign * values[edges])
        means = np.bincount(self.section, totals) / np.bincount(self.section)
        result = values.astype(float)
        result[edges] += sign * ((means[self.section] - totals) / np.bincount(running))[running]
        return result

    def retraced_by(self, steps: Sequence[int]) -> list[Pair]:
        """The pairs that a walk consists of, if it does nothing but go out and come home the same way."""
        runnings = sorted({int(self.running[step >> 1]) for step in steps})
        if runnings[0] < 0:
            return []
        by_section = defaultdict(list)
        for running in runnings:
            by_section[self.section[running]].append(running)
        pairs = [self.pairs.get((both[0], both[1])) if len(both) == 2 else None for both in by_section.values()]
        return [pair for pair in pairs if pair] if all(pairs) else []


def with_means(
    runs: Sequence[Run], sections: Sequence[RepeatedSection], corrections: Mapping[int, float], settings: Settings
) -> tuple[list[Run], dict[int, float]]:
    """The runs and their corrections, with each section's mean in the place of its first running."""
    means, totals = {}, dict(corrections)
    for section in sections:
        first, count = section.runnings[0], len(section.runnings)
        signed = [(1 if run.start == first.start else -1, run) for run in section.runnings]
        lengths = [run.length_m for run in section.runnings if run.length_m]
        counts = [run.station_count for run in section.runnings if run.station_count]
        means[first.id] = replace(
            first,
            dh_m=fmean(sign * (run.dh_m or 0.0) for sign, run in signed),
            sigma_m=hypot(*run_sigmas(section.runnings, settings)[0].tolist()) / count,
            length_m=fmean(lengths) if lengths else None,
            station_count=round(fmean(counts)) if counts else None,
            stations=(),
        )
        totals[first.id] = fmean(sign * corrections.get(run.id, 0.0) for sign, run in signed)
    others = {run.id for section in sections for run in section.runnings[1:]}
    return [means.get(run.id, run) for run in runs if run.id not in others], totals
