"""Warnings from the import, and whether their cause is still there.

A warning is stored as it was given, so the templates here are part of the project file's format: they must not change.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import PureWindowsPath

from msgspec.structs import replace

from levelgui.i18n import N_
from levelgui.model.notices import Notice
from levelgui.model.observations import Reading, Run, Station
from levelgui.model.project import Cycle, Mark, Project

# Of the figures in one row. The first and the last also hold `excess_m`: what the readings give, less what is written.
SIGHT_AGAINST_STORED = N_(
    "The reading on {name} differs by {gap} mm from the height that the instrument stored. The reading is used."
)
UNEVEN_READINGS = N_("This station has {backs} back and {fores} fore readings. A row may be missing.")
HALF_INTERVALS = N_("The two half-intervals of the wires differ by {gap} mm.")
BLACK_AND_RED = N_("The black and the red side differ by {gap} mm.")
ROW_AGAINST_ITSELF = N_("The figures of this row differ by {gap} mm from its own “{column}”. Check the booking.")

TWO_NAMES = N_("The readings on one staff name different points ({names}). The first name is used.")
LINE_BREAKS = N_("The line breaks: the last foresight was on {fore}, this backsight is on {back}.")
LINE_AGAINST_STORED = N_(
    "The readings of this line differ by {gap} mm from the instrument's total. The readings are used."
)

# Of data that may count twice.
SAME_FILE = N_("This is the same file as {other}, which is already imported. Its runs now count twice.")
SAME_ROWS = N_("These rows equal some in {other}. They are taken as measured again; if not, disable them: {rows}.")

# Of control.
NOT_CONTROL = N_("Heights in a list of coordinates or results are not control. Add a role column to fix them.")
LIKE_RESULTS = N_("These heights look like results, and are not held. Add a role column to fix some of them.")
HEIGHT_CHANGES = N_("The known height of {name} changes from {old} m to {new} m.")
NOT_INCLUDED = N_("The included file is not read. Import it as well: {name}")

_SAME_SIZE_M = 0.0015  # levels and readings may each be rounded to the millimetre


def standing_notices(project: Project, index: int) -> Iterator[Notice]:
    """The notices of a cycle's files, as they hold for the project now."""
    now = _Present(project, project.cycles[index])
    for source in now.cycle.sources:
        for notice in source.notices:
            if notice.level == "info":
                yield notice
            elif now.has_dealt_with(notice):
                continue
            elif now.is_beyond_reach_of(notice):
                yield replace(notice, level="info")
            else:
                yield notice


def _readings(station: Station) -> tuple[Reading, ...]:
    return (*station.backsights, *station.foresights, *(sight.reading for sight in station.intermediates))


def _number(text: str) -> float:
    """NaN for any other text: it comes from a project file."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def _level_shifts(station: Station) -> Iterator[tuple[int | None, float]]:
    """For the row of each foresight and intermediate: by how much edits have raised the level that it gives."""
    if (old := station.original) is None:
        return
    for reading in old.foresights:
        yield reading.row, station.dh_m - old.dh_m
    if len(old.intermediates) == len(station.intermediates):
        for before, now in zip(old.intermediates, station.intermediates, strict=True):
            yield (
                before.reading.row,
                station.backsight_m - now.reading.value_m - old.backsight_m + before.reading.value_m,
            )


def _row_spans(runs: Iterable[Run]) -> dict[str | None, list[range]]:
    """By file: the rows from each run's first reading to its last."""
    spans = defaultdict(list)
    for run in runs:
        if rows := [reading.row for station in run.stations for reading in _readings(station) if reading.row]:
            spans[run.file].append(range(min(rows), max(rows) + 1))
    return spans


@dataclass(frozen=True)
class _Present:
    """A cycle as it is now."""

    project: Project
    cycle: Cycle

    def has_dealt_with(self, warning: Notice) -> bool:
        """Whether what the warning says is no longer so."""
        template, values, place = warning.template, warning.values, (warning.file, warning.row)
        if template in (SIGHT_AGAINST_STORED, ROW_AGAINST_ITSELF):
            left_m = _number(values.get("excess_m", "")) + self._shifts.get(place, math.nan)
            return place in self._rows_out_of_use or abs(left_m) < _SAME_SIZE_M
        if template in (UNEVEN_READINGS, HALF_INTERVALS, BLACK_AND_RED):  # a reading that is typed in settles these
            return place in self._rows_out_of_use or place in self._rows_typed_over
        if template == TWO_NAMES:
            return place in self._rows_out_of_use
        if template == LINE_BREAKS:
            return place in self._rows_out_of_use or place in self._rows_joined
        if template == LINE_AGAINST_STORED:
            lines = {line.id for line in self.cycle.lines if (line.file, line.row) == place}
            return bool(lines) and not any(run.enabled and run.line in lines for run in self.cycle.runs)
        if template == SAME_FILE:
            return not self._files_in_use >= {warning.file, values.get("other")}
        if template == SAME_ROWS:
            return not self._runs_in_use(warning.file) & self._runs_in_use(values.get("other"))
        if template == HEIGHT_CHANGES:
            return str(self.project.marks.get(values.get("name", ""), Mark()).height_m) != values.get("new")
        if template == NOT_INCLUDED:
            wanted = PureWindowsPath(values.get("name", "").strip("\"'")).name.casefold()
            return any(source.name.casefold() == wanted for source in self.cycle.sources)
        return False

    def is_beyond_reach_of(self, warning: Notice) -> bool:
        """Whether what the warning says is still so, but can no longer change a height."""
        if warning.template in (NOT_CONTROL, LIKE_RESULTS):  # they might have been meant as the benchmarks
            return any(mark.role != "new" for mark in self.project.marks.values())
        if warning.file not in self._files_in_use:
            return any(run.file == warning.file for run in self._runs_out_of_use)

        def lies_in(spans: dict[str | None, list[range]]) -> bool:
            return any((warning.row or 0) in span for span in spans.get(warning.file, ()))

        return lies_in(self._spans_out_of_use) and not lies_in(self._spans_in_use)

    @cached_property
    def _spans_out_of_use(self) -> dict[str | None, list[range]]:
        return _row_spans(self._runs_out_of_use)

    @cached_property
    def _spans_in_use(self) -> dict[str | None, list[range]]:
        return _row_spans(run for run in self.cycle.runs if run.enabled)

    @cached_property
    def _runs_out_of_use(self) -> list[Run]:
        return [*self.cycle.deleted, *(run for run in self.cycle.runs if not run.enabled)]

    @cached_property
    def _files_in_use(self) -> set[str | None]:
        with_setups = {line.file for line in self.cycle.lines if line.unfinished}
        return with_setups | {run.file for run in self.cycle.runs if run.enabled}

    def _runs_in_use(self, file: str | None) -> set[tuple[str, str, float | None]]:
        return {(run.start, run.end, run.dh_m) for run in self.cycle.runs if run.enabled and run.file == file}

    @cached_property
    def _rows_out_of_use(self) -> set[tuple[str | None, int | None]]:
        """A book's row holds the foresight of one run and the backsight of the next, so both must be out."""

        def rows(runs: list[Run]) -> set[tuple[str | None, int | None]]:
            typed = {(run.file, run.row) for run in runs if not run.stations}
            return typed | {(run.file, r.row) for run in runs for station in run.stations for r in _readings(station)}

        if not self._runs_out_of_use:
            return set()
        return rows(self._runs_out_of_use) - rows([run for run in self.cycle.runs if run.enabled])

    @cached_property
    def _shifts(self) -> dict[tuple[str | None, int | None], float]:
        """By row: how much edits have added to the level or the height difference that its figures give."""
        shifts = {}
        for run in self.cycle.runs:
            if not run.stations and (old := run.original):
                turned_round = (run.start, run.end) == (old.end, old.start)
                shifts[run.file, run.row] = (-1 if turned_round else 1) * (run.dh_m or 0.0) - (old.dh_m or 0.0)
            shifts |= {(run.file, row): shift for station in run.stations for row, shift in _level_shifts(station)}
        return shifts

    @cached_property
    def _rows_typed_over(self) -> set[tuple[str | None, int | None]]:
        rows = set()
        for run in self.cycle.runs:
            for station in run.stations:
                if station.original:
                    pairs = zip_longest(_readings(station.original), _readings(station))
                    rows |= {
                        (run.file, old.row) for old, new in pairs if old and (not new or new.value_m != old.value_m)
                    }
        return rows

    @cached_property
    def _rows_joined(self) -> set[tuple[str | None, int | None]]:
        """The rows at which a station stands on the point that its line has reached."""
        rows, reached = set(), dict[int | None, str]()
        for run in self.cycle.runs:
            for station in run.stations:
                if reached.get(run.line) == station.back:
                    rows.add((run.file, station.row))
                reached[run.line] = station.fore
        return rows
