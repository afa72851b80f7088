"""Assembling readings into stations and lines; shared by the readers of level logs."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from levelgui.formats.options import ReadOptions
from levelgui.i18n import N_, _
from levelgui.model import (
    FileContent,
    InputError,
    Intermediate,
    Level,
    Line,
    Notice,
    Reading,
    Source,
    Station,
    UnusedReading,
    import_warnings,
    notice,
)
from levelgui.model.notices import listing, spans
from levelgui.model.observations import mean_value, resolution_of, rounding_limit
from levelgui.model.turning_points import UNNAMED, is_numeric
from levelgui.model.values import check_length, check_metres

Why = Literal["outside", "repeated", "unfinished"]

T = TypeVar("T")
Applied = tuple[Literal["curvature", "refraction"], ...]
_SWITCH = re.compile(r"\s*\.data\s+(on|off)\b", re.IGNORECASE)  # STAR*NET's users edit their logs so
_STORED_TOTAL_M = 0.0003  # rounding explains less, at 0.1 mm

_UNUSED: dict[Why, tuple[str, Level]] = {
    "outside": (N_("Readings outside any line (peg tests, single sights) are not used: rows {rows}."), "info"),
    "repeated": (N_("Readings that the operator repeated are not used: rows {rows}."), "info"),
    "unfinished": (N_("Readings of an unfinished station are not used: rows {rows}."), "warning"),
}


class Refused(InputError):
    """Not a damaged row, but a file that must not be guessed at."""


class Sight(Struct, frozen=True, gc=False):
    kind: Literal["back", "fore"]
    point: str
    reading: Reading
    second: bool = False  # the format says that this is the staff's second reading
    applied: Applied = ()
    temperature_c: float | None = None


def make_reading(value_m: float, distance_m: float | None, row: int) -> Reading:
    check_metres(value_m)
    check_length(distance_m)
    return Reading(value_m, distance_m, row)


@dataclass
class OpenLine:
    header: Line
    stations: list[Station] = field(default_factory=list)
    sights: list[Sight] = field(default_factory=list)  # of the station being measured
    intermediates: list[Intermediate] = field(default_factory=list)
    height_m: float | None = None  # the instrument's height of the last fore point

    def count(self, kind: Literal["back", "fore"]) -> int:
        return [sight.kind for sight in self.sights].count(kind)

    @property
    def complete(self) -> bool:
        return len({sight.kind for sight in self.sights}) == 2

    @property
    def reads_twice(self) -> bool:
        """Whether the method allows two readings on a staff."""
        return len(self.header.method.lstrip("a")) != 2

    def step_to(self, height_m: float | None) -> float | None:
        """Take the instrument's next height, and give the rise to it."""
        before, self.height_m = self.height_m, height_m
        return None if height_m is None or before is None else round((height_m - before) * 1e8) / 1e8

    def staffs(self) -> tuple[list[Sight], list[Sight]]:
        """The sights on the back staff, and those on the fore staff."""
        staffs: tuple[list[Sight], list[Sight]] = ([], [])
        for sight in self.sights:
            staffs[sight.kind == "fore"].append(sight)
        return staffs

    def describe(self, point: str, text: str) -> None:
        if point and text and point not in self.header.descriptions:
            self.header = replace(self.header, descriptions=self.header.descriptions | {point: text})

    def start(self, point: str, height_m: float | None) -> None:
        self.header = replace(self.header, start=point, start_height_m=height_m)
        self.height_m = height_m


class Book:
    """Every reading handed in ends up in a station or among the unused ones."""

    def __init__(self, file: str, format_name: str) -> None:
        self.file, self.format_name = file, format_name
        self.lines: list[OpenLine] = []
        self.notices: list[Notice] = []
        self.unused: list[UnusedReading] = []
        self.unreadable: list[InputError] = []
        self._stored_sights: list[tuple[Intermediate, float, float]] = []  # with its stored height, and the gap to it

    def warn(self, template: str, row: int | None, level: Level = "warning", **values: object) -> None:
        self.notices.append(notice(template, level=level, file=self.file, row=row, **values))

    def skip_row(self, row: int, cause: str) -> None:
        self.unreadable.append(InputError(cause, self.file, row))

    def parsed(self, rows: Sequence[str], parse: Callable[[int, str], T]) -> Iterator[T]:
        """What `parse` makes of each row that is not blank. A row that it cannot read is noted and passed over."""
        off, switched_off = False, []
        for number, text in enumerate(rows, 1):
            if switch := _SWITCH.match(text):
                off = switch[1].lower() == "off"
            elif off and text.strip():
                switched_off.append(number)
            if off or switch or not text.strip():
                continue
            try:
                yield parse(number, text)
            except Refused as error:
                raise InputError(error.cause, self.file, number) from None
            except InputError as error:
                self.skip_row(number, error.cause)
        if switched_off:
            self.warn(N_("These rows are switched off with .data off: {rows}."), None, "info", rows=spans(switched_off))

    def assume_unit(self, options: ReadOptions) -> str:
        if options.unit is None:
            self.warn(N_("The file does not state its unit. It is read as metres."), None, "info")
        return options.unit or "m"

    def say_unverified(self) -> None:
        self.warn(N_("This format was never tried on a real file. Compare the totals with the instrument's."), None)

    def add_sight(self, line: OpenLine, sight: Sight) -> None:
        """For logs without a record that ends each station: it ends when a sight cannot belong to it."""
        same_staff = line.sights and [other for other in line.sights if other.kind == sight.kind]
        if same_staff and (len(same_staff) > line.reads_twice or same_staff[0].point != sight.point):
            self.close_station(line)
        line.sights.append(sight)

    def add_unmarked(self, sight: Sight) -> None:
        """For books that do not mark their lines either: a backsight somewhere else starts a new one."""
        line = self.lines[-1]
        self.add_sight(line, sight)
        if (
            sight.kind == "back"
            and len(line.sights) == 1
            and line.stations
            and sight.point not in ("", line.stations[-1].fore)
        ):
            self.open_line(sight.reading.row or 0, line.header.name).sights.append(line.sights.pop())

    def settle(self, line: OpenLine) -> None:
        """Close the open station if it has all its readings."""
        needed = 2 if len(line.header.method.lstrip("a")) == 4 else 1
        if min(line.count("back"), line.count("fore")) >= needed:
            self.close_station(line)

    def set_aside(self, point: str, reading: Reading, why: Why) -> None:
        self.unused.append(UnusedReading(point, reading, why))

    def open_line(self, row: int, name: str = "", method: str = "") -> OpenLine:
        self.lines.append(OpenLine(Line(0, self.file, row, name, method)))
        return self.lines[-1]

    def add_intermediate(self, line: OpenLine, point: str, reading: Reading) -> None:
        sight = Intermediate(point or self._invented(reading.row), reading)
        if line.count("back"):
            line.intermediates.append(sight)
        elif line.stations:
            last = line.stations[-1]
            line.stations[-1] = replace(last, intermediates=(*last.intermediates, sight))
        else:
            self.set_aside(point, reading, "unfinished")

    def check_intermediate(self, line: OpenLine, height_m: float) -> None:
        """Hold the sight that was just added against the height that the instrument stored for it."""
        if line.intermediates:
            sight, back_m, backs = line.intermediates[-1], line.height_m, [s.reading for s in line.staffs()[0]]
        elif line.stations and (last := line.stations[-1]).intermediates and last.stored_dh_m is not None:
            sight, backs = last.intermediates[-1], list(last.backsights)
            back_m = None if line.height_m is None else line.height_m - last.stored_dh_m
        else:
            return
        if back_m is not None:
            used = (mean_value(backs), *(reading.value_m for reading in backs))
            gap = min((back_m + back - sight.reading.value_m - height_m for back in used), key=abs)
            self._stored_sights.append((sight, height_m, gap))

    def _check_intermediates(self) -> None:
        written = zip(*((sight.reading.value_m, height) for sight, height, _gap in self._stored_sights), strict=True)
        limit = rounding_limit(max(map(resolution_of, written), default=0.0))
        struck = {unused.reading for unused in self.unused}
        for sight, _height, gap in self._stored_sights:
            if abs(gap) > limit and sight.reading not in struck:
                template = import_warnings.SIGHT_AGAINST_STORED
                self.warn(
                    template, sight.reading.row, name=sight.point, gap=f"{abs(gap) * 1e3:.2f}", excess_m=f"{gap:.5f}"
                )

    def close_station(self, line: OpenLine, height_m: float | None = None) -> None:
        """End the station being measured; `height_m` is the instrument's height of its fore point."""
        backs, fores = line.staffs()
        if not (backs and fores):
            self.abandon_station(line)
            line.height_m = height_m
            return
        line.stations.append(self._station(line, backs, fores, line.step_to(height_m)))
        line.sights, line.intermediates = [], []

    def abandon_station(self, line: OpenLine, why: Why = "unfinished") -> None:
        if line.intermediates and line.count("back"):  # they still hang on a good backsight
            station = replace(self._station(line, *line.staffs()), fore="", foresights=())
            line.header = replace(line.header, unfinished=(*line.header.unfinished, station))
            line.sights = [sight for sight in line.sights if sight.kind == "fore"]
            template = N_("This station has no foresight. Only its intermediate sights are used.")
            self.warn(template, station.row, "info")
        else:
            for sight in line.intermediates:
                self.set_aside(sight.point, sight.reading, why)
        for pending in line.sights:
            self.set_aside(pending.point, pending.reading, why)
        line.sights, line.intermediates = [], []

    def reopen_station(self, line: OpenLine) -> None:
        """Take the last station back, because the operator stepped back into it."""
        station = line.stations.pop()
        sights = [
            Sight("back", station.back, r, i > 0, station.applied, station.temperature_c)
            for i, r in enumerate(station.backsights)
        ]
        sights += [Sight("fore", station.fore, r, i > 0) for i, r in enumerate(station.foresights)]
        line.sights = sorted(sights, key=lambda sight: sight.reading.row or 0)
        line.intermediates = list(station.intermediates)
        known = line.height_m is not None and station.stored_dh_m is not None
        line.height_m = (line.height_m or 0) - (station.stored_dh_m or 0) if known else None

    def repeat_intermediate(self, line: OpenLine) -> None:
        if line.intermediates:
            dropped = line.intermediates.pop()
        elif line.stations and (last := line.stations[-1]).intermediates:
            dropped = last.intermediates[-1]
            line.stations[-1] = replace(last, intermediates=last.intermediates[:-1])
        else:
            return
        self.set_aside(dropped.point, dropped.reading, "repeated")

    def repeat_from(self, line: OpenLine, index: int) -> None:
        for sight in line.sights[index:]:
            self.set_aside(sight.point, sight.reading, "repeated")
        del line.sights[index:]

    def _invented(self, row: int | None) -> str:
        return f"{UNNAMED}{self.file}:{row}"

    def _station(self, line: OpenLine, backs: list[Sight], fores: list[Sight], step: float | None = None) -> Station:
        back = backs[0]
        self._check_sights(line, backs, fores)
        return Station(
            back.point
            or (line.stations[-1].fore if line.stations else line.header.start)
            or self._invented(back.reading.row),
            (fores[0].point or self._invented(fores[0].reading.row)) if fores else "",
            tuple(sight.reading for sight in backs),
            tuple(sight.reading for sight in fores),
            tuple(line.intermediates),
            step,
            back.temperature_c,
            back.applied,
        )

    def _check_sights(self, line: OpenLine, backs: list[Sight], fores: list[Sight]) -> None:
        for sights in (backs, fores):
            if len({sight.point for sight in sights} - {""}) > 1:
                names = dict.fromkeys(sight.point for sight in sights if sight.point)
                self.warn(import_warnings.TWO_NAMES, sights[0].reading.row, names=listing(names))
        if fores and len(backs) != len(fores):
            self.warn(import_warnings.UNEVEN_READINGS, line.sights[0].reading.row, backs=len(backs), fores=len(fores))

    def _mark_gaps(self, line: OpenLine) -> None:
        stations = line.stations
        for i in range(1, len(stations)):
            before, after = stations[i - 1], stations[i]
            if before.fore != after.back:
                self.warn(import_warnings.LINE_BREAKS, after.row, fore=before.fore, back=after.back)
                # Loose ends become marks, and a counter's number would join them to other lines.
                if is_numeric(before.fore):
                    stations[i - 1] = replace(before, fore=f"{before.fore}@{self.file}:{before.row}")
                if is_numeric(after.back):
                    stations[i] = replace(after, back=f"{after.back}@{self.file}:{after.row}")

    def _check_total(self, line: OpenLine) -> None:
        """Where no station can be held against a stored height, the line's total still can."""
        stored, stations = line.header.stored_dh_m, line.stations
        if stored is not None and any(station.stored_dh_m is None for station in stations):
            gap = abs(sum(station.dh_m for station in stations) - stored)
            step = max(resolution_of(s.backsights[0].value_m for s in stations), resolution_of([stored]))
            if stations and gap > max(_STORED_TOTAL_M, (step > 1e-4) * step * (1 + len(stations) ** 0.5)):
                self.warn(import_warnings.LINE_AGAINST_STORED, line.header.row, gap=f"{gap * 1e3:.2f}")

    def finish(self, settle: bool = False) -> FileContent:
        for line in self.lines:
            if settle:
                self.settle(line)
            self.abandon_station(line)
            self._mark_gaps(line)
            self._check_total(line)
            if not line.stations and not line.header.unfinished:
                self.warn(N_("The line that starts here has no complete station."), line.header.row, "info")
        self._check_intermediates()
        if not self.unused and not any(line.stations or line.header.unfinished for line in self.lines):
            raise (self.unreadable[0] if self.unreadable else InputError(_("The log holds no readings."), self.file))
        for error in self.unreadable[:20]:
            self.warn(N_("This row is not used. {cause}"), error.row, cause=error.cause)
        if more := self.unreadable[20:]:
            self.warn(N_("More rows could not be read: {rows}."), None, rows=listing((e.row for e in more), 30))
        rows = defaultdict(list)
        for unused in self.unused:
            rows[unused.why].append(unused.reading.row or 0)
        for why, numbers in rows.items():
            template, level = _UNUSED[why]
            self.warn(template, None, level, rows=listing(sorted(set(numbers)), 24))
        notices = tuple(sorted(self.notices, key=lambda n: n.row or 0))
        return FileContent(
            Source(self.file, self.format_name, notices=notices, unused=tuple(self.unused)),
            tuple((line.header, tuple(line.stations)) for line in self.lines),
        )
