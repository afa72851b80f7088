"""Which points inside a line are marks, and which are only turning points."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import pairwise

from levelgui.i18n import N_
from levelgui.model.notices import Notice, listing, notice
from levelgui.model.observations import Run, Station
from levelgui.model.project import Mark, Project
from levelgui.model.rough_heights import RoughHeights
from levelgui.progress import watched

AGREEMENT_M = 0.010
UNNAMED = "~"  # starts the id that a reader invents for a point without one

Chain = Sequence[Station]


def is_numeric(name: str) -> bool:
    return name.isascii() and name.isdigit() and len(name) < 30


@dataclass(frozen=True)
class Rule:
    marks: frozenset[str]
    numeric: bool
    patterns: tuple[str, ...]
    notices: tuple[Notice, ...]

    def is_turning_point(self, name: str) -> bool:
        if name in self.marks:
            return False
        if name.startswith(UNNAMED) or (self.numeric and is_numeric(name)):
            return True
        return any(fnmatchcase(name, pattern) for pattern in self.patterns)


def unbroken_chains(runs: Iterable[Run]) -> list[list[Station]]:
    """The stations of each line, split wherever a backsight is not on the last fore point."""
    by_line: dict[int | None, list[list[Station]]] = defaultdict(list)
    for run in watched([run for run in runs if run.stations]):
        chains = by_line[run.line]
        at = chains[-1][-1].fore if chains else None
        for station in run.stations:
            if station.back != at:
                chains.append([])
            chains[-1].append(station)
            at = station.fore
    return [chain for chains in by_line.values() for chain in chains]


def decide(project: Project, cycle: int) -> Rule:
    """Apply the project's setting: a comma-separated list of `auto`, `numeric`, `none` and id patterns."""
    words = [word.strip() for word in project.settings.turning_points.split(",") if word.strip()]
    patterns = tuple(word for word in words if word.lower() not in ("auto", "numeric", "none"))
    words = [word.lower() for word in words]
    runs = project.cycles[cycle].runs
    chains = unbroken_chains(runs)
    if not chains:
        return Rule(frozenset(), False, patterns, ())
    typed = [run for run in runs if not run.stations]
    ends = {name for chain in chains for name in (chain[0].back, chain[-1].fore)}
    # A line abandoned on turning point 3 must not tie together every other line's point 3.
    counted = _counter_ids(chains)
    # Nor must a list of coordinates that happens to hold a 3.
    listed = {
        name
        for name, mark in project.marks.items()
        if not mark.ends_only and (name not in counted or mark.role != "new" or mark == Mark())
    }
    marks = frozenset({*listed, *(ends - counted), *(n for r in typed for n in (r.start, r.end))})

    notices = []
    inner = {station.back for chain in chains for station in chain[1:]}
    if inner and (idle := [p for p in patterns if not any(fnmatchcase(name, p) for name in inner)]):
        notices.append(
            notice(N_("No point inside a line matches these turning-point patterns: {names}."), names=listing(idle))
        )
    numeric = "numeric" in words
    if "auto" in words and any(is_numeric(name) and name not in marks for name in inner):
        agree, repeated = _count_agreement(chains, typed, marks, project)
        numeric = 2 * agree < repeated
        notices.append(notice(_explanation(numeric, repeated), level="info", agree=agree, repeated=repeated))
    if numeric and (both := sorted((ends & counted) - marks)):
        template = N_(
            "These numbers end a line and also count turning points: {names}. They are marks only where "
            "a line starts or ends on them."
        )
        notices.append(notice(template, names=listing(both)))
    if numeric and (tied := sorted(listed & counted)):
        template = N_(
            "These marks have the same numbers as turning points, so every line is tied to them there: {names}. "
            "If that is wrong, give the marks other names."
        )
        notices.append(notice(template, names=listing(tied)))
    return Rule(marks, numeric, patterns, tuple(notices))


def _explanation(numeric: bool, repeated: int) -> str:
    if numeric:
        return N_(
            "Plain numbers inside lines are taken as turning points, since a number that comes up again is mostly "
            "at another height (the same height: {agree} of {repeated})."
        )
    if repeated:
        return N_(
            "Plain numbers inside lines are taken as marks, since a number that comes up again is mostly "
            "at the same height ({agree} of {repeated})."
        )
    return N_("Plain numbers inside lines are taken as marks: none occurs twice at different heights.")


def _counter_ids(chains: Sequence[Chain]) -> set[str]:
    found: set[str] = set()
    for inner in watched(list({tuple([station.back for station in chain[1:]]): None for chain in chains})):
        numbers = [int(name) if is_numeric(name) else -2 for name in inner]
        for place, (a, b) in enumerate(pairwise(numbers)):
            if abs(a - b) == 1:
                found.update(inner[place : place + 2])
    return found | ({"1"} if sum(len(chain) > 1 and chain[1].back == "1" for chain in chains) > 1 else set())


def _count_agreement(
    chains: Sequence[Chain], typed: Sequence[Run], marks: frozenset[str], project: Project
) -> tuple[int, int]:
    """How many repeated numeric ids agree in provisional height, and how many could be compared."""
    seen = Counter([s.fore for chain in chains for s in chain] + [chain[0].back for chain in chains])
    if not any(is_numeric(name) and name not in marks for name, times in seen.items() if times > 1):
        return 0, 0
    heights = RoughHeights()
    visits: dict[str, list[tuple[str, float]]] = defaultdict(list)  # as a height above the last named point
    counters = set(filter(is_numeric, seen)) - marks
    for chain in watched(chains):
        anchor, rise, last = chain[0].back, 0.0, chain[-1]
        for station in chain:
            rise += station.dh_m
            if station.fore in counters and station is not last:
                visits[station.fore].append((anchor, rise))
            else:
                heights.tie(anchor, station.fore, rise)
                anchor, rise = station.fore, 0.0
    for run in typed:
        if run.dh_m is not None:
            heights.tie(run.start, run.end, run.dh_m)

    for name, mark in project.marks.items():
        if mark.role in ("fixed", "weighted") and mark.height_m is not None:
            heights.tie(None, name, mark.height_m)

    agree = repeated = 0
    for name, places in watched([visit for visit in visits.items() if seen[visit[0]] > 1]):
        # The bare name stands for the line ends of that name, if there are any.
        gaps = (gap for anchor, rise in places if (gap := heights.tie(anchor, name, rise)) is not None)
        if (first := next(gaps, None)) is not None:
            repeated += 1
            agree += abs(first) <= AGREEMENT_M and all(abs(gap) <= AGREEMENT_M for gap in gaps)
    return agree, repeated
