"""The size of blunder that the real search names nine times in ten. The MDB is for a test of one run alone."""

from functools import lru_cache

import numpy as np
from scipy import special

from levelgui.arrays import Floats

GROSS_W = 6.0  # beyond which roughness is no excuse for a run
ROUGH_WORK = 4.0  # in χ²: the benefit of the doubt that σ gets; set so that a σ half the true one seldom accuses a run
CHANCE = 0.9


def level_per_test(alpha: float, tests: int) -> float:
    """Šidák's."""
    return float(1 - (1 - alpha) ** (1 / max(tests, 1)))


def as_noise(square_sum: Floats, freedom: int) -> Floats:
    """-2·log of the chance of this much scatter, if σ is as large as it says."""
    return freedom * (1 + np.log(np.maximum(square_sum / freedom, 1.0)))


def size_surprise(w: Floats) -> Floats:
    """-2·log of the chance of just this size, among four decades."""
    return 2 * np.log(7.3 * np.maximum(abs(w), 1e-9))


@lru_cache(maxsize=64)
def surely_found(tests: int, freedom: int, alpha: float, trust_sigma: bool) -> float:
    """In units of the blunder's own SD. The search's rules are summed over its w and the scatter of the rest."""
    level, shares = level_per_test(alpha, tests), (np.arange(60) + 0.5) / 60
    rest = special.chdtri(freedom - 1, shares)[:, None] if freedom > 1 else np.zeros((1, 1))
    w = np.linspace(0.01, 40, 2000)
    if trust_sigma:
        total = rest + w**2
        rough = total > special.chdtri(freedom, alpha / 2)
        excused = rough & (as_noise(total, freedom) + ROUGH_WORK < rest + 2 * np.log(max(tests, 1)) + size_surprise(w))
        missed = (w <= -special.ndtri(level / 2)) | (excused & (w <= GROSS_W))
        limits = np.where(missed, w, 0.0).max(1)
    elif freedom > 1:
        limits = -special.stdtrit(freedom - 1, level / 2) * np.sqrt(rest[:, 0] / (freedom - 1))
    else:
        return float("nan")
    sizes = np.linspace(0, limits.max() + 3, 800)
    return float(np.interp(CHANCE, special.ndtr(sizes - limits[:, None]).mean(0), sizes))
