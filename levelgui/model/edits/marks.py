"""Edits of marks. They hold for every cycle."""

from collections.abc import Collection
from typing import Any

from msgspec.structs import replace

from levelgui.i18n import _
from levelgui.model.cutting import recut
from levelgui.model.edits.project import place_marks
from levelgui.model.edits.runs import changed_run, delete_runs, rewrite_runs
from levelgui.model.edits.stations import changed_station
from levelgui.model.notices import InputError
from levelgui.model.observations import Run, Station
from levelgui.model.project import Mark, Project
from levelgui.model.values import checked_mark


def has_mark(project: Project, name: str) -> bool:
    return name in project.marks or any(name in (run.start, run.end) for run in project.all_runs())


def add_mark(project: Project, name: str, place: tuple[float, float] | None = None, **values: Any) -> Project:
    if has_mark(project, name):
        raise InputError(_("There is a mark called {name} already.").format(name=name))
    project = change_mark(project, name, **values)
    return place_marks(project, {name: place}) if place else project


def change_mark(project: Project, name: str, **changes: Any) -> Project:
    return change_marks(project, [name], **changes)


def change_marks(project: Project, names: Collection[str], **changes: Any) -> Project:
    if "height_m" in changes:
        changes = {"rough": False} | changes
    marks = {}
    for name in names:
        old = project.marks.get(name, Mark())
        reason = old.reason if replace(old, **changes).control == old.control else ""  # it was for an earlier change
        marks[name] = checked_mark(name, replace(old, **{"reason": reason} | changes)).in_place_of(old)
    changed = replace(project, marks=project.marks | marks)
    # A new name may be one that lines passed as a turning point.
    new = marks.keys() - project.marks.keys()
    new = new and new - {name for run in project.all_runs() for name in (run.start, run.end)}
    return recut(changed) if new else changed


def delete_marks(project: Project, cycle: int, names: Collection[str]) -> Project:
    """Delete marks with their runs in one cycle. A mark that another cycle uses keeps its data."""
    runs = project.cycles[cycle].runs
    project = delete_runs(project, [run.id for run in runs if run.start in names or run.end in names])
    gone = set(names) - {name for run in project.all_runs() for name in (run.start, run.end)}
    return replace(
        project,
        marks={name: mark for name, mark in project.marks.items() if name not in gone},
        layout={name: place for name, place in project.layout.items() if name not in gone},
        mark_correlations=tuple(c for c in project.mark_correlations if gone.isdisjoint(c[:2])),
    )


def rename_mark(project: Project, old: str, new: str, merge: bool = False) -> Project:
    """Rename a mark. In a merge, what is known of `new` wins and `old` fills its gaps."""
    if old == new:
        return project
    if not merge and has_mark(project, new):
        raise InputError(_("There is a mark called {name} already. Merge the two instead.").format(name=new))
    project = rewrite_runs(project, [run.id for run in project.all_runs()], lambda r: [_renamed(r, old, new)])
    for index, cycle in enumerate(project.cycles):
        lines = tuple(
            replace(line, unfinished=tuple(_renamed_station(s, old, new, True, False) for s in line.unfinished))
            for line in cycle.lines
        )
        heights = {new if name == old and new not in cycle.heights else name: h for name, h in cycle.heights.items()}
        project = project.with_cycle(index, lines=lines, heights=heights)

    return _renamed_in_lists(_with_marks_merged(project, old, new), old, new)


def _with_marks_merged(project: Project, old: str, new: str) -> Project:
    """What is known of the mark, where it is drawn, and its correlations."""
    marks, layout = dict(project.marks), dict(project.layout)
    loser = None  # the one whose height gives way. Its correlations go with it
    if old in marks:
        dropped = marks.pop(old)
        kept = marks.get(new, Mark())
        control, loser = (dropped, new) if kept.role == "new" else (kept, old)
        unplaced = replace(control, east_m=None, north_m=None, latitude_deg=None, longitude_deg=None)
        marks[new] = unplaced.with_place_of(kept).with_place_of(dropped)
    if old in layout:
        layout.setdefault(new, layout.pop(old))
    correlations = tuple(
        (new if a == old else a, new if b == old else b, rho)
        for a, b, rho in project.mark_correlations
        if loser not in (a, b)
    )
    return replace(project, marks=marks, layout=layout, mark_correlations=correlations)


def _renamed_in_lists(project: Project, old: str, new: str) -> Project:
    """Those of the cycles, of monitoring and of planning."""

    def renamed(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(new if name == old else name for name in names)

    watched = project.monitoring
    pairs = tuple(replace(p, first=renamed((p.first,))[0], second=renamed((p.second,))[0]) for p in watched.pairs)
    structures = tuple(replace(structure, marks=renamed(structure.marks)) for structure in watched.structures)
    watched = replace(watched, pairs=pairs, structures=structures)
    return replace(
        project,
        cycles=tuple(replace(c, reset=renamed(c.reset), destroyed=renamed(c.destroyed)) for c in project.cycles),
        monitoring=replace(watched, stable=renamed(watched.stable), profile=renamed(watched.profile)),
        planning=replace(project.planning, targets=renamed(project.planning.targets)),
    )


def _renamed(run: Run, old: str, new: str) -> Run:
    ends = (run.start, run.end, *((run.stations[0].back, run.stations[-1].fore) if run.stations else ()))
    if old not in ends and not any(station.intermediates for station in run.stations):
        return run
    last = len(run.stations) - 1
    stations = tuple(
        _renamed_station(station, old, new, i == 0, i == last, run.file is not None)
        for i, station in enumerate(run.stations)
    )
    if old not in (run.start, run.end) and stations == run.stations:
        return run
    start, end = (new if name == old else name for name in (run.start, run.end))
    return changed_run(run, start=start, end=end, stations=stations)


def _renamed_station(
    station: Station, old: str, new: str, back_is_mark: bool, fore_is_mark: bool, imported: bool = True
) -> Station:
    changes: dict[str, Any] = {}
    if back_is_mark and station.back == old:
        changes["back"] = new
    if fore_is_mark and station.fore == old:
        changes |= {"fore": new, "ends_at_mark": True}
    if any(sight.point == old for sight in station.intermediates):
        changes["intermediates"] = tuple(
            replace(sight, point=new) if sight.point == old else sight for sight in station.intermediates
        )
    return changed_station(station, imported, **changes) if changes else station
