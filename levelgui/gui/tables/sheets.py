"""What the Runs, Stations and Marks tables hold, and what typing into them means."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Literal

from msgspec.structs import replace

from levelgui.gui.document import Document, Selection
from levelgui.i18n import _
from levelgui.model import InputError, Mark, Project, Reading, Run, Station
from levelgui.model.edits import marks, runs, stations
from levelgui.model.turning_points import UNNAMED
from levelgui.model.values import TALLEST_STAFF_M, clean_name, parse_count, parse_degrees, parse_number
from levelgui.report.document import Column, role_names
from levelgui.report.network import (
    StationRow,
    breach_amount,
    breach_names,
    is_edited,
    mark_columns,
    run_changes,
    run_columns,
    station_changes,
    station_columns,
    station_rows,
)

Cells = Mapping[str, str]
State = Literal["", "edited", "derived", "off", "suspect", "breach"]

_MANY_RUNS = 30_000
_BREACH_CELLS = {
    "forward_back": "discrepancy",
    "difference": "difference",
    "stored": "rise fall",
    "long_sight": "back_distance fore_distance",
    "short_sight": "back_distance fore_distance",
    "imbalance": "imbalance",
    "summed_imbalance": "imbalance",
    "low_reading": "backsight foresight",
}


def number(text: str, factor: float = 1.0) -> float | None:
    return float(f"{parse_number(text) * factor:.15g}") if text.strip() else None


def length(text: str) -> float | None:
    """Marks the columns that are typed in the project's unit."""
    return number(text)


class Sheet(ABC):
    parsers: Mapping[str, Callable[[str], Any]]  # by editable column
    required: tuple[str, ...]  # for a new row
    entry: tuple[str, ...]  # the columns that Tab walks through in a new row
    lists_results = False  # its very rows come from the analysis
    shows_results = False  # of the analysis, in the columns that cannot be edited

    def __init__(self, document: Document) -> None:
        self.document = document

    def parsed(self, cells: Cells) -> dict[str, Any]:
        unit = self.document.unit.metres
        return {
            key: number(text, unit) if self.parsers[key] is length else self.parsers[key](text)
            for key, text in cells.items()
        }

    def choices(self, key: str) -> list[str]:
        return []

    def breach(self, run: Run, station: int | None, key: str) -> str:
        """What the field checks have against this cell."""
        analysis = self.document.analysis
        if not analysis or run.id not in analysis.field.by_run:
            return ""
        found = [
            f"{breach_names()[b.kind]}: {breach_amount(b, b.value_m, self.document.unit)}"
            for b in analysis.field.by_run[run.id]
            if station in (None, b.station)
            and (key in ("checks", "start", "run") or key in _BREACH_CELLS[b.kind].split())
        ]
        return "\n".join(found[:12])

    @property
    def slow_to_list(self) -> bool:
        return False

    def blank_row(self) -> dict[str, str]:
        return {}

    def complete(self, cells: Cells) -> bool:
        """Whether these make a new row."""
        return all(cells.get(key) for key in self.required)

    @abstractmethod
    def columns(self) -> list[Column]: ...

    @abstractmethod
    def rows(self) -> tuple[Sequence[Any], Sequence[Hashable]]:
        """The rows and their keys."""

    @abstractmethod
    def change(self, project: Project, item: Any, cells: Cells) -> Project: ...

    @abstractmethod
    def add(self, project: Project, cells: Cells) -> Project: ...

    @abstractmethod
    def texts(self) -> tuple[str, str]:
        """The undo labels of a change and of a new row."""

    @abstractmethod
    def selection(self, items: Sequence[Any]) -> Selection: ...

    @abstractmethod
    def holds(self, items: Sequence[Any], selection: Selection) -> list[bool]: ...

    @abstractmethod
    def state(self, item: Any, column: Column) -> tuple[State, str]:
        """How a cell is marked, and why."""


class RunSheet(Sheet):
    parsers: Mapping[str, Callable[[str], Any]] = {
        "start": clean_name,
        "end": clean_name,
        "dh_m": length,
        "station_count": lambda text: parse_count(text) if text.strip() else None,
        "length_m": length,
        "sigma_m": lambda text: number(text, 1e-3),
        "class_name": lambda text: text.strip() or None,
        "reason": str.strip,
    }
    required = ("start", "end", "dh_m")
    entry = (*required, "station_count", "length_m", "sigma_m")
    shows_results = True

    def choices(self, key: str) -> list[str]:
        return ["", *(c.name for c in self.document.project.settings.classes)] if key == "class_name" else []

    def columns(self) -> list[Column]:
        return run_columns(self.document.unit, self.document.analysis)

    def rows(self) -> tuple[Sequence[Run], list[int]]:
        return self.document.cycle.runs, [run.id for run in self.document.cycle.runs]

    def change(self, project: Project, item: Run, cells: Cells) -> Project:
        return runs.change_runs(project, [item.id], **self.parsed(cells))

    def add(self, project: Project, cells: Cells) -> Project:
        return runs.add_run(project, self.document.cycle_index, **self.parsed(cells))

    def texts(self) -> tuple[str, str]:
        return _("Edit run"), _("Add run")

    def selection(self, items: Sequence[Run]) -> Selection:
        return Selection(frozenset([run.id for run in items]))

    def holds(self, items: Sequence[Run], selection: Selection) -> list[bool]:
        return [run.id in selection.runs for run in items]

    def state(self, item: Run, column: Column) -> tuple[State, str]:
        if is_edited(item):
            changes = [change for change in run_changes(item) if change.what != _("disabled")]
            before = item.original and getattr(item.original, column.key, None)
            if column.key == "status" or (
                item.original and column.key in self.entry and before != getattr(item, column.key)
            ):
                return "edited", "\n".join(f"{change.what}: {change.before} → {change.after}" for change in changes)
        analysis = self.document.analysis
        if not item.enabled:
            return "off", ""
        if why := self.breach(item, None, column.key):
            return "breach", why
        if column.key == "sigma_m" and item.sigma_m is None:
            return "derived", _("From the class. Type a value to give this run its own σ.")
        return "suspect" if analysis and analysis.network.edge_of.get(item.id) in analysis.suspect_of else "", ""


def _with_readings(station: Station, values: dict[str, Any]) -> dict[str, Any]:
    """The fields of a station after these cells are typed into it."""
    changes: dict[str, Any] = {key: values[key] for key in ("back", "fore", "reason") if key in values}
    for side in ("back", "fore"):
        readings = list(getattr(station, f"{side}sights"))
        for index, key in enumerate((f"{side}sight", f"{side}sight2")):
            if key not in values:
                continue
            if values[key] is None and index == 0:
                raise InputError(_("A station needs a backsight and a foresight."))
            if abs(values[key] or 0) > TALLEST_STAFF_M:
                raise InputError(_("No staff is that long. Is the reading in millimetres?"))
            if values[key] is None:
                del readings[index : index + 1]
            elif index < len(readings):
                readings[index] = replace(readings[index], value_m=values[key])
            else:
                readings.append(Reading(values[key], readings[0].distance_m if readings else None))
        if f"{side}_distance" in values:
            readings = [replace(reading, distance_m=values[f"{side}_distance"]) for reading in readings]
        changes[f"{side}sights"] = tuple(readings)
    return changes


class StationSheet(Sheet):
    required = ("back", "backsight", "foresight")
    entry = ("back", "fore", "backsight", "foresight", "back_distance", "fore_distance")
    parsers: Mapping[str, Callable[[str], Any]] = {
        **dict.fromkeys((*entry[2:], "backsight2", "foresight2"), length),
        "back": clean_name,
        "fore": clean_name,
        "reason": str.strip,
    }

    def blank_row(self) -> dict[str, str]:
        last = self.document.cycle.runs[-1:]
        return {"back": last[0].stations[-1].fore} if last and last[0].file is None and last[0].stations else {}

    def columns(self) -> list[Column]:
        return station_columns(self.document.unit, self.document.analysis)

    @property
    def slow_to_list(self) -> bool:
        return len(self.document.cycle.runs) > _MANY_RUNS

    def rows(self) -> tuple[list[StationRow], range]:
        rows = station_rows(self.document.cycle.runs)
        return rows, range(len(rows))

    def change(self, project: Project, item: StationRow, cells: Cells) -> Project:
        run, position = self._find(project, item)
        return stations.change_station(
            project, run.id, position, **_with_readings(run.stations[position], self.parsed(cells))
        )

    def _find(self, project: Project, item: StationRow) -> tuple[Run, int]:
        """An earlier row of the same paste may have cut the line differently, but never moves a station."""
        if project.cycles[self.document.cycle_index] is self.document.cycle:
            return item.run, item.position
        before = self.document.cycle.runs[: self.document.cycle.runs.index(item.run)]
        place = sum(len(run.stations) for run in before) + item.position
        for run in project.cycles[self.document.cycle_index].runs:
            if place < len(run.stations):
                break
            place -= len(run.stations)
        return run, place

    def add(self, project: Project, cells: Cells) -> Project:
        named = {s.fore for run in project.all_runs() if run.file is None for s in run.stations}
        unnamed = next(name for n in range(1, len(named) + 2) if (name := f"{UNNAMED}{n}") not in named)
        values = {"fore": unnamed} | self.parsed(cells)
        station = Station(**_with_readings(Station("", "", (), ()), values))
        return stations.add_station(project, self.document.cycle_index, station)

    def texts(self) -> tuple[str, str]:
        return _("Edit station"), _("Add station")

    def selection(self, items: Sequence[StationRow]) -> Selection:
        return Selection(frozenset([item.run.id for item in items]))

    def holds(self, items: Sequence[StationRow], selection: Selection) -> list[bool]:
        return [item.run.id in selection.runs for item in items]

    def state(self, item: StationRow, column: Column) -> tuple[State, str]:
        if original := item.station.original:
            was = column.get(StationRow(item.run, item.position, original))
            if column.key == "status" or (
                column.key in self.parsers and column.key != "reason" and was != column.get(item)
            ):
                changes = station_changes(item.run, item.station)
                return "edited", "\n".join(f"{change.what}: {change.before} → {change.after}" for change in changes)
        if why := self.breach(item.run, item.position, column.key):
            return "breach", why
        return "" if item.run.enabled else "off", ""


def _role(text: str) -> str:
    for role, name in role_names().items():
        if text.strip().casefold() in (role, name.casefold()):
            return role
    if not text.strip() or text.strip() == _("intermediate"):
        return "new"
    raise InputError(_("“{text}” is not a role. Use fixed, weighted, datum or new.").format(text=text))


class MarkSheet(Sheet):
    parsers: Mapping[str, Callable[[str], Any]] = {
        "name": clean_name,
        "role": _role,
        "height_m": length,
        "sigma_m": lambda text: number(text, 1e-3),
        "east_m": length,
        "north_m": length,
        "latitude_deg": lambda text: parse_degrees(text, "NS") if text.strip() else None,
        "longitude_deg": lambda text: parse_degrees(text, "EW") if text.strip() else None,
        "description": str.strip,
    }
    required = ("name",)
    entry = ("name", "height_m", "sigma_m")
    shows_results = lists_results = True

    def choices(self, key: str) -> list[str]:
        return list(role_names().values()) if key == "role" else []

    def columns(self) -> list[Column]:
        return [c for c in mark_columns(self.document.project, self.document.analysis) if c.key != "given"]

    def rows(self) -> tuple[list[str], list[str]]:
        document = self.document
        sighted = [*document.analysis.network.names, *document.analysis.sighted_by_name] if document.analysis else []
        names = list(dict.fromkeys(document.project.mark_names(document.cycle_index) + sighted))
        return names, names

    def change(self, project: Project, item: str, cells: Cells) -> Project:
        values, mark = self.parsed(cells), project.marks.get(item, Mark())
        name = values.pop("name", item)
        # A height alone makes a benchmark, and clearing it unmakes one.
        if "role" not in values and "height_m" in values and (mark.role == "new" or values["height_m"] is None):
            sigma = values.get("sigma_m", mark.sigma_m)
            values["role"] = "new" if values["height_m"] is None else "weighted" if sigma else "fixed"
        return marks.rename_mark(marks.change_mark(project, item, **values) if values else project, item, name)

    def add(self, project: Project, cells: Cells) -> Project:
        name = clean_name(cells["name"])
        return self.change(marks.add_mark(project, name), name, {key: text for key, text in cells.items() if text})

    def with_heights(self, project: Project, block: Sequence[Sequence[str]]) -> Project:
        """Rows of a name, a height and perhaps a σ. Each goes to the mark of that name, wherever it is pasted."""
        for name, *values in block:
            cells = {key: text for key, text in zip(("height_m", "sigma_m"), values, strict=False) if text}
            project = self.change(project, clean_name(name), cells)
        return project

    def texts(self) -> tuple[str, str]:
        return _("Edit mark"), _("Add mark")

    def selection(self, items: Sequence[str]) -> Selection:
        return Selection(marks=frozenset(items))

    def holds(self, items: Sequence[str], selection: Selection) -> list[bool]:
        return [name in selection.marks for name in items]

    def state(self, item: str, column: Column) -> tuple[State, str]:
        analysis = self.document.analysis
        return "suspect" if analysis and any(item in s.benchmarks for s in analysis.suspects) else "", ""
