"""Filling in the blanks of a table's layout, step by step."""

from levelgui.formats.tables.fields import FIELD_TITLES, UNUSED
from levelgui.formats.tables.propose.book_habits import find_intermediates, settle_book_habits, vouch_for_intermediates
from levelgui.formats.tables.propose.decimals import settle_decimal_signs
from levelgui.formats.tables.propose.draft import Draft, Setting, choice
from levelgui.formats.tables.propose.headings import read_heading
from levelgui.formats.tables.propose.leftovers import account_for_columns
from levelgui.formats.tables.propose.lengths import settle_other_units
from levelgui.formats.tables.propose.remarks import weigh_remarks
from levelgui.formats.tables.propose.rows import give_rows_their_roles
from levelgui.formats.tables.propose.run_habits import ask_about_summaries, settle_control, settle_run_habits
from levelgui.formats.tables.propose.units import settle_vertical_units, take_written_units
from levelgui.formats.tables.propose.words import date_the_columns, explain_names, explain_words
from levelgui.formats.tables.read import what_is_lacking
from levelgui.formats.tables.sheet import Sheet
from levelgui.i18n import N_, _
from levelgui.model.layouts import Change, Column, TableLayout
from levelgui.model.notices import listing


def complete(sheet: Sheet, told: TableLayout, setting: Setting) -> Draft:
    """`sheet` holds the cells of this table alone. Whatever `told` says, stands."""
    draft = Draft(sheet, told, setting)
    lines = range(max(told.rows_per_record, 1))
    draft.decide(Change(columns=tuple(Column(index, line=line) for line in lines for index in sheet.filled_columns)))
    if what_is_lacking(told):
        return draft
    if told.shape == "book":
        find_intermediates(draft)
    give_rows_their_roles(draft)
    if not draft.records():
        return draft
    explain_words(draft)
    explain_names(draft)
    date_the_columns(draft)
    take_written_units(draft)
    settle_decimal_signs(draft)
    settle_vertical_units(draft)
    settle_other_units(draft)
    if told.shape == "runs":
        settle_run_habits(draft)
        ask_about_summaries(draft)
    elif told.shape in ("book", "readings"):
        settle_book_habits(draft)
        vouch_for_intermediates(draft)
    account_for_columns(draft)
    if told.shape == "marks":
        settle_control(draft)
    weigh_remarks(draft)
    _vouch_for_the_columns(draft)
    return draft


def _vouch_for_the_columns(draft: Draft) -> None:
    """Columns that no heading names are proven by a book's arithmetic, or else shown to the user."""
    used = [column for column in draft.told.columns if column.field not in UNUSED]
    names = listing((f"{column.name} = {_(FIELD_TITLES[column.field])}" for column in used), 20)
    if draft.table.assumed:
        choices = [choice("yes", N_("That is right"), Change(confirms_columns=True))]
        if ends := draft.table.having("from", "to"):
            swapped = tuple(Column(end.index, "to" if end.field == "from" else "from", line=end.line) for end in ends)
            choices.append(
                choice("swap", N_("From and To are the other way round"), Change(swapped, confirms_columns=True))
            )
        template = N_("No heading that is understood says what the columns are. They are read as: {names}.")
        draft.ask("columns", draft.notice(template, names=names), choices)
        draft.questions.insert(0, draft.questions.pop())
        return
    is_unheaded = any(
        read_heading(column.heading).meaning != column.field for column in draft.table.having("backsight")
    )
    if is_unheaded and any(check.confirms for check in draft.checks()):
        draft.say(N_("The table's own arithmetic shows what its columns are: {names}."), names=names)
