"""The iterative search for blunders."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import special

from levelgui.arrays import Floats
from levelgui.engine.adjustment import GlobalTest, global_test
from levelgui.engine.blunders.hypotheses import Fit, Hypotheses
from levelgui.engine.blunders.robust import l1_residuals
from levelgui.engine.reliability import GROSS_W, ROUGH_WORK, as_noise, level_per_test, size_surprise
from levelgui.model import Settings
from levelgui.progress import Progress, watched

MOST_SUSPECTS = 60
_PLAINLY = 1e-3  # the level at which what is left must still fail before σ is blamed
_WRONG_SIGMA = 12.0  # in χ²: the benefit of the doubt that the assumed σ gets
_RIVAL = 6.0  # in χ²: a rival is at least a twentieth as likely


@dataclass(frozen=True)
class Suspect:
    """One blunder, somewhere in a group that no test can tell apart."""

    hypothesis: int
    group: tuple[int, ...]
    runs: tuple[int, ...]  # edges
    benchmarks: tuple[str, ...]
    sizes_m: tuple[float, ...]  # observed less predicted, if that member of the group is the one
    sd_m: float
    w: float
    rivals: tuple[int, ...]  # other runs that would explain it almost as well
    pair: tuple[int, ...] = ()  # two other runs that explain it exactly as well, if both are off by its size

    @property
    def size_m(self) -> float:
        return self.sizes_m[0]


@dataclass(frozen=True, eq=False)
class BlunderSearch:
    suspects: tuple[Suspect, ...]
    fit: Fit
    critical_w: float
    scale: float  # on the a-priori σ: 1 unless it was not trusted
    sigma_doubted: bool
    rest: GlobalTest | None  # of the network without the suspects
    exhausted: bool  # there may be more than were listed
    tests: Hypotheses
    robust: Callable[[], Floats | None]  # the L1 residuals, which take as long as all the rest and are seldom read

    def disturbed_mark(self, suspect: Suspect) -> str | None:
        """One that this suspect shares with another of its size: two visits to it differ, and either may be wrong."""
        runs = self.tests.adjustment.network.runs

        def marks(own: Suspect) -> set[str]:
            return {name for edge in own.runs for name in (runs[edge].start, runs[edge].end)}

        for other in (other for other in self.suspects if other is not suspect):
            alike = abs(abs(other.size_m) - abs(suspect.size_m)) < min(
                3 * (other.sd_m + suspect.sd_m), abs(suspect.size_m) / 10
            )
            if alike and len(shared := marks(suspect) & marks(other)) == 1:
                return shared.pop()
        return None

    def confirmed(self, suspect: Suspect) -> bool | None:
        """By the L1 adjustment; None if the network is too large for that."""
        if (robust := self.robust()) is None:
            return None
        found = sum(abs(robust * self.tests.column(member)).sum() for member in suspect.group)
        return bool(found > abs(suspect.size_m) / 2)


def search(tests: Hypotheses, settings: Settings, progress: Progress) -> BlunderSearch:
    freedom = tests.adjustment.freedom
    level = level_per_test(settings.alpha, int((tests.labels != 0).sum()))
    critical = float(-special.ndtri(level / 2))
    most = MOST_SUSPECTS if settings.trust_sigma else min(MOST_SUSPECTS, max(1, freedom // 3))
    path = _remove_worst(tests, tests.fit([]), critical if settings.trust_sigma else 0.0, progress, most)
    robust = cache(lambda: l1_residuals(tests.adjustment))

    fit = _tidy(tests, path[-1], critical, progress) if settings.trust_sigma else path[0]
    if len(fit.chosen) > 1 and (residuals := robust()) is not None:
        start = tests.fit(_from_robust(tests, residuals, critical))
        other = _tidy(tests, _remove_worst(tests, start, critical, progress)[-1], critical, progress)
        fit = min(fit, other, key=lambda f: f.square_sum + critical**2 * len(f.chosen) - 1e-6 * (f is fit))

    relative, scale = _studentized(path, level), 1.0
    doubted = _plainly_wrong(fit, relative)
    if doubted or not settings.trust_sigma:
        if settings.trust_sigma and not relative.chosen and _gross(path, critical):
            relative = path[1]
        scale = _scale(relative)
        fit = _tidy(tests, relative, critical * scale, progress, admit=False)
    elif fit.chosen and _merely_rough(fit, gross := _tidy(tests, fit, GROSS_W, progress, admit=False), settings.alpha):
        fit, scale, doubted = gross, _scale(gross), True
    fit = _simplest(tests, fit)
    # Of an inseparable group, its first run speaks for it.
    for position, hypothesis in enumerate(fit.chosen):
        if (first := tests.group(fit, position)[0]) != hypothesis:
            fit = tests.fit([*fit.chosen[:position], first, *fit.chosen[position + 1 :]])
    suspects = [_suspect(tests, fit, position, scale) for position in watched(range(len(fit.chosen)), 1)]
    return BlunderSearch(
        suspects=tuple(sorted(suspects, key=lambda suspect: -abs(suspect.w))),
        fit=fit,
        critical_w=critical,
        scale=scale,
        sigma_doubted=bool(doubted) and settings.trust_sigma and scale > 1,
        rest=global_test(fit.square_sum, fit.freedom, settings.alpha),
        exhausted=len(fit.chosen) >= MOST_SUSPECTS,
        tests=tests,
        robust=robust,
    )


def _scale(fit: Fit) -> float:
    return max(float(fit.square_sum / fit.freedom) ** 0.5, 1e-3) if fit.freedom else 1.0


def _plainly_wrong(fit: Fit, relative: Fit) -> bool:
    """σ, that is. Taking out the worst of many noisy runs makes the rest look fine, so weigh the two stories."""
    rest = global_test(fit.square_sum, fit.freedom, _PLAINLY)
    if rest is not None and rest.ratio > rest.high:
        return True
    many = len(fit.chosen) > 3 and relative.freedom > 0
    return many and _as_noise(relative) + _WRONG_SIGMA < fit.square_sum + _surprise(fit)


def _merely_rough(fit: Fit, gross: Fit, alpha: float) -> bool:
    """Whether all but the gross suspects are likelier to be the worst runs of rough work."""
    test = global_test(gross.square_sum, gross.freedom, alpha)
    rough = test is not None and test.ratio > test.high and len(gross.chosen) < len(fit.chosen)
    return rough and _as_noise(gross) + ROUGH_WORK < fit.square_sum + _surprise(fit)


def _gross(path: list[Fit], critical: float) -> bool:
    """Whether the worst run is gross, and stands out from the others too."""
    return len(path) > 1 and bool(abs(path[0].w).max() > max(GROSS_W, critical * _scale(path[1])))


def _as_noise(fit: Fit) -> float:
    return float(as_noise(np.array(fit.square_sum), fit.freedom) + _surprise(fit))


def _surprise(fit: Fit) -> float:
    """-2·log of the chance of blunders in just these places and, over four decades, of just these sizes."""
    runs, count = len(fit.w), len(fit.chosen)
    places = special.gammaln(runs + 1) - special.gammaln(count + 1) - special.gammaln(runs - count + 1)
    return float(2 * places + size_surprise(fit.size / fit.sd).sum())


def _remove_worst(
    tests: Hypotheses, fit: Fit, critical: float, progress: Progress, most: int = MOST_SUSPECTS
) -> list[Fit]:
    path = [fit]
    while len(fit.chosen) < most and abs(fit.w).max(initial=0) > critical:
        progress.step()
        fit = tests.fit([*fit.chosen, int(abs(fit.w).argmax())])
        path.append(fit)
    return path


def _tidy(tests: Hypotheses, fit: Fit, critical: float, progress: Progress, admit: bool = True) -> Fit:
    """Re-admit what no longer fails, and exchange a suspect for any that explains more."""
    for _round in range(3 * MOST_SUSPECTS):
        if not fit.chosen:
            break
        progress.step()
        own = abs(fit.size) / fit.sd
        if own.min() <= critical:
            fit = tests.fit(_except(fit.chosen, int(own.argmin())))
        elif len(fit.chosen) > 1 and (better := _exchange(tests, fit, own)):
            fit = _remove_worst(tests, better, critical, progress)[-1] if admit else better
        else:
            break
    return fit


def _exchange(tests: Hypotheses, fit: Fit, own: Floats) -> Fit | None:
    for position in watched(range(len(fit.chosen)), 1):
        others = _except(fit.chosen, position)
        w = abs(tests.fit(others).w)
        if w.max() > own[position] * (1 + 1e-9) and int(w.argmax()) not in tests.group(fit, position):
            return tests.fit([*others, int(w.argmax())])
    return None


def _simplest(tests: Hypotheses, fit: Fit) -> Fit:
    """Suspects that complete a cut with another run fit as well with it. Then the smaller blunders are likelier."""
    for _round in range(len(fit.chosen) if 1 < len(fit.chosen) <= 8 else 0):
        implied = np.flatnonzero(
            (tests.labels_without(fit.chosen) == 0) & ~np.isin(tests.labels, [np.uint64(0), *tests.labels[fit.chosen]])
        )
        trials = [fit]
        for other in implied[np.unique(tests.labels[implied], return_index=True)[1]][:8].tolist():
            rests = (_except(fit.chosen, position) for position in range(len(fit.chosen)))
            trials += [tests.fit([*rest, other]) for rest in rests if tests.labels_without(rest)[other]]
        best = min(trials, key=lambda trial: _surprise(trial) - (trial is fit))
        if best is fit:
            break
        fit = best
    return fit


def _except(chosen: list[int], position: int) -> list[int]:
    return chosen[:position] + chosen[position + 1 :]


def _from_robust(tests: Hypotheses, residuals: Floats, critical: float) -> list[int]:
    excess = abs(residuals) / tests.adjustment.network.sigma
    labels, chosen = tests.labels, []
    for edge in np.argsort(-excess)[:MOST_SUSPECTS].tolist():
        if excess[edge] > critical and labels[edge]:
            chosen.append(edge)
            labels = tests.labels_without(chosen)
    return chosen


def _studentized(path: list[Fit], level: float) -> Fit:
    """Pope's τ in its Student form. Blunders mask each other, so later steps count too.

    Taking out the worst shrinks the scatter that the next is judged by, so a later step must also
    tell a likelier story than the one accepted so far.
    """

    def unlikeliness(fit: Fit) -> float:
        scatter = fit.freedom * np.log(max(fit.square_sum, 1e-12) / 2) - 2 * special.gammaln(fit.freedom / 2)
        return float(scatter + _surprise(fit))

    accepted = path[0]
    for before, after in pairwise(path[: max(1, path[0].freedom // 3) + 1]):
        if after.freedom > 0:
            limit = -special.stdtrit(after.freedom, level / 2) * (after.square_sum / after.freedom) ** 0.5
            if abs(before.w).max() > limit and (before is accepted or unlikeliness(after) < unlikeliness(accepted)):
                accepted = after
    return accepted


def _suspect(tests: Hypotheses, fit: Fit, position: int, scale: float) -> Suspect:
    network = tests.adjustment.network
    runs = len(network.runs)
    group = tests.group(fit, position)
    size, sd = float(fit.size[position]), float(fit.sd[position]) * scale
    all_w = tests.fit(_except(fit.chosen, position)).w
    w = all_w[:runs] / scale
    near = np.flatnonzero((w != 0) & (w**2 > (size / sd) ** 2 - _RIVAL))

    return Suspect(
        hypothesis=fit.chosen[position],
        group=tuple(group),
        runs=tuple(member for member in group if member < runs),
        benchmarks=tuple(network.names[mark] for m in group if (mark := tests.mark_of(m)) is not None),
        sizes_m=tuple(np.copysign(size, -all_w[group]).tolist()),
        sd_m=sd,
        w=-size / sd,
        rivals=tuple(sorted(set(near.tolist()) - set(group), key=lambda edge: -abs(w[edge]))[:6]),
        pair=_pair(tests, group[0]) if len(group) == 1 and group[0] < runs else (),
    )


def _pair(tests: Hypotheses, edge: int) -> tuple[int, ...]:
    """That completes it to a cut; by choice at one of its own marks."""
    network = tests.adjustment.network
    labels = tests.labels[: len(network.runs)]
    others = np.flatnonzero((labels != 0) & (labels != labels[edge]) & np.isin(labels ^ labels[edge], labels))
    if not len(others):
        return ()
    ends = [network.start[edge], network.end[edge]]
    first = others[(np.isin(network.start[others], ends) | np.isin(network.end[others], ends)).argmax()]
    return int(first), int(np.flatnonzero(labels == labels[first] ^ labels[edge])[0])
