"""Columns that have no field. One that could change a height, a weight or the verdict becomes a question."""

from levelgui.formats.own_output import has_headings_of_results
from levelgui.formats.tables.fields import SIGHTS
from levelgui.formats.tables.propose.contents import Contents
from levelgui.formats.tables.propose.draft import Draft, columns_as
from levelgui.formats.tables.propose.headings import read_heading
from levelgui.formats.tables.propose.meanings import Leftover, possible_meanings
from levelgui.formats.tables.propose.units import unit_beside_the_measurements
from levelgui.i18n import N_
from levelgui.model.layouts import Choice, Column, Field

# Headings of what cannot matter: the circumstances, numbers that only label, and results that are computed anew.
_PLAIN = {"aside", "date", "number", "line", "class", "station", "point", "remarks", "derived", "adjusted"}
_NUMBERED_THINGS = {"reading", "instrument", "role", "kind", "sign", "stations"}  # as in "Staff | 2"
_TRIED_AS: tuple[Field, ...] = ("height", "instrument", "dh")


def account_for_columns(draft: Draft) -> None:
    """Every column gets a field: a computed one that the readings bear out, a note, or what the user answers."""
    records = draft.records(whole=True)
    columns = draft.table.having("")
    leftovers = [Leftover(column, read_heading(column.heading), Contents(records.texts(column))) for column in columns]
    if draft.table.having(*SIGHTS, "reading"):
        leftovers = [leftover for leftover in leftovers if not _take_as_computed(draft, leftover)]
    for leftover in leftovers:
        choices = [] if _cannot_matter(draft, leftover) else possible_meanings(draft, leftover)
        if choices and not _is_a_statistic_of_ours(draft, leftover):
            _ask(draft, leftover, choices)
        else:
            draft.decide(columns_as([leftover.column], field="note"))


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
    if not any(cells.texts) or cells.counts_the_rows or meaning in _PLAIN:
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
