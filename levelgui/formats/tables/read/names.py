"""The names of a table's points: in two columns, in one cell, or one to a row."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from levelgui.formats.tables.read.records import Records
from levelgui.i18n import _

# What may stand between the two names in one cell, the clearest first.
_BETWEEN = (r"\s*(?:->|→|=>|>)\s*", r"\s+(?:[-–—]|to)\s+", r"\s*[–—]\s*", r"-", r"\s*/\s*", r"_", r"\s+")
NAMES_ITS_POINT = "name"  # as the meaning of a remark

Pair = tuple[str, str]


class Ends(NamedTuple):
    starts: list[str]
    ends: list[str]


def halves(texts: Sequence[str]) -> list[Pair | None]:
    """The two names in each cell such as "Rp1 - A"; None where the cell does not show them.

    Where names hold the sign themselves, as in "Rp-1-A", the cut is the one whose halves occur again.
    """
    filled = [text for text in texts if text]
    for sign in _BETWEEN:
        if 2 * sum(bool(re.search(rf".{sign}.", text)) for text in filled) > len(filled):
            break
    else:
        return [None] * len(texts)
    cuts = [[(text[: at.start()], text[at.end() :]) for at in re.finditer(sign, text)] for text in texts]
    occurrences = Counter(name for own in cuts for pair in own for name in pair)
    pairs: list[Pair | None] = []
    for own in cuts:
        repeats = {pair: sum(occurrences[name] > 1 for name in pair) for pair in own if all(pair)}
        best = [pair for pair, count in repeats.items() if count == max(repeats.values())]
        pairs.append(best[0] if len(best) == 1 else None)
    return pairs


def both_ends(records: Records) -> Ends | None:
    """From and To of each record. None if the table names one point to a record."""
    if records.table.having("from") and records.table.having("to"):
        return Ends(records.names("from"), records.names("to"))
    if not (columns := records.table.having("section")):
        return None
    texts = records.names("section")
    pairs = halves(texts)
    for row, text, pair in zip(records.rows, texts, pairs, strict=True):
        if text and not pair:
            cause = _("“{text}” does not show where one name ends and the other starts. Write it as A - B.")
            records.complain(cause.format(text=text[:40]), row, columns[0])
    starts, ends = ([pair[half] if pair else "" for pair in pairs] for half in (0, 1))
    nameless = records.table.nameless
    return Ends(*(["" if name in nameless else name for name in names] for names in (starts, ends)))


def point_names(records: Records) -> list[str]:
    """The name under Point. Without that column, a point is named by its chainage or else by its remark."""
    table = records.table
    if table.having("point", "to"):
        return records.names("point" if table.having("point") else "to")
    column = next(iter(table.having("remarks")), None)
    if column is None:
        return records.names("chainage")
    rows = zip(records.names("chainage"), records.names_in(column), records.texts(column), strict=True)
    return [
        remark if column.words.get(text) == NAMES_ITS_POINT else chainage or remark for chainage, remark, text in rows
    ]
