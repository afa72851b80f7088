"""Which file type a report becomes."""

from collections.abc import Callable

from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.report.document import Document
from levelgui.report.render.html import render_html
from levelgui.report.render.pdf import render_pdf
from levelgui.report.render.spreadsheets import render_xlsx


def _render_docx(document: Document) -> bytes:
    from levelgui.report.render.word import render_docx  # slow to load

    return render_docx(document)


_RENDERERS: dict[str, Callable[[Document], bytes]] = {
    ".pdf": render_pdf,
    ".docx": _render_docx,
    ".html": render_html,
    ".htm": render_html,
    ".xlsx": render_xlsx,
}


def check_suffix(suffix: str) -> None:
    if suffix.lower() not in _RENDERERS:
        raise InputError(_("The name of a report ends in .pdf, .docx, .html or .xlsx."))


def render(document: Document, suffix: str) -> bytes:
    check_suffix(suffix)
    return _RENDERERS[suffix.lower()](document)
