"""The core set: the shortest circuit through each chain, completed to span all circuits."""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import pairwise
from math import inf

import numpy as np

from levelgui.arrays import Ints
from levelgui.engine.polygons.chains import Chains
from levelgui.engine.polygons.core_set_batched import short_circuits
from levelgui.engine.polygons.walks import Steps, Walks
from levelgui.progress import Progress, watched

_FEW = 64  # chains that are sooner searched one by one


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
    found = _shortest_circuits(chains, np.flatnonzero(~loop), None, progress)
    found = found.take(found.lasts.argsort())
    circuits = Walks(2 * np.flatnonzero(loop), np.arange(loop.sum() + 1)) + chains.distinct(found)
    rank = chains.chord_ranks
    # The latest chord of each further circuit leads no other, which makes it independent of them.
    wanted = np.flatnonzero(~np.isin(rank, [0, *_leading_chords(circuits, rank)]))
    return circuits + _shortest_circuits(chains, wanted, rank, progress)


def _shortest_circuits(chains: Chains, wanted: Ints, rank: Ints | None, progress: Progress) -> Walks:
    chains = chains.thinned(rank)
    found, left = short_circuits(chains, wanted, rank, progress) if len(wanted) > _FEW else (Walks.of([]), wanted)
    ranks = None if rank is None else rank.tolist()
    return found + Walks.of([shortest_circuit(chains, chain, ranks) for chain in watched(left.tolist(), 16)])


def _leading_chords(circuits: Walks, rank: Ints, as_given: bool = False) -> dict[int, int]:
    """Gaussian elimination over GF(2) on the circuits' chords: for each chord that leads one, that circuit."""
    pivots: dict[int, tuple[set[int], int]] = {}
    ranks = rank[circuits.members]
    chords, bounds = ranks[ranks > 0].tolist(), np.append(0, np.cumsum(ranks > 0))[circuits.first].tolist()
    rows = [(set(chords[start:stop]), i) for i, (start, stop) in enumerate(pairwise(bounds)) if start < stop]
    for row, number in rows if as_given else sorted(rows, key=lambda pair: max(pair[0])):
        while row and (lead := max(row)) in pivots:
            row ^= pivots[lead][0]
        if row:
            pivots[lead] = (row, number)
    return {lead: number for lead, (_row, number) in pivots.items()}


def independent_circuits(chains: Chains, circuits: Walks) -> Ints:
    """The places of those that are no sum of earlier ones."""
    rank = chains.chord_ranks
    loops = np.flatnonzero(circuits.sizes == 1)
    return np.append(loops, np.fromiter(_leading_chords(circuits, rank, as_given=True).values(), np.intp))
