"""Sections: the stretches of a line that a standard judges, whichever of the points inside them are marks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import fsum, hypot

from msgspec.structs import replace

from levelgui.engine.field import Pair, pair_up
from levelgui.engine.lines.routes import Leg, LevelLine, unbroken
from levelgui.engine.network import run_sigmas
from levelgui.i18n import N_
from levelgui.model import Notice, Project, Run, notice
from levelgui.model.families import MARK_WORDS, families
from levelgui.model.notices import listing


@dataclass(frozen=True, eq=False)
class Sections:
    of_lines: tuple[tuple[Run, ...], ...]  # the runs of each. Any other run is a section by itself
    pairs: tuple[Pair, ...]  # forward and back; a section of several runs stands there as one, under its first id
    members: dict[int, tuple[Run, ...]]  # of those
    without_return: tuple[Run, ...]

    def runs_of(self, whole: Run) -> tuple[Run, ...]:
        return self.members.get(whole.id, (whole,))

    @property
    def notices(self) -> list[Notice]:
        template = N_("Most sections were levelled both ways. These have no return run: {runs}.")
        labels = [run.label for run in self.without_return]
        return [notice(template, runs=listing(labels, 20))] if labels else []


def _passed_over(chains: Sequence[Sequence[Leg]], runs: Sequence[Run], project: Project) -> set[str]:
    """The marks that only count the way along: no line ends there, and no other way leaves them."""
    inner = families(leg.start for legs in chains for leg in legs[1:])
    counted = {name for name, family in inner.items() if not MARK_WORDS.fullmatch(family.prefix)}
    counted -= {name for name, mark in project.marks.items() if mark.role != "new"}
    counted -= {name for legs in chains for name in (legs[0].start, legs[-1].end)}
    neighbours = defaultdict(set)
    for run in runs if counted else ():
        for here, there in ((run.start, run.end), (run.end, run.start)):
            if here in counted:
                neighbours[here].add(there)
    return {name for name in counted if len(neighbours[name]) == 2}


def _cut(legs: Sequence[Leg], passed_over: set[str]) -> Iterator[list[Leg]]:
    section = [legs[0]]
    for leg in legs[1:]:
        last = section[-1]
        one_way = bool(leg.run.stations) or leg.backwards == last.backwards
        if leg.start not in passed_over or leg.end == last.start or not one_way:
            yield section
            section = []
        section.append(leg)
    yield section


def _as_one(legs: Sequence[Leg], project: Project, corrections: Mapping[int, float]) -> tuple[Run, float]:
    """In the direction in which it was measured, with its correction."""
    if legs[0].backwards and not legs[0].run.stations:
        legs = [Leg(leg.run, False) for leg in reversed(legs)]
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


def find_sections(
    runs: Sequence[Run], lines: Sequence[LevelLine], project: Project, corrections: Mapping[int, float]
) -> Sections:
    """Of the project's own runs. With means, a typed chain is of runs that the project does not hold."""
    chains = [legs for parts in unbroken(runs).values() for legs in parts]
    chains += [line.legs for line in lines if not line.source and not project.settings.mean_forward_back]
    passed_over = _passed_over(chains, runs, project)
    sections = [section for legs in chains for section in _cut(legs, passed_over)]
    wholes, members, totals = {}, {}, dict(corrections)
    for legs in (legs for legs in sections if len(legs) > 1):
        whole, totals[whole.id] = _as_one(legs, project, corrections)
        wholes[whole.id], members[whole.id] = whole, tuple(leg.run for leg in legs)
    inside = {run.id for section in members.values() for run in section} - wholes.keys()
    judged = [wholes.get(run.id, run) for run in runs if run.id not in inside] if wholes else runs
    pairs = pair_up(judged, project, totals)
    returned = {(run.start, run.end) for pair in pairs for run in (pair.forward, pair.back)}
    double_run = len(pairs) > 1 and 3 * len(pairs) >= len(judged)
    single = (
        [run for run in judged if run.start != run.end and (run.start, run.end) not in returned] if double_run else []
    )
    return Sections(tuple(tuple(leg.run for leg in legs) for legs in sections), pairs, members, tuple(single))
