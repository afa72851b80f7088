"""One computed column, held against the figures that it was computed from."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from levelgui.formats.tables.figures import Figures
from levelgui.formats.tables.read import Records
from levelgui.formats.tables.sheet import NO_ROW
from levelgui.model.layouts import Column, names_of
from levelgui.model.observations import resolution_of

ByPlace = dict[int, float]  # the figures of a column in metres, by the place of their row
FEWEST_AGREEMENTS = 2  # one may be chance
LAST_PLACES = 1.01  # by which rounded figures may disagree
_FIGURES_THAT_SHOW_THE_ROUNDING = 500


@dataclass
class Check:
    columns: list[Column]  # Rise and Fall are checked as one
    limit_m: float
    agreeing: list[int] = field(default_factory=list)  # rows
    differing: dict[int, float] = field(default_factory=dict)  # by row: what the figures give, less what is written
    largest_gap_m: float = 0.0  # among those that agree
    is_loose: bool = False  # the column holds adjusted values, so it shows only blunders

    def add(self, row: int, gap_m: float) -> None:
        if abs(gap_m) <= self.limit_m + 1e-9:
            self.agreeing.append(row)
            self.largest_gap_m = max(self.largest_gap_m, abs(gap_m))
        else:
            self.differing[row] = gap_m

    @property
    def name(self) -> str:
        return names_of(self.columns)

    @property
    def total(self) -> int:
        return len(self.agreeing) + len(self.differing)

    @property
    def score(self) -> int:
        return len(self.agreeing) - len(self.differing)

    @property
    def confirms(self) -> bool:
        """Whether the column shows that the table is read the right way, even if a few rows hold slips."""
        return len(self.agreeing) >= FEWEST_AGREEMENTS and len(self.agreeing) > len(self.differing)


def last_place_m(values: Iterable[float | None]) -> float:
    """The step to which these figures were rounded."""
    sample = (value for value, _count in zip(values, range(_FIGURES_THAT_SHOW_THE_ROUNDING), strict=False) if value)
    return resolution_of(sample)


def by_place(records: Records, column: Column, values: Figures) -> ByPlace:
    pairs = zip(records.places[column.line], values, strict=True)
    return {place: value for place, value in pairs if value is not None and place != NO_ROW}
