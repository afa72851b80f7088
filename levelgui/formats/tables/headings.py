"""What a heading proposes that its column is. The table's arithmetic has the last word."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from levelgui.formats.tables.vocabulary import phrases, words_of

DATED = "dated"  # a column of heights, headed by their date
SIDES = {"back": "backsight", "fore": "foresight", "intermediate": "intermediate"}
NAME_FIELDS = {"from", "to", "section", "point", "station", "chainage", "remarks"}
TEXT_FIELDS = NAME_FIELDS | {"date", "role", "class", "enabled", "line", "sign", "kind", "number"}
PLAIN_FIELDS = TEXT_FIELDS | {"stations", "latitude", "n"}
_DATE = re.compile(
    r"[0-9]{4}([-./])[0-9]{1,2}\1[0-9]{1,2}(?![0-9])|[0-9]{1,2}([-./])[0-9]{1,2}\2[0-9]{2}([0-9]{2})?(?![0-9])"
)
_BY_RANK = ("sigma", "instrument", "chainage", "length", "stations", "mean", "rise", "fall", "dh", "difference")
_OF_A_SIGHT = {"reading", "upper", "middle", "lower", "black", "red", "height", "h", "mean"}
_ONLY_EXACTLY = {"sigma", "class", "enabled", "role", "line", "x", "y", "h", "n", "east", "north", "sign", "kind"}


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    field: str | None  # None: not understood
    unit: str | None = None
    sure: bool = True  # every word of the heading is known
    tags: frozenset[str] = frozenset()  # all that its words mean


def _field(said: set[str]) -> str | None:
    """From the meanings of a heading's words."""
    if "derived" in said:
        return "adjusted" if said & {"height", "h"} and not said & {"dh", "sigma"} else "derived"
    if "sigma" in said:
        return "sigma"
    if way := next((way for way in ("forward", "backward") if way in said), None):
        plain = next((key for key in ("length", "stations") if key in said), None)
        sight = "foresight" if way == "forward" else "backsight"
        return plain or (sight if "reading" in said else way)
    if len(sides := said & SIDES.keys()) == 1:
        side = sides.pop()
        if said & {"length", "chainage"}:
            return f"{side}_distance"
        if said & {"point", "station"} and not said & _OF_A_SIGHT and side != "intermediate":
            return "from" if side == "back" else "to"
        return {"back": "backward", "fore": "forward"}.get(side) if "dh" in said else SIDES[side]
    if {"rise", "fall"} <= said or {"difference", "height"} <= said:
        return "dh"
    if field := next((key for key in _BY_RANK if key in said), None):
        return field
    if ends := said & {"from", "to"}:
        return "section" if len(ends) == 2 else "derived" if said & {"height", "h"} else ends.pop()
    rest = (
        "height",
        "h",
        "reading",
        "east",
        "north",
        "latitude",
        "kind",
        "role",
        "remarks",
        "point",
        "station",
        "line",
    )
    others = said - {"upper", "middle", "lower", "black", "red"}
    return next((key for key in rest if key in said), others.pop() if len(others) == 1 else None)


@lru_cache(maxsize=4096)
def _read(heading: str) -> Column:
    if _DATE.match(heading):
        return Column(0, heading, DATED)
    if signs := {"+/-": "sign", "±": "sign", "+-": "sign", "+": "rise", "-": "fall", "#": "number"}.get(heading):
        return Column(0, heading, signs)
    found = phrases(words_of(heading[:200]), "columns", "units")
    unit = next((meaning for topic, meaning, _text in reversed(found) if topic == "units"), None)
    known = [(meaning, text) for topic, meaning, text in found if topic == "columns" and meaning != "filler"]
    unknown = any(not topic and not text.isdigit() for topic, _meaning, text in found)
    # A letter or two mean something only by themselves, or as a symbol beside their quantity.
    clear = {meaning for meaning, text in known if len(text) > 1 + (unknown and text.isascii())}
    clear |= {meaning for meaning, text in known if "\u4e00" <= text[0] <= "\u9fff"}
    clear -= {"from", "to"} if any(text in ("de", "do", "od") for _meaning, text in known) and len(known) > 1 else set()
    letters = {meaning for meaning, _text in known} - clear
    only_qualifies = clear <= {"forward", "backward", "derived", "mean", "reading", "filler"} and not unknown
    only_qualifies = only_qualifies or (letters == {"h"} and clear <= {"from", "to"})
    said = clear | letters if only_qualifies else clear
    field = _field(said)
    if (
        field is None
        or (unknown and field in _ONLY_EXACTLY)
        or (unit and field in PLAIN_FIELDS - {"chainage", "station"})
    ):
        return Column(0, heading, None, unit, False, frozenset(said))
    return Column(0, heading, field, unit, not unknown, frozenset(said))


def read_heading(index: int, *texts: str) -> Column:
    """`texts` stand one above the other: a heading that spans columns, and the column's own."""
    whole = " ".join(filter(None, texts))
    tries = [_read(text) for text in (whole, *reversed(texts)) if text]
    if len(tries) > 2 and tries[1].field in ("from", "to", DATED):
        tries.pop(0)
    best = next((c for c in tries if c.field and c.sure), next((c for c in tries if c.field), Column(0, "", None)))
    if len(tries) > 2 and tries[0].field in ("derived", "adjusted"):
        best = tries[0]
    return replace(
        best,
        index=index,
        heading=whole,
        unit=next(filter(None, (_read(text).unit for text in reversed(texts) if text)), None),
    )


def read_headings(cells: Sequence[str]) -> list[Column]:
    return [read_heading(index, cell) for index, cell in enumerate(cells)]


def kind_of(columns: Sequence[Column]) -> str | None:
    """By the headings alone."""
    fields = {column.field for column in columns}
    ends = {"from", "to"} <= fields or "section" in fields
    named = ends or not fields.isdisjoint({"point", "station", "chainage", "remarks", "number"})
    listed = ("kind" in fields and fields & {"reading", "height"}) or {"role", "reading"} <= fields
    if {"backsight", "foresight"} <= fields or (named and listed):
        return "book"
    rises = fields & {"dh", "mean", "forward"} or {"rise", "fall"} <= fields
    if (named or "line" in fields) and (rises or (ends and fields & {"h", "difference"})):
        return "runs"
    if sum(column.field == DATED for column in columns) > 1 and columns[0].field != DATED:
        return "heights by date"
    known = fields & {"height", "h", "latitude", "adjusted"} or {"east", "north"} <= fields or {"x", "y"} <= fields
    return "marks" if fields & {"point", "station"} and known and not ends else None
