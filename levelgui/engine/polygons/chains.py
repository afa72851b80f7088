"""The graph with its bridges removed and its series chains contracted. Circuits are searched on this."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from levelgui.arrays import Flags, Floats, Ints, Labels
from levelgui.engine.network import Network
from levelgui.engine.polygons.walks import Walks

_TRACE = 1e-7
_BUNDLE = 8


@dataclass(frozen=True, eq=False)
class Chains:
    """The lists are for searches that go a step at a time."""

    walks: Walks  # along edges
    ends: Ints  # the junction that each step leads to; step ^ 1 leads back
    junctions: int
    lengths: Floats  # per chain: its variance, but for a trace that settles ties
    stations: Floats
    barred: Flags | None = None  # chains that no search passes through

    def __len__(self) -> int:
        return len(self.lengths)

    @cached_property
    def chord_ranks(self) -> Ints:
        """0 on a breadth-first forest; the other chains are numbered as the search passes them."""
        rank = [-1] * len(self)
        seen = bytearray(self.junctions)
        count = 0
        for root in range(len(seen)):
            if seen[root]:
                continue
            seen[root] = True
            queue = [root]
            for node in queue:
                for step, other in self.leaving[node]:
                    if not seen[other]:
                        seen[other], rank[step >> 1] = True, 0
                        queue.append(other)
                    elif rank[step >> 1] < 0:
                        rank[step >> 1] = count = count + 1
        return np.maximum(np.array(rank, dtype=np.intp), 0)  # a loop is its own circuit already

    @cached_property
    def ways(self) -> tuple[Ints, Ints, Ints]:
        """(steps, first, count): those that leave junction j, loops apart, are the count[j] from steps[first[j]]."""
        joins = self.ends[::2] != self.ends[1::2]
        steps = np.flatnonzero(np.repeat(joins if self.barred is None else joins & ~self.barred, 2))
        origin = self.ends[steps ^ 1]
        count = np.bincount(origin, minlength=self.junctions)
        return steps[np.argsort(origin, kind="stable")], np.cumsum(count) - count, count

    @cached_property
    def target(self) -> list[int]:
        return list(self.ends.tolist())

    @cached_property
    def costs(self) -> list[float]:
        return list(self.lengths.tolist())

    @cached_property
    def leaving(self) -> list[list[tuple[int, int]]]:
        """Per junction: (step, its target), without loops."""
        steps, first, _count = self.ways
        pairs = list(zip(steps.tolist(), self.ends[steps].tolist(), strict=True))
        return [pairs[start:stop] for start, stop in pairwise([*first.tolist(), len(pairs)])]

    @cached_property
    def _labels(self) -> Ints:
        return np.random.default_rng(0).integers(1, 2**63, len(self))

    def thinned(self, rank: Ints | None) -> "Chains":
        """Of many chains between two junctions, a search needs only the shortest, and the first in rank."""
        pairs = np.sort(self.ends.reshape(-1, 2)) @ [self.junctions, 1]
        kept = np.zeros(len(self), dtype=bool)
        for key in (self.lengths, *([] if rank is None else [rank])):
            order = np.lexsort((key, pairs))
            kept[order[np.arange(len(self)) - np.searchsorted(pairs[order], pairs[order]) < _BUNDLE]] = True
        return self if kept.all() else replace(self, barred=~kept)

    def keys(self, circuits: Walks) -> Ints:
        """Equal for circuits of the same chains; a false match has a chance of 2⁻⁶³."""
        return np.bitwise_xor.reduceat(self._labels[circuits.members], circuits.first[:-1])

    def distinct(self, circuits: Walks) -> Walks:
        """Without the later copies."""
        return circuits.take(np.sort(np.unique(self.keys(circuits), return_index=True)[1]))


def contract(network: Network, labels: Labels) -> Chains:
    edges = np.flatnonzero(labels != 0)
    steps = np.stack([2 * edges, 2 * edges + 1], 1).ravel()
    origin = np.stack([network.tail, network.head], 1).ravel()
    degree = np.bincount(origin[steps], minlength=network.node_count)
    junction = degree > 2
    junction[0] = True
    # Arriving at a node of degree two, the way on is its other step.
    both = np.zeros(network.node_count, dtype=np.intp)
    np.bitwise_xor.at(both, origin[steps], steps)
    backs = np.arange(len(origin)) ^ 1
    onward = np.where(junction[origin[backs]], -1, both[origin[backs]] ^ backs).tolist()

    seen = bytearray(network.edge_count)
    walked: list[int] = []
    first = [0]
    # Chains from junctions first; what is left are rings without any.
    from_junction = junction[origin[steps]]
    for step in np.append(steps[from_junction], steps[::2][~from_junction[::2]]).tolist():
        if seen[step >> 1]:
            continue
        while step >= 0 and not seen[step >> 1]:
            seen[step >> 1] = True
            walked.append(step)
            step = onward[step]
        first.append(len(walked))

    walks = Walks(np.array(walked, dtype=np.intp), np.array(first, dtype=np.intp))
    ends = np.stack([origin[walks.steps[walks.first[1:] - 1] ^ 1], origin[walks.steps[walks.first[:-1]]]], 1).ravel()
    junctions, numbers = np.unique(ends, return_inverse=True)
    lengths = walks.total(network.sigma**2 * (1 + _TRACE * _noise(network)))
    return Chains(walks, numbers, len(junctions), lengths, walks.total(network.stations))


def _noise(network: Network) -> Floats:
    """From 0 to 1 by the run's id, so that of equal circuits the same one wins whatever else is edited."""
    ids = np.append(network.run_ids, np.zeros(network.edge_count - len(network.runs), dtype=np.intp))
    mixed = ids.astype(np.uint64)
    for _round in range(3):
        mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0x9E3779B97F4A7C15)
    return mixed / 2.0**64
