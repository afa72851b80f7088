"""Several files on their way into a project, with the user's choices about them. Nothing changes until `apply`."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from msgspec.structs import replace

from levelgui.formats.options import ReadOptions
from levelgui.formats.reading import read_data
from levelgui.formats.tables import FileReading
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, LevelingClass, Project, Station, notice
from levelgui.model.edits.files import add_files, add_to_cycles
from levelgui.model.edits.marks import change_mark, rename_mark
from levelgui.model.edits.project import add_cycle, change_settings, choose_class, with_class
from levelgui.model.edits.runs import change_runs
from levelgui.model.look_alikes import look_alikes
from levelgui.model.notices import listing
from levelgui.model.observations import RunValues, summed
from levelgui.model.presets import with_presets
from levelgui.model.repeats import Arrivals, without_runs
from levelgui.model.turning_points import literal
from levelgui.progress import watched


class Entry(NamedTuple):
    """A line or a run of a file."""

    row: int | None
    values: RunValues
    stations: tuple[Station, ...]


def date_in_name(name: str) -> datetime.date | None:
    """Logs hold no date. Only a four-digit year counts: 080625 could be three dates."""
    found = re.search(r"(?<![0-9])((?:19|20)[0-9]{2})[-_.]?([01][0-9])[-_.]?([0-3][0-9])(?![0-9])", name)
    try:
        return datetime.date(*map(int, found.groups())) if found else None
    except ValueError:
        return None


def dates_in_names(names: Sequence[str]) -> list[datetime.date | None]:
    """Six digits count too, year first or day first: whichever fits every name and keeps the dates closest."""
    full, today = [date_in_name(name) for name in names], datetime.date.today()
    short = {
        i: found[0]
        for i, name in enumerate(names)
        if not full[i] and (found := re.search(r"(?<![0-9])[0-9]{6}(?![0-9])", name))
    }
    readings = []
    for form in ("%y%m%d", "%d%m%y") if short else ():
        with suppress(ValueError):
            read = {i: datetime.datetime.strptime(digits, form).date() for i, digits in short.items()}
            if max(dates := [*read.values(), *filter(None, full)]) <= today:
                readings.append((max(dates) - min(dates), today - max(dates), read))
    best = min(readings, key=lambda reading: reading[:2])[2] if readings else {}
    return [date or best.get(i) for i, date in enumerate(full)]


@dataclass(eq=False)
class Incoming:
    name: str
    data: bytes
    options: ReadOptions = field(default_factory=ReadOptions)
    content: FileContent | None = None
    error: InputError | None = None
    wanted: bool = True
    left_out: set[int] = field(default_factory=set)  # positions in `entries`
    entries: list[Entry] = field(default_factory=list)
    seen_in: dict[int, str] = field(default_factory=dict)  # the file that holds an entry already
    same_as: str = ""  # the identical file that is imported already
    reading: FileReading | None = None  # of a table

    def read(self) -> None:
        try:
            self.take(read_data(self.data, self.name, self.options))
        except InputError as error:
            self.content, self.error, self.entries, self.left_out, self.reading = None, error, [], set(), None

    def take(self, found: FileContent | FileReading) -> None:
        if isinstance(found, FileReading):
            self.reading, self.content, self.error = found, found.content, found.error
        else:
            self.reading, self.content, self.error = None, found, None
        self.entries, self.left_out = [], set()
        if self.content:
            self.entries += [Entry(line.row, summed(s), s) for line, s in watched(self.content.lines) if s]
            self.entries += [Entry(run.row, run.values, ()) for run in self.content.runs]

    @property
    def in_doubt(self) -> bool:
        """Of a table: whether its reading wants a look."""
        if self.reading is None or self.content is None:
            return self.reading is not None
        return bool(self.reading.questions) or any(said.level == "warning" for said in self.content.source.notices)

    def chosen(self) -> FileContent | None:
        if self.content is None or not self.wanted:
            return None
        content = replace(self.content, keep_repeats=bool(self.same_as or self.seen_in.keys() - self.left_out))
        if not self.left_out:
            return content
        positions = iter(range(len(self.entries)))
        lines = tuple(line for line in content.lines if not line[1] or next(positions) not in self.left_out)
        runs = [i for i in range(len(content.runs)) if next(positions) in self.left_out]
        rows = listing((self.entries[i].row for i in sorted(self.left_out)), 40)
        template = N_("The lines that start in these rows were left out on import: {rows}.")
        said = notice(template, level="info", file=self.name, rows=rows)
        return without_runs(replace(content, lines=lines), runs).with_notice(said)


@dataclass
class Batch:
    project: Project
    files: list[Incoming]
    cycle: int | str  # an index, "new", or a cycle to "each" file or to each of the "dates" in their names
    date: datetime.date | None = None
    leveling_class: LevelingClass | None = None
    turning_points: str | None = None
    as_marks: dict[str, bool] = field(default_factory=dict)  # ids on which the user overrules the rule
    merges: set[tuple[str, ...]] = field(default_factory=set)  # look-alikes, each into its first

    def dated(self) -> list[tuple[datetime.date | None, Incoming]]:
        """The files that hold measurements, by the dates in their names."""
        files = [file for file in self.files if file.entries]
        found = zip(dates_in_names([file.name for file in files]), files, strict=True)
        return sorted(found, key=lambda pair: pair[0] or datetime.date.max)

    @property
    def are_cycles(self) -> bool:
        """Whether every name holds a date, and these are not just one cycle's."""
        dates = {date for date, _file in self.dated()}
        known = {cycle.date for cycle in self.project.cycles if cycle.has_observations or cycle.heights}
        return bool(dates) and None not in dates and len(dates | known) > 1 and not dates <= known

    def find_repeats(self, only: Incoming | None = None) -> None:
        """What is there already starts out unticked."""
        files = {source.sha256: source.name for cycle in self.project.cycles for source in cycle.sources}
        arrivals = Arrivals(self.project, self.cycle if isinstance(self.cycle, int) else None)
        for position, file in enumerate(self.files, 1):
            if file.content is None:
                continue
            if only in (None, file):
                file.same_as = files.get(file.content.source.sha256, "") if file.entries or file.content.cycles else ""
                seen_in = arrivals.sift(file.content).seen_in
                file.seen_in = {i: seen_in[entry.row] for i, entry in enumerate(file.entries) if entry.row in seen_in}
                file.wanted = not file.same_as and not 0 < len(file.seen_in) == len(file.entries)
                file.left_out = set(file.seen_in) if file.wanted else set()
            files.setdefault(file.content.source.sha256, file.name)
            if position < len(self.files):
                arrivals.note(file.content, file.name)

    def apply(self) -> tuple[Project, int]:
        """The project with the files in it, and the cycle that the last of them went to."""
        project = self.project
        chosen = [(file, content) for file in self.files if (content := file.chosen())]
        if not chosen:
            raise InputError(_("There is nothing to import."))
        rule = project.settings.turning_points if self.turning_points is None else self.turning_points
        extra = [literal(name) for name, is_mark in self.as_marks.items() if not is_mark]
        project = change_settings(project, turning_points=", ".join([rule or "auto", *extra]))
        first_id, had_runs = project.next_run_id(), any(True for _run in project.all_runs())
        project = with_presets(project, [run.class_name for _file, content in chosen for run in content.runs])

        project, index = self._into_cycles(project, chosen)
        if self.leveling_class and not had_runs:
            project = choose_class(project, self.leveling_class)
        elif self.leveling_class and self.leveling_class.name != project.settings.class_name:
            files = {
                source.name
                for old, new in zip(self._padded(project), project.cycles, strict=True)
                for source in new.sources[old:]
            }
            fresh = [
                run.id for run in project.all_runs() if run.id >= first_id and run.file in files and not run.class_name
            ]
            project = change_runs(with_class(project, self.leveling_class), fresh, class_name=self.leveling_class.name)
        for name in (name for name, is_mark in self.as_marks.items() if is_mark):
            project = change_mark(project, name)
        for kept, *others in sorted(self.merges):
            for name in others:
                project = rename_mark(project, name, kept, merge=True)
        return project, index

    def _padded(self, project: Project) -> list[int]:
        """How many sources each cycle had before."""
        before = [len(cycle.sources) for cycle in self.project.cycles]
        return before + [0] * (len(project.cycles) - len(before))

    def _into_cycles(self, project: Project, chosen: Sequence[tuple[Incoming, FileContent]]) -> tuple[Project, int]:
        if all(content.cycles for _file, content in chosen):  # they bring their own
            return add_files(project, 0, [content for _file, content in chosen]), 0
        if isinstance(self.cycle, int):
            project = add_files(project, self.cycle, [content for _file, content in chosen])
            return project.with_cycle(self.cycle, date=self.date) if self.date else project, self.cycle
        groups = [("", self.date, [content for _file, content in chosen])]
        if self.cycle in ("each", "dates") and (measured := {f: c for f, c in chosen if f.entries}):
            groups = []
            dated = self.dated() if self.cycle == "dates" else [(date_in_name(file.name), file) for file in measured]
            for date, file in ((date, file) for date, file in dated if file in measured):
                if self.cycle == "each" or not (date and groups and groups[-1][1] == date):
                    groups.append((file.name.rpartition(".")[0] or file.name, date, []))
                groups[-1][2].append(measured[file])
            groups[0][2].extend(content for file, content in chosen if not file.entries)
        by_cycle: dict[int, list[FileContent]] = {}
        for name, date, contents in groups:
            if by_cycle or project.cycles[-1].runs or project.cycles[-1].sources:
                project = add_cycle(project, "")
            index = len(project.cycles) - 1
            project, by_cycle[index] = project.with_cycle(index, name=name or str(index + 1), date=date), contents
        return add_to_cycles(project, by_cycle), len(project.cycles) - 1

    def new_look_alikes(self, result: Project) -> list[tuple[str, ...]]:
        def names(project: Project) -> list[str]:
            return list(chain.from_iterable(map(project.mark_names, range(len(project.cycles)))))

        before = set(names(self.project))
        known = [name for name, mark in result.marks.items() if mark.role != "new"]
        groups = look_alikes([*names(self.project), *known, *names(result)])
        return [group for group in groups if not before.issuperset(group)]
