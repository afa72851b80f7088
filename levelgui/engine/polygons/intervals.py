"""Identification intervals and the station limit (Burak and Hrynishak, 2010)."""

from dataclasses import dataclass

import numpy as np

from levelgui.arrays import Floats
from levelgui.engine.field import evaluate
from levelgui.engine.network import Network
from levelgui.engine.reliability import detection_probability
from levelgui.model import Settings, Tolerance

Number = Floats | float


@dataclass(frozen=True)
class IntervalModel:
    """A polygon of n stations, m of them with a blunder. Unequal stations count by their inverse weights."""

    sigma: float = 1.0
    t_critical: float = 2.0
    t_noise: float = 0.6745
    tolerance: Tolerance | None = None  # a standard's, in place of t_cr·σ·√n
    station_m: float = 100.0  # the length of one
    mountains: bool = False

    @classmethod
    def of(cls, settings: Settings, network: Network | None = None) -> "IntervalModel":
        """With the class's own tolerance, and the average station of this network."""
        sigma = settings.station_sigma_m
        length = 1e3 * (sigma / settings.km_sigma_m) ** 2
        if network and (count := len(network.runs)):
            sigma = float(np.sqrt((network.sigma[:count] ** 2).sum() / network.stations[:count].sum()))
            known = [
                (run.length_m, n)
                for run, n in zip(network.runs, network.stations.tolist(), strict=False)
                if run.length_m
            ]
            length = sum(pair[0] for pair in known) / sum(pair[1] for pair in known) if known else length
        return cls(sigma, settings.t_critical, settings.t_noise, settings.find_class().loop, length, settings.mountains)

    def limit(self, n: Number) -> Floats:
        """The largest misclosure that passes."""
        if self.tolerance is None:
            return self.sigma * self.t_critical * np.sqrt(n)
        count = np.atleast_1d(np.asarray(n, dtype=float))
        return evaluate(self.tolerance, count * self.station_m, count, self.mountains)[1].reshape(np.shape(n))

    def _limit_and_noise(self, n: Number, m: Number) -> tuple[Floats, Floats]:
        return self.limit(n), self.sigma * np.sqrt(np.maximum(n - m, 0.0))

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

        low, high = m, 1 << 40
        if not catches(low):
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if catches(middle) else (low, middle)
        return low
