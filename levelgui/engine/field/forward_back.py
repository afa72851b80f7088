"""Forward and back runs: their discrepancies, the error per kilometre, and their means."""

from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import hypot

import numpy as np
from msgspec.structs import replace

from levelgui.engine.field.tolerances import evaluate
from levelgui.engine.network import run_sigmas
from levelgui.model import Project, Run, Settings, Tolerance


@dataclass(frozen=True, slots=True)
class Pair:
    forward: Run
    back: Run
    discrepancy_m: float  # forward plus back, corrected
    sigma_m: float  # of the discrepancy
    centre_m: float
    limit_m: float
    by_standard: bool  # otherwise the limit is t_cr·σ
    averageable: bool

    @property
    def length_m(self) -> float | None:
        lengths = [run.length_m for run in (self.forward, self.back) if run.length_m]
        return sum(lengths) / len(lengths) if lengths else None

    @property
    def mean_m(self) -> float:
        return ((self.forward.dh_m or 0.0) - (self.back.dh_m or 0.0)) / 2

    @property
    def fails(self) -> bool:
        return abs(self.discrepancy_m - self.centre_m) > self.limit_m + 1e-11


def pair_limit(forward: Run, back: Run, tolerance: Tolerance | None, settings: Settings) -> tuple[float, float] | None:
    """Centre and half-width, if the standard sets them and the runs have what it goes by."""
    if tolerance is None:
        return None
    length = np.mean([[run.length_m or np.nan] for run in (forward, back)], axis=0)
    stations = np.mean([[run.station_count or np.nan] for run in (forward, back)], axis=0)
    (middle,), (width,) = evaluate(tolerance, length, stations, settings.mountains)
    return (float(middle), float(width)) if width > 0 and middle == middle else None


def pair_up(runs: Sequence[Run], project: Project, corrections: Mapping[int, float]) -> tuple[Pair, ...]:
    """Each run with the next unpaired one that leads the other way between the same marks."""
    settings = project.settings
    routes = {(run.start, run.end) for run in runs}
    waiting: dict[tuple[str, str], deque[Run]] = defaultdict(deque)
    found = []
    for run in runs:
        if run.start != run.end and (run.end, run.start) in routes:
            if opposite := waiting[run.end, run.start]:
                found.append((opposite.popleft(), run))
            else:
                waiting[run.start, run.end].append(run)
    sigmas = run_sigmas([run for pair in found for run in pair], settings)[0].reshape(-1, 2).tolist()
    correlated = {run_id for entry in project.run_correlations for run_id in entry[:2]}
    tolerances = {name: settings.find_class(name).forward_back for name in {run.class_name for run, _back in found}}
    pairs = []
    for (forward, back), own in zip(found, sigmas, strict=True):
        standard = pair_limit(forward, back, tolerances[forward.class_name], settings)
        centre, limit = standard or (0.0, settings.t_critical * hypot(*own))
        total = sum((run.dh_m or 0.0) + corrections.get(run.id, 0.0) for run in (forward, back))
        free = forward.id not in correlated and back.id not in correlated
        pairs.append(Pair(forward, back, total, hypot(*own), centre, limit, bool(standard), free))
    return tuple(pairs)


def error_per_km(pairs: Sequence[Pair]) -> float | None:
    """Of the mean of a forward and a back run: ½·√(Σ(d²/L)/n), L in km."""
    terms = [pair.discrepancy_m**2 / (length / 1e3) for pair in pairs if (length := pair.length_m)]
    return (sum(terms) / len(terms)) ** 0.5 / 2 if terms else None


def with_means(runs: Sequence[Run], pairs: Sequence[Pair], means: Mapping[int, int]) -> Sequence[Run]:
    """The mean stands in the place of its forward run."""
    if not means:
        return runs
    averaged = {
        pair.forward.id: replace(
            pair.forward, dh_m=pair.mean_m, sigma_m=pair.sigma_m / 2, length_m=pair.length_m, stations=()
        )
        for pair in pairs
        if pair.forward.id in means
    }
    backs = set(means.values())
    return [averaged.get(run.id, run) for run in runs if run.id not in backs]


def mean_corrections(corrections: dict[int, float], means: Mapping[int, int]) -> dict[int, float]:
    return corrections | {f: (corrections.get(f, 0.0) - corrections.get(b, 0.0)) / 2 for f, b in means.items()}
