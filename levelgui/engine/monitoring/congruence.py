"""Finding the largest group of marks whose height differences stay the same in every cycle."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from levelgui.arrays import Flags, Floats, Ints
from levelgui.engine.monitoring.epochs import Epoch
from levelgui.progress import Progress

MOST_CANDIDATES = 400
_FEW = 100


@dataclass(frozen=True, eq=False)
class _Change:
    """From the reference to one cycle, for candidates that share a part in both."""

    cycle: int
    marks: Ints
    change: Floats
    covariance: Floats

    def only(self, stable: Flags) -> "_Change":
        own = np.flatnonzero(stable[self.marks])
        return _Change(self.cycle, self.marks[own], self.change[own], self.covariance[own][:, own])

    def test(self, stable: Flags) -> tuple[float, int, Floats]:
        """χ² and its degrees of freedom for the stable marks, and for each mark its w against the others."""
        inside = stable[self.marks]
        count, w = int(inside.sum()), np.zeros(len(inside))
        if not count:
            return 0.0, 0, w
        # Differences from one stable mark take the unknown offset out.
        pivot, others = np.flatnonzero(inside)[0], np.flatnonzero(inside)[1:]
        q = self.covariance - self.covariance[pivot] - self.covariance[:, [pivot]] + self.covariance[pivot, pivot]
        d = self.change - self.change[pivot]
        inverse = np.linalg.inv(q[np.ix_(others, others)])
        gradient = inverse @ d[others]
        link = q[~inside][:, others]
        rest = q.diagonal()[~inside] - ((link @ inverse) * link).sum(1)
        w[~inside] = (d[~inside] - link @ gradient) / np.sqrt(np.maximum(rest, 1e-30))
        if count > 1:
            w[others], w[pivot] = gradient / np.sqrt(inverse.diagonal()), -gradient.sum() / np.sqrt(inverse.sum())
        return float(d[others] @ gradient), count - 1, w


@dataclass(frozen=True)
class CycleTest:
    cycle: int
    statistic: float
    limit: float


@dataclass(frozen=True)
class Congruence:
    found: tuple[str, ...]  # by the test
    stable: tuple[str, ...]  # in use: those, or the user's
    rival: tuple[str, ...]  # another group that also holds together
    tests: tuple[CycleTest, ...]  # of the marks in use
    w: dict[str, float]  # each candidate's worst test value against the stable marks
    critical_w: float
    undecided: bool  # the rival is as large as the group that was found

    @property
    def passes(self) -> bool:
        return all(test.statistic <= test.limit for test in self.tests)


class _Search:
    def __init__(self, changes: Sequence[_Change], count: int, alpha: float, progress: Progress) -> None:
        self.changes, self.count, self.progress = changes, count, progress
        self.level = alpha / max(len(changes), 1)
        self.critical = float(-special.ndtri(self.level / max(count, 1) / 2))
        # Marks are related if some cycle compares them, and agree if every such cycle finds them level.
        self.related, self.agree = np.eye(count, dtype=bool), np.ones((count, count), dtype=bool)
        self.rise = np.zeros(count)
        for change in changes:
            q, block = change.covariance, np.ix_(change.marks, change.marks)
            spread = np.sqrt(np.maximum(q.diagonal() + q.diagonal()[:, None] - 2 * q, 1e-30))
            self.related[block] = True
            self.agree[block] &= abs(change.change - change.change[:, None]) <= self.critical * spread
            self.rise[change.marks] += change.change - change.change.mean()

    def judge(self, stable: Flags, others_too: bool = True) -> tuple[list[CycleTest], Floats, Floats]:
        """The tests, and per mark its worst w and its sum of w²."""
        tests, worst, total = [], np.zeros(self.count), np.zeros(self.count)
        for whole in self.changes:
            change = whole if others_too else whole.only(stable)
            statistic, freedom, w = change.test(stable)
            tests += [CycleTest(change.cycle, statistic, float(special.chdtri(freedom, self.level)))] * (freedom > 0)
            worst[change.marks] = np.where(abs(w) > abs(worst[change.marks]), w, worst[change.marks])
            total[change.marks] += w**2
        return tests, worst, total

    def holds(self, stable: Flags) -> tuple[bool, Floats]:
        self.progress.step()
        tests, worst, total = self.judge(stable, others_too=False)
        return all(t.statistic <= t.limit for t in tests) and abs(worst[stable]).max() <= self.critical, total

    def _still_holds(self, stable: Flags) -> bool:
        """Stops at the first cycle that fails, which is usually the last."""
        self.progress.step()
        for change in reversed(self.changes):
            statistic, freedom, w = change.only(stable).test(stable)
            if freedom and (statistic > special.chdtri(freedom, self.level) or abs(w).max() > self.critical):
                return False
        return True

    def grown(self, stable: Flags, allowed: Flags) -> Flags:
        """Drop the worst until the rest holds, then take back whatever fits."""
        while not (result := self.holds(stable))[0]:
            # A large group sheds several at a time; any that went in error is taken back below.
            stable[np.argsort(np.where(stable, -result[1], 1), kind="stable")[: 1 + stable.sum() // 30]] = False
        _tests, worst, total = self.judge(stable)
        fitting = allowed & ~stable & (abs(worst) <= self.critical)
        for mark in sorted(np.flatnonzero(fitting).tolist(), key=lambda i: total[i]):
            stable[mark] = True
            stable[mark] = self._still_holds(stable)
        return stable

    def best_group(self, allowed: Flags, benchmark: Flags) -> Flags:
        """Starting from marks that many agree with, this also works where most marks have moved."""
        support = (self.agree & self.related & allowed).sum(1)
        groups: list[Flags] = []
        for seed in sorted(np.flatnonzero(allowed).tolist(), key=lambda i: -support[i]):
            if len(groups) >= 8 or support[seed] < max((group.sum() for group in groups), default=0):
                break
            if not any(group[seed] for group in groups):
                groups.append(self.grown(self.agree[seed] & self.related[seed] & allowed, allowed))
        # Of equally large groups, benchmarks are likelier to stand still, and things sink rather than rise.
        return max(groups, key=lambda g: (g.sum(), benchmark[g].sum(), self.rise[g].mean()))


def find_stable(
    epochs: Sequence[Epoch],
    reference: int,
    benchmarks: Collection[str],
    chosen: Sequence[str],
    alpha: float,
    scale: float,
    progress: Progress,
    *,
    among: Callable[[str], bool],
) -> Congruence:
    """`among` tells the marks that may be found stable."""
    first = epochs[reference]
    later = {cycle: epoch for cycle, epoch in enumerate(epochs) if cycle != reference and epoch.index}
    names = [name for name in first.index if any(name in epoch.index for epoch in later.values())]
    if len(names) > _FEW:
        names = [name for name in names if among(name) or name in chosen] or names  # the rest would only cost time
    if len(names) > MOST_CANDIDATES:
        spread = names[:: -(-len(names) // MOST_CANDIDATES)]
        names = list(dict.fromkeys([*(n for n in names if n in chosen or n in benchmarks), *spread]))[:MOST_CANDIDATES]
    at_first = np.array([first.index[name] for name in names], dtype=np.intp)
    of_first = first.block(at_first)
    changes = []
    for cycle, epoch in later.items():
        progress.step()
        common = np.array([i for i, name in enumerate(names) if name in epoch.index], dtype=np.intp)
        points = np.array([epoch.index[names[i]] for i in common.tolist()], dtype=np.intp)
        covariance = (epoch.block(points) + of_first[np.ix_(common, common)]) * scale**2
        parts = epoch.part[points] * len(first.part) + first.part[at_first[common]]
        for own in (parts == part for part in np.unique(parts)):
            change = epoch.heights[points[own]] - first.heights[at_first[common[own]]]
            changes.append(_Change(cycle, common[own], change, covariance[np.ix_(own, own)]))

    search = _Search(changes, len(names), alpha, progress)
    benchmark = np.array([name in benchmarks for name in names])
    found, rival = np.zeros(len(names), dtype=bool), np.zeros(len(names), dtype=bool)
    allowed, undecided = np.array([among(name) for name in names], dtype=bool), False
    for part in np.unique(first.part[at_first[allowed]]):
        own = allowed & (first.part[at_first] == part)
        found |= (best := search.best_group(own, benchmark))
        if (own & ~found).any():
            other = search.best_group(own & ~found, benchmark)
            undecided |= bool(other.sum() >= best.sum())
            rival |= other & (other.sum() >= min(2, best.sum()))
    in_use = np.array([name in chosen for name in names]) if chosen else found
    tests, worst, _total = search.judge(in_use)

    def named(flags: Flags) -> tuple[str, ...]:
        return tuple(names[i] for i in np.flatnonzero(flags).tolist())

    stable = tuple(name for name in chosen if name in first.index) if chosen else named(found)
    w = dict(zip(names, worst.tolist(), strict=True))
    return Congruence(named(found), stable, named(rival), tuple(tests), w, search.critical, undecided)
