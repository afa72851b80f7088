"""Whether a family of names counts turning points, or names marks. It is decided for the whole family.

Deciding name by name would hide blunders. The decision rests on the readings alone, not on any setting, and not on the
order of the lines.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from levelgui.model.families import MARK_WORDS, Family, numbered
from levelgui.model.observations import Run, Station, resolution_of
from levelgui.model.project import Mark
from levelgui.model.rough_heights import RoughHeights
from levelgui.model.shapes import SETTLEMENT_M, Movement, Visited, movements, steady_names
from levelgui.progress import watched

AGREEMENT_M = 0.010  # two heights of one name that are further apart are plainly of two points
_LEAST_SIGMA_M = 0.0003  # of a station
_PLAINLY_ELSEWHERE_M = 0.25  # more than neighbouring marks ever move against each other
_MANY_NAMES = 3
_CLOSURES_TO_SIGMA = 1.5  # the median of normal errors' sizes is two thirds of σ
_ROUNDING_TO_SIGMA = 0.7  # of the readings' last digit, for a station's two readings
_MOST_BLUNDERS = 3  # that may explain differences
_SAMPLE_LINES, _SAMPLE_STATIONS = 50, 20  # enough to tell the last digit
_TURNING_WORDS = re.compile(r"(|t|tp|cp|wp|x|т|тп|св|х|zd)\W*", re.IGNORECASE)

Chain = Sequence[Station]


@dataclass
class Evidence:
    """What is known of a family from the names that come up again."""

    family: Family
    agree: set[str] = field(default_factory=set)
    differ: set[str] = field(default_factory=set)
    widest_m: float = 0.0
    counts_up: bool = False
    movement: Movement | None = None  # if the evidence comes from between cycles, as none repeats the names itself
    steady: frozenset[str] = frozenset()  # a part that keeps its shape between cycles, while the rest does not

    def add(self, name: str, gaps_m: Sequence[float], counts_up: bool) -> None:
        """A name agrees if most of its repeats do. The gap of a repeat that agrees is 0."""
        (self.agree if 2 * gaps_m.count(0.0) > len(gaps_m) else self.differ).add(name)
        self.widest_m = max(self.widest_m, *gaps_m)
        self.counts_up |= counts_up

    @property
    def _named_like_turning_points(self) -> bool:
        return bool(_TURNING_WORDS.fullmatch(self.family.prefix))

    @property
    def _named_like_marks(self) -> bool:
        return bool(MARK_WORDS.fullmatch(self.family.prefix))

    @property
    def signs(self) -> int:
        """Of turning points on level ground: 0, 1 or 2."""
        return self.movement.signs_of_turning_points if self.movement else 0

    @property
    def _names_needed(self) -> int:
        """How many must differ to make a counter."""
        return 1 if self._named_like_turning_points else _MANY_NAMES if self._named_like_marks else 2

    @property
    def _mostly_differs(self) -> bool:
        agree, differ = len(self.agree), len(self.differ)
        # Between cycles a family has lost its shape once half of it is out of place.
        mostly = differ >= agree if self.movement else differ > agree
        return (self.counts_up or self._named_like_turning_points) and differ >= self._names_needed and mostly

    @property
    def says_counter(self) -> bool:
        if self.movement and self.movement.only_sank and self.movement.usual_step_m <= SETTLEMENT_M:
            return False  # uneven settlement is likelier
        return self._mostly_differs or (self._named_like_turning_points and self.signs == 2 and not self.steady)

    @property
    def needs_question(self) -> bool:
        """Whether the engineer should be asked, whichever way `says_counter` goes."""
        return self._may_be_marks() if self._mostly_differs else self._may_be_turning_points()

    def _may_be_turning_points(self) -> bool:
        """Although most of the names agree."""
        agree, differ, movement = len(self.agree), len(self.differ), self.movement
        many_differ = self.counts_up and differ >= max(agree, 2)
        loose_part = bool(self.steady) and len(self.differ - self.steady) > self._names_needed
        if self._named_like_turning_points:
            too_few_for_a_shape = bool(movement and agree + differ < _MANY_NAMES and movement.largest_m > AGREEMENT_M)
            return many_differ or loose_part or too_few_for_a_shape or self.signs > 0
        return many_differ or loose_part or (self.signs == 2 and not self._named_like_marks)

    def _may_be_marks(self) -> bool:
        """Although most of the names differ."""
        agree, differ, movement = len(self.agree), len(self.differ), self.movement
        plainly_elsewhere = self.widest_m >= _PLAINLY_ELSEWHERE_M and not self._named_like_marks
        differences_are_small = self.widest_m <= AGREEMENT_M
        few_differ = differ < _MANY_NAMES and (not self.family.starts_a_count or self.widest_m < SETTLEMENT_M)
        many_agree = differ < 2 * agree and not (plainly_elsewhere and (self.signs == 2 or not movement))
        # Watched marks that moved very unevenly look like turning points, and would be lost.
        may_have_settled = movement is not None and (
            movement.only_sank or movement.once_kept_shape or not (plainly_elsewhere or self._named_like_turning_points)
        )
        return bool(self.steady) or differences_are_small or few_differ or many_agree or may_have_settled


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
        readings = (
            reading.value_m
            for chain in chains[:_SAMPLE_LINES]
            for s in chain[:_SAMPLE_STATIONS]
            for reading in s.backsights
        )
        scatter = [abs(gap) / (2 * stations) ** 0.5 for gap, stations in closing]
        without_blunders = [size for size in [*scatter, 0.0] if 3 * size < AGREEMENT_M]
        from_closures = _CLOSURES_TO_SIGMA * median(without_blunders)
        self.sigma = max(_LEAST_SIGMA_M, _ROUNDING_TO_SIGMA * resolution_of(readings), from_closures)
        # A blunder in one run shows where the lines close, too, and accounts for a difference of its size.
        gross = (abs(gap) for gap, stations in closing if abs(gap) > self._noise(2 * stations))
        self.blunders = sorted(gross, reverse=True)[:_MOST_BLUNDERS]
        self.later_visits = list(self._compare())

    def _noise(self, stations: int) -> float:
        return 3 * self.sigma * float(stations**0.5)

    def _compare(self) -> Iterator[tuple[str, float]]:
        """For each later visit to a name, by how much it differs: 0 if the step to it or the step from it fits.

        It goes step by step, so that one wrong station does not set all the later points at odds.
        """
        # For each name that has come up: the stations of the stretch in which it first did.
        first = {visits[end].name: 0 for visits in self.stretches for end in (0, -1)}
        for visits in self.stretches:
            by_family, span = defaultdict(list), visits[-1].stations
            gaps_of: dict[_Visit, list[float]] = {}
            for visit in visits[1:-1]:
                by_family[self.family_of[visit.name]].append(visit)
                if visit.name in first:
                    gaps_of[visit] = []
                first.setdefault(visit.name, span)
            for own in by_family.values():
                for a, b in pairwise([visits[0], *own, visits[-1]]):
                    gap = self.heights.tie(a.name, b.name, b.rise - a.rise)
                    for visit in (a, b):
                        if gap is not None and visit in gaps_of:
                            noise = self._noise(b.stations - a.stations + max(first[visit.name], span))
                            fits = any(abs(abs(gap) - size) <= noise for size in (0.0, *self.blunders))
                            gaps_of[visit].append(0.0 if fits else abs(gap))
            yield from ((visit.name, max(gaps) if all(gaps) else 0.0) for visit, gaps in gaps_of.items() if gaps)

    @property
    def visited(self) -> Visited:
        return Visited(self.heights, [[visit.name for visit in visits] for visits in self.stretches])


def _longest_first(chains: Sequence[Chain]) -> list[Chain]:
    """Later visits are held against the first, so the order must follow from the readings alone."""
    return sorted(chains, key=lambda chain: (-len(chain), [(s.back, s.fore, s.dh_m) for s in chain]))


def _any_comes_up_again(names: Iterable[str], chains: Sequence[Chain]) -> bool:
    visits = Counter(station.back for chain in chains for station in chain)
    visits.update(chain[-1].fore for chain in chains)
    return any(visits[name] > 1 for name in names)


def _within_cycles(
    cycles: Sequence[_Cycle], family_of: Mapping[str, Family], counted: set[str]
) -> dict[Family, Evidence]:
    """For each family whose names some cycle visits more than once."""
    gaps_of = defaultdict(list)
    for cycle in cycles:
        for name, gap in cycle.later_visits:
            gaps_of[name].append(gap)
    found: dict[Family, Evidence] = {}
    for name, gaps in gaps_of.items():
        found.setdefault(family_of[name], Evidence(family_of[name])).add(name, gaps, name in counted)
    return found


def _steady_part(
    evidence: Evidence, movement: Movement, visited: Sequence[Visited], family_of: Mapping[str, Family]
) -> frozenset[str]:
    """The names that keep their shape between cycles, if several others of the family plainly do not."""
    if len(evidence.differ) < 2 or evidence.widest_m <= SETTLEMENT_M:
        return frozenset()
    members = [name for name, family in family_of.items() if family == evidence.family]
    steady = steady_names(visited, members, movement)
    return steady if len(evidence.differ - steady) > 1 else frozenset()


def weigh(
    cycles: Sequence[tuple[Sequence[Chain], Sequence[Run]]],
    marks: Mapping[str, Mark],
    family_of: Mapping[str, Family],
    counted: set[str],
) -> dict[Family, Evidence]:
    """`cycles` holds each one's chains of stations and its typed runs."""
    if not _any_comes_up_again(family_of, [chain for chains, _typed in cycles for chain in chains]):
        return {}
    worked = [_Cycle(_longest_first(chains), typed, marks, family_of) for chains, typed in cycles if chains]
    found = _within_cycles(worked, family_of, counted)
    if len(worked) == 1:
        return found

    visited = [cycle.visited for cycle in worked]
    for family, movement in movements(visited, family_of).items():
        if family not in found and movement.out_of_place:  # repeats within a cycle are the better evidence
            found[family] = Evidence(family, movement=movement)
            for name, gaps in movement.out_of_place.items():
                found[family].add(name, gaps, name in counted)
        if family in found:
            found[family].steady = _steady_part(found[family], movement, visited, family_of)
    return found
