"""Whether 1,250 is one and a quarter, or a thousand two hundred and fifty."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from levelgui.formats.tables.confirm import closing_loops
from levelgui.formats.tables.fields import FIGURES, SIGHTS, STEPS
from levelgui.formats.tables.figures import MAYBE_THOUSANDS, figure_in
from levelgui.formats.tables.propose.draft import Draft, choice, columns_as
from levelgui.formats.tables.read import Problem, Records, read_sections
from levelgui.i18n import N_, _
from levelgui.model.layouts import Column, TableLayout

_DECIMAL_SIGN = re.compile(r"([.,])[0-9]+$")
_OTHER_SIGN = {".": ",", ",": "."}
_LEAST_WHOLE_AMONG_THOUSANDS = 20  # a whole number this large does not belong with 1.25
_TIMES_LARGER = 5  # nor with any figure that is this much smaller
_SIGNS_THAT_PROVE = 2


class _SignsOfThousands(NamedTuple):
    other_sign_is_decimal: bool  # elsewhere in the table
    stands_among_hundreds: bool
    is_too_small_as_written: bool  # 1.25 mm as a height difference, or 1.25 m as the length of a run


def _proven_signs(texts: Iterable[str]) -> set[str]:
    """The signs that stand where they cannot be parting thousands."""
    return {found[1] for text in texts if (found := _DECIMAL_SIGN.search(text)) and not MAYBE_THOUSANDS.fullmatch(text)}


def settle_decimal_signs(draft: Draft) -> None:
    records = draft.records()
    texts = {column.place: records.texts(column) for column in draft.table.having(*FIGURES)}
    in_the_table = _proven_signs(text for own in texts.values() for text in own)
    for line, index in texts:
        if (column := draft.table.column_at(line, index)).decimal:  # perhaps with another of its kind, just now
            continue
        own = texts[column.place]
        beyond_doubt = _proven_signs(own) | ({"."} if draft.setting.is_workbook else set())  # as its numbers are shown
        twofold = (found for found in map(MAYBE_THOUSANDS.fullmatch, own) if found and found[1] not in beyond_doubt)
        if example := next(twofold, None):
            text, sign = example[0], example[1]
            other_sign_is_decimal = in_the_table == {_OTHER_SIGN[sign]} or _OTHER_SIGN[sign] in _proven_signs(own)
            signs = _SignsOfThousands(
                other_sign_is_decimal, _is_among_hundreds(text, own), _is_too_small(draft, column)
            )
            _settle(draft, column, text, sign, signs)


def _is_among_hundreds(example: str, texts: list[str]) -> bool:
    wholes = [abs(figure_in(text) or 0.0) for text in texts if not _DECIMAL_SIGN.search(text)]
    least = min(filter(None, wholes), default=0.0)
    return least >= max(_LEAST_WHOLE_AMONG_THOUSANDS, _TIMES_LARGER * abs(figure_in(example) or 0.0))


def _is_too_small(draft: Draft, column: Column) -> bool:
    if column.field == "length" and draft.table.shape == "runs":
        return column.unit in ("m", "ft", "usft")
    return column.field != "sigma" and column.unit in ("mm", "0.1 mm", "0.01 mm")


def _with_its_kind(draft: Draft, column: Column) -> list[Column]:
    """The readings of a book are all written one way, and so are forward and return runs."""
    kind = next((fields for fields in (SIGHTS, STEPS) if column.field in fields), ())
    return [own for own in draft.table.having(*kind) if own.unit == column.unit and not own.decimal] or [column]


def _loops_score(draft: Draft, column: Column, decimal: str) -> int:
    if draft.table.shape != "runs" or column.field not in STEPS:
        return 0
    sections = read_sections(draft.records(columns_as([column], decimal=decimal)))
    return closing_loops(sections.starts, sections.ends, sections.forward).score


def _settle(draft: Draft, column: Column, example: str, sign: str, signs: _SignsOfThousands) -> None:
    """A lone sign is the decimal sign, unless something speaks for thousands."""
    if not any(signs):
        return
    loops_gain = _loops_score(draft, column, _OTHER_SIGN[sign]) - _loops_score(draft, column, sign)
    alike = _with_its_kind(draft, column)
    decimal = choice("decimal", N_("The sign is a decimal sign"), columns_as(alike, decimal=sign))
    thousands = choice("thousands", N_("The sign parts the thousands"), columns_as(alike, decimal=_OTHER_SIGN[sign]))
    if loops_gain > 0 or (loops_gain == 0 and sum(signs) >= _SIGNS_THAT_PROVE):
        draft.decide(thousands.change)
        draft.say(N_("“{text}” under “{column}” is read as a whole number."), text=example, column=column.name)
    elif loops_gain == 0:
        is_a_size = column.field in (*SIGHTS, "length") and column.unit != "km"  # which cannot be as small as written
        answers = [thousands, decimal] if signs.stands_among_hundreds or is_a_size else [decimal, thousands]
        text = draft.notice(N_("“{text}” under “{column}” could mean two numbers."), text=example, column=column.name)
        draft.ask(f"decimal-{column.letter}", text, answers, [column])


def split_numbers(records: Records, told: TableLayout) -> list[Problem]:
    """In a file that commas part, 1,5 without quotes makes its row longer than the header, and shifts its cells."""
    sheet, width = records.sheet, max((column.index + 1 for column in told.columns if column.heading), default=0)
    if (
        sheet.separator != ","
        or not width
        or not sheet.rows
        or sheet.filled_columns[-1] < width
        or told.column_at(0, width).field
    ):
        return []
    cause, problems = _("The row has more cells than the header. Is a decimal comma splitting a number?"), []
    for place in records.places[0]:
        has_halves = any(
            whole.lstrip("+-−").isdigit() and rest.isdigit() for whole, rest in pairwise(sheet.rows[place])
        )
        if sheet.cell(place, width) and has_halves:
            problems.append(Problem(cause, sheet.numbers[place]))
    return problems
