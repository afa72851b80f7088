"""Testing "this observation is off by some amount", for any set at once, without factorising again.

A hypothesis is a column c that the blunder adds to the edge values: one per edge, then one per fixed
benchmark. With g = Cᵀ·P·v and M = Cᵀ·P·Qvv·P·C, a set S has sizes -M[S,S]⁻¹·g[S].
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from levelgui.arrays import Floats, Ints, Labels
from levelgui.engine.adjustment import Adjustment
from levelgui.engine.network import cycle_labels, incidence, without

_BENCHMARK_WORK = 5_000_000  # benchmarks tested × nodes; beyond it, only the most strained are tested


@dataclass(frozen=True, eq=False)
class Fit:
    """The adjustment with the hypotheses in `chosen` set free."""

    chosen: list[int]
    size: Floats  # observed less predicted
    covariance: Floats
    square_sum: float
    freedom: int
    w: Floats  # of every other hypothesis; 0 where it cannot be tested

    @property
    def sd(self) -> Floats:
        return np.sqrt(self.covariance.diagonal())


class Hypotheses:
    def __init__(self, adjustment: Adjustment) -> None:
        self.adjustment = adjustment
        self.benchmarks, labels, precision = self._fixed_benchmarks()
        self.labels: Labels = np.r_[adjustment.labels, labels]
        self.gradient: Floats = self._gathered(adjustment.residual)
        self.precision: Floats = np.r_[adjustment.precision, precision]
        self._solved: dict[int, tuple[Floats, Floats]] = {}

    def _fixed_benchmarks(self) -> tuple[Ints, Labels, Floats]:
        adjustment, network = self.adjustment, self.adjustment.network
        marks = len(network.names)

        labels = self._at_marks(adjustment.labels)
        chosen = np.flatnonzero(network.fixed & (labels[:marks] != 0))
        if not len(chosen):
            return chosen, labels[chosen], np.zeros(0)
        number = np.full(marks + 1, -1)
        number[chosen] = np.arange(len(chosen))
        rows = incidence(number[network.end], number[network.start], len(chosen)).T.tocsr()
        weighted = rows @ adjustment.weights
        own = rows.multiply(weighted).sum(1)
        if len(chosen) > (most := max(10, _BENCHMARK_WORK // network.node_count)):
            keep = np.sort(np.argsort(-abs(weighted @ adjustment.residual) / np.sqrt(own))[:most])
            chosen, weighted, own = chosen[keep], weighted[keep], own[keep]
        right = (weighted @ network.design).toarray().T
        absorbed = (right * adjustment.factor.solve(right)).sum(0)
        return chosen, labels[chosen], np.maximum(own - absorbed, 1e-15 * own)

    def column(self, hypothesis: int) -> Floats:
        """What a unit blunder adds to each edge. A known height that is too high lowers those that end there."""
        network = self.adjustment.network
        if hypothesis < network.edge_count:
            return np.eye(1, network.edge_count, hypothesis)[0]
        mark = self.benchmarks[hypothesis - network.edge_count]
        column: Floats = (network.start == mark) * 1.0 - (network.end == mark)
        return column

    def _gathered(self, values: Floats) -> Floats:
        """Cᵀ·P·values."""
        network, weighted = self.adjustment.network, self.adjustment.weighted(values)
        if not len(self.benchmarks):
            return weighted
        pull = weighted * (network.start != network.end)
        leaving, arriving = (
            np.bincount(ends + 1, pull, len(network.names) + 1) for ends in (network.start, network.end)
        )
        return np.append(weighted, (leaving - arriving)[self.benchmarks + 1])

    def _at_marks(self, of_edges: Labels) -> Labels:
        network = self.adjustment.network
        labels = np.zeros(len(network.names) + 1, dtype=np.uint64)
        np.bitwise_xor.at(labels, network.start, of_edges)
        np.bitwise_xor.at(labels, network.end, of_edges)
        return labels

    @cached_property
    def _spare_labels(self) -> Labels:
        network = self.adjustment.network
        of_edges = cycle_labels(network.tail, network.head, self.adjustment.tree, seed=1)
        return np.concatenate([of_edges, self._at_marks(of_edges)[self.benchmarks]])

    def labels_without(self, chosen: list[int]) -> Labels:
        return without(self.labels, chosen, self._spare_labels if len(chosen) > 8 else None)

    def mark_of(self, hypothesis: int) -> int | None:
        """The benchmark that a hypothesis is about; None for a run."""
        network = self.adjustment.network
        if hypothesis < len(network.runs):
            return None
        beyond = hypothesis - network.edge_count
        return int(network.end[hypothesis] if beyond < 0 else self.benchmarks[beyond])

    def _solve(self, hypothesis: int) -> tuple[Floats, Floats]:
        """What a unit blunder does to the node heights, and its column of M."""
        if hypothesis not in self._solved:
            adjustment, network = self.adjustment, self.adjustment.network
            column = self.column(hypothesis)
            shift = adjustment.shifts(column)
            left = column - (shift[network.head] - shift[network.tail])
            self._solved[hypothesis] = (shift, self._gathered(left))
        return self._solved[hypothesis]

    def _estimate(self, chosen: list[int], block: Floats) -> tuple[Floats, Floats]:
        """The blunders' sizes and their covariance, from their block of M."""
        scale = np.sqrt(np.maximum(block.diagonal(), self.precision[chosen]))
        scales = np.outer(scale, scale)
        covariance = np.linalg.inv((block + block.T) / 2 / scales + 1e-14 * np.eye(len(chosen))) / scales
        covariance[np.diag_indices(len(chosen))] = abs(covariance.diagonal())
        return -covariance @ self.gradient[chosen], covariance

    def fit(self, chosen: list[int]) -> Fit:
        gradient, precision, labels = self.gradient, self.precision, self.labels_without(chosen)
        size: Floats = np.zeros(0)
        covariance: Floats = np.zeros((0, 0))
        if chosen:
            rows = np.array([self._solve(hypothesis)[1] for hypothesis in chosen])
            size, covariance = self._estimate(chosen, rows[:, chosen])
            gradient = gradient + size @ rows
            precision = precision - np.einsum("ij,ij->j", covariance @ rows, rows)
        testable = (labels != 0) & (precision > 1e-10 * self.precision)
        w = np.where(testable, gradient / np.sqrt(np.where(testable, precision, 1.0)), 0.0)
        # From the residuals, not by subtraction: beside a blunder of metres nothing would be left.
        network = self.adjustment.network
        weighted = gradient[: network.edge_count]
        spread = network.covariance @ weighted if network.correlation.nnz else network.sigma**2 * weighted
        square_sum = float(weighted @ spread)
        return Fit(chosen, size, covariance, square_sum, self.adjustment.freedom - len(chosen), w)

    def with_edge(self, others: list[int], edge: int) -> tuple[Floats, Floats, Floats]:
        """Sizes, covariance and node shifts of blunders in these and in one more edge. Lighter than a fit."""
        chosen = [*others, edge]
        block = np.diag(self.precision[chosen])
        for position, other in enumerate(others):
            block[position] = block[:, position] = self._solve(other)[1][chosen]
        shifts = np.array([*(self._solve(other)[0] for other in others), self.adjustment.shifts(self.column(edge))])
        return *self._estimate(chosen, block), shifts

    def group(self, fit: Fit, position: int) -> list[int]:
        """All that would explain the data exactly as well as `fit.chosen[position]`, itself included."""
        labels = self.labels_without(fit.chosen[:position] + fit.chosen[position + 1 :])
        return [int(i) for i in np.flatnonzero(labels == labels[fit.chosen[position]])]
