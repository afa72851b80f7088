"""Letters that the report's own typeface lacks, from the fonts of this computer.

HarfBuzz picks and places the glyphs, so that Arabic letters join and Indic vowels stand where they belong. ReportLab
embeds only TrueType outlines and goes by one glyph to a letter. So each shaped letter becomes a tiny font of its own,
which draws that shape and is still found and copied as the letter that it is.
"""

import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import count, groupby
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as hb
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

_EM = 1000  # font units
# By the names of their files: the plain sans faces of Windows and Linux, which go best with the report's.
_FIRST_CHOICE = re.compile(r"segoeui|arial|msyh|malgun|yugothr|nirmala|leelawui|notosans\w*-regular|dejavusans")
_REGULAR_WEIGHT = 400
_MAY_NOT_BE_EMBEDDED = 2  # a font's own statement of its licence
_numbers = count()


class _Glyph(NamedTuple):
    number: int  # in its font
    x_offset: int
    y_offset: int
    advance: int


def font_folders() -> list[Path]:
    if sys.platform == "win32":
        own = Path(os.environ.get("LOCALAPPDATA", "")) / "Microsoft" / "Windows" / "Fonts"
        return [Path(os.environ.get("WINDIR", "C:/Windows")) / "Fonts", own]
    names = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.fonts", "~/.local/share/fonts", "/Library/Fonts")
    return [Path(os.path.expanduser(name)) for name in names]


def _font_files() -> Iterator[Path]:
    for folder in font_folders():
        yield from (path for path in sorted(folder.rglob("*")) if path.suffix.lower() in (".ttf", ".ttc", ".otf"))


def _faces() -> list["hb.Face"]:
    """Those that have outlines and may be embedded: the first choices, then upright and regular ones."""
    ranked = []
    for path in _font_files():
        try:
            face = hb.Face(hb.Blob.from_file_path(str(path)))
        except (hb.HarfBuzzError, UnicodeError):  # a file that cannot be read has no letters to offer
            continue
        # The OS/2 table has the weight at byte 4, the licence at 8 and the italic flag at 63.
        facts = face.reference_table("OS/2").data.ljust(64, b"\0")
        weight, licence, italic = int.from_bytes(facts[4:6]), facts[9] & 0xF, facts[63] & 1
        if {"glyf", "CFF ", "CFF2"} & set(face.table_tags) and licence != _MAY_NOT_BE_EMBEDDED:
            ranked.append(
                ((not _FIRST_CHOICE.fullmatch(path.stem.lower()), italic, abs(weight - _REGULAR_WEIGHT)), face)
            )
    return [face for _rank, face in sorted(ranked, key=lambda entry: entry[0])]


@cache
def _fonts() -> list["hb.Font"]:
    fonts = [hb.Font(face) for face in _faces()]
    for font in fonts:
        font.scale = (_EM, _EM)
    return fonts


@cache
def _fonts_with(letter: str) -> frozenset[int]:
    if unicodedata.category(letter) in ("Cc", "Cs", "Co"):  # these mean nothing, or another thing in each font
        return frozenset()
    return frozenset(place for place, font in enumerate(_fonts()) if font.get_nominal_glyph(ord(letter)))


def has_letter(letter: str) -> bool:
    return bool(_fonts_with(letter))


@cache
def _letter_font(font: int, letters: str, glyphs: tuple[_Glyph, ...]) -> str:
    """Registers a font in which the first of the letters draws all these glyphs, and the others draw nothing."""
    outline, advance = TTGlyphPen(None), 0
    for glyph in glyphs:
        pen = TransformPen(Cu2QuPen(outline, max_err=1), (1, 0, 0, 1, advance + glyph.x_offset, glyph.y_offset))
        _fonts()[font].draw_glyph_with_pen(glyph.number, pen)
        advance += glyph.advance
    shape, blank, name = outline.glyph(), TTGlyphPen(None).glyph(), f"Letter{next(_numbers)}"
    builder = FontBuilder(_EM, isTTF=True)
    builder.setupGlyphOrder([".notdef", "shape", "blank"])
    builder.setupCharacterMap({ord(letter): "blank" for letter in letters} | {ord(letters[0]): "shape"})
    builder.setupGlyf({".notdef": blank, "shape": shape, "blank": blank})
    left = getattr(shape, "xMin", 0)
    builder.setupHorizontalMetrics({".notdef": (0, 0), "shape": (max(advance, 0), left), "blank": (0, 0)})
    builder.setupHorizontalHeader(ascent=_EM, descent=-_EM // 4)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
    builder.setupPost()
    data = io.BytesIO()
    builder.save(data)
    pdfmetrics.registerFont(TTFont(name, io.BytesIO(data.getvalue())))
    return name


def _shaped_in(font: int, text: str) -> Iterator[tuple[str, str]]:
    buffer = hb.Buffer()
    buffer.add_codepoints([ord(letter) for letter in text])
    buffer.guess_segment_properties()
    hb.shape(_fonts()[font], buffer)
    # A cluster is the glyphs that some letters make together. It is numbered by the place of the first of them.
    starts = sorted({info.cluster for info in buffer.glyph_infos})
    stops = dict(zip(starts, [*starts[1:], len(text)], strict=True))
    placed = zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
    for start, cluster in groupby(placed, lambda pair: pair[0].cluster):
        glyphs = tuple(_Glyph(info.codepoint, at.x_offset, at.y_offset, at.x_advance) for info, at in cluster)
        first, rest = text[start], text[start + 1 : stops[start]]
        letters = first + rest.replace(first, "")  # or the shape would be drawn twice
        yield _letter_font(font, letters, glyphs), letters


@cache
def shaped(word: str) -> list[tuple[str, str]]:
    """Its letters from left to right, each with its font. All come from one font, if any has them all."""
    if with_all := frozenset.intersection(*map(_fonts_with, word)):
        return list(_shaped_in(min(with_all), word))
    stretches = groupby(word, lambda letter: min(_fonts_with(letter)))
    return [piece for font, letters in stretches for piece in _shaped_in(font, "".join(letters))]
