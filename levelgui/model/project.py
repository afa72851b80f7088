"""A project: cycles of observations on one set of marks."""

import datetime
from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from levelgui.model.observations import Line, Run, Source, Station
from levelgui.model.record import Metres, Record, Sigma
from levelgui.model.settings import Settings

Role = Literal["new", "fixed", "weighted", "datum"]


class Mark(Record, frozen=True):
    """What is known of a mark besides its runs."""

    role: Role = "new"
    height_m: Metres | None = None
    sigma_m: Sigma | None = None
    east_m: Metres | None = None
    north_m: Metres | None = None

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
    sources: tuple[Source, ...] = ()
    lines: tuple[Line, ...] = ()
    runs: tuple[Run, ...] = ()
    deleted: tuple[Run, ...] = ()  # imported runs that the user deleted; the report lists them


class Project(Record, frozen=True, omit_defaults=False):
    """The dicts are never changed in place: edits make new ones."""

    title: str = ""
    settings: Settings = Settings()
    marks: dict[str, Mark] = {}  # noqa: RUF012 (msgspec copies it)
    cycles: Annotated[tuple[Cycle, ...], Meta(min_length=1)] = (Cycle(),)
    layout: dict[str, Position] = {}  # noqa: RUF012
    site_plan: SitePlan | None = None

    @property
    def empty(self) -> bool:
        return not self.marks and not any(c.runs or c.sources or c.deleted for c in self.cycles)

    def all_runs(self) -> Iterator[Run]:
        for cycle in self.cycles:
            yield from cycle.runs

    def mark_names(self, cycle: int) -> list[str]:
        """Marks in order of first use, then those that no run of this cycle touches."""
        names = dict.fromkeys(name for run in self.cycles[cycle].runs for name in (run.start, run.end))
        return list(names | dict.fromkeys(self.marks))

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
