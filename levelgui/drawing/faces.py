"""The faces of an uncrossed drawing: what the eye takes for its meshes."""

import numpy as np

from levelgui.arrays import Floats, Ints
from levelgui.drawing.layout import simple_edges
from levelgui.drawing.planar import crossings
from levelgui.drawing.sketch import Sketch


def faces(sketch: Sketch, runs: Ints) -> list[list[int]] | None:
    """Each as its steps: twice a run's place, plus one against its direction. None if runs cross."""
    if not len(runs):
        return []
    if crossings(sketch.points, simple_edges(sketch.start[runs], sketch.end[runs])):
        return None
    joining = runs[sketch.start[runs] != sketch.end[runs]]
    steps = np.c_[2 * joining, 2 * joining + 1].ravel()
    origin = np.c_[sketch.start[joining], sketch.end[joining]].ravel()
    curves = sketch.curves(sketch.points, joining, 1e-3 * float(np.ptp(sketch.points)) or 1.0)
    leaving = np.stack([curves[:, 1] - curves[:, 0], curves[:, -2] - curves[:, -1]], 1).reshape(-1, 2)
    order = np.lexsort((np.arctan2(leaving[:, 1], leaving[:, 0]), origin))
    first, stop = (np.searchsorted(origin[order], origin[order], side) for side in ("left", "right"))
    places = np.arange(len(order))
    # Arriving at a mark, the way on is the next one anticlockwise from the way back.
    onward = dict(
        zip(
            (steps[order] ^ 1).tolist(),
            steps[order][np.where(places + 1 < stop, places + 1, first)].tolist(),
            strict=True,
        )
    )
    x, y = (curves - sketch.points.mean(0)).transpose(2, 0, 1)
    swept = dict(zip(joining.tolist(), (x[:, :-1] * y[:, 1:] - x[:, 1:] * y[:, :-1]).sum(1).tolist(), strict=True))
    found = [[2 * run] for run in runs[sketch.start[runs] == sketch.end[runs]].tolist()]
    for step in list(onward):
        walk = []
        while step in onward:
            walk.append(step)
            step = onward.pop(step)
        inside = set(walk)
        walk = [step for step in walk if step ^ 1 not in inside]  # without the spurs that reach into it
        if sum(swept[step >> 1] * (-1 if step & 1 else 1) for step in walk) < 0:  # clockwise: not the outside
            found.append(walk)
    return found


def outline(sketch: Sketch, points: Floats, steps: list[int], gap: float) -> Floats:
    runs = np.array(steps) >> 1
    curves = sketch.curves(points, runs, gap)
    pieces = (curve[::-1] if step & 1 else curve for curve, step in zip(curves, steps, strict=True))
    return np.concatenate(
        [piece if sketch.lane[run] else piece[[0, -1]] for piece, run in zip(pieces, runs, strict=True)]
    )


def roomiest(ring: Floats) -> tuple[float, float, float]:
    """A point well inside, and how far it is from the edge."""
    ring = ring[:: 1 + len(ring) // 200]
    shares = np.linspace(0.14, 0.86, 7)
    tries = ring.min(0) + np.ptp(ring, axis=0) * np.stack(np.meshgrid(shares, shares), -1).reshape(-1, 2)
    tries = np.r_[[ring.mean(0)], tries]
    along, reach = np.roll(ring, -1, 0) - ring, tries[:, None] - ring
    share = np.clip((reach * along).sum(2) / np.maximum((along**2).sum(1), 1e-12), 0, 1)
    room = np.linalg.norm(reach - share[..., None] * along, axis=2).min(1)
    flat = reach @ np.array([1, 1j])
    room *= abs(np.angle(np.roll(flat, -1, 1) * flat.conj()).sum(1)) > 3
    best = int((room * np.r_[1.25, np.ones(len(room) - 1)]).argmax())
    return float(tries[best, 0]), float(tries[best, 1]), float(room[best])
