"""Columns that have no field. One that could change a height, a weight or the verdict becomes a question."""

from levelgui.formats.own_output import has_headings_of_results
from levelgui.formats.tables.fields import DISTANCES, FIELD_TITLES, NAMES, SIGHTS, STEPS
from levelgui.formats.tables.figures import decimals_of
from levelgui.formats.tables.propose.columns import LARGEST_LABEL, is_a_symbol, sign_of
from levelgui.formats.tables.propose.contents import Contents
from levelgui.formats.tables.propose.draft import Draft, choice, columns_as, rows_as
from levelgui.formats.tables.propose.headings import Heading, read_heading
from levelgui.formats.tables.propose.lengths import ground_unit, units_of_run_lengths
from levelgui.formats.tables.propose.units import FEET, settle_companion
from levelgui.formats.tables.propose.vocabulary import meaning_of, meanings_in, tick_of
from levelgui.i18n import N_
from levelgui.model.layouts import Change, Choice, Column, Field, RowRole, Unit

# Headings of what cannot matter: the circumstances, numbers that only label, and results that are computed anew.
_PLAIN = {"aside", "date", "number", "line", "class", "station", "point", "remarks", "derived", "adjusted"}
_COMPUTED_IN_A_BOOK: tuple[Field, ...] = ("height", "instrument", "dh")
_SIGHT_LENGTHS = (3.0, 150.0)  # in metres or in feet
_MOST_STATIONS_IN_A_RUN = 500
_SHARE_OF_A_RESIDUAL = 0.05  # of the height difference beside it
_WITH_UNIT: dict[Field, str] = {
    "length": N_("Length, {unit}"),
    "sigma": N_("σ, {unit}"),
    "plus": N_("Offset to add, {unit}"),
    "minus": N_("Offset to subtract, {unit}"),
    "intermediate": N_("Intermediate sight, {unit}"),
    "backward": N_("Return run, {unit}"),
    "dated": N_("Heights of a date, {unit}"),
}


def _as(column: Column, field: Field, unit: Unit = "", words: dict[str, str] | None = None) -> Choice:
    change = columns_as([column], field=field, unit=unit, words=words or {})
    if not unit:
        return choice(field, FIELD_TITLES[field], change)
    return choice(f"{field}-{unit.replace(' ', '')}", _WITH_UNIT[field], change, unit=unit)


def _not_data(column: Column) -> Choice:
    return choice("not-data", N_("Not data"), columns_as([column], field="ignored"))


def _in_place_of(column: Column, other: Column, unit: Unit) -> Choice:
    change = Change(
        columns=(Column(other.index, "ignored", line=other.line), Column(column.index, other.field, unit, column.line))
    )
    return choice("instead", N_("Use it in place of “{column}”"), change, column=other.name)


def _is_computed_from_the_readings(draft: Draft, column: Column, heading: Heading) -> bool:
    """A column of a book is taken for its levels, heights of instrument or rises if it agrees with them."""
    for field in _COMPUTED_IN_A_BOOK:
        unit = heading.unit or settle_companion(draft, Column(column.index, field, line=column.line))
        change = columns_as([column], field=field, unit=unit)
        check = next(check for check in draft.checks(change) if any(c.place == column.place for c in check.columns))
        is_as_headed = heading.meaning in (field, "h") and check.agreeing and not check.differing
        if check.confirms or is_as_headed:
            draft.decide(change)
            return True
    return False


def _levels_confirm_every_sight(draft: Draft) -> bool:
    """Then no other column can change a height: whatever it holds, the booker has not applied it."""
    records = draft.records(whole=True)
    ahead = [records.values(side, strict=False) for side in ("intermediate", "foresight", "reading")]
    sights = sum(value is not None for values in ahead for value in values)
    if draft.table.shape == "readings" or draft.table.rows_per_record > 1:
        sights = 0  # several readings make one sight
    checks = [check for check in draft.checks(whole=True) if check.columns[0].field != "instrument"]
    return any(check.confirms and not check.differing and len(check.agreeing) >= sights for check in checks)


def _choices_in_a_book(draft: Draft, column: Column, heading: Heading, contents: Contents) -> list[Choice]:
    """Empty if the column cannot matter."""
    table, choices = draft.table, []
    shortest, longest = _SIGHT_LENGTHS
    could_be_distances = all(shortest <= value <= longest for value in contents.figures) and not heading.tags - {
        "length"
    }
    if (
        could_be_distances
        and heading.unit in ("", "m", *FEET)
        and not table.having("length", *DISTANCES)
        and 2 * len(contents.filled) > len(contents.texts)
    ):
        choices.append(_as(column, "length", heading.unit or ground_unit(draft)))
    if not _levels_confirm_every_sight(draft):
        unit = heading.unit or settle_companion(draft, Column(column.index, "plus", line=column.line))
        choices += [_as(column, "plus", unit), _as(column, "minus", unit)]
        if table.shape == "book" and not table.having("intermediate"):
            choices.append(_as(column, "intermediate", unit))
    return [_not_data(column), *choices] if choices else []


def _is_a_residual(draft: Draft, heading: Heading, contents: Contents) -> bool:
    """Beside a height difference, δ, v or "difference" over small figures is what is left of it after some sum."""
    steps = [abs(v) for column in draft.table.having(*STEPS) for v in draft.records().metres(column, strict=False) if v]
    largest = max(map(abs, contents.figures))
    is_in_mm = heading.unit == "mm" or (not heading.unit and decimals_of(contents.figures) <= 2)
    is_small = largest / (1e3 if is_in_mm else 1) <= _SHARE_OF_A_RESIDUAL * max(steps, default=0.0)
    is_named_so = heading.meaning == "difference" or (
        is_a_symbol(heading) and heading.meaning in ("dh", "foresight", "backsight")
    )
    return is_named_so and is_small


def _choices_among_runs(draft: Draft, column: Column, heading: Heading, contents: Contents) -> list[Choice]:
    table = draft.table
    if _is_a_residual(draft, heading, contents):
        return []
    if heading.meaning == "height" and contents.is_full:  # that of each run's end, which the adjustment gives anew
        return []
    weights, is_positive = [], contents.is_full and min(contents.figures) > 0
    if (
        is_positive
        and not table.having("stations")
        and contents.is_whole
        and max(contents.figures) <= _MOST_STATIONS_IN_A_RUN
    ):
        weights.append(_as(column, "stations"))
    if is_positive and not table.having("length"):
        units = (
            [heading.unit]
            if heading.unit in ("m", "km", "ft", "usft")
            else []
            if heading.unit
            else units_of_run_lengths(draft, column)
        )
        lengths = [_as(column, "length", unit) for unit in units]
        weights = (
            [*lengths, *weights] if heading.unit or min(contents.figures) > LARGEST_LABEL else [*weights, *lengths]
        )
    others = [_as(column, "sigma", heading.unit or "mm")] if is_positive and not table.having("sigma") else []
    unit = heading.unit or settle_companion(draft, Column(column.index, "plus", line=column.line))
    if heading.meaning in STEPS or heading.meaning in ("h", "mean"):
        others += [_in_place_of(column, own, unit) for own in table.having("dh")]
        others += [_as(column, "backward", unit)] if not table.having("backward") else []
    else:
        others.append(_as(column, "plus", unit))
    # The weights are the likeliest only where the heading does not speak of something else.
    if weights and heading.meaning in ("", "length", "chainage", "n", "stations"):
        return [*weights, *others, _not_data(column)]
    return [_not_data(column), *weights, *others]


def _choices_among_marks(draft: Draft, column: Column, heading: Heading, contents: Contents) -> list[Choice]:
    choices = [_not_data(column)]
    if draft.table.shape == "heights":
        return [] if heading.meaning in ("east", "north", "x", "y") else [*choices, _as(column, "dated", heading.unit)]
    choices += [_in_place_of(column, own, heading.unit or own.unit) for own in draft.table.having("height")]
    if min(contents.figures) > 0 and not draft.table.having("sigma") and heading.meaning not in ("height", "h"):
        choices.append(_as(column, "sigma", heading.unit or "mm"))
    return choices


def _choices_for_ticks(draft: Draft, column: Column, contents: Contents) -> list[Choice]:
    ticks = {text: tick_of(text) for text in set(contents.filled)}
    if draft.table.shape == "runs":
        in_use = {"": "no"} if "no" not in ticks.values() else {}
        meanings = [_as(column, "rejected", words=ticks), _as(column, "enabled", words=ticks | in_use)]
        return [_not_data(column), *(own for own in meanings if not draft.table.having(own.change.columns[0].field))]
    if draft.table.shape == "marks":
        roles = {text: "fixed" if tick == "yes" else "new" for text, tick in (ticks | {"": "no"}).items()}
        held = choice("fixed", N_("Only the ticked marks are fixed"), columns_as([column], field="role", words=roles))
        return [_not_data(column), *([] if draft.table.having("role") else [held])]
    records = draft.records(whole=True)
    ticked = [records.row_of(record, column) for record, text in enumerate(contents.texts) if tick_of(text) == "yes"]

    def ticked_rows_are(role: RowRole, template: str) -> Choice:
        return choice(
            role.replace(" ", "-"), template, Change(_not_data(column).change.columns, rows_as(role, ticked).rows)
        )

    leave_out = ticked_rows_are("left out", N_("Leave the ticked rows out"))
    if draft.table.shape == "heights":
        return [_not_data(column), leave_out]
    inverted = ticked_rows_are("inverted", N_("The staff was inverted in the ticked rows"))
    if "inverted" in meanings_in(column.heading, "remarks"):
        return [inverted, _not_data(column)]
    return [_not_data(column), inverted, leave_out]


def _choices_for_words(draft: Draft, column: Column, contents: Contents) -> list[Choice]:
    """Words matter only if they could be names, signs or roles that the table lacks."""
    table, distinct = draft.table, set(contents.filled)
    if table.shape in ("book", "readings") and not table.having(*NAMES, "chainage", "remarks") and len(distinct) > 1:
        return [_as(column, "point"), _not_data(column)]
    if table.shape == "marks" and not table.having("role") and all(meaning_of(text, "roles") for text in distinct):
        return [_as(column, "role", words={text: meaning_of(text, "roles") for text in distinct}), _not_data(column)]
    return []


def _holds_signs(draft: Draft, contents: Contents) -> bool:
    return (
        draft.table.shape == "runs"
        and not draft.table.having("sign")
        and {"minus"} <= set(map(sign_of, filter(None, contents.texts))) <= {"plus", "minus"}
        and not any(map(str.isalpha, contents.texts))
    )


def _is_plainly_headed(draft: Draft, heading: Heading, contents: Contents) -> bool:
    if heading.meaning in _PLAIN or contents.counts_the_rows:
        return True
    if heading.meaning == "correction":  # beside corrected values, it is the office's own adjustment
        return any(read_heading(column.heading).meaning in ("derived", "adjusted") for column in draft.table.columns)
    # The number of a staff, an instrument or a type.
    is_a_label = contents.holds_figures and contents.is_whole and max(contents.figures) <= LARGEST_LABEL
    return is_a_label and heading.meaning in ("reading", "instrument", "role", "kind", "sign", "stations")


def _choices(draft: Draft, column: Column, heading: Heading, contents: Contents) -> list[Choice]:
    """The likeliest first. Empty if the column cannot matter."""
    if _holds_signs(draft, contents):
        return [
            _as(column, "sign", words={text: sign_of(text) for text in set(contents.texts) if text}),
            _not_data(column),
        ]
    if not contents.filled or (contents.is_constant and not contents.figures):
        return []
    if _is_plainly_headed(draft, heading, contents):
        return []
    if contents.holds_ticks and not contents.is_constant:
        return _choices_for_ticks(draft, column, contents)
    if not contents.holds_figures:
        return _choices_for_words(draft, column, contents)
    if has_headings_of_results(own.heading for own in draft.table.columns):
        return []  # levelgui exported this table, and its other figures are statistics
    if draft.table.shape == "runs":
        return _choices_among_runs(draft, column, heading, contents)
    if draft.table.shape in ("marks", "heights"):
        return _choices_among_marks(draft, column, heading, contents)
    return _choices_in_a_book(draft, column, heading, contents)


def account_for_columns(draft: Draft) -> None:
    """Every column gets a field: a computed one that the readings bear out, a note, or what the user answers."""
    records = draft.records(whole=True)
    unsaid = [
        (column, read_heading(column.heading), Contents(records.texts(column))) for column in draft.table.having("")
    ]
    if draft.table.having(*SIGHTS, "reading"):
        unsaid = [
            (column, heading, contents)
            for column, heading, contents in unsaid
            if not (
                contents.holds_figures
                and heading.meaning not in _PLAIN
                and _is_computed_from_the_readings(draft, column, heading)
            )
        ]
    for column, heading, contents in unsaid:
        if not (choices := _choices(draft, column, heading, contents)):
            draft.assume(columns_as([column], field="note"))
            continue
        if contents.holds_figures and not contents.holds_ticks:
            template = N_("What is column {column}? It holds figures from {least} to {most}.")
        else:
            template = N_("What is column {column}? It holds “{text}” and the like.")
        values = {
            "least": f"{min(contents.figures, default=0):.10g}",
            "most": f"{max(contents.figures, default=0):.10g}",
        }
        name = f"{column.letter}, “{column.heading}”" if column.heading else column.letter
        text = draft.words(template, None, "warning", column=name, text=(contents.filled or ["-"])[0][:40], **values)
        draft.ask(
            f"column-{column.letter}-{column.line}" if column.line else f"column-{column.letter}",
            text,
            choices,
            [column],
        )
