"""Stress layout: distances on paper follow distances along the runs."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from levelgui.arrays import Floats, Ints
from levelgui.progress import Progress


def graph_of(count: int, edges: Ints, lengths: Floats) -> sparse.csr_array:
    return sparse.csr_array((lengths, (edges[:, 0], edges[:, 1])), shape=(count, count))


def classical_start(distances: Floats) -> Floats:
    """Scaling from the distances of every point to some pivots (Brandes and Pich)."""
    squares = distances**2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    values, vectors = np.linalg.eigh(centred.T @ centred)
    points = centred @ vectors[:, -2:] / np.maximum(values[-2:], 1e-9) ** 0.25
    nudged: Floats = points + np.random.default_rng(0).normal(0, 1e-3 * points.std() + 1e-9, points.shape)
    return nudged


class DenseStress:
    """Majorization over all pairs; for a few hundred points."""

    def __init__(self, distances: Floats) -> None:
        self.distances = distances
        self.weights = 1 / np.where(distances > 0, distances, np.inf) ** 2
        self._inverse = np.linalg.inv(np.diag(self.weights.sum(1)) - self.weights + 1 / len(distances))

    def _apart(self, points: Floats) -> Floats:
        flat = points[:, 0] + 1j * points[:, 1]
        return np.maximum(abs(flat[:, None] - flat), 1e-9)

    def step(self, points: Floats) -> Floats:
        pull = self.weights * self.distances / self._apart(points)
        return self._inverse @ (pull.sum(1)[:, None] * points - pull @ points)

    def settle(self, points: Floats) -> Floats:
        for _round in range(200):
            points, before = self.step(points), points
            if abs(points - before).max() < 1e-3:
                break
        return points

    def value(self, points: Floats) -> float:
        return float((self.weights * (self._apart(points) - self.distances) ** 2).sum())


def sparse_stress(count: int, edges: Ints, lengths: Floats, progress: Progress) -> Floats:
    """Stress over the edges and a few pivots; for any size."""
    graph = graph_of(count, edges, lengths)
    pivots, rows = [0], []
    nearest = np.full(count, np.inf)
    for _pivot in range(24):
        progress.step()
        rows.append(csgraph.dijkstra(graph, directed=False, indices=pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
        pivots.append(int(nearest.argmax()))
    distances = np.array(rows).T
    start = classical_start(distances)
    points = start[:, 0] + 1j * start[:, 1]
    points *= distances.mean() / abs(points[:, None] - points[pivots[:-1]]).mean()

    a, b = np.r_[edges[:, 0], edges[:, 1]], np.r_[edges[:, 1], edges[:, 0]]
    wanted = np.tile(lengths, 2)
    gather = sparse.csr_array((wanted**-2.0, (a, np.arange(len(a)))), shape=(count, len(a)))
    # A pivot stands for its region, but not at close quarters, where it would dent the mesh.
    weights = np.minimum(count / len(rows), distances**2 / 50) / np.maximum(distances, 1) ** 2 / len(rows)
    total = gather.sum(1) + weights.sum(1)
    for _round in range(int(np.clip(6e5 / count, 3, 80))):
        progress.step()
        along, away = points[a] - points[b], points[:, None] - points[pivots[:-1]]
        near = gather @ (points[b] + wanted * along / np.maximum(abs(along), 1e-9))
        far = (weights * (points[pivots[:-1]] + distances * away / np.maximum(abs(away), 1e-9))).sum(1)
        points = 0.3 * points + 0.7 * (near + far) / total
    return np.c_[points.real, points.imag]
