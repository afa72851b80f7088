"""Letters that the report's typeface lacks. The computer's fonts are pretended, so every machine has the same."""

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen

from levelgui.report.document import Document, Paragraph, Section
from levelgui.report.render import PdfPages, fonts, render_pdf, system_fonts
from tests.support import pdf_text

GEORGIAN, HEBREW = "ბათუმი", "גשר"


def write_font(path, letters, licence=0):
    """Each letter is a black square, one em wide. An .otf has PostScript outlines."""
    truetype = path.suffix == ".ttf"
    pen = TTGlyphPen(None) if truetype else T2CharStringPen(1000, None)
    pen.moveTo((0, 0))
    for corner in ((0, 1000), (1000, 1000), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    builder, names = FontBuilder(1000, isTTF=truetype), [".notdef", "square"]
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(dict.fromkeys(map(ord, letters), "square"))
    if truetype:
        builder.setupGlyf(dict.fromkeys(names, pen.glyph()))
    else:
        builder.setupCFF("Squares", {}, dict.fromkeys(names, pen.getCharString()), {})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (1000, 0)))
    builder.setupHorizontalHeader(ascent=1000, descent=0)
    builder.setupOS2(fsType=licence)
    builder.save(path)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    def forget():
        for cached in (*vars(system_fonts).values(), fonts._source):
            getattr(cached, "cache_clear", lambda: None)()

    monkeypatch.setattr(system_fonts, "font_folders", lambda: [tmp_path, tmp_path / "absent"])
    (tmp_path / "broken.ttf").write_bytes(b"no font")
    forget()
    yield tmp_path
    forget()


def printed(text):
    return render_pdf(Document("", sections=[Section("", [Paragraph(text)])]))


def ink_in_square_points(pdf):
    pages = PdfPages(pdf)
    data = pages.pixels(0, 144)[0]
    pages.close()
    return sum(255 * data.count(shade) - shade * data.count(shade) for shade in range(255)) / 255 / 3 / 4


@pytest.mark.parametrize("name", ["squares.ttf", "squares.otf"])
def test_letters_come_from_a_font_of_the_computer(folder, name):
    write_font(folder / name, GEORGIAN)
    pdf = printed(GEORGIAN)
    assert GEORGIAN in pdf_text(pdf)
    assert "codes" not in pdf_text(pdf)
    assert ink_in_square_points(pdf) - ink_in_square_points(printed("")) == pytest.approx(6 * 9.5**2, rel=0.15)


def test_codes_stand_only_for_letters_that_no_font_has(folder):
    write_font(folder / "squares.ttf", GEORGIAN)
    write_font(folder / "not_to_be_embedded.ttf", HEBREW, licence=2)
    text = pdf_text(printed(f"{GEORGIAN} {HEBREW[0]}"))
    assert (f"{GEORGIAN} [05D2]" in text, "printed as their codes" in text) == (True, True)


def test_a_run_between_hebrew_names_keeps_its_direction(folder):
    write_font(folder / "squares.ttf", HEBREW + "אב")
    assert "".join(piece for _font, piece in fonts.pieces("גשר 12 → אב")) == "12 רשג → בא"
