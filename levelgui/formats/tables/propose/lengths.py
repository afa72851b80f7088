"""The units of lengths, distances, coordinates and standard deviations."""

from statistics import median

from levelgui.formats.tables.fields import DISTANCES, VERTICAL
from levelgui.formats.tables.figures import METRES_IN, known
from levelgui.formats.tables.propose.draft import Draft, columns_as
from levelgui.formats.tables.propose.sizes import FEET
from levelgui.formats.tables.propose.units import NOTHING_SAYS_THE_UNIT, READ_BY_SIZE, ask_for_unit
from levelgui.i18n import N_
from levelgui.model.layouts import Column, Unit

_USUAL_STATION_M = (5.0, 300.0)  # both sights together
_POSSIBLE_STATION_M = (0.5, 2000.0)
_SURELY_KILOMETRES, _SURELY_METRES = 3.0, 50.0  # the usual length of a run, below the one or above the other
_RATHER_METRES = 20.0
_SIGMA_IN_METRES = 0.02  # a smaller σ is not in millimetres
_LEAST_SIGMA_M = 5e-6


def ground_unit(draft: Draft) -> Unit:
    """Where the heights are in feet, so are the distances."""
    return next((column.unit for column in draft.table.having(*VERTICAL) if column.unit in FEET), "m")


def _per_station(draft: Draft, column: Column) -> float | None:
    """The usual length of a station, as it is written."""
    records = draft.records()
    pairs = zip(records.written(column), records.values("stations", strict=False), strict=True)
    lengths = [length / count for length, count in pairs if length and count]
    return median(lengths) if lengths else None


def units_of_run_lengths(draft: Draft, column: Column) -> list[Unit]:
    """Those that make sense of the column as the lengths of runs, the likeliest first. Perhaps none."""
    ground, lengths = ground_unit(draft), [value for value in known(draft.records().written(column)) if value]
    both: list[Unit] = [ground, "km"]
    if (station := _per_station(draft, column)) is not None:
        least, most = _USUAL_STATION_M
        return [unit for unit in both if least < station * METRES_IN[unit] < most]
    usual = median(lengths) if lengths else _SURELY_METRES
    if usual >= _SURELY_METRES:
        return [ground]
    if usual < _SURELY_KILOMETRES and ground == "m":  # among feet, these may be miles
        return ["km"]
    return both if usual >= _RATHER_METRES else both[::-1]


def _settle_run_lengths(draft: Draft, column: Column) -> None:
    station = _per_station(draft, column)
    if column.unit:
        least, most = _POSSIBLE_STATION_M
        if station and not least < (station_m := station * METRES_IN[column.unit]) < most:
            template = N_("The lengths come to {value} m a station. Are they in another unit, such as kilometres?")
            draft.say(template, level="warning", value=f"{station_m:.3g}")
    elif len(units := units_of_run_lengths(draft, column)) == 1:
        draft.decide(columns_as([column], unit=units[0]))
        draft.say(READ_BY_SIZE, column=column.name, unit=units[0])
    else:
        both: list[Unit] = ["km", ground_unit(draft)] if station and station < 1 else [ground_unit(draft), "km"]
        ask_for_unit(draft, [column], units or both, NOTHING_SAYS_THE_UNIT)


def _settle_sigmas(draft: Draft, column: Column) -> None:
    sigmas = [value for value in known(draft.records().written(column)) if value]
    if not sigmas:
        draft.decide(columns_as([column], unit=column.unit or "mm"))
    elif not column.unit and 0 < median(sigmas) < _SIGMA_IN_METRES:
        template = N_("The σ column has no unit, and is too small for millimetres. Is it in metres?")
        ask_for_unit(draft, [column], (ground_unit(draft), "mm"), template)
    elif not column.unit:
        template = N_("The σ column has no unit. Is it in millimetres?")
        ask_for_unit(draft, [column], ("mm", "cm", ground_unit(draft)), template)
    elif 0 < median(sigmas) * METRES_IN[column.unit] < _LEAST_SIGMA_M:
        draft.say(N_("Most σ are below 0.005 mm. Were they written in metres?"), level="warning")


def settle_other_units(draft: Draft) -> None:
    for column in draft.table.having("length") if draft.table.shape == "runs" else ():
        _settle_run_lengths(draft, column)
    for column in draft.table.having("sigma"):
        _settle_sigmas(draft, column)
    on_the_ground = draft.table.having("length", "chainage", "east", "north", *DISTANCES)
    draft.decide(columns_as([column for column in on_the_ground if not column.unit], unit=ground_unit(draft)))
