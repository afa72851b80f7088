"""A table column: its heading, its explanation and how to get its value. Window and report share them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from levelgui.report.document.numbers import fixed, plain

Value = str | float | None


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    get: Callable[[Any], Value]
    decimals: int | None = None  # None for text
    tip: str = ""
    signed: bool = False
    sort_by: tuple[Callable[[Any], Value], ...] = ()  # parts of a text that give its order sooner, first one first
    part_of: Callable[[Any], object] | None = None  # neighbouring rows of the same whole have the same value

    def text(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        return fixed(value, self.decimals or 0, self.signed)

    def full_text(self, item: Any) -> str:
        """For editing and copying."""
        value = self.get(item)
        return value if isinstance(value, str) else plain(value)


def pick(columns: Sequence[Column], keys: str) -> list[Column]:
    by_key = {column.key: column for column in columns}
    return [by_key[key] for key in keys.split() if key in by_key]


def with_decimals(columns: Sequence[Column], **by_key: int) -> list[Column]:
    return [replace(column, decimals=by_key.get(column.key, column.decimals)) for column in columns]


def scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor
