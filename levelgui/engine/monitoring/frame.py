"""The heights of all cycles on one footing."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence

import numpy as np

from levelgui.arrays import Floats, Ints
from levelgui.engine.monitoring.epochs import Epoch


class Frame(ABC):
    """Arrays are marks by cycles."""

    heights: Floats
    own: Floats  # the variance that a height owes to its own cycle

    @abstractmethod
    def variance(self, cycles: Ints, factors: Floats) -> Floats:
        """Per mark, of Σ factors·heights[cycles]. Each mark's factors add up to zero."""

    def change(self, earlier: Ints, later: Ints) -> tuple[Floats, Floats]:
        """Per mark, between two cycles of its own, with the standard deviation. NaN where `earlier` is -1."""
        rows = np.arange(len(later))
        change = np.where(earlier >= 0, self.heights[rows, later] - self.heights[rows, earlier], np.nan)
        factors = np.where((earlier != later)[:, None], [-1.0, 1.0], 0.0)
        return change, np.where(np.isnan(change), np.nan, np.sqrt(self.variance(np.c_[earlier, later], factors)))


class GivenFrame(Frame):
    """Nothing is shifted: tables are as tabulated, and measured parts hang on the known heights of their benchmarks."""

    def __init__(self, epochs: Sequence[Epoch], names: Sequence[str], known: Collection[str]) -> None:
        shape = (len(names), len(epochs))
        self.heights, self.own = np.full(shape, np.nan), np.zeros(shape)
        for cycle, epoch in enumerate(epochs):
            points = np.array([epoch.index.get(name, -1) for name in names])
            held = np.array([epoch.index[name] for name in known if name in epoch.index], dtype=np.intp)
            for part in np.unique(epoch.part if epoch.tabulated else epoch.part[held]):
                share = np.zeros(len(epoch.heights))
                if not epoch.tabulated:
                    share[held] = (inside := epoch.part[held] == part) / inside.sum()
                marks = (points >= 0) & (epoch.part[points] == part)
                self.heights[marks, cycle] = epoch.heights[points[marks]]
                self.own[marks, cycle] = _against(epoch, share)[points[marks]]

    def variance(self, cycles: Ints, factors: Floats) -> Floats:
        total: Floats = (factors**2 * np.take_along_axis(self.own, cycles, 1)).sum(1)
        return total


def _against(epoch: Epoch, share: Floats) -> Floats:
    """The variance of each height against a weighted mean of them."""
    with_mean = epoch.covariance(share[:, None])[:, 0]
    return np.maximum(epoch.variance - 2 * with_mean + share @ with_mean, 0.0)


class StableFrame(Frame):
    """A cycle is shifted so that its stable marks have the same mean height as in the reference cycle.

    Each such mean is a "tie"; through the ties the reference cycle's errors
    enter every other cycle, which `variance` accounts for.
    """

    def __init__(self, epochs: Sequence[Epoch], reference: int, names: Sequence[str], stable: Sequence[str]) -> None:
        first, shape = epochs[reference], (len(names), len(epochs))
        self.reference = reference
        self.heights, self.own = np.full(shape, np.nan), np.zeros(shape)
        self.tie = np.zeros(shape, dtype=np.intp)
        at_first = np.array([first.index.get(name, -1) for name in names])
        # A mark that the reference cycle does not tie to a stable one counts from the first cycle that does.
        at_first[~np.isin(first.part[at_first], first.part[[first.index[name] for name in stable]])] = -1
        ties = [np.zeros(len(first.heights))]
        for cycle, epoch in enumerate(epochs):
            points = np.array([epoch.index.get(name, -1) for name in names])
            groups: dict[tuple[int, int], list[str]] = {}
            for name in (name for name in stable if name in epoch.index):
                groups.setdefault((epoch.part[epoch.index[name]], first.part[first.index[name]]), []).append(name)
            # The largest tie comes last and takes the marks that the reference cycle does not know.
            for (part, first_part), held in sorted(groups.items(), key=lambda group: len(group[1])):
                share, in_first = np.zeros(len(epoch.heights)), np.zeros(len(first.heights))
                share[[epoch.index[name] for name in held]] = in_first[[first.index[name] for name in held]] = 1 / len(
                    held
                )
                marks = (
                    (points >= 0)
                    & (epoch.part[points] == part)
                    & ((at_first < 0) | (first.part[at_first] == first_part))
                )
                self.heights[marks, cycle] = (
                    epoch.heights[points[marks]] - share @ epoch.heights + in_first @ first.heights
                )
                self.own[marks, cycle] = _against(epoch, share)[points[marks]]
                self.tie[marks, cycle] = len(ties)
                ties.append(in_first)
        numbers: dict[bytes, int] = {}
        number = np.array([numbers.setdefault(tie.tobytes(), len(numbers)) for tie in ties])
        weights, self.tie = np.array(ties)[np.unique(number, return_index=True)[1]], number[self.tie]
        with_ties = first.covariance(weights.T)
        self._between_ties, self._with_ties = weights @ with_ties, with_ties[at_first] * (at_first >= 0)[:, None]
        self._in_first = first.variance[at_first]

    def variance(self, cycles: Ints, factors: Floats) -> Floats:
        rows = np.arange(len(cycles))[:, None]
        is_first = cycles == self.reference
        on_first, on_others = (factors * is_first).sum(1), factors * ~is_first
        on_ties = np.zeros(self._with_ties.shape)
        np.add.at(on_ties, (rows, self.tie[rows, cycles]), on_others)
        total = (on_others**2 * self.own[rows, cycles]).sum(1) + ((on_ties @ self._between_ties) * on_ties).sum(1)
        total += 2 * on_first * (on_ties * self._with_ties).sum(1) + on_first**2 * self._in_first
        return np.maximum(total, 0.0)
