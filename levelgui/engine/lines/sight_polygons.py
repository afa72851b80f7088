"""The limit on two sights of one mark: they close a polygon with the stations between their set-ups."""

from collections import defaultdict
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from levelgui.arrays import Floats
from levelgui.engine.field import evaluate
from levelgui.engine.network import Network, class_sigmas, run_sigmas, station_shares
from levelgui.model import Reading, Run, Settings, Station
from levelgui.model.observations import mean_distance

_SIGMAS = 3.3  # where no standard sets a limit: 0.1% by chance, since a job may hold hundreds of such pairs
_VARIANCE, _LENGTH, _STATIONS = range(3)  # the three figures of a way


def _way(variance: float = 0.0, length_m: float | None = 0.0, stations: float | None = 0.0) -> Floats:
    """How much levelling lies along a way. Ways add up as arrays, and what is not known is NaN."""
    return np.array([variance, np.nan if length_m is None else length_m, np.nan if stations is None else stations])


class Standpoint(NamedTuple):
    """Where a set-up stands in the network. Without a run, it stands beside the mark that both its ends name."""

    station: Station | None  # None: it is no set-up, but the mark itself
    ends: tuple[int, int]  # marks, in the order of the run's stations
    run: Run | None = None
    place: int = 0  # of the station in its run


class SightPolygons:
    def __init__(self, network: Network, settings: Settings) -> None:
        self.network, self.settings = network, settings
        self._along_run: dict[int, Floats] = {}
        self._between_nodes: dict[tuple[int, int], Floats] = {}

    def limit(self, one: tuple[Standpoint, Reading | None], other: tuple[Standpoint, Reading | None]) -> float:
        """The most by which the heights from two sights may differ. A mark's own height comes without a reading."""
        way = self._sight(*one) + self._between(one[0], other[0]) + self._sight(*other)
        variance, length_m, stations = way[:, None]
        run = one[0].run or other[0].run
        if tolerance := self.settings.find_class(run.class_name if run else None).loop:
            (width,) = evaluate(tolerance, length_m, stations, self.settings.mountains)[1]
            if width > 0:
                return float(width)
        return _SIGMAS * float(variance[0]) ** 0.5

    def _sight(self, standpoint: Standpoint, reading: Reading | None) -> Floats:
        """Half a station. A sight without a distance is taken to be as long as the backsight."""
        if not standpoint.station or not reading:
            return _way()
        per_station = class_sigmas(self.settings, standpoint.run.class_name if standpoint.run else None)[0]
        return _way(per_station**2 / 2, reading.distance_m or mean_distance(standpoint.station.backsights), 0.5)

    def _from_start(self, standpoint: Standpoint) -> Floats:
        """From the first end to the instrument."""
        if not standpoint.station:
            return _way()
        backsight = self._sight(standpoint, standpoint.station.backsights[0])
        if not standpoint.run:
            return backsight
        before, after = self._points_of(standpoint.run)[standpoint.place : standpoint.place + 2]
        return _way(
            (before[_VARIANCE] + after[_VARIANCE]) / 2, before[_LENGTH] + backsight[_LENGTH], before[_STATIONS] + 0.5
        )

    def _points_of(self, run: Run) -> Floats:
        """The way from a run's start to each of its points."""
        if run.id not in self._along_run:
            variance = float(run_sigmas([run], self.settings)[0][0]) ** 2
            shares = zip(station_shares(run, self.settings), run.stations, strict=True)
            steps = [_way(share * variance, station.length_m, 1) for share, station in shares]
            self._along_run[run.id] = np.cumsum([_way(), *steps], axis=0)
        return self._along_run[run.id]

    def _to_ends(self, standpoint: Standpoint) -> list[tuple[int, Floats]]:
        behind = self._from_start(standpoint)
        ahead = self._points_of(standpoint.run)[-1] - behind if standpoint.run else behind
        return list(zip(standpoint.ends, (behind, ahead), strict=True))

    def _between(self, one: Standpoint, other: Standpoint) -> Floats:
        """The shortest way from instrument to instrument."""
        if one.station is other.station:
            return _way()
        node = self.network.node
        ways = [
            out + self._shortest(int(node[here]), int(node[there])) + home
            for here, out in self._to_ends(one)
            for there, home in self._to_ends(other)
        ]
        if one.run and one.run is other.run:
            ways.append(abs(self._from_start(one) - self._from_start(other)))
        return min(ways, key=lambda way: way[_VARIANCE])

    @cached_property
    def _leaving(self) -> dict[int, list[tuple[int, tuple[float, float, float]]]]:
        """Per node: each neighbour, with the way to it."""
        network, leaving = self.network, defaultdict(list)
        sizes = [(run.length_m or np.nan, run.station_count or np.nan) for run in network.runs]
        sizes += [(0.0, 0.0)] * (network.edge_count - len(network.runs))
        edges = zip(network.tail.tolist(), network.head.tolist(), network.sigma.tolist(), sizes, strict=True)
        for tail, head, sigma, size in edges:
            leaving[tail].append((head, (sigma**2, *size)))
            leaving[head].append((tail, (sigma**2, *size)))
        return leaving

    def _shortest(self, start: int, end: int) -> Floats:
        """Dijkstra's search by variance. Set-ups that see one mark stand close together, so it soon ends."""
        if (start, end) not in self._between_nodes:
            heap, settled = [(0.0, start, 0.0, 0.0)], set()
            while True:
                variance, node, length_m, stations = heappop(heap)
                if node == end:
                    break
                for other, step in self._leaving[node] if node not in settled else ():
                    onward = (variance + step[_VARIANCE], other, length_m + step[_LENGTH], stations + step[_STATIONS])
                    heappush(heap, onward)
                settled.add(node)
            self._between_nodes[start, end] = _way(variance, length_m, stations)
        return self._between_nodes[start, end]
