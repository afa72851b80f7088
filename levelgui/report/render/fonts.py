"""The report's typeface. It comes with the program, so that a report looks the same on every machine."""

from collections.abc import Iterator
from functools import cache
from itertools import groupby

import font_roboto
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "Roboto", "Roboto-Bold"
_ARROWS = "←→↔"
_CHINESE = "STSong-Light"


@cache
def _covered() -> frozenset[str]:
    regular = TTFont(REGULAR, font_roboto.font_files["Roboto"])
    pdfmetrics.registerFont(regular)
    pdfmetrics.registerFont(TTFont(BOLD, font_roboto.font_files["RobotoBold"]))
    return frozenset(map(chr, regular.face.charToGlyph))


@cache
def _fallback(character: str) -> str:
    if character in _ARROWS:
        return "Symbol"
    if _CHINESE not in pdfmetrics.getRegisteredFontNames():
        from reportlab.pdfbase.cidfonts import UnicodeCIDFont

        pdfmetrics.registerFont(UnicodeCIDFont(_CHINESE))
    return _CHINESE


@cache
def printable(sign: str) -> bool:
    chinese = sign.isprintable() and bool(sign.encode("gbk", errors="ignore"))
    return sign.isspace() or sign in _covered() or sign in _ARROWS or chinese


def pieces(text: str, font: str = REGULAR) -> Iterator[tuple[str, str]]:
    """The text in stretches, each with a font that has its letters."""
    covered = _covered()
    if covered.issuperset(text):
        yield font, text
        return
    text = "".join(" " if c.isspace() else c if printable(c) else f"[{ord(c):04X}]" for c in text)
    for name, letters in groupby(text, lambda c: font if c in covered else _fallback(c)):
        yield name, "".join(letters)


def text_width(text: str, size: float, font: str = REGULAR) -> float:
    return sum(pdfmetrics.stringWidth(piece, name, size) for name, piece in pieces(text, font))


def wrap(text: str, width: float, size: float, font: str = REGULAR) -> list[str]:
    """Break at blanks, and inside a word only if it is wider than the line."""
    if text_width(text, size, font) <= width and "\n" not in text:
        return [text]
    lines = [""]
    for word in text.split():
        joined = f"{lines[-1]} {word}" if lines[-1] else word
        if text_width(joined, size, font) <= width:
            lines[-1] = joined
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if lines[-1] and text_width(lines[-1] + letter, size, font) > width:
                lines.append("")
            lines[-1] += letter
    return lines
