"""Oddities in the data that no adjustment would reveal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from levelgui.i18n import N_
from levelgui.model import Cycle, Notice, Run, Station, notice
from levelgui.model.notices import listing
from levelgui.model.observations import resolution_of, rounding_limit


def stored_gaps(runs: Sequence[Run]) -> Iterator[tuple[Run, int, float]]:
    """The stations whose imported readings differ from the instrument's own heights by more than rounding."""
    by_file: dict[str | None, list[tuple[Run, int, Station]]] = defaultdict(list)
    for run in (run for run in runs if run.stations):
        by_file[run.file] += [(run, index, station.original or station) for index, station in enumerate(run.stations)]
    for own in by_file.values():
        stored = [(run, index, s, s.stored_dh_m) for run, index, s in own if s.stored_dh_m is not None]
        apart = [(run, index, gap) for run, index, s, dh in stored if abs(gap := s.dh_m - dh) > rounding_limit(0.0)]
        if apart:
            readings = (reading.value_m for _run, _index, station, _dh in stored for reading in station.backsights)
            limit = rounding_limit(max(resolution_of(readings), resolution_of(entry[3] for entry in stored)))
            yield from (entry for entry in apart if abs(entry[2]) > limit)


def stored_notices(runs: Sequence[Run]) -> Iterator[Notice]:
    template = N_(
        "In run {run} the readings of this station differ by {gap} mm from the heights that the "
        "instrument stored. Rows may have been edited or deleted. The readings are used."
    )
    for run, index, gap in stored_gaps(runs):
        station = run.stations[index]
        corrected = station.original is not None and station.dh_m != station.original.dh_m
        if run.enabled and not corrected:
            row = station.row
            yield notice(template, file=run.file, row=row, run=run.label, gap=f"{abs(gap) * 1e3:.2f}")


def _readings(run: Run) -> list[float]:
    """Among thousands of single stations, some have the same rise and length by chance."""
    lone = [run.stations[0].backsights[0].value_m] if len(run.stations) == 1 else []
    return [round(value, 7) for value in (*lone, *(station.dh_m for station in run.stations))]


def data_notices(cycle: Cycle) -> Iterator[Notice]:
    by_totals: dict[object, list[Run]] = defaultdict(list)
    copies: dict[tuple[str | None, str | None], list[Run]] = defaultdict(list)
    yield from stored_notices(cycle.runs)
    for run in cycle.runs:
        if not run.enabled or run.dh_m is None:
            continue
        if run.start == run.end and not run.stations:
            template = N_("Run {run} returns to its own mark. It is checked as a polygon and gives no height.")
            yield notice(template, level="info", file=run.file, row=run.row, run=run.label)
        if not run.stations:
            continue
        if run.file and run.length_m:
            alike = by_totals[run.dh_m, run.length_m, run.station_count]
            if other := next((other for other in alike if _readings(other) == _readings(run)), None):
                copies[run.file, other.file].append(run)
            else:
                alike.append(run)
    for (file, other_file), runs in copies.items():
        template = N_("These runs have exactly the readings of others in {other}, and so count twice: {runs}.")
        yield notice(template, file=file, row=runs[0].row, other=other_file, runs=listing(r.label for r in runs))
