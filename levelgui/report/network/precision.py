"""To how many decimals levels and heights are printed."""

from collections.abc import Iterable, Iterator
from math import ceil, log10, sqrt
from statistics import median

from levelgui.engine.analysis import Analysis
from levelgui.engine.lines import LevelLine
from levelgui.engine.network import class_sigmas
from levelgui.model import Run, Settings
from levelgui.report.document import Unit

_FINEST = 5
_STATIONS_PER_KM = 10  # as the classes' own two σ assume


def resolution(metres: Iterable[float], unit: Unit) -> int:
    """The decimals that these values were written to."""
    values = {value / unit.metres for value in metres}
    exact = (d for d in range(3 if unit.key == "m" else 2, _FINEST) if all(abs(v - round(v, d)) < 1e-7 for v in values))
    return next(exact, _FINEST if unit.key == "m" else _FINEST - 1)


def line_values(analysis: Analysis, line: LevelLine) -> Iterator[float]:
    """What was written down along it: readings, typed height differences and known heights."""
    for leg in line.legs:
        yield from [] if leg.run.stations else [leg.run.dh_m or 0.0]
    for station in (*(s for leg in line.legs for s in leg.run.stations), *line.setups):
        yield from (reading.value_m for reading in station.backsights + station.foresights)
        yield from (sight.reading.value_m for sight in station.intermediates)
    names = (line.start, *(leg.end for leg in line.legs))
    yield from (known.known_m for name in names if (known := analysis.known.get(name)))


def _station_sigma_m(run: Run | None, settings: Settings) -> float:
    if run and run.sigma_m:
        return run.sigma_m / sqrt(run.station_count or 1)
    class_name = run.class_name if run else None
    per_station, per_km = class_sigmas(settings, class_name)
    by_typed_km = settings.sigma_km_m and settings.weighting_of(class_name) == "length"
    return per_km / sqrt(_STATIONS_PER_KM) if by_typed_km else per_station


def height_decimals(analysis: Analysis) -> int:
    """Down to the first figure of σ per station: 1 mm for σ = 3.2 mm, 0.1 mm for 0.3 mm.

    Never coarser than 1 mm or 0.01 ft, and never finer than the work was written down. The user may say otherwise.
    """
    project, runs = analysis.project, analysis.network.runs
    if project.report.height_decimals:
        return project.report.height_decimals
    unit = Unit.of(project.settings)
    sigma = median([_station_sigma_m(run, project.settings) for run in runs or [None]]) / unit.metres
    by_class = max(ceil(-log10(sigma) - 1e-9), resolution([], unit))
    written = [value for line in analysis.lines for value in line_values(analysis, line)]
    written += [run.dh_m or 0.0 for run in runs if not run.stations]
    written += [height.known_m for height in analysis.known.values()]
    return min(by_class, resolution(written, unit))
