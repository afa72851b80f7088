"""Sections that were levelled more than once: how their runnings agree, and the error per kilometre.

Nothing here depends on the order of the runnings, or on the direction in which one is written.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import copysign, hypot
from statistics import median

import numpy as np

from levelgui.engine.field.tolerances import evaluate
from levelgui.engine.network import run_sigmas
from levelgui.model import LevelingClass, Project, Run, Settings

# A way between two marks that is so many times as long as the next shorter one is a different route.
_OTHER_ROUTE_BY_LENGTH = 1.5
_OTHER_ROUTE_BY_STATIONS = 2.0
_FEW_RUNNINGS = 8  # each is held against each. Of more, each is held against the lowest and the highest
_ROUNDING = 1e-11


@dataclass(frozen=True, slots=True)
class Pair:
    """Two runnings of one section. The second usually leads back, but need not."""

    forward: Run
    back: Run
    discrepancy_m: float  # of the polygon that leads out by one and home by the other, corrected
    sigma_m: float  # of the discrepancy
    centre_m: float
    limit_m: float  # on either side of the centre
    by_standard: bool  # otherwise the limit is t_cr·σ

    @property
    def same_way(self) -> bool:
        return self.forward.start == self.back.start

    @property
    def homeward_m(self) -> float:
        """The second running, as a height difference from the section's end to its start."""
        return (-1 if self.same_way else 1) * (self.back.dh_m or 0.0)

    @property
    def length_m(self) -> float | None:
        lengths = [run.length_m for run in (self.forward, self.back) if run.length_m]
        return sum(lengths) / len(lengths) if lengths else None

    @property
    def mean_m(self) -> float:
        return ((self.forward.dh_m or 0.0) - self.homeward_m) / 2

    @property
    def bound_m(self) -> float:
        """The limit on the side on which the discrepancy lies."""
        return self.centre_m + copysign(self.limit_m, self.discrepancy_m - self.centre_m)

    @property
    def ratio(self) -> float:
        return abs(self.discrepancy_m - self.centre_m) / self.limit_m

    @property
    def fails(self) -> bool:
        return abs(self.discrepancy_m - self.centre_m) > self.limit_m + _ROUNDING


@dataclass(frozen=True, eq=False)
class RepeatedSection:
    runnings: tuple[Run, ...]  # in input order
    rises_m: tuple[float, ...]  # corrected, and all from the mark whose name sorts first
    pairs: tuple[Pair, ...]

    @property
    def worst(self) -> Pair:
        return max(self.pairs, key=lambda pair: pair.ratio)

    def odd_runnings(self) -> list[Run]:
        """Those without which the rest, a majority, meet the standard's limit. None if there is no such majority."""
        if len(self.runnings) > _FEW_RUNNINGS or not all(pair.by_standard for pair in self.pairs):
            return []
        kept = {run.id: rise for run, rise in zip(self.runnings, self.rises_m, strict=True)}
        while any(pair.fails and pair.forward.id in kept and pair.back.id in kept for pair in self.pairs):
            middle = median(kept.values())
            del kept[max(kept, key=lambda run_id: (round(abs(kept[run_id] - middle), 9), kept[run_id]))]
        odd = [(run, rise) for run, rise in zip(self.runnings, self.rises_m, strict=True) if run.id not in kept]
        # A running with the wrong sign is a slip to be corrected, and the search for suspects says so.
        middle, limit = median(kept.values()), self.worst.limit_m
        wrong_sign = any(abs(rise + middle) < limit < abs(middle) / 2 for _run, rise in odd)
        return [run for run, _rise in odd] if len(kept) > len(odd) and not wrong_sign else []

    def rival_of(self, odd: Sequence[Run]) -> Run | None:
        """If only two runnings are at odds, the rest agree without either. This is the one that is not the odd one."""
        failing = [pair for pair in self.pairs if pair.fails]
        if len(failing) > 1:
            return None
        return next(run for run in (failing[0].forward, failing[0].back) if run not in odd)


def pair_limit(forward: Run, back: Run, limits: LevelingClass, settings: Settings) -> tuple[float, float] | None:
    """Centre and half-width, if the standard sets them and the runs have what it goes by.

    A limit on forward and back goes by the section's length. A standard without one judges the two as a loop.
    """
    length = np.array([(forward.length_m or np.nan) + (back.length_m or np.nan)])
    stations = np.array([(forward.station_count or np.nan) + (back.station_count or np.nan)], dtype=float)
    if limits.forward_back:
        (centre,), (width,) = evaluate(limits.forward_back, length / 2, stations / 2, settings.mountains)
    elif limits.loop:
        (centre,), (width,) = evaluate(limits.loop, length, stations, settings.mountains)
    else:
        return None
    if np.isnan(centre) or not width > 0:
        return None
    # A limit is off centre for a bias that builds up in the direction of work. Going the same way twice cancels it.
    return 0.0 if forward.start == back.start else float(centre), float(width)


def repeated_sections(
    sections: Sequence[Run], project: Project, corrections: Mapping[int, float]
) -> tuple[RepeatedSection, ...]:
    """Runnings are of one section if they join the same marks, are of one class, and are about equally long."""
    settings = project.settings
    groups = list(_by_section(sections, settings))
    repeated = [run for group in groups for run in group]
    sigma = dict(zip((run.id for run in repeated), run_sigmas(repeated, settings)[0].tolist(), strict=True))
    classes = {name: settings.find_class(name) for name in {run.class_name for run in repeated}}

    def rise(run: Run, start: str) -> float:
        return (1 if run.start == start else -1) * ((run.dh_m or 0.0) + corrections.get(run.id, 0.0))

    def pair(forward: Run, back: Run) -> Pair:
        discrepancy = rise(forward, forward.start) - rise(back, forward.start)
        expected = hypot(sigma[forward.id], sigma[back.id])
        standard = pair_limit(forward, back, classes[forward.class_name], settings)
        centre, limit = standard or (0.0, settings.t_critical * expected)
        return Pair(forward, back, discrepancy, expected, centre, limit, bool(standard))

    found = []
    for group in groups:
        rises = tuple(rise(run, min(run.start, run.end)) for run in group)
        pairs = tuple(pair(group[first], group[second]) for first, second in _to_compare(rises))
        found.append(RepeatedSection(tuple(group), rises, pairs))
    return tuple(found)


def _to_compare(rises: Sequence[float]) -> list[tuple[int, int]]:
    places = range(len(rises))
    if len(rises) <= _FEW_RUNNINGS:
        return list(combinations(places, 2))
    extremes = min(places, key=rises.__getitem__), max(places, key=rises.__getitem__)
    return sorted({(min(place, other), max(place, other)) for place in places for other in extremes if place != other})


def _by_section(runs: Sequence[Run], settings: Settings) -> Iterator[list[Run]]:
    first_between: dict[tuple[str, str], Run] = {}
    parallel: dict[tuple[str, str], list[Run]] = {}
    for run in runs:
        ends = (run.start, run.end) if run.start < run.end else (run.end, run.start)
        if (first := first_between.setdefault(ends, run)) is not run and run.start != run.end:
            parallel.setdefault(ends, [first]).append(run)
    for between in parallel.values():
        by_class = defaultdict(list)
        for run in between:
            by_class[run.class_name or settings.class_name].append(run)
        for alike in by_class.values():
            yield from (route for route in _by_route(alike) if len(route) > 1)


def _by_route(runs: list[Run]) -> list[list[Run]]:
    """Each in input order. Runs that lack both length and station count are taken to go the same way."""
    if all(run.length_m for run in runs):
        size, factor = {run.id: run.length_m or 0.0 for run in runs}, _OTHER_ROUTE_BY_LENGTH
    elif all(run.station_count for run in runs):
        size, factor = {run.id: float(run.station_count or 0) for run in runs}, _OTHER_ROUTE_BY_STATIONS
    else:
        return [runs]
    route, shorter, route_of = 0, 0.0, {}
    for run_id in sorted(size, key=size.__getitem__):
        route += size[run_id] > factor * shorter
        route_of[run_id], shorter = route, size[run_id]
    routes = defaultdict(list)
    for run in runs:
        routes[route_of[run.id]].append(run)
    return list(routes.values())


def error_per_km(pairs: Sequence[Pair]) -> float | None:
    """Of the mean of two runnings: ½·√(Σ(d²/L)/n), L in km."""
    terms = [pair.discrepancy_m**2 / (length / 1e3) for pair in pairs if (length := pair.length_m)]
    return (sum(terms) / len(terms)) ** 0.5 / 2 if terms else None
