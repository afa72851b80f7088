"""Causes and their fixes in words."""

from levelgui.engine.blunders import Cause, StationHint, WholeCause
from levelgui.i18n import _
from levelgui.report.document import Unit, mm


def cause_text(cause: Cause, unit: Unit, name_run: bool = False) -> str:
    """`name_run` says which run is meant, for a group of suspects."""
    fix, run = cause.fix, cause.run
    if fix is None:
        return _("The error is a round {value}: probably a misread staff or a mistyped digit.").format(
            value=unit.text(cause.value or 0.0)
        )
    to_it = (
        _("It fits to {misfit} mm if it starts at {mark}.")
        if "start" in fix.changes
        else _("It fits to {misfit} mm if it ends at {mark}.")
    )
    template = {
        "wrong_mark": to_it,
        "reversed": _("It fits to {misfit} mm the other way round: its sign or direction is reversed."),
        "whole_metre": _("It fits to {misfit} mm as {value}: whole metres were misread or mistyped."),
        "whole_decimetre": _("It fits to {misfit} mm as {value}: whole decimetres were misread or mistyped."),
        "swapped_digits": _("It fits to {misfit} mm as {value}: the digits {detail} were swapped.")
        if fix.station is None
        else _("It fits to {misfit} mm if station {station} reads {value}: the digits {detail} were swapped."),
        "units": _("It fits to {misfit} mm as {value}: it was entered in the wrong unit ({detail})."),
        "edited_reading": _(
            "It fits to {misfit} mm with the instrument's own heights: the station in row {detail} was altered."
        ),
        "duplicate": _("It repeats the values of {detail} under other names: probably entered twice."),
        "mistyped_benchmark": _("It fits to {misfit} mm if the height of {benchmark} is {value}: probably mistyped."),
        "moved_benchmark": _("Benchmark {benchmark} may have moved by {movement} mm."),
    }[cause.kind]
    text = template.format(
        misfit=mm(abs(cause.misfit_m), 1),
        mark=fix.changes.get(cause.detail, ""),
        value=unit.text(cause.value or 0.0),
        detail=cause.detail,
        station=(fix.station or 0) + 1,
        benchmark=fix.mark,
        movement=mm(cause.value or 0.0, signed=True),
    )
    return f"{run.label}: {text}" if name_run and run else text


def fix_text(cause: Cause, unit: Unit) -> str:
    """For a button and the undo history."""
    changes = cause.fix.changes if cause.fix else {}
    if cause.kind == "wrong_mark":
        template = _("Rename start to {mark}") if "start" in changes else _("Rename end to {mark}")
        return template.format(mark=changes[cause.detail])
    named = {
        "reversed": _("Swap its ends"),
        "duplicate": _("Disable the copy"),
        "moved_benchmark": _("Release the benchmark"),
    }
    return named.get(cause.kind) or _("Correct to {value}").format(value=unit.text(cause.value or 0.0))


def station_text(hint: StationHint) -> str:
    stations = hint.run.stations[hint.first : hint.stop]
    text = _("Look at station {first}") if len(stations) == 1 else _("Look at stations {first} to {last}")
    where = f"{stations[0].back} → {stations[-1].fore}"
    if stations[0].row:
        where += ", " + _("row {row}").format(row=stations[0].row)
    return _("{stations} of {run} ({where}): only there it differs from {other}, by {size} mm.").format(
        stations=text.format(first=hint.first + 1, last=hint.stop),
        run=hint.run.label,
        where=where,
        other=hint.other.label,
        size=mm(abs(hint.difference_m)),
    )


def whole_cause_text(cause: WholeCause) -> tuple[str, str]:
    """The cause, and its fix."""
    units = {"ft": _("feet"), "mm": _("millimetres"), "cm": _("centimetres")}
    text, fix = {
        "reused_names": (
            _("The names {names} are reused for different points: they count turning points, and are no marks."),
            _("Make them turning points"),
        ),
        "benchmark_number": (
            _("The lines count turning points with the same numbers as these benchmarks: {names}."),
            _("Make them turning points"),
        ),
        "all_reversed": (
            _("The runs fit the benchmarks with all their signs reversed."),
            _("Swap the ends of all runs"),
        ),
        "runs_unit": (_("The runs fit the benchmarks if they are all in {unit}."), _("Convert all runs")),
        "control_unit": (_("The benchmarks fit the runs if their heights are in {unit}."), _("Convert the heights")),
        "swapped_benchmarks": (_("The benchmarks fit if the heights of {names} are swapped."), _("Swap the heights")),
    }[cause.kind]
    return text.format(names=", ".join(cause.details), unit=units.get("".join(cause.details))), fix
