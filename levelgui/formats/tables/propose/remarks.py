"""Single cells that put their row in doubt: a word such as "inverted", brackets, a reading taller than any staff."""

from collections.abc import Callable, Iterable
from functools import partial

from levelgui.formats.tables.confirm import closing_loops
from levelgui.formats.tables.fields import SIGHTS, STEPS, computed_fields
from levelgui.formats.tables.figures import METRES_IN, figure_in, unit_in
from levelgui.formats.tables.propose.draft import Draft, choice, rows_as
from levelgui.formats.tables.propose.vocabulary import meaning_of, meanings_in
from levelgui.formats.tables.propose.words import rejects_its_row
from levelgui.formats.tables.read import read_sections
from levelgui.i18n import N_
from levelgui.model.layouts import LAST_ROW, Change, Choice, Column, Correction, Field
from levelgui.model.notices import spans
from levelgui.model.values import TALLEST_STAFF_M

_TEXT_FIELDS: tuple[Field, ...] = ("remarks", "note", "rejected")
_MOST_QUESTIONS_ON_READINGS = 5
_MOST_WORDS_OF_A_CAPTION = 3  # such as "Rejected runs:"
_TO_BE_USED = N_("“{text}”: are these rows to be used: {rows}?")


def _rows_saying(draft: Draft, columns: list[Column], says: Callable[[str], object]) -> dict[int, str]:
    """The rows of data in which one of these columns says it, and whose role the user has not given."""
    records, found = draft.records(whole=True), dict[int, str]()
    for column in columns:
        texts = records.texts(column)
        if telling := set(filter(says, filter(None, set(texts)))):
            found |= {records.row_of(record, column): text for record, text in enumerate(texts) if text in telling}
    return {row: found[row] for row in sorted(found) if row not in draft.told.rows}


def _says_inverted(text: str) -> bool:
    return not text[-1].isdigit() and not meanings_in(text, "remarks").isdisjoint(("inverted", "perhaps inverted"))


def _settle_inverted_staffs(draft: Draft) -> None:
    """The book's own level of the point shows how the staff stood. Without one, the user is asked."""
    rows = _rows_saying(draft, draft.table.having(*_TEXT_FIELDS, "point", "to"), _says_inverted)
    negative = (
        _rows_saying(draft, draft.table.having(*SIGHTS, "reading"), lambda text: (figure_in(text) or 0) < 0)
        if rows
        else {}
    )
    if rows := {row: text for row, text in rows.items() if row not in negative}:
        upright, inverted = draft.agreeing_rows(), draft.agreeing_rows(rows_as("inverted", rows))
        draft.decide(rows_as("inverted", rows.keys() & inverted - upright))
        if unproven := [row for row in rows if row not in upright | inverted]:
            template = N_("“{text}”: was the staff inverted in these rows: {rows}?")
            text = draft.notice(template, unproven[0], text=rows[unproven[0]][:40], rows=spans(unproven))
            choices = [
                choice("inverted", N_("The staff was inverted"), rows_as("inverted", unproven)),
                choice("upright", N_("Read them as they are"), rows_as("data", unproven)),
            ]
            is_plain = all("inverted" in meanings_in(rows[row], "remarks") for row in unproven)  # INV is a pipe's too
            draft.ask("inverted", text, choices if is_plain else choices[::-1])


def _as_they_are(draft: Draft, rows: Iterable[int]) -> Change:
    """Saying so of a row settles it, and keeps a role that was proposed for it, such as "inverted"."""
    return Change(rows={row: draft.table.rows.get(row, "data") for row in rows})


def _set_aside(draft: Draft, rows: Iterable[int]) -> Choice:
    if draft.table.shape == "runs":
        return choice("reject", N_("Disable them"), rows_as("disabled", rows))
    return choice("reject", N_("Leave them out"), rows_as("left out", rows))


def _says_rejected(text: str) -> bool:
    return rejects_its_row(text) or "rejected" in meanings_in(text, "remarks")


def _ask_about_notes_between_rows(draft: Draft) -> None:
    """A title or a remark in a row of its own does not say which rows it means."""
    notes = draft.rows_with_role("title") | draft.rows_with_role("text")
    for row in (row for row in notes if row not in draft.told.rows):
        text, as_it_is = " ".join(filter(None, notes[row])), _as_they_are(draft, [row])
        is_of_a_book = bool(draft.table.having(*SIGHTS, "reading"))
        if is_of_a_book and "inverted" in meanings_in(text, "remarks") and not any(c.confirms for c in draft.checks()):
            template = N_("“{text}”: if the staff was inverted, label those rows so, or give their readings a minus.")
            agreed = choice("as-they-are", N_("Read them as they are"), as_it_is)
            draft.ask(f"row-{row}", draft.notice(template, row, text=text[:60]), [agreed])
        elif _says_rejected(text) and len(text.split()) <= _MOST_WORDS_OF_A_CAPTION:
            next_note = min((other for other in notes if other > row), default=LAST_ROW)
            if under := [
                own for own in draft.records(whole=True).rows if row < own < next_note and own not in draft.told.rows
            ]:
                words = draft.notice(_TO_BE_USED, row, text=text[:40], rows=spans(under))
                draft.ask(f"row-{row}", words, [choice("use", N_("Use them"), as_it_is), _set_aside(draft, under)])


def _ask_about_rejections(draft: Draft) -> None:
    disabled = {text for own in draft.table.having("rejected") for text, word in own.words.items() if word == "yes"}
    lists_benchmarks = draft.table.shape == "marks" and not draft.table.has_habit("not_control")

    def puts_its_row_in_doubt(text: str) -> bool:
        is_no_benchmark = meaning_of(text, "remarks") == "unfit" or meaning_of(text, "roles") == "new"
        return text not in disabled and (_says_rejected(text) or (lists_benchmarks and is_no_benchmark))

    rows = _rows_saying(draft, draft.table.having(*_TEXT_FIELDS), puts_its_row_in_doubt)
    if lists_benchmarks:
        records = draft.records(whole=True)
        not_held = {row for row, role in zip(records.rows, records.meanings("role"), strict=True) if role == "new"}
        rows = {row: text for row, text in rows.items() if row not in not_held}
    if rows:
        first = next(iter(rows))
        choices = [choice("use", N_("Use them"), _as_they_are(draft, rows)), _set_aside(draft, rows)]
        draft.ask("rejected", draft.notice(_TO_BE_USED, first, text=rows[first][:40], rows=spans(rows)), choices)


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
        proven = draft.agreeing_rows()
        rows = {row: text for row, text in rows.items() if row not in proven}
    if rows:
        first, template = next(iter(rows)), N_("What do the brackets of “{text}” mean? Rows {rows}.")
        choices = [
            choice("negative", N_("A minus, or an inverted staff"), rows_as("data", rows)),
            choice("leave-out", N_("Leave them out"), rows_as("left out", rows)),
        ]
        draft.ask("brackets", draft.notice(template, first, text=rows[first], rows=spans(rows)), choices)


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
        words = draft.notice(N_("A reading of {text} is more than any staff is long."), row, text=text)
        draft.ask(f"cell-{column.letter}{row}", words, choices)


def weigh_remarks(draft: Draft) -> None:
    if draft.table.having(*SIGHTS, "reading"):
        _settle_inverted_staffs(draft)
        _ask_about_tall_readings(draft)
    _ask_about_notes_between_rows(draft)
    _ask_about_brackets(draft)
    _ask_about_rejections(draft)
