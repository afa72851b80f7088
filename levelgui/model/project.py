"""A project: cycles of observations on one set of marks."""

import datetime
from collections.abc import Iterator
from itertools import chain
from operator import attrgetter
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from levelgui.model.decisions import Decision
from levelgui.model.notices import Notice
from levelgui.model.observations import Line, Run, Source, Station
from levelgui.model.plane import Footings, Traverse
from levelgui.model.record import Celsius, Metres, Record, Sigma
from levelgui.model.report_options import ReportOptions
from levelgui.model.settings import Settings
from levelgui.model.studies import Monitoring, Planning

Role = Literal["new", "fixed", "weighted", "datum"]
Coefficient = Annotated[float, Meta(gt=-1, lt=1)]


class Control(Record, frozen=True):
    """How a mark with a known height takes part in the adjustment."""

    role: Role
    height_m: Metres | None
    sigma_m: Sigma | None = None


class Mark(Record, frozen=True):
    """What is known of a mark besides its runs."""

    role: Role = "new"
    height_m: Metres | None = None
    sigma_m: Sigma | None = None
    east_m: Metres | None = None
    north_m: Metres | None = None
    latitude_deg: Annotated[float, Meta(ge=-90, le=90)] | None = None
    longitude_deg: Annotated[float, Meta(ge=-180, le=180)] | None = None  # on WGS 84, with the latitude
    rough: bool = False  # a height that is not held is shown, but not judged: it is approximate, or was released
    ends_only: bool = False  # inside lines its name is a counter's, and means other points
    description: str = ""
    original: Control | None = None  # as it was first given, once that has been changed
    reason: str = ""  # for that change

    @property
    def control(self) -> Control:
        return Control(self.role, self.height_m, self.sigma_m)

    def in_place_of(self, old: "Mark") -> "Mark":
        """This mark, with a record of the control that it replaces. An approximate height is not worth one."""
        was_control = old.role != "new" or (old.height_m not in (None, self.height_m) and not old.rough)
        original = old.original or (old.control if was_control else None)
        if original in (None, self.control):
            return replace(self, original=None, reason="")
        return replace(self, original=original)

    @property
    def held(self) -> bool:
        return self.role in ("fixed", "weighted")

    def with_place_of(self, other: "Mark") -> "Mark":
        """Wherever it has none of its own."""
        grid = self if self.coordinates else other
        return replace(
            self,
            east_m=grid.east_m,
            north_m=grid.north_m,
            latitude_deg=other.latitude_deg if self.latitude_deg is None else self.latitude_deg,
            longitude_deg=other.longitude_deg if self.longitude_deg is None else self.longitude_deg,
        )

    @property
    def lonlat(self) -> tuple[float, float] | None:
        if self.longitude_deg is None or self.latitude_deg is None:
            return None
        return self.longitude_deg, self.latitude_deg

    @property
    def coordinates(self) -> tuple[float, float] | None:
        return None if self.east_m is None or self.north_m is None else (self.east_m, self.north_m)


class Position(Record, frozen=True, array_like=True):
    """A place on the sketch, y up. Never a coordinate."""

    x: Metres
    y: Metres
    pinned: bool = False  # put there by the user


class SitePlan(Record, frozen=True):
    image: bytes
    left: Metres
    top: Metres
    width: Annotated[float, Meta(gt=0, le=1e9)]
    opacity: Annotated[float, Meta(ge=0, le=1)] = 0.5


class Cycle(Record, frozen=True):
    name: str = "1"
    date: datetime.date | None = None
    temperature_c: Celsius | None = None  # of the staffs; None: as the instrument logged it
    sources: tuple[Source, ...] = ()
    lines: tuple[Line, ...] = ()
    runs: tuple[Run, ...] = ()
    deleted: tuple[Run, ...] = ()  # imported runs that the user deleted; the report lists them
    heights: dict[str, Metres] = {}  # noqa: RUF012 (from a table of results, for a cycle without runs)
    left_out: bool = False  # of the comparison of cycles
    note: str = ""
    reset: tuple[str, ...] = ()  # marks that were set anew before this cycle
    destroyed: tuple[str, ...] = ()  # marks that were found gone in it
    decisions: tuple[Decision, ...] = ()

    @property
    def has_observations(self) -> bool:
        return bool(self.runs) or any(line.unfinished for line in self.lines)

    def uses_project_sigma(self, with_planned: bool = False) -> bool:
        """Whether some of its work has neither a σ nor a class of its own."""
        runs = (run for run in self.runs if run.enabled and (with_planned or not run.planned))
        return any(not (run.sigma_m or run.class_name) for run in runs) or any(line.unfinished for line in self.lines)


class Project(Record, frozen=True, omit_defaults=False):
    """The dicts are never changed in place: edits make new ones."""

    title: str = ""
    settings: Settings = Settings()
    marks: dict[str, Mark] = {}  # noqa: RUF012 (msgspec copies it)
    cycles: Annotated[tuple[Cycle, ...], Meta(min_length=1)] = (Cycle(),)
    layout: dict[str, Position] = {}  # noqa: RUF012
    site_plan: SitePlan | None = None
    monitoring: Monitoring = Monitoring()
    planning: Planning = Planning()
    traverse: Traverse = Traverse()
    footings: Footings = Footings()
    report: ReportOptions = ReportOptions()
    run_correlations: tuple[tuple[int, int, Coefficient], ...] = ()  # by run id
    mark_correlations: tuple[tuple[str, str, Coefficient], ...] = ()  # between weighted benchmarks
    decisions: tuple[Decision, ...] = ()  # those that hold for every cycle

    @property
    def empty(self) -> bool:
        return not self.marks and not any(c.runs or c.sources or c.deleted or c.heights for c in self.cycles)

    def judged_by_default(self, cycle: Cycle) -> bool:
        """Whether some of the cycle's work is judged by a class that nobody has chosen."""
        return self.settings.only_default and cycle.uses_project_sigma()

    def all_runs(self) -> Iterator[Run]:
        for cycle in self.cycles:
            yield from cycle.runs

    def mark_names(self, cycle: int) -> list[str]:
        """Marks in order of first use, then those that no run of this cycle touches."""
        ends = chain.from_iterable(map(attrgetter("start", "end"), self.cycles[cycle].runs))
        return list(dict.fromkeys(chain(ends, self.marks)))

    def known_places(self) -> dict[str, tuple[float, float]]:
        places = {name: (position.x, position.y) for name, position in self.layout.items()}
        return places | {name: xy for name, mark in self.marks.items() if (xy := mark.coordinates)}

    def next_run_id(self) -> int:
        return 1 + max((run.id for c in self.cycles for run in c.runs + c.deleted), default=0)

    def next_line_id(self) -> int:
        return 1 + max((line.id for cycle in self.cycles for line in cycle.lines), default=0)

    def with_cycle(self, index: int, **changes: object) -> "Project":
        changed = replace(self.cycles[index], **changes)
        return replace(self, cycles=(*self.cycles[:index], changed, *self.cycles[index + 1 :]))


class FileContent(Record, frozen=True):
    """What a reader found in one file. Ids are given when it joins a project."""

    source: Source
    lines: tuple[tuple[Line, tuple[Station, ...]], ...] = ()
    runs: tuple[Run, ...] = ()
    marks: dict[str, Mark] = {}  # noqa: RUF012
    run_correlations: tuple[tuple[int, int, float], ...] = ()  # by position in `runs`
    mark_correlations: tuple[tuple[str, str, float], ...] = ()

    cycles: tuple[Cycle, ...] = ()  # of a table of heights by date
    keep_repeats: bool = False  # the user says that what equals earlier data was measured again

    @property
    def has_observations(self) -> bool:
        return bool(self.runs) or any(stations or line.unfinished for line, stations in self.lines)

    def names(self) -> list[str]:
        """Every point, marks and turning points alike."""
        names = [name for run in self.runs for name in (run.start, run.end)] + list(self.marks)
        names += [name for _line, stations in self.lines for s in stations for name in (s.back, s.fore)]
        return list(dict.fromkeys(names))

    def with_notice(self, notice: Notice) -> "FileContent":
        return replace(self, source=replace(self.source, notices=(*self.source.notices, notice)))
