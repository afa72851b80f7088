"""What a heading says of its column, before anything is known of the table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import cast

from levelgui.formats.tables.propose.vocabulary import CHINESE, Phrase, meaning_of, phrases, words_of
from levelgui.model.layouts import Shape, Unit

DATE = re.compile(
    r"[0-9]{4}([-./])[0-9]{1,2}\1[0-9]{1,2}(?![0-9])|[0-9]{1,2}([-./])[0-9]{1,2}\2[0-9]{2}([0-9]{2})?(?![0-9])"
)
# A unit that is written with a number, as "(0.1 mm)", or that is a word too, as "(in)".
RARE_UNIT = re.compile(r"[(\[,_] *(in|inch|inches|dm|дм|0[.,][0-9]+ *[mм]+|1/10+ *[mм]+)\W*$", re.IGNORECASE)
_RARE_UNITS: dict[str, Unit] = {
    **dict.fromkeys(("in", "inch", "inches"), "in"),
    **dict.fromkeys(("dm", "дm"), "dm"),
    **dict.fromkeys(("0.1mm", "1/10mm"), "0.1 mm"),
    **dict.fromkeys(("0.01mm", "1/100mm"), "0.01 mm"),
}
_SIGNS = {"+/-": "sign", "±": "sign", "+-": "sign", "+": "rise", "-": "fall", "−": "fall", "–": "fall", "#": "number"}
_SIGN_BESIDE_A_WORD = re.compile(r"(?:^|[\s(])([-+−–])(?:[\s),]|$)|\w([-+−–])(?:[\s,]|$)|^([-+−–])\w")
_STATISTIC = re.compile(r"[vr](\W+\w+\W*)?")  # with or without its unit
_SIDES = {"back": "backsight", "fore": "foresight", "intermediate": "intermediate"}
_OF_ONE_SIGHT = {"upper", "middle", "lower", "black", "red"}
_QUALIFIERS = {"forward", "backward", "derived", "mean", "reading"}
# Of several meanings in one heading, the first here is the column's: "Mean height difference" is a mean.
_QUANTITIES = ("instrument", "chainage", "length", "stations", "mean", "rise", "fall", "dh", "difference")
_OTHERS = ("height", "h", "reading", "east", "north", "latitude", "kind", "role", "remarks", "point", "station", "line")
# These are common words or letters, so they count only where the heading has no unknown word.
_ONLY_BY_THEMSELVES = {"sigma", "class", "enabled", "role", "line", "x", "y", "h", "n", "east", "north", "sign", "kind"}
_WITHOUT_UNIT = {"from", "to", "section", "point", "remarks", "role", "class", "enabled", "line", "stations", "n"}
_MEASURED = {"dh", "height", "reading", "length", "sigma", "correction", "rise", "fall", "backsight", "foresight"}


@dataclass(frozen=True)
class Heading:
    """Its meaning is a field of a layout, or one of these, which the rest of the table has to settle:

    h, n, x, y           letters that stand for several things
    station, number      the names of points, or only a count of the rows
    hold, weight         a tick on benchmarks; a weight, which is not taken in
    difference           a height difference, or that between two runnings
    correction           applied already, or still to be
    derived, adjusted    results: any, and heights
    date, aside          the circumstances of the work
    """

    text: str = ""
    meaning: str = ""  # empty: not understood
    unit: Unit = ""
    is_sure: bool = False  # every word of it is known
    tags: frozenset[str] = frozenset()  # all that its words mean
    index: int = 0

    @property
    def is_a_symbol(self) -> bool:
        """One letter, such as δ, v or z, with or without a unit. Offices use each for several things."""
        words = [word for word in words_of(self.text) if not meaning_of(word, "units")]
        return len(words) == 1 and len(words[0]) == 1 and words[0] < CHINESE

    @property
    def is_of_something_small(self) -> bool:
        """Beside ΔH, δh is its correction or its error."""
        return self.text.startswith("δ")


def _of_a_side(side: str, said: set[str]) -> str:
    if said & {"length", "chainage"}:
        return f"{side}_distance"
    is_a_figure = said & (_OF_ONE_SIGHT | {"reading", "height", "h", "mean"})
    if said & {"point", "station"} and not is_a_figure and side != "intermediate":
        return "from" if side == "back" else "to"
    return {"back": "backward", "fore": "forward"}.get(side, "") if "dh" in said else _SIDES[side]


def _of_a_running(way: str, said: set[str]) -> str:
    """Beside "forward" or "backward"."""
    if size := _first_said(("length", "stations"), said):
        return size
    if "reading" in said:
        return "foresight" if way == "forward" else "backsight"
    return way


def _first_said(meanings: Iterable[str], said: set[str]) -> str:
    return next((meaning for meaning in meanings if meaning in said), "")


def _meaning(said: set[str]) -> str:
    """From the meanings of a heading's words. One that qualifies the figures goes before what they are."""
    if "correction" in said:
        return "correction"
    if "ellipsoidal" in said:  # such a height is tens of metres from a levelled one, so it is not taken unasked
        return "derived"
    if "derived" in said:
        return "adjusted" if said & {"height", "h"} and not said & {"dh", "sigma"} else "derived"
    if "sigma" in said:
        return "sigma"
    if way := _first_said(("forward", "backward"), said):
        return _of_a_running(way, said)
    if len(sides := said & _SIDES.keys()) == 1:
        return _of_a_side(sides.pop(), said)
    return _unqualified_meaning(said)


def _unqualified_meaning(said: set[str]) -> str:
    if {"number", "chainage"} <= said:
        return "point"  # the number of a peg is its name
    if {"rise", "fall"} <= said or {"difference", "height"} <= said:
        return "dh"
    if quantity := _first_said(_QUANTITIES, said):
        return quantity
    if {"from", "to"} <= said:
        return "section"
    if end := _first_said(("from", "to"), said):
        return "derived" if said & {"height", "h"} else end  # the height of that end is a result
    rest = said - _OF_ONE_SIGHT
    return _first_said(_OTHERS, said) or (rest.pop() if len(rest) == 1 else "")


def _shortest_word(text: str, is_among_unknown_words: bool) -> int:
    """The fewest letters that make a word, and not a symbol. Two Latin ones are a word in some unknown language too."""
    if text >= CHINESE:
        return 1
    return 3 if is_among_unknown_words and text.isascii() else 2


def _meanings_of_words(found: Sequence[Phrase], has_unknown: bool) -> set[str]:
    """A letter or two mean something only by themselves, or as a symbol beside a word that qualifies it."""
    known = [phrase for phrase in found if phrase.topic == "columns" and phrase.meaning != "filler"]
    words = set()
    for phrase in known:
        shortest = _shortest_word(phrase.text, has_unknown)
        is_preposition = bool(meaning_of(phrase.text, "prepositions")) and len(known) > 1
        if len(phrase.text) >= shortest and not is_preposition:
            words.add(phrase.meaning)
    letters = {phrase.meaning for phrase in known} - words
    letters_count = (
        (words <= _QUALIFIERS and not has_unknown)  # h forward
        or (letters == {"h"} and words <= {"from", "to"})  # H from
        or (letters <= _SIDES.keys() and words == {"length"} and not has_unknown)  # Dist B
    )
    return words | letters if letters_count else words


def unit_of(text: str) -> Unit:
    """The last unit that a heading names."""
    if rare := RARE_UNIT.search(text):
        return _RARE_UNITS.get(rare[1].lower().replace(" ", "").replace(",", ".").replace("м", "m"), "")
    units = [phrase.meaning for phrase in phrases(text, "columns", "units") if phrase.topic == "units"]
    return cast(Unit, units[-1] if units else "")


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    if DATE.match(text):
        return Heading(text, "dated", unit_of(text), True)
    if text in _SIGNS:
        return Heading(text, _SIGNS[text], is_sure=True)
    found, unit = phrases(RARE_UNIT.sub("", text), "columns", "units", "aside"), unit_of(text)
    has_unknown = any(phrase.topic in ("", "aside") and not phrase.text.isdigit() for phrase in found)
    said = _meanings_of_words(found, has_unknown)
    if unit or len(said) > 1:  # as in "Long, m" and "Long description"
        said.discard("longitude")
    meaning = _meaning(said) or ("length" if unit in ("km", "mi") and len(found) == 1 else "")
    if meaning in ("dh", "h") and "/" not in text and (sign := _SIGN_BESIDE_A_WORD.search(text)):
        meaning = "dh" if "+-" in text else _SIGNS[next(filter(None, sign.groups()))]
    if any(phrase.topic == "aside" for phrase in found) and _MEASURED.isdisjoint({meaning, *said}):
        meaning = meaning if meaning in ("section", "point", "remarks") else "aside"  # "Point code" may hold names
    elif (has_unknown and meaning in _ONLY_BY_THEMSELVES) or (unit and meaning in _WITHOUT_UNIT):
        meaning = ""
    return Heading(text, meaning, unit, bool(meaning) and not has_unknown, frozenset(said))


def _stacked(texts: Sequence[str], index: int) -> Heading:
    """Texts that stand one above the other: a heading that spans several columns, then the column's own."""
    texts = list(dict.fromkeys(filter(None, texts)))
    whole = read_heading(" ".join(texts))
    own = [read_heading(text) for text in reversed(texts)]
    stands_by_itself = len(own) > 1 and own[0].meaning in ("from", "to", "dated")
    if whole.meaning in ("derived", "adjusted", "correction") and not stands_by_itself:
        return replace(whole, index=index)
    tries = own if stands_by_itself else [whole, *own]
    best = next((h for h in tries if h.is_sure), next((h for h in tries if h.meaning), whole))
    return replace(best, text=whole.text, unit=whole.unit, index=index)


def headings_of(rows: Sequence[Sequence[str]]) -> list[Heading]:
    """Of a header of one or more rows. A heading reaches over the blanks to its right that have headings under them."""
    width = max(map(len, rows), default=0)
    padded = [[*cells, *[""] * (width - len(cells))] for cells in rows]
    for upper, lower in pairwise(padded):
        for index in range(1, width):
            below = read_heading(lower[index])
            needs_a_heading = below.tags or below.meaning or lower[index].isdigit()
            if not upper[index] and lower[index - 1] and needs_a_heading:
                upper[index] = upper[index - 1]
    return [_stacked(texts, index) for index, texts in enumerate(zip(*padded, strict=True))]


def with_statistics_marked(headings: Sequence[Heading]) -> list[Heading]:
    """Beside a height difference, v and r are a residual and a redundancy number. V and R are German sights."""
    if not any(heading.meaning == "dh" for heading in headings):
        return list(headings)
    return [replace(own, meaning="derived") if _STATISTIC.fullmatch(own.text) else own for own in headings]


def shape_by(headings: Iterable[Heading]) -> Shape | None:
    """What kind of table has such headings."""
    meanings = [heading.meaning for heading in headings]
    said = set(meanings)
    has_ends = {"from", "to"} <= said or "section" in said
    has_names = has_ends or bool(said & {"point", "station", "chainage", "remarks", "number"})
    has_steps = said & {"dh", "mean", "forward"} or {"rise", "fall"} <= said
    if "backsight" in said and said & {"foresight", "intermediate"}:
        return "book"
    if has_ends and (has_steps or said & {"h", "difference"}):
        return "runs"
    if has_names and ("reading" in said or {"kind", "height"} <= said):
        return "readings"
    if (has_names or "line" in said) and has_steps:
        return "runs"
    if meanings.count("dated") > 1 and meanings[0] != "dated":
        return "heights"
    has_values = said & {"height", "h", "latitude", "adjusted"} or {"east", "north"} <= said or {"x", "y"} <= said
    return "marks" if said & {"point", "station"} and has_values and not has_ends else None


def is_a_header(cells: Sequence[str]) -> bool:
    """Whether this one row says enough for a table to be read by it."""
    return len(cells) > 1 and shape_by(map(read_heading, cells)) is not None
