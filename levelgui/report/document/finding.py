"""One thing that the user should know, with what it is about."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from levelgui.model import Notice

Severity = Literal["error", "warning", "info", "ok"]


@dataclass(frozen=True)
class Finding:
    severity: Severity
    title: str
    detail: str = ""
    statistics: str = ""
    runs: tuple[int, ...] = ()  # ids
    marks: tuple[str, ...] = ()
    suspect: int | None = None
    causes: tuple[str, ...] = ()
    whole_cause: int | None = None
    prominent: bool = False  # not to be folded away, though there is nothing to do
    about_sigma: bool = False
    notice: Notice | None = None
    cross_check: Callable[[], str] | None = None  # more statistics, worked out only for whoever asks
