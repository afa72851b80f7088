"""Edits of stations. Their run follows, and an imported station keeps its original readings."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from msgspec.structs import asdict, replace

from levelgui.i18n import _
from levelgui.model.cutting import recut, recut_all, run_of
from levelgui.model.edits.runs import changed_run, find_run, rewrite_runs
from levelgui.model.notices import InputError
from levelgui.model.observations import Line, Run, Station, summed
from levelgui.model.project import Project
from levelgui.model.values import check_length, check_metres


def checked_station(station: Station) -> Station:
    if not station.backsights or not station.foresights:
        raise InputError(_("A station needs a backsight and a foresight."))
    for reading in station.backsights + station.foresights:
        check_metres(reading.value_m)
        check_length(reading.distance_m)
    return station


def changed_station(station: Station, imported: bool, **changes: Any) -> Station:
    changed = replace(station, **changes)
    if not imported:
        return changed
    original = station.original or replace(station, reason="", ends_at_mark=False)
    same = replace(changed, original=None, reason="", ends_at_mark=False) == original
    return replace(changed, original=None if same else original)


def is_reversed(run: Run) -> bool:
    """Whether the run now leads against the order of its stations."""
    first, last = run.stations[0].back, run.stations[-1].fore
    return first != last and (run.start, run.end) == (last, first)


def with_stations(run: Run, stations: Sequence[Station]) -> Run:
    """Carry a change of stations into the run. Whatever the change leaves alone keeps its typed-over value."""
    before, after = asdict(summed(run.stations)), asdict(summed(stations))
    changes = {key: value for key, value in after.items() if value != before[key]}
    if "dh_m" in changes and is_reversed(run) and run.dh_m == -before["dh_m"]:
        changes["dh_m"] *= -1
    if is_reversed(run):
        swap = {"start": "end", "end": "start"}
        changes = {swap.get(key, key): value for key, value in changes.items()}
    return changed_run(run, stations=tuple(stations), **changes)


def change_station(project: Project, run_id: int, index: int, **changes: Any) -> Project:
    cycle, run = find_run(project, run_id)
    imported = run.file is not None
    stations = list(run.stations)
    stations[index] = checked_station(changed_station(stations[index], imported, **changes))
    # A turning point is one point, seen from two stations.
    if "fore" in changes and index + 1 < len(stations):
        stations[index + 1] = changed_station(stations[index + 1], imported, back=changes["fore"])
    if "back" in changes and index > 0:
        stations[index - 1] = changed_station(stations[index - 1], imported, fore=changes["back"])
    project = rewrite_runs(project, [run_id], lambda run: [with_stations(run, stations)])
    return recut(project, cycle) if changes.keys() & {"back", "fore"} else project


def add_station(project: Project, cycle: int, station: Station) -> Project:
    """Book a station. It continues the last typed line if it starts where that line ends."""
    runs, lines = project.cycles[cycle].runs, project.cycles[cycle].lines
    last = runs[-1] if runs else None
    if last and last.file is None and last.stations and last.stations[-1].fore == station.back:
        line = last.line
    else:
        line = project.next_line_id()
        lines = (*lines, Line(line, start=station.back))
    values = asdict(summed([checked_station(station)]))
    run = Run(project.next_run_id(), line=line, stations=(station,), **values)
    return recut(project.with_cycle(cycle, runs=(*runs, run), lines=lines), cycle)


def delete_stations(project: Project, chosen: Mapping[int, Collection[int]]) -> Project:
    """`chosen` holds the stations' places by run id."""

    def shortened(run: Run) -> list[Run]:
        if run.file is not None:
            raise InputError(_("An imported station cannot be deleted. Split its run there and disable that part."))
        kept = [station for index, station in enumerate(run.stations) if index not in chosen[run.id]]
        return [run_of(kept, run, run.id)] if kept else []

    return recut_all(rewrite_runs(project, chosen, shortened))


def split_at_station(project: Project, run_id: int, index: int, name: str) -> Project:
    """Make the fore point of station `index` a mark called `name`."""
    _cycle, run = find_run(project, run_id)
    if not 0 <= index < len(run.stations) - 1:
        raise InputError(_("This run has no turning point there."))
    if replace(run.values, start="", end="") != replace(summed(run.stations), start="", end=""):
        raise InputError(_("This run's values were typed over. Restore them before splitting it."))
    imported = run.file is not None
    first, second = list(run.stations[: index + 1]), list(run.stations[index + 1 :])
    first[-1] = changed_station(first[-1], imported, fore=name, ends_at_mark=True)
    second[0] = changed_station(second[0], imported, back=name)
    parts = [
        changed_run(run_of(first, run, run.id), start=run.start),
        changed_run(run_of(second, run, project.next_run_id()), end=run.end),
    ]
    return rewrite_runs(project, [run_id], lambda _run: parts)


def restore_runs(project: Project, ids: Collection[int]) -> Project:
    """Back to the imported values and readings."""

    def restore(run: Run) -> list[Run]:
        if run.stations:
            stations = [replace(s.original or s, ends_at_mark=s.ends_at_mark) for s in run.stations]
            return [replace(run_of(stations, run, run.id), reason="")]
        return [replace(run, original=None, reason="", **asdict(run.original or run.values))]

    return rewrite_runs(project, ids, restore)
