"""Polygons and their misclosure tests (Burak and Hrynishak, 2010)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import hypot

import numpy as np

from levelgui.arrays import Flags, Floats, Ints
from levelgui.engine.field import Means, Pair, polygon_tolerances
from levelgui.engine.network import Network
from levelgui.engine.polygons.walks import Steps, Walks
from levelgui.engine.reliability import detection_probability
from levelgui.i18n import _
from levelgui.model import InputError, Settings
from levelgui.model.record import SMALLEST_SIGMA_M


class Polygons:
    """Circuits along chains of edges. Thousands of polygons share a few dozen chains, so sums go by way of those.

    With `means`, a polygon takes each repeated section at its mean. Those in `retraced` only go out and home along
    such sections: they keep their own misclosure, and are judged by the sections' limits.
    """

    def __init__(
        self,
        network: Network,
        settings: Settings,
        circuits: Walks,
        chains: Walks,
        means: Means | None = None,
        retraced: Mapping[int, Sequence[Pair]] | None = None,
    ) -> None:
        self.network, self.circuits, self.chains = network, circuits, chains
        self.means, self.retraced = means, retraced or {}
        self.on_means: Flags = np.zeros(len(circuits), dtype=bool)
        variance = network.sigma**2
        if means:
            self.on_means = self.total(1.0 * (means.running >= 0)) > 0
            self.on_means[list(self.retraced)] = False
            variance = variance / means.runnings
        self.misclosure = self.misclosures(network.value)
        self.sigma: Floats = np.sqrt(self._correlated() if network.correlation.nnz else self._judged_total(variance))
        self.stations = self._judged_total(network.stations)
        self.tolerance, self.by_standard = polygon_tolerances(
            self._judged_total, self.sigma, variance, network, settings
        )
        for number, pairs in self.retraced.items():
            self.sigma[number] = hypot(*(pair.sigma_m for pair in pairs))
            self.tolerance[number], self.by_standard[number] = _retraced_limit(pairs, settings), True
        # A misclosure that equals its tolerance passes, whatever the last bit of the sum says.
        self.fails: Flags = abs(self.misclosure) > self.tolerance + 1e-11
        for number, pairs in self.retraced.items():
            if len(pairs) == 1:  # its limit may be off centre
                self.fails[number] = pairs[0].fails

    @classmethod
    def single(cls, network: Network, settings: Settings, steps: Steps, means: Means | None = None) -> "Polygons":
        return cls.along(network, settings, [steps], means)

    @classmethod
    def along(
        cls, network: Network, settings: Settings, walks: Sequence[Steps], means: Means | None = None
    ) -> "Polygons":
        retraced = {i: pairs for i, steps in enumerate(walks) if means and (pairs := means.retraced_by(steps))}
        return cls(network, settings, each_alone(0, len(walks)), Walks.of(walks), means, retraced)

    def __len__(self) -> int:
        return len(self.misclosure)

    def under(self, settings: Settings) -> "Polygons":
        """Against another class's limits on loops. Retraced sections keep the limits that they have."""
        return Polygons(self.network, settings, self.circuits, self.chains, self.means, self.retraced)

    @cached_property
    def length(self) -> Floats:
        """NaN where a run has none."""
        network = self.network
        return self._judged_total(
            np.r_[[run.length_m or np.nan for run in network.runs], np.zeros(network.edge_count - len(network.runs))]
        )

    def total(self, values: Floats) -> Floats:
        """Per polygon, of a value per edge."""
        return self.circuits.total(self.chains.total(values))

    def _judged_total(self, values: Floats) -> Floats:
        """As `total`, but with the mean of each repeated section's runnings."""
        return self.total(self.means.averaged(values) if self.means else values)

    def _signed_total(self, values: Floats) -> Floats:
        return self.circuits.total(self.chains.total(values, signed=True), signed=True)

    def misclosures(self, values: Floats) -> Floats:
        """Per polygon, what these values of the edges fail to close by."""
        own = self._signed_total(values)
        if not self.means:
            return own
        return np.where(self.on_means, self._signed_total(self.means.averaged(values, signed=True)), own)

    @cached_property
    def own_misclosure(self) -> Floats:
        """Of the very runs that each polygon passes, without any mean."""
        return self._signed_total(self.network.value)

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
    def worst(self) -> int | None:
        """The failing polygon that is furthest over its tolerance; of equals, the shortest."""
        failing = np.flatnonzero(self.fails)
        order = np.lexsort((self.sigma[failing], -self.ratio[failing].round(9)))
        return int(failing[order[0]]) if len(failing) else None

    @cached_property
    def expected_failures(self) -> float:
        """By chance alone, in a clean network."""
        return float(detection_probability(0.0, self.tolerance, self.sigma).sum())

    def edges_of(self, polygons: Flags) -> Flags:
        chains, edges = np.zeros(len(self.chains), dtype=bool), np.zeros(self.network.edge_count, dtype=bool)
        chains[self.circuits.members[np.repeat(polygons, self.circuits.sizes)]] = True
        edges[self.chains.members[np.repeat(chains, self.chains.sizes)]] = True
        return edges

    def through(self, edges: Collection[int]) -> Flags:
        """The polygons that hold any of these edges."""
        chosen = np.zeros(self.network.edge_count)
        chosen[list(edges)] = 1
        return self._judged_total(chosen) > 0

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


def each_alone(first: int, count: int) -> Walks:
    """Circuits that each consist of one chain, from this chain on."""
    return Walks(2 * np.arange(first, first + count), np.arange(count + 1))


def _retraced_limit(pairs: Sequence[Pair], settings: Settings) -> float:
    """Sections with a limit of their own are not judged again as a loop, so together they may miss by the sum."""
    limits = [max(abs(pair.bound_m), SMALLEST_SIGMA_M) for pair in pairs]
    own_limit = any(settings.find_class(pair.forward.class_name).forward_back for pair in pairs)
    return sum(limits) if own_limit else hypot(*limits)


def polygon_of(network: Network, settings: Settings, run_ids: Collection[int], means: Means | None = None) -> Polygons:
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
            return Polygons.single(network, settings, steps, means)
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
    # A blunder in one running shows in full against the other, but only in part in a loop of means.
    order = np.lexsort((polygons.sigma, ~np.isin(np.arange(len(polygons)), list(polygons.retraced))))
    rank = np.empty(len(order), dtype=np.intp)
    rank[order] = np.arange(len(order))
    circuits, chains = polygons.circuits, polygons.chains
    of_chain, best = np.full(len(chains), len(order)), np.full(network.edge_count, len(order))
    np.minimum.at(of_chain, circuits.members, np.repeat(rank, circuits.sizes))
    np.minimum.at(best, chains.members, np.repeat(of_chain, chains.sizes))
    polygon = np.append(order, -1)[best]
    limit, sigma = np.append(polygons.tolerance, np.nan)[polygon], np.append(polygons.sigma, np.nan)[polygon]
    noise = np.sqrt(np.maximum(sigma**2 - network.sigma**2 / np.maximum(network.stations, 1), 0.0))
    spread = settings.t_noise * noise
    chance = detection_probability(settings.blunder_m, limit, noise)
    return RunIntervals(polygon, np.maximum(limit - spread, 0.0), limit + spread, chance)
