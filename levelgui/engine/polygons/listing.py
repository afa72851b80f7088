"""Listing every circuit within a station limit."""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from math import inf

import numpy as np

from levelgui.engine.network import components
from levelgui.engine.polygons.chains import Chains
from levelgui.engine.polygons.listing_batched import SearchLimit, every_circuit
from levelgui.engine.polygons.walks import Steps, Walks
from levelgui.progress import Progress

MOST_POLYGONS = {"auto": 5_000, "all": 200_000}
_STEPS_PER_POLYGON = 60
_MOST_STEPS = 10_000_000  # along all polygons together: about a gigabyte


def list_all(chains: Chains, core: Walks, limit: int | None, mode: str, progress: Progress) -> tuple[Walks, bool]:
    """The circuits, and whether they are all. If not, there are none unless they were asked for."""
    most = MOST_POLYGONS[mode] + len(core)
    if mode == "auto" and limit is None and _least_count(chains, core) > most:
        return Walks.of([]), False
    sizes, circuits, room = chains.walks.sizes, list[Steps](), _MOST_STEPS
    try:
        listed = every_circuit(chains, limit or inf, most, progress)
        if listed is not None and sizes[listed.members].sum() <= room:
            return listed, True
    except SearchLimit:
        if mode == "auto":
            return Walks.of([]), False
    lengths = sizes.tolist()
    try:
        for circuit in all_circuits(chains, limit or inf, MOST_POLYGONS[mode] * _STEPS_PER_POLYGON, progress):
            room -= sum([lengths[step >> 1] for step in circuit])
            if len(circuits) == most or room < 0:
                raise SearchLimit
            circuits.append(circuit)
    except SearchLimit:
        return Walks.of(circuits if mode == "all" else []), False
    return Walks.of(circuits), True


def _least_count(chains: Chains, core: Walks) -> int:
    """A block with μ independent circuits has at least μ(μ + 1)/2 in all."""
    owner, members = np.repeat(np.arange(len(core)), core.sizes), len(core) + core.members
    blocks, block = components(owner, members, len(core) + len(chains))
    block = block[len(core) :]
    nodes = np.unique(np.repeat(block, 2) * chains.junctions + chains.ends) // max(chains.junctions, 1)
    circuits = np.bincount(block, minlength=blocks) - np.bincount(nodes.astype(np.intp), minlength=blocks) + 1
    return int((circuits * (circuits + 1) // 2).sum())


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
