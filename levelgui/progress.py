"""Progress and cancellation of long work, free of any toolkit."""

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from itertools import chain
from typing import TypeVar

T = TypeVar("T")
_current: ContextVar["Progress | None"] = ContextVar("progress", default=None)


class Cancelled(Exception):
    """The user stopped the work."""


class Progress:
    """Written by the worker, read by whoever watches it."""

    def __init__(self) -> None:
        self.stage = ""
        self.fraction: float | None = None
        self.cancelled = False

    def step(self, stage: str | None = None, fraction: float | None = None) -> None:
        if self.cancelled:
            raise Cancelled
        if stage is not None:
            self.stage = stage
        self.fraction = fraction

    def run(self, work: Callable[["Progress"], T]) -> T:
        """Do the work with every `watched` loop in it reporting here."""
        token = _current.set(self)
        try:
            return work(self)
        finally:
            _current.reset(token)


def watched(items: Sequence[T], batch: int = 256) -> Iterable[T]:
    """For a long loop that is handed no Progress: it shows how far it has come, and can be cancelled."""
    progress = _current.get()
    if progress is None:
        return items

    def part(first: int) -> Sequence[T]:
        progress.step(fraction=first / len(items) if len(items) > batch else progress.fraction)
        return items[first : first + batch]

    return chain.from_iterable(map(part, range(0, len(items), batch)))


def in_turns(items: Sequence[T], batch: int = 4096) -> Iterable[T]:
    """For a long loop in C, which would keep the interpreter from the window until it ended."""
    return chain.from_iterable(items[first : first + batch] for first in range(0, len(items), batch))
