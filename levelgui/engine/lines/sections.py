"""Sections: the stretches of a line that a standard judges, whichever of the points inside them are marks."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import fsum, hypot

import numpy as np
from msgspec.structs import replace

from levelgui.engine.field import Means, Pair, RepeatedSection, repeated_sections
from levelgui.engine.lines.routes import Leg, unbroken
from levelgui.engine.network import Network, run_sigmas
from levelgui.i18n import N_
from levelgui.model import Notice, Project, Run, notice
from levelgui.model.families import MARK_WORDS, families
from levelgui.model.notices import listing

_LONGEST_STATION_M = 200.0
_DOUBLE_RUN_SHARE = 0.5  # of the sections. If so many were levelled twice, the others were probably meant to be


@dataclass(frozen=True, eq=False)
class Sections:
    of_lines: tuple[tuple[Run, ...], ...]  # the runs of each. Any other run is a section by itself
    repeated: tuple[RepeatedSection, ...]  # a running of several runs stands there as one, under its first run's id
    legs: dict[int, Sequence[Leg]]  # of those runnings
    without_return: tuple[Run, ...]

    @cached_property
    def pairs(self) -> tuple[Pair, ...]:
        return tuple(pair for section in self.repeated for pair in section.pairs)

    def legs_of(self, running: Run) -> Sequence[Leg]:
        return self.legs.get(running.id, (Leg(running, False),))

    def runs_of(self, running: Run) -> tuple[Run, ...]:
        return tuple(leg.run for leg in self.legs_of(running))

    @property
    def notices(self) -> list[Notice]:
        template = N_("Most sections were levelled both ways. These have no return run: {runs}.")
        labels = [run.label for run in self.without_return]
        return [notice(template, runs=listing(labels, 20))] if labels else []

    def means_in(self, network: Network) -> Means | None:
        """Of the repeated sections that a standard judges. A class that gives only σ tests every polygon as it is."""
        if not self.repeated or network.correlation.nnz:
            return None
        sections = [
            section
            for section in self.repeated
            if all(pair.by_standard for pair in section.pairs) and self._stands_whole(section, network)
        ]
        # A step is twice its edge's number, plus one if it goes against the run.
        running, sign = np.full(network.edge_count, -1), np.ones(network.edge_count)
        section_of: list[int] = []
        pairs, pair_walks = {}, []
        for place, section in enumerate(sections):
            number, steps = {}, {}
            for run in section.runnings:
                number[run.id] = len(section_of)
                section_of.append(place)
                steps[run.id] = [2 * network.edge_of[leg.run.id] + leg.backwards for leg in self.legs_of(run)]
                against = run.start != section.runnings[0].start
                for step in steps[run.id]:
                    running[step >> 1], sign[step >> 1] = number[run.id], 1 if bool(step & 1) == against else -1
            for pair in section.pairs:
                out, home = steps[pair.forward.id], steps[pair.back.id]
                pairs[number[pair.forward.id], number[pair.back.id]] = pair
                pair_walks.append(out + ([step ^ 1 for step in reversed(home)] if pair.same_way else home))
        return Means(running, sign, np.array(section_of), pairs, pair_walks) if sections else None

    def _stands_whole(self, section: RepeatedSection, network: Network) -> bool:
        """Whether the network has all its runs, and no sight that became a run branches off inside it."""
        legs = [self.legs_of(running) for running in section.runnings]
        if not all(leg.run.id in network.edge_of for own in legs for leg in own):
            return False
        passes = Counter(network.index[leg.start] for own in legs for leg in own[1:])
        first = network.neighbours[0]
        return all(first[mark + 1] - first[mark] == 2 * count for mark, count in passes.items())


def _counting_the_way(names: Iterable[str], project: Project) -> set[str]:
    """Those that look like a counter's numbers, and are no benchmarks."""
    counted = {name for name, family in families(names).items() if not MARK_WORDS.fullmatch(family.prefix)}
    return counted - {name for name, mark in project.marks.items() if mark.role != "new"}


def _logged_sections(runs: Sequence[Run], project: Project) -> Iterator[list[Leg]]:
    """Lines are cut at all marks but those that only count the way: no line ends there, and no other way leaves."""
    chains = [legs for parts in unbroken(runs).values() for legs in parts]
    counted = _counting_the_way((leg.start for legs in chains for leg in legs[1:]), project)
    counted -= {name for legs in chains for name in (legs[0].start, legs[-1].end)}
    neighbours = defaultdict(set)
    for run in runs if counted else ():
        for here, there in ((run.start, run.end), (run.end, run.start)):
            if here in counted:
                neighbours[here].add(there)
    for legs in chains:
        section = [legs[0]]
        for leg in legs[1:]:
            turns_back = leg.end == section[-1].start
            if len(neighbours.get(leg.start, ())) != 2 or turns_back:
                yield section
                section = []
            section.append(leg)
        yield section


def _join_the_same_marks(one: Run, other: Run) -> bool:
    return (other.start, other.end) in ((one.start, one.end), (one.end, one.start))


def _typed_chains(runs: Sequence[Run], project: Project) -> Iterator[list[Leg]]:
    """Typed runs that follow each other through marks that only count the way."""
    degree = Counter(name for run in runs for name in (run.start, run.end))
    counted = _counting_the_way((name for name, count in degree.items() if count == 2), project)
    typed = [run for run in runs if not run.stations and (run.start in counted or run.end in counted)]
    runs_at = defaultdict(list)
    for run in typed:
        runs_at[run.start].append(run)
        runs_at[run.end].append(run)
    # Where both runs at a mark lead to the same place, the way turns back: they are two runnings of one section.
    inner = {name for name in counted if len(runs_at[name]) == 2 and not _join_the_same_marks(*runs_at[name])}
    seen = set()
    for run in typed:
        if run.id in seen or (run.start in inner) == (run.end in inner):
            continue
        legs = [Leg(run, run.start in inner)]
        while (at := legs[-1].end) in inner:
            onward = next(other for other in runs_at[at] if other is not legs[-1].run)
            legs.append(Leg(onward, onward.start != at))
        seen.add(legs[-1].run.id)
        if 2 * sum(leg.backwards for leg in legs) > len(legs):
            legs = [Leg(leg.run, not leg.backwards) for leg in reversed(legs)]
        yield legs


def _is_one_station(run: Run) -> bool:
    return run.station_count == 1 if run.station_count else 0 < (run.length_m or 0) <= _LONGEST_STATION_M


def _as_one(legs: Sequence[Leg], project: Project, corrections: Mapping[int, float]) -> tuple[Run, float]:
    """In the direction in which it was measured, with its correction."""
    runs, signs = [leg.run for leg in legs], [-1 if leg.backwards else 1 for leg in legs]
    counts, lengths = [run.station_count or 0 for run in runs], [run.length_m or 0.0 for run in runs]
    whole = replace(
        runs[0],
        start=legs[0].start,
        end=legs[-1].end,
        dh_m=fsum(sign * (run.dh_m or 0.0) for sign, run in zip(signs, runs, strict=True)),
        station_count=sum(counts) if all(counts) else None,
        length_m=sum(lengths) if all(lengths) else None,
        sigma_m=hypot(*run_sigmas(runs, project.settings)[0].tolist()),
        stations=(),
    )
    return whole, sum(sign * corrections.get(run.id, 0.0) for sign, run in zip(signs, runs, strict=True))


def _without_return(runnings: Sequence[Run], repeated: Collection[RepeatedSection]) -> tuple[Run, ...]:
    sections = len(runnings) - sum(len(section.runnings) - 1 for section in repeated)
    if len(repeated) < max(2, _DOUBLE_RUN_SHARE * sections):
        return ()
    between = Counter(frozenset((run.start, run.end)) for run in runnings)
    return tuple(run for run in runnings if run.start != run.end and between[frozenset((run.start, run.end))] == 1)


def find_sections(runs: Sequence[Run], project: Project, corrections: Mapping[int, float]) -> Sections:
    """Of the project's own runs."""
    logged, typed = list(_logged_sections(runs, project)), list(_typed_chains(runs, project))
    # A table with a row to each station is a line written out. Longer typed runs end at marks of their own.
    by_station = [legs for legs in typed if all(_is_one_station(leg.run) for leg in legs)]
    wholes, legs_of, totals = {}, {}, dict(corrections)
    for legs in (*logged, *by_station):
        if len(legs) > 1 or legs[0].backwards:
            whole, correction = _as_one(legs, project, corrections)
            wholes[whole.id], legs_of[whole.id], totals[whole.id] = whole, legs, correction
    inside = {leg.run.id for legs in legs_of.values() for leg in legs[1:]}
    runnings = [wholes.get(run.id, run) for run in runs if run.id not in inside] if wholes else runs
    repeated = repeated_sections(runnings, project, totals)
    one_way = [legs for legs in typed if not any(leg.backwards for leg in legs)]
    of_lines = tuple(tuple(leg.run for leg in legs) for legs in (*logged, *one_way))
    return Sections(of_lines, repeated, dict(legs_of), _without_return(runnings, repeated))
