"""The line sheet: a row to each point, with its readings and its levels."""

from collections.abc import Iterator
from typing import Literal

from msgspec import Struct

from levelgui.engine.lines.levels import Levels
from levelgui.engine.lines.routes import LevelLine
from levelgui.model import Reading, Run, Station


class SheetRow(Struct, gc=False):
    point: str
    kind: Literal["mark", "turning", "intermediate"]
    reduced_m: float  # from the line's first height, by the readings alone
    height_m: float
    arrives: Station | None = None  # the station whose foresight is on it
    leaves: Station | None = None
    sight: Reading | None = None  # of an intermediate
    run: Run | None = None  # the typed run that leads to it

    @property
    def correction_m(self) -> float:
        """Accumulated from the start."""
        return self.height_m - self.reduced_m


def sheet_rows(line: LevelLine, levels: Levels) -> list[SheetRow]:
    first = levels.of_mark(line.start)
    rows = [at := SheetRow(line.start, "mark", first, first)]
    for leg in line.legs:
        run = leg.run
        if not run.stations:
            reduced = at.reduced_m + (-1 if leg.backwards else 1) * (run.dh_m or 0.0)
            rows.append(at := SheetRow(leg.end, "mark", reduced, levels.of_mark(leg.end), run=run))
            continue
        for station, height in zip(run.stations, levels.along(run)[0][1:], strict=True):
            rows += _sighted(at, run, station, levels)
            rows.append(at := SheetRow(station.fore, "turning", at.reduced_m + station.dh_m, height, station))
        if not leg.end.startswith(f"{at.point}@"):  # or it is a turning point that a sight has made a mark
            at.point, at.kind = leg.end, "mark"
    for station in line.setups:
        if at.leaves:  # a second set-up on the same point
            rows.append(at := SheetRow(at.point, at.kind, at.reduced_m, at.height_m))
        rows += _sighted(at, None, station, levels)
    return rows


def _sighted(back: SheetRow, run: Run | None, station: Station, levels: Levels) -> Iterator[SheetRow]:
    back.leaves = station
    for sight in station.intermediates:
        rise = station.backsight_m - sight.reading.value_m
        height = back.height_m + levels.rise(run, station, [sight.reading])
        yield SheetRow(sight.point, "intermediate", back.reduced_m + rise, height, sight=sight.reading)
