"""Whether 1,250 is one and a quarter, or a thousand two hundred and fifty."""

import re
from itertools import pairwise

from levelgui.formats.tables.confirm import closing_loops
from levelgui.formats.tables.fields import FIGURES, STEPS
from levelgui.formats.tables.figures import MAYBE_THOUSANDS, figure_in
from levelgui.formats.tables.propose.draft import Draft, choice, columns_as
from levelgui.formats.tables.propose.headings import unit_of
from levelgui.formats.tables.read import Problem, Records, read_sections
from levelgui.formats.tables.sheet import NumberCell
from levelgui.i18n import N_, _
from levelgui.model.layouts import Column, TableLayout

_DECIMAL_SIGN = re.compile(r"([.,])[0-9]+$")
_OTHER_SIGN = {".": ",", ",": "."}
_LEAST_WHOLE_AMONG_THOUSANDS = 20  # a whole number this large does not belong with 1.25
_TIMES_LARGER = 5  # nor with any figure that is this much smaller
_SMALL_UNITS = ("mm", "0.1 mm", "0.01 mm")


def _proven_signs(texts: list[str]) -> set[str]:
    """The signs that stand where they cannot be parting thousands."""
    return {found[1] for text in texts if (found := _DECIMAL_SIGN.search(text)) and not MAYBE_THOUSANDS.fullmatch(text)}


def _loops_score(draft: Draft, column: Column, decimal: str) -> int:
    if draft.table.shape != "runs" or column.field not in STEPS:
        return 0
    sections = read_sections(draft.records(columns_as([column], decimal=decimal)))
    return closing_loops(sections.starts, sections.ends, sections.forward).score


def settle_decimal_signs(draft: Draft) -> None:
    if not draft.sheet.separator:  # a workbook's numbers are numbers already
        return
    records = draft.records()
    texts = {column.place: records.texts(column) for column in draft.table.having(*FIGURES)}
    in_the_table = _proven_signs([text for own in texts.values() for text in own])
    for column in draft.table.having(*FIGURES):
        own = texts[column.place]
        twofold = [text for text in own if MAYBE_THOUSANDS.fullmatch(text) and not isinstance(text, NumberCell)]
        if twofold and not column.decimal and twofold[0][-4] not in _proven_signs(own):
            _settle(draft, column, own, twofold[0], in_the_table)


def _settle(draft: Draft, column: Column, texts: list[str], example: str, signs_in_the_table: set[str]) -> None:
    sign = example[-4]
    as_decimal, as_thousands = columns_as([column], decimal=sign), columns_as([column], decimal=_OTHER_SIGN[sign])
    wholes = [abs(figure_in(text) or 0) for text in texts if text and not _DECIMAL_SIGN.search(text)]
    unit = column.unit or unit_of(column.heading)
    # Each of these speaks for thousands.
    other_sign_is_decimal = signs_in_the_table == {_OTHER_SIGN[sign]} or _OTHER_SIGN[sign] in _proven_signs(texts)
    least_whole, as_written = min(filter(None, wholes), default=0.0), abs(figure_in(example) or 0.0)
    is_among_hundreds = least_whole >= _LEAST_WHOLE_AMONG_THOUSANDS and least_whole >= _TIMES_LARGER * as_written
    is_too_small_as_written = unit in _SMALL_UNITS or (
        column.field == "length" and unit == "m" and draft.table.shape == "runs"
    )
    evidence = other_sign_is_decimal + is_among_hundreds + is_too_small_as_written
    if not evidence:
        return
    loops = _loops_score(draft, column, _OTHER_SIGN[sign]) - _loops_score(draft, column, sign)
    if loops < 0:
        return
    if loops > 0 or evidence >= 2:
        draft.decide(as_thousands)
        draft.say(N_("“{text}” under “{column}” is read as a whole number."), text=example, column=column.name)
        return
    template = N_("“{text}” under “{column}” could mean two numbers.")
    choices = [
        choice("decimal", N_("The sign is a decimal sign"), as_decimal),
        choice("thousands", N_("The sign parts the thousands"), as_thousands),
    ]
    likelier_first = (
        choices[::-1]
        if is_among_hundreds or (other_sign_is_decimal and column.field == "length" and unit != "km")
        else choices
    )
    draft.ask(
        f"decimal-{column.letter}", draft.words(template, text=example, column=column.name), likelier_first, [column]
    )


def split_numbers(records: Records, told: TableLayout) -> list[Problem]:
    """In a file that commas part, 1,5 without quotes makes its row longer than the header, and shifts its cells."""
    sheet, width = records.sheet, max((column.index + 1 for column in told.columns if column.heading), default=0)
    if sheet.separator != "," or not width or sheet.filled_columns[-1] < width or told.column_at(0, width).field:
        return []
    cause, problems = _("The row has more cells than the header. Is a decimal comma splitting a number?"), []
    for place in records.places[0]:
        cells = sheet.rows[place]
        has_halves = any(whole.lstrip("+-−").isdigit() and rest.isdigit() for whole, rest in pairwise(cells))
        if sheet.cell(place, width) and has_halves:
            problems.append(Problem(cause, sheet.numbers[place]))
    return problems
