"""Expected accuracy and the monitoring programme (Ostrovskyi and Cherniaha, 2001). Metres and years."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, hypot, sqrt

from msgspec.structs import replace
from scipy import special

from levelgui.engine.planning.expected_accuracy import expect
from levelgui.engine.reliability import detection_probability, noncentrality
from levelgui.model import Project, Settings
from levelgui.model.studies import Planning
from levelgui.progress import Progress

PAPER_LENGTHS_M = (1000.0, 500.0, 300.0, 200.0)
INTERVALS = (0.25, 0.5, 0.75, 1.0)


@dataclass(frozen=True)
class Kind:
    key: str
    random: float  # η, per station
    systematic: float  # s
    random_change: float  # the same for a change between cycles
    systematic_change: float
    stations_per_km: float

    @classmethod
    def in_theory(cls, random: float, systematic: float, stations_per_km: float = 10) -> "Kind":
        return cls("own", random, systematic, sqrt(2) * random, systematic / 2, stations_per_km)

    def stations(self, length_m: float) -> int:
        if (self.key, length_m) == ("second", 500):
            return 5  # as the paper counts it; its seven to the kilometre would give four
        return max(1, ceil(self.stations_per_km * length_m / 1e3 - 1e-9))

    def height_error(self, n: int) -> float:
        return hypot(self.random * sqrt(n), self.systematic * n)

    def displacement_error(self, n: int) -> float:
        return hypot(self.random_change * sqrt(n), self.systematic_change * n)


KINDS = (
    Kind("precise_short", 0.063e-3, 0.006e-3, 0.089e-3, 0.003e-3, 20),
    Kind("precise", 0.107e-3, 0.008e-3, 0.147e-3, 0.004e-3, 10),
    Kind("first_short", 0.092e-3, 0.006e-3, 0.129e-3, 0.003e-3, 20),
    Kind("first", 0.237e-3, 0.008e-3, 0.338e-3, 0.004e-3, 10),
    Kind("second", 0.631e-3, 0.016e-3, 0.848e-3, 0.008e-3, 7),
)


def kinds(planning: Planning) -> tuple[Kind, ...]:
    """The paper's five, and the user's own once its budget holds an error."""
    sight, systematic = hypot(*planning.random_m.values()), hypot(*planning.systematic_m.values())
    own = Kind.in_theory(sight / sqrt(2) if planning.double else sight, systematic, planning.stations_per_km)
    return (*KINDS, own) if sight or systematic else KINDS


@dataclass(frozen=True)
class Option:
    kind: Kind
    length_m: float
    stations: int
    height_error: float
    error: float  # of a displacement
    index: tuple[float | None, ...]  # per interval: the paper's "probability", shown from 0.5 up
    power: tuple[float, ...]  # per interval: the chance that a test really detects the movement
    interval: float  # the shortest with the power that the settings ask for


def intervals(planning: Planning) -> list[float]:
    """The paper's, and the user's own."""
    return sorted({*INTERVALS, (planning.interval_months or 12) / 12})


def network_errors(project: Project, cycle: int, progress: Progress) -> Iterator[tuple[Kind, str, float]]:
    """For each kind, the weakest mark of the cycle's runs, measured or planned, and the error of its displacement."""
    network = expect(project.cycles[cycle].runs, project, progress).network
    # A benchmark's own error is the same in both cycles.
    marks = {name: replace(mark, role="fixed") if mark.held else mark for name, mark in project.marks.items()}
    for kind in kinds(project.planning) if network.runs else ():
        runs = [
            replace(run, sigma_m=kind.displacement_error(run.station_count or kind.stations(run.length_m or 1)))
            for run in network.runs
        ]
        expected = expect(runs, replace(project, marks=marks, mark_correlations=()), progress)
        variance = expected.adjustment.height_variance
        yield kind, expected.network.names[int(variance.argmax())], sqrt(variance.max())


def programme(planning: Planning, settings: Settings) -> Iterator[Option]:
    velocity, critical = planning.velocity_per_year_m, float(-special.ndtri(settings.alpha / 2))
    for kind in kinds(planning):
        for length in sorted({*PAPER_LENGTHS_M, planning.length_m or PAPER_LENGTHS_M[0]}, reverse=True):
            n = kind.stations(length)
            error, movements = kind.displacement_error(n), [velocity * years for years in intervals(planning)]
            yield Option(
                kind,
                length,
                n,
                kind.height_error(n),
                error,
                tuple(1 - error / d if error <= d / 2 else None for d in movements),
                tuple(float(detection_probability(d, critical * error, error)) for d in movements),
                noncentrality(settings.alpha, settings.power) * error / velocity,
            )
