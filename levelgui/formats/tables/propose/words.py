"""What the words in a table's cells stand for: signs, kinds of sight, roles, ticks, ditto marks."""

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain

from levelgui.formats.tables.propose.contents import Contents
from levelgui.formats.tables.propose.draft import Draft, choice, columns_as
from levelgui.formats.tables.propose.headings import DATE, read_heading
from levelgui.formats.tables.propose.vocabulary import (
    dittos,
    kind_of_sight,
    meaning_of,
    sign_of,
    tick_of,
    vertical_unit_of,
)
from levelgui.formats.tables.read import DITTO, NAMES_ITS_POINT
from levelgui.i18n import N_
from levelgui.model import InputError
from levelgui.model.edits.layouts import with_nameless
from levelgui.model.families import MARK_WORDS
from levelgui.model.layouts import Change, Column, Field
from levelgui.model.values import parse_date, parse_dates

Words = dict[str, str]
_LONGEST_WORD_FOR_A_TURNING_POINT = 14  # "turning point"
_END_OF_A_CLAUSE = re.compile(r"[:;,(]| [-–—] ")


def rejects_its_row(text: str) -> bool:
    """Whether a status says just that, perhaps with a reason after it. "Bad weather" does not."""
    return meaning_of(_END_OF_A_CLAUSE.split(text)[0], "remarks") in ("rejected", "doubtful")


def _each(meaning: Callable[[str], str]) -> Callable[[Column, Contents], Words]:
    return lambda _column, contents: {text: found for text in set(contents.texts) if (found := meaning(text))}


def _roles(column: Column, contents: Contents) -> Words:
    if contents.holds_ticks or (not contents.filled and read_heading(column.heading).meaning == "hold"):
        return {text: "fixed" if tick_of(text) == "yes" else "new" for text in {"", *contents.texts}}
    return {text: role for text in set(contents.filled) if (role := meaning_of(text, "roles"))}


def _rejections(column: Column, contents: Contents) -> Words:
    """Under Rejected, anything but "no" is a tick, as people write the reason there. Under Status, only that word."""
    if read_heading(column.heading).meaning == "role":
        return {text: "yes" if rejects_its_row(text) else "no" for text in set(contents.filled)}
    return {
        text: tick_of(text) or ("no" if contents.is_full and not rejects_its_row(text) else "yes")
        for text in set(contents.filled)
    }


_MEANINGS: dict[Field, Callable[[Column, Contents], Words]] = {
    "sign": _each(sign_of),
    "kind": _each(kind_of_sight),
    "unit": _each(vertical_unit_of),
    "enabled": _each(lambda text: tick_of(text) or "no" * rejects_its_row(text)),
    "role": _roles,
    "rejected": _rejections,
}


def explain_words(draft: Draft) -> None:
    """A word that stays unexplained is a problem for the reader, and the user says what it means."""
    for column in draft.table.having(*_MEANINGS):
        # With the rows that are left out: the reader has to know whether one of them was a backsight.
        left_out = (cells[column.index :][:1] for cells in draft.rows_with_role("left out").values())
        contents = draft.contents(column, whole=True)
        if column.field == "kind":
            contents = Contents([*contents.texts, *chain.from_iterable(left_out)])
        words = _MEANINGS[column.field](column, contents) | column.words
        draft.decide(columns_as([column], words=words))
        if column.field == "enabled" and "" in contents.texts and "" not in words and set(words.values()) == {"yes"}:
            text = draft.notice(
                N_("Only some runs are ticked under “{column}”. What of the others?"), column=column.name
            )
            choices = [
                choice("rejected", N_("They are rejected"), columns_as([column], words={"": "no"})),
                choice("used", N_("They are in use too"), columns_as([column], words={"": "yes"})),
            ]
            draft.ask(f"blanks-{column.letter}", text, choices, [column])


def explain_names(draft: Draft) -> None:
    table, records = draft.table, draft.records(whole=True)
    for column in table.having("from", "to", "point"):
        if marks := dittos().intersection(records.texts(column)):
            draft.decide(columns_as([column], words=dict.fromkeys(marks, DITTO) | column.words))
    if table.shape not in ("book", "readings"):
        return
    naming = table.having("from", "to", "point") or table.having("chainage", "remarks")
    texts = {text for column in naming for text in records.texts(column)}
    if nameless := sorted(filter(_only_says_turning_point, texts)):
        draft.table = with_nameless(draft.table, nameless)
    if table.having("chainage") and not table.having("point", "to"):
        for column in table.having("remarks")[:1]:  # "BM 7" names its point better than a chainage does
            benchmarks = filter(_names_a_benchmark, records.texts(column))
            draft.decide(columns_as([column], words=dict.fromkeys(benchmarks, NAMES_ITS_POINT)))


def _only_says_turning_point(text: str) -> bool:
    """A mere "CP" names nothing, unlike CP1. One letter may well be a name."""
    is_a_word = 1 < len(text) <= _LONGEST_WORD_FOR_A_TURNING_POINT and not text[-1].isdigit()
    return is_a_word and meaning_of(text, "rows") == "turning"


def _names_a_benchmark(remark: str) -> bool:
    return bool(MARK_WORDS.fullmatch(re.split(r"[ 0-9]", remark.replace(".", ""))[0]))


def _dates(texts: Sequence[str]) -> list[datetime.date | None]:
    """None for each that is no date, or could be two."""
    with suppress(InputError):
        return list(parse_dates(texts))
    dates: list[datetime.date | None] = []
    for text in texts:
        try:
            dates.append(parse_date(text))
        except InputError:
            dates.append(None)
    return dates


def date_the_columns(draft: Draft) -> None:
    """A column whose date cannot be told gets none, and the reader says so."""
    undated = [column for column in draft.table.having("dated") if column.date is None]
    texts = [found[0] if (found := DATE.search(column.heading)) else column.heading for column in undated]

    def dated(dates: Sequence[datetime.date | None]) -> Change:
        return Change(tuple(Column(c.index, line=c.line, date=date) for c, date in zip(undated, dates, strict=True)))

    day_first = _dates([text.replace("/", ".") for text in texts])
    month_first = _dates([re.sub(r"^([0-9]{1,2})/([0-9]{1,2})/", r"\2.\1.", text) for text in texts])
    if all(dates := _dates(texts)) or not all(day_first) or not all(month_first):
        draft.decide(dated(dates))
        return
    choices = [
        choice("day-first", N_("The day comes first"), dated(day_first)),
        choice("month-first", N_("The month comes first"), dated(month_first)),
    ]
    text = draft.notice(N_("Does the day or the month come first in “{text}”?"), text=texts[dates.index(None)])
    draft.ask("dates", text, choices)
