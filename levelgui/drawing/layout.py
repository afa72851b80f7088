"""The automatic layout: repeatable, uncrossed where it can be, parts side by side. A run is about 1 long."""

import numpy as np
from scipy.sparse import csgraph

from levelgui.arrays import Floats, Ints
from levelgui.drawing.planar import crossings, spread_out, uncrossed_start
from levelgui.drawing.stress import DenseStress, classical_start, graph_of, sparse_stress
from levelgui.progress import Progress

CAREFUL = 250  # marks of a part, after thinning its chains, up to which crossings are removed
_THIN_ABOVE = 120
_GAP = 1.4


def simple_edges(start: Ints, end: Ints) -> Ints:
    size = int(max(start.max(initial=0), end.max(initial=0))) + 1
    keys = np.unique((np.minimum(start, end) * size + np.maximum(start, end))[start != end])
    return np.c_[keys // size, keys % size]


def automatic_layout(count: int, edges: Ints, progress: Progress) -> Floats:
    points = np.zeros((count, 2))
    if not count:
        return points
    parts, part = csgraph.connected_components(graph_of(count, edges, np.ones(len(edges))), directed=False)
    members = _grouped(part, parts)
    local = np.zeros(count, dtype=np.intp)
    drawn: dict[bytes, Floats] = {}  # many small parts have the same shape
    for marks, own in zip(members, _grouped(part[edges[:, 0]], parts), strict=True):
        progress.step()
        local[marks] = np.arange(len(marks))
        shape = local[edges[own]]
        if shape.tobytes() not in drawn:
            drawn[shape.tobytes()] = _upright(_one_part(len(marks), shape, parts < 30, progress), shape)
        points[marks] = drawn[shape.tobytes()]
    _pack(points, members)
    return points


def _grouped(labels: Ints, count: int) -> list[Ints]:
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels, minlength=count))[:-1])


def _one_part(count: int, edges: Ints, thorough: bool, progress: Progress) -> Floats:
    if count <= 2:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:count]
    kept, thin, lengths, removed = _thinned(count, edges)
    points = np.zeros((count, 2))
    if len(kept) <= CAREFUL:
        # Junctions need more room than the marks along a chain.
        degrees = np.bincount(thin.ravel())[thin].sum(1)
        lengths = lengths + np.clip(0.2 * (degrees - 5.5), -0.3, 2.0)
        unit = float(np.median(lengths))
        points[kept] = _careful(len(kept), thin, lengths / unit, thorough, progress) * unit
    else:
        points[kept] = sparse_stress(len(kept), thin, lengths, progress)
    for mark, a, b, share in reversed(removed):
        points[mark] = points[a] + share * (points[b] - points[a])
    return points


def _thinned(count: int, edges: Ints) -> tuple[Ints, Ints, Floats, list[tuple[int, int, int, float]]]:
    """Take marks out of long chains; they go back on the straight line between their neighbours."""
    around: list[dict[int, float]] = [{} for _mark in range(count)]
    for a, b in edges.tolist():
        around[a][b] = around[b][a] = 1.0
    removed: list[tuple[int, int, int, float]] = []
    waiting = [mark for mark in range(count) if len(around[mark]) == 2]
    longest = 2
    while waiting and count - len(removed) > _THIN_ABOVE and longest <= count:
        for mark in waiting:
            (a, to_a), (b, to_b) = around[mark].items()
            if to_a + to_b <= longest and b not in around[a]:
                del around[a][mark], around[b][mark]
                around[a][b] = around[b][a] = to_a + to_b
                around[mark] = {}
                removed.append((mark, a, b, to_a / (to_a + to_b)))
        waiting = [mark for mark in waiting if around[mark]]
        longest *= 2
    kept = np.array([mark for mark in range(count) if around[mark]])
    table = np.array([(a, b, length) for a in kept.tolist() for b, length in around[a].items() if a < b])
    return kept, kept.searchsorted(table[:, :2].astype(np.intp)), table[:, 2], removed


def _careful(count: int, edges: Ints, lengths: Floats, thorough: bool, progress: Progress) -> Floats:
    distances = csgraph.dijkstra(graph_of(count, edges, lengths), directed=False)
    stress = DenseStress(distances)
    random = np.random.default_rng(0)
    tried = []
    for attempt in range(int(np.clip(800 // count, 2, 16)) if thorough else 1):
        progress.step()
        points = stress.settle(random.normal(size=(count, 2)) if attempt else classical_start(distances))
        tried.append((crossings(points, edges), stress.value(points), attempt, points))
        if not tried[-1][0]:
            break
    crossed, _value, _attempt, points = min(tried)
    if crossed and (start := uncrossed_start(count, edges)) is not None:
        return spread_out(start * distances.max() * 0.7, edges, stress, 400 if count < 120 else 150, progress)
    return spread_out(points, edges, stress, 40 if thorough else 10, progress)


def _upright(points: Floats, edges: Ints) -> Floats:
    """Long side across, and square to the page if the runs have two main directions."""
    if len(points) < 3:
        return points
    flat = points[:, 0] + 1j * points[:, 1]
    flat = flat - flat.mean()
    along = flat[edges[:, 0]] - flat[edges[:, 1]]
    grain = ((along / np.maximum(abs(along), 1e-9)) ** 4).mean()
    flat = flat * np.exp(-1j * (np.angle(grain) / 4 if abs(grain) > 0.5 else np.angle((flat**2).sum()) / 2))
    if np.ptp(flat.imag) > np.ptp(flat.real):
        flat = flat * 1j
    return np.c_[flat.real * (-1 if flat[0].real > 0 else 1), flat.imag * (-1 if flat[0].imag < 0 else 1)]


def _pack(points: Floats, members: list[Ints]) -> None:
    """In rows, tallest part first."""
    boxes = [(np.ptp(points[marks], axis=0) + _GAP, marks) for marks in members]
    width = max(max(size[0] for size, _marks in boxes), (2.2 * sum(size.prod() for size, _marks in boxes)) ** 0.5)
    x = top = height = 0.0
    for size, marks in sorted(boxes, key=lambda box: -box[0][1]):
        if x and x + size[0] > width:
            x, top, height = 0.0, top - height, 0.0
        points[marks] += [x - points[marks, 0].min(), top - points[marks, 1].max()]
        x, height = x + size[0], max(height, size[1])
