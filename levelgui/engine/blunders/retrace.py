"""Finding the faulty station of a run from a second run over the same turning points."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from levelgui.model import Run


@dataclass(frozen=True)
class StationHint:
    run: Run
    first: int  # the stations of `run` between two shared points
    stop: int
    other: Run
    difference_m: float


def _profile(run: Run, start: str) -> tuple[list[str], list[float]]:
    """The points of a run and their heights, from the end called `start`."""
    points = [run.stations[0].back, *(station.fore for station in run.stations)]
    heights = [0.0, *accumulate(station.dh_m for station in run.stations)]
    forwards = (run.end if run.reversed else run.start) == start
    return (points, heights) if forwards else (points[::-1], heights[::-1])


def locate_station(run: Run, others: Sequence[Run], size_m: float, station_sigma_m: float) -> StationHint | None:
    """Points are shared if their ids say so or, since counters differ, if the station counts are equal.

    Either guess proves itself: every other stretch between shared points must agree within the noise.
    """
    if len(run.stations) < 2 or run.start == run.end:
        return None
    start = run.end if run.reversed else run.start
    points, heights = _profile(run, start)
    for other in others:
        if other is run or not other.stations or {other.start, other.end} != {run.start, run.end}:
            continue
        other_points, other_heights = _profile(other, start)
        place = {name: j for j, name in enumerate(other_points[1:-1], 1)}
        inner = [(i, place[name]) for i, name in enumerate(points[1:-1], 1) if name in place]
        guesses = [[(0, 0), *inner, (len(points) - 1, len(other_points) - 1)]]
        if len(points) == len(other_points):
            guesses.insert(0, [(i, i) for i in range(len(points))])
        for shared in guesses:
            off = []
            for (i, j), (k, m) in pairwise(shared):
                difference = heights[k] - heights[i] - (other_heights[m] - other_heights[j])
                if m <= j or abs(difference) > 4 * station_sigma_m * (k - i + m - j) ** 0.5:
                    off.append((i, k, difference))
            if len(shared) > 2 and len(off) == 1 and abs(abs(off[0][2]) - abs(size_m)) < abs(size_m) / 2:
                return StationHint(run, off[0][0], off[0][1], other, off[0][2])
    return None
