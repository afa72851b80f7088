"""Polygons and their misclosure tests (Burak and Hrynishak, 2010)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from levelgui.arrays import Flags, Floats, Ints, Labels
from levelgui.engine.field import polygon_tolerances
from levelgui.engine.network import Network
from levelgui.engine.polygons.chains import Chains, contract
from levelgui.engine.polygons.core_set import core_circuits, independent_circuits
from levelgui.engine.polygons.intervals import IntervalModel
from levelgui.engine.polygons.listing import list_all
from levelgui.engine.polygons.walks import Steps, Walks
from levelgui.engine.reliability import detection_probability
from levelgui.i18n import _
from levelgui.model import InputError, Settings
from levelgui.progress import Progress


class Polygons:
    """Circuits along chains of edges. Thousands of polygons share a few dozen chains, so sums go by way of those."""

    def __init__(self, network: Network, settings: Settings, circuits: Walks, chains: Walks) -> None:
        self.network, self.circuits, self.chains = network, circuits, chains
        self.misclosure = self.misclosures(network.value)
        self.sigma: Floats = np.sqrt(self._correlated() if network.correlation.nnz else self.total(network.sigma**2))
        self.stations = self.total(network.stations)
        self.tolerance, self.by_standard = polygon_tolerances(self.total, self.sigma, network, settings)
        # A misclosure that equals its tolerance passes, whatever the last bit of the sum says.
        self.fails: Flags = abs(self.misclosure) > self.tolerance + 1e-11

    @classmethod
    def single(cls, network: Network, settings: Settings, steps: Steps) -> "Polygons":
        return cls.along(network, settings, [steps])

    @classmethod
    def along(cls, network: Network, settings: Settings, walks: Sequence[Steps]) -> "Polygons":
        return cls(network, settings, Walks(2 * np.arange(len(walks)), np.arange(len(walks) + 1)), Walks.of(walks))

    def __len__(self) -> int:
        return len(self.misclosure)

    def under(self, settings: Settings) -> "Polygons":
        return Polygons(self.network, settings, self.circuits, self.chains)

    @cached_property
    def length(self) -> Floats:
        """NaN where a run has none."""
        network = self.network
        return self.total(
            np.r_[[run.length_m or np.nan for run in network.runs], np.zeros(network.edge_count - len(network.runs))]
        )

    def total(self, values: Floats) -> Floats:
        """Per polygon, of a value per edge."""
        return self.circuits.total(self.chains.total(values))

    def misclosures(self, values: Floats) -> Floats:
        return self.circuits.total(self.chains.total(values, signed=True), signed=True)

    def _correlated(self) -> Floats:
        chains, circuits = self.chains.matrix(self.network.edge_count), self.circuits.matrix(len(self.chains))
        variance: Floats = circuits.multiply(circuits @ (chains @ self.network.covariance @ chains.T)).sum(1)
        return variance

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

    def edges_of(self, polygons: Flags) -> Flags:
        chains, edges = np.zeros(len(self.chains), dtype=bool), np.zeros(self.network.edge_count, dtype=bool)
        chains[self.circuits.members[np.repeat(polygons, self.circuits.sizes)]] = True
        edges[self.chains.members] = np.repeat(chains, self.chains.sizes)
        return edges

    def through(self, edges: Collection[int]) -> Flags:
        """The polygons that hold any of these edges."""
        chosen = np.zeros(self.network.edge_count)
        chosen[list(edges)] = 1
        return self.total(chosen) > 0

    @cached_property
    def _chain_steps(self) -> dict[int, Steps]:
        return {}

    def steps(self, polygon: int) -> Steps:
        """Along edges."""
        steps, known = Steps(), self._chain_steps
        for step in self.circuits[polygon].tolist():
            if step not in known:
                forwards = self.chains[step >> 1]
                known[step] = (forwards[::-1] ^ 1 if step & 1 else forwards).tolist()
            steps += known[step]
        return steps

    @cached_property
    def _from_ground(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(np.stack([self.network.tail, self.network.head], 1).ravel() == 0).tolist())

    def walk(self, polygon: int) -> Steps:
        """The steps along runs, starting from a benchmark if the polygon is a path between two."""
        steps = self.steps(polygon)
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
    chains: Chains

    @cached_property
    def independent(self) -> Ints:
        """The shortest polygons of which every other is a sum: the meshes, and the paths between benchmarks."""
        order = np.argsort(self.polygons.sigma[: self.core_count], kind="stable")
        return np.sort(order[independent_circuits(self.chains, self.polygons.circuits.take(order))])


def station_limit(settings: Settings, network: Network) -> int | None:
    if settings.limit_from_blunder:
        return IntervalModel.of(settings, network).station_limit(settings.blunder_m) or 1
    return settings.max_stations


def find_polygons(network: Network, labels: Labels, settings: Settings, progress: Progress) -> PolygonSearch:
    limit, chains = station_limit(settings, network), contract(network, labels)
    circuits = core = core_circuits(chains, progress)
    complete = len(core.steps) == len(chains)  # where no two circuits share a chain there are no others
    if settings.polygons != "core" and not complete:
        listed, complete = list_all(chains, core, limit, settings.polygons, progress)
        circuits = chains.distinct(core + listed) if len(listed) else core
    return PolygonSearch(Polygons(network, settings, circuits, chains.walks), len(core), complete, limit, chains)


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
            return Polygons.single(network, settings, steps)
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
    circuits, chains = polygons.circuits, polygons.chains
    of_chain, best = np.full(len(chains), len(order)), np.full(network.edge_count, len(order))
    np.minimum.at(of_chain, circuits.members, np.repeat(rank, circuits.sizes))
    best[chains.members] = np.repeat(of_chain, chains.sizes)
    polygon = np.append(order, -1)[best]
    limit, sigma = np.append(polygons.tolerance, np.nan)[polygon], np.append(polygons.sigma, np.nan)[polygon]
    noise = np.sqrt(np.maximum(sigma**2 - network.sigma**2 / np.maximum(network.stations, 1), 0.0))
    spread = settings.t_noise * noise
    chance = detection_probability(settings.blunder_m, limit, noise)
    return RunIntervals(polygon, np.maximum(limit - spread, 0.0), limit + spread, chance)
