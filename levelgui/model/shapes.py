"""Whether a family of names keeps its shape from cycle to cycle.

Marks do, however far they have sunk. Turning points lie elsewhere each time. A "sure mark" is a point that is
in no family: a line's end, a benchmark, or one with a name of its own.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from levelgui.model.families import Family, numbered
from levelgui.model.rough_heights import RoughHeights
from levelgui.model.values import natural

SETTLEMENT_M = 0.1  # a difference that settlement or a slip could make, too
_SAME_SHAPE_M = 0.05  # neighbouring marks move against each other by less than this between two cycles
_CLOSELY_M = 0.01  # and mostly by less than this. They seldom rise by more
_FEWEST_STEADY = 3  # names. Two turning points often keep their step by chance
_WIDEST_COUNT = 2  # from one number to the next, where every other point is of another kind
_WITHIN_SCATTER = 0.1  # of their usual movement. Turning points keep a step so well one time in twenty


class Visited(NamedTuple):
    """What one cycle has levelled."""

    heights: RoughHeights
    stretches: Sequence[Sequence[str]]  # the names from one sure mark to the next, with both of those


def _change(before: Visited, now: Visited, start: str, end: str) -> float | None:
    """By how much `end` has risen against `start`. None unless both cycles tie the two."""
    old, new = before.heights.rise(start, end), now.heights.rise(start, end)
    return None if old is None or new is None or start == end else new - old


@dataclass
class Movement:
    """Of one family, from each cycle to the next."""

    # Per name and cycle: how far it is out of its place in the family, or 0 if it has kept that place.
    out_of_place: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    steps_m: list[float] = field(default_factory=list)  # how far each name moved against the next along the line
    # Per name and cycle: how far it rose against the sure mark before it.
    rises_m: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    once_kept_shape: bool = False  # closely and as a whole, from some cycle to the next

    @property
    def usual_step_m(self) -> float:
        return median(self.steps_m) if self.steps_m else 0.0

    @property
    def _all_rises(self) -> list[float]:
        return [rise for rises in self.rises_m.values() for rise in rises]

    @property
    def largest_m(self) -> float:
        return max(map(abs, self._all_rises), default=0.0)

    @property
    def only_sank(self) -> bool:
        """As marks do. Each turning point is as likely to lie higher as lower."""
        return len(self._all_rises) >= _FEWEST_STEADY and max(self._all_rises) <= _CLOSELY_M

    @property
    def signs_of_turning_points(self) -> int:
        """0, 1 or 2. On level ground turning points keep a shape too, but only roughly, and some come to lie higher."""
        risen = sum(rise > _CLOSELY_M for rise in self._all_rises)
        if risen in (0, len(self._all_rises)):  # all went one way, as in settlement or heave
            return 0
        return (self.usual_step_m > _CLOSELY_M) + (risen > 1)

    def could_have_settled(self, name: str) -> bool:
        rises = self.rises_m.get(name, ())
        return bool(rises) and all(-SETTLEMENT_M <= rise <= _CLOSELY_M for rise in rises)


def _neighbours(cycle: Visited, family_of: Mapping[str, Family]) -> Iterator[tuple[str, str]]:
    """Each name of a family with the next of that family along the lines, whatever lies between them."""
    last: dict[Family, str] = {}
    for name in (name for names in cycle.stretches for name in names[1:-1]):
        if family_of[name] in last:
            yield last[family_of[name]], name
        last[family_of[name]] = name


def _out_of_place(against_neighbours: Sequence[float], against_sure_mark: float | None) -> float:
    """0 if the name has kept its height, or its place beside one of its neighbours."""
    moved = math.inf if against_sure_mark is None else abs(against_sure_mark)
    if not against_neighbours:  # it has no family to keep a shape with
        return moved if moved > SETTLEMENT_M else 0.0
    least = min(against_neighbours)
    return least if least > _SAME_SHAPE_M and moved > _CLOSELY_M else 0.0


def movements(cycles: Sequence[Visited], family_of: Mapping[str, Family]) -> dict[Family, Movement]:
    found: dict[Family, Movement] = defaultdict(Movement)
    for before, now in pairwise(cycles):
        against_neighbours: dict[str, list[float]] = defaultdict(list)
        steps: dict[Family, list[float]] = defaultdict(list)
        for one, other in _neighbours(now, family_of):
            if (change := _change(before, now, one, other)) is not None:
                steps[family_of[one]].append(abs(change))
                against_neighbours[one].append(abs(change))
                against_neighbours[other].append(abs(change))
        for family, sizes in steps.items():
            found[family].steps_m += sizes
            found[family].once_kept_shape |= len(sizes) + 1 >= _FEWEST_STEADY and max(sizes) <= _CLOSELY_M
        for sure_mark, *names, _end in now.stretches:
            for name in names:
                movement, change = found[family_of[name]], _change(before, now, sure_mark, name)
                if change is not None:
                    movement.rises_m[name].append(change)
                if change is not None or against_neighbours[name]:
                    movement.out_of_place[name].append(_out_of_place(against_neighbours[name], change))
    return found


def _keeping_together(cycles: Sequence[Visited], names: Sequence[str]) -> Iterator[tuple[list[str], list[float]]]:
    """The names, cut wherever one has left the one before it. With each part come its steps' movements."""
    part, moved = list(names[:1]), list[float]()
    for one, other in pairwise(names):
        changes = (_change(before, now, one, other) for before, now in pairwise(cycles))
        sizes = [abs(change) for change in changes if change is not None]
        if not sizes or max(sizes) > _SAME_SHAPE_M:
            yield part, moved
            part, moved, sizes = [], [], []
        part.append(other)
        moved += sizes
    yield part, moved


def _beyond_chance(moved: Sequence[float], movement: Movement) -> bool:
    """Whether neighbours that moved so little against each other can hardly be turning points."""
    if 2 * sum(size <= _CLOSELY_M for size in moved) > len(moved):
        return True
    return len(moved) >= _FEWEST_STEADY and median(moved) < _WITHIN_SCATTER * movement.usual_step_m


def _numbered_apart(in_order: Sequence[str]) -> list[list[str]]:
    """The names, cut wherever their numbers skip some. Nothing if they never do."""
    numbers = [(numbered(name) or ("", 0))[1] for name in in_order]
    cuts = [place + 1 for place, (low, high) in enumerate(pairwise(numbers)) if high - low > _WIDEST_COUNT]
    return [list(in_order[first:stop]) for first, stop in pairwise([0, *cuts, len(in_order)])] if cuts else []


def steady_names(cycles: Sequence[Visited], members: Sequence[str], movement: Movement) -> frozenset[str]:
    """Those of a family that keep their shape, whatever the others do.

    One counter may number both: turning points 1 to 12 and then marks 13 to 16, or a turning point before each mark.
    """

    def steady_among(*rows: Sequence[str]) -> frozenset[str]:
        parts = (part for names in rows for part in _keeping_together(cycles, names))
        steady = (names for names, moved in parts if len(names) >= _FEWEST_STEADY and _beyond_chance(moved, movement))
        return frozenset(name for names in steady for name in names)

    in_order = sorted(members, key=natural)
    in_a_row, every_other = steady_among(in_order), steady_among(in_order[0::2], in_order[1::2])
    steady = every_other if len(every_other) > 2 * len(in_a_row) else in_a_row
    # Numbers that are set apart from the rest, as 21 and 22 beside 1 to 8, need less proof.
    apart = (names for names in _numbered_apart(in_order) if all(map(movement.could_have_settled, names)))
    return steady.union(*apart)
