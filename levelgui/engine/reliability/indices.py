"""How large a blunder could hide in each run, and what it would do (Dyakov and Rodionova)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from levelgui.arrays import Flags, Floats, Labels
from levelgui.engine.adjustment import Adjustment
from levelgui.engine.network import alone
from levelgui.engine.reliability.chance import surely_found
from levelgui.engine.reliability.linear import noncentrality
from levelgui.model import Settings

_PAIRS = 200_000


@dataclass(frozen=True)
class RulesOfThumb:
    runs: int
    unknowns: int
    benchmarks: int
    thin_marks: tuple[str, ...]  # new marks with fewer than three runs
    thin_benchmarks: tuple[str, ...]  # benchmarks with fewer than two
    mean_redundancy: float

    @property
    def runs_needed(self) -> float:
        return 1.5 * self.unknowns + max(self.benchmarks, 2)


@dataclass(frozen=True, eq=False)
class Reliability:
    """Arrays are per edge, NaN where nothing checks it."""

    redundancy: Floats
    w: Floats
    mdb: Floats
    found: Floats  # the size that the search names nine times in ten
    external: Floats
    identifiable: Flags
    labels: Labels
    p1: float | None
    rules: RulesOfThumb

    @cached_property
    def _p2(self) -> tuple[float | None, bool]:
        """P₂, and whether it was sampled."""
        return _second_order(self.labels, self.identifiable[: self.rules.runs])

    @property
    def p2(self) -> float | None:
        return self._p2[0]

    @property
    def p2_sampled(self) -> bool:
        return self._p2[1]

    @cached_property
    def weakest(self) -> int | None:
        """Of the checked runs."""
        sizes = self.found[: self.rules.runs]
        return int(np.nanargmax(sizes)) if np.isfinite(sizes).any() else None

    def inseparable_from(self, edge: int) -> list[int]:
        label = self.labels[edge]
        return [int(e) for e in np.flatnonzero(self.labels == label) if e != edge] if label else []


def found_factor(adjustment: Adjustment, settings: Settings) -> float:
    tests = int(np.count_nonzero(adjustment.labels))
    fixed = int(adjustment.network.fixed.sum())
    return surely_found(tests + fixed * (fixed > 1), max(adjustment.freedom, 1), settings.alpha, settings.trust_sigma)


def assess(adjustment: Adjustment, settings: Settings) -> Reliability:
    network, redundancy, labels = adjustment.network, adjustment.redundancy, adjustment.labels
    runs = len(network.runs)
    delta = noncentrality(settings.alpha, settings.power)
    sd = 1 / np.sqrt(np.where(labels != 0, adjustment.precision, np.nan))  # of an estimated blunder
    mdb = delta * sd
    identifiable = alone(labels)
    return Reliability(
        redundancy=redundancy,
        w=adjustment.weighted(adjustment.residual) * sd,
        mdb=mdb,
        found=sd * found_factor(adjustment, settings),
        external=mdb * _largest_shift(adjustment),
        identifiable=identifiable,
        labels=labels,
        p1=float(identifiable[:runs].mean()) if runs else None,
        rules=_rules(adjustment),
    )


def _largest_shift(adjustment: Adjustment) -> Floats:
    """Per unit of blunder. Shifts behave like potentials, so the extremes are at the edge's own ends."""
    network, variance, covariance = adjustment.network, adjustment.node_variance, adjustment.edge_covariance
    with_datum = np.append(adjustment.datum_covariance, 0.0)  # mark -1 is the ground
    datum = with_datum[network.end] - with_datum[network.start]
    at_head, at_tail = variance[network.head] - covariance, covariance - variance[network.tail]
    largest: Floats = np.maximum(abs(at_head - datum), abs(at_tail - datum)) * adjustment.weight
    if len(adjustment.correlated):  # no longer potentials: look at every height
        for edges in np.array_split(np.arange(network.edge_count), network.edge_count // 256 + 1):
            shifts = adjustment.solve(adjustment.weighted_design[edges].T.toarray())[network.node]
            largest[edges] = [abs(adjustment.to_datum(column)).max() for column in shifts.T]
    return largest


def height_shifts(adjustment: Adjustment, edge: int, blunder: float) -> Floats:
    """What a blunder in one edge does to every height."""
    errors = np.eye(1, adjustment.network.edge_count, edge)[0] * blunder
    return adjustment.to_datum(adjustment.shifts(errors)[adjustment.network.node])


def _second_order(labels: Labels, identifiable: Flags) -> tuple[float | None, bool]:
    """P₂: two runs count if each can be located and no third edge completes them to a cut."""
    runs, own = len(identifiable), labels[: len(identifiable)][identifiable]
    if runs < 2:
        return None, False
    pairs = len(own) * (len(own) - 1) // 2
    if not pairs:
        return 0.0, False
    if pairs <= _PAIRS:
        first, second = np.triu_indices(len(own), 1)
    else:
        random = np.random.default_rng(0)
        first = random.integers(len(own), size=_PAIRS // 10)
        second = (first + random.integers(1, len(own), size=len(first))) % len(own)
    sums, low_bits = own[first] ^ own[second], np.zeros(1 << 16, dtype=bool)
    low_bits[labels.astype(np.uint16)] = True  # a sieve, since few of the sums are labels
    cuts = np.isin(sums[low_bits[sums.astype(np.uint16)]], labels).sum()
    return float((1 - cuts / len(sums)) * pairs / (runs * (runs - 1) // 2)), pairs > _PAIRS


def _rules(adjustment: Adjustment) -> RulesOfThumb:
    network = adjustment.network
    runs, names = len(network.runs), network.names
    degree = np.bincount(np.r_[network.start[:runs], network.end[:runs]], minlength=len(names))
    benchmark = network.fixed.copy()
    benchmark[network.end[runs:]] = True
    return RulesOfThumb(
        runs=runs,
        unknowns=int((~benchmark).sum()),
        benchmarks=int(benchmark.sum()),
        thin_marks=tuple(names[i] for i in np.flatnonzero(~benchmark & (degree < 3)).tolist()),
        thin_benchmarks=tuple(names[i] for i in np.flatnonzero(benchmark & (degree < 2)).tolist()),
        mean_redundancy=float(adjustment.redundancy[:runs].mean()) if runs else 0.0,
    )
