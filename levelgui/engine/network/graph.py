"""A cycle as arrays: the graph that every method works on.

Node 0 is the ground. Fixed benchmarks are merged into it, a weighted benchmark hangs on it by an edge
that observes its height, and one mark of each free part is pinned to it. So the graph is connected,
and a path between benchmarks is an ordinary circuit. Edges are the runs, then the weighted benchmarks.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

import numpy as np
from scipy import sparse

from levelgui.arrays import Flags, Floats, Ints
from levelgui.engine.network.topology import components
from levelgui.engine.network.weights import run_sigmas
from levelgui.i18n import N_
from levelgui.model import Notice, Project, Run, notice
from levelgui.model.notices import listing


@dataclass(frozen=True, eq=False)
class Network:
    runs: tuple[Run, ...]
    names: tuple[str, ...]
    index: dict[str, int]
    # Per mark.
    node: Ints
    known: Floats  # NaN where there is no known height
    fixed: Flags
    datum: Flags  # carries the datum of a free part
    part: Ints
    tied: Flags  # to a known height
    # Per edge. Benchmark edges start at mark -1.
    start: Ints
    end: Ints
    tail: Ints  # node of `start`
    head: Ints
    value: Floats  # node height of head less that of tail, as observed
    sigma: Floats
    stations: Floats  # counted, or else what the run's σ is worth; 0 on benchmark edges
    correction: Floats  # per run, already in `value`
    correlation: sparse.csr_array  # between edges, without its diagonal
    notices: tuple[Notice, ...]

    @property
    def node_count(self) -> int:
        return int(self.node.max(initial=0)) + 1

    @property
    def edge_count(self) -> int:
        return len(self.tail)

    def subset(self, runs: Sequence[Run], project: Project) -> "Network":
        """Some of these runs, with their corrections, under other control."""
        return build_network(runs, project, dict(zip(self.edge_of, self.correction.tolist(), strict=True)))

    @property
    def constrained(self) -> bool:
        """Whether the control bears on the network's shape, as it does once a part holds two benchmarks."""
        control = np.r_[np.flatnonzero(self.fixed), self.end[len(self.runs) :]]
        return len(np.unique(self.part[control])) < len(control)

    def released(self, left_out: Sequence[int] = ()) -> "Network":
        """The same marks without any control, and without these edges. Each part counts from zero at its first mark."""
        kept, marks = np.delete(np.arange(len(self.runs)), list(left_out)), len(self.names)
        start, end = self.start[kept], self.end[kept]
        part, nowhere = components(start, end, marks)[1], np.zeros(marks, dtype=bool)
        zero = nowhere.copy()
        zero[np.unique(part, return_index=True)[1]] = True
        node, held = np.where(zero, 0, np.cumsum(~zero)), np.where(self.fixed, self.known, 0.0)
        return replace(
            self,
            runs=tuple(self.runs[edge] for edge in kept.tolist()) if left_out else self.runs,
            node=node,
            known=np.full(marks, np.nan),
            fixed=nowhere,
            datum=zero,
            part=part,
            tied=nowhere,
            start=start,
            end=end,
            tail=node[start],
            head=node[end],
            value=self.value[kept] + held[end] - held[start],
            sigma=self.sigma[kept],
            stations=self.stations[kept],
            correction=self.correction[kept],
            correlation=self.correlation[kept][:, kept] if self.correlation.nnz else sparse.csr_array((len(kept),) * 2),
        )

    @cached_property
    def edge_of(self) -> dict[int, int]:
        """Edge by run id."""
        return {run.id: edge for edge, run in enumerate(self.runs)}

    @cached_property
    def run_ids(self) -> Ints:
        return np.fromiter(map(attrgetter("id"), self.runs), np.intp)

    def edges_of(self, ids: Ints) -> Ints:
        """Of many runs at once; -1 for a run that is not here."""
        edges = self.run_ids.argsort()
        known = self.run_ids[edges]
        places = known.searchsorted(ids)
        return np.where(np.append(known, -1)[places] == ids, np.append(edges, -1)[places], -1)

    @cached_property
    def neighbours(self) -> tuple[Ints, Ints]:
        """(first, others): the marks one run away from mark i are `others[first[i]:first[i + 1]]`."""
        start, end = self.start[: len(self.runs)], self.end[: len(self.runs)]
        here = np.r_[start, end]
        return np.r_[0, np.bincount(here, minlength=len(self.names)).cumsum()], np.r_[end, start][here.argsort()]

    @cached_property
    def observed(self) -> Floats:
        """Per run, as measured."""
        return np.array([run.dh_m or 0.0 for run in self.runs])

    @cached_property
    def covariance(self) -> sparse.csr_array:
        if not self.correlation.nnz:
            return diagonal(self.sigma**2)
        scale = sparse.diags_array(self.sigma)
        return sparse.csr_array(scale @ (self.correlation + sparse.eye_array(self.edge_count)) @ scale)

    @cached_property
    def design(self) -> sparse.csr_array:
        """Edges by unknown nodes (all but the ground)."""
        return incidence(self.tail - 1, self.head - 1, self.node_count - 1)


def diagonal(values: Floats) -> sparse.csr_array:
    """Built by hand: at a thousand runs, SciPy's conversions cost more than the arithmetic."""
    places = np.arange(len(values) + 1)
    return sparse.csr_array((values, places[:-1], places), shape=(len(values), len(values)))


def incidence(tail: Ints, head: Ints, columns: int) -> sparse.csr_array:
    """-1 at each edge's tail and 1 at its head. A negative end has no column."""
    ends = np.stack([np.minimum(tail, head), np.maximum(tail, head)], 1)
    kept = (ends >= 0) & (tail != head)[:, None]
    signs, first = np.where(ends == head[:, None], 1.0, -1.0), np.append(0, kept.cumsum()[1::2])
    return sparse.csr_array((signs[kept], ends[kept], first), shape=(len(tail), columns))


def measured(runs: Sequence[Run]) -> list[Run]:
    return [run for run in runs if run.enabled and run.dh_m is not None]


def _correlation(project: Project, runs: Sequence[Run], benchmarks: Sequence[str]) -> sparse.csr_array:
    size = len(runs) + len(benchmarks)
    listed: list[tuple[object, object, float]] = [*project.run_correlations, *project.mark_correlations]
    if not listed:
        return sparse.csr_array((size, size))
    edge = {key: i for i, key in enumerate([*(run.id for run in runs), *benchmarks])}
    pairs = np.array([(edge[a], edge[b], rho) for a, b, rho in listed if a in edge and b in edge and a != b]).reshape(
        -1, 3
    )
    half = sparse.csr_array((pairs[:, 2], pairs[:, :2].T.astype(np.intp)), shape=(size, size))
    return sparse.csr_array(half + half.T)


def build_network(
    runs: Sequence[Run], project: Project, corrections: Mapping[int, float] | None = None, lone: Sequence[str] = ()
) -> Network:
    """A planned run enters with a value of zero, which serves for everything but heights and tests.

    `lone` marks may have no run: a set-up with only intermediate sights stands on them.
    """
    marks, settings = project.marks, project.settings
    named = [name for run in runs for name in (run.start, run.end)]
    names = tuple(dict.fromkeys([*named, *lone]))
    count = len(names)
    index = dict(zip(names, range(count), strict=True))
    start, end = np.fromiter(map(index.__getitem__, named), np.intp).reshape(-1, 2).T.copy()
    sigma, notices = run_sigmas(runs, settings)

    control = {index[name]: mark for name, mark in marks.items() if name in index and mark.role != "new"}
    known = np.full(count, np.nan)
    roles = {role: np.zeros(count, dtype=bool) for role in ("fixed", "weighted", "datum")}
    for i, mark in control.items():
        known[i], roles[mark.role][i] = mark.height_m, True
    fixed, weighted = roles["fixed"], np.flatnonzero(roles["weighted"])

    parts, part = components(start, end, count)
    tied = np.isin(part, part[fixed | roles["weighted"]])
    adrift = ~tied & ~np.isin(part, part[roles["datum"]])
    datum = ~tied & (roles["datum"] | adrift)
    pinned = np.flatnonzero(datum)[np.unique(part[datum], return_index=True)[1]]
    datum[adrift] = np.isin(np.flatnonzero(adrift), pinned)  # errors count from the same mark as heights
    unknown = ~fixed
    unknown[pinned] = False
    node = np.where(unknown, np.cumsum(unknown), 0)
    offset = np.where(fixed, known, 0.0)
    correction = np.array([corrections.get(run.id, 0.0) for run in runs]) if corrections else np.zeros(len(runs))
    dh = np.array([run.dh_m or 0.0 for run in runs], dtype=float) + correction
    counted = np.array([run.station_count or 0 for run in runs], dtype=float)
    worth = np.maximum(1, np.round((sigma / settings.station_sigma_m) ** 2))

    if parts > 1:
        notices.append(notice(N_("The network is in {parts} separate parts."), level="info", parts=parts))
    if adrift.any():
        template = N_(
            "No benchmark ties the heights here, so they are adjusted free, with zero at: {marks}. "
            "Give a mark its known height to tie them."
        )
        notices.append(notice(template, level="info", marks=listing(names[i] for i in pinned if adrift[i])))
    if idle := [names[i] for i in np.flatnonzero(roles["datum"] & tied)]:
        template = N_("These datum points are adjusted like new marks, because benchmarks tie their part: {marks}.")
        notices.append(notice(template, level="info", marks=listing(idle)))
    if unused := [name for name, mark in marks.items() if mark.role != "new" and name not in index]:
        template = N_("No run in use touches these benchmarks: {marks}.")
        notices.append(notice(template, level="info" if control else "warning", marks=listing(unused)))

    none = np.zeros(len(weighted), dtype=np.intp)
    return Network(
        runs=tuple(runs),
        names=names,
        index=index,
        node=node,
        known=known,
        fixed=fixed,
        datum=datum,
        part=part,
        tied=~adrift,
        start=np.r_[start, none - 1],
        end=np.r_[end, weighted],
        tail=np.r_[node[start], none],
        head=np.r_[node[end], node[weighted]],
        value=np.r_[dh - (offset[end] - offset[start]), known[weighted]],
        sigma=np.r_[sigma, [control[i].sigma_m or 0.0 for i in weighted.tolist()]],
        stations=np.r_[np.where(counted > 0, counted, worth), none],
        correction=correction,
        correlation=_correlation(project, runs, [names[i] for i in weighted.tolist()]),
        notices=tuple(notices),
    )
