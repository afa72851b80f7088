"""Which file type a report becomes."""

from collections.abc import Callable

from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.report.document import Document
from levelgui.report.render.html import render_html
from levelgui.report.render.pdf import render_pdf
from levelgui.report.render.spreadsheets import render_xlsx

_RENDERERS: dict[str, Callable[[Document], bytes]] = {
    ".pdf": render_pdf,
    ".html": render_html,
    ".htm": render_html,
    ".xlsx": render_xlsx,
}


def check_suffix(suffix: str) -> None:
    if suffix.lower() not in _RENDERERS:
        raise InputError(_("The name of a report ends in .pdf, .html or .xlsx."))


def render(document: Document, suffix: str) -> bytes:
    check_suffix(suffix)
    return _RENDERERS[suffix.lower()](document)
