"""Whether a family of names keeps its shape from cycle to cycle.

Marks do, however far they have sunk. Turning points lie elsewhere each time.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from levelgui.model.families import Family
from levelgui.model.rough_heights import RoughHeights
from levelgui.model.values import natural

SETTLEMENT_M = 0.1  # a difference that settlement or a slip could make, too
_SAME_SHAPE_M = 0.05  # neighbouring marks move against each other by less than this between two cycles
_CLOSELY_M = 0.01  # and mostly by less than this. They seldom rise by more
_FEWEST_STEADY = 3  # names. Two turning points often keep their step by chance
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
    rises_m: list[float] = field(default_factory=list)  # and how far it rose against the sure mark before it

    @property
    def usual_step_m(self) -> float:
        return median(self.steps_m) if self.steps_m else 0.0

    @property
    def signs_of_turning_points(self) -> int:
        """0, 1 or 2. On level ground turning points keep a shape too, but only roughly, and some come to lie higher."""
        risen = sum(rise > _CLOSELY_M for rise in self.rises_m)
        if risen in (0, len(self.rises_m)):  # all went one way, as in settlement or heave
            return 0
        return (self.usual_step_m > _CLOSELY_M) + (risen > 1)


def _neighbours(cycle: Visited, family_of: Mapping[str, Family]) -> Iterator[tuple[str, str]]:
    """Each name of a family with the next of that family along the lines, whatever lies between them."""
    last: dict[Family, str] = {}
    for name in (name for names in cycle.stretches for name in names[1:-1]):
        if family_of[name] in last:
            yield last[family_of[name]], name
        last[family_of[name]] = name


def movements(cycles: Sequence[Visited], family_of: Mapping[str, Family]) -> dict[Family, Movement]:
    found: dict[Family, Movement] = defaultdict(Movement)
    for before, now in pairwise(cycles):
        against_neighbours: dict[str, list[float]] = defaultdict(list)
        for one, other in _neighbours(now, family_of):
            if (change := _change(before, now, one, other)) is not None:
                found[family_of[one]].steps_m.append(abs(change))
                against_neighbours[one].append(abs(change))
                against_neighbours[other].append(abs(change))
        for sure_mark, *names, _end in now.stretches:
            for name in names:
                movement, change = found[family_of[name]], _change(before, now, sure_mark, name)
                if change is not None:
                    movement.rises_m.append(change)
                if gaps := against_neighbours[name]:
                    movement.out_of_place[name].append(min(gaps) if min(gaps) > _SAME_SHAPE_M else 0.0)
                elif change is not None:  # it has no family to keep a shape with
                    movement.out_of_place[name].append(abs(change) if abs(change) > SETTLEMENT_M else 0.0)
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


def steady_names(cycles: Sequence[Visited], members: Sequence[str], movement: Movement) -> frozenset[str]:
    """Those of a family that keep their shape, whatever the others do.

    One counter may number both: turning points 1 to 12 and then marks 13 to 16, or a turning point before each mark.
    """

    def steady_among(*rows: Sequence[str]) -> frozenset[str]:
        parts = (part for names in rows for part in _keeping_together(cycles, names))
        steady = (names for names, moved in parts if len(names) >= _FEWEST_STEADY and _beyond_chance(moved, movement))
        return frozenset(name for names in steady for name in names)

    in_order = sorted(members, key=natural)
    return steady_among(in_order) or steady_among(in_order[0::2], in_order[1::2])
