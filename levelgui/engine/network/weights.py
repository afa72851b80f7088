"""The a-priori σ of each run."""

from collections import defaultdict
from collections.abc import Sequence
from math import sqrt

import numpy as np

from levelgui.arrays import Floats
from levelgui.i18n import N_
from levelgui.model import Notice, Run, Settings, notice
from levelgui.model.notices import listing

_BY_LENGTH = N_("These runs have no station count and are weighted by their length: {runs}.")
_BY_STATIONS = N_("These runs have no length and are weighted by their station count: {runs}.")
_AS_ONE_STATION = N_("These runs have no σ, station count or length and are weighted as one station: {runs}.")


def class_sigmas(settings: Settings, class_name: str | None) -> tuple[float, float]:
    """σ per station and per kilometre."""
    if class_name in (None, settings.class_name):
        return settings.station_sigma_m, settings.km_sigma_m
    found = settings.find_class(class_name)
    return found.sigma_station_m, found.sigma_km_m


def run_sigmas(runs: Sequence[Run], settings: Settings) -> tuple[Floats, list[Notice]]:
    classes = {
        name: (*class_sigmas(settings, name), settings.weighting_of(name) == "length")
        for name in {run.class_name for run in runs}
    }
    fallbacks = defaultdict(list)
    sigmas = []
    for run in runs:
        per_station, per_km, by_length = classes[run.class_name]
        if run.sigma_m is not None:
            sigmas.append(run.sigma_m)
        elif run.length_m and (by_length or not run.station_count):
            sigmas.append(per_km * sqrt(max(run.length_m, 1e-3) / 1e3))
            if not by_length:
                fallbacks[_BY_LENGTH].append(run.label)
        else:
            n = run.station_count or 1
            sigmas.append(sqrt(per_station**2 * n + (settings.systematic_m * n) ** 2))
            if by_length or not run.station_count:
                fallbacks[_BY_STATIONS if run.station_count else _AS_ONE_STATION].append(run.label)
    notices = [notice(template, level="info", runs=listing(labels, 5)) for template, labels in fallbacks.items()]
    return np.array(sigmas, dtype=float), notices


def station_shares(run: Run, settings: Settings) -> list[float]:
    """Each station's part in the variance of its run."""
    lengths = [station.length_m or 0.0 for station in run.stations]
    if settings.weighting_of(run.class_name) == "length" and all(lengths):
        total = sum(lengths)
        return [length / total for length in lengths]
    return [1 / len(lengths) for _length in lengths]
