"""What the residuals say about σ, per class, and about the benchmarks as a whole."""

from dataclasses import dataclass, replace

import numpy as np
from msgspec import structs
from scipy import special

from levelgui.engine.adjustment import Adjustment
from levelgui.engine.blunders.hypotheses import Hypotheses
from levelgui.engine.blunders.search import BlunderSearch
from levelgui.model import Project, Run
from levelgui.progress import Progress

_ENOUGH = 2.5  # redundancy below which a group's scatter says nothing


@dataclass(frozen=True)
class ClassEstimate:
    class_name: str | None  # None: runs with their own σ
    runs: int
    redundancy: float
    ratio: float  # estimated σ over assumed σ


def estimate_classes(
    adjustment: Adjustment, search: BlunderSearch, project: Project, progress: Progress
) -> tuple[ClassEstimate, ...]:
    """Förstner's variance components, without the suspects."""

    def group_of(run: Run) -> str | None:
        return None if run.sigma_m else run.class_name or project.settings.class_name

    network = adjustment.network
    groups = list(dict.fromkeys(map(group_of, network.runs)))
    if len(groups) == 1:
        freedom, rest = search.fit.freedom, search.rest
        return (
            (ClassEstimate(groups[0], len(network.runs), freedom, rest.ratio),) if rest and freedom >= _ENOUGH else ()
        )

    left_out = {suspect.hypothesis for suspect in search.suspects}
    released = {suspect.benchmarks[0] for suspect in search.suspects if not suspect.runs}
    runs = [run for edge, run in enumerate(network.runs) if edge not in left_out]
    network = network.subset(
        runs, structs.replace(project, marks={n: m for n, m in project.marks.items() if n not in released})
    )
    group = np.array(
        [groups.index(group_of(run)) for run in runs] + [len(groups)] * (network.edge_count - len(runs)), dtype=np.intp
    )
    ratio, redundancy = np.ones(len(groups) + 1), np.zeros(len(groups) + 1)
    for _round in range(12 if runs else 0):
        trial = Adjustment(replace(network, sigma=network.sigma * ratio[group]), progress)
        redundancy = np.bincount(group, trial.redundancy, len(ratio)).astype(float)
        squares = np.bincount(group, np.maximum(trial.residual * trial.weighted(trial.residual), 0), len(ratio))
        change = np.where(redundancy >= _ENOUGH, np.sqrt(squares / np.maximum(redundancy, _ENOUGH)), 1.0)
        change[-1] = 1  # weighted benchmarks keep their σ
        ratio = np.clip(ratio * change, 0.01, 100)
        if abs(change - 1).max() < 0.005:
            break
    counts = np.bincount(group, minlength=len(ratio))
    return tuple(
        ClassEstimate(name, int(counts[i]), float(redundancy[i]), float(ratio[i]))
        for i, name in enumerate(groups)
        if redundancy[i] >= _ENOUGH
    )


@dataclass(frozen=True)
class BenchmarkTest:
    free_ratio: float | None
    tied_ratio: float
    passes: bool


def check_benchmarks(
    tests: Hypotheses, search: BlunderSearch, project: Project, progress: Progress
) -> BenchmarkTest | None:
    """Free against constrained adjustment, without the suspects that can only be runs."""
    network = tests.adjustment.network
    if not network.constrained:
        return None
    left_out = [suspect.hypothesis for suspect in search.suspects if not suspect.benchmarks]
    free = Adjustment(network.released(left_out), progress) if left_out else tests.adjustment.floating
    tied = tests.fit(left_out)
    if tied.freedom <= free.freedom:
        return None
    limit = special.chdtri(tied.freedom - free.freedom, project.settings.alpha) * search.scale**2
    return BenchmarkTest(
        free.sigma0_ratio, (tied.square_sum / tied.freedom) ** 0.5, bool(tied.square_sum - free.square_sum <= limit)
    )
