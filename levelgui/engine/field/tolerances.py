"""The tolerances of a standard, for polygons and for forward and back runs."""

from collections.abc import Callable, Iterator

import numpy as np

from levelgui.arrays import Flags, Floats
from levelgui.engine.network import Network
from levelgui.i18n import N_
from levelgui.model import Notice, Settings, Tolerance, notice
from levelgui.model.notices import listing


def is_steep(tolerance: Tolerance, length_m: Floats, stations: Floats, mountains: bool) -> Flags:
    return (
        stations > tolerance.steep_above * length_m / 1e3
        if tolerance.steep_above
        else np.full(len(stations), mountains)
    )


def evaluate(tolerance: Tolerance, length_m: Floats, stations: Floats, mountains: bool) -> tuple[Floats, Floats]:
    """Centre and half-width. NaN where the length or the count that it needs is NaN."""
    km = np.maximum(length_m, tolerance.least_length_m) / 1e3
    width = np.full(len(km), tolerance.constant_m)
    for factor, amount in ((tolerance.root_km_m, km), (tolerance.root_stations_m, stations)):
        if factor:
            width = width + factor * np.sqrt(amount)
    centre = tolerance.per_km_m * km if tolerance.per_km_m else np.zeros(len(km))
    if tolerance.steep:
        steep = is_steep(tolerance, length_m, stations, mountains)
        other = evaluate(tolerance.steep, length_m, stations, mountains)
        return np.where(steep, other[0], centre), np.where(steep, other[1], width)
    return centre, width


def _by_class(network: Network, settings: Settings) -> Iterator[tuple[Tolerance, Floats, Floats, Floats]]:
    """Each class with a loop tolerance: which edges are its, and their lengths and counts."""
    if not any(c.loop for c in settings.classes):
        return
    rest = [np.nan] * (network.edge_count - len(network.runs))
    names = np.array([run.class_name or settings.class_name for run in network.runs] + [""] * len(rest))
    length = np.array([run.length_m or np.nan for run in network.runs] + rest)
    stations = np.array([run.station_count or np.nan for run in network.runs] + rest)
    for name in np.unique(names[: len(network.runs)]).tolist():
        if tolerance := settings.find_class(name).loop:
            yield tolerance, (names == name).astype(float), length, stations


def polygon_tolerances(
    total: Callable[[Floats], Floats], sigma: Floats, edge_variance: Floats, network: Network, settings: Settings
) -> tuple[Floats, Flags]:
    """The tolerances, and which of them a standard sets.

    Each class's share of a polygon gets that class's tolerance, and the shares add in quadrature.

    A share that no standard covers, or whose length is missing, gets t_cr times its σ.
    `total` sums a value per edge along each polygon.
    """
    squares, variance = np.zeros(len(sigma)), sigma**2
    for tolerance, own, length, stations in _by_class(network, settings):
        length, stations = (total(np.where(own > 0, values, 0.0)) for values in (length, stations))
        width = evaluate(tolerance, length, stations, settings.mountains)[1]
        covered = (total(own) > 0) & (width > 0)
        squares += np.where(covered, width**2, 0.0)
        variance = variance - np.where(covered, total(own * edge_variance), 0.0)
    rest = np.where(variance > 1e-9 * sigma**2, variance, 0.0)
    return np.sqrt(squares + settings.t_critical**2 * rest), squares > 0


def tolerance_notices(network: Network, settings: Settings) -> Iterator[Notice]:
    for tolerance, own, length, stations in _by_class(network, settings):
        blank = np.isnan(evaluate(tolerance, length, stations, settings.mountains)[1]) & (own > 0)
        if blank.any():
            template = N_(
                "These runs lack the length or station count that their class's tolerance needs, so their "
                "polygons are tested against σ instead: {runs}."
            )
            yield notice(
                template, runs=listing((network.runs[edge].label for edge in np.flatnonzero(blank).tolist()), 5)
            )
