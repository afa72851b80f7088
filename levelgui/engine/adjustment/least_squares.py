"""Least squares with fixed, weighted and free datums."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse, special
from scipy.sparse import csgraph

from levelgui.arrays import Floats, Ints, Labels
from levelgui.engine.adjustment.factor import Factor
from levelgui.engine.network import Network, cycle_labels, diagonal, spanning_tree
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import Progress

MOST_CORRELATED = 3000
_NOTHING = 1e-20  # the inverse of a band dies away, and its far entries would only fill the matrices in


@dataclass(frozen=True)
class GlobalTest:
    """The two-sided χ² test, in terms of the σ0 ratio."""

    ratio: float
    low: float
    high: float

    @property
    def passes(self) -> bool:
        return self.low <= self.ratio <= self.high


def global_test(square_sum: float, freedom: int, alpha: float) -> GlobalTest | None:
    if freedom <= 0:
        return None
    bounds = special.chdtri(freedom, [1 - alpha / 2, alpha / 2])
    return GlobalTest(*np.sqrt(np.r_[max(square_sum, 0), bounds] / freedom).tolist())


def _weight_matrix(network: Network, correlated: Ints) -> sparse.csr_array:
    """The inverse of the covariance matrix, one cluster of correlated edges at a time."""
    weights = network.sigma**-2.0
    if not len(correlated):
        return diagonal(weights)
    if len(correlated) > MOST_CORRELATED:
        raise InputError(_("More than {limit} observations are correlated, the limit.").format(limit=MOST_CORRELATED))
    weights[correlated] = 0
    coefficients = network.correlation[correlated][:, correlated]
    clusters, cluster = csgraph.connected_components(coefficients, directed=False)
    rows, columns, values = [np.arange(len(weights))], [np.arange(len(weights))], [weights]
    for number in range(clusters):
        edges = correlated[cluster == number]
        try:
            root = linalg.cholesky(np.eye(len(edges)) + network.correlation[edges][:, edges].toarray())
        except np.linalg.LinAlgError:
            raise InputError(_("The covariance matrix is not positive definite.")) from None
        root[abs(root) < _NOTHING] = 0
        inverse = np.triu(linalg.lapack.dpotri(root)[0])
        inverse += np.triu(inverse, 1).T
        row, column = np.nonzero(abs(inverse) > _NOTHING)
        rows.append(edges[row])
        columns.append(edges[column])
        values.append(inverse[row, column] / network.sigma[edges[row]] / network.sigma[edges[column]])
    return sparse.csr_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))))


class Adjustment:
    """One factorisation. Cofactors are a priori, in m², and computed when first asked for."""

    def __init__(self, network: Network, progress: Progress | None = None) -> None:
        self.network, self._progress = network, progress
        self.tree = spanning_tree(network.tail, network.head, network.node_count)
        self.correlated = np.flatnonzero(np.diff(network.correlation.indptr))
        self.weight: Floats = self.weights.diagonal() if len(self.correlated) else network.sigma**-2.0
        self._joins = network.tail != network.head
        self.factor = Factor(self._normal_matrix(), progress, cancels=bool(len(self.correlated)))
        # Corrections to tree heights are millimetres, which keeps digits that heights would lose.
        rough = self.tree.heights(network.head, network.value)
        self.residual: Floats = rough[network.head] - rough[network.tail] - network.value
        self.node_height = rough
        for _refinement in range(2):
            correction = self.shifts(-self.residual)
            self.residual = self.residual + correction[network.head] - correction[network.tail]
            self.node_height = self.node_height + correction
        self.freedom = network.edge_count - (network.node_count - 1)
        self.square_sum = float(self.residual @ self.weighted(self.residual))

    # Without correlations the sparse matrices are mostly done without: making one costs more than using it.
    @cached_property
    def weights(self) -> sparse.csr_array:
        return _weight_matrix(self.network, self.correlated)

    @cached_property
    def weighted_design(self) -> sparse.csr_array:
        return sparse.csr_array(self.weights @ self.network.design)

    def _normal_matrix(self) -> sparse.sparray:
        network = self.network
        if len(self.correlated):
            return network.design.T @ self.weighted_design
        a, b, weight = network.tail[self._joins], network.head[self._joins], self.weight[self._joins]
        own = np.bincount(np.append(a, b), np.tile(weight, 2), network.node_count)[1:]
        inner, nodes = (a > 0) & (b > 0), np.arange(len(own))
        a, b, weight = a[inner] - 1, b[inner] - 1, -weight[inner]
        rows, columns = np.concatenate([nodes, a, b]), np.concatenate([nodes, b, a])
        return sparse.coo_array((np.concatenate([own, weight, weight]), (rows, columns)), shape=(len(own),) * 2)

    def weighted(self, values: Floats) -> Floats:
        """P·values."""
        return self.weights @ values if len(self.correlated) else self.weight * values

    def shifts(self, errors: Floats) -> Floats:
        """What these errors of the edges do to the node heights."""
        network, pull = self.network, self.weighted(errors) * self._joins
        right = np.bincount(network.head, pull, network.node_count) - np.bincount(
            network.tail, pull, network.node_count
        )
        return self.solve(right[1:].astype(float))

    def solve(self, right: Floats) -> Floats:
        """Q·right for the unknown nodes, with the ground's zero in front."""
        solution = self.factor.solve(right)
        return np.concatenate([np.zeros((1, *solution.shape[1:])), solution])

    def mark_cofactors(self, weights: Floats) -> Floats:
        """Q·weights per mark, before the free parts are shifted to their datum. Takes a vector or columns."""
        right = np.zeros((self.network.node_count, *weights.shape[1:]))
        np.add.at(right, self.network.node, weights)
        return self.solve(right[1:])[self.network.node]

    @cached_property
    def _without_control(self) -> "Adjustment":
        return Adjustment(self.network.released(), self._progress)

    @property
    def floating(self) -> "Adjustment":
        """The height differences within each part as the runs alone give them, with no strain from the benchmarks."""
        return self._without_control if self.network.constrained else self

    @property
    def sigma0_ratio(self) -> float | None:
        return (self.square_sum / self.freedom) ** 0.5 if self.freedom else None

    @cached_property
    def labels(self) -> Labels:
        return cycle_labels(self.network.tail, self.network.head, self.tree)

    @cached_property
    def datum_share(self) -> Floats:
        """Each mark's weight in the mean that its free part holds still."""
        network = self.network
        return network.datum / np.maximum(np.bincount(network.part, network.datum), 1)[network.part]

    def to_datum(self, shifts: Floats) -> Floats:
        """Refer per-mark changes of height to the datum of the free parts."""
        part = self.network.part
        return shifts - np.bincount(part, self.datum_share * shifts)[part]

    def mark_heights(self, node_height: Floats) -> Floats:
        network = self.network
        heights = np.where(network.fixed, network.known, node_height[network.node])
        gaps = np.where(network.datum, np.nan_to_num(network.known - heights), 0.0)
        return heights + np.bincount(network.part, self.datum_share * gaps)[network.part]

    @cached_property
    def heights(self) -> Floats:
        return self.mark_heights(self.node_height)

    @cached_property
    def node_variance(self) -> Floats:
        unknown = np.arange(self.factor.size)
        return np.r_[0.0, self.factor.inverse_at(unknown, unknown)]

    def node_covariance(self, a: Ints, b: Ints) -> Floats:
        """Only for nodes that an edge joins."""
        inner = (a > 0) & (b > 0)
        covariance = np.zeros(len(a))
        covariance[inner] = self.factor.inverse_at(a[inner] - 1, b[inner] - 1)
        return covariance

    @cached_property
    def edge_covariance(self) -> Floats:
        return self.node_covariance(self.network.tail, self.network.head)

    @cached_property
    def datum_covariance(self) -> Floats:
        """Of each mark with the datum mean of its part."""
        part, covariance = self.network.part, np.zeros(len(self.network.names))
        free = np.unique(part[self.network.datum])
        # One solve serves all parts, unless correlations link them.
        for parts in free[:, None] if len(self.correlated) else [free] * bool(len(free)):
            own = np.isin(part, parts)
            covariance[own] = self.mark_cofactors(self.datum_share * own)[own]
        return covariance

    @cached_property
    def height_variance(self) -> Floats:
        part, with_datum = self.network.part, self.datum_covariance
        of_datum = np.bincount(part, self.datum_share * with_datum)[part]
        return np.maximum(self.node_variance[self.network.node] - 2 * with_datum + of_datum, 0.0)

    @cached_property
    def adjusted_variance(self) -> Floats:
        """Of each edge's adjusted value."""
        variance, network = self.node_variance, self.network
        return (variance[network.tail] - self.edge_covariance) + (variance[network.head] - self.edge_covariance)

    @cached_property
    def correlated_shifts(self) -> Floats:
        """Nodes by correlated edges: what a unit blunder in each does."""
        return self.solve(self.weighted_design[self.correlated].T.toarray())

    def _absorbed(self, design: sparse.csr_array) -> Floats:
        absorbed: Floats = design[self.correlated].multiply(self.correlated_shifts[1:].T).sum(1)
        return absorbed

    @cached_property
    def redundancy(self) -> Floats:
        numbers = np.clip(1 - self.adjusted_variance * self.weight, 1e-15, 1.0)
        if len(self.correlated):
            numbers[self.correlated] = 1 - self._absorbed(self.network.design)
        return np.where(self.labels == 0, 0.0, numbers)  # the graph, not rounding, decides what is unchecked

    @cached_property
    def precision(self) -> Floats:
        """diag(P·Qvv·P): one over the variance with which each edge's blunder can be estimated."""
        values = self.weight * self.redundancy
        if len(self.correlated):
            own = self.weight[self.correlated]
            values[self.correlated] = np.maximum(own - self._absorbed(self.weighted_design), 1e-15 * own)
        return np.where(self.labels == 0, 0.0, values)
