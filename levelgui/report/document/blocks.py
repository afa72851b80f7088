"""A report before it has a file format: sections of paragraphs, tables and figures. All text is plain."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from levelgui.progress import watched
from levelgui.report.document.chart import Chart
from levelgui.report.document.columns import Column, Value

_FEW_FACTS = 5


@dataclass(frozen=True)
class Paragraph:
    text: str
    lead: str = ""  # set in bold before the text
    style: Literal["body", "verdict", "caption", "note"] = "body"


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    strong: frozenset[int] = frozenset()  # rows that need attention
    caption: str = ""
    ruled: frozenset[int] = frozenset()  # columns with a line on their left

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
        cells = [[column.get(item) for item in watched(listed, 2048)] for column in columns]
        keep = [i for i, values in enumerate(cells) if any(v not in (None, "") and v == v for v in values)]
        flagged = frozenset(i for i, item in enumerate(listed) if strong and strong(item))
        return cls([columns[i] for i in keep], list(zip(*(cells[i] for i in keep), strict=True)), flagged, caption)

    def texts(self) -> list[list[str]]:
        return [
            [column.text(value) for column, value in zip(self.columns, row, strict=True)] for row in watched(self.rows)
        ]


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
    colour: str = "#000000"
    bold: bool = False
    angle: float = 0.0  # degrees, clockwise


@dataclass(frozen=True)
class Figure:
    """Vector shapes in points, y up."""

    width: float
    height: float
    shapes: Sequence[Path | Dot | Label]
    caption: str = ""
    ground: bytes | None = None  # a PNG that fills the figure, under the shapes


@dataclass(frozen=True)
class Plot:
    chart: Chart
    caption: str = ""

    def points(self) -> Table:
        """For formats that hold no pictures."""
        named = dict(self.chart.x_ticks)
        columns = [
            Column("series", "", str),
            Column("x", self.chart.x_title, str, 2),
            Column("y", self.chart.y_title, str, 3),
        ]
        rows = [
            (s.name, named.get(x, x), y)
            for s in self.chart.series
            for x, y in zip(s.x.tolist(), s.y.tolist(), strict=True)
        ]
        return Table(columns, rows, caption=self.caption)


Block = Paragraph | Table | Figure | Plot


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    key: str = ""

    @property
    def own_page(self) -> bool:
        """With the title block and the signatures, the verdict fills the first page."""
        return self.key == "verdict"


@dataclass(frozen=True)
class Document:
    title: str
    facts: Sequence[tuple[str, str]] = ()
    sections: Sequence[Section] = ()
    signatures: Sequence[tuple[str, str]] = ()  # role and name
    footer: str = ""
    logo: bytes | None = None
    paper: str = "A4"
    language: str = "en"
    signed_for: str = ""  # the verdict once more, above signatures that come last
    settlement_state: str | None = None  # of its verdict on settlement, if it has one

    @property
    def fact_columns(self) -> list[Sequence[tuple[str, str]]]:
        """A long title block stands in two columns, unless the logo has the room."""
        half = (len(self.facts) + 1) // 2
        return [self.facts] if self.logo or len(self.facts) <= _FEW_FACTS else [self.facts[:half], self.facts[half:]]

    def is_headed(self, section: Section) -> bool:
        """Not if the title says the same, nor where the verdict opens the sheet."""
        return section.title != self.title and not (self.is_sheet_to_sign and section is self.sections[0])

    @property
    def is_sheet_to_sign(self) -> bool:
        return bool(self.sections) and self.sections[0].key == "summary"

    @property
    def has_signed_page(self) -> bool:
        """If not, the signatures come last."""
        return any(section.own_page for section in self.sections)

    @property
    def table_rows(self) -> int:
        return sum(len(b.rows) for section in self.sections for b in section.blocks if isinstance(b, Table))
