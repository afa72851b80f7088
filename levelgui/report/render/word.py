"""A document as DOCX, for an office to edit. Its look is in named styles, and only figures are pictures."""

import datetime
import hashlib
import io
import re
from contextlib import closing
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.image.exceptions import InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor
from PIL import Image

from levelgui.drawing.colours import ACCENT
from levelgui.i18n import _, speaking
from levelgui.model import InputError
from levelgui.progress import watched
from levelgui.report.document import Block, Document, Figure, Paragraph, Plot, Table
from levelgui.report.render.chart_figure import chart_figure
from levelgui.report.render.pdf import LOGO_BOX, MARGIN, figure_pdf, page_size
from levelgui.report.render.pdf_pages import PdfPages
from levelgui.report.render.word_tables import CELL_STYLE, table_element, writable

_TYPEFACE = "Arial"
_FIGURE_DPI = 250
_LONGEST_PROPERTY = 255
_LANGUAGES = {"en": "en-GB", "uk": "uk-UA", "ru": "ru-RU"}
# Type size, and the space before and after, in points.
_STYLES = {
    "Normal": (9.5, 2, 3),
    "Title": (18, 0, 6),
    "Heading 1": (12.5, 10, 4),
    "Caption": (9.5, 6, 3),
    "Footer": (7.5, 0, 0),
    "Fact": (9.5, 0, 1),
    "Verdict": (11.5, 8, 10),
    "Note": (7.5, 1, 1),
    CELL_STYLE: (8, 1, 1),
}
_STYLE_OF = {"body": "Normal", "verdict": "Verdict", "caption": "Caption", "note": "Note"}


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _add_borders(properties: Any, sides: tuple[str, ...], space: int) -> None:
    """To a paragraph or its style. Word wants them before the spacing, the indents and the alignment."""
    borders = _element("w:pBdr")
    borders.extend(_element(f"w:{side}", val="single", sz="6", space=str(space), color="000000") for side in sides)
    properties.insert_element_before(borders, "w:shd", "w:tabs", "w:spacing", "w:ind", "w:jc")


def _set_styles(file: Any, language: str) -> None:
    for name, (size, before, after) in _STYLES.items():
        style = file.styles[name] if name in file.styles else file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for own in style.element.xpath("w:pPr | w:rPr"):  # the template's rules, tab stops and theme fonts
            style.element.remove(own)
        style.font.name, style.font.size = _TYPEFACE, Pt(size)
        style.element.rPr.append(_element("w:szCs", val=str(round(2 * size))))  # for Arabic and Hebrew, in half points
        look = style.paragraph_format
        look.space_before, look.space_after, look.line_spacing = Pt(before), Pt(after), 1.0
        if name in ("Title", "Heading 1", "Caption"):
            style.font.bold = look.keep_with_next = True
        if name in ("Title", "Heading 1"):
            style.font.color.rgb = RGBColor.from_string(ACCENT.lstrip("#"))
    file.styles["Heading 1"].element.pPr.append(_element("w:outlineLvl", val="0"))
    _add_borders(file.styles["Verdict"].element.pPr, ("top", "left", "bottom", "right"), space=4)
    for default in file.styles.element.xpath("w:docDefaults//w:lang"):  # for the spelling check
        default.set(qn("w:val"), _LANGUAGES[language])


def _write(paragraph: Any, lead: str, text: str) -> None:
    if lead:
        paragraph.add_run(writable(lead)).bold = True
    paragraph.add_run(writable(f" {text}" if lead and text else text))


def _png(figure: Figure) -> io.BytesIO:
    with closing(PdfPages(figure_pdf(figure))) as pages:
        data, width, height, row_bytes = pages.pixels(0, _FIGURE_DPI)
    out = io.BytesIO()
    Image.frombytes("RGB", (width, height), data, "raw", "RGB", row_bytes).save(out, "PNG")
    return out


class _Writer:
    def __init__(self, document: Document) -> None:
        self.document, self.file = document, docx.Document()
        width, height = page_size(document)
        self.width = width - 2 * MARGIN
        page = self.file.sections[0]
        page.page_width, page.page_height, page.footer_distance = Pt(width), Pt(height), Pt(MARGIN / 2)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Pt(MARGIN)
        _set_styles(self.file, document.language)
        properties = self.file.core_properties
        properties.author = properties.last_modified_by = "levelgui"
        properties.title, properties.comments = writable(document.title)[:_LONGEST_PROPERTY], ""
        properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
        for mode in self.file.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
            mode.set(qn("w:val"), "15")  # or Word opens it as an old file

    def _frame(self, rows: int, shares: list[float]) -> Any:
        """A table without lines, to set things side by side."""
        table = self.file.add_table(rows, len(shares))
        table.autofit = False
        margins = _element("w:tblCellMar")
        margins.append(_element("w:left", w="0", type="dxa"))  # so that its text lines up with the page's
        table._tbl.tblPr.insert_element_before(margins, "w:tblLook")
        for column, share in zip(table.columns, shares, strict=True):
            for part in (column, *column.cells):
                part.width = Pt(self.width * share)
        return table

    def footer(self) -> None:
        paragraph = self.file.sections[0].footer.paragraphs[0]
        paragraph.paragraph_format.tab_stops.add_tab_stop(Pt(self.width), WD_TAB_ALIGNMENT.RIGHT)
        paragraph.add_run(writable(self.document.footer) + "\t")
        fields = {"{number}": "PAGE", "{pages}": "NUMPAGES"}
        for part in re.split(r"(\{\w+\})", _("Page {number} of {pages}")):
            run = paragraph.add_run("1" if part in fields else part)
            if part in fields:
                run.element.addprevious(field := _element("w:fldSimple", instr=fields[part]))
                field.append(run.element)

    def title_block(self) -> None:
        document = self.document
        self.file.add_paragraph(writable(document.title), "Title")
        shares = [0.7, 0.3] if document.logo else [0.5, 0.5] if len(document.fact_columns) == 2 else [1.0]
        cells = self._frame(1, shares).rows[0].cells
        for cell, facts in zip(cells, document.fact_columns, strict=False):
            for place, (name, value) in enumerate(facts):
                paragraph = cell.add_paragraph() if place else cell.paragraphs[0]
                paragraph.style = "Fact"
                _write(paragraph, f"{name}:", value)
        if document.logo:
            self._logo(cells[-1].paragraphs[0], document.logo)

    def _logo(self, paragraph: Any, logo: bytes) -> None:
        try:
            picture = paragraph.add_run().add_picture(io.BytesIO(logo))
        except (InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError):
            raise InputError(_("The logo is not a picture that can be printed.")) from None
        scale = min(Pt(LOGO_BOX[0]) / picture.width, Pt(LOGO_BOX[1]) / picture.height)
        picture.width, picture.height = round(picture.width * scale), round(picture.height * scale)
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT

    def block(self, block: Block) -> None:
        if isinstance(block, Paragraph):
            _write(self.file.add_paragraph(style=_STYLE_OF[block.style]), block.lead, block.text)
        elif isinstance(block, Table):
            if block.caption:
                self.file.add_paragraph(writable(block.caption), "Caption")
            elif self._ends_in_a_table():
                self.file.add_paragraph(style="Note")
            if block.rows:
                self.file.element.body.sectPr.addprevious(table_element(block, self.width))
        else:
            figure = chart_figure(block.chart) if isinstance(block, Plot) else block
            paragraph = self.file.add_paragraph()
            paragraph.add_run().add_picture(_png(figure), width=Pt(min(figure.width, self.width)))
            paragraph.paragraph_format.keep_with_next = True
            self.file.add_paragraph(writable(block.caption), "Note")

    def _ends_in_a_table(self) -> bool:
        """Word joins two tables that have nothing between them."""
        return bool(self.file.element.body.sectPr.getprevious().tag == qn("w:tbl"))

    def signatures(self) -> None:
        if self._ends_in_a_table():
            self.file.add_paragraph(style="Note")
        self.file.paragraphs[-1].paragraph_format.keep_with_next = True
        table = self._frame(len(self.document.signatures), [0.19, 0.39, 0.24, 0.18])
        for row, (role, name) in zip(table.rows, self.document.signatures, strict=True):
            row._tr.get_or_add_trPr().append(_element("w:cantSplit"))
            captions = ("", _("name"), _("signature"), _("date"))
            for cell, text, caption in zip(row.cells, (role, name, "", ""), captions, strict=True):
                _write(cell.paragraphs[0], "", text)
                cell.paragraphs[0].paragraph_format.keep_with_next = row._index < len(table.rows) - 1
                cell.paragraphs[0].paragraph_format.space_before = Pt(6)
                if caption:
                    under = cell.add_paragraph(caption, "Note")
                    under.alignment = WD_ALIGN_PARAGRAPH.CENTER
                    _add_borders(under._p.pPr, ("top",), space=1)

    def sections(self) -> None:
        starts_a_page = False
        for section in watched(self.document.sections, 1):
            if self.document.is_headed(section):
                heading = self.file.add_paragraph(writable(section.title), "Heading 1")
                heading.paragraph_format.page_break_before = starts_a_page or None
            for block in watched(section.blocks, 16):
                self.block(block)
            starts_a_page = section.own_page
            if section.own_page:
                self.signatures()
        if self.document.signed_for:
            self.file.add_paragraph(writable(self.document.signed_for), "Caption")
        if not self.document.has_signed_page:
            self.signatures()


def render_docx(document: Document) -> bytes:
    out = io.BytesIO()
    with speaking(document.language):
        writer = _Writer(document)
        writer.footer()
        writer.title_block()
        writer.sections()
        # By this a later report knows whether the office has edited the file that it replaces.
        writer.file.core_properties.identifier = hashlib.sha256(writer.file.part.blob).hexdigest()
        writer.file.save(out)
    return out.getvalue()
