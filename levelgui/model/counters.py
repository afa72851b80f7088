"""Whether a family of names counts turning points, or names marks. It is decided for the whole family.

Deciding name by name would hide blunders. The decision rests on the readings alone, not on any setting.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from levelgui.model.families import MARK_WORDS, Family, numbered
from levelgui.model.observations import Run, Station, resolution_of
from levelgui.model.project import Mark
from levelgui.model.rough_heights import RoughHeights
from levelgui.progress import watched

AGREEMENT_M = 0.010  # two heights of one name that are further apart are plainly of two points
_LEAST_SIGMA_M = 0.0003  # of a station
_BETWEEN_CYCLES_M = 0.1  # by which neighbouring marks do not move against each other
_TURNING_WORDS = re.compile(r"(|t|tp|cp|wp|x|т|тп|св|х|zd)\W*", re.IGNORECASE)

Chain = Sequence[Station]


@dataclass
class Evidence:
    """Of the names that come up again."""

    agree: set[str] = field(default_factory=set)
    differ: set[str] = field(default_factory=set)
    widest_m: float = 0.0
    counts_up: bool = False

    def says_counter(self, family: Family) -> bool:
        least = 1 if _TURNING_WORDS.fullmatch(family.prefix) else 3 if MARK_WORDS.fullmatch(family.prefix) else 2
        return (self.counts_up or least == 1) and len(self.differ) >= least and len(self.differ) > len(self.agree)

    def weak(self, family: Family) -> bool:
        few = len(self.differ) < 3 and (family.low > 3 or self.widest_m < _BETWEEN_CYCLES_M)
        return few or self.widest_m <= AGREEMENT_M or len(self.differ) < 2 * len(self.agree)


class _Visit(NamedTuple):
    name: str
    rise: float  # from the last sure mark
    stations: int


def counted_names(chains: Sequence[Chain]) -> set[str]:
    """Those that follow their predecessor or successor in number along a line."""
    found: set[str] = set()
    for inner in watched(list({tuple([station.back for station in chain[1:]]): None for chain in chains})):
        last: dict[str, tuple[int, str]] = {}
        for name in inner:
            if parts := numbered(name):
                if (before := last.get(parts[0])) and abs(before[0] - parts[1]) == 1:
                    found.update((before[1], name))
                last[parts[0]] = (parts[1], name)
    return found | ({"1"} if sum(len(chain) > 1 and chain[1].back == "1" for chain in chains) > 1 else set())


def _stretches(chains: Sequence[Chain], family_of: Mapping[str, Family]) -> Iterator[list[_Visit]]:
    """From one sure mark to the next."""
    for chain in watched(chains):
        visits, rise, last = [_Visit(chain[0].back, 0.0, 0)], 0.0, chain[-1]
        for station in chain:
            rise += station.dh_m
            visits.append(_Visit(station.fore, rise, len(visits)))
            if station is last or station.fore not in family_of:
                yield visits
                visits, rise = [_Visit(station.fore, 0.0, 0)], 0.0


class _Cycle:
    """One cycle's provisional heights, and what its repeats say."""

    def __init__(
        self, chains: Sequence[Chain], typed: Sequence[Run], marks: Mapping[str, Mark], family_of: Mapping[str, Family]
    ) -> None:
        self.family_of, self.heights = family_of, RoughHeights(typed, marks)
        self.stretches = list(_stretches(chains, family_of))
        ends = ((visits[0], visits[-1]) for visits in self.stretches)
        closing = [(gap, b.stations) for a, b in ends if (gap := self.heights.tie(a.name, b.name, b.rise)) is not None]
        readings = (reading.value_m for chain in chains[:50] for s in chain[:20] for reading in s.backsights)
        scatter = [abs(gap) / (2 * stations) ** 0.5 for gap, stations in closing]
        seen = 1.5 * median(s for s in [*scatter, 0.0] if s < AGREEMENT_M / 3) if scatter else 0.0
        self.sigma = max(_LEAST_SIGMA_M, resolution_of(readings) * 0.7, seen)
        # A blunder in one run shows where the lines close, too, and accounts for a difference of its size.
        self.blunders = sorted((abs(gap) for gap, n in closing if abs(gap) > self._noise(2 * n)), reverse=True)[:3]
        self.gaps: dict[str, list[float]] = defaultdict(list)
        self._compare()

    def _noise(self, stations: int) -> float:
        return 3 * self.sigma * float(stations**0.5)

    def _compare(self) -> None:
        """Step by step, so that one wrong station does not set all the later points at odds."""
        first = {visits[end].name: 0 for visits in self.stretches for end in (0, -1)}  # its stretch's stations
        for visits in self.stretches:
            by_family, span = defaultdict(list), visits[-1].stations
            for visit in visits[1:-1]:
                by_family[self.family_of[visit.name]].append((visit, visit.name in first))
                first.setdefault(visit.name, span)
            for own in by_family.values():
                for (a, a_again), (b, b_again) in pairwise([(visits[0], False), *own, (visits[-1], False)]):
                    gap = self.heights.tie(a.name, b.name, b.rise - a.rise)
                    for name in [a.name] * a_again + [b.name] * b_again if gap is not None else ():
                        noise = self._noise(b.stations - a.stations + max(first[name], span))
                        fits = any(abs(abs(gap or 0.0) - size) <= noise for size in (0.0, *self.blunders))
                        self.gaps[name].append(0.0 if fits else abs(gap or 0.0))

    def visits(self) -> Iterator[tuple[str, float]]:
        """For each later visit, by how much it differs: 0 if the step to it or the step from it fits."""
        for name, gaps in self.gaps.items():
            yield name, 0.0 if 2 * gaps.count(0.0) >= len(gaps) else max(gaps)

    def steps(self) -> Iterator[tuple[str, str]]:
        for visits in self.stretches:
            yield from ((a.name, b.name) for a, b in pairwise(visits))

    def rise(self, start: Hashable, end: Hashable) -> float | None:
        (one, low), (other, high) = self.heights.find(start), self.heights.find(end)
        return high - low if one == other else None


def _between_cycles(before: _Cycle, now: _Cycle) -> Iterator[tuple[str, float]]:
    """Marks settle, but neighbours do so nearly alike."""
    gaps = defaultdict(list)
    for step in now.steps():
        if (old := before.rise(*step)) is not None and (new := now.rise(*step)) is not None:
            for name in filter(now.family_of.__contains__, step):
                gaps[name].append(abs(new - old))
    for name, own in gaps.items():
        yield name, max(own) if max(own) > _BETWEEN_CYCLES_M else 0.0


def weigh(
    cycles: Sequence[tuple[Sequence[Chain], Sequence[Run]]],
    marks: Mapping[str, Mark],
    family_of: Mapping[str, Family],
    counted: set[str],
) -> dict[Family, Evidence]:
    """`cycles` holds each one's chains of stations and its typed runs."""
    found: dict[Family, Evidence] = defaultdict(Evidence)
    seen = Counter(s.back for chains, _typed in cycles for chain in chains for s in chain)
    seen.update(chain[-1].fore for chains, _typed in cycles for chain in chains)
    if all(seen[name] < 2 for name in family_of):
        return found
    worked = [_Cycle(chains, typed, marks, family_of) for chains, typed in cycles if chains]
    within = [visit for cycle in worked for visit in cycle.visits()]
    judged = {family_of[name] for name, _gap in within}
    across = [v for pair in pairwise(worked) for v in _between_cycles(*pair) if family_of[v[0]] not in judged]
    gaps = defaultdict(list)
    for name, gap in (*within, *across):
        gaps[name].append(gap)
    for name, own in gaps.items():
        evidence = found[family_of[name]]
        (evidence.agree if 2 * own.count(0.0) > len(own) else evidence.differ).add(name)
        evidence.widest_m = max(evidence.widest_m, *own)
        evidence.counts_up |= name in counted
    return found
