"""Putting a new reading of an imported table in the place of the old one."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from msgspec.structs import replace

from levelgui.i18n import N_
from levelgui.model.cutting import recut
from levelgui.model.edits.files import add_file
from levelgui.model.edits.project import remove_cycle
from levelgui.model.notices import Notice, listing, notice, spans
from levelgui.model.observations import Line, Reading, Run, Station
from levelgui.model.presets import with_presets
from levelgui.model.project import Cycle, FileContent, Mark, Project


def _first_readings(line: Line, stations: Sequence[Station]) -> Iterator[Reading]:
    """As imported. They tell apart lines that start in the same row of two sheets."""
    return ((station.original or station).backsights[0] for station in (*stations, *line.unfinished))


class _Rereading:
    """What differs between two readings of a file, and where that is in the cycle which holds the first."""

    def __init__(self, cycle: Cycle, before: FileContent, after: FileContent) -> None:
        self.cycle, self.before, self.after, self.file = cycle, before, after, before.source.name
        self.old_lines = [line for line in before.lines if line not in after.lines]
        self.old_runs = set(before.runs) - set(after.runs)
        self.stale_lines = self._stale_lines()
        as_imported = {(run.row, run.values) for run in self.old_runs}
        own = (run for run in (*cycle.runs, *cycle.deleted) if run.file == self.file)
        stale_ids = {line.id for line in self.stale_lines}
        self.stale_runs = [r for r in own if r.line in stale_ids or (r.row, r.original or r.values) in as_imported]

    def _stale_lines(self) -> list[Line]:
        changed = {reading for line in self.old_lines for reading in _first_readings(*line)}
        stations = {line.id: list[Station]() for line in self.cycle.lines if line.file == self.file}
        for run in (*self.cycle.runs, *self.cycle.deleted):
            if run.line in stations:
                stations[run.line] += run.stations
        own = (line for line in self.cycle.lines if line.id in stations)
        return [line for line in own if not changed.isdisjoint(_first_readings(line, stations[line.id]))]

    def fresh_content(self) -> FileContent:
        """What reads differently now. What never came in, as a repeat or because it was unticked, stays out."""
        before, after = self.before, self.after
        absent_lines = {line.row for line, _stations in self.old_lines} - {line.row for line in self.stale_lines}
        absent_runs = {run.row for run in self.old_runs} - {run.row for run in self.stale_runs}
        unchanged = set(before.runs)
        return FileContent(
            after.source,
            tuple(own for own in after.lines if own not in before.lines and own[0].row not in absent_lines),
            tuple(run for run in after.runs if run not in unchanged and run.row not in absent_runs),
            {name: mark for name, mark in after.marks.items() if before.marks.get(name) != mark},
        )

    def _was_edited(self, run: Run) -> bool:
        if run.original or run in self.cycle.deleted:
            return True
        if run.stations:
            return not run.enabled or bool(run.class_name) or any(s.original or s.ends_at_mark for s in run.stations)
        return not any(
            (old.enabled, old.class_name) == (run.enabled, run.class_name)
            for old in self.old_runs
            if old.row == run.row
        )

    def warnings(self, project: Project) -> Iterator[Notice]:
        if edited := sorted({run.row or 0 for run in self.stale_runs if self._was_edited(run)}):
            template = N_("These rows are now read differently, so your edits to them are gone: {rows}.")
            yield notice(template, file=self.file, rows=spans(edited))
        changed = (name for name, mark in self.before.marks.items() if self.after.marks.get(name) != mark)
        if renamed := [name for name in changed if name not in project.marks]:
            template = N_("These marks are now read differently, but you have renamed or removed them since: {names}.")
            yield notice(template, file=self.file, names=listing(renamed))


def _without_old_marks(project: Project, change: _Rereading, listed_elsewhere: Mapping[str, Mark]) -> Project:
    """Forget what the file said of the marks that it now reads differently, unless the user has changed them since."""
    marks = dict(project.marks)
    for name, old in change.before.marks.items():
        mark, new = marks.get(name), change.after.marks.get(name)
        if mark is None or new == old or mark.control != old.control:
            continue
        has_a_place_of_its_own = mark.coordinates != old.coordinates
        if name in listed_elsewhere:
            marks[name] = listed_elsewhere[name]
        elif has_a_place_of_its_own:
            marks[name] = Mark(east_m=mark.east_m, north_m=mark.north_m)
        else:
            del marks[name]
    return replace(project, marks=marks)


def _with_new_heights(project: Project, index: int, before: FileContent, after: FileContent) -> Project:
    """Of a table of heights by date. Its cycles are the first with its dates, from the one that keeps the file on."""
    new = {cycle.date: cycle for cycle in after.cycles}
    for old in before.cycles:
        own = (at for at, cycle in enumerate(project.cycles) if at >= index and cycle.date == old.date)
        position = next((at for at in own if project.cycles[at].heights), None)
        if position is None or new.get(old.date) == old:
            continue
        if old.date in new or position == index:  # the first cycle keeps the file, so it stays even if it is emptied
            project = project.with_cycle(position, heights=new[old.date].heights if old.date in new else {})
        else:
            project = remove_cycle(project, position)
    dates_before = {cycle.date for cycle in before.cycles}
    return replace(project, cycles=(*project.cycles, *(c for c in after.cycles if c.date not in dates_before)))


def _without(cycle: Cycle, lines: Collection[Line], runs: Sequence[Run]) -> dict[str, object]:
    ids = {run.id for run in runs}
    return {
        "lines": tuple(line for line in cycle.lines if line not in lines),
        "runs": tuple(run for run in cycle.runs if run.id not in ids),
        "deleted": tuple(run for run in cycle.deleted if run.id not in ids),
    }


def replace_reading(
    project: Project, index: int, before: FileContent, after: FileContent, listed_elsewhere: Mapping[str, Mark]
) -> Project:
    """`before` is the file as it was imported into this cycle. What both read alike keeps the user's edits.

    `listed_elsewhere` are the marks of the project's other tables.
    """
    cycle = project.cycles[index]
    change, position = _Rereading(cycle, before, after), [own.name for own in cycle.sources].index(before.source.name)
    # Notices that the import added, such as on repeats, are not the reader's to give again.
    of_the_import = [said for said in cycle.sources[position].notices if said not in before.source.notices]
    notices = [*after.source.notices, *of_the_import, *change.warnings(project)]

    others = (*cycle.sources[:position], *cycle.sources[position + 1 :])
    project = _without_old_marks(project, change, listed_elsewhere)
    project = project.with_cycle(index, sources=others, **_without(cycle, change.stale_lines, change.stale_runs))
    fresh = change.fresh_content()
    project = add_file(with_presets(project, (run.class_name for run in fresh.runs)), index, fresh)

    added = project.cycles[index].sources[-1]
    source = replace(added, notices=(*notices, *(said for said in added.notices if said not in notices)))
    project = project.with_cycle(index, sources=(*others[:position], source, *others[position:]))
    return recut(_with_new_heights(project, index, before, after))
