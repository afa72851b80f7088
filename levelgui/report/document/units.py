"""Heights and lengths in the unit that the project is shown in. Small quantities stay in millimetres."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from levelgui.i18n import _
from levelgui.model import Settings
from levelgui.model.values import UNITS
from levelgui.report.document.columns import Column, Value
from levelgui.report.document.numbers import fixed, plain


def unit_names() -> dict[str, str]:
    return {"m": _("m"), "ft": _("ft"), "usft": _("US ft")}


@dataclass(frozen=True)
class Unit:
    key: str = "m"

    @classmethod
    def of(cls, settings: Settings) -> "Unit":
        return cls(settings.unit)

    @property
    def metres(self) -> float:
        return UNITS[self.key]

    def shown(self, metres: float | None) -> float | None:
        return None if metres is None else metres / self.metres

    def text(self, metres: float, decimals: int | None = None, signed: bool = False) -> str:
        value = metres / self.metres
        number = plain(round(value, 6)).replace("-", "−") if decimals is None else fixed(value, decimals, signed)
        return f"{number} {unit_names()[self.key]}"

    def title(self, in_metres: str) -> str:
        """A heading that ends in ", m", in this unit."""
        stem = in_metres.removesuffix(f", {_('m')}")
        return in_metres if stem == in_metres else f"{stem}, {unit_names()[self.key]}"

    def columns(self, columns: Sequence[Column]) -> list[Column]:
        def converted(get: Callable[[Any], Value]) -> Callable[[Any], Value]:
            return lambda item: value if isinstance(value := get(item), str) else self.shown(value)

        return [
            c if (title := self.title(c.title)) == c.title else replace(c, title=title, get=converted(c.get))
            for c in columns
        ]
