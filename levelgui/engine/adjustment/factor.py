"""Sparse factorisation, and the entries of the inverse that lie on its pattern (Takahashi's recurrences)."""

from functools import cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import splu, spsolve_triangular

from levelgui.arrays import Flags, Floats, Ints, ranges
from levelgui.progress import Progress

WHOLE = 300  # unknowns up to which the whole inverse is the quicker
_SHORT = 12  # columns with at most this many entries below the diagonal are done in batches
_TERMS = 100_000  # of a batch's equations


class Factor:
    """N = L·D·Lᵀ of a symmetric positive definite matrix."""

    def __init__(self, matrix: sparse.sparray, progress: Progress | None = None, cancels: bool = False) -> None:
        """`cancels`: N has positive entries off its diagonal, so its pattern and L's may have holes."""
        self._cancels = cancels
        self.size: int = matrix.shape[0]
        self._progress = progress or Progress()
        self._whole: Floats | None = None
        if cancels and matrix.nnz > self.size**2 / 20:  # correlations have filled it in
            self._whole = linalg.inv(matrix.toarray())
        elif self.size:
            # Leveling networks have narrow supernodes, on which narrow panels are a third quicker.
            tuning = {"diag_pivot_thresh": 0.0, "relax": 1, "panel_size": 4, "options": {"SymmetricMode": True}}
            self._lu = splu(matrix.tocsc(), "MMD_AT_PLUS_A", **tuning)

    def solve(self, right: Floats) -> Floats:
        if self._whole is not None:
            return self._whole @ right
        solution: Floats = self._lu.solve(right) if self.size else right
        return solution

    def inverse_at(self, rows: Ints, columns: Ints) -> Floats:
        """Entries of N⁻¹ on the diagonal or where N has one."""
        if not len(rows):
            return np.zeros(0)
        if self._whole is not None:
            return self._whole[rows, columns]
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
    def _inverse(self) -> "_SelectedInverse":
        return _SelectedInverse(self._lu.L, self._lu.U.diagonal(), self._progress)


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

        dense = self._with_ancestors((self.below > _SHORT) | (self.size <= WHOLE))
        if dense.any():
            (self._whole_block if dense.sum() <= WHOLE else self._supernodes)(np.flatnonzero(dense))
        short = np.flatnonzero(~dense)
        batch = np.cumsum((self.below[short] + 1) ** 2) // _TERMS
        for columns in np.split(short, np.flatnonzero(np.diff(batch)) + 1)[::-1] if len(short) else ():
            progress.step()
            self._short_columns(columns)

    def _find(self, rows: Ints, columns: Ints) -> tuple[Ints, Flags]:
        """An entry is missing only where it underflowed in L, and then it is as small in Z."""
        wanted = columns * self.size + rows
        places = np.searchsorted(self.keys, wanted)
        return places, self.keys[places] == wanted

    def at(self, rows: Ints, columns: Ints) -> Floats:
        places, there = self._find(rows, columns)
        return np.where(there, self.values[places], 0.0)

    def _with_ancestors(self, chosen: Flags) -> Flags:
        fresh = np.flatnonzero(chosen)
        while len(fresh):
            above = self.parent[fresh]
            above = above[above >= 0]
            fresh = np.unique(above[~chosen[above]])
            chosen[fresh] = True
        return chosen

    def _whole_block(self, columns: Ints) -> None:
        """Columns that hold all their own rows are the factor of a smaller matrix, whose inverse is theirs."""
        sizes = self.below[columns] + 1
        entries, own = ranges(self.first[columns], sizes), np.repeat(np.arange(len(columns)), sizes)
        rows, root = columns.searchsorted(self.rows[entries]), np.zeros((len(columns), len(columns)), order="F")
        root[rows, own] = self.lower[entries] * np.sqrt(self.pivots[columns])[own]
        self.values[entries] = lapack.dpotri(root, lower=1, overwrite_c=1)[0][rows, own]

    def _supernodes(self, columns: Ints) -> None:
        """Neighbouring columns with the same rows share one dense block of Z."""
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

    def _short_columns(self, columns: Ints) -> None:
        """On the pattern, Lᵀ·Z = D⁻¹ is a triangular system in the entries of Z. Later columns are known."""
        sizes = self.below[columns] + 1
        entries, counts = ranges(self.first[columns], sizes), np.repeat(sizes, sizes)
        terms = ranges(np.repeat(self.first[columns], sizes), counts)
        a, b = np.repeat(self.rows[entries], counts).astype(np.intp), self.rows[terms].astype(np.intp)
        places, there = self._find(np.maximum(a, b), np.minimum(a, b))
        factors, starts = self.lower[terms] * there, np.cumsum(counts) - counts
        right = -np.add.reduceat(factors * self.values[places], starts)  # unknowns are still zero
        right[np.cumsum(sizes) - sizes] += 1 / self.pivots[columns]
        own = np.minimum(entries.searchsorted(places), len(entries) - 1)
        unknown = there & (entries[own] == places)
        first = np.append(0, np.cumsum(unknown)[starts + counts - 1])
        pattern = own[unknown].astype(np.intc), first.astype(np.intc)  # SciPy before 1.17 takes no other type
        system = sparse.csr_array((factors[unknown], *pattern), shape=(len(entries),) * 2)
        self.values[entries] = spsolve_triangular(system, right, lower=False, overwrite_A=True, unit_diagonal=True)
