"""Opening the window, or saying why it cannot be opened."""

import ctypes
import sys
from collections.abc import Sequence
from pathlib import Path

from levelgui.i18n import _, speaking
from levelgui.system_libraries import why_no_window

_ERROR_ICON = 0x10
_WINDOWS_LANGUAGES = {0x22: "uk", 0x19: "ru"}
_PRIMARY_LANGUAGE = 0x3FF  # the bits of a language id that do not say the country


def _system_language() -> str | None:
    """The user's own choice of language is kept by Qt, which may be the very thing that is missing."""
    if sys.platform == "win32":
        return _WINDOWS_LANGUAGES.get(ctypes.windll.kernel32.GetUserDefaultUILanguage() & _PRIMARY_LANGUAGE)
    return None


def _refuse(cause: str) -> int:
    print(f"levelgui: {cause}", file=sys.stderr, flush=True)
    if sys.platform == "win32":  # started from the menu, it has no console to say it on
        ctypes.windll.user32.MessageBoxW(None, cause, "levelgui", _ERROR_ICON)
    return 2


def open_window(files: Sequence[Path], example: bool) -> int:
    if cause := why_no_window():
        return _refuse(cause)
    try:
        from levelgui.gui.shell import run
    except (ImportError, OSError) as error:
        with speaking(_system_language()):
            cause = _(
                "The window cannot be opened, because a part of the program did not load. A virus scanner may have "
                "removed one of its files. Install levelgui again: your projects and settings stay."
            )
        return _refuse(f"{cause}\n\n{error}")
    return run(files, example)
