"""A line's sheet as a table to correct and to type a level book into."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace as with_fields
from functools import partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from levelgui.engine.lines import LevelLine, SheetRow
from levelgui.gui.document import Document, Selection
from levelgui.gui.tables.sheets import Cells, Sheet, State, number
from levelgui.i18n import _
from levelgui.model import InputError, Project, Reading, Run, Station
from levelgui.model.edits import booking, marks, stations
from levelgui.model.observations import mean_distance
from levelgui.model.values import clean_name
from levelgui.report.document import Column, Value
from levelgui.report.network import line_values, resolution
from levelgui.report.signing import sheet_cells, sheet_columns

_SIGHTS = ("back", "intermediate", "fore")


class BookRow(NamedTuple):
    cells: dict[str, Value]
    row: SheetRow
    setup: Station | None  # the station that it was sighted from; of the first point, the one that leaves it
    run: Run | None
    position: int | None  # of that station in its run


def _key(station: Station) -> tuple[Reading, ...]:
    return station.backsights


class BookSheet(Sheet):
    required = ("point",)
    entry = ("point", *_SIGHTS, "back_distance", "fore_distance")
    lists_results = True

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.place, self.zeros, self.decimals = 0, list(booking.RED_ZEROS_M), 3
        self.typing: int | None = None  # the id of the line that is being typed
        readings: dict[str, Callable[[str], Any]] = dict.fromkeys(_SIGHTS, partial(self._readings, far=None))
        self.parsers = readings | dict.fromkeys(("back_distance", "fore_distance", "adjusted"), number) | {"point": str}

    @property
    def line(self) -> LevelLine | None:
        lines = self.document.analysis.lines if self.document.analysis else ()
        if self.typing is not None:
            return next((line for line in reversed(lines) if line.source and line.source.id == self.typing), None)
        return lines[min(self.place, len(lines) - 1)] if lines else None

    def _readings(self, text: str, far: float | None) -> tuple[Reading, ...]:
        return booking.typed_readings(text, self.document.unit.metres, far, self.zeros)

    def complete(self, cells: Cells) -> bool:
        return any(map(cells.get, _SIGHTS))

    def columns(self) -> list[Column]:
        def shown(column: Column) -> Column:
            return with_fields(
                column,
                get=lambda item: column.get(item.cells),
                title=column.title.removesuffix(f", {_('m')}").replace(" ", "\n", 1),
            )

        line = self.line
        typed = bool(line and any(not leg.run.stations for leg in line.legs))
        twice = bool(line and any(s.difference_m is not None for leg in line.legs for s in leg.run.stations))
        unused = (() if typed else ("dh", "stations", "length")) + (() if twice else ("difference",))
        columns = sheet_columns(self.document.unit, self.decimals, self.document.project.report.sheet)
        return [shown(column) for column in columns if column.key not in unused]

    def rows(self) -> tuple[list[BookRow], range]:
        analysis, line, unit = self.document.analysis, self.line, self.document.unit
        if not analysis or not line:
            return [], range(0)
        rows, self.decimals = analysis.sheet(line), resolution(line_values(analysis, line), unit)
        own = [run for run in analysis.cycle.runs if line.source and run.line == line.source.id]
        places = {id(_key(station)): (run, index) for run in own for index, station in enumerate(run.stations)}
        found, setup = [], None
        for cells, row in zip(sheet_cells(rows, unit, self.decimals), rows, strict=False):
            seen_from = setup or row.leaves
            run, position = places.get(id(_key(seen_from)), (None, None)) if seen_from else (row.run, None)
            found.append(BookRow(cells, row, seen_from, run, position))
            setup = row.leaves or setup
        return found, range(len(found))

    def _change(self, project: Project, station: Station | None, **changes: Any) -> Project:
        """Of the project's station that this one shows."""
        index = self.document.cycle_index
        cycle = project.cycles[index]
        for run in cycle.runs if station else ():
            for position, own in enumerate(run.stations):
                if station and _key(own) is _key(station):
                    return stations.change_station(project, run.id, position, **changes)
        for line in cycle.lines:
            if station and any(_key(own) is _key(station) for own in line.unfinished):
                setups = tuple(
                    stations.changed_station(own, line.file is not None, **changes)
                    if _key(own) is _key(station)
                    else own
                    for own in line.unfinished
                )
                return booking.with_line(project, index, replace(line, unfinished=setups))
        raise InputError(_("This point has no such sight."))

    def _with_sight(self, project: Project, item: BookRow, **changes: Any) -> Project:
        sights = item.setup.intermediates if item.setup and item.row.sight else ()
        changed = tuple(replace(s, as_run=False, **changes) if s.reading is item.row.sight else s for s in sights)
        return self._change(project, item.setup if sights else None, intermediates=changed)

    def _renamed(self, project: Project, item: BookRow, name: str) -> Project:
        row = item.row
        if row.sight:
            return self._with_sight(project, item, point=name)
        if row.kind == "mark" and not marks.has_mark(project, name):
            return marks.rename_mark(project, row.point, name)
        project = self._change(project, row.arrives, fore=name) if row.arrives else project
        return self._change(project, row.leaves, back=name) if row.leaves else project

    def change(self, project: Project, item: BookRow, cells: Cells) -> Project:
        row, unit = item.row, self.document.unit.metres
        for key, text in cells.items():
            side = key.removesuffix("_distance")
            station = row.leaves if side == "back" else row.arrives
            old = getattr(station, f"{side}sights", ())
            if key == "point":
                project = self._renamed(project, item, clean_name(text))
            elif key == "adjusted":  # a level that is typed makes a benchmark
                height = number(text, unit)
                project = marks.change_mark(
                    project, row.point, role="new" if height is None else "fixed", height_m=height
                )
            elif side != key:
                project = self._change(
                    project, station, **{f"{side}sights": tuple(replace(r, distance_m=number(text, unit)) for r in old)}
                )
            elif not (readings := self._readings(text, row.sight.distance_m if row.sight else mean_distance(old))):
                raise InputError(_("A reading cannot be deleted here. Leave its station out instead."))
            elif key == "intermediate":
                project = self._with_sight(project, item, reading=replace(readings[0], row=row.sight and row.sight.row))
            else:
                kept = tuple(replace(reading, row=old[0].row if old else None) for reading in readings)
                project = self._change(project, station, **{f"{side}sights": kept})
        return project

    def add(self, project: Project, cells: Cells) -> Project:
        line = self.line
        if self.typing is None:
            self.typing = line.source.id if line and line.source and not line.source.file else project.next_line_id()
        far: Mapping[str, float | None] = {
            s: number(cells.get(f"{s}_distance", ""), self.document.unit.metres) for s in _SIGHTS
        }
        readings = tuple(self._readings(cells.get(side, ""), far[side]) for side in _SIGHTS)
        point = " ".join(cells.get("point", "").split())
        return booking.book_row(project, self.document.cycle_index, self.typing, point, readings)

    def texts(self) -> tuple[str, str]:
        return _("Edit station"), _("Add sight")

    def selection(self, items: Sequence[BookRow]) -> Selection:
        return Selection(frozenset(item.run.id for item in items if item.run))

    def holds(self, items: Sequence[BookRow], selection: Selection) -> list[bool]:
        return [
            bool(item.run and item.run.id in selection.runs and selection.station in (None, item.position))
            for item in items
        ]

    def state(self, item: BookRow, column: Column) -> tuple[State, str]:
        station = {"back": item.row.leaves, "fore": item.row.arrives}.get(column.key)
        key = f"{column.key}sights"
        if station and station.original and getattr(station.original, key) != getattr(station, key):
            return "edited", " / ".join(str(reading.value_m) for reading in getattr(station.original, key))
        if station and len(readings := getattr(station, key)) > 1:
            return "", " / ".join(str(reading.value_m) for reading in readings)
        if item.run and item.row.arrives and column.key.endswith(("fore_distance", "difference")):
            why = self.breach(item.run, item.position, "checks")
            return "breach" if why else "", why
        return "", ""
