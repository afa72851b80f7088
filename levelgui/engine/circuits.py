"""Finding circuits: the shortest through each chain, a spanning set, or all of them."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from math import inf

import numpy as np

from levelgui.arrays import Ints
from levelgui.engine.chains import Chains
from levelgui.engine.kept_circuits import KeptCircuits
from levelgui.engine.short_circuits import short_circuits
from levelgui.engine.walks import Steps, Walks
from levelgui.progress import Progress, watched

_FEW = 64  # chains that are sooner searched one by one
_kept = KeptCircuits()


class SearchLimit(Exception):
    """The search used up its steps."""


def shortest_circuit(chains: Chains, chain: int, rank: Sequence[int] | None = None) -> Steps:
    """By variance. Dijkstra from both ends, always on the side with the smaller frontier.

    With a `rank`, only by way of chains that rank below this one.
    """
    source, goal = chains.target[2 * chain], chains.target[2 * chain + 1]
    leaving, variance = chains.leaving, chains.costs
    distances = ({source: 0.0}, {goal: 0.0})
    came: tuple[dict[int, int], dict[int, int]] = ({}, {})
    heaps = ([(0.0, source)], [(0.0, goal)])
    best, meeting = inf, source
    while heaps[0] and heaps[1] and heaps[0][0][0] + heaps[1][0][0] < best:
        # Looking at the next node's degree keeps clear of the ground, which may join thousands of chains.
        side = len(heaps[0]) + len(leaving[heaps[0][0][1]]) > len(heaps[1]) + len(leaving[heaps[1][0][1]])
        heap, near, far, arrived = heaps[side], distances[side], distances[not side], came[side]
        distance, node = heappop(heap)
        if distance > near[node]:
            continue
        for step, other in leaving[node]:
            reach = distance + variance[step >> 1]
            if reach < near.get(other, inf) and step >> 1 != chain and (not rank or rank[step >> 1] < rank[chain]):
                near[other], arrived[other] = reach, step
                heappush(heap, (reach, other))
                if other in far and reach + far[other] < best:
                    best, meeting = reach + far[other], other
    halves: tuple[Steps, Steps] = ([], [])
    for half, arrived in zip(halves, came, strict=True):
        node = meeting
        while node in arrived:
            half.append(arrived[node])
            node = chains.target[arrived[node] ^ 1]
    return [*reversed(halves[0]), *(step ^ 1 for step in halves[1]), 2 * chain]


def core_circuits(chains: Chains, progress: Progress) -> Walks:
    """The shortest circuit through each chain, completed so that every circuit is a sum of them."""
    loop = chains.ends[0::2] == chains.ends[1::2]
    found = _kept.still_shortest(chains)
    found += _shortest_circuits(chains, np.setdiff1d(np.flatnonzero(~loop), found.lasts, True), None, progress)
    found = found.take(found.lasts.argsort())
    _kept.keep(chains, found)
    circuits = Walks(2 * np.flatnonzero(loop), np.arange(loop.sum() + 1)) + chains.distinct(found)
    rank = np.array(_chord_ranks(chains), dtype=np.intp)
    # The latest chord of each further circuit leads no other, which makes it independent of them.
    wanted = np.flatnonzero(~np.isin(rank, [0, *_leading_chords(circuits, rank)]))
    return circuits + _shortest_circuits(chains, wanted, rank, progress)


def _shortest_circuits(chains: Chains, wanted: Ints, rank: Ints | None, progress: Progress) -> Walks:
    found, left = short_circuits(chains, wanted, rank, progress) if len(wanted) > _FEW else (Walks.of([]), wanted)
    ranks = None if rank is None else rank.tolist()
    return found + Walks.of([shortest_circuit(chains, chain, ranks) for chain in watched(left.tolist(), 16)])


def _chord_ranks(chains: Chains) -> list[int]:
    """0 on a breadth-first forest; the other chains are numbered as the search passes them."""
    rank = [-1] * len(chains)
    seen = bytearray(chains.junctions)
    count = 0
    for root in range(len(seen)):
        if seen[root]:
            continue
        seen[root] = True
        queue = [root]
        for node in queue:
            for step, other in chains.leaving[node]:
                if not seen[other]:
                    seen[other], rank[step >> 1] = True, 0
                    queue.append(other)
                elif rank[step >> 1] < 0:
                    rank[step >> 1] = count = count + 1
    return [max(own, 0) for own in rank]  # a loop is its own circuit already


def _leading_chords(circuits: Walks, rank: Ints) -> set[int]:
    """Gaussian elimination over GF(2) on the circuits' chords."""
    pivots: dict[int, set[int]] = {}
    ranks = rank[circuits.members]
    chords, bounds = ranks[ranks > 0].tolist(), np.append(0, np.cumsum(ranks > 0))[circuits.first].tolist()
    rows = [set(chords[start:stop]) for start, stop in pairwise(bounds)]
    for row in sorted(filter(None, rows), key=max):
        while row and (lead := max(row)) in pivots:
            row ^= pivots[lead]
        if row:
            pivots[lead] = row
    return set(pivots)


def all_circuits(chains: Chains, max_stations: float, budget: int, progress: Progress) -> Iterator[Steps]:
    """Every circuit within the limit, once: those whose last-numbered chain is 0, then 1, and so on.

    Johnson's blocking skips dead ends. A branch cut off by the limit blocks nothing, since a shorter way
    to it may still fit. Raises SearchLimit after `budget` steps.
    """
    stations, target = chains.stations.tolist(), chains.target
    leaving: list[list[tuple[int, int]]] = [[] for _junction in chains.leaving]
    for chain in range(len(chains)):
        progress.step(fraction=chain / len(chains))
        source, goal = target[2 * chain], target[2 * chain + 1]
        if source == goal:
            if stations[chain] <= max_stations:
                yield [2 * chain]
            continue
        to_goal = _distances(leaving, stations, goal, max_stations - stations[chain])
        budget -= len(to_goal)
        path, blocked = [2 * chain], {source}
        waiting: dict[int, set[int]] = {}
        stack = [(source, iter(leaving[source]), stations[chain])] if source in to_goal else []
        alive = [False]
        while stack:
            budget -= 1
            if budget < 0:
                raise SearchLimit
            if budget % 4096 == 0:
                progress.step(fraction=chain / len(chains))
            node, onward, used = stack[-1]
            for step, other in onward:
                total = used + stations[step >> 1]
                if other not in to_goal or total + to_goal[other] > max_stations:
                    alive[-1] = True
                elif other == goal:
                    alive[-1] = True
                    yield [*path, step]
                elif other not in blocked:
                    blocked.add(other)
                    path.append(step)
                    stack.append((other, iter(leaving[other]), total))
                    alive.append(False)
                    break
            else:
                stack.pop()
                path.pop()
                if alive.pop():
                    _unblock(node, blocked, waiting, {frame[0] for frame in stack} if node in waiting else set())
                    if alive:
                        alive[-1] = True
                else:
                    for _step, other in leaving[node]:
                        waiting.setdefault(other, set()).add(node)
        leaving[goal].append((2 * chain, source))
        leaving[source].append((2 * chain + 1, goal))


def _unblock(node: int, blocked: set[int], waiting: dict[int, set[int]], on_path: set[int]) -> None:
    pending = [node]
    while pending:
        node = pending.pop()
        if node in blocked and node not in on_path:
            blocked.remove(node)
            pending += waiting.pop(node, ())


def _distances(
    leaving: Sequence[Sequence[tuple[int, int]]], cost: Sequence[float], source: int, limit: float
) -> dict[int, float]:
    settled: dict[int, float] = {}
    heap = [(0.0, source)]
    while heap:
        distance, node = heappop(heap)
        if distance <= limit and node not in settled:
            settled[node] = distance
            for step, other in leaving[node]:
                if other not in settled:
                    heappush(heap, (distance + cost[step >> 1], other))
    return settled
