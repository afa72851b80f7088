"""One thing that a check has found. It is data: `report` puts it into words."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from levelgui.model import Decision, Effect, Notice

_FIGURE_DECIMALS = 5  # of a metre: a hundredth of a millimetre, the finest that is printed


class Answer(NamedTuple):
    key: str
    text: Notice
    effect: Effect | None = None  # None: the decision itself is all that changes


@dataclass(frozen=True, eq=False)
class Finding:
    """A `redo` must be put right. A `check` is a remark, which can be accepted, or a question, which has answers.

    A `note` leaves the verdict alone.
    """

    kind: str
    level: Literal["redo", "check", "note"]
    subject: Any = None  # what the check looked at; its type goes by the kind. That of a question is its Notice
    about: tuple[object, ...] = ()  # what tells it from others of its kind, and stays when its figures change
    figures: tuple[object, ...] = ()  # what a decision on it covers
    runs: tuple[int, ...] = ()  # the ids of the project's runs that it concerns
    marks: tuple[str, ...] = ()
    answers: tuple[Answer, ...] = ()  # the one that the program works on comes first
    cycle: int | None = None  # None: it holds for the whole project
    before_averaging: bool = False  # found in the single runs, while their means are adjusted
    decision: Decision | None = None  # by which it is accepted, or answered without an edit
    lapsed: Decision | None = None  # by which it was closed when its figures were others

    @cached_property
    def key(self) -> str:
        """The name that decisions know it by, within its cycle."""
        return f"{self.kind}-{_digest(self.about)[:6]}" if self.about else self.kind

    @property
    def id(self) -> str:
        return full_id(self.key, self.cycle)

    @cached_property
    def digest(self) -> str:
        """Of the figures, in whatever order they are listed."""
        return _digest(sorted(map(_plain, self.figures)))

    @property
    def is_remark(self) -> bool:
        return self.level == "check" and not self.answers

    @property
    def is_open(self) -> bool:
        """Whether it stands between the work and Accept."""
        return self.level != "note" and self.decision is None


def full_id(key: str, cycle: int | None) -> str:
    """The name that the user knows a finding by, within the project."""
    return f"{key}@{cycle + 1}" if cycle else key


def _plain(value: object) -> str:
    """Project files keep digests of this text, so it must never change."""
    if isinstance(value, tuple | list):
        return f"({','.join(map(_plain, value))})"
    if isinstance(value, float):
        # The nudge keeps a figure that ends on a half from being rounded by the last bit of a sum.
        return f"{round(value + 1e-11, _FIGURE_DECIMALS) + 0.0:.{_FIGURE_DECIMALS}f}"
    return str(value)


def _digest(values: Iterable[object]) -> str:
    return hashlib.sha256(_plain(tuple(values)).encode(errors="replace")).hexdigest()[:16]
