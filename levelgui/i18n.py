"""Translation and local number format. The window has one language; a report may use another meanwhile."""

import gettext
import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from levelgui.paths import resource

LANGUAGES = {"en": "English", "uk": "Українська", "ru": "Русский"}
_default = "en"
_meanwhile: ContextVar[str | None] = ContextVar("language", default=None)


def language() -> str:
    return _meanwhile.get() or _default


def set_language(code: str) -> None:
    global _default
    _default = code if code in LANGUAGES else "en"


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    """For this thread only."""
    token = _meanwhile.set(code or language())
    try:
        yield
    finally:
        _meanwhile.reset(token)


@cache
def _catalog(code: str) -> gettext.NullTranslations:
    if code == "en":
        return gettext.NullTranslations()
    # Compiled here, in a tenth of a second, so that there is no build step and no binary to go stale.
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    write_mo(compiled, read_po(io.BytesIO(resource("translations", f"{code}.po").read_bytes())))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


def _(message: str) -> str:
    return _catalog(language()).gettext(message)


def pgettext(context: str, message: str) -> str:
    """For a word that other languages need two of."""
    return _catalog(language()).pgettext(context, message)


def ngettext(singular: str, plural: str, n: int) -> str:
    """Translate a counted message and fill in its `{n}`; other fields are left for `format`."""
    return _catalog(language()).ngettext(singular, plural, n).replace("{n}", str(n))


def N_(message: str) -> str:
    """Mark a message that is translated later, where it is shown."""
    return message


def local_number(text: str) -> str:
    """A number written with a point, with the language's decimal sign."""
    return text if language() == "en" else text.replace(".", ",")
