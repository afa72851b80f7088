"""Something that the user is told: a finding in words, a check that passed, or a verdict."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from levelgui.engine.findings import Finding

Severity = Literal["error", "warning", "info", "ok"]


@dataclass(frozen=True)
class Message:
    title: str
    detail: str = ""
    statistics: str = ""
    severity: Severity = "info"  # that of a finding follows from its level
    finding: Finding | None = None
    causes: tuple[str, ...] = ()  # of a suspect
    runs: tuple[int, ...] = ()  # the ids of those to show
    prominent: bool = False  # not to be folded away, though there is nothing to do
    about_sigma: bool = False  # it names a σ that the user may take
    cross_check: Callable[[], str] | None = None  # more statistics, worked out only for whoever asks

    @property
    def sentence(self) -> str:
        return self.title or self.detail

    @property
    def text(self) -> str:
        return f"{self.title} {self.detail}".strip()
