"""Where each mark is drawn: at its coordinates, where it was before, or where the layout puts it."""

import numpy as np

from levelgui.arrays import Flags, Floats, Ints
from levelgui.drawing.layout import automatic_layout, simple_edges
from levelgui.model import Project
from levelgui.progress import Progress, in_turns

Places = dict[str, tuple[float, float]]
SPACING = 100.0  # of marks on a schematic sketch
_FEW = 40  # new marks up to this number are tucked in one by one


def place(project: Project, cycle: int, progress: Progress | None = None) -> Places:
    names = project.mark_names(cycle)
    index = {name: i for i, name in enumerate(names)}

    points, true = np.full(len(names), np.nan, dtype=complex), np.full(len(names), np.nan, dtype=complex)
    for name, position in project.layout.items():
        if name in index:
            points[index[name]] = complex(position.x, position.y)
    for name, mark in project.marks.items():
        if mark.coordinates:
            true[index[name]] = complex(*mark.coordinates)
    surveyed = ~np.isnan(true)

    if not surveyed.all():
        if (abs(points - true)[surveyed] < 1e-3).sum() >= min(2, max(surveyed.sum(), 1)):
            points[surveyed] = true[surveyed]  # the sketch is in true space already
        free = len(names) <= _FEW and not surveyed.any() and not any(p.pinned for p in project.layout.values())
        if free or np.isnan(points).any():
            runs, progress = project.cycles[cycle].runs, progress or Progress()
            ends = np.array([index[name] for run in runs for name in (run.start, run.end)], dtype=np.intp)
            edges = simple_edges(ends[0::2], ends[1::2])
            points = _complete(points, edges, progress)
            if free and _passes_a_mark(points, edges):
                points = _complete(points * np.nan, edges, progress)
        if surveyed.any():
            points = _warped(points, surveyed, true[surveyed])
    points[surveyed] = true[surveyed]
    pairs = zip(points.real.round(4).tolist(), points.imag.round(4).tolist(), strict=True)
    return dict(zip(in_turns(names), pairs, strict=True))


def _passes_a_mark(points: Floats, edges: Ints) -> bool:
    """As when the run that closes a loop is added to marks that were put in a row."""
    along = (points[edges[:, 1]] - points[edges[:, 0]])[:, None]
    at = (points - points[edges[:, 0], None]) / np.where(along == 0, 1, along)
    return bool(((abs(at.imag) < 0.04) & (abs(at.real - 0.5) < 0.48)).any())


def _complete(points: Floats, edges: Ints, progress: Progress) -> Floats:
    placed = ~np.isnan(points)
    if placed.any() and (~placed).sum() <= _FEW:
        return _tucked_in(points, edges)
    fresh = automatic_layout(len(points), edges, progress) @ np.array([SPACING, 1j * SPACING])
    if np.ptp(fresh.real) > 0:  # windows and pages are wide, and labels lie along the runs
        fresh = fresh.real * np.clip(2.2 * np.ptp(fresh.imag) / np.ptp(fresh.real), 1, 1.7) + 1j * fresh.imag
    return _warped(fresh, placed, points[placed]) if placed.any() else fresh


def _warped(points: Floats, anchors: Flags, targets: Floats) -> Floats:
    """Carry a sketch onto given places of some marks: a similarity, with what is left over spread smoothly."""
    if abs(points[anchors] - targets).max() < 1e-3:
        return points
    fits = []
    for version in (points, points.conj()):
        centred = version - version[anchors].mean()
        spread = (abs(centred[anchors]) ** 2).sum()
        turn = (centred[anchors].conj() @ (targets - targets.mean())) / spread if spread > 1e-12 else 1.0
        fits.append(centred * (turn if abs(turn) > 1e-9 else 1.0) + targets.mean())
    moved = min(fits, key=lambda fit: round(float(abs(fit[anchors] - targets).sum()), 6))
    if not anchors.all():
        from scipy.spatial import KDTree

        flat = np.c_[moved.real, moved.imag]
        distance, nearest = KDTree(flat[anchors]).query(flat[~anchors], list(range(1, min(6, len(targets)) + 1)))
        weights = np.maximum(distance, 1e-6) ** -2.0
        moved[~anchors] += (weights * (targets - moved[anchors])[nearest]).sum(1) / weights.sum(1)
    moved[anchors] = targets
    return moved


def _tucked_in(points: Floats, edges: Ints) -> Floats:
    """Put each new mark in the freest spot near its neighbours. Nothing else moves."""
    points = points.copy()
    lengths = abs(points[edges[:, 0]] - points[edges[:, 1]])
    step = float(np.median(lengths[lengths > 0])) if (lengths > 0).any() else SPACING
    ring = np.exp(2j * np.pi * np.arange(12) / 12) * step
    while (missing := np.isnan(points)).any():
        placed = points[~missing]
        links = edges[missing[edges].sum(1) == 1]
        if not len(links):
            points[missing.argmax()] = complex(placed.real.max() + 1.4 * step, placed.imag.max())
            continue
        mark = links[missing[links]].min()
        own = links[(links == mark).any(1)]
        neighbours = points[own[own != mark]]
        spots = neighbours.mean() + (np.r_[0, ring / 2, ring] if len(neighbours) > 1 else np.r_[ring, 1.6 * ring])
        middles = points[edges[~missing[edges].any(1)]].mean(1)
        room = abs(spots[:, None] - np.r_[placed, middles]).min(1)
        points[mark] = spots[(np.minimum(room, 0.9 * step) - 0.2 * abs(spots - neighbours.mean())).round(6).argmax()]
    return points
