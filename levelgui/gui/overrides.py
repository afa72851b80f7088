"""Keeps an exception in a Qt override from taking the process down.

Before Python 3.12, an exception raised by C code has no instance until something catches it. PySide 6.12 reads
that instance when the override ran in a nested event loop, such as a dialog's, and crashes.
"""

import sys
from collections.abc import Callable
from functools import wraps
from inspect import isfunction
from typing import Any

from PySide6.QtCore import QObject


def _catching(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def call(*arguments: Any, **named: Any) -> Any:
        try:
            return method(*arguments, **named)
        except Exception:
            raise  # it has its instance now

    return call


def _guard(kind: type) -> None:
    if kind.__module__.startswith("levelgui."):
        of_qt = next(base for base in kind.__mro__ if base.__module__.startswith("PySide6"))
        for name, method in list(vars(kind).items()):
            if isfunction(method) and not name.startswith("_") and hasattr(of_qt, name):
                setattr(kind, name, _catching(method))


def guard_overrides() -> None:
    """Of every class that is defined from now on."""
    if sys.version_info < (3, 12):
        QObject.__init_subclass__ = classmethod(_guard)  # type: ignore[assignment]
