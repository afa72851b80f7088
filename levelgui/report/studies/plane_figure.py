"""Plane points on a page, to scale and north up."""

import numpy as np

from levelgui.arrays import Floats


class Page:
    """Points are complex: north + i·east."""

    width = 490.0

    def __init__(self, points: Floats, margin: float, tallest: float) -> None:
        east, north = float(np.ptp(points.imag)), float(np.ptp(points.real))
        self.scale = float(min((self.width - 2 * margin) / max(east, 1e-9), (tallest - 2 * margin) / max(north, 1e-9)))
        self.height = float(north * self.scale + 2 * margin)
        self._middle = complex(points.real.min() + north / 2, points.imag.min() + east / 2)

    def at(self, points: Floats) -> list[list[float]]:
        moved = (points - self._middle) * self.scale
        return list(np.c_[moved.imag + self.width / 2, moved.real + self.height / 2].tolist())


def round_below(value: float) -> float:
    """The nearest 1, 2 or 5 times a power of ten, downwards."""
    power = 10 ** np.floor(np.log10(value))
    return float(power * max(step for step in (1, 2, 5) if step * power <= value * (1 + 1e-9)))
