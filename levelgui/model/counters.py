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
_SAME_SHAPE_M = 0.05  # between cycles, neighbouring marks of one family move against each other by less than this
_SETTLEMENT_M = 0.1  # a difference that settlement or a slip could make, too
_PLAINLY_ELSEWHERE_M = 0.25  # between cycles: more than neighbouring marks ever move against each other
_TURNING_WORDS = re.compile(r"(|t|tp|cp|wp|x|т|тп|св|х|zd)\W*", re.IGNORECASE)

Chain = Sequence[Station]


@dataclass
class Evidence:
    """Of the names that come up again."""

    agree: set[str] = field(default_factory=set)
    differ: set[str] = field(default_factory=set)
    widest_m: float = 0.0
    counts_up: bool = False
    between_cycles: bool = False  # no cycle repeats the names within itself

    def says_counter(self, family: Family) -> bool:
        least = 1 if _TURNING_WORDS.fullmatch(family.prefix) else 3 if MARK_WORDS.fullmatch(family.prefix) else 2
        agree, differ = len(self.agree), len(self.differ)
        # Between cycles a family has lost its shape once half of it is out of place.
        mostly = differ >= agree if self.between_cycles else differ > agree
        return (self.counts_up or least == 1) and differ >= least and mostly

    def weak(self, family: Family) -> bool:
        """Whether the engineer should be asked, whichever way `says_counter` goes."""
        agree, differ = len(self.agree), len(self.differ)
        if not self.says_counter(family):
            return self.counts_up and differ > 1 and differ >= agree
        # Between cycles, watched marks that moved very unevenly look just the same, and would be lost.
        could_be_watched = MARK_WORDS.fullmatch(family.prefix) or self.widest_m < _PLAINLY_ELSEWHERE_M
        if self.between_cycles and could_be_watched and not _TURNING_WORDS.fullmatch(family.prefix):
            return True
        few = differ < 3 and (family.low > 3 or self.widest_m < _SETTLEMENT_M)
        return few or self.widest_m <= AGREEMENT_M or differ < 2 * agree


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

    def neighbours(self) -> Iterator[tuple[str, str]]:
        """Each name of a family with the next of that family along the lines, whatever lies between them."""
        last: dict[Family, str] = {}
        for visits in self.stretches:
            for visit in visits[1:-1]:
                family = self.family_of[visit.name]
                if family in last:
                    yield last[family], visit.name
                last[family] = visit.name

    def rise(self, start: Hashable, end: Hashable) -> float | None:
        (one, low), (other, high) = self.heights.find(start), self.heights.find(end)
        return high - low if one == other else None


def _between_cycles(before: _Cycle, now: _Cycle) -> Iterator[tuple[str, float]]:
    """By how much each name has moved against its own family, or 0 if it has kept its place in it.

    A family that keeps its shape is marks, however far it has sunk: turning points lie elsewhere each time.
    """

    def change(start: str, end: str) -> list[float]:
        old, new = before.rise(start, end), now.rise(start, end)
        return [] if old is None or new is None or start == end else [abs(new - old)]

    against_family: dict[str, list[float]] = defaultdict(list)
    for pair in now.neighbours():
        for name in pair:
            against_family[name] += change(*pair)
    for visits in now.stretches:
        for name in (visit.name for visit in visits[1:-1]):
            if gaps := against_family[name]:
                yield name, min(gaps) if min(gaps) > _SAME_SHAPE_M else 0.0
            elif gaps := change(visits[0].name, name):  # it has no family to keep a shape with
                yield name, gaps[0] if gaps[0] > _SETTLEMENT_M else 0.0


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
        evidence.between_cycles = family_of[name] not in judged
    return found
