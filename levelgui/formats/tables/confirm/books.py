"""A level book's levels, heights of instrument and rises, held against its readings."""

from collections.abc import Iterator, Sequence

from levelgui.formats.tables.confirm.checks import LAST_PLACES, ByPlace, Check, by_place, last_place_m
from levelgui.formats.tables.fields import computed_fields
from levelgui.formats.tables.read import Records, Setup, Shot
from levelgui.model.layouts import Column, Field
from levelgui.model.values import FOOT_M

ADJUSTED_STEP_M = 0.01  # by which a step between adjusted levels may differ from its readings
_LAST_PLACES_OF_MEANS = 1.51  # half a place more than single readings
_TENTH_OF_A_FOOT_M = FOOT_M / 10


def _at(written: ByPlace, shot: Shot) -> float | None:
    return next((written[place] for place in shot.places if place in written), None)


def _in_tenths_of_a_foot(*values_m: float) -> bool:
    """As ground shots are booked beside turning points in hundredths."""
    return all(abs(value / _TENTH_OF_A_FOOT_M - round(value / _TENTH_OF_A_FOOT_M)) < 1e-6 for value in values_m)


def _check_levels(check: Check, setups: Sequence[Setup], levels: ByPlace) -> None:
    """level = level of the back point + backsight − sight

    Each starts from the book's own level before it, so that one slip marks one row.
    """
    reached: dict[str, float] = {}  # of the last fore point: by its name, and as the point without a name
    for setup in setups:
        base, carried = _at(levels, setup.back), reached.get(setup.back.point)
        if base is None:
            base = carried
        elif carried is not None and abs(base - carried) > check.limit_m:  # it was copied wrongly to its own row
            check.add(setup.back.row, carried - base)
        reached = {}
        for shot in setup.ahead:
            level = _at(levels, shot)
            computed = None if base is None else base + setup.back.mean - shot.mean
            if level is not None and computed is not None:
                is_a_ground_shot = shot.side == "intermediate" and _in_tenths_of_a_foot(shot.mean, level)
                check.add(
                    shot.row,
                    0.0 if is_a_ground_shot and abs(computed - level) < _TENTH_OF_A_FOOT_M else computed - level,
                )
            if shot.side == "foresight" and (height := computed if level is None else level) is not None:
                reached = {shot.point: height, "": height}


def _check_instrument_heights(check: Check, setups: Sequence[Setup], heights: ByPlace, levels: ByPlace) -> None:
    """height of instrument = level of the back point + backsight"""
    reached: dict[str, float] = {}
    for setup in setups:
        back, fore = setup.back, next(iter(setup.foresights), None)
        height = _at(heights, back)
        if height is None and setup.ahead and not back.places:  # a row to each station
            height = _at(heights, setup.ahead[0])
        base = reached.get(back.point, _at(levels, back))
        if height is not None and base is not None:
            check.add(back.row, base + back.mean - height)
        reached = dict.fromkeys((fore.point, ""), height - fore.mean) if fore and height is not None else {}


def _check_rises(check: Check, setups: Sequence[Setup], rises: ByPlace) -> None:
    """rise = the sight before − this sight. Some books count from the backsight, or give each pair of readings."""
    for setup in setups:
        for before, shot in zip((setup.back, *setup.ahead), setup.ahead, strict=False):
            if (rise := _at(rises, shot)) is not None:
                steps = [before.mean - shot.mean, setup.back.mean - shot.mean]
                steps += [back - fore for back, fore in zip(setup.back.values, shot.values, strict=False)]
                check.add(shot.row, min((step - rise for step in steps), key=abs))


def _written(records: Records, columns: Sequence[Column]) -> ByPlace:
    written: ByPlace = {}
    for column in columns:
        for place, value in by_place(records, column, records.metres(column, strict=False)).items():
            written[place] = written.get(place, 0.0) + (-abs(value) if column.field == "fall" else value)
    return written


def _computed_columns(records: Records) -> Iterator[list[Column]]:
    """Each column of the sheet with all its lines, and Rise together with Fall."""
    groups: dict[tuple[Field, int], list[Column]] = {}
    for column in records.table.having(*computed_fields(records.table)):
        key: tuple[Field, int] = ("rise", 0) if column.field in ("rise", "fall") else (column.field, column.index)
        groups.setdefault(key, []).append(column)
    yield from groups.values()


def book_checks(records: Records, setups: Sequence[Setup]) -> list[Check]:
    """One for each computed column. A good column does not outvote a bad one."""
    shots = [shot for setup in setups for shot in (setup.back, *setup.ahead)]
    step_m = last_place_m(value for shot in shots for value in shot.values)
    if records.table.has_habit("three_wires"):  # their means have more digits than were read
        step_m = max(step_m, 0.001)
    last_places = _LAST_PLACES_OF_MEANS if any(len(shot.values) > 1 for shot in shots) else LAST_PLACES
    computed, checks = list(_computed_columns(records)), []
    levels = _written(records, next((columns for columns in computed if columns[0].field == "height"), []))
    for columns in computed:
        written, field = _written(records, columns), columns[0].field
        check = Check(columns, last_places * max(step_m, last_place_m(written.values())))
        if field in ("height", "instrument") and records.table.has_habit("adjusted_levels"):
            check.limit_m, check.is_loose = ADJUSTED_STEP_M, True
        if field == "height":
            _check_levels(check, setups, written)
        elif field == "instrument":
            _check_instrument_heights(check, setups, written, levels)
        else:
            _check_rises(check, setups, written)
        checks.append(check)
    return checks
