"""Edits of stations. Their run follows, and an imported station keeps its original readings."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import product
from typing import Any

from msgspec.structs import asdict, replace

from levelgui.i18n import _
from levelgui.model.cutting import recut, run_of
from levelgui.model.edits.runs import changed_run, find_run, reverse_runs, rewrite_runs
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
    if not (imported or station.original or changes.get("reason")):
        return changed
    original = station.original or replace(station, reason="", ends_at_mark=False)
    same = replace(changed, original=None, reason="", ends_at_mark=False) == original
    return replace(changed, original=None if same else original)


def with_stations(run: Run, stations: Sequence[Station]) -> Run:
    """Carry a change of stations into the run. Whatever the change leaves alone keeps its typed-over value."""
    before, after = asdict(summed(run.stations)), asdict(summed(stations))
    changes = {key: value for key, value in after.items() if value != before[key]}
    if run.reversed:
        changes |= {"dh_m": -changes["dh_m"]} if "dh_m" in changes else {}
        swap = {"start": "end", "end": "start"}
        changes = {swap.get(key, key): value for key, value in changes.items()}
    return changed_run(run, stations=tuple(stations), **changes)


def change_station(project: Project, run_id: int, index: int, **changes: Any) -> Project:
    _cycle, run = find_run(project, run_id)
    imported = run.file is not None
    stations = list(run.stations)
    stations[index] = checked_station(changed_station(stations[index], imported, **changes))
    # A turning point is one point, seen from two stations.
    if "fore" in changes and index + 1 < len(stations):
        stations[index + 1] = changed_station(stations[index + 1], imported, back=changes["fore"])
    if "back" in changes and index > 0:
        stations[index - 1] = changed_station(stations[index - 1], imported, fore=changes["back"])
    project = rewrite_runs(project, [run_id], lambda run: [with_stations(run, stations)])
    return recut(project) if changes.keys() & {"back", "fore"} else project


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
    return recut(project.with_cycle(cycle, runs=(*runs, run), lines=lines))


def delete_stations(project: Project, chosen: Mapping[int, Collection[int]]) -> Project:
    """`chosen` holds the stations' places by run id."""

    def shortened(run: Run) -> list[Run]:
        if run.file is not None:
            raise InputError(_("An imported station cannot be deleted. Split its run there and disable that part."))
        kept = [station for index, station in enumerate(run.stations) if index not in chosen[run.id]]
        return [run_of(kept, run, run.id)] if kept else []

    return recut(rewrite_runs(project, chosen, shortened))


def split_at_station(project: Project, run_id: int, index: int, name: str) -> Project:
    """Make the fore point of station `index` a mark called `name`."""
    _cycle, run = find_run(project, run_id)
    if not 0 <= index < len(run.stations) - 1:
        raise InputError(_("This run has no turning point there."))
    if run.reversed:
        both = [run_id, project.next_run_id()]
        return reverse_runs(split_at_station(reverse_runs(project, [run_id]), run_id, index, name), both)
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


def _renamings(run: Run) -> set[tuple[str, str]]:
    """Each name that an edited run had, with each that it has."""
    return set(product((run.original.start, run.original.end), (run.start, run.end))) if run.original else set()


def restore_runs(project: Project, ids: Collection[int]) -> Project:
    """Back to the imported values and readings. A mark that was renamed everywhere keeps its new name."""

    uses = Counter(name for run in project.all_runs() for name in {run.start, run.end})
    renamings = Counter(pair for run in project.all_runs() for pair in _renamings(run))

    def name_for(run: Run, was: str, now: str) -> str:
        was_used, now_used = (uses[name] > (name in (run.start, run.end)) for name in (was, now))  # by other runs
        alike = renamings[was, now] > ((was, now) in _renamings(run))
        return now if not was_used and (alike or not now_used) else was

    def restore(run: Run) -> list[Run]:
        if run.stations:
            stations = [replace(s.original or s, ends_at_mark=s.ends_at_mark) for s in run.stations]
            first, last = stations[0], stations[-1]
            start, end = (
                name_for(run, first.back, run.stations[0].back),
                name_for(run, last.fore, run.stations[-1].fore),
            )
            stations[0] = changed_station(first, run.file is not None, back=start)
            stations[-1] = changed_station(stations[-1], run.file is not None, fore=end)
            return [replace(run_of(stations, run, run.id), reason="")]
        was = run.original or run.values
        start, end = (run.end, run.start) if was.start == run.end or was.end == run.start else (run.start, run.end)
        values = replace(was, start=name_for(run, was.start, start), end=name_for(run, was.end, end))
        return [changed_run(run, reason="", **asdict(values))]

    return rewrite_runs(project, ids, restore)
