"""Names as they are shown and sorted."""

import datetime

from levelgui.i18n import _, language
from levelgui.model import Cycle


def role_names() -> dict[str, str]:
    return {"new": _("new"), "fixed": _("fixed"), "weighted": _("weighted"), "datum": _("datum")}


def cycle_title(cycle: Cycle) -> str:
    name = _("Cycle {number}").format(number=cycle.name) if cycle.name.isdigit() else cycle.name
    return (
        name
        if not cycle.date
        else date_text(cycle.date)
        if str(cycle.date) == name
        else f"{name}, {date_text(cycle.date)}"
    )


def route_text(names: list[str], most: int = 40) -> str:
    shown = names if len(names) <= most else [*names[: most // 2], "…", *names[-most // 2 :]]
    return " – ".join(shown)


def date_text(date: datetime.date) -> str:
    return date.isoformat() if language() == "en" else f"{date:%d.%m.%Y}"
