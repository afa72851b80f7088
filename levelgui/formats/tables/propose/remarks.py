"""Single cells that put their row in doubt: a word such as "inverted", brackets, a reading taller than any staff."""

from collections.abc import Callable
from functools import partial

from levelgui.formats.tables.confirm import closing_loops
from levelgui.formats.tables.fields import SIGHTS, STEPS, computed_fields
from levelgui.formats.tables.figures import METRES_IN, figure_in, unit_in
from levelgui.formats.tables.propose.draft import Draft, choice, rows_as
from levelgui.formats.tables.propose.vocabulary import meanings_in
from levelgui.formats.tables.propose.words import rejects_its_row
from levelgui.formats.tables.read import read_sections
from levelgui.i18n import N_
from levelgui.model.layouts import Change, Column, Correction, Field
from levelgui.model.notices import spans
from levelgui.model.values import TALLEST_STAFF_M

_TEXT_FIELDS: tuple[Field, ...] = ("remarks", "note", "rejected")
_MOST_QUESTIONS_ON_READINGS = 5


def _rows_saying(draft: Draft, columns: list[Column], says: Callable[[str], object]) -> dict[int, str]:
    """The rows of data in which one of these columns says it, and whose role the user has not given."""
    records, found = draft.records(whole=True), dict[int, str]()
    for column in columns:
        texts = records.texts(column)
        if telling := set(filter(says, filter(None, set(texts)))):
            found |= {records.row_of(record, column): text for record, text in enumerate(texts) if text in telling}
    return {row: found[row] for row in sorted(found) if row not in draft.table.rows}


def _agreeing_rows(draft: Draft, change: Change | None = None) -> set[int]:
    return {row for check in draft.checks(change, whole=True) for row in check.agreeing}


def _says_inverted(text: str) -> bool:
    return not text[-1].isdigit() and "inverted" in meanings_in(text, "remarks")


def _settle_inverted_staffs(draft: Draft) -> None:
    """The book's own level of the point shows how the staff stood. Without one, the user is asked."""
    rows = _rows_saying(draft, draft.table.having(*_TEXT_FIELDS, "point", "to"), _says_inverted)
    negative = (
        _rows_saying(draft, draft.table.having(*SIGHTS, "reading"), lambda text: (figure_in(text) or 0) < 0)
        if rows
        else {}
    )
    if rows := {row: text for row, text in rows.items() if row not in negative}:
        upright, inverted = _agreeing_rows(draft), _agreeing_rows(draft, rows_as("inverted", rows))
        draft.decide(rows_as("inverted", rows.keys() & inverted - upright))
        if unproven := [row for row in rows if row not in upright | inverted]:
            template = N_("“{text}”: was the staff inverted in these rows: {rows}?")
            text = draft.words(template, unproven[0], text=rows[unproven[0]][:40], rows=spans(unproven))
            choices = [
                choice("inverted", N_("The staff was inverted"), rows_as("inverted", unproven)),
                choice("upright", N_("Read them as they are"), rows_as("data", unproven)),
            ]
            draft.ask("inverted", text, choices)


def _ask_about_notes_between_rows(draft: Draft) -> None:
    """A title or a remark in a row of its own does not say which readings it means."""
    sheet = draft.sheet
    notes = [row for row, role in draft.table.rows.items() if role in ("title", "text") and row in sheet.places]
    for row in (row for row in notes if row not in draft.told.rows):
        text = " ".join(filter(None, sheet.rows[sheet.places[row]]))
        if "inverted" in meanings_in(text, "remarks") and not any(check.confirms for check in draft.checks()):
            template = N_("“{text}”: if the staff was inverted, label those rows so, or give their readings a minus.")
            agreed = choice("as-they-are", N_("Read them as they are"), rows_as("text", [row]))
            draft.ask(f"row-{row}", draft.words(template, row, text=text[:60]), [agreed])


def _ask_about_rejections(draft: Draft) -> None:
    def says_rejected(text: str) -> bool:
        return rejects_its_row(text) or "rejected" in meanings_in(text, "remarks")

    disabled = {
        text for column in draft.table.having("rejected") for text, word in column.words.items() if word == "yes"
    }
    rows = _rows_saying(
        draft, draft.table.having(*_TEXT_FIELDS), lambda text: text not in disabled and says_rejected(text)
    )
    if rows:
        first, is_runs = next(iter(rows)), draft.table.shape == "runs"
        template = N_("“{text}”: are these rows to be used: {rows}?")
        reject = choice(
            "reject",
            N_("Disable them") if is_runs else N_("Leave them out"),
            rows_as("disabled" if is_runs else "left out", rows),
        )
        choices = [choice("use", N_("Use them"), rows_as("data", rows)), reject]
        draft.ask("rejected", draft.words(template, first, text=rows[first][:40], rows=spans(rows)), choices)


def _ask_about_brackets(draft: Draft) -> None:
    """They are read as a minus, but bookers also bracket what is not to be used."""
    table = draft.table
    measured = [
        column
        for column in table.having(*SIGHTS, "reading", *STEPS, "height", "dated")
        if column.field not in computed_fields(table)
    ]
    measured = [column for column in measured if "(" in "".join(draft.sheet.texts(column.index))]
    rows = _rows_saying(draft, measured, lambda text: text[0] == "(" and figure_in(text) is not None)
    if rows and table.shape == "runs":
        sections = read_sections(draft.records(whole=True))
        loops = closing_loops(sections.starts, sections.ends, sections.forward)
        has_minus_signs = _rows_saying(draft, measured, lambda text: text[0] in "-−–" and figure_in(text))
        rows = {} if loops.agreeing and not loops.differing and not has_minus_signs else rows
    elif rows and table.having(*SIGHTS, "reading"):
        proven = _agreeing_rows(draft)
        rows = {row: text for row, text in rows.items() if row not in proven}
    if rows:
        first, template = next(iter(rows)), N_("What do the brackets of “{text}” mean? Rows {rows}.")
        choices = [
            choice("negative", N_("A minus, or an inverted staff"), rows_as("data", rows)),
            choice("leave-out", N_("Leave them out"), rows_as("left out", rows)),
        ]
        draft.ask("brackets", draft.words(template, first, text=rows[first], rows=spans(rows)), choices)


def _is_taller_than_a_staff(column: Column, text: str) -> bool:
    return abs(figure_in(text, column.decimal) or 0) * METRES_IN[unit_in(text) or column.unit] > TALLEST_STAFF_M


def _ask_about_tall_readings(draft: Draft) -> None:
    tall = [
        (column, row, text)
        for column in draft.table.having(*SIGHTS, "reading")
        for row, text in _rows_saying(draft, [column], partial(_is_taller_than_a_staff, column)).items()
    ]
    for column, row, text in tall[:_MOST_QUESTIONS_ON_READINGS]:
        choices = [choice("as-written", N_("Read it as it is"), rows_as("data", [row]))]
        if column.unit == "m" and text.isdigit():
            mended = Correction(row, column.index, f"{int(text) / 1e3:.3f}")
            choices.append(choice("mend", N_("Read {text}"), Change(corrections=(mended,)), text=mended.text))
        words = draft.words(N_("A reading of {text} is more than any staff is long."), row, text=text)
        draft.ask(f"cell-{column.letter}{row}", words, choices)


def weigh_remarks(draft: Draft) -> None:
    if draft.table.having(*SIGHTS, "reading"):
        _settle_inverted_staffs(draft)
        _ask_about_notes_between_rows(draft)
        _ask_about_tall_readings(draft)
    _ask_about_brackets(draft)
    _ask_about_rejections(draft)
