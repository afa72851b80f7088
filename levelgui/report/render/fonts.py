"""The report's typeface. It comes with the program, so that a report looks the same on every machine.

Letters that it lacks come from the computer's fonts. One that no font has is printed as its code.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from typing import Literal

import font_roboto
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "Roboto", "Roboto-Bold"
_ARROWS = "←→↔"
_CHINESE = "STSong-Light"  # every PDF viewer is meant to have it
# Words that run from right to left, with the blanks, hyphens and numbers that belong to them.
_LEFTWARD_WORD = "[\u0590-\u065f\u066d-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u200c]+"
_NUMBER = r"\d+(?:[.,/-]\d+)*"
_LEFTWARD_PHRASE = re.compile(rf"{_LEFTWARD_WORD}(?:[ .,،-]*(?:{_LEFTWARD_WORD}|{_NUMBER}))*")
_PART_OF_A_PHRASE = re.compile(rf"{_LEFTWARD_WORD}|{_NUMBER}|.")


@cache
def _covered() -> frozenset[str]:
    regular = TTFont(REGULAR, font_roboto.font_files["Roboto"])
    pdfmetrics.registerFont(regular)
    pdfmetrics.registerFont(TTFont(BOLD, font_roboto.font_files["RobotoBold"]))
    return frozenset(map(chr, regular.face.charToGlyph))


@cache
def _source(letter: str) -> Literal["own", "arrow", "system", "viewer", "none"]:
    if letter in _covered():
        return "own"
    if letter in _ARROWS:
        return "arrow"
    from levelgui.report.render.system_fonts import has_letter  # slow to load, and most reports never need it

    if has_letter(letter):
        return "system"
    return "viewer" if letter.isprintable() and letter.encode("gbk", errors="ignore") else "none"


def printable(letter: str) -> bool:
    return letter.isspace() or _source(letter) != "none"


def code_of(letter: str) -> str:
    return f"[{ord(letter):04X}]"


@cache
def _viewers_font() -> str:
    from reportlab.pdfbase.cidfonts import UnicodeCIDFont

    pdfmetrics.registerFont(UnicodeCIDFont(_CHINESE))
    return _CHINESE


def _left_to_right(text: str) -> str:
    """Turns the order of the words in Arabic and Hebrew phrases. An arrow ends a phrase, so a run keeps its sense."""
    return _LEFTWARD_PHRASE.sub(lambda phrase: "".join(reversed(_PART_OF_A_PHRASE.findall(phrase[0]))), text)


def _stretch_of(letter: str) -> tuple[str, bool]:
    """Letters are shaped together if they have the same source and direction."""
    return _source(letter), bool(re.match(_LEFTWARD_WORD, letter))


def pieces(text: str, font: str = REGULAR) -> Iterator[tuple[str, str]]:
    """The text in stretches from left to right, each with a font that has its letters."""
    if _covered().issuperset(text):
        yield font, text
        return
    text = "".join(" " if letter.isspace() else letter for letter in unicodedata.normalize("NFC", text))
    for (source, _leftward), letters in groupby(_left_to_right(text), _stretch_of):
        stretch = "".join(letters)
        if source == "system":
            from levelgui.report.render.system_fonts import shaped

            yield from shaped(stretch)
        elif source == "viewer":
            yield _viewers_font(), stretch
        elif source == "none":
            yield font, "".join(map(code_of, stretch))
        else:
            yield "Symbol" if source == "arrow" else font, stretch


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
