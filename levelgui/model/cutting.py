"""Cutting lines into runs at their marks."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import count

from msgspec.structs import replace

from levelgui.model.observations import Run, Station, summed
from levelgui.model.project import Project
from levelgui.model.turning_points import Rule
from levelgui.progress import watched


def run_of(stations: Sequence[Station], like: Run, run_id: int) -> Run:
    """The run made of these stations, with the line, class and state of `like`."""
    values = summed(stations)
    original = None
    if any(station.original for station in stations):
        original = summed([station.original or station for station in stations])
    return replace(
        like,
        id=run_id,
        start=values.start,
        end=values.end,
        dh_m=values.dh_m,
        station_count=values.station_count,
        length_m=values.length_m,
        sigma_m=None,
        stations=tuple(stations),
        reversed=False,
        row=like.row if (row := stations[0].row) == like.stations[0].row else row,
        original=None if original == values else original,
    )


def recut(project: Project) -> Project:
    """Bring the runs in line with the turning-point rule. A run with typed-over values stays whole."""
    is_turning_point = cache(Rule(project).is_turning_point)
    for cycle in range(len(project.cycles)):
        project = _recut_cycle(project, cycle, is_turning_point)
    return project


def _recut_cycle(project: Project, cycle: int, is_turning_point: Callable[[str], bool]) -> Project:
    runs = project.cycles[cycle].runs
    if not any(run.stations for run in runs):
        return project
    new_ids = count(project.next_run_id())
    result: list[Run] = []
    for group, follows in _stretches(runs, is_turning_point):
        if not follows:
            result += group
            continue
        by_first_station = {id(run.stations[0]): run for run in group}
        for piece in _pieces([station for run in group for station in run.stations], is_turning_point):
            old = by_first_station.get(id(piece[0]))
            if old and len(old.stations) == len(piece):
                result.append(old)
            else:
                result.append(run_of(piece, old or group[0], old.id if old else next(new_ids)))
    return project if tuple(result) == runs else project.with_cycle(cycle, runs=tuple(result))


def _follows_stations(run: Run) -> bool:
    return bool(run.stations) and not run.reversed and run.values == summed(run.stations)


def _stretches(runs: Sequence[Run], is_turning_point: Callable[[str], bool]) -> Iterator[tuple[list[Run], bool]]:
    """Neighbouring runs that differ in nothing but their stations, and so may be joined; or one that stays whole."""
    group: list[Run] = []
    previous, runs_of = None, Counter(run.line for run in runs)
    for run in watched(runs):
        settled = runs_of[run.line] == 1 and len(next(_pieces(run.stations, is_turning_point))) == len(run.stations)
        state = (run.line, run.enabled, run.class_name, run.reason) if not settled and _follows_stations(run) else None
        if group and (state is None or state != previous):
            yield group, previous is not None
            group = []
        group.append(run)
        previous = state
    if group:
        yield group, previous is not None


def _pieces(stations: Sequence[Station], is_turning_point: Callable[[str], bool]) -> Iterator[Sequence[Station]]:
    first = 0
    for index, station in enumerate(stations[:-1]):
        broken = station.fore != stations[index + 1].back
        if broken or station.ends_at_mark or not is_turning_point(station.fore):
            yield stations[first : index + 1]
            first = index + 1
    yield stations[first:]
