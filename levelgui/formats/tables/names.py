"""Where a table keeps the names of its points."""

import re
from collections import Counter

from levelgui.formats.tables.table import Table
from levelgui.formats.tables.vocabulary import meaning_of
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.families import MARK_WORDS

_SIGNS = (r"\s*(?:->|→|=>|>)\s*", r"\s+(?:[-–—]|to)\s+", r"\s*[–—]\s*", r"-", r"\s*/\s*", r"_", r"\s+")


def halves(texts: list[str]) -> list[tuple[str, str] | None]:
    """Of cells such as "Rp1 - A". Where names hold the sign themselves, the cut is where both halves occur again."""
    filled = [text for text in texts if text]
    sign = next((s for s in _SIGNS if 2 * sum(bool(re.search(rf".{s}.", text)) for text in filled) > len(filled)), None)
    cuts = [[(text[: m.start()], text[m.end() :]) for m in re.finditer(sign, text)] if sign else [] for text in texts]
    seen = Counter(name for own in cuts for pair in own for name in pair)
    found: list[tuple[str, str] | None] = []
    for own in cuts:
        ranked = sorted(((sum(seen[name] > 1 for name in pair), pair) for pair in own if all(pair)), reverse=True)
        found.append(ranked[0][1] if ranked and (len(ranked) == 1 or ranked[0][0] > ranked[1][0]) else None)
    return found


def split_ends(table: Table) -> tuple[list[str], list[str]] | None:
    """From and To, in two columns or in one."""
    if table.every("from") and table.every("to"):
        return table.names(table.take("from")), table.names(table.take("to"))
    for column in (column for name in ("section", "point", "station", "line") for column in table.every(name)):
        texts = table.names(column)
        pairs = halves(texts)
        names = Counter(name for pair in pairs if pair for name in pair)
        # Marks called Rp-1 and Rp-2 are no runs from Rp.
        joined = (
            len({pair[0] for pair in pairs if pair} & {pair[1] for pair in pairs if pair}) * 2 >= len(names) - 2 > 0
        )
        if names and (
            column.field == "section" or (joined and all(pair or not t for pair, t in zip(pairs, texts, strict=True)))
        ):
            for (row, _cells), text, pair in zip(table.rows, texts, pairs, strict=True):
                if text and not pair:
                    cause = _("“{text}” does not show where one name ends and the other starts. Write it as A - B.")
                    raise InputError(cause.format(text=text[:40]), table.file, row)
            table.used[column.index] = "section"
            return [pair[0] if pair else "" for pair in pairs], [pair[1] if pair else "" for pair in pairs]
    return None


def book_names(table: Table) -> list[str]:
    """Under Point or Station; else by chainage or under Remarks. A mere "CP" names nothing."""
    if column := table.take("point", "station", "to", meaning="point"):
        names = table.names(column)
        if any(names):
            return ["" if len(name) < 15 and _is_nameless(name) else name for name in names]
    chainages, remarks = (table.names(table.take(key, meaning="point")) for key in ("chainage", "remarks"))
    if not any(chainages) and not any(remarks):
        return table.names(table.take("number", meaning="point"))
    names = [
        remark if MARK_WORDS.fullmatch(re.split(r"[ 0-9]", remark.replace(".", ""))[0]) else chainage or remark
        for chainage, remark in zip(chainages, remarks, strict=True)
    ]
    return ["" if _is_nameless(name) else name for name in names]


def _is_nameless(name: str) -> bool:
    return len(name) > 1 and not name[-1].isdigit() and meaning_of(name, "rows") == "turning"
