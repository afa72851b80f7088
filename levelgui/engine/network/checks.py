"""Oddities in the data that no adjustment would reveal."""

from collections import defaultdict
from collections.abc import Iterator

from levelgui.i18n import N_
from levelgui.model import Cycle, Notice, Run, Station, notice
from levelgui.model.notices import listing

# Stored heights are rounded, to 0.1 mm on some instruments, and readings too.
_STORED_STEP_M = 0.00025


def stored_gap(station: Station) -> float:
    """By how much the imported readings differ from the instrument's own heights; 0 within rounding."""
    recorded = station.original or station
    gap = 0.0 if recorded.stored_dh_m is None else recorded.dh_m - recorded.stored_dh_m
    return gap if abs(gap) > _STORED_STEP_M else 0.0


def stored_notices(run: Run) -> Iterator[Notice]:
    template = N_(
        "In run {run} the readings of this station differ by {gap} mm from the heights that the "
        "instrument stored. Rows may have been edited or deleted. The readings are used."
    )
    for station in run.stations:
        if gap := stored_gap(station):
            yield notice(template, file=run.file, row=station.row, run=run.label, gap=f"{abs(gap) * 1e3:.2f}")


def _readings(run: Run) -> list[float]:
    """Among thousands of single stations, some have the same rise and length by chance."""
    lone = [run.stations[0].backsights[0].value_m] if len(run.stations) == 1 else []
    return [round(value, 7) for value in (*lone, *(station.dh_m for station in run.stations))]


def data_notices(cycle: Cycle) -> Iterator[Notice]:
    by_totals: dict[object, list[Run]] = defaultdict(list)
    copies: dict[tuple[str | None, str | None], list[Run]] = defaultdict(list)
    for run in cycle.runs:
        if not run.enabled or run.dh_m is None:
            continue
        if run.start == run.end and not run.stations:
            template = N_("Run {run} returns to its own mark. It is checked as a polygon and gives no height.")
            yield notice(template, level="info", file=run.file, row=run.row, run=run.label)
        if not run.stations:
            continue
        yield from stored_notices(run)
        if run.file and run.length_m:
            alike = by_totals[run.dh_m, run.length_m, run.station_count]
            if other := next((other for other in alike if _readings(other) == _readings(run)), None):
                copies[run.file, other.file].append(run)
            else:
                alike.append(run)
    for (file, other_file), runs in copies.items():
        template = N_("These runs have exactly the readings of others in {other}, and so count twice: {runs}.")
        yield notice(template, file=file, row=runs[0].row, other=other_file, runs=listing(r.label for r in runs))
