"""Which file type a report becomes."""

from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import Progress
from levelgui.report.document import Document
from levelgui.report.html import render_html
from levelgui.report.pdf import render_pdf
from levelgui.report.spreadsheets import render_xlsx

_RENDERERS = {".pdf": render_pdf, ".html": render_html, ".htm": render_html, ".xlsx": render_xlsx}


def check_suffix(suffix: str) -> None:
    if suffix.lower() not in _RENDERERS:
        raise InputError(_("The name of a report ends in .pdf, .html or .xlsx."))


def render(document: Document, suffix: str, progress: Progress | None = None) -> bytes:
    check_suffix(suffix)
    return _RENDERERS[suffix.lower()](document, progress)
