"""Numbers as they stand in cells."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.values import UNITS, check_metres, parse_degrees, parse_number

Figures = list[float | None]

METRES_IN = UNITS | {"dm": 0.1, "0.1 mm": 1e-4, "0.01 mm": 1e-5, "in": 0.0254, "mi": 1609.344, "": 1.0}
MAYBE_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")  # 1,250 is two numbers
_BLANK_SIGNS = "-–—_=.· "  # a dash, or a printout's ______
_PLAIN_SIGNS = str.maketrans("", "", "0123456789.+-")
_MOST_DIGITS = 40  # a larger figure could overflow when it is scaled or added up
_NEGATIVE = re.compile(r"\(\s*([0-9.,][^()]*)\)|([0-9.,][0-9.,' ]*?)\s*[-−]")  # (2.315) and 2.315-
_WITH_UNIT = re.compile(r"(.*[0-9])\s*(m|mm|cm|km|ft|м|мм|см|км|['′])\.?", re.IGNORECASE)
_LATIN_UNITS = str.maketrans({"м": "m", "с": "c", "к": "k", "'": "ft", "′": "ft"})
_CHAINAGE = re.compile(r"\D{0,5}?\s*([0-9]+)\s*\+\s*([0-9]{2,3})([.,][0-9]+)?")


def is_blank(text: str) -> bool:
    return not text.strip(_BLANK_SIGNS)


def unit_in(text: str) -> str:
    """The unit that a cell writes after its number, as in "1.250 m". Most have none."""
    found = _WITH_UNIT.fullmatch(text) if not text[-1:].isdigit() else None
    return found[2].lower().translate(_LATIN_UNITS) if found else ""


@lru_cache(maxsize=1 << 16)
def figure_in(text: str, decimal: str = "") -> float | None:
    """The number in a cell, without its unit; None if there is none."""
    text = text.removeprefix("±")  # as in ±0.000, the level of a building's floor
    if with_unit := _WITH_UNIT.fullmatch(text):
        text = with_unit[1]
    if negative := _NEGATIVE.fullmatch(text):
        text = "-" + (negative[1] or negative[2]).strip()
    elif text[1:2] == " " and text[0] in "+-−–":
        text = text[0] + text[1:].lstrip()
    if decimal and (grouped := MAYBE_THOUSANDS.fullmatch(text)) and grouped[1] != decimal:
        text = text.replace(grouped[1], "")
    try:
        value = parse_number(text)
    except InputError:
        return None
    return value if abs(value) < 10.0**_MOST_DIGITS else None


def why_no_figure(text: str) -> str:
    """For a cell in which `figure_in` finds none."""
    try:
        check_metres(parse_number(text))
    except InputError as error:
        return error.cause
    return _("“{text}” is not a number.").format(text=text[:40])


def figures_in(texts: Sequence[str], decimal: str = "") -> Figures:
    plain = not "".join(texts).translate(_PLAIN_SIGNS) and max(map(len, texts), default=0) <= _MOST_DIGITS
    if plain and decimal != ",":
        try:
            return [float(text) if text else None for text in texts]  # several times quicker, for long tables
        except ValueError:
            pass
    return [figure_in(text, decimal) if text else None for text in texts]


def chainage_in(text: str) -> float | None:
    """0+020 counts thousands before the plus, and 1+50 or ПК1+50 hundreds. None for any other text."""
    found = _CHAINAGE.fullmatch(text)
    return figure_in(found[1] + found[2] + (found[3] or "")) if found else None


def angle_in(text: str, hemispheres: str) -> float | None:
    try:
        return parse_degrees(text, hemispheres)
    except InputError:
        return None


def scaled(value: float, factor: float) -> float:
    """The product, without the last bits that would turn 1234.5 mm into 1.2345000000000002 m."""
    return value if factor == 1 else float(f"{value * factor:.15g}")


def known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def decimals_of(values: Iterable[float]) -> int:
    """The most decimal places that any of the values needs, up to six."""
    distinct = set(values)
    return next((places for places in range(6) if all(abs(round(v, places) - v) < 1e-9 for v in distinct)), 6)
