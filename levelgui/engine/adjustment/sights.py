"""Heights of points seen only as intermediate sights."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from levelgui.engine.adjustment.least_squares import Adjustment
from levelgui.engine.network import measured, run_sigmas
from levelgui.i18n import N_
from levelgui.model import Cycle, Notice, Settings, Station, notice
from levelgui.model.notices import listing
from levelgui.model.observations import mean_value
from levelgui.model.turning_points import AGREEMENT_M

_SPREAD = 3.3  # in σ of a difference: 0.1% by chance


@dataclass(frozen=True)
class SightedPoint:
    name: str
    height_m: float
    sd_apriori_m: float
    sights: int
    spread_m: float
    on_marks: dict[int, float]  # its height follows the adjusted marks with these weights
    own_variance: float  # and has this much noise besides
    doubtful: bool = False  # one of several sights under one name that are far apart


@dataclass(frozen=True)
class _Setup:
    """A back point as a blend of its run's ends."""

    station: Station
    file: str | None
    edge: int | None
    marks: tuple[int, int]
    share: float
    offset: float
    variance: float


@dataclass(frozen=True)
class _Sight:
    setup: _Setup
    height: float
    row: int | None


def sighted_points(cycle: Cycle, adjustment: Adjustment, settings: Settings) -> tuple[list[SightedPoint], list[Notice]]:
    network = adjustment.network
    seen: dict[str, list[_Sight]] = defaultdict(list)
    for setup in _setups(cycle, adjustment, settings):
        base = np.dot(adjustment.heights[list(setup.marks)], [1 - setup.share, setup.share]) + setup.offset
        sight_line = float(base) + mean_value(setup.station.backsights)
        for sight in setup.station.intermediates:
            if not sight.as_run:
                seen[sight.point].append(_Sight(setup, sight_line - sight.reading.value_m, sight.reading.row))

    points, notices, apart = [], [], []
    sight_variance = settings.station_sigma_m**2
    for name, sights in seen.items():
        mark = network.index.get(name)
        heights = [s.height for s in sights] + ([] if mark is None else [float(adjustment.heights[mark])])
        spread = max(heights) - min(heights)
        if spread > AGREEMENT_M:
            # Most likely a counter's number used for different points: a mean would be a height of none.
            apart.append(name)
            points += [
                replace(_averaged(f"{name}@{s.row}", [s], adjustment, sight_variance), doubtful=True) for s in sights
            ]
            continue
        point = _averaged(name, sights, adjustment, sight_variance)
        one_setup = mark is None and all(sight.setup is sights[0].setup for sight in sights)
        noise = sight_variance + (0 if one_setup else point.sd_apriori_m**2)
        if spread > _SPREAD * (2 * noise) ** 0.5:
            template = N_("The heights found for intermediate point {name} differ by {spread} mm.")
            last = sights[-1]
            notices.append(
                notice(template, file=last.setup.file, row=last.row, name=name, spread=f"{spread * 1e3:.1f}")
            )
        if mark is None:
            points.append(point)
    if apart:
        template = N_(
            "These intermediate points get heights more than 10 mm apart, so their sights are not averaged "
            "but listed one by one as name@row: {names}."
        )
        notices.append(notice(template, names=listing(apart)))
    return points, notices


def _averaged(name: str, sights: list[_Sight], adjustment: Adjustment, sight_variance: float) -> SightedPoint:
    """Averaging thins out only the sights' own noise; their back points are taken as fully correlated."""
    setups, heights = [sight.setup for sight in sights], [sight.height for sight in sights]
    on_marks: dict[int, float] = defaultdict(float)
    for setup in setups:
        on_marks[setup.marks[0]] += (1 - setup.share) / len(setups)
        on_marks[setup.marks[1]] += setup.share / len(setups)
    own = sight_variance / 2 * (1 / len(sights) + 1 / len({id(setup) for setup in setups}))
    back = fmean(_back_variance(adjustment, setup) ** 0.5 for setup in setups) ** 2
    within_runs = fmean(setup.variance**0.5 for setup in setups) ** 2
    spread = max(heights) - min(heights)
    return SightedPoint(name, fmean(heights), (back + own) ** 0.5, len(sights), spread, on_marks, own + within_runs)


def _setups(cycle: Cycle, adjustment: Adjustment, settings: Settings) -> Iterator[_Setup]:
    network = adjustment.network
    for run in measured(cycle.runs):
        if not run.stations or not any(station.intermediates for station in run.stations):
            continue
        edge = network.edge_of.get(run.id)  # None for the back run of a mean
        marks = (network.index[run.start], network.index[run.end])
        marks = (marks[1], marks[0]) if run.reversed else marks
        sigma = float(run_sigmas([run], settings)[0][0])
        total, climbed = sum(station.dh_m for station in run.stations), 0.0
        for index, station in enumerate(run.stations):
            share = index / len(run.stations)
            if station.intermediates:
                variance = share * (1 - share) * sigma**2
                yield _Setup(station, run.file, edge, marks, share, climbed - share * total, variance)
            climbed += station.dh_m
    for line in cycle.lines:
        for station in line.unfinished:
            if (mark := network.index.get(station.back)) is not None:
                yield _Setup(station, line.file, None, (mark, mark), 0.0, 0.0, 0.0)


def _back_variance(adjustment: Adjustment, setup: _Setup) -> float:
    first, last = adjustment.height_variance[list(setup.marks)]
    between = 0.0 if setup.edge is None else adjustment.adjusted_variance[setup.edge]
    share = setup.share
    return max(float((1 - share) * first + share * last - share * (1 - share) * between), 0.0) + setup.variance
