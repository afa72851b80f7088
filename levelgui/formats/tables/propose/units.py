"""The units of heights, height differences and readings.

Arithmetic cannot prove a unit. It is taken from the column's heading, from a statement about the table's own figures,
or from the user. Failing those, the figures are read as their size suggests, and the user is asked if that is in doubt.
"""

from collections.abc import Iterable, Sequence
from statistics import median, mode

from levelgui.formats.tables.fields import OFFSETS, SIGHTS, STEPS, UNIT_TITLES, VERTICAL, WITH_UNIT, computed_fields
from levelgui.formats.tables.figures import MAYBE_THOUSANDS, METRES_IN, unit_in
from levelgui.formats.tables.propose.draft import Draft, choice, columns_as
from levelgui.formats.tables.propose.headings import RARE_UNIT, unit_of
from levelgui.formats.tables.propose.sizes import FEET, SMALL_UNITS, Sizes
from levelgui.formats.tables.propose.titles import mentioned_units, stated_unit
from levelgui.formats.tables.sheet import NumberCell
from levelgui.i18n import N_
from levelgui.model.layouts import Change, Column, Unit, names_of

_STEEPEST_STATION_M = 50.0  # far beyond any staff
_STEEPEST_RUN_M = 500.0  # where its stations are not counted
_LOOK_LIKE_METRES = N_("The unit is given as {unit}, but the figures under “{column}” look like metres.")
NOTHING_SAYS_THE_UNIT = N_("Nothing says the unit of “{column}”. What is it?")
READ_BY_SIZE = N_("The column “{column}” has no unit. By the size of its values it is read as {unit}.")


def first_unit(columns: Iterable[Column]) -> Unit:
    return next((column.unit for column in columns if column.unit), "")


def ask_for_unit(
    draft: Draft, columns: Sequence[Column], units: Sequence[Unit], template: str, given: Unit = ""
) -> None:
    """`units` are the answers, the likeliest first."""
    answers = [choice(unit.replace(" ", ""), UNIT_TITLES[unit], columns_as(columns, unit=unit)) for unit in units]
    draft.ask(
        f"unit-{columns[0].letter}", draft.notice(template, column=names_of(columns), unit=given), answers, columns
    )


def _sizes(draft: Draft, columns: Sequence[Column]) -> Sizes:
    records = draft.records()
    figures = (value for column in columns for value in records.written(column))
    texts = (text for column in columns if column.decimal != "," for text in records.texts(column))
    return Sizes.of(figures, (text.shown if isinstance(text, NumberCell) else text for text in texts))


def _measured_columns(draft: Draft) -> list[Column]:
    """The height differences of runs, the readings of a book, or the heights of marks."""
    columns = draft.table.having(*STEPS, *SIGHTS, "mean", "reading", "height", "dated")
    return [column for column in columns if column.field not in computed_fields(draft.table)]


def take_written_units(draft: Draft) -> None:
    """From each column's heading, or from its cells if they all name one."""
    records, written = draft.records(), []
    for column in (column for column in draft.table.having(*WITH_UNIT) if not column.unit):
        in_cells = {unit_in(text) for text in records.texts(column) if text}
        if unit := unit_of(column.heading) or (unit_of(in_cells.pop()) if len(in_cells) == 1 else ""):
            written.append(Column(column.index, unit=unit, line=column.line))
        elif RARE_UNIT.search(column.heading):
            ask_for_unit(draft, [column], ("m", "mm", "cm", "ft"), N_("The unit of “{column}” is not known."))
    draft.decide(Change(columns=tuple(written)))
    places = {column.place for column in written if column.unit in SMALL_UNITS}
    if small := [column for column in _measured_columns(draft) if column.place in places]:
        _doubt_a_small_unit(draft, small)


def _doubt_a_small_unit(draft: Draft, columns: Sequence[Column]) -> None:
    """A form headed in millimetres may have been filled in with metres."""
    texts = [text for column in columns for text in draft.records().texts(column) if "." in text or "," in text]
    may_be_thousands = not draft.setting.is_workbook and all(map(MAYBE_THOUSANDS.fullmatch, texts))
    if _sizes(draft, columns).look_like_metres and not may_be_thousands:
        unit = columns[0].unit
        ask_for_unit(
            draft, columns, (unit, "m") if draft.table.shape == "runs" else ("m", unit), _LOOK_LIKE_METRES, unit
        )


def settle_vertical_units(draft: Draft) -> None:
    if without_unit := [column for column in _measured_columns(draft) if not column.unit]:
        _settle(draft, without_unit)
    _warn_of_other_units(draft)
    if draft.table.shape == "runs" and _is_too_steep(draft, steps := _measured_columns(draft)[0], steps.unit):
        draft.say(N_("The height differences are too large for their runs. Check their unit."), level="warning")
    for column in draft.table.having(*computed_fields(draft.table), *OFFSETS):
        if not column.unit:
            draft.decide(columns_as([column], unit=unit_beside_the_measurements(draft, column)))


def _notes(draft: Draft, under_the_table: bool) -> list[list[str]]:
    """The rows of text under the last row of data, or those between the rows of data."""
    last = draft.records(whole=True).rows[-1] if draft.rows_with_role("text") else 0
    return [cells for row, cells in draft.rows_with_role("text").items() if (row > last) == under_the_table]


def _warn_of_other_units(draft: Draft) -> None:
    used = {column.unit for column in _measured_columns(draft)}
    for cells in _notes(draft, under_the_table=False):
        if (unit := stated_unit([cells])) and unit not in used:
            template = N_("“{text}” stands among rows that are read in another unit. Let another table start there.")
            draft.say(template, level="warning", text=" ".join(filter(None, cells))[:60])


def _settle(draft: Draft, columns: Sequence[Column]) -> None:
    sizes = _sizes(draft, columns)
    by_size = _units_by_size(draft, columns[0], sizes)
    stated = stated_unit([*draft.titles, *_notes(draft, under_the_table=True)]) or draft.setting.stated_above
    if of_records := [unit for unit in draft.records().meanings("unit") if unit]:
        draft.decide(columns_as(columns, unit=mode(of_records)))  # for those that name none
    elif unit := _unit_of_the_other_headings(draft, sizes, by_size):
        draft.decide(columns_as(columns, unit=unit))
    elif given := stated or draft.setting.unit:
        _take_given_unit(draft, columns, sizes, given, is_the_users=not stated)
    elif len(units := list(dict.fromkeys([*by_size, *_hinted_units(draft, sizes, by_size)]))) > 1:
        ask_for_unit(draft, columns, units, NOTHING_SAYS_THE_UNIT)
    else:
        draft.decide(columns_as(columns, unit=units[0]))
        if units[0] != "m":
            draft.say(READ_BY_SIZE, column=names_of(columns), unit=units[0])


def _units_by_size(draft: Draft, column: Column, sizes: Sizes) -> list[Unit]:
    if draft.table.shape in ("book", "readings"):
        return sizes.units_as_readings()
    if draft.table.shape != "runs":
        return sizes.units_as_heights()
    return ["mm", "m"] if sizes.look_like_millimetres or _is_too_steep(draft, column, "m") else ["m"]


def _unit_of_the_other_headings(draft: Draft, sizes: Sizes, by_size: Sequence[Unit]) -> Unit:
    """That of another column of the same quantity, if it suits these figures too. One in feet puts all in feet."""
    table = draft.table
    same_quantity = [*_measured_columns(draft), *(table.having("mean", "dh") if table.shape == "runs" else ())]
    unit = first_unit([*same_quantity, *(column for column in table.having(*VERTICAL) if column.unit in FEET)])
    if unit in FEET or not sizes.values:
        return unit
    suits = sizes.could_be_in(unit) if table.shape == "runs" and unit in SMALL_UNITS else unit in by_size[:1]
    return unit if suits else ""


def _take_given_unit(draft: Draft, columns: Sequence[Column], sizes: Sizes, unit: Unit, is_the_users: bool) -> None:
    """It is meant for the measurements, and the benchmarks beside them may still be in metres."""
    shape = draft.table.shape
    if unit in SMALL_UNITS and shape in ("marks", "heights") and sizes.are_heights_in_metres:
        template = N_("Heights such as {value} are plainly metres, and are read so, whatever unit was given.")
        draft.say(template, value=f"{sizes.values[0]:.10g}")
        draft.decide(columns_as(columns, unit="m"))
    elif unit in SMALL_UNITS and sizes.look_like_metres and not (is_the_users and shape == "runs"):
        ask_for_unit(draft, columns, ("m", unit), _LOOK_LIKE_METRES, unit)
    else:
        draft.decide(columns_as(columns, unit=unit))
        if unit != "m" and not is_the_users:
            draft.say(N_("The figures are read as {unit}, as the title says."), unit=unit)


def _hinted_units(draft: Draft, sizes: Sizes, by_size: Sequence[Unit]) -> list[Unit]:
    """Those that the file mentions anywhere, or feet in any other column of it, if the figures could be in them."""
    in_other_columns = {column.unit for column in draft.table.columns} | draft.setting.units_elsewhere
    hints = mentioned_units([*draft.titles, *draft.rows_with_role("text").values()])
    hints += [*draft.setting.mentioned_elsewhere, *(unit for unit in FEET if unit in in_other_columns)]
    if draft.table.shape in ("book", "readings"):  # a staff is only so long
        hints = [unit for unit in hints if unit in by_size or (unit in FEET and "m" in by_size)]
    elif draft.table.shape != "runs" and sizes.are_heights_in_metres:
        hints = [unit for unit in hints if unit in FEET]
    return [unit for unit in hints if sizes.could_be_in(unit)]


def _is_too_steep(draft: Draft, column: Column, unit: Unit) -> bool:
    """Nobody levels 50 m in one station, run after run."""
    records, shares = draft.records(), []
    for dh, stations in zip(records.written(column), records.values("stations", strict=False), strict=True):
        if dh:
            shares.append(abs(dh) * METRES_IN[unit] / (stations * _STEEPEST_STATION_M if stations else _STEEPEST_RUN_M))
    return bool(shares) and median(shares) > 1


def unit_beside_the_measurements(draft: Draft, column: Column) -> Unit:
    """A column that is computed from the measured ones, or added to them, has their unit unless its size says not."""
    unit, sizes = first_unit(_measured_columns(draft)) or "m", _sizes(draft, [column])
    if unit in SMALL_UNITS:
        is_in_metres = (
            sizes.are_heights_in_metres if column.field in ("height", "instrument") else sizes.look_like_metres
        )
        return "m" if is_in_metres else unit
    is_in_millimetres = unit == "m" and column.field not in ("height", "instrument") and sizes.look_like_millimetres
    return "mm" if is_in_millimetres else unit
