"""Drawing without crossings, and keeping marks clear of other runs."""

import numpy as np

from levelgui.arrays import Floats, Ints
from levelgui.drawing.stress import DenseStress
from levelgui.progress import Progress

CLEARANCE = 0.8  # between a mark and a run that passes it, in run lengths


def crossings(points: Floats, edges: Ints) -> int:
    start, along = points[edges[:, 0]], points[edges[:, 1]] - points[edges[:, 0]]
    side = along[:, None, 0] * (points[:, 1] - start[:, None, 1]) - along[:, None, 1] * (
        points[:, 0] - start[:, None, 0]
    )
    side[np.arange(len(edges))[:, None], edges] = 0
    straddles = side[:, edges[:, 0]] * side[:, edges[:, 1]] < 0
    return int((straddles & straddles.T).sum()) // 2


def uncrossed_start(count: int, edges: Ints) -> Floats | None:
    """A drawing without crossings, or None if there is none."""
    import networkx as nx  # slow to import, and most layouts do without

    graph = nx.Graph()
    graph.add_nodes_from(range(count))
    graph.add_edges_from(edges.tolist())
    planar, embedding = nx.check_planarity(graph)
    if not planar:
        return None
    filled, outer = nx.algorithms.planar_drawing.triangulate_embedding(embedding, fully_triangulate=False)
    # Tutte: the outer face on a circle, and every other mark at the mean of its neighbours.
    adjacency = nx.to_numpy_array(nx.Graph(filled), nodelist=range(count))
    system, right = np.diag(adjacency.sum(1)) - adjacency, np.zeros((count, 2))
    system[outer] = np.eye(count)[outer]
    angles = np.linspace(0, 2 * np.pi, len(outer), endpoint=False)
    right[outer] = np.c_[np.cos(angles), np.sin(angles)]
    points = np.linalg.solve(system, right)
    if crossings(points, edges) or abs(_offsets(points, edges)[0]).min() < 1e-7:
        grid = nx.planar_layout(embedding)
        points = np.array([grid[node] for node in range(count)])
    return points


def _offsets(points: Floats, edges: Ints) -> tuple[Floats, Floats]:
    """From the nearest point of each edge to each mark, as complex numbers, and where along the edge that is."""
    flat = points[:, 0] + 1j * points[:, 1]
    start, along = flat[edges[:, 0]], flat[edges[:, 1]] - flat[edges[:, 0]]
    reach = flat[:, None] - start
    share = np.clip((reach * along.conj()).real / np.maximum(abs(along) ** 2, 1e-24), 0, 1)
    offsets = reach - share * along
    offsets[edges.T, np.arange(len(edges))] = 1e6  # an edge's own ends
    return offsets, share


def spread_out(points: Floats, edges: Ints, stress: DenseStress, rounds: int, progress: Progress) -> Floats:
    """Lower the stress and widen narrow gaps. No step is long enough to make a crossing (Bertault's PrEd)."""
    points = points - points.mean(0)
    for done in range(rounds):
        progress.step()
        offsets, share = _offsets(points, edges)
        gaps = np.maximum(abs(offsets), 1e-12)
        mark, edge = np.nonzero(gaps < 1.0)
        gap, away, at = gaps[mark, edge], offsets[mark, edge] / gaps[mark, edge], share[mark, edge]
        pull = stress.step(points) - points
        move = (pull[:, 0] + 1j * pull[:, 1]) * (0.5 - 0.42 * done / rounds)
        push = away * np.maximum(CLEARANCE - gap, 0) ** 2 / gap * 0.5
        movers, outward = np.r_[mark, edges[edge, 0], edges[edge, 1]], np.r_[away, -away, -away]
        np.add.at(move, movers, np.r_[push, -push * (1 - at), -push * at])
        move *= np.minimum(1, (0.3 - 0.28 * done / rounds) / np.maximum(abs(move), 1e-12))
        closing = np.maximum(-(move[movers] * outward.conj()).real, 1e-15)
        allowed = np.ones(len(points))
        np.minimum.at(allowed, movers, np.tile(gap, 3) / 3 / closing)
        move *= allowed
        points = points + np.c_[move.real, move.imag]
        points -= points.mean(0)
    return points
