"""What a column without a field could be: the answers that are offered, the likeliest first."""

from dataclasses import dataclass
from typing import cast

from levelgui.formats.tables.confirm import book_checks
from levelgui.formats.tables.fields import DISTANCES, FIELD_TITLES, NAMES, STEPS
from levelgui.formats.tables.figures import known
from levelgui.formats.tables.propose.contents import LARGEST_LABEL, Contents, is_most
from levelgui.formats.tables.propose.draft import Draft, choice, columns_as, rows_as
from levelgui.formats.tables.propose.headings import Heading, read_heading
from levelgui.formats.tables.propose.lengths import ground_unit, units_of_run_lengths
from levelgui.formats.tables.propose.sizes import FEET, Sizes
from levelgui.formats.tables.propose.units import unit_beside_the_measurements
from levelgui.formats.tables.propose.vocabulary import meaning_of, meanings_in, sign_of, tick_of
from levelgui.formats.tables.read import read_setups
from levelgui.i18n import N_
from levelgui.model.layouts import Change, Choice, Column, Field, RowRole, Unit

_SHORTEST_SIGHT, _LONGEST_SIGHT = 3.0, 150.0  # in metres or in feet
_MOST_STATIONS_IN_A_RUN = 500
_SHARE_OF_A_RESIDUAL = 0.05  # of the largest height difference
_TITLES_WITH_UNIT: dict[Field, str] = {
    "length": N_("Length, {unit}"),
    "sigma": N_("σ, {unit}"),
    "plus": N_("Offset to add, {unit}"),
    "minus": N_("Offset to subtract, {unit}"),
    "backward": N_("Return run, {unit}"),
}


@dataclass(frozen=True)
class Leftover:
    column: Column
    heading: Heading
    cells: Contents

    @property
    def is_headed_inverted(self) -> bool:
        return "inverted" in meanings_in(self.heading.text, "remarks")

    @property
    def is_headed_as_ticks(self) -> bool:
        """Under Rejected or Inverted, any word counts as a tick."""
        return self.heading.meaning == "rejected" or self.is_headed_inverted

    @property
    def not_data(self) -> Choice:
        return choice("not-data", N_("Not data"), columns_as([self.column], field="ignored"))

    def being(self, field: Field, unit: Unit = "", words: dict[str, str] | None = None) -> Choice:
        change = columns_as([self.column], field=field, unit=unit, words=words or {})
        if unit and field in _TITLES_WITH_UNIT:
            return choice(f"{field}-{unit.replace(' ', '')}", _TITLES_WITH_UNIT[field], change, unit=unit)
        return choice(field, FIELD_TITLES[field], change)

    def in_place_of(self, other: Column, unit: Unit) -> Choice:
        own = Column(self.column.index, other.field, unit, self.column.line)
        change = Change(columns=(Column(other.index, "ignored", line=other.line), own))
        return choice("instead", N_("Use it in place of “{column}”"), change, column=other.name)

    def vertical_unit(self, draft: Draft) -> Unit:
        as_an_offset = Column(self.column.index, "plus", line=self.column.line)
        return self.heading.unit or unit_beside_the_measurements(draft, as_an_offset)


def possible_meanings(draft: Draft, leftover: Leftover) -> list[Choice]:
    """Empty if it could be nothing that matters."""
    shape, cells = draft.table.shape, leftover.cells
    if shape == "runs" and not draft.table.having("sign") and cells.holds_signs:
        signs = {text: sign_of(text) for text in set(cells.texts) if text}
        return [leftover.being("sign", words=signs), leftover.not_data]
    if not cells.filled:
        return []
    if leftover.is_headed_as_ticks or (cells.holds_ticks and not cells.is_constant):
        return _of_ticks(draft, leftover)
    if not cells.holds_figures:
        return _of_words(draft, leftover)
    if shape == "runs":
        return _of_figures_among_runs(draft, leftover)
    return (
        _of_figures_among_marks(draft, leftover)
        if shape in ("marks", "heights")
        else _of_figures_in_a_book(draft, leftover)
    )


def _of_ticks(draft: Draft, leftover: Leftover) -> list[Choice]:
    table = draft.table
    ticks = {text: tick_of(text) or "yes" for text in set(leftover.cells.filled)}
    if "yes" not in ticks.values() and leftover.is_headed_as_ticks:
        return []
    choices = [leftover.not_data]
    if table.shape == "runs":
        if not table.having("rejected"):
            choices.append(leftover.being("rejected", words=ticks))
        if not table.having("enabled"):
            choices.append(leftover.being("enabled", words=ticks if "no" in ticks.values() else ticks | {"": "no"}))
        return choices
    if table.shape == "marks" and not table.having("role") and not leftover.is_headed_as_ticks:
        roles = {text: "fixed" if tick == "yes" else "new" for text, tick in ticks.items()} | {"": "new"}
        change = columns_as([leftover.column], field="role", words=roles)
        choices.append(choice("fixed", N_("Only the ticked marks are fixed"), change))
    records = draft.records(whole=True)
    ticked = [
        records.row_of(i, leftover.column) for i, text in enumerate(leftover.cells.texts) if ticks.get(text) == "yes"
    ]

    def ticked_rows_are(key: str, template: str, role: RowRole) -> Choice:
        return choice(key, template, Change(leftover.not_data.change.columns, rows_as(role, ticked).rows))

    if table.shape in ("book", "readings"):
        inverted = ticked_rows_are("inverted", N_("The staff was inverted in the ticked rows"), "inverted")
        choices.insert(0 if leftover.is_headed_inverted else 1, inverted)
    return [*choices, ticked_rows_are("leave-out", N_("Leave the ticked rows out"), "left out")]


def _of_words(draft: Draft, leftover: Leftover) -> list[Choice]:
    """Words matter only if they could be the names or the roles that the table lacks."""
    table, distinct = draft.table, set(leftover.cells.filled)
    if table.shape in ("book", "readings") and not table.having(*NAMES, "chainage", "remarks") and len(distinct) > 1:
        return [leftover.being("point"), leftover.not_data]
    for column in table.having("point"):  # a set-up has one number, and each of its points a name
        is_of_setups = read_heading(column.heading).meaning == "station" and draft.contents(column).counts_the_rows
        if is_of_setups and len(leftover.cells.filled) > len(draft.contents(column, whole=True).filled):
            return [leftover.in_place_of(column, ""), leftover.not_data]
    roles = {text: meaning_of(text, "roles") for text in distinct}
    if table.shape == "marks" and not table.having("role") and all(roles.values()):
        return [leftover.being("role", words=roles), leftover.not_data]
    return []


def _levels_confirm_every_sight(draft: Draft) -> bool:
    """Then no other column can change a height: whatever it holds, the booker has not applied it."""
    records = draft.records(whole=True)
    setups = read_setups(records)
    sights = sum(len(setup.ahead) for setup in setups)
    checks = (check for check in book_checks(records, setups) if check.columns[0].field != "instrument")
    return any(check.confirms and not check.differing and len(check.agreeing) >= sights for check in checks)


def _could_be_sight_lengths(leftover: Leftover) -> bool:
    heading, cells = leftover.heading, leftover.cells
    if heading.tags - {"length"} or heading.unit not in ("", "m", *FEET):
        return False
    is_in_range = min(cells.figures) >= _SHORTEST_SIGHT and max(cells.figures) <= _LONGEST_SIGHT
    return is_in_range and is_most(len(cells.filled), len(cells.texts))


def _of_figures_in_a_book(draft: Draft, leftover: Leftover) -> list[Choice]:
    table, choices = draft.table, []
    if not table.having("length", *DISTANCES) and _could_be_sight_lengths(leftover):
        choices.append(leftover.being("length", leftover.heading.unit or ground_unit(draft)))
    elif leftover.heading.meaning == "length":
        lacking = (field for field in ("back_distance", "fore_distance") if not table.having(field))
        choices += [
            leftover.being(cast(Field, field), leftover.heading.unit or ground_unit(draft)) for field in lacking
        ]
    if leftover.heading.meaning != "length" and not _levels_confirm_every_sight(draft):
        unit = leftover.vertical_unit(draft)
        choices += [leftover.being("plus", unit), leftover.being("minus", unit)]
    return [leftover.not_data, *choices] if choices else []


def _is_a_residual(draft: Draft, leftover: Leftover) -> bool:
    """Beside a height difference, δ or "difference" over small figures is what is left of it after some sum."""
    heading, figures = leftover.heading, leftover.cells.figures
    is_a_sign = heading.is_of_something_small or (heading.is_a_symbol and heading.meaning in ("dh", "foresight"))
    if heading.meaning != "difference" and not is_a_sign:
        return False
    is_in_mm = heading.unit == "mm" or (not heading.unit and Sizes.of(figures).could_be_in("mm"))
    largest_m = max(map(abs, figures)) / (1e3 if is_in_mm else 1.0)
    steps = (abs(dh) for column in draft.table.having(*STEPS) for dh in known(draft.records().metres(column, False)))
    return largest_m <= _SHARE_OF_A_RESIDUAL * max(steps, default=0.0)


def _as_sizes_of_runs(draft: Draft, leftover: Leftover) -> list[Choice]:
    """As the stations or the lengths that the table lacks."""
    table, unit, figures = draft.table, leftover.heading.unit, leftover.cells.figures
    stations, lengths = [], []
    if (
        not table.having("stations")
        and not unit
        and leftover.cells.is_whole
        and max(figures) <= _MOST_STATIONS_IN_A_RUN
    ):
        stations = [leftover.being("stations")]
    if not table.having("length") and unit in ("", "m", "km", "mi", *FEET):
        units = [unit] if unit else units_of_run_lengths(draft, leftover.column)
        lengths = [leftover.being("length", own) for own in units]
    return [*lengths, *stations] if min(figures) > LARGEST_LABEL else [*stations, *lengths]


def _of_figures_among_runs(draft: Draft, leftover: Leftover) -> list[Choice]:
    table, heading, cells = draft.table, leftover.heading, leftover.cells
    is_the_height_of_each_end = heading.meaning == "height" and cells.is_full  # which the adjustment gives anew
    if is_the_height_of_each_end or _is_a_residual(draft, leftover):
        return []
    sizes, others, unit = [], [], leftover.vertical_unit(draft)
    if cells.is_full and min(cells.figures) > 0:
        sizes = _as_sizes_of_runs(draft, leftover)
        if not table.having("sigma"):
            others.append(leftover.being("sigma", heading.unit or "mm"))
    if heading.meaning in (*STEPS, "h", "mean"):
        others += [leftover.in_place_of(column, unit) for column in table.having("dh")]
        if not table.having("backward"):
            others.append(leftover.being("backward", unit))
    else:
        others.append(leftover.being("plus", unit))
    if sizes and heading.meaning in ("", "length", "chainage", "n", "stations"):  # it speaks of nothing else
        return [*sizes, *others, leftover.not_data]
    return [leftover.not_data, *sizes, *others]


def _of_figures_among_marks(draft: Draft, leftover: Leftover) -> list[Choice]:
    table, heading = draft.table, leftover.heading
    if table.shape == "heights":
        return [] if heading.meaning in ("east", "north", "x", "y") else [leftover.not_data, leftover.being("dated")]
    choices = [
        leftover.not_data,
        *(leftover.in_place_of(own, heading.unit or own.unit) for own in table.having("height")),
    ]
    if not table.having("height"):
        choices.append(leftover.being("height", heading.unit))
    if min(leftover.cells.figures) > 0 and not table.having("sigma") and heading.meaning not in ("height", "h"):
        choices.append(leftover.being("sigma", heading.unit or "mm"))
    return choices
