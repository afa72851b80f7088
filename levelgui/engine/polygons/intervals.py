"""Identification intervals and the station limit (Burak and Hrynishak, 2010)."""

from dataclasses import dataclass

import numpy as np

from levelgui.arrays import Floats
from levelgui.engine.reliability import detection_probability
from levelgui.model import Settings

Number = Floats | float


@dataclass(frozen=True)
class IntervalModel:
    """A polygon of n stations, m of them with a blunder. Unequal stations count by their inverse weights."""

    sigma: float = 1.0
    t_critical: float = 2.0
    t_noise: float = 0.6745

    @classmethod
    def of(cls, settings: Settings) -> "IntervalModel":
        return cls(settings.station_sigma_m, settings.t_critical, settings.t_noise)

    def _limit_and_noise(self, n: Number, m: Number) -> tuple[Floats, Floats]:
        return self.sigma * self.t_critical * np.sqrt(n), self.sigma * np.sqrt(np.maximum(n - m, 0.0))

    def interval(self, n: Number, m: Number = 1) -> tuple[Floats, Floats]:
        """Min and Max, in the unit of σ."""
        limit, noise = self._limit_and_noise(n, m)
        return np.maximum(limit - self.t_noise * noise, 0.0), limit + self.t_noise * noise

    def probability(self, blunder: float, n: Number, m: Number = 1) -> Floats:
        """The chance that the polygon fails: about 25% at Min and 75% at Max."""
        return detection_probability(blunder, *self._limit_and_noise(n, m))

    def station_limit(self, blunder: float, m: int = 1) -> int | None:
        """The largest n with Max ≤ blunder; None if even m stations are too many."""

        def catches(n: int) -> bool:
            return bool(self.interval(float(n), m)[1] <= blunder * (1 + 1e-12))

        low, high = m, int((blunder / self.sigma / self.t_critical) ** 2) + 2
        if not catches(low):
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if catches(middle) else (low, middle)
        return low
