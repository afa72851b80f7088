"""Reliability measures that hold for any linear model of uncorrelated observations."""

import numpy as np
from scipy import special

from levelgui.arrays import Floats


def noncentrality(alpha: float, power: float) -> float:
    """δ: 2.80 for α = 0.05 and power 0.80."""
    return float(special.ndtri(1 - alpha / 2) + special.ndtri(power))


def minimal_detectable(sigma: Floats, redundancy: Floats, delta: float) -> Floats:
    """NaN where nothing checks the observation."""
    return delta * sigma / np.sqrt(np.where(redundancy > 0, redundancy, np.nan))


def detection_probability(size: Floats | float, limit: Floats | float, noise: Floats | float) -> Floats:
    """The chance that |size + normal noise| exceeds the limit."""
    spread = np.maximum(noise, 1e-300)
    with np.errstate(over="ignore"):
        chance: Floats = special.ndtr((size - limit) / spread) + special.ndtr((-size - limit) / spread)
    return chance
