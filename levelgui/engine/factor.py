"""Sparse factorisation, and the entries of the inverse that lie on its pattern (Takahashi's recurrences)."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu

from levelgui.arrays import Flags, Floats, Ints
from levelgui.engine.memo import LastResult
from levelgui.progress import Progress

WHOLE = 450  # unknowns up to which the whole inverse is the quicker
_SHORT = 12  # columns with at most this many entries below the diagonal are done in batches


_last_inverse: LastResult["_SelectedInverse | _WholeInverse"] = LastResult()


class Factor:
    """N = L·D·Lᵀ of a symmetric positive definite matrix."""

    def __init__(self, matrix: sparse.sparray, progress: Progress | None = None, cancels: bool = False) -> None:
        """`cancels`: N has positive entries off its diagonal, so its pattern and L's may have holes."""
        self._cancels = cancels
        self.size: int = matrix.shape[0]
        self._progress = progress or Progress()
        if self.size:
            # Leveling networks have narrow supernodes, on which narrow panels are a third quicker.
            tuning = {"diag_pivot_thresh": 0.0, "relax": 1, "panel_size": 4, "options": {"SymmetricMode": True}}
            self._lu = splu(sparse.csc_array(matrix), "MMD_AT_PLUS_A", **tuning)

    def solve(self, right: Floats) -> Floats:
        solution: Floats = self._lu.solve(right) if self.size else right
        return solution

    def inverse_at(self, rows: Ints, columns: Ints) -> Floats:
        """Entries of N⁻¹ on the diagonal or where N has one."""
        if not len(rows):
            return np.zeros(0)
        if self._cancels:
            return self._by_solving(rows, columns)
        a, b = self._lu.perm_c[rows].astype(np.intp), self._lu.perm_c[columns].astype(np.intp)
        return self._inverse.at(np.maximum(a, b), np.minimum(a, b))

    def _by_solving(self, rows: Ints, columns: Ints) -> Floats:
        values = np.zeros(len(rows))
        for first in range(0, self.size, 256):
            self._progress.step(fraction=first / self.size)
            block = self.solve(np.eye(self.size, min(256, self.size - first), -first))
            inside = (columns >= first) & (columns < first + 256)
            values[inside] = block[rows[inside], columns[inside] - first]
        return values

    @cached_property
    def _inverse(self) -> "_SelectedInverse | _WholeInverse":
        lower, pivots = self._lu.L, self._lu.U.diagonal()

        def invert() -> _SelectedInverse | _WholeInverse:
            return (
                _WholeInverse(lower, pivots) if self.size <= WHOLE else _SelectedInverse(lower, pivots, self._progress)
            )

        return _last_inverse.get((lower.indptr, lower.indices, lower.data, pivots), WHOLE, invert)


class _WholeInverse:
    def __init__(self, lower: sparse.csc_array, pivots: Floats) -> None:
        root = lower.toarray(order="F")
        root *= np.sqrt(pivots)
        self.values: Floats = lapack.dpotri(root, lower=1, overwrite_c=1)[0]

    def at(self, rows: Ints, columns: Ints) -> Floats:
        return self.values[rows, columns]


class _SelectedInverse:
    """Z = N⁻¹ on the pattern of L, from the last column back: Z[s,j] = -Z[s,s]·L[s,j], s being j's rows."""

    def __init__(self, lower: sparse.csc_array, pivots: Floats, progress: Progress) -> None:
        lower.sort_indices()
        self.size = len(pivots)
        self.pivots, self.progress = pivots, progress
        self.first, self.rows, self.lower = lower.indptr.astype(np.intp), lower.indices, lower.data
        self.below = np.diff(self.first) - 1
        self.keys = np.repeat(np.arange(self.size) * self.size, self.below + 1)
        self.keys += self.rows
        self.values = np.zeros(len(self.rows))
        following = self.rows[np.minimum(self.first[:-1] + 1, len(self.rows) - 1)]
        self.parent = np.where(self.below > 0, following, -1)

        dense = self._with_ancestors(self.below > _SHORT)
        self._dense_columns(dense)
        self._short_columns(~dense)

    def at(self, rows: Ints, columns: Ints) -> Floats:
        wanted = columns * self.size + rows
        found = np.searchsorted(self.keys, wanted)
        # An entry is missing only where it underflowed in L, and then it is as small in Z.
        return np.where(self.keys[found] == wanted, self.values[found], 0.0)

    def _with_ancestors(self, chosen: Flags) -> Flags:
        fresh = np.flatnonzero(chosen)
        while len(fresh):
            above = self.parent[fresh]
            above = above[above >= 0]
            fresh = np.unique(above[~chosen[above]])
            chosen[fresh] = True
        return chosen

    def _dense_columns(self, dense: Flags) -> None:
        """Supernodes: neighbouring columns with the same rows share one dense block of Z."""
        columns = np.flatnonzero(dense)
        if not len(columns):
            return
        joins = (self.parent[columns[:-1]] == columns[:-1] + 1) & (np.diff(self.below[columns]) == -1)
        starts = columns[np.r_[True, ~joins]].tolist()
        stops = (columns[np.r_[~joins, True]] + 1).tolist()
        owner = np.zeros(self.size, dtype=np.intp)
        owner[columns] = np.cumsum(np.r_[0, ~joins])
        parents = self.parent[np.array(stops) - 1]
        waiting = np.bincount(owner[parents[parents >= 0]], minlength=len(starts)).tolist()
        fronts: dict[int, tuple[Ints, Floats]] = {}

        for number in range(len(starts) - 1, -1, -1):
            if number % 256 == 0:
                self.progress.step()
            start, stop = starts[number], stops[number]
            width, rows = stop - start, self.rows[self.first[start] : self.first[start + 1]]
            front = np.empty((len(rows), len(rows)))
            if len(rows) > width:
                above = int(owner[rows[width]])
                front[width:, width:] = self._from_parent(rows[width:], *fronts[above])
                waiting[above] -= 1
                if not waiting[above]:
                    del fronts[above]
            self._fill(front, start, stop)
            if waiting[number]:
                fronts[number] = (rows, front)

    def _from_parent(self, rows: Ints, parent_rows: Ints, parent_front: Floats) -> Floats:
        places = np.minimum(parent_rows.searchsorted(rows), len(parent_rows) - 1)
        if (parent_rows[places] == rows).all():
            return parent_front.take(places, 0).take(places, 1)
        rows = rows.astype(np.intp)
        return self.at(np.maximum.outer(rows, rows), np.minimum.outer(rows, rows))

    def _fill(self, front: Floats, start: int, stop: int) -> None:
        width, span = stop - start, slice(self.first[start], self.first[stop])
        if width == 1:
            column = self.lower[span][1:]
            front[0, 1:] = front[1:, 0] = -front[1:, 1:] @ column
            front[0, 0] = 1 / self.pivots[start] - column @ front[0, 1:]
            self.values[span] = front[0]
            return
        stored = np.arange(len(front)) >= np.arange(width)[:, None]
        block = np.zeros(stored.shape)  # these columns of L, transposed
        block[stored] = self.lower[span]
        inverse = lapack.dtrtri(block[:, :width], lower=0, unitdiag=1)[0]
        reach = inverse @ block[:, width:]
        side = -reach @ front[width:, width:]
        front[:width, width:], front[width:, :width] = side, side.T
        corner = (inverse / self.pivots[start:stop]) @ inverse.T - side @ reach.T
        front[:width, :width] = (corner + corner.T) / 2
        self.values[span] = front[:width][stored]

    def _short_columns(self, short: Flags) -> None:
        """Columns at one depth of the elimination tree are independent, so equal lengths go together."""
        above = np.append(np.where(short, self.parent, -1), -1)
        depth = np.append(short, False).astype(np.intp)
        while (above >= 0).any():
            depth, above = depth + depth[above], above[above]
        columns = np.flatnonzero(short)
        key = depth[columns] * (_SHORT + 1) + self.below[columns]
        order = np.argsort(key, kind="stable")
        for batch in np.split(columns[order], np.flatnonzero(np.diff(key[order])) + 1):
            if not len(batch):
                continue
            self.progress.step()
            places = self.first[batch, None] + 1 + np.arange(self.below[batch[0]])
            rows, column = self.rows[places].astype(np.intp), self.lower[places]
            a, b = rows[:, :, None], rows[:, None, :]
            side = -np.einsum("nij,nj->ni", self.at(np.maximum(a, b), np.minimum(a, b)), column)
            self.values[places] = side
            self.values[self.first[batch]] = 1 / self.pivots[batch] - (side * column).sum(1)
