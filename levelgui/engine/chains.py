"""The graph with its bridges removed and its series chains contracted. Circuits are searched on this."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from levelgui.arrays import Floats, Ints, Labels
from levelgui.engine.network import Network

# A step is 2·index for forwards and 2·index + 1 for backwards, of an edge or of a chain.
Steps = list[int]


@dataclass(frozen=True, eq=False)
class Chains:
    target: list[int]  # the junction that each step leads to; step ^ 1 leads back
    leaving: list[list[tuple[int, int]]]  # per junction: (step, its target), without loops
    variance: list[float]  # per chain
    stations: list[float]
    first: Ints  # chain c is edge_steps[first[c]:first[c + 1]]
    edge_steps: Ints

    def __len__(self) -> int:
        return len(self.variance)

    def expand(self, circuits: Sequence[Steps]) -> tuple[Ints, Ints]:
        """Circuits of chain steps as edge steps, with the offset at which each circuit starts."""
        steps = np.array([step for circuit in circuits for step in circuit], dtype=np.intp)
        chain, backwards = steps >> 1, steps & 1
        sizes = np.diff(self.first)[chain]
        offsets = np.r_[0, np.cumsum(sizes)]
        owner = np.repeat(np.arange(len(steps)), sizes)
        along = np.arange(offsets[-1]) - offsets[owner]
        place = self.first[chain][owner] + np.where(backwards[owner], sizes[owner] - 1 - along, along)
        starts = np.cumsum([0, *map(len, circuits)])
        return self.edge_steps[place] ^ backwards[owner], offsets[starts]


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
    for step in np.r_[steps[junction[origin[steps]]], steps[::2]].tolist():
        if seen[step >> 1]:
            continue
        while step >= 0 and not seen[step >> 1]:
            seen[step >> 1] = True
            walked.append(step)
            step = onward[step]
        first.append(len(walked))

    edge_steps, offsets = np.array(walked, dtype=np.intp), np.array(first, dtype=np.intp)
    ends = np.stack([origin[edge_steps[offsets[1:] - 1] ^ 1], origin[edge_steps[offsets[:-1]]]], 1).ravel()
    junctions, numbers = np.unique(ends, return_inverse=True)
    target = numbers.tolist()
    leaving: list[list[tuple[int, int]]] = [[] for _junction in junctions]
    for step, node in enumerate(target):
        if node != target[step ^ 1]:
            leaving[target[step ^ 1]].append((step, node))

    def totals(values: Floats) -> list[float]:
        return list(np.add.reduceat(values[edge_steps >> 1], offsets[:-1]).tolist()) if walked else []

    return Chains(target, leaving, totals(network.sigma**2), totals(network.stations), offsets, edge_steps)
