"""Heights of points seen only as intermediate sights."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median
from typing import NamedTuple

from levelgui.engine.adjustment import Adjustment
from levelgui.engine.lines.levels import Levels
from levelgui.engine.lines.sight_polygons import SightPolygons, Standpoint
from levelgui.engine.lines.ties import Observed, station_ends
from levelgui.engine.network import run_sigmas
from levelgui.i18n import N_
from levelgui.model import Cycle, Notice, Project, Reading, Run, Station, notice
from levelgui.model.counters import AGREEMENT_M
from levelgui.model.notices import listing
from levelgui.model.values import natural

_MOST_LISTED = 60


@dataclass(frozen=True)
class SightedPoint:
    name: str
    height_m: float
    sd_apriori_m: float
    sights: int
    spread_m: float
    on_marks: dict[int, float]  # its height follows the adjusted marks with these weights
    own_variance: float  # and has this much noise besides
    sight_variance: float  # the part of that which repeated sights thin out
    scatter: float  # the variance of their mean, as they really agree
    doubtful: bool = False  # one of several sights under one name that are far apart

    def sd_m(self, scale: float) -> float:
        expected = self.sight_variance * scale**2
        return float(((self.sd_apriori_m * scale) ** 2 + max(self.scatter - expected, 0.0)) ** 0.5)


class SightMisclosure(NamedTuple):
    """Two heights of one point that differ by more than the polygon between them allows."""

    name: str
    misclosure_m: float
    allowed_m: float
    notice: Notice  # says where the sights are


class Sighted(NamedTuple):
    points: list[SightedPoint]
    misclosures: list[SightMisclosure]  # worst first
    notices: list[Notice]  # of names whose sights are too far apart to be of one point


@dataclass(frozen=True)
class _Setup:
    """A back point as a blend of its run's ends."""

    station: Station
    run: Run | None
    file: str | None
    marks: tuple[int, int]
    height: float
    share: float = 0.0
    variance: float = 0.0
    place: int = 0  # in its run


@dataclass(frozen=True)
class _Sight:
    setup: _Setup
    height: float
    reading: Reading

    @property
    def row(self) -> int | None:
        return self.reading.row


def sighted_points(observed: Observed, levels: Levels) -> Sighted:
    adjustment = levels.adjustment
    seen: dict[str, list[_Sight]] = defaultdict(list)
    for setup in _setups(observed, levels):
        for sight in setup.station.intermediates:
            if not sight.as_run:
                height = setup.height + levels.rise(setup.run, setup.station, [sight.reading])
                seen[sight.point].append(_Sight(setup, height, sight.reading))
    points, misclosures, apart, widest_m = [], [], [], 0.0
    sight_variance = levels.settings.station_sigma_m**2
    polygons = SightPolygons(adjustment.network, levels.settings)
    for name, sights in seen.items():
        as_mark = [levels.of_mark(name)] if name in adjustment.network.index else []
        heights = [sight.height for sight in sights] + as_mark
        if max(heights) - min(heights) > AGREEMENT_M:
            # Perhaps a counter's number used for different points: a mean would be a height of none.
            apart.append(f"{name} ({listing(sight.row for sight in sights)})")
            widest_m = max(widest_m, max(heights) - min(heights))
            points += [
                replace(_averaged(f"{name}@{s.row}", [s], adjustment, sight_variance), doubtful=True) for s in sights
            ]
            continue
        if len(heights) > 1:
            misclosure, allowed = _worst_polygon(name, sights, heights, polygons)
            if misclosure > allowed + 1e-11:
                misclosures.append(SightMisclosure(name, misclosure, allowed, _disagreement(name, sights, heights)))
        if not as_mark:
            points.append(_averaged(name, sights, adjustment, sight_variance))
    template = N_(
        "These intermediate points get heights more than 10 mm apart, by up to {gap} mm, so their sights are not "
        "averaged but listed one by one as name@row. Their rows stand in brackets: {names}."
    )
    misclosures.sort(key=lambda found: -found.misclosure_m / found.allowed_m)
    said = [notice(template, gap=f"{widest_m * 1e3:.1f}", names=listing(apart))] if apart else []
    return Sighted(points, misclosures, said)


def _worst_polygon(
    name: str, sights: Sequence[_Sight], heights: Sequence[float], polygons: SightPolygons
) -> tuple[float, float]:
    """Misclosure and limit, of each height against the lowest and the highest. A mark's own height comes last."""
    ends: list[tuple[Standpoint, Reading | None]] = [
        (Standpoint(sight.setup.station, sight.setup.marks, sight.setup.run, sight.setup.place), sight.reading)
        for sight in sights
    ]
    if len(heights) > len(sights):
        ends.append((Standpoint(None, (polygons.network.index[name],) * 2), None))
    lowest, *between, highest = sorted(range(len(heights)), key=heights.__getitem__)
    pairs = [(lowest, highest), *((place, extreme) for place in between for extreme in (lowest, highest))]
    closed = [(abs(heights[a] - heights[b]), polygons.limit(ends[a], ends[b])) for a, b in pairs]
    return max(closed, key=lambda polygon: polygon[0] / polygon[1])


def _disagreement(name: str, sights: Sequence[_Sight], heights: Sequence[float]) -> Notice:
    spread = f"{(max(heights) - min(heights)) * 1e3:.1f}"
    if len(sights) == len(heights) == 2:
        first, second = sights
        template = N_("The two sights on {name} differ by {spread} mm. The other is in row {other}.")
        other = first.row if first.setup.file == second.setup.file else f"{first.row} ({first.setup.file})"
        return notice(template, file=second.setup.file, row=second.row, name=name, spread=spread, other=other)
    middle = heights[-1] if len(heights) > len(sights) else median(heights)  # a mark's own height is the better one
    odd = max(sights, key=lambda sight: abs(sight.height - middle))
    template = N_("The heights found for intermediate point {name} differ by {spread} mm. This sight is the odd one.")
    return notice(template, file=odd.setup.file, row=odd.row, name=name, spread=spread)


def _averaged(name: str, sights: list[_Sight], adjustment: Adjustment, sight_variance: float) -> SightedPoint:
    """Averaging thins out only the sights' own noise; their back points are taken as fully correlated."""
    setups, heights, n = [sight.setup for sight in sights], [sight.height for sight in sights], len(sights)
    on_marks: dict[int, float] = defaultdict(float)
    for setup in setups:
        on_marks[setup.marks[0]] += (1 - setup.share) / n
        on_marks[setup.marks[1]] += setup.share / n
    own = sight_variance / 2 * (1 / n + 1 / len({id(setup) for setup in setups}))
    back = fmean(_back_variance(adjustment, setup) ** 0.5 for setup in setups) ** 2
    within_runs, mean = fmean(setup.variance**0.5 for setup in setups) ** 2, fmean(heights)
    scatter = sum((height - mean) ** 2 for height in heights) / max(n * (n - 1), 1)
    spread = max(heights) - min(heights)
    return SightedPoint(name, mean, (back + own) ** 0.5, n, spread, on_marks, own + within_runs, own, scatter)


def _setups(observed: Observed, levels: Levels) -> Iterator[_Setup]:
    index = levels.adjustment.network.index
    for run in observed.runs:
        if run.stations and any(station.intermediates for station in run.stations):
            first, last = station_ends(run)
            variance = float(run_sigmas([run], levels.settings)[0][0]) ** 2
            ends = index[first], index[last]
            for place, (station, height, share) in enumerate(zip(run.stations, *levels.along(run), strict=False)):
                yield _Setup(station, run, run.file, ends, height, share, share * (1 - share) * variance, place)
    for line, station in observed.setups:
        yield _Setup(station, None, line.file, (index[station.back],) * 2, levels.of_mark(station.back))


def _back_variance(adjustment: Adjustment, setup: _Setup) -> float:
    first, last = adjustment.height_variance[list(setup.marks)]
    edge = adjustment.network.edge_of.get(setup.run.id) if setup.run else None  # None for the back run of a mean
    between, share = 0.0 if edge is None else adjustment.adjusted_variance[edge], setup.share
    return max(float((1 - share) * first + share * last - share * (1 - share) * between), 0.0) + setup.variance


def _points_out_of_use(cycle: Cycle) -> list[str]:
    """The ends and intermediates of disabled runs, and the intermediates of set-ups that end no station."""
    disabled = [run for run in cycle.runs if not run.enabled and not run.planned]
    stations = [station for run in disabled for station in run.stations]
    stations += [station for line in cycle.lines for station in line.unfinished]
    ends = [name for run in disabled for name in (run.start, run.end)]
    return ends + [sight.point for station in stations for sight in station.intermediates]


def points_without_height(project: Project, cycle: Cycle, with_height: set[str]) -> Iterator[Notice]:
    """Every named point has a height, or is listed here with the reason."""
    names = _points_out_of_use(cycle)
    # A benchmark that no run touches has a notice of its own, and another cycle may measure a listed mark.
    listed = [name for name, mark in project.marks.items() if mark.role == "new" and len(project.cycles) == 1]
    found = with_height | {name.rpartition("@")[0] for name in with_height} if names or listed else with_height
    if lost := [name for name in dict.fromkeys(names) if name not in found]:
        template = N_("These points have no height, because the runs that reach them are disabled: {names}.")
        yield notice(template, level="info", names=listing(lost, _MOST_LISTED))
    if unreached := sorted(set(listed) - found - set(lost), key=natural):
        template = N_("These marks have no height, because no measured run reaches them: {names}.")
        yield notice(template, level="info", names=listing(unreached, _MOST_LISTED))
