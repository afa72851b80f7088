"""A plot as data. The window draws it with pyqtgraph, and the report as a vector figure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:  # NumPy would slow the window's start
    from levelgui.arrays import Floats

Symbol = Literal["o", "x", "s", "t"]


@dataclass(frozen=True, eq=False)
class Series:
    name: str  # blank: not in the legend
    x: Floats
    y: Floats
    colour: str
    line: Literal["solid", "dashed", "dotted"] | None = "solid"
    symbol: Symbol | None = None


@dataclass(frozen=True, eq=False)
class Band:
    x: Floats
    low: Floats
    high: Floats
    colour: str


@dataclass(frozen=True, eq=False)
class Note:
    """Words in the plot, centred just above a point."""

    x: float
    y: float
    text: str


@dataclass(frozen=True, eq=False)
class Chart:
    x_title: str
    y_title: str
    series: Sequence[Series]
    bands: Sequence[Band] = ()
    x_ticks: Sequence[tuple[float, str]] = ()  # in place of round numbers
    from_zero: bool = False
    notes: Sequence[Note] = ()
