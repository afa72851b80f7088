"""Names as they are shown and sorted."""

import re

from levelgui.i18n import _
from levelgui.model import Cycle

_DIGITS = re.compile(r"[0-9]+")


def natural(text: str) -> str:
    """A sort key that puts Rp2 before Rp10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(12), text.casefold())


def role_names() -> dict[str, str]:
    return {"new": _("new"), "fixed": _("fixed"), "weighted": _("weighted"), "datum": _("datum")}


def cycle_title(cycle: Cycle) -> str:
    name = _("Cycle {number}").format(number=cycle.name) if cycle.name.isdigit() else cycle.name
    return f"{name}, {cycle.date}" if cycle.date and str(cycle.date) != name else name


def route_text(names: list[str], most: int = 40) -> str:
    shown = names if len(names) <= most else [*names[: most // 2], "…", *names[-most // 2 :]]
    return " – ".join(shown)
