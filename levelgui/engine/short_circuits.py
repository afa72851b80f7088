"""The shortest circuit through thousands of chains at once.

The same search from both ends as in `circuits.shortest_circuit`, but a round at a time in arrays.
Chains whose search runs long, or into a crowded junction, are handed back.
"""

from itertools import pairwise

import numpy as np

from levelgui.arrays import Flags, Floats, Ints
from levelgui.engine.chains import Chains, Steps
from levelgui.progress import Progress

_BATCH = 4096
_ROUNDS = 7
_CROWDED = 24


def short_circuits(chains: Chains, progress: Progress) -> tuple[list[Steps], list[int]]:
    """The different circuits found, and the chains that are left."""
    target = np.array(chains.target, dtype=np.intp)
    loops = target[0::2] == target[1::2]
    circuits: list[Steps] = [[2 * chain] for chain in np.flatnonzero(loops).tolist()]
    open_chains, left = np.flatnonzero(~loops), []
    graph = _Graph(target, np.array(chains.variance), loops, len(chains.leaving))
    for first in range(0, len(open_chains), _BATCH):
        progress.step(fraction=first / len(open_chains))
        batch = open_chains[first : first + _BATCH]
        found, solved = _Batch(graph, batch).run()
        circuits += found
        left += batch[~solved].tolist()
    return circuits, left


class _Graph:
    def __init__(self, target: Ints, variance: Floats, loops: Flags, nodes: int) -> None:
        self.target, self.variance, self.nodes = target, variance, nodes
        steps = np.flatnonzero(~np.repeat(loops, 2))
        self.steps = steps[np.argsort(target[steps ^ 1], kind="stable")]
        self.degree = np.bincount(target[steps ^ 1], minlength=nodes)
        self.first = np.cumsum(self.degree) - self.degree
        self.labels = np.random.default_rng(0).integers(1, 2**63, len(variance))


class _Batch:
    """A state is a junction as reached in one search: 2q from the end of chain q, 2q + 1 from its start."""

    def __init__(self, graph: _Graph, chains: Ints) -> None:
        self.graph, self.chains = graph, chains
        self.search = np.arange(2 * len(chains))
        self.node = graph.target[2 * np.repeat(chains, 2) + (self.search & 1)]
        self.distance = np.zeros(len(self.search))
        self.parent = self.step = np.full(len(self.search), -1)
        self.keys, self.state = self.search * graph.nodes + self.node, self.search.copy()  # the best state by key
        self.best, self.meeting = np.full(len(chains), np.inf), np.zeros((len(chains), 2), dtype=np.intp)

    def _find(self, keys: Ints) -> tuple[Ints, Flags]:
        places = np.minimum(self.keys.searchsorted(keys), len(self.keys) - 1)
        return places, self.keys[places] == keys

    def run(self) -> tuple[list[Steps], Flags]:
        solved, fresh = np.ones(len(self.chains), dtype=bool), self.state.copy()
        for done in range(_ROUNDS + 1):
            fresh = fresh[2 * self.distance[fresh] < self.best[self.search[fresh] >> 1]]
            query = self.search[fresh] >> 1
            solved[query[(self.graph.degree[self.node[fresh]] > _CROWDED) | (done == _ROUNDS)]] = False
            solved[np.bincount(query, minlength=len(solved)) > 10 * _CROWDED] = False
            fresh = fresh[solved[query]]
            if not len(fresh):
                break
            fresh = self._expand(fresh)
            self._meet(fresh)
        return self._circuits(np.flatnonzero(solved)), solved

    def _expand(self, fresh: Ints) -> Ints:
        graph = self.graph
        counts = graph.degree[self.node[fresh]]
        parent = np.repeat(fresh, counts)
        step = graph.steps[
            np.arange(len(parent)) + np.repeat(graph.first[self.node[fresh]] - np.cumsum(counts) + counts, counts)
        ]
        search, distance = self.search[parent], self.distance[parent] + graph.variance[step >> 1]
        useful = (
            (step >> 1 != self.chains[search >> 1])
            & (step ^ 1 != self.step[parent])
            & (distance < self.best[search >> 1])
        )
        keys = search * graph.nodes + graph.target[step]
        order = np.flatnonzero(useful)
        order = order[np.argsort(keys[order], kind="stable")]
        if len(order):  # the nearest of each key
            starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
            least = np.repeat(np.minimum.reduceat(distance[order], starts), np.diff(starts, append=len(order)))
            order = order[distance[order] == least]
            order = order[np.diff(keys[order], prepend=-1) > 0]
        places, known = self._find(keys[order])
        better = ~known | (distance[order] < self.distance[self.state[places]])
        order, places, known = order[better], places[better], known[better]

        added = len(self.node) + np.arange(len(order))
        self.search, self.node = np.r_[self.search, search[order]], np.r_[self.node, graph.target[step[order]]]
        self.distance, self.parent = np.r_[self.distance, distance[order]], np.r_[self.parent, parent[order]]
        self.step = np.r_[self.step, step[order]]
        self.state[places[known]] = added[known]
        gaps = self.keys.searchsorted(keys[order[~known]])
        self.keys, self.state = (
            np.insert(self.keys, gaps, keys[order[~known]]),
            np.insert(self.state, gaps, added[~known]),
        )
        return added

    def _meet(self, fresh: Ints) -> None:
        places, met = self._find((self.search[fresh] ^ 1) * self.graph.nodes + self.node[fresh])
        pairs = np.sort(np.c_[fresh[met], self.state[places[met]]], axis=1)
        query, total = self.search[pairs[:, 0]] >> 1, self.distance[pairs].sum(1)
        np.minimum.at(self.best, query, total)
        won = total == self.best[query]
        self.meeting[query[won]] = pairs[won]

    def _circuits(self, queries: Ints) -> list[Steps]:
        """Walk back from each meeting. Most circuits are found several times, so repeats go first."""
        ends = self.meeting[queries]
        ends = np.where(self.search[ends[:, :1]] & 1, ends[:, ::-1], ends)
        walked = []
        while (ends >= 0).any():
            walked.append(np.where(ends >= 0, self.step[ends], -1))
            ends = np.where(ends >= 0, self.parent[ends], -1)
        table = np.stack(
            [*(w[:, 0] for w in walked[::-1]), *(w[:, 1] ^ 1 for w in walked), 2 * self.chains[queries]], 1
        )
        marks = np.bitwise_xor.reduce(np.where(table >= 0, self.graph.labels[table >> 1], 0), axis=1)
        table = table[np.sort(np.unique(marks, return_index=True)[1])]
        steps, stops = table[table >= 0].tolist(), np.cumsum((table >= 0).sum(1)).tolist()
        return [steps[start:stop] for start, stop in pairwise([0, *stops])]
