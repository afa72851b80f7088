"""The shortest circuits of the last search that still hold. An edit changes only those near it."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from levelgui.arrays import Ints
from levelgui.engine.polygons.chains import Chains
from levelgui.engine.polygons.walks import Walks

_MOST_CHAINS = 50_000  # beyond it, memory matters more than a quick edit


class KeptCircuits:
    """Each circuit is the shortest through the chain of its last step."""

    def __init__(self) -> None:
        self._last: tuple[Ints, Walks] = (np.zeros(0, dtype=np.intp), Walks.of([]))

    def keep(self, chains: Chains, circuits: Walks) -> None:
        if len(chains) <= _MOST_CHAINS:
            self._last = (chains.signatures, circuits)

    def still_shortest(self, chains: Chains) -> Walks:
        """Those that have lost no chain, and that no new chain is near enough to cut short."""
        signatures, circuits = self._last  # read once: threads share it
        _common, was, now = np.intersect1d(signatures, chains.signatures, return_indices=True)
        if 2 * len(now) <= len(chains):
            return Walks.of([])
        number, new = np.full(len(signatures), -1), np.delete(np.arange(len(chains)), now)
        number[was] = now
        circuits = Walks(2 * number[circuits.members] | circuits.steps & 1, circuits.first)
        circuits = circuits.take(np.flatnonzero(np.minimum.reduceat(circuits.steps, circuits.first[:-1]) >= 0))
        if not len(new):
            return circuits
        steps, first, _count = chains.ways
        arcs = (chains.lengths[steps >> 1], chains.ends[steps], np.append(first, len(steps)))
        ends = chains.ends.reshape(-1, 2)
        graph = sparse.csr_array(arcs, shape=(chains.junctions,) * 2)
        distance = csgraph.dijkstra(graph, indices=np.unique(ends[new]), min_only=True)
        by_a_new_one = chains.lengths + distance[ends].sum(1) + chains.lengths[new].min()
        return circuits.take(
            np.flatnonzero(by_a_new_one[circuits.lasts] > circuits.total(chains.lengths) * (1 + 1e-12))
        )
