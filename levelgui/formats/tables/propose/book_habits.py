"""How a level book is kept. Where its own levels cannot tell, the user is asked."""

from collections.abc import Sequence
from itertools import pairwise, product
from math import isclose
from statistics import median, median_low
from typing import NamedTuple

from msgspec.structs import replace

from levelgui.formats.tables.confirm import ADJUSTED_STEP_M
from levelgui.formats.tables.fields import FIELD_TITLES, HABIT_TITLES, SIGHTS
from levelgui.formats.tables.figures import known
from levelgui.formats.tables.propose.contents import is_most, is_nearly_all
from levelgui.formats.tables.propose.draft import Draft, choice, columns_as, rows_as
from levelgui.formats.tables.read import Records, Setup, Shot, read_setups
from levelgui.i18n import N_
from levelgui.model.edits.booking import ALLOWED_M
from levelgui.model.edits.layouts import changed_table, with_columns, with_rows_per_record
from levelgui.model.layouts import Change, Habit, TableLayout

_RED_ZEROS_M = (4.687, 4.787, 4.683, 4.783, 4.7, 4.8, 3.0155, 5.925)  # of the staffs that are known
_LEAST_RED_ZERO_M, _MOST_RED_ZERO_M = 2.9, 6.1
_PAIR_OF_STAFFS_M = 0.1  # between the red zeros of a pair
_SAME_STAFF_M = 0.02
_UNEVEN_WIRES_M = 0.03  # half-intervals may differ by this much and still be taken for wires
_UNEVEN_WIRES_SHARE = 1 / 3  # and by this share of their size
_TIMES_A_READING = 4.0  # intermediates are within this factor of the usual reading
_SLIP_IN_A_RESULT = 0.03  # as a share of it
_SAME_RISE_M = 0.02  # between the two heights of instrument of one set-up


class _Stack(NamedTuple):
    """A way to book the readings of one sight under each other."""

    rows: int
    readings: int  # any further row holds their mean or their difference


_PAIR_AND_RESULT = _Stack(3, 2)
_STACKS = (_Stack(4, 3), _Stack(3, 3), _PAIR_AND_RESULT, _Stack(2, 2))


def _habit(habit: Habit, holds: bool = True) -> Change:
    return Change(habits={habit: holds})


def _decide_or_ask(draft: Draft, habit: Habit, question: str, otherwise: str) -> None:
    """The habit is the likelier reading. The book's own levels may prove it, or the contrary."""
    advantage = draft.score(_habit(habit)) - draft.score(_habit(habit, False))
    if advantage and any(check.agreeing for check in draft.checks(_habit(habit, advantage > 0))):
        draft.decide(_habit(habit, advantage > 0))
    else:
        choices = [choice("yes", HABIT_TITLES[habit], _habit(habit)), choice("no", otherwise, _habit(habit, False))]
        draft.ask(habit.replace("_", "-"), draft.notice(question), choices)


def _readings(draft: Draft, side: str) -> list[float]:
    records = draft.records()
    return [value for column in draft.table.columns if column.field == side for value in known(records.written(column))]


def _settle_zeros(draft: Draft) -> None:
    if not any(0 in _readings(draft, side) for side in (*SIGHTS, "reading")):
        return
    # A book with a row to each point has empty cells by its nature. If it shows none, they are its zeros.
    has_no_blanks = all(draft.contents(column).is_full for column in draft.table.having(*SIGHTS))
    if has_no_blanks and draft.table.shape == "book" and _readings(draft, "foresight")[:1] == [0]:
        draft.decide(_habit("zeros_are_blank"))
        draft.say(N_("Readings of 0 are taken as blank cells."))
    else:
        question = N_("Some readings are 0. Are they empty cells?")
        _decide_or_ask(draft, "zeros_are_blank", question, N_("They are readings"))


def _settle_signs(draft: Draft) -> None:
    backsights, foresights = _readings(draft, "backsight"), _readings(draft, "foresight")
    if backsights and foresights and max(foresights) < 0 < min(backsights):
        question = N_("All foresights have a minus sign. Was the staff inverted?")
        _decide_or_ask(draft, "minus_before_foresights", question, N_("The staff was inverted"))


def _are_wires(values: Sequence[float]) -> bool:
    upper, lower = (b - a for a, b in pairwise(values))
    return upper * lower > 0 and abs(upper - lower) <= min(_UNEVEN_WIRES_M, _UNEVEN_WIRES_SHARE * abs(upper))


def _is_black_and_red(values: Sequence[float]) -> bool:
    return _LEAST_RED_ZERO_M < abs(values[1] - values[0]) < _MOST_RED_ZERO_M


def _is_stacked(setup: Setup, stack: _Stack, could_be_two_stations: bool) -> bool:
    back, fore = setup.back.values, setup.foresights[0].values
    if not len(back) == len(fore) == stack.readings:
        return False
    if stack.readings == 3:
        return _are_wires(back) and _are_wires(fore)
    # On flat ground or an even grade, two stations give one rise too.
    gives_one_rise = not could_be_two_stations and abs((back[0] - fore[0]) - (back[1] - fore[1])) <= _SAME_RISE_M
    return gives_one_rise or (_is_black_and_red(back) and _is_black_and_red(fore))


def _stacked(table: TableLayout, stack: _Stack) -> TableLayout:
    table = with_rows_per_record(table, stack.rows)
    worked_out = (c for c in table.columns if c.line >= stack.readings and c.field in SIGHTS)
    return with_columns(table, [replace(column, field="note") for column in worked_out])


def _takes_a_reading_for_a_result(records: Records, stack: _Stack) -> bool:
    """Under two readings stands their mean, their difference or nothing. Any other figure is the next reading."""
    if stack != _PAIR_AND_RESULT:
        return False
    index = records.table.having("backsight")[0].index
    first, second, third = (records.written(records.table.column_at(line, index)) for line in range(stack.rows))
    rows = [(one, other, result) for one, other, result in zip(first, second, third, strict=True) if one and other]
    readings = sum(
        not any(isclose(abs(result), own, rel_tol=_SLIP_IN_A_RESULT) for own in ((one + other) / 2, abs(other - one)))
        for one, other, result in rows
        if result and abs(result) > _SLIP_IN_A_RESULT * abs(one)
    )
    return is_most(readings, len(rows))


def _with_ends_named(draft: Draft, table: TableLayout) -> TableLayout:
    """Where each row of a station has a name, the first is that of the back point, and the next of the fore point."""
    points = table.having("point")
    if len(points) < 2 or not all(Records(draft.sample, table, draft.setting.file).texts(points[1])):
        return table
    ends = (replace(points[0], field="from"), replace(points[1], field="to"))
    return with_columns(table, [*ends, *(replace(column, field="note") for column in points[2:])])


def _names_every_row(draft: Draft) -> bool:
    return any(draft.contents(column).is_full for column in draft.table.having("point"))


def _fits(draft: Draft, table: TableLayout, stack: _Stack, are_stations: bool) -> bool:
    """Whether nearly all stations of the stacked table have readings that belong together."""
    if are_stations:
        table = changed_table(table, _habit("row_is_station"))
    records = Records(draft.sample, table, draft.setting.file)
    setups = read_setups(records)
    fitting = sum(_is_stacked(setup, stack, are_stations) for setup in setups if setup.foresights)
    fits = is_nearly_all(fitting, len(setups)) and len(records.problems) <= len(setups) - fitting
    return fits and not _takes_a_reading_for_a_result(records, stack)


def _settle_stacks(draft: Draft) -> None:
    """Whether a record takes several rows, and how many."""
    if draft.table.rows_per_record or len(draft.table.having("backsight")) > 1:
        return
    are_stations = _first_row_has_a_foresight(draft) and draft.table.habits.get("row_is_station", True)
    may_be_wires = not (are_stations and _names_every_row(draft))  # no station of three wires has three names

    def stacked(table: TableLayout, stack: _Stack) -> TableLayout:
        return _with_ends_named(draft, _stacked(table, stack)) if are_stations else _stacked(table, stack)

    as_booked = changed_table(draft.table, rows_as("data", draft.rows_with_role("left out")))
    tables = [draft.table] if as_booked == draft.table else [draft.table, as_booked]
    for stack, table in product(_STACKS, tables):
        if (may_be_wires or stack.readings == 2) and _fits(draft, stacked(table, stack), stack, are_stations):
            draft.table = stacked(draft.table, stack)
            return


def _first_row_has_a_foresight(draft: Draft) -> bool:
    """A book with a row to each point starts with a backsight alone."""
    records = draft.records()
    if not records or draft.table.having("from", "section"):
        return False
    return all(records.values(side, strict=False)[0] is not None for side in ("backsight", "foresight"))


def _settle_row_is_station(draft: Draft) -> None:
    if _first_row_has_a_foresight(draft):
        question = N_("The first row has a foresight too. Is each row a whole station?")
        _decide_or_ask(draft, "row_is_station", question, N_("Each row is a point"))


def _red_zeros(shots: Sequence[Shot]) -> tuple[float, ...]:
    """Each staff's red scale has its own zero, and those of a pair are 100 mm apart."""
    offsets = [abs(shot.values[1] - shot.values[0]) for shot in shots]
    usual = median_low(offsets)
    zero = min(_RED_ZEROS_M, key=lambda nominal: abs(nominal - usual))
    zero = zero if abs(zero - usual) < ALLOWED_M else round(usual, 4)
    partners = (round(zero - _PAIR_OF_STAFFS_M, 4), round(zero + _PAIR_OF_STAFFS_M, 4))
    return zero, max(partners, key=lambda partner: sum(abs(offset - partner) < _SAME_STAFF_M for offset in offsets))


def _settle_optical_readings(draft: Draft) -> None:
    as_read = Change(habits={"three_wires": False, "red_sides": False})
    shots = [shot for setup in read_setups(draft.records(as_read)) for shot in (setup.back, *setup.ahead)]
    spreads = [max(shot.values) - min(shot.values) for shot in shots if len(shot.values) == 3]
    if "three_wires" not in draft.table.habits and spreads and median(spreads) > 2 * ALLOWED_M:
        draft.decide(_habit("three_wires"))
    pairs = [shot for shot in shots if len(shot.values) == 2]
    if "red_sides" not in draft.table.habits and is_most(
        sum(_is_black_and_red(shot.values) for shot in pairs), len(pairs)
    ):
        draft.decide(_habit("red_sides"))
    if draft.table.has_habit("red_sides") and pairs and not draft.table.red_zeros_m:
        draft.table = replace(draft.table, red_zeros_m=_red_zeros(pairs))


def _settle_side_shots(draft: Draft) -> None:
    """In a book without intermediates they are usual. Elsewhere such a foresight may have lost its backsight."""
    habit: Habit = "side_shots_under_foresight"
    records = draft.records(_habit(habit, False), whole=True)
    sights = zip(records.values("backsight", strict=False), records.values("foresight", strict=False), strict=True)
    if draft.table.shape == "book" and sum(back is None and fore is not None for back, fore in sights) < 2:
        return  # only the last foresight stands alone
    read_setups(records)
    if not (rows := [problem.row for problem in records.problems if problem.kind == "foresight"]):
        return
    if not _readings(draft, "intermediate") or draft.agreeing_rows(_habit(habit)).issuperset(rows):
        draft.decide(_habit(habit))
        return
    text = draft.notice(N_("No backsight follows this foresight. Is it an intermediate sight?"), rows[0])
    choices = [choice("yes", HABIT_TITLES[habit], _habit(habit))]
    draft.ask("side-shots", text, choices)


def _settle_adjusted_levels(draft: Draft) -> None:
    """Levels that miss in most rows, but each by a trifle, have had the misclosure shared out among them."""
    for check in draft.checks():
        is_of_levels = check.columns[0].field in ("height", "instrument")
        is_close = all(abs(gap_m) <= ADJUSTED_STEP_M for gap_m in check.differing.values())
        if is_of_levels and is_close and len(check.differing) > max(len(check.agreeing), 1):
            draft.decide(_habit("adjusted_levels"))


def settle_book_habits(draft: Draft) -> None:
    def is_open(habit: Habit) -> bool:
        return habit not in draft.table.habits

    if is_open("zeros_are_blank"):
        _settle_zeros(draft)
    if draft.table.shape == "book":
        if is_open("minus_before_foresights"):
            _settle_signs(draft)
        _settle_stacks(draft)
        if is_open("row_is_station"):
            _settle_row_is_station(draft)
    _settle_optical_readings(draft)
    if is_open("side_shots_under_foresight"):
        _settle_side_shots(draft)
    if is_open("adjusted_levels"):
        _settle_adjusted_levels(draft)


def find_intermediates(draft: Draft) -> None:
    """A column without a field whose figures stand where the others leave a gap, and are of their size."""
    sheet, table = draft.sample, draft.table
    if table.having("intermediate") or table.rows_per_record > 1:
        return
    readings = [sheet.figures(column.index) for column in table.having(*SIGHTS)]
    usual = median([abs(value) for figures in readings for value in known(figures)] or [0.0])
    first = min((place for figures in readings for place, value in enumerate(figures) if value), default=0)
    for column in table.having(""):
        figures = {
            place: abs(value) for place, value in enumerate(sheet.figures(column.index)) if value and place > first
        }
        alone = [value for place, value in figures.items() if not any(own[place] for own in readings)]
        if (
            is_nearly_all(len(alone), len(figures))
            and usual / _TIMES_A_READING < median(alone) < usual * _TIMES_A_READING
        ):
            draft.decide(columns_as([column], field="intermediate"))
            return


def vouch_for_intermediates(draft: Draft) -> None:
    """A column that was taken for them is borne out by the book's levels, or else by the user."""
    for column in draft.table.having("intermediate"):
        if not column.line and not draft.told.column_at(0, column.index).field:
            records = draft.records()
            rows = {row for row, value in zip(records.rows, records.written(column), strict=True) if value}
            if not any(rows <= set(check.agreeing) for check in draft.checks()):
                choices = [
                    choice("intermediate", FIELD_TITLES["intermediate"], columns_as([column], field="intermediate")),
                    choice("not-data", FIELD_TITLES["ignored"], columns_as([column], field="ignored")),
                ]
                text = draft.notice(N_("Does the column “{column}” hold intermediate sights?"), column=column.name)
                draft.ask(f"column-{column.letter}", text, choices, [column])
