"""Proving that there are too many circuits to list, in far less time than listing that many takes."""

from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from levelgui.engine.network import components
from levelgui.engine.polygons.chains import Chains
from levelgui.engine.polygons.walks import Walks

_CHAINS = 250
_INSIDE = -1
_FEW_JUNCTIONS = 32  # among which listing is the quicker


def surely_more_than(chains: Chains, core: Walks, most: int) -> bool:
    """False proves nothing."""
    if _least_by_blocks(chains, core) > most:
        return True
    return chains.junctions > _FEW_JUNCTIONS and least_by_frontier(chains, most) > most


def _least_by_blocks(chains: Chains, core: Walks) -> int:
    """A block with μ independent circuits has at least μ(μ + 1)/2 in all."""
    owner, members = np.repeat(np.arange(len(core)), core.sizes), len(core) + core.members
    blocks, block = components(owner, members, len(core) + len(chains))
    block = block[len(core) :]
    nodes = np.unique(np.repeat(block, 2) * chains.junctions + chains.ends) // max(chains.junctions, 1)
    circuits = np.bincount(block, minlength=blocks) - np.bincount(nodes.astype(np.intp), minlength=blocks) + 1
    return int((circuits * (circuits + 1) // 2).sum())


def least_by_frontier(chains: Chains, enough: int) -> int:
    """A lower bound on the circuits of two or more chains, exact on narrow networks (Knuth's SIMPATH).

    The chains are taken or left in turn. What matters of the choices so far is how the paths that they make pair
    up the junctions still in play, so choices with the same pairing are counted together.
    """
    turns, width = _turns(chains)
    # Beyond so many, the least promising are dropped, which can only lower the count. More chains need fewer.
    most_states = 400 if len(turns) < 50 else 100
    states, total = {tuple(range(width)): 1}, 0  # per slot: itself if untouched, else its path's other end
    for a, b, done in turns:
        following: dict[tuple[int, ...], int] = defaultdict(int)
        for state, ways in states.items():
            far_a, far_b = state[a], state[b]
            options = [list(state)]
            if far_a == b:
                total += ways * (_open_ends(state) == 2)
            elif far_a != _INSIDE != far_b:
                options.append(taken := list(state))
                taken[a] = taken[b] = _INSIDE
                taken[far_a], taken[far_b] = far_b, far_a
            for option in options:
                for slot in done:
                    if _INSIDE != option[slot] != slot:
                        break  # a loose end that nothing can reach any more
                    option[slot] = slot
                else:
                    following[tuple(option)] += ways
        if total > enough:
            break
        states = following
        if len(states) > most_states:
            states = dict(sorted(states.items(), key=lambda item: -item[1] / 3 ** _open_ends(item[0]))[:most_states])
    return total


def _open_ends(state: tuple[int, ...]) -> int:
    return sum([_INSIDE != far != slot for slot, far in enumerate(state)])


def _turns(chains: Chains) -> tuple[list[tuple[int, int, list[int]]], int]:
    """Per chain, the slots of its ends and those that it frees; and the number of slots."""
    ends = chains.ends.reshape(-1, 2)
    ends, size = ends[ends[:, 0] != ends[:, 1]], chains.junctions
    if not len(ends):
        return [], 0
    # An order that keeps the front narrow. The busiest junction, usually the ground, would spoil it.
    hub = np.bincount(ends.ravel()).argmax()
    rest = ends[(ends != hub).all(1)]
    rank = np.argsort(csgraph.reverse_cuthill_mckee(sparse.csr_array((np.ones(len(rest)), rest.T), shape=(size, size))))
    rank[hub] = -1
    ends = np.sort(rank[ends])
    pairs = ends[np.lexsort(ends.T)][:_CHAINS].tolist()
    last = {junction: turn for turn, pair in enumerate(pairs) for junction in pair}
    slots: dict[int, int] = {}
    free: list[int] = []
    turns = []
    for turn, pair in enumerate(pairs):
        for junction in pair:
            if junction not in slots:
                slots[junction] = free.pop() if free else len(slots)
        a, b = slots[pair[0]], slots[pair[1]]
        done = [slots.pop(junction) for junction in pair if last[junction] == turn]
        free += done
        turns.append((a, b, done))
    return turns, len(free)
