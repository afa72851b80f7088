"""Every circuit among a few dozen junctions, by growing all paths at once in arrays.

With `listing.all_circuits` alone, an edit among 1,000 runs takes three times as long, over half of its budget,
and the polygons come in another order than scripts have seen.
"""

import numpy as np

from levelgui.arrays import Ints
from levelgui.engine.polygons.chains import Chains
from levelgui.engine.polygons.walks import Walks
from levelgui.progress import Progress

MOST_JUNCTIONS = 63  # a set of them is one integer
_MOST_TRIES = 2_000_000


class SearchLimit(Exception):
    """The search used up its steps."""


def every_circuit(chains: Chains, max_stations: float, most: int, progress: Progress) -> Walks | None:
    """Raises SearchLimit if there are over `most`. None if the paths are too many to tell."""
    if chains.junctions > MOST_JUNCTIONS:
        return None
    target, stations = chains.ends, np.repeat(chains.stations, 2)
    loops = 2 * np.flatnonzero((target[::2] == target[1::2]) & (stations[::2] <= max_stations))
    ways, first, degree = chains.ways
    exits = np.full((chains.junctions, degree.max(initial=1)), -1)
    exits[target[ways ^ 1], np.arange(len(ways)) - np.repeat(first, degree)] = ways
    leads_to = np.where(exits < 0, 0, 1 << target[exits])
    beginning, barred, last_stops = _beginnings(chains)
    # Per path: which beginning it has, the junctions still open to it, its stations and its last step.
    own, step, used = np.arange(len(beginning)), beginning, stations[beginning]
    parent, unseen, rounds = own, ~barred, list[tuple[Ints, Ints, Ints, Ints]]()
    count, tries = len(loops), 0
    while len(step):
        progress.step()
        if (tries := tries + len(step) * exits.shape[1]) > _MOST_TRIES:
            return None
        at = target[step]
        unseen, stops = unseen ^ 1 << at, last_stops[own]
        near = np.flatnonzero(stops >> at & 1)
        onward, begun = exits[at[near]], beginning[own[near], None]
        home = (target[onward] == target[begun ^ 1]) & (onward >> 1 > begun >> 1)
        home &= used[near, None] + stations[onward] <= max_stations
        rounds.append((parent, step, near[home.nonzero()[0]], onward[home]))
        if (count := count + len(rounds[-1][2])) > most:
            raise SearchLimit
        alive = np.flatnonzero((stops & unseen != 0) & (used <= max_stations))  # a benchmark's edge adds none
        which, exit_ = np.divmod(np.flatnonzero(leads_to.take(at[alive], 0) & unseen[alive, None] != 0), exits.shape[1])
        parent = alive[which]
        step = exits[at[parent], exit_]
        own, unseen, used = own[parent], unseen[parent], used[parent] + stations[step]
    return Walks(loops, np.arange(len(loops) + 1)) + _traced(rounds)


def _beginnings(chains: Chains) -> tuple[Ints, Ints, Ints]:
    """First steps; for each, the junctions that are done with, and those from which it can come home.

    Junctions are taken away one by one, the least connected first. A circuit begins at the first of its own to go,
    by the lower-numbered of its two chains there.
    """
    left = {junction: sorted(ways) for junction, ways in enumerate(chains.leaving)}
    found, gone = [], 0
    while left:
        junction = min(left, key=lambda j: len(left[j]))
        ways, gone, later = left.pop(junction), gone | 1 << junction, 0
        for step, other in reversed(ways):
            if later:
                found.append((step, gone, later))
            later |= 1 << other
            left[other].remove((step ^ 1, junction))
    steps, barred, last_stops = np.array(found, dtype=np.intp).reshape(-1, 3).T
    return steps, barred, last_stops


def _traced(rounds: list[tuple[Ints, Ints, Ints, Ints]]) -> Walks:
    """Each round has its paths' parents and last steps, and the paths that close with the steps that do it."""
    sizes = np.repeat(np.arange(len(rounds)) + 2, [len(closed) for _parent, _step, closed, _closing in rounds])
    walks = Walks.sized(np.zeros(sizes.sum(), dtype=np.intp), sizes)
    paths = np.zeros(0, dtype=np.intp)
    for depth, (parent, step, closed, closing) in reversed(list(enumerate(rounds))):
        paths = np.append(closed, paths)
        places = walks.first[len(walks) - len(paths) : -1] + depth
        walks.steps[places], walks.steps[places[: len(closed)] + 1] = step[paths], closing
        paths = parent[paths]
    return walks
