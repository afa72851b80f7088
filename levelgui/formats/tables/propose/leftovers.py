"""Columns that have no field. One that could change a height, a weight or the verdict becomes a question."""

from levelgui.formats.own_output import has_headings_of_results
from levelgui.formats.tables.fields import SIGHTS
from levelgui.formats.tables.propose.contents import Contents
from levelgui.formats.tables.propose.draft import Draft, choice, columns_as
from levelgui.formats.tables.propose.headings import read_heading
from levelgui.formats.tables.propose.meanings import Leftover, possible_meanings
from levelgui.formats.tables.propose.units import unit_beside_the_measurements
from levelgui.formats.tables.propose.worked_out import is_worked_out
from levelgui.i18n import N_
from levelgui.model.layouts import Choice, Column, Field
from levelgui.model.notices import listing

# Headings of what cannot matter: the circumstances, numbers that only label, and results that are computed anew.
_PLAIN = {"aside", "date", "number", "line", "class", "station", "point", "remarks", "derived", "adjusted"}
_NUMBERED_THINGS = {"reading", "instrument", "role", "kind", "sign", "stations"}  # as in "Staff | 2"
_MOST_QUESTIONS_ON_COLUMNS = 8  # more of them are asked about together
_TRIED_AS: tuple[Field, ...] = ("height", "instrument", "dh")


def account_for_columns(draft: Draft) -> None:
    """Every column gets a field: a computed one that the readings bear out, a note, or what the user answers."""
    records = draft.records(whole=True)
    columns = draft.table.having("")
    leftovers = [Leftover(column, read_heading(column.heading), Contents(records.texts(column))) for column in columns]
    if draft.table.having(*SIGHTS, "reading"):
        leftovers = [leftover for leftover in leftovers if not _take_as_computed(draft, leftover)]
    if len(leftovers) > _MOST_QUESTIONS_ON_COLUMNS:
        likely_no_data = [own.column for own in leftovers if _choices(draft, own)[:1] == [own.not_data]]
        if len(likely_no_data) > _MOST_QUESTIONS_ON_COLUMNS:
            _ask_about_many(draft, likely_no_data)
            leftovers = [leftover for leftover in leftovers if leftover.column not in likely_no_data]
    for leftover in leftovers:
        if choices := _choices(draft, leftover):
            _ask(draft, leftover, choices)
        else:
            draft.decide(columns_as([leftover.column], field="note"))


def _choices(draft: Draft, leftover: Leftover) -> list[Choice]:
    """Empty if there is nothing to ask."""
    is_plain = _cannot_matter(draft, leftover) or _is_a_statistic_of_ours(draft, leftover)
    return [] if is_plain else possible_meanings(draft, leftover)


def _take_as_computed(draft: Draft, leftover: Leftover) -> bool:
    """A column of a book is taken for its levels, heights of instrument or rises if it agrees with them."""
    column, heading = leftover.column, leftover.heading
    if not leftover.cells.holds_figures or heading.meaning in _PLAIN:
        return False
    for field in _TRIED_AS:
        unit = heading.unit or unit_beside_the_measurements(draft, Column(column.index, field, line=column.line))
        change = columns_as([column], field=field, unit=unit)
        (check,) = (check for check in draft.checks(change) if column.place in (own.place for own in check.columns))
        is_as_headed = heading.meaning in (field, "h") and check.agreeing and not check.differing
        if check.confirms or is_as_headed:
            draft.decide(change)
            return True
    return False


def _cannot_matter(draft: Draft, leftover: Leftover) -> bool:
    meaning, cells = leftover.heading.meaning, leftover.cells
    if meaning == "number" and not leftover.heading.is_sure and not cells.holds_figures:
        return False  # "№" and a word that is not known, over names
    if "ellipsoidal" in leftover.heading.tags and draft.table.shape == "marks" and not draft.table.having("height"):
        return False  # only the engineer knows whether the job is on such heights
    if not any(cells.texts) or cells.counts_the_rows or meaning in _PLAIN or is_worked_out(draft, leftover):
        return True
    if cells.is_constant and not cells.figures and not leftover.is_headed_as_ticks:
        return True  # the same word in every row tells none from another
    if meaning == "correction":  # beside corrected values, it is the office's own adjustment
        return any(read_heading(column.heading).meaning in ("derived", "adjusted") for column in draft.table.columns)
    return meaning in _NUMBERED_THINGS and cells.holds_labels


def _is_a_statistic_of_ours(draft: Draft, leftover: Leftover) -> bool:
    """A table that levelgui has exported has many columns of figures, and all are results."""
    headings = (column.heading for column in draft.table.columns)
    return not leftover.cells.holds_ticks and has_headings_of_results(headings)


def _ask(draft: Draft, leftover: Leftover, choices: list[Choice]) -> None:
    column, cells = leftover.column, leftover.cells
    name = f"{column.letter}, “{column.heading}”" if column.heading else column.letter
    if cells.holds_figures and not cells.holds_ticks:
        template = N_("What is column {column}? It holds figures from {least} to {most}.")
        text = draft.notice(
            template, column=name, least=f"{min(cells.figures):.10g}", most=f"{max(cells.figures):.10g}"
        )
    else:
        template = N_("What is column {column}? It holds “{text}” and the like.")
        text = draft.notice(template, column=name, text=next(filter(None, cells.texts))[:40])
    key = f"column-{column.letter}" + (f"-{column.line + 1}" if column.line else "")
    draft.ask(key, text, choices, [column])


def _ask_about_many(draft: Draft, columns: list[Column]) -> None:
    template = N_("Many columns are not understood: {columns}. If any of them holds data, say what it is.")
    text = draft.notice(template, columns=listing(column.letter for column in columns))
    draft.ask("column-many", text, [choice("not-data", N_("Not data"), columns_as(columns, field="ignored"))], columns)
