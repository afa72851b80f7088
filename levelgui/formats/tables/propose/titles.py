"""What the titles above a table say of its unit."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import cast

from levelgui.formats.tables.propose.vocabulary import Phrase, phrases
from levelgui.model.layouts import Unit

_OWN_FIGURES = {"dh", "height", "h", "reading", "filler"}
_END_OF_A_CLAUSE = re.compile(r"[.;] +|, +(?=\S+ +\S)| [-–—] ")


def _phrases(text: str) -> tuple[Phrase, ...]:
    return phrases(text, "statements", "units", "columns")


def stated_unit(titles: Sequence[Sequence[str]]) -> Unit:
    """The unit of a statement about the table's own figures, such as "All readings in mm" or "Units: ft".

    It has no other word, so "Misclosures in mm" and "Foot Bridge" are none.
    """
    units = set()
    for cells in titles:
        for clause in {*cells, *_END_OF_A_CLAUSE.split(" ".join(filter(None, cells)))}:
            said = _phrases(clause)
            rest = [phrase for phrase in said if phrase.topic != "units"]
            if rest and all(phrase.topic == "statements" or phrase.meaning in _OWN_FIGURES for phrase in rest):
                units |= {phrase.meaning for phrase in said if phrase.topic == "units"}
    return cast(Unit, units.pop() if len(units) == 1 and units.isdisjoint(("km", "mi")) else "")


def mentioned_units(titles: Sequence[Sequence[str]]) -> list[Unit]:
    """Units other than metres that the titles hold anywhere, except after a number, as in "300 mm"."""
    units = []
    for cells in titles:
        for before, phrase in pairwise((Phrase("", "", ""), *_phrases(" ".join(cells).replace("(", " in ")))):
            # Figures are given in feet. A foot is far more often that of a hill or a bridge.
            if phrase.topic == "units" and not before.text.isdigit() and phrase.text != "foot":
                units.append(cast(Unit, phrase.meaning))
    return [unit for unit in dict.fromkeys(units) if unit not in ("m", "km", "mi")]
