"""Taking intermediate sights into the adjustment."""

from itertools import count

from msgspec.structs import replace

from levelgui.model.edits.files import unused_name
from levelgui.model.edits.runs import rewrite_runs
from levelgui.model.edits.stations import split_at_station
from levelgui.model.observations import Run, Station, mean_distance, mean_value
from levelgui.model.project import Project


def _waiting(station: Station) -> bool:
    return any(not sight.as_run for sight in station.intermediates)


def _taken(station: Station) -> Station:
    if not _waiting(station):
        return station
    return replace(
        station,
        intermediates=tuple(replace(sight, as_run=True) for sight in station.intermediates),
        original=station.original and _taken(station.original),
    )


def take_in_intermediates(project: Project, cycle: int) -> Project:
    """Make each intermediate sight a one-station run from its back point, which becomes a mark."""
    taken = set(project.mark_names(cycle))
    taken |= {i.point for run in project.cycles[cycle].runs for s in run.stations for i in s.intermediates}
    for run in project.cycles[cycle].runs:
        for index in range(len(run.stations) - 1, 0, -1):
            if _waiting(run.stations[index]):
                name = unused_name(f"{run.stations[index].back}@{run.stations[index].row}", taken)
                taken.add(name)
                project = split_at_station(project, run.id, index - 1, name)

    runs, lines = project.cycles[cycle].runs, project.cycles[cycle].lines
    setups = [(run.file, station) for run in runs for station in run.stations]
    setups += [(line.file, station) for line in lines for station in line.unfinished]
    ids = count(project.next_run_id())
    added = []
    for file, station in setups:
        back = mean_distance(station.backsights)
        for sight in station.intermediates:
            if not sight.as_run:
                reading = sight.reading
                dh_m = round(mean_value(station.backsights) - reading.value_m, 10)
                length = None if back is None or reading.distance_m is None else back + reading.distance_m
                added.append(Run(next(ids), station.back, sight.point, dh_m, 1, length, file=file, row=reading.row))

    project = rewrite_runs(
        project, [run.id for run in runs], lambda run: [replace(run, stations=tuple(map(_taken, run.stations)))]
    )
    lines = tuple(replace(line, unfinished=tuple(map(_taken, line.unfinished))) for line in lines)
    return project.with_cycle(cycle, runs=(*project.cycles[cycle].runs, *added), lines=lines)
