"""Guaranteed height intervals from limit errors (Zhilin and Baikalova).

|H_j - H_i - h| ≤ ε are difference constraints, so shortest paths give the exact bounds, and a negative
circuit is a polygon that no errors within the limits can close.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from levelgui.arrays import Floats, Ints
from levelgui.engine.adjustment import Adjustment
from levelgui.engine.polygons import Polygons
from levelgui.model import Settings
from levelgui.progress import Progress

_TINY = 1e-12  # metres


@dataclass(frozen=True, eq=False)
class Guaranteed:
    """Bounds per mark, or NaN and a proof. In a free part they hold with its first datum point kept still."""

    low: Floats
    high: Floats
    proof: Polygons | None = None
    factor: float = 1.0  # the least by which all limits must grow to be consistent
    allowed_m: float = 0.0  # the sum of the limits along the proof


def guaranteed_heights(adjustment: Adjustment, known: Polygons, settings: Settings, progress: Progress) -> Guaranteed:
    network = adjustment.network
    limit = settings.limit_factor * network.sigma
    # Arcs are edge steps. Measured from the adjusted heights, nearly all costs are positive.
    origin, target = np.c_[network.tail, network.head].ravel(), np.c_[network.head, network.tail].ravel()
    excess, width = np.c_[-adjustment.residual, adjustment.residual].ravel(), np.repeat(limit, 2)

    factor, proof = 1.0, None
    if len(known) and (strain := abs(known.own_misclosure) / known.total(limit)).max() > 1 + 1e-9:
        worst = int(strain.argmax())
        factor, proof = float(strain[worst]), known.steps(worst)
    while True:  # Dinkelbach: each negative circuit raises the factor to its own ratio
        potential, circuit = _relax(origin, target, excess + factor * width, network.node_count, progress)
        if circuit is None:
            break
        factor, proof = float(-excess[circuit].sum() / width[circuit].sum()) * (1 + 1e-12), circuit.tolist()
    if proof is not None:
        blank = np.full(len(network.names), np.nan)
        polygon = Polygons.single(network, settings, proof)
        return Guaranteed(blank, blank, polygon, factor, float(width[proof].sum()))

    cost = np.maximum(excess + width + potential[origin] - potential[target], _TINY**2)
    order = np.lexsort((cost, target, origin))
    cheapest = order[np.unique(origin[order] * network.node_count + target[order], return_index=True)[1]]
    graph = sparse.csr_array((cost[cheapest], (origin[cheapest], target[cheapest])), shape=(network.node_count,) * 2)
    above = csgraph.dijkstra(graph, indices=0) + potential - potential[0]
    below = csgraph.dijkstra(graph.T, indices=0) - potential + potential[0]
    return Guaranteed(adjustment.heights - below[network.node], adjustment.heights + above[network.node])


def _relax(origin: Ints, target: Ints, cost: Floats, nodes: int, progress: Progress) -> tuple[Floats, Ints | None]:
    """Bellman and Ford from all nodes at once: potentials, or the arcs of a negative circuit."""
    distance, came = np.zeros(nodes), np.full(nodes, -1)
    arcs, rounds = np.flatnonzero(cost < -_TINY), 0
    while len(arcs):
        progress.step()
        reach = distance[origin[arcs]] + cost[arcs]
        better = reach < distance[target[arcs]] - _TINY
        arcs, reach = arcs[better], reach[better]
        np.minimum.at(distance, target[arcs], reach)
        won = arcs[reach == distance[target[arcs]]]
        came[target[won]] = won
        rounds += 1
        if rounds & (rounds - 1) == 0 and (circuit := _circuit(came, origin)) is not None:
            return distance, circuit
        moved = np.zeros(nodes, dtype=bool)
        moved[target[won]] = True
        arcs = np.flatnonzero(moved[origin])
    return distance, None


def _circuit(came: Ints, origin: Ints) -> Ints | None:
    above = np.append(np.where(came >= 0, origin[came], -1), -1)
    for _doubling in range(len(came).bit_length()):
        above = above[above]
    if above.max() < 0:
        return None
    start = node = int(above.max())
    arcs: list[int] = []
    while not arcs or node != start:
        arcs.append(int(came[node]))
        node = int(origin[arcs[-1]])
    return np.array(arcs[::-1])
