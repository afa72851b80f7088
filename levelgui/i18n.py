"""Translation hooks. Every user-facing string passes through one of these."""

import gettext

_catalog = gettext.NullTranslations()


def _(message: str) -> str:
    return _catalog.gettext(message)


def ngettext(singular: str, plural: str, n: int) -> str:
    """Translate a counted message and fill in its `{n}`; other fields are left for `format`."""
    return _catalog.ngettext(singular, plural, n).replace("{n}", str(n))


def N_(message: str) -> str:
    """Mark a message that is translated later, where it is shown."""
    return message
