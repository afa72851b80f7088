"""The heights of the points inside a run. Sheets and intermediates both take them from here."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from levelgui.engine.adjustment import Adjustment
from levelgui.engine.field import Corrections
from levelgui.engine.lines.ties import station_ends
from levelgui.engine.network import station_shares
from levelgui.model import Reading, Run, Settings, Station
from levelgui.model.observations import mean_value


@dataclass(frozen=True, eq=False)
class Levels:
    adjustment: Adjustment
    corrections: Corrections
    settings: Settings

    def of_mark(self, name: str) -> float:
        return float(self.adjustment.heights[self.adjustment.network.index[name]])

    def rise(self, run: Run | None, station: Station, readings: Sequence[Reading]) -> float:
        """From a station's back point, with the corrections of the readings."""
        measured = station.backsight_m - mean_value(readings)
        return measured + self.corrections.of_sight(run.id if run else None, station, readings)

    def along(self, run: Run) -> tuple[list[float], list[float]]:
        """From its first back point to its last fore point: the heights, and how much of the variance lies behind.

        What the adjustment adds to the run is spread over its stations in proportion to their variance.
        """
        first, last = map(self.of_mark, station_ends(run))
        climbed = [0.0, *accumulate(self.rise(run, station, station.foresights) for station in run.stations)]
        shares, rest = [0.0, *accumulate(station_shares(run, self.settings))], last - first - climbed[-1]
        return [first + rise + share * rest for rise, share in zip(climbed, shares, strict=True)], shares
