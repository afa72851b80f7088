"""Proposing a few short runs that make every blunder locatable, or small enough. Greedy, then pruned."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count, islice, pairwise
from math import dist

import numpy as np
from msgspec.structs import replace
from scipy import sparse

from levelgui.arrays import Floats, Labels
from levelgui.engine.network import Network, alone, run_sigmas, without
from levelgui.engine.planning.expected_accuracy import Expectation, expect
from levelgui.engine.reliability import found_factor
from levelgui.i18n import _
from levelgui.model import Mark, Project, Run
from levelgui.progress import Progress

_NEIGHBOURS = 10
_MOST_RUNS = 300
_HIGHEST_R = 0.9  # more takes ten repetitions and over


@dataclass(frozen=True, eq=False)
class Proposal:
    runs: tuple[Run, ...]
    before: Expectation
    after: Expectation
    out_of_reach: tuple[Run, ...] = ()  # still above the size that is to be found


@dataclass(frozen=True)
class _Candidate:
    run: Run
    marks: tuple[int, int]
    path: tuple[int, ...]  # the edges that it bypasses
    cost: float


class _Routes:
    """New runs between nearby marks: as long as the way through the network, or straight if coordinates tell."""

    def __init__(self, network: Network, project: Project) -> None:
        self.network = network
        self.places = [project.marks[name].coordinates if name in project.marks else None for name in network.names]
        self.setup = float(np.median(network.stations[: len(network.runs)]))  # the price of one more trip
        self.leaving: list[list[tuple[int, int]]] = [[] for _name in network.names]
        for edge in range(len(network.runs)):
            a, b = int(network.start[edge]), int(network.end[edge])
            self.leaving[a].append((edge, b))
            self.leaving[b].append((edge, a))

    def repeat(self, edge: int) -> _Candidate:
        return self._candidate((int(self.network.end[edge]), int(self.network.start[edge])), (edge,))

    def around(self, mark: int) -> Iterator[_Candidate]:
        heap: list[tuple[float, tuple[int, ...], tuple[int, ...]]] = [(0.0, (mark,), ())]
        seen = set()
        while heap:
            distance, marks, path = heappop(heap)
            if marks[-1] not in seen:
                seen.add(marks[-1])
                if path:
                    yield self._candidate(marks, path)
                for edge, other in self.leaving[marks[-1]]:
                    heappush(heap, (distance + self.network.stations[edge], (*marks, other), (*path, edge)))

    def _candidate(self, marks: tuple[int, ...], path: tuple[int, ...]) -> _Candidate:
        network = self.network
        runs = [network.runs[edge] for edge in path]
        places = [place for mark in marks if (place := self.places[mark])]
        share = 1.0
        if len(places) == len(marks) and (along := sum(dist(a, b) for a, b in pairwise(places))):
            share = max(dist(places[0], places[-1]) / along, 0.05)
        stations = share * float(network.stations[list(path)].sum())
        own = any(run.sigma_m for run in runs)
        run = Run(
            0,
            network.names[marks[0]],
            network.names[marks[-1]],
            None,
            max(1, round(stations)) if all(run.station_count for run in runs) else None,
            round(share * sum(run.length_m or 0 for run in runs), 1) if all(run.length_m for run in runs) else None,
            round(float(share * (network.sigma[list(path)] ** 2).sum()) ** 0.5, 9) if own else None,
            class_name=runs[0].class_name,
        )
        return _Candidate(run, (marks[0], marks[-1]), path, stations + self.setup)


def strengthen(
    project: Project, cycle: int, target_m: float | None = None, progress: Progress | None = None
) -> Proposal:
    """To P₁ = 1, or every run to `target_m`. Runs that are planned already count as measured."""
    progress = progress or Progress()
    progress.step(_("Looking for runs to add"))
    before = expect(project.cycles[cycle].runs, project, progress)
    if not before.network.runs:
        return Proposal((), before, before)
    added = _joins(before.network, project)
    joined = expect([*before.network.runs, *added], project, progress) if added else before
    added += (
        _to_locate_all(joined, project, progress)
        if target_m is None
        else _to_reach(joined, project, target_m, progress)
    )
    runs = tuple(replace(run, id=run_id) for run_id, run in zip(count(project.next_run_id()), added))
    after = expect([*before.network.runs, *runs], project, progress)
    found = after.reliability.found
    left = () if target_m is None else tuple(r for i, r in enumerate(after.network.runs) if not found[i] <= target_m)
    return Proposal(runs, before, after, left)


def _joins(network: Network, project: Project) -> list[Run]:
    """A run to each part that no benchmark ties: between the nearest marks, or as long as a usual run."""
    places = np.array([complex(*(project.marks.get(name, Mark()).coordinates or (np.nan,))) for name in network.names])
    usual = network.runs[int(np.argsort(network.stations[: len(network.runs)])[len(network.runs) // 2])]
    reached = network.tied.copy() if network.tied.any() else network.part == np.bincount(network.part).argmax()
    joins = []
    while not reached.all():
        inside, own = np.flatnonzero(reached), np.flatnonzero(network.part == network.part[reached.argmin()])
        gaps = np.array([np.nan_to_num(abs(places[inside] - places[mark]), nan=np.inf).min() for mark in own])
        end = own[gaps.argmin()]
        start = inside[np.nan_to_num(abs(places[inside] - places[end]), nan=np.inf).argmin()]
        share = max(float(gaps.min()), 1.0) / usual.length_m if usual.length_m and np.isfinite(gaps.min()) else 1.0
        stations = usual.station_count and max(1, round(share * usual.station_count))
        length, sigma = (
            usual.length_m and round(share * usual.length_m, 1),
            usual.sigma_m and usual.sigma_m * share**0.5,
        )
        joins.append(
            Run(0, network.names[start], network.names[end], None, stations, length, sigma, class_name=usual.class_name)
        )
        reached[own] = True
    return joins


def _to_locate_all(before: Expectation, project: Project, progress: Progress) -> list[Run]:
    network, routes = before.network, _Routes(before.network, project)
    weak = np.flatnonzero(~before.reliability.identifiable[: len(network.runs)]).tolist()
    found: dict[tuple[int, ...], _Candidate] = {(edge,): routes.repeat(edge) for edge in weak}
    for mark in np.unique(np.r_[network.start[weak], network.end[weak]]).tolist():
        progress.step()
        for candidate in islice(routes.around(mark), _NEIGHBOURS):
            found.setdefault(tuple(sorted(candidate.path)), candidate)
    if not found:
        return []
    # Favouring runs that join two thinly tied marks usually needs fewer, but not always.
    plans = [_cover(before, list(found.values()), bonus, progress) for bonus in (0.0, 1.0, 3.0)]
    return [candidate.run for candidate in min(plans, key=lambda plan: sum(c.cost for c in plan))]


def _cover(before: Expectation, candidates: Sequence[_Candidate], bonus: float, progress: Progress) -> list[_Candidate]:
    """A new run XORs a fresh label onto the edges that it bypasses, which splits their classes."""
    network, labels = before.network, before.reliability.labels.copy()
    edges, random = network.edge_count, np.random.default_rng(1)
    owner = np.repeat(np.arange(len(candidates)), [len(c.path) for c in candidates])
    bypassed = np.concatenate([c.path for c in candidates])
    cost, ends = np.array([c.cost for c in candidates]), network.node[np.array([c.marks for c in candidates])]
    degree = np.bincount(np.r_[network.tail, network.head])

    def unlocated(labels: Labels, dropped: Sequence[int] = ()) -> int:
        lost = ~alone(labels)
        lost[len(network.runs) : edges] = False
        lost[list(dropped)] = False
        return int(lost.sum())

    chosen: list[_Candidate] = []
    at_first = unlocated(labels)
    while left := unlocated(labels):
        progress.step(fraction=max(0.0, 1 - left / at_first))
        values, group, sizes = np.unique(labels, return_inverse=True, return_counts=True)
        passed = sparse.csr_array((np.ones(len(owner)), (owner, group[bypassed]))).tocoo()
        splits = np.where(values[passed.col] == 0, passed.data, passed.data < sizes[passed.col])
        gain = np.bincount(passed.row, splits, len(candidates))
        best = int(((gain + bonus * (gain > 0) * (degree[ends] < 3).all(1)) / cost).argmax())
        fresh = random.integers(1, 2**64, dtype=np.uint64)
        labels[list(candidates[best].path)] ^= fresh
        labels = np.append(labels, fresh)
        np.add.at(degree, ends[best], 1)
        chosen.append(candidates[best])

    dropped: list[int] = []
    for position in sorted(range(len(chosen)), key=lambda i: -chosen[i].cost):
        fewer = without(labels, [edges + position])
        if not unlocated(fewer, [*dropped, edges + position]):
            labels, dropped = fewer, [*dropped, edges + position]
    return [candidate for position, candidate in enumerate(chosen) if edges + position not in dropped]


def _to_reach(before: Expectation, project: Project, target: float, progress: Progress) -> list[Run]:
    def needed(sigma: Floats, state: Expectation) -> Floats:
        """The redundancy number at which the search finds the target."""
        return (found_factor(state.adjustment, project.settings) * sigma / target) ** 2 * (1 + 1e-9)

    def shortfall(state: Expectation) -> Floats:
        want = needed(state.network.sigma, state)
        want[(want > _HIGHEST_R) | (np.arange(len(want)) >= len(state.network.runs))] = 0
        return want - state.reliability.redundancy

    added: list[Run] = []
    state = before
    while (short := shortfall(state)).max() > 0 and len(added) < _MOST_RUNS:
        progress.step()
        network, worst = state.network, int(short.argmax())
        routes = _Routes(network, project)
        ends = (int(network.start[worst]), int(network.end[worst]))
        starts = {*ends, *(c.marks[1] for end in ends for c in islice(routes.around(end), 3))}
        nearby = (c for start in sorted(starts) for c in islice(routes.around(start), _NEIGHBOURS))
        candidates = [routes.repeat(worst), *(c for c in nearby if worst in c.path)]

        # One more observation lowers each adjusted variance by (its covariance with it)² / (its own + σ²).
        sigma = run_sigmas([c.run for c in candidates], project.settings)[0]
        a, b = np.array([c.marks for c in candidates]).T
        each = np.arange(len(candidates))
        rows = np.zeros((len(network.names), len(candidates)))
        rows[b, each] += 1
        rows[a, each] -= 1
        shifts = state.adjustment.mark_cofactors(rows)
        total = sigma**2 + shifts[b, each] - shifts[a, each]
        shifts = np.r_[shifts, np.zeros((1, len(candidates)))]  # mark -1 is the ground
        gained = (shifts[network.end] - shifts[network.start]) ** 2 / total * state.adjustment.weight[:, None]
        own = np.where(
            needed(sigma, state) > _HIGHEST_R, np.inf, np.maximum(needed(sigma, state) - sigma**2 / total, 0)
        )
        benefit = np.minimum(gained, np.maximum(short, 0)[:, None]).sum(0) - own
        added.append(candidates[int((benefit / [c.cost for c in candidates]).argmax())].run)
        state = expect([*before.network.runs, *added], project, progress)

    if short.max() <= 0:
        for position in range(len(added) - 1, -1, -1):
            progress.step()
            fewer = added[:position] + added[position + 1 :]
            if shortfall(expect([*before.network.runs, *fewer], project, progress)).max() <= 0:
                added = fewer
    return added
