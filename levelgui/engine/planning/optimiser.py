"""How often to measure each group of observations, for any linear model ("Optimal measurement plan").

The paper's formula gives the best real numbers. Whole numbers are then found by a local search, and
proved best by branch and bound where the problem is small enough.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from levelgui.arrays import Floats, Ints
from levelgui.engine.adjustment import Factor
from levelgui.i18n import _, local_number
from levelgui.model import InputError
from levelgui.progress import Progress

_DENSE = 120  # unknowns up to which dense algebra is quicker
_EFFORT = 6e6  # bounds the searches: about evaluations × (unknowns × targets + 150)


def proportional(strain: Floats, cost: Floats, variance: float | None = None, budget: float = 1.0) -> Floats:
    """N ∝ √(μ²B / (n·k)), scaled to the variance if one is given and else to the budget."""
    shape = np.sqrt(strain / cost)
    total = float(shape @ cost)
    return shape * (total / variance if variance else budget / max(total, 1e-300))


@dataclass(frozen=True, eq=False)
class Problem:
    design: sparse.csr_array  # the observations to be made
    sigma: Floats  # of one repetition
    group: Ints
    cost: Floats  # per group: of one repetition
    setup: Floats  # and of measuring it at all
    known: sparse.csr_array  # normal equations of what is measured already
    targets: Floats  # unknowns by functions
    target_of: Ints  # functions add up to a target's variance, as x and y do to a position's
    least: int = 1
    most: int = 8
    allows: Callable[[Ints], bool] = lambda _plan: True  # more repetitions never turn it false

    @cached_property
    def _dense(self) -> tuple[Floats, Floats] | None:
        return (self.design.toarray(), self.known.toarray()) if self.design.shape[1] <= _DENSE else None

    def _solved(self, plan: Floats | Ints) -> Floats:
        weights = plan[self.group] / self.sigma**2
        if self._dense:
            design, known = self._dense
            return np.linalg.solve(design.T @ (design * weights[:, None]) + known, self.targets)
        return Factor(self.design.T @ sparse.diags_array(weights) @ self.design + self.known).solve(self.targets)

    def variances(self, plan: Floats | Ints) -> Floats:
        return np.bincount(self.target_of, (self.targets * self._solved(plan)).sum(0)).astype(float)

    def worst(self, plan: Ints) -> float:
        """The largest target variance; infinite for a plan that is not allowed."""
        return float(self.variances(plan).max()) if self.allows(plan) else np.inf

    def price(self, plan: Ints) -> float:
        return float(plan @ self.cost + (plan > 0) @ self.setup)

    def slopes(self, plan: Floats | Ints, emphasis: Floats) -> Floats:
        """-∂(Σ emphasis·variance)/∂N per group. Times N² it is the paper's μ²B."""
        squares = (self.design @ self._solved(plan)) ** 2 @ emphasis[self.target_of] / self.sigma**2
        return np.bincount(self.group, squares, len(self.cost)).astype(float)


@dataclass(frozen=True, eq=False)
class Solution:
    plan: Ints
    ideal: Floats  # real numbers, by the paper
    cost: float
    sd: float
    proved: bool
    uniform: int | None  # the same repetitions everywhere that meet the same goal
    curve: Floats  # rows of cost and standard deviation
    uniform_curve: Floats  # for 1, 2, … repetitions


def solve(problem: Problem, sd: float | None, budget: float, progress: Progress) -> Solution:
    """The cheapest plan that reaches `sd` or, if that is None, the most accurate within the budget."""
    progress.step(_("Looking for the best plan"))
    search = _Search(problem, None if sd is None else sd**2 * (1 + 1e-12), budget * (1 + 1e-12), progress)
    even = [np.full(len(problem.cost), n) for n in range(1, problem.most + 1)]
    best_possible = problem.worst(even[-1])
    if best_possible == np.inf:
        raise InputError(_("No plan locates every blunder with so few repetitions. Allow at least three."))
    if sd is not None and best_possible > sd**2 * (1 + 1e-12):
        cause = _(
            "{wanted} mm is out of reach: with {most} repetitions of everything the error is still {best} mm. "
            "Allow more repetitions, measure more precisely, or tie to better control."
        )
        raise InputError(
            cause.format(
                wanted=local_number(f"{sd * 1e3:g}"),
                most=problem.most,
                best=local_number(f"{best_possible**0.5 * 1e3:.3g}"),
            )
        )

    ideal = search.ideal()
    path = list(
        search.climb(search.thinned(even[0] if problem.allows(even[0]) else even[min(2, len(even) - 1)], np.inf))
    )
    rounded = np.clip(np.floor(ideal), 1, problem.most).astype(np.intp)
    starts = [*even, *path, *(p for p in search.climb(rounded, until_met=True))]
    plan, proved = search.branch(search.improved(min(starts, key=search.rank)))
    if search.rank(plan)[0]:
        cheapest = _Search(problem, np.inf, 0, progress)
        least = problem.price(cheapest.branch(path[0])[0])
        cause = _("The budget of {budget} is too small: the cheapest complete plan costs {least}.")
        raise InputError(cause.format(budget=local_number(f"{budget:g}"), least=local_number(f"{least:.6g}")))

    def points(plans: list[Ints]) -> Floats:
        return np.array([(problem.price(p), problem.worst(p) ** 0.5) for p in plans])

    curve = points([*path[:: len(path) // 60 + 1], *even, plan])
    curve = curve[np.lexsort(curve.T[::-1])]
    curve = curve[np.r_[True, curve[1:, 1] < np.minimum.accumulate(curve[:-1, 1])] & np.isfinite(curve[:, 1])]
    uniform = min(even, key=search.rank)
    met = None if search.rank(uniform)[0] else int(uniform[0])
    return Solution(plan, ideal, problem.price(plan), problem.worst(plan) ** 0.5, proved, met, curve, points(even))


class _Search:
    def __init__(self, problem: Problem, variance: float | None, budget: float, progress: Progress) -> None:
        self.problem, self.variance, self.budget, self.progress = problem, variance, budget, progress
        self.effort = max(300, int(_EFFORT / (problem.targets.size + 150)))
        self._known: dict[bytes, float] = {}

    def worst(self, plan: Ints) -> float:
        if (key := plan.tobytes()) not in self._known:
            self.progress.step()
            self._known[key] = self.problem.worst(plan)
        return self._known[key]

    def rank(self, plan: Ints) -> tuple[bool, float, float]:
        """Whether it misses the goal, and then how bad it is."""
        price, worst = round(self.problem.price(plan), 9), float(f"{self.worst(plan):.10g}")
        if self.variance is None:
            return price > self.budget or worst == np.inf, worst, price
        return self.worst(plan) > self.variance or worst == np.inf, price, worst

    def ideal(self) -> Floats:
        """B depends on the weights, and with several targets the worst decides: so iterate."""
        problem = self.problem
        plan, emphasis = np.ones(len(problem.cost)), np.ones(problem.target_of.max() + 1)
        spend = max(self.budget - problem.setup.sum(), 1e-9)
        for _round in range(60):
            self.progress.step()
            variances = np.maximum(problem.variances(plan), 1e-300)
            emphasis = np.maximum(emphasis * variances / variances.max(), 1e-12)
            emphasis /= emphasis.sum()
            strain = problem.slopes(plan, emphasis) * plan**2
            left = self.variance and max(
                self.variance - (variances.max() - (strain / plan).sum()), 1e-3 * self.variance
            )
            plan = np.clip(proportional(strain, problem.cost, left, spend), 1e-3, 1e3)
        return plan

    def climb(self, plan: Ints, until_met: bool = False) -> Iterator[Ints]:
        """Add repetitions where they buy most."""
        problem = self.problem
        while True:
            yield plan
            done = self.rank(plan)[0] == (self.variance is None)
            if (plan == problem.most).all() or (until_met and done):
                return
            soft = np.maximum(plan, 1e-3)
            variances = np.maximum(problem.variances(soft), 1e-300)
            gain = problem.slopes(soft, (variances / variances.max()) ** 8) * np.maximum(plan, 0.3) / (plan + 1)
            value = np.where(plan < problem.most, gain / (problem.cost + (plan == 0) * problem.setup), -1)
            plan = plan.copy()
            chosen = np.argsort(-value)[: 1 + len(plan) // 30]
            plan[chosen[value[chosen] >= 0]] += 1

    def thinned(self, plan: Ints, variance: float) -> Ints:
        """Take away, dearest first, whatever is not needed."""
        for group in np.argsort(-self.problem.cost).tolist():
            while plan[group] > self.problem.least:
                fewer = plan - (np.arange(len(plan)) == group)
                if self.worst(fewer) > variance or self.worst(fewer) == np.inf:
                    break
                plan = fewer
        return plan

    def improved(self, plan: Ints) -> Ints:
        """Single repetitions added, removed or moved, for as long as that helps."""
        problem, unit = self.problem, np.eye(len(plan) + 1, len(plan), dtype=np.intp)
        if self.variance is not None:
            plan = self.thinned(plan, self.variance)
        stop, better = len(self._known) + self.effort // 2, True
        while better:
            better = False
            for add in range(len(plan), -1, -1):
                for remove in range(len(plan), -1, -1):
                    trial = plan + unit[add] - unit[remove]
                    limit = self.budget if self.variance is None else problem.price(plan)
                    if len(self._known) > stop:
                        return plan
                    if (
                        trial.min() >= problem.least
                        and trial.max() <= problem.most
                        and problem.price(trial) <= limit
                        and self.rank(trial) < self.rank(plan)
                    ):
                        plan, better = trial, True
        return plan

    def branch(self, best: Ints) -> tuple[Ints, bool]:
        """Giving every undecided group all that it could have alone bounds what a branch can reach."""
        problem, order = self.problem, np.argsort(-self.problem.cost)
        stack = [(0, np.full(len(best), problem.least))]
        for _node in range(self.effort if len(best) <= 24 else 0):
            if not stack:
                return best, True
            depth, plan = stack.pop()
            missed, measure, _other = self.rank(best)
            spare = (self.budget if self.variance is None else measure - 1e-9) - problem.price(plan)
            if spare < 0:
                continue
            rest, generous = order[depth:], plan.copy()
            extra = np.floor(np.maximum(spare - (plan[rest] == 0) * problem.setup[rest], 0) / problem.cost[rest] + 1e-9)
            generous[rest] = np.minimum(plan[rest] + extra, problem.most)
            reach = self.worst(generous)
            if reach == np.inf or (
                reach > self.variance if self.variance is not None else not missed and reach >= measure * (1 - 1e-10)
            ):
                continue
            if depth == len(plan):
                best = plan
                continue
            for count in range(generous[order[depth]], problem.least - 1, -1):
                child = plan.copy()
                child[order[depth]] = count
                stack.append((depth + 1, child))
        return best, False
