"""The shortest circuit through thousands of chains at once.

The same search from both ends as in `core_set.shortest_circuit`, but a round at a time in arrays.
Chains whose search runs long, or into a crowded junction, are handed back.
One by one, the 10,000-mark grid takes 1.8 s instead of 1.0 s, which misses its budget.
"""

import numpy as np

from levelgui.arrays import Flags, Floats, Ints, ranges
from levelgui.engine.polygons.chains import Chains
from levelgui.engine.polygons.walks import Walks
from levelgui.progress import Progress

_BATCH = 4096
_ROUNDS = 8
_CROWDED = 24


def short_circuits(graph: Chains, wanted: Ints, rank: Ints | None, progress: Progress) -> tuple[Walks, Ints]:
    """The circuits found, most of them several times, and the chains that are left. None of those wanted is a loop.

    With a `rank`, a circuit is otherwise of chains that rank below its own.
    """
    circuits, left = Walks.of([]), [wanted[:0]]
    for first in range(0, len(wanted), _BATCH):
        progress.step(fraction=first / len(wanted))
        batch = wanted[first : first + _BATCH]
        found, solved = _Batch(graph, batch, rank).run()
        circuits += found
        left.append(batch[~solved])
    return circuits, np.concatenate(left)


class _Batch:
    """A state is a junction as reached in one search: 2q from the end of chain q, 2q + 1 from its start."""

    def __init__(self, graph: Chains, chains: Ints, rank: Ints | None) -> None:
        self.graph, self.chains, self.rank = graph, chains, rank
        self.search = np.arange(2 * len(chains))
        self.node = graph.ends[2 * np.repeat(chains, 2) + (self.search & 1)]
        self.distance = np.zeros(len(self.search))
        self.parent = self.step = np.full(len(self.search), -1)
        self.keys, self.state = self.search * graph.junctions + self.node, self.search.copy()  # the best state by key
        self.best = np.full(len(chains), np.inf)
        self.meeting = np.zeros((len(chains), 3), dtype=np.intp)  # a state, a step from it, and the state that it met

    def _find(self, keys: Ints) -> tuple[Ints, Flags]:
        places = np.minimum(self.keys.searchsorted(keys), len(self.keys) - 1)
        return places, self.keys[places] == keys

    def run(self) -> tuple[Walks, Flags]:
        solved, fresh = np.ones(len(self.chains), dtype=bool), self.state.copy()
        for done in range(_ROUNDS + 1):
            fresh = fresh[2 * self.distance[fresh] < self.best[self.search[fresh] >> 1]]
            query = self.search[fresh] >> 1
            solved[query[(self.graph.ways[2][self.node[fresh]] > _CROWDED) | (done == _ROUNDS)]] = False
            solved[np.bincount(query, minlength=len(solved)) > 10 * _CROWDED] = False
            fresh = fresh[solved[query]]
            if not len(fresh):
                break
            fresh = self._expand(fresh)
        return self._circuits(np.flatnonzero(solved)), solved

    def _expand(self, fresh: Ints) -> Ints:
        graph = self.graph
        steps, first, degree = graph.ways
        counts = degree[self.node[fresh]]
        parent, step = np.repeat(fresh, counts), steps[ranges(first[self.node[fresh]], counts)]
        search, distance = self.search[parent], self.distance[parent] + graph.lengths[step >> 1]
        query = search >> 1
        own = self.chains[query]
        allowed = step >> 1 != own if self.rank is None else self.rank[step >> 1] < self.rank[own]
        useful = np.flatnonzero(allowed & (step ^ 1 != self.step[parent]) & (distance < self.best[query]))
        parent, step, search, distance = parent[useful], step[useful], search[useful], distance[useful]
        self._meet(parent, step, search, distance)
        # Some step of the best circuit joins two states that lie within half of it, so only those are kept.
        keys = search * graph.junctions + graph.ends[step]
        order = np.flatnonzero(2 * distance < self.best[search >> 1])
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
        self.search, self.node = np.append(self.search, search[order]), np.append(self.node, graph.ends[step[order]])
        self.distance, self.parent = np.append(self.distance, distance[order]), np.append(self.parent, parent[order])
        self.step = np.append(self.step, step[order])
        self.state[places[known]] = added[known]
        gaps = self.keys.searchsorted(keys[order[~known]])
        self.keys, self.state = (
            np.insert(self.keys, gaps, keys[order[~known]]),
            np.insert(self.state, gaps, added[~known]),
        )
        return added

    def _meet(self, parent: Ints, step: Ints, search: Ints, distance: Floats) -> None:
        places, known = self._find((search ^ 1) * self.graph.junctions + self.graph.ends[step])
        met = np.flatnonzero(known)
        other = self.state[places[met]]
        query, total = search[met] >> 1, distance[met] + self.distance[other]
        np.minimum.at(self.best, query, total)
        won = total == self.best[query]
        self.meeting[query[won]] = np.stack([parent[met], step[met], other], 1)[won]

    def _circuits(self, queries: Ints) -> Walks:
        """Walk back from each meeting."""
        meeting = self.meeting[queries]
        backwards = self.search[meeting[:, :1]] & 1
        ends, middle = np.where(backwards, meeting[:, ::-2], meeting[:, ::2]), meeting[:, 1] ^ backwards[:, 0]
        walked = []
        while (ends >= 0).any():
            walked.append(np.where(ends >= 0, self.step[ends], -1))
            ends = np.where(ends >= 0, self.parent[ends], -1)
        out, home = [w[:, 0] for w in walked[::-1]], [w[:, 1] ^ 1 for w in walked]
        table = np.stack([*out, middle, *home, 2 * self.chains[queries]], 1)
        return Walks.sized(table[table >= 0], (table >= 0).sum(1))
