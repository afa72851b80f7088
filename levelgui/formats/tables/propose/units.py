"""The units of heights, height differences and readings.

Arithmetic cannot prove a unit. It is taken from the column's heading, from a statement about the table's own figures,
or from the user. Failing those, the figures are read as their size suggests, and the user is asked if that is in doubt.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import median

from levelgui.formats.tables.fields import OFFSETS, SIGHTS, STEPS, UNIT_TITLES, VERTICAL, WITH_UNIT, computed_fields
from levelgui.formats.tables.figures import METRES_IN, decimals_of, known, unit_in
from levelgui.formats.tables.propose.draft import Draft, choice, columns_as
from levelgui.formats.tables.propose.headings import RARE_UNIT, unit_of
from levelgui.formats.tables.propose.titles import mentioned_units, stated_unit
from levelgui.i18n import N_
from levelgui.model.layouts import Change, Choice, Column, Field, Unit

FEET: tuple[Unit, ...] = ("ft", "usft")
SMALL_UNITS: tuple[Unit, ...] = ("mm", "cm", "0.1 mm", "0.01 mm")
_FINEST_PLACE_M = 0.00005  # under a mere title, nobody writes millimetres to three places
_LOWEST_USUAL_READING_M, _TALLEST_USUAL_STAFF_M = 0.3, 7.0
_METRIC_STAFF_M = 5.0  # higher readings with two decimals are rather feet
_STEEPEST_STATION_M = 50.0  # far beyond any staff
_STEEPEST_RUN_M = 500.0  # where neither its stations nor its length are known
_LARGE_FOR_A_ROUGH_STEP = 10.0  # a step this large in metres is not written without millimetres
_HIGHEST_GROUND_M = 9000.0


@dataclass
class _Figures:
    """Those of some columns that share a unit, as they are written."""

    columns: list[Column]
    sizes: list[float]  # without signs and zeros

    @property
    def decimals(self) -> int:
        return decimals_of(self.sizes)

    def are_too_fine_for(self, unit: Unit) -> bool:
        """Metres that were taken for millimetres have more places than any level reads."""
        return unit in SMALL_UNITS and 10.0**-self.decimals * METRES_IN[unit] < _FINEST_PLACE_M


def _figures(draft: Draft, *fields: Field) -> _Figures:
    """Of those columns of these fields that have no unit yet."""
    records, columns = draft.records(), [column for column in draft.table.having(*fields) if not column.unit]
    return _Figures(columns, [abs(value) for column in columns for value in known(records.written(column)) if value])


def first_unit(columns: Iterable[Column]) -> Unit:
    return next((column.unit for column in columns if column.unit), "")


def unit_choices(columns: Sequence[Column], units: Sequence[Unit]) -> list[Choice]:
    return [
        choice(unit.replace(" ", ""), UNIT_TITLES[unit], columns_as(columns, unit=unit))
        for unit in dict.fromkeys(units)
    ]


def take_written_units(draft: Draft) -> None:
    """From each column's heading, or from its cells if they all name one."""
    records, written = draft.records(), []
    for column in draft.table.having(*WITH_UNIT):
        if column.unit:
            continue
        in_cells = {unit_in(text) for text in records.texts(column) if text}
        if unit := unit_of(column.heading) or (len(in_cells) == 1 and unit_of("".join(in_cells))):
            written.append(Column(column.index, unit=unit, line=column.line))
        elif RARE_UNIT.search(column.heading):
            text = draft.words(N_("The unit of “{column}” is not known."), column=column.name)
            draft.ask(f"unit-{column.letter}", text, unit_choices([column], ("m", "mm", "cm", "ft")), [column])
    draft.decide(Change(columns=tuple(written)))


def _given_unit(draft: Draft) -> Unit:
    return stated_unit(draft.titles) or draft.setting.stated_above or draft.setting.unit


def _settle(draft: Draft, figures: _Figures, by_size: Sequence[Unit], siblings: Sequence[Column]) -> None:
    """`by_size` are the units that the size of the figures allows, the likeliest first.

    `siblings` hold the same quantity, and their headings name its unit.
    """
    if not figures.columns:
        return
    names = ", ".join(dict.fromkeys(column.name for column in figures.columns))
    key, beside = f"unit-{figures.columns[0].letter}", first_unit(siblings)
    given = _given_unit(draft)
    is_users = given == draft.setting.unit != ""
    if (
        beside
        and (beside in (*by_size, *FEET) or draft.table.shape == "runs" or not figures.sizes)
        and not figures.are_too_fine_for(beside)
    ):
        draft.decide(columns_as(figures.columns, unit=beside))
    elif given and figures.are_too_fine_for(given) and not (is_users and draft.table.shape == "runs"):
        text = draft.words(
            N_("The unit is given as {unit}, but the figures under “{column}” look like metres."),
            unit=given,
            column=names,
        )
        draft.ask(key, text, unit_choices(figures.columns, ("m", given)), figures.columns)
    elif given:
        draft.decide(columns_as(figures.columns, unit=given))
        if given != "m" and not is_users:
            draft.say(N_("The figures are read as {unit}, as the title says."), unit=given)
    else:
        hints = [*mentioned_units(draft.titles), *draft.setting.units_elsewhere.intersection(FEET)]
        possible = [
            unit for unit in hints if not figures.are_too_fine_for(unit) and not (unit in FEET and figures.decimals > 3)
        ]
        if draft.table.shape in ("book", "readings"):  # a staff is only so long
            possible = [unit for unit in possible if unit in by_size or (unit in FEET and "m" in by_size)]
        units = list(dict.fromkeys([*by_size, *possible]))
        if len(units) > 1:
            text = draft.words(N_("Nothing says the unit of “{column}”. What is it?"), column=names)
            draft.ask(key, text, unit_choices(figures.columns, units), figures.columns)
            return
        draft.decide(columns_as(figures.columns, unit=units[0]))
        if units != ["m"]:
            draft.say(
                N_("The column “{column}” has no unit. By the size of its values it is read as {unit}."),
                column=names,
                unit=units[0],
            )


def _units_of_a_staff(figures: _Figures) -> list[Unit]:
    if not figures.sizes:
        return ["m"]
    usual, is_red = median(figures.sizes), max(figures.sizes) > _METRIC_STAFF_M
    if usual <= _TALLEST_USUAL_STAFF_M:
        return ["m", "ft"] if is_red and figures.decimals <= 2 else ["m"]
    fitting: list[Unit] = [
        u
        for u in ("mm", "cm", "ft", "0.1 mm", "0.01 mm")
        if _LOWEST_USUAL_READING_M <= usual * METRES_IN[u] <= _TALLEST_USUAL_STAFF_M
    ]
    # Whole millimetres are how staffs are read. Anything else is rare enough to ask.
    return ["mm"] if fitting[:1] == ["mm"] and usual * METRES_IN["cm"] > _TALLEST_USUAL_STAFF_M else [*fitting, "m"]


def _units_of_steps(draft: Draft, figures: _Figures) -> list[Unit]:
    if not figures.sizes:
        return ["m"]
    if _is_too_steep(draft, figures.columns[0], "m"):
        return ["mm", "m"]
    is_rough = figures.decimals <= 1 and max(figures.sizes) >= _LARGE_FOR_A_ROUGH_STEP
    return ["mm", "m"] if is_rough else ["m"]


def _is_too_steep(draft: Draft, column: Column, unit: Unit) -> bool:
    """Nobody levels 50 m in one station, run after run."""
    records = draft.records()
    rows = zip(records.written(column), records.values("stations", strict=False), strict=True)
    shares = [abs(dh) * METRES_IN[unit] / (n * _STEEPEST_STATION_M if n else _STEEPEST_RUN_M) for dh, n in rows if dh]
    return bool(shares) and median(shares) > 1


def _settle_heights(draft: Draft) -> None:
    figures = _figures(draft, "height", "dated")
    given = _given_unit(draft)
    if figures.sizes and given in SMALL_UNITS and figures.decimals > 1 and max(figures.sizes) < _HIGHEST_GROUND_M:
        # Nobody gives a benchmark in hundredths of a millimetre, 15 cm above the sea.
        template = N_("Heights such as {value} are plainly metres, and are read so, whatever unit was given.")
        draft.say(template, value=f"{figures.sizes[0]:.10g}")
        draft.decide(columns_as(figures.columns, unit="m"))
        return
    is_too_high = bool(figures.sizes) and median(figures.sizes) > _HIGHEST_GROUND_M
    _settle(draft, figures, ["mm", "m"] if is_too_high else ["m"], draft.table.having("height", "dated"))


def settle_companion(draft: Draft, column: Column) -> Unit:
    """A column that is computed from the measured ones, or added to them, has their unit unless its size says not."""
    table, figures = draft.table, draft.contents(column).figures
    measured = [
        own for own in table.having(*SIGHTS, "reading", *STEPS, "mean") if own.field not in computed_fields(table)
    ]
    unit = first_unit(measured) or "m"
    decimals = decimals_of(figures)
    if unit in SMALL_UNITS:
        is_a_level = column.field in ("height", "instrument")
        is_too_low = is_a_level and max(map(abs, figures), default=0.0) < _HIGHEST_GROUND_M and decimals > 0
        return "m" if decimals > 1 or is_too_low else unit
    is_large = max(map(abs, figures), default=0.0) >= _LARGE_FOR_A_ROUGH_STEP
    return "mm" if unit == "m" and decimals <= 1 and is_large and column.field not in ("height", "instrument") else unit


def settle_vertical_units(draft: Draft) -> None:
    table = draft.table
    if table.shape in ("marks", "heights"):
        _settle_heights(draft)
        return
    if table.shape == "runs":
        fields = [field for field in (*STEPS, "mean") if field not in computed_fields(table)]
        figures = _figures(draft, *fields)
        by_size = _units_of_steps(draft, figures)
    else:
        fields = [*SIGHTS, "reading"]
        figures = _figures(draft, *fields)
        by_size = _units_of_a_staff(figures)
    in_feet = [column for column in table.having(*VERTICAL) if column.unit in FEET]
    headed_computed = [c for c in table.having("mean", "dh") if table.shape == "runs"]
    _settle(draft, figures, by_size, [*table.having(*fields), *in_feet, *headed_computed])
    for column in draft.table.having(*fields)[:1] if table.shape == "runs" else ():
        if column.unit and _is_too_steep(draft, column, column.unit):
            draft.say(N_("The height differences are too large for their runs. Check their unit."), level="warning")
    for column in draft.table.having(*computed_fields(table), *OFFSETS):
        if not column.unit:
            draft.assume(columns_as([column], unit=settle_companion(draft, column)))
