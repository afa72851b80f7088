"""Keeping a level book by hand, a row at a time."""

import re
from collections.abc import Sequence
from statistics import fmean

from msgspec.structs import asdict, replace

from levelgui.i18n import _
from levelgui.model.cutting import recut
from levelgui.model.edits.files import unused_name
from levelgui.model.edits.runs import change_runs, find_run
from levelgui.model.edits.stations import split_at_station
from levelgui.model.notices import InputError
from levelgui.model.observations import Intermediate, Line, Reading, Run, Station, summed
from levelgui.model.project import Project
from levelgui.model.turning_points import UNNAMED
from levelgui.model.values import TALLEST_STAFF_M, check_length, parse_number

RED_ZEROS_M = (4.687, 4.787)
ALLOWED_M = 0.005  # between half-intervals, and between black and red
STADIA = 100


def typed_readings(text: str, unit_m: float, far: float | None, zeros: Sequence[float]) -> tuple[Reading, ...]:
    """One reading; two, of which the second may be the red side; or three wires. Whole hundreds are millimetres."""
    words = [word for word in re.split(r"[\s/;]+", text) if word]
    values = [parse_number(word) for word in words]
    in_mm = any(re.fullmatch(r"-?[0-9]{3,5}", word) for word in words) or max(map(abs, values), default=0) > 100
    values = [round(value * (1e-3 if in_mm else unit_m), 8) for value in values]
    check_length(far)
    if len(values) > 3 or max(map(abs, values), default=0) > TALLEST_STAFF_M:
        raise InputError(
            _("Type one reading, two, or three wires, with blanks between them, in metres or millimetres.")
        )
    if len(values) == 3:
        low, middle, high = sorted(values)
        if (gap := abs(high + low - 2 * middle)) > ALLOWED_M + 1e-9:
            raise InputError(
                _("The two half-intervals of the wires differ by {gap} mm.").format(gap=f"{gap * 1e3:.0f}")
            )
        values, far = [round(fmean(values), 8)], far or round(STADIA * (high - low), 6)
    elif len(values) == 2 and values[1] - values[0] > 2:
        values[1] = round(values[1] - min(zeros, key=lambda zero: abs(values[1] - values[0] - zero)), 8)
        if (gap := abs(values[1] - values[0])) > ALLOWED_M + 1e-9:
            raise InputError(_("The black and the red side differ by {gap} mm.").format(gap=f"{gap * 1e3:.0f}"))
    return tuple(Reading(value, far) for value in values)


def with_line(project: Project, cycle: int, line: Line) -> Project:
    lines = {own.id: own for own in project.cycles[cycle].lines} | {line.id: line}
    return project.with_cycle(cycle, lines=tuple(lines.values()))


def book_row(
    project: Project, cycle: int, line_id: int, point: str, readings: tuple[tuple[Reading, ...], ...]
) -> Project:
    """`readings` are the row's backsight, intermediate and foresight. A new `line_id` starts a line."""
    back, side, fore = readings
    line = next((line for line in project.cycles[cycle].lines if line.id == line_id), Line(line_id, start=point))
    runs, standing = project.cycles[cycle].runs, line.unfinished[-1] if line.unfinished else None
    taken = {name for run in project.all_runs() for s in run.stations for name in (s.back, s.fore)}
    last = next((run.stations[-1].fore for run in reversed(runs) if run.line == line_id and run.stations), "")
    point = point or (last if back and not fore else "") or unused_name(f"{UNNAMED}{line_id}", taken)
    if (side or fore) and not standing:
        raise InputError(_("A sight needs a backsight before it."))
    if back and standing and not fore:
        raise InputError(_("The last set-up has no foresight yet. Type it in this row too."))
    if side and (back or fore):
        raise InputError(_("An intermediate sight needs a row of its own."))
    if standing and side:
        sight = Intermediate(point, Reading(fmean(reading.value_m for reading in side), side[0].distance_m))
        standing = replace(standing, intermediates=(*standing.intermediates, sight))
    elif standing and fore:
        station, standing = replace(standing, fore=point, foresights=fore), None
        runs += (Run(project.next_run_id(), line=line_id, stations=(station,), **asdict(summed([station]))),)
    standing = Station(point, "", back, ()) if back else standing
    line = replace(line, unfinished=(standing,) if standing else ())
    return recut(with_line(project.with_cycle(cycle, runs=runs), cycle, line))


def leave_out_station(project: Project, run_id: int, index: int) -> Project:
    """It becomes a disabled run of its own. Its turning points get names that no other line has."""
    cycle, run = find_run(project, run_id)
    for place in (index, index - 1):
        if 0 <= place < len(run.stations) - 1:
            station, later = run.stations[place], project.next_run_id()
            name = f"{station.fore.lstrip(UNNAMED)}@{station.row or place + 1}"
            project = split_at_station(project, run_id, place, unused_name(name, project.mark_names(cycle)))
            run_id = later if place < index else run_id
    return change_runs(project, [run_id], enabled=False, reason=_("station left out"))
