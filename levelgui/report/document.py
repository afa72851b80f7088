"""A report before it has a file format: sections of paragraphs, tables and figures. All text is plain."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from levelgui.report.columns import Column, Value


@dataclass(frozen=True)
class Paragraph:
    text: str
    lead: str = ""  # set in bold before the text
    style: Literal["body", "verdict", "note"] = "body"


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    strong: frozenset[int] = frozenset()  # rows that need attention
    caption: str = ""

    @classmethod
    def of(
        cls,
        columns: Sequence[Column],
        items: Iterable[Any],
        strong: Callable[[Any], object] | None = None,
        caption: str = "",
    ) -> "Table":
        """Columns that are blank throughout are left out."""
        listed = list(items)
        cells = [[column.get(item) for item in listed] for column in columns]
        keep = [i for i, values in enumerate(cells) if any(v not in (None, "") and v == v for v in values)]
        flagged = frozenset(i for i, item in enumerate(listed) if strong and strong(item))
        return cls([columns[i] for i in keep], list(zip(*(cells[i] for i in keep), strict=True)), flagged, caption)

    def texts(self) -> list[list[str]]:
        return [[column.text(value) for column, value in zip(self.columns, row, strict=True)] for row in self.rows]


@dataclass(frozen=True)
class Path:
    points: Sequence[Sequence[float]]
    stroke: str | None = "#000000"
    width: float = 0.6
    dash: tuple[float, ...] = ()
    fill: str | None = None


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    radius: float
    fill: str | None = "#ffffff"
    stroke: str | None = "#000000"


@dataclass(frozen=True)
class Label:
    x: float
    y: float  # of the baseline
    text: str
    size: float = 7.5
    anchor: Literal["start", "middle", "end"] = "start"


@dataclass(frozen=True)
class Figure:
    """Vector shapes in points, y up."""

    width: float
    height: float
    shapes: Sequence[Path | Dot | Label]
    caption: str = ""


Block = Paragraph | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str
    facts: Sequence[tuple[str, str]] = ()
    sections: Sequence[Section] = field(default_factory=list)
