"""Polygons and their misclosure tests (Burak and Hrynishak, 2010)."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np
from scipy import sparse

from levelgui.arrays import Flags, Floats, Ints, Labels
from levelgui.engine.chains import Chains, Steps, contract
from levelgui.engine.circuit_count import surely_more_than
from levelgui.engine.circuits import SearchLimit, all_circuits, circuit_key, core_circuits
from levelgui.engine.intervals import IntervalModel
from levelgui.engine.linear import detection_probability
from levelgui.engine.memo import LastResult
from levelgui.engine.network import Network
from levelgui.engine.tolerances import polygon_tolerances
from levelgui.i18n import _
from levelgui.model import InputError, Settings
from levelgui.progress import Progress

MOST_POLYGONS = {"auto": 5_000, "all": 200_000}
_STEPS_PER_POLYGON = 60
_MOST_STEPS = 10_000_000  # along all polygons together: about a gigabyte


class Polygons:
    """Polygon i is the edge steps `steps[first[i]:first[i + 1]]`, in walking order."""

    def __init__(self, network: Network, settings: Settings, steps: Ints, first: Ints) -> None:
        self.network, self.steps, self.first = network, steps, first
        shape = (len(first) - 1, network.edge_count)
        self.signed = sparse.csr_array((1.0 - 2 * (steps & 1), steps >> 1, first.copy()), shape=shape)
        self.members = abs(self.signed)
        self.misclosure: Floats = self.signed @ network.value
        self.sigma: Floats = np.sqrt(
            self.signed.multiply(self.signed @ network.covariance).sum(1)
            if network.correlation.nnz
            else self.members @ network.sigma**2
        )
        self.stations: Floats = self.members @ network.stations
        self.tolerance: Floats = polygon_tolerances(self.members, self.sigma, network, settings)
        # A misclosure that equals its tolerance passes, whatever the last bit of the sum says.
        self.fails: Flags = abs(self.misclosure) > self.tolerance + 1e-11

    def __len__(self) -> int:
        return len(self.misclosure)

    @cached_property
    def failing(self) -> int:
        return int(self.fails.sum())

    @cached_property
    def ratio(self) -> Floats:
        return abs(self.misclosure) / self.tolerance

    @cached_property
    def expected_failures(self) -> float:
        """By chance alone, in a clean network."""
        return float(detection_probability(0.0, self.tolerance, self.sigma).sum())

    @cached_property
    def failing_edges(self) -> Flags:
        flags: Flags = self.members.T @ self.fails.astype(float) > 0
        return flags

    def worth(self, station_sigma: float) -> Floats:
        """How many stations of this σ would give each polygon's variance."""
        return (self.sigma / station_sigma) ** 2

    def through(self, edges: Collection[int]) -> Flags:
        """The polygons that hold any of these edges."""
        chosen = np.zeros(self.network.edge_count)
        chosen[list(edges)] = 1
        flags: Flags = self.members @ chosen > 0
        return flags

    @cached_property
    def _from_ground(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(np.stack([self.network.tail, self.network.head], 1).ravel() == 0).tolist())

    def walk(self, polygon: int) -> Steps:
        """The steps along runs, starting from a benchmark if the polygon is a path between two."""
        steps: Steps = self.steps[self.first[polygon] : self.first[polygon + 1]].tolist()
        turn, beyond = (
            min(map(steps.index, self._from_ground.intersection(steps)), default=0),
            2 * len(self.network.runs),
        )
        return [step for step in steps[turn:] + steps[:turn] if step < beyond]

    def run_ids(self, polygon: int) -> tuple[int, ...]:
        return tuple(self.network.runs[step >> 1].id for step in self.walk(polygon))

    def route(self, polygon: int) -> list[str]:
        names: list[str] = []
        runs, at = self.network.runs, None
        for step in self.walk(polygon):
            run = runs[step >> 1]
            if (origin := run.end if step & 1 else run.start) != at:
                names.append(origin)
            names.append(at := run.start if step & 1 else run.end)
        return names


@dataclass(frozen=True, eq=False)
class PolygonSearch:
    polygons: Polygons
    core_count: int  # the core set comes first
    complete: bool  # every polygon within the station limit is there
    station_limit: int | None


def station_limit(settings: Settings) -> int | None:
    if settings.limit_from_blunder:
        return IntervalModel.of(settings).station_limit(settings.blunder_m) or 1
    return settings.max_stations


_last_search = LastResult[tuple[Ints, Ints, int, bool]]()


def find_polygons(network: Network, labels: Labels, settings: Settings, progress: Progress) -> PolygonSearch:
    limit = station_limit(settings)

    def search() -> tuple[Ints, Ints, int, bool]:
        chains = contract(network, labels)
        core = core_circuits(chains, progress)
        more: list[Steps]
        apart = sum(map(len, core)) == len(chains)  # where no two circuits share a chain there are no others
        if settings.polygons == "core" or apart:
            more, complete = [], apart
        else:
            more, complete = _search_all(chains, core, limit, settings.polygons, progress)
        return *chains.expand(core + more), len(core), complete

    design = (network.tail, network.head, network.sigma, network.stations)
    steps, first, core_count, complete = _last_search.get(design, (settings.polygons, limit), search)
    return PolygonSearch(Polygons(network, settings, steps, first), core_count, complete, limit)


def _search_all(
    chains: Chains, core: list[Steps], limit: int | None, mode: str, progress: Progress
) -> tuple[list[Steps], bool]:
    most = MOST_POLYGONS[mode]
    if mode == "auto" and limit is None and surely_more_than(chains, core, most + len(core)):
        return [], False
    known = set(map(circuit_key, core))
    more: list[Steps] = []
    sizes, room = np.diff(chains.first).tolist(), _MOST_STEPS
    try:
        for circuit in all_circuits(chains, limit or inf, most * _STEPS_PER_POLYGON, progress):
            if circuit_key(circuit) not in known:
                more.append(circuit)
                room -= sum([sizes[step >> 1] for step in circuit])
                if len(more) > most or room < 0:
                    raise SearchLimit
    except SearchLimit:
        return (more[:most] if mode == "all" else []), False
    return more, True


def polygon_of(network: Network, settings: Settings, run_ids: Collection[int]) -> Polygons:
    """The polygon that the user picked, run by run."""
    if not run_ids or any(run_id not in network.edge_of for run_id in run_ids):
        raise InputError(_("Pick measured runs that are in use."))
    edges = sorted(network.edge_of[run_id] for run_id in run_ids)
    ends = np.r_[network.tail[edges], network.head[edges]]
    loose = [node for node, count in zip(*np.unique(ends, return_counts=True), strict=True) if count == 1]
    edges += [e for e in range(len(network.runs), network.edge_count) if network.head[e] in loose]
    leaving: dict[int, Steps] = {}
    for edge in edges:
        leaving.setdefault(int(network.tail[edge]), []).append(2 * edge)
        leaving.setdefault(int(network.head[edge]), []).append(2 * edge + 1)

    steps = [2 * edges[0]]
    # The ground may be passed more than once: a circuit can lead over several benchmarks.
    if all(len(ways) == 2 or (node == 0 and len(ways) % 2 == 0) for node, ways in leaving.items()):
        used = {edges[0]}
        while True:
            node = int((network.tail if steps[-1] & 1 else network.head)[steps[-1] >> 1])
            mark = (network.start if steps[-1] & 1 else network.end)[steps[-1] >> 1]
            ways = [way for way in leaving[node] if way >> 1 not in used]
            if not ways:
                break
            ways.sort(key=lambda way: (network.end if way & 1 else network.start)[way >> 1] != mark)
            steps.append(ways[0])
            used.add(ways[0] >> 1)
        if len(steps) == len(edges):
            return Polygons(network, settings, np.array(steps), np.array([0, len(steps)]))
    raise InputError(_("These runs neither close a circuit nor lead from one benchmark to another."))


@dataclass(frozen=True, eq=False)
class RunIntervals:
    """Per edge, from its shortest polygon, for a blunder at one of its stations. NaN where it has none."""

    polygon: Ints
    low: Floats
    high: Floats
    probability: Floats  # that this polygon fails for the blunder size in the settings


def best_intervals(polygons: Polygons, settings: Settings) -> RunIntervals:
    network = polygons.network
    order = np.argsort(polygons.sigma, kind="stable")
    rank = np.empty(len(order), dtype=np.intp)
    rank[order] = np.arange(len(order))
    best = np.full(network.edge_count, len(order))
    np.minimum.at(best, polygons.steps >> 1, np.repeat(rank, np.diff(polygons.first)))
    polygon = np.append(order, -1)[best]
    limit, sigma = np.append(polygons.tolerance, np.nan)[polygon], np.append(polygons.sigma, np.nan)[polygon]
    noise = np.sqrt(np.maximum(sigma**2 - network.sigma**2 / np.maximum(network.stations, 1), 0.0))
    spread = settings.t_noise * noise
    chance = detection_probability(settings.blunder_m, limit, noise)
    return RunIntervals(polygon, np.maximum(limit - spread, 0.0), limit + spread, chance)
