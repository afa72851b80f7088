"""Putting a new reading of an imported table in the place of the old one."""

from collections.abc import Collection, Iterator, Sequence

from msgspec.structs import replace

from levelgui.i18n import N_
from levelgui.model.cutting import recut
from levelgui.model.edits.files import add_file
from levelgui.model.edits.project import remove_cycle
from levelgui.model.notices import notice, spans
from levelgui.model.observations import Line, Reading, Run, RunValues, Station
from levelgui.model.presets import with_presets
from levelgui.model.project import Cycle, FileContent, Mark, Project

_EDITS_LOST = N_("These rows are now read differently, so your edits to them are gone: {rows}.")


def _first_readings(line: Line, stations: Sequence[Station]) -> Iterator[Reading]:
    """As imported. They tell apart lines that start in the same row of two sheets."""
    return ((station.original or station).backsights[0] for station in (*stations, *line.unfinished))


def _stale_lines(cycle: Cycle, file: str, before: FileContent, after: FileContent) -> set[int]:
    """The ids of the file's lines that are now read differently, or not at all."""
    changed = {reading for own in before.lines if own not in after.lines for reading in _first_readings(*own)}
    stations = {line.id: list[Station]() for line in cycle.lines if line.file == file}
    for run in (*cycle.runs, *cycle.deleted):
        if run.line in stations:
            stations[run.line] += run.stations
    own_lines = (line for line in cycle.lines if line.id in stations)
    return {line.id for line in own_lines if not changed.isdisjoint(_first_readings(line, stations[line.id]))}


def _stale_runs(cycle: Cycle, file: str, before: FileContent, after: FileContent, lines: Collection[int]) -> list[Run]:
    changed: set[tuple[int | None, RunValues]] = {(run.row, run.values) for run in set(before.runs) - set(after.runs)}
    own = (run for run in (*cycle.runs, *cycle.deleted) if run.file == file)
    return [run for run in own if run.line in lines or (run.row, run.original or run.values) in changed]


def _was_edited(run: Run, cycle: Cycle, as_imported: Collection[tuple[int | None, bool, str | None]]) -> bool:
    has_edited_stations = any(station.original or station.ends_at_mark for station in run.stations)
    is_switched = (
        not run.enabled or bool(run.class_name)
        if run.stations
        else (run.row, run.enabled, run.class_name) not in as_imported
    )
    return bool(run.original) or has_edited_stations or is_switched or run in cycle.deleted


def _without_old_control(project: Project, before: FileContent, after: FileContent) -> Project:
    """A mark that the user or another file has changed since stays as it is."""
    marks = dict(project.marks)
    for name, old in before.marks.items():
        if after.marks.get(name) != old and name in marks and marks[name].control == old.control:
            if name in after.marks or marks[name].coordinates != old.coordinates:
                marks[name] = replace(Mark(), east_m=marks[name].east_m, north_m=marks[name].north_m)
            else:
                del marks[name]
    return replace(project, marks=marks)


def _with_new_heights(project: Project, index: int, before: FileContent, after: FileContent) -> Project:
    """The cycles that the table brought are found by their dates. The first of them keeps the file."""
    old, new = {cycle.date: cycle for cycle in before.cycles}, {cycle.date: cycle for cycle in after.cycles}
    for position, cycle in reversed(list(enumerate(project.cycles))):
        if cycle.heights and cycle.date in old and cycle.date in new:
            if new[cycle.date] != old[cycle.date]:
                project = project.with_cycle(position, heights=new[cycle.date].heights)
        elif cycle.heights and cycle.date in old:
            project = project.with_cycle(position, heights={}) if position <= index else remove_cycle(project, position)
    return replace(project, cycles=(*project.cycles, *(cycle for date, cycle in new.items() if date not in old)))


def replace_reading(project: Project, index: int, before: FileContent, after: FileContent) -> Project:
    """`before` is the file as it was imported into this cycle. What both read alike keeps the user's edits."""
    cycle, file = project.cycles[index], before.source.name
    position = [source.name for source in cycle.sources].index(file)
    lines = _stale_lines(cycle, file, before, after)
    stale = _stale_runs(cycle, file, before, after, lines)
    as_imported, ids = {(run.row, run.enabled, run.class_name) for run in before.runs}, {run.id for run in stale}

    # Notices that the import added, such as on repeats, are not the reader's to give again.
    notices = [*after.source.notices, *(n for n in cycle.sources[position].notices if n not in before.source.notices)]
    if edited := sorted({run.row or 0 for run in stale if _was_edited(run, cycle, as_imported)}):
        notices.append(notice(_EDITS_LOST, file=file, rows=spans(edited)))
    known_runs = set(before.runs)
    fresh = FileContent(
        after.source,
        tuple(line for line in after.lines if line not in before.lines),
        tuple(run for run in after.runs if run not in known_runs),
        {name: mark for name, mark in after.marks.items() if before.marks.get(name) != mark},
    )
    project = _without_old_control(project, before, after).with_cycle(
        index,
        sources=(*cycle.sources[:position], *cycle.sources[position + 1 :]),
        lines=tuple(line for line in cycle.lines if line.id not in lines),
        runs=tuple(run for run in cycle.runs if run.id not in ids),
        deleted=tuple(run for run in cycle.deleted if run.id not in ids),
    )
    project = add_file(with_presets(project, (run.class_name for run in fresh.runs)), index, fresh)
    *others, added = project.cycles[index].sources
    source = replace(added, notices=(*notices, *(n for n in added.notices if n not in notices)))
    project = project.with_cycle(index, sources=(*others[:position], source, *others[position:]))
    return recut(_with_new_heights(project, index, before, after))
