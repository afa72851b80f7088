"""A document as PDF."""

import io
import threading
from collections.abc import Iterator, Sequence
from typing import Any
from xml.sax.saxutils import escape

from reportlab import platypus
from reportlab.lib import pagesizes
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from levelgui.drawing.colours import ACCENT
from levelgui.i18n import _, speaking
from levelgui.model import InputError
from levelgui.progress import Progress, watched
from levelgui.report.document import Block, Document, Dot, Figure, Label, Paragraph, Plot, Table
from levelgui.report.render.chart_figure import chart_figure
from levelgui.report.render.fonts import BOLD, REGULAR, code_of, pieces, printable, text_width, wrap
from levelgui.report.render.pdf_table import draw_text, table_flowable

MARGIN = 45.0  # points
LOGO_BOX = (130, 65)
_LOGO_WIDTH = LOGO_BOX[0] + 12  # of its column
_ROWS_TO_A_PAGE = 50  # roughly, for the progress bar
_PAGES_TO_SIGN, _SMALLER = 2, 0.87  # a sheet to sign that just runs over is set this much smaller
_ONE_AT_A_TIME = threading.Lock()  # ReportLab's fonts are shared, and a cancelled report may still be at work


def _style(size: float, before: float = 0, after: float = 4, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(
        "", fontName=REGULAR, fontSize=size, leading=size * 1.3, spaceBefore=before, spaceAfter=after, **more
    )


_STYLES = {
    "title": _style(18, after=8, textColor=HexColor(ACCENT)),
    "heading": _style(12.5, before=14, after=6, textColor=HexColor(ACCENT)),
    "body": _style(9.5),
    "caption": _style(9.5, before=6),
    "fact": _style(9.5, after=1),
    "note": _style(7.5, before=1, after=1, textColor=HexColor("#444444")),
    "verdict": _style(
        11.5, before=10, after=12, borderWidth=1, borderColor="black", borderPadding=6, leftIndent=7, rightIndent=7
    ),
}


def _text(lead: str, text: str, style: str) -> platypus.Paragraph:
    parts = [*pieces(f"{lead} " if lead else "", BOLD), *pieces(text)]
    return platypus.Paragraph(
        "".join(f'<font name="{font}">{escape(part)}</font>' for font, part in parts), _STYLES[style]
    )


class _Drawing(platypus.Flowable):
    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.figure, self.width, self.height = figure, figure.width, figure.height

    def draw(self) -> None:
        canvas = self.canv
        canvas.setLineJoin(1)
        if self.figure.ground:
            canvas.drawImage(ImageReader(io.BytesIO(self.figure.ground)), 0, 0, self.width, self.height)
        for shape in self.figure.shapes:
            if isinstance(shape, Label):
                canvas.saveState()
                canvas.setFillColor(HexColor(shape.colour))
                canvas.translate(shape.x, shape.y)
                canvas.rotate(-shape.angle)
                align = {"start": 0, "middle": 0.5, "end": 1}[shape.anchor]
                draw_text(canvas, 0, 0, shape.text, shape.size, BOLD if shape.bold else REGULAR, align)
                canvas.restoreState()
                continue
            canvas.setFillColor(HexColor(shape.fill or "#000000"))
            canvas.setStrokeColor(HexColor(shape.stroke or "#000000"))
            canvas.setLineWidth(0.6 if isinstance(shape, Dot) else shape.width)
            canvas.setDash([] if isinstance(shape, Dot) else list(shape.dash))
            if isinstance(shape, Dot):
                canvas.circle(shape.x, shape.y, shape.radius, bool(shape.stroke), bool(shape.fill))
            elif shape.points:
                path = canvas.beginPath()
                path.moveTo(*shape.points[0])
                for point in shape.points[1:]:
                    path.lineTo(*point)
                if shape.fill:
                    path.close()
                canvas.drawPath(path, bool(shape.stroke), bool(shape.fill))


def _flowables(block: Block, width: float) -> Iterator[platypus.Flowable]:
    if isinstance(block, Paragraph):
        yield _text(block.lead, block.text, block.style)
    elif isinstance(block, Table):
        if block.caption:
            yield from (platypus.CondPageBreak(70), _text(block.caption, "", "caption"))
        if block.rows:
            yield from (table_flowable(block, width), platypus.Spacer(0, 5))
    else:
        figure = chart_figure(block.chart) if isinstance(block, Plot) else block
        yield platypus.KeepTogether([_Drawing(figure), _text("", block.caption, "note")])


class _Signatures(platypus.Flowable):
    def __init__(self, signatures: Sequence[tuple[str, str]], width: float) -> None:
        super().__init__()
        self.signatures, self.width, self.height = signatures, width, 14 + 30 * len(signatures)

    def draw(self) -> None:
        self.canv.setLineWidth(0.4)
        for number, (role, name) in enumerate(self.signatures):
            y = self.height - 34 - 30 * number
            draw_text(self.canv, 0, y + 2, role, 9.5)
            for start, stop, caption in ((0.17, 0.56, _("name")), (0.59, 0.81, _("signature")), (0.84, 1, _("date"))):
                self.canv.line(start * self.width, y, stop * self.width, y)
                draw_text(self.canv, (start + stop) / 2 * self.width, y - 8, caption, 6.5, align=0.5)
            size = min(9.5, 0.38 * self.width / max(text_width(name, 1), 1))
            draw_text(self.canv, 0.175 * self.width, y + 2, name, size)


def _unprintable(document: Document) -> set[str]:
    texts: list[object] = [value for fact in (*document.facts, *document.signatures) for value in fact]
    for block in (block for section in document.sections for block in section.blocks):
        if isinstance(block, Table):
            texts += [block.caption, *(cell for row in block.rows for cell in row)]
        elif isinstance(block, Paragraph):
            texts += [block.lead, block.text]
        elif isinstance(block, Figure):
            texts += [shape.text for shape in block.shapes if isinstance(shape, Label)]
    return {
        sign for text in texts if isinstance(text, str) and not text.isascii() for sign in text if not printable(sign)
    }


def _facts(document: Document, width: float) -> list[platypus.Flowable]:
    columns = [[_text(f"{name}:", value, "fact") for name, value in facts] for facts in document.fact_columns]
    if len(columns) == 1:
        return [*columns[0]]
    layout = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
    return [platypus.Table([columns], [width / 2] * 2, style=layout, splitInRow=1, hAlign="LEFT")]


def _title_block(document: Document, width: float) -> list[platypus.Flowable]:
    lines: list[platypus.Flowable] = [_text(document.title, "", "title")]
    lines += _facts(document, width)
    if missing := _unprintable(document):
        text = _("No font on this computer has some of the letters. They are printed as their codes, such as {code}.")
        lines.append(_text("", text.format(code=code_of(min(missing))), "body"))
    if not document.logo:
        return lines
    try:
        logo = platypus.Image(io.BytesIO(document.logo), *LOGO_BOX, kind="proportional", lazy=0)
    except (OSError, ValueError):
        raise InputError(_("The logo is not a picture that can be printed.")) from None
    layout = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LEFTPADDING", (0, 0), (0, 0), 0),
        ("ALIGN", (1, 0), (1, 0), "RIGHT"),
    ]
    widths = [width - _LOGO_WIDTH, _LOGO_WIDTH]
    return [platypus.Table([[lines, logo]], widths, style=layout, splitInRow=1, hAlign="LEFT")]


def render_pdf(document: Document, progress: Progress | None = None) -> bytes:
    with _ONE_AT_A_TIME, speaking(document.language):
        progress = progress or Progress()
        data, pages = _render(document, progress)
        if document.is_sheet_to_sign and pages == _PAGES_TO_SIGN + 1:
            smaller, pages = _render(document, progress, _SMALLER)
            return smaller if pages <= _PAGES_TO_SIGN else data
        return data


def figure_pdf(figure: Figure) -> bytes:
    """One page that is all figure."""
    out = io.BytesIO()
    with _ONE_AT_A_TIME:
        canvas = Canvas(out, pagesize=(figure.width, figure.height))
        _Drawing(figure).drawOn(canvas, 0, 0)
        canvas.save()
    return out.getvalue()


def page_size(document: Document) -> tuple[float, float]:
    return pagesizes.A4 if document.paper == "A4" else pagesizes.LETTER


def _story(document: Document, width: float, height: float, progress: Progress) -> list[platypus.Flowable]:
    story, signatures = _title_block(document, width), _Signatures(document.signatures, width)
    for section in document.sections:
        progress.step()
        body = [flowable for block in section.blocks for flowable in _flowables(block, width)]
        heading = _text(section.title, "", "heading")
        if section.own_page:
            story = [platypus.KeepInFrame(width, height - signatures.height - 20, [*story, heading, *body])]
            story += [platypus.TopPadder(signatures), platypus.PageBreak()][: 1 + (len(document.sections) > 1)]
            continue
        first = section.blocks[0] if section.blocks else None
        room = first.height + 75 if isinstance(first, Figure) else 350 if isinstance(first, Plot) else 110
        story.append(platypus.CondPageBreak(room))
        story += [heading, *body] if document.is_headed(section) else body
    if document.has_signed_page:
        return story
    # Signatures never stand on a page by themselves: they take the last words with them, and their heading.
    together: list[platypus.Flowable] = [signatures]
    if document.signed_for:
        together.insert(0, _text(document.signed_for, "", "caption"))
    for _paragraph in ("words", "heading"):
        if story and isinstance(story[-1], platypus.Paragraph):
            together.insert(0, story.pop())
    return [*story, platypus.KeepTogether(together)]


def _render(document: Document, progress: Progress, scale: float = 1.0) -> tuple[bytes, int]:
    """The file, and the number of its pages."""
    progress.step(_("Laying out the report"))
    page = page_size(document)
    width, height = ((side - 2 * MARGIN) / scale for side in page)
    story = _story(document, width, height, progress)
    expected_pages = document.table_rows / _ROWS_TO_A_PAGE + len(document.sections) + 1
    running = document.footer

    # ReportLab keeps this in a reference cycle. Holding the document would leave all of it to the garbage collector.
    def footer(canvas: Canvas, _template: object) -> None:
        progress.step(fraction=min(canvas.getPageNumber() / expected_pages, 1))
        draw_text(canvas, MARGIN, 26, wrap(running, width * scale - 120, 7.5)[0], 7.5)
        canvas.doForm(f"page{canvas.getPageNumber()}")
        canvas.scale(scale, scale)  # for all that follows on this page

    class Numbered(Canvas):
        def save(self) -> None:
            # Each page refers to a form, which is filled in now that the count is known.
            pages = self.getPageNumber() - 1
            for number in watched(range(1, pages + 1)):
                self.beginForm(f"page{number}")
                text = _("Page {number} of {pages}").format(number=number, pages=pages)
                draw_text(self, page[0] - MARGIN, 26, text, 7.5, align=1)
                self.endForm()
            super().save()

    out = io.BytesIO()
    frame = platypus.Frame(MARGIN / scale, MARGIN / scale, width, height, 0, 0, 0, 0)
    template = platypus.BaseDocTemplate(out, pagesize=page, title=document.title, author="", creator="levelgui")
    template.addPageTemplates(platypus.PageTemplate(frames=[frame], onPage=footer))
    template.build(story, canvasmaker=Numbered)
    return out.getvalue(), template.page
