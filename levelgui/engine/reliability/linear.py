"""Reliability measures that hold for any linear model of uncorrelated observations."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from levelgui.arrays import Flags, Floats


def noncentrality(alpha: float, power: float) -> float:
    """δ: 2.80 for α = 0.05 and power 0.80."""
    return float(special.ndtri(1 - alpha / 2) + special.ndtri(power))


def detection_probability(size: Floats | float, limit: Floats | float, noise: Floats | float) -> Floats:
    """The chance that |size + normal noise| exceeds the limit."""
    spread = np.maximum(noise, 1e-300)
    with np.errstate(over="ignore"):
        chance: Floats = special.ndtr((size - limit) / spread) + special.ndtr((-size - limit) / spread)
    return chance


@dataclass(frozen=True, eq=False)
class Design:
    """The pre-analysis of a small, dense linear model."""

    cofactors: Floats
    influence: Floats  # unknowns by observations
    redundancy: Floats
    mdb: Floats
    identifiable: Flags


def design_of(matrix: Floats, sigma: Floats, delta: float) -> Design:
    """By QR, which keeps the digits that telling nearly inseparable observations apart needs."""
    unknowns = matrix.shape[1]
    basis, triangle = np.linalg.qr(matrix / sigma[:, None], mode="complete")
    root = np.linalg.inv(triangle[:unknowns])
    conditions = basis[:, unknowns:]
    redundancy = (conditions**2).sum(1)
    redundancy[redundancy < 1e-14] = 0
    checked = redundancy > 0
    directions = conditions[checked] / np.sqrt(redundancy[checked, None])
    identifiable = checked.copy()
    identifiable[checked] = (abs(directions @ directions.T) > 1 - 1e-12).sum(1) == 1
    mdb = delta * sigma / np.sqrt(np.where(checked, redundancy, np.nan))
    return Design(root @ root.T, root @ basis[:, :unknowns].T / sigma, redundancy, mdb, identifiable)
