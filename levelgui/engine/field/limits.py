"""The field work against the limits of its class."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from levelgui.engine.field.forward_back import Pair, error_per_km
from levelgui.engine.network import stored_gaps
from levelgui.model import LevelingClass, Run, Settings

_ROUNDING = 1e-9


class Breach(NamedTuple):
    kind: str
    run: Run
    station: int | None
    value_m: float
    limit_m: float


@dataclass(frozen=True, eq=False)
class FieldChecks:
    breaches: tuple[Breach, ...]
    stations_checked: int  # against at least one limit of their class
    stations: int
    error_per_km_m: float | None
    without_distances: int  # stations at which their class limits the sights' lengths, but none are booked

    @cached_property
    def by_run(self) -> dict[int, list[Breach]]:
        found = defaultdict(list)
        for breach in self.breaches:
            found[breach.run.id].append(breach)
        return dict(found)


def summed_imbalance(run: Run) -> float | None:
    known = [imbalance for station in run.stations if (imbalance := station.imbalance_m) is not None]
    return sum(known) if known else None


def _limits_distances(c: LevelingClass) -> bool:
    return any((c.longest_sight_m, c.shortest_sight_m, c.imbalance_m, c.summed_imbalance_m))


def _has_limits(c: LevelingClass) -> bool:
    return _limits_distances(c) or any((c.station_difference_m, c.lowest_reading_m))


def limit_breaches(runs: Sequence[Run], sections: Sequence[Sequence[Run]], settings: Settings) -> Iterator[Breach]:
    """Of the limits on sights and readings. `sections` are the runs of each."""
    classes = {name: settings.find_class(name) for name in {run.class_name for run in runs}}
    limited = {name for name, known in classes.items() if _has_limits(known)}
    last_of = {section[-1].id: section for section in sections} if limited else {}
    for run in runs:
        if run.class_name in limited:
            yield from _of_stations(run, classes[run.class_name])
            yield from _built_up(last_of.get(run.id, ()), classes[run.class_name].summed_imbalance_m)


def check_field(
    runs: Sequence[Run], sections: Sequence[Sequence[Run]], pairs: Sequence[Pair], settings: Settings
) -> FieldChecks:
    booked = [run for run in runs if run.stations]
    limited = {name for name in {run.class_name for run in booked} if _has_limits(settings.find_class(name))}
    breaches = list(limit_breaches(booked, sections, settings))
    breaches += [Breach("stored", run, index, gap, 0.0) for run, index, gap in stored_gaps(booked)]
    for pair in pairs:
        if pair.by_standard and pair.fails:
            found, limit = abs(pair.discrepancy_m), pair.limit_m
            if pair.centre_m:  # the side matters, so the signs stay
                found, limit = pair.discrepancy_m, pair.bound_m
            breaches += [Breach("forward_back", run, None, found, limit) for run in (pair.forward, pair.back)]
    checked = sum(len(run.stations) for run in booked if run.class_name in limited)
    need_distances = {name for name in limited if _limits_distances(settings.find_class(name))}
    without = sum(own.imbalance_m is None for run in booked if run.class_name in need_distances for own in run.stations)
    return FieldChecks(tuple(breaches), checked, sum(len(run.stations) for run in booked), error_per_km(pairs), without)


def _of_stations(run: Run, limits: LevelingClass) -> Iterator[Breach]:
    for index, station in enumerate(run.stations):
        readings = station.backsights + station.foresights
        distances = [reading.distance_m for reading in readings if reading.distance_m is not None]
        # An inverted staff says nothing about how low the sight line runs.
        upright = [reading.value_m for reading in readings if reading.value_m >= 0]
        imbalance = station.imbalance_m
        for kind, value, limit, way in (
            ("long_sight", max(distances, default=None), limits.longest_sight_m, 1),
            ("short_sight", min(distances, default=None), limits.shortest_sight_m, -1),
            ("imbalance", imbalance, limits.imbalance_m, 1),
            ("difference", station.difference_m, limits.station_difference_m, 1),
            ("low_reading", min(upright, default=None), limits.lowest_reading_m, -1),
        ):
            if value is not None and limit and way * (abs(value) - limit) > _ROUNDING:
                yield Breach(kind, run, index, value, limit)


def _built_up(section: Sequence[Run], limit: float | None) -> Iterator[Breach]:
    """The most that the imbalance adds up to along a section."""
    total, worst = 0.0, None
    for run in section if limit else ():
        for index, station in enumerate(run.stations):
            total += station.imbalance_m or 0.0
            if limit and abs(total) > (abs(worst.value_m) if worst else limit + _ROUNDING):
                worst = Breach("summed_imbalance", run, index, total, limit)
    yield from filter(None, [worst])
