"""What was measured: readings, stations, lines and runs."""

from collections.abc import Iterable, Sequence
from math import fsum
from typing import Literal

from levelgui.model.layouts import KeptTable, Question
from levelgui.model.notices import Notice
from levelgui.model.record import Celsius, Count, Length, Metres, Name, Record, Sigma


class Reading(Record, frozen=True, array_like=True):
    value_m: Metres
    distance_m: Length | None = None
    row: int | None = None


def mean_value(readings: Sequence[Reading]) -> float:
    return sum([reading.value_m for reading in readings]) / len(readings)


def resolution_of(metres: Iterable[float]) -> float:
    """The last place to which all these were written, in metres or in feet; at most a hundredth of a foot."""
    values = set(metres)
    steps = (0.003048, 0.001, 0.0003048, 0.0001, 0.00003048)
    return next((step for step in steps if all(abs(v / step - round(v / step)) < 1e-3 for v in values)), 0.00001)


def rounding_limit(resolution_m: float) -> float:
    """The most that rounding puts between two readings and two stored heights."""
    return max(0.00025, 2.05 * resolution_m)


def mean_distance(readings: Sequence[Reading]) -> float | None:
    distances = [reading.distance_m for reading in readings if reading.distance_m is not None]
    return sum(distances) / len(distances) if distances else None


class Intermediate(Record, frozen=True):
    point: Name
    reading: Reading
    as_run: bool = False  # taken into the adjustment as a run of its own


class Station(Record, frozen=True):
    back: str
    fore: str
    backsights: tuple[Reading, ...]
    foresights: tuple[Reading, ...]
    intermediates: tuple[Intermediate, ...] = ()
    stored_dh_m: Metres | None = None  # the step in the instrument's own heights; a check only
    temperature_c: Celsius | None = None
    applied: tuple[Literal["curvature", "refraction"], ...] = ()  # by the instrument, to these readings
    ends_at_mark: bool = False  # the user made the fore point a mark, whatever its id looks like
    original: "Station | None" = None  # as imported, once edited
    reason: str = ""

    @property
    def backsight_m(self) -> float:
        return mean_value(self.backsights)

    @property
    def dh_m(self) -> float:
        return self.backsight_m - mean_value(self.foresights)

    @property
    def length_m(self) -> float | None:
        back, fore = mean_distance(self.backsights), mean_distance(self.foresights)
        return None if back is None or fore is None else back + fore

    @property
    def imbalance_m(self) -> float | None:
        back, fore = mean_distance(self.backsights), mean_distance(self.foresights)
        return None if back is None or fore is None else back - fore

    @property
    def difference_m(self) -> float | None:
        """Between the two height differences of a station that was read twice."""
        if len(self.backsights) < 2 or len(self.foresights) < 2:
            return None
        first, second = (self.backsights[i].value_m - self.foresights[i].value_m for i in (0, 1))
        return first - second

    @property
    def row(self) -> int | None:
        rows = [r.row for r in self.backsights + self.foresights if r.row is not None]
        return min(rows) if rows else None


class Line(Record, frozen=True):
    """What an instrument recorded between a start and an end. Its stations live in its runs."""

    id: int
    file: str | None = None
    row: int | None = None
    name: str = ""
    method: str = ""
    start: str = ""
    start_height_m: Metres | None = None  # typed by the operator: not control
    end_height_m: Metres | None = None  # likewise
    stored_dh_m: Metres | None = None
    unfinished: tuple[Station, ...] = ()  # a backsight with intermediates but no foresight
    descriptions: dict[str, str] = {}  # noqa: RUF012 (the codes and remarks that the log gives its points)


class RunValues(Record, frozen=True):
    start: str
    end: str
    dh_m: Metres | None
    station_count: Count | None = None
    length_m: Length | None = None
    sigma_m: Sigma | None = None


class Run(Record, frozen=True):
    id: int
    start: Name
    end: Name
    dh_m: Metres | None  # None: planned, not measured yet
    station_count: Count | None = None
    length_m: Length | None = None
    sigma_m: Sigma | None = None
    class_name: str | None = None  # None: the project's class
    enabled: bool = True
    file: str | None = None
    row: int | None = None
    line: int | None = None
    original: RunValues | None = None  # as imported, once edited
    reason: str = ""
    reversed: bool = False  # it leads against the order of its stations
    stations: tuple[Station, ...] = ()

    @property
    def planned(self) -> bool:
        return self.dh_m is None

    @property
    def label(self) -> str:
        return f"{self.start} → {self.end}"

    @property
    def values(self) -> RunValues:
        return RunValues(self.start, self.end, self.dh_m, self.station_count, self.length_m, self.sigma_m)


def passed_points(runs: Iterable[Run]) -> set[str]:
    """The names of the turning points inside these runs."""
    return {station.back for run in runs for station in run.stations[1:]}


def summed(stations: Sequence[Station]) -> RunValues:
    """The values of the run that these stations make up."""
    lengths = [length for station in stations if (length := station.length_m) is not None]
    length_m = round(fsum(lengths), 7) if len(lengths) == len(stations) else None
    dh_m = round(fsum(station.dh_m for station in stations), 10)
    return RunValues(stations[0].back, stations[-1].fore, dh_m, len(stations), length_m)


class UnusedReading(Record, frozen=True):
    """A reading that is in the file but in no station."""

    point: str
    reading: Reading
    why: Literal["outside", "repeated", "unfinished"]


class Source(Record, frozen=True):
    name: str
    format: str
    sha256: str = ""
    notices: tuple[Notice, ...] = ()
    unused: tuple[UnusedReading, ...] = ()
    table: KeptTable | None = None

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.table.questions if self.table else ()
