"""Which points inside a line are marks, and which are only turning points."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import pairwise

from levelgui.i18n import N_
from levelgui.model.notices import Notice, listing, notice
from levelgui.model.observations import Run, Station
from levelgui.model.project import Project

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
    for run in runs:
        for station in run.stations:
            chains = by_line[run.line]
            if chains and chains[-1][-1].fore == station.back:
                chains[-1].append(station)
            else:
                chains.append([station])
    return [chain for chains in by_line.values() for chain in chains]


def decide(project: Project, cycle: int) -> Rule:
    """Apply the project's setting: a comma-separated list of `auto`, `numeric`, `none` and id patterns."""
    words = [word.strip() for word in project.settings.turning_points.split(",") if word.strip()]
    patterns = tuple(word for word in words if word not in ("auto", "numeric", "none"))
    runs = project.cycles[cycle].runs
    chains = unbroken_chains(runs)
    typed = [run for run in runs if not run.stations]
    ends = {name for chain in chains for name in (chain[0].back, chain[-1].fore)}
    # A line abandoned on turning point 3 must not tie together every other line's point 3.
    counted = _counter_ids(chains)
    marks = frozenset({*project.marks, *(ends - counted), *(n for r in typed for n in (r.start, r.end))})

    notices = []
    numeric = "numeric" in words
    if "auto" in words and any(is_numeric(s.back) and s.back not in marks for c in chains for s in c[1:]):
        agree, repeated = _count_agreement(chains, typed, marks)
        numeric = 2 * agree < repeated
        notices.append(notice(_explanation(numeric, repeated), level="info", agree=agree, repeated=repeated))
    if numeric and (both := sorted((ends & counted) - marks)):
        template = N_(
            "These numbers end a line and also count turning points: {names}. They are marks only where "
            "a line starts or ends on them."
        )
        notices.append(notice(template, names=listing(both)))
    return Rule(marks, numeric, patterns, tuple(notices))


def _explanation(numeric: bool, repeated: int) -> str:
    if numeric:
        return N_(
            "Plain numbers inside lines are taken as turning points: of {repeated} numbers that occur more "
            "than once, {agree} agree in height."
        )
    if repeated:
        return N_(
            "Plain numbers inside lines are taken as marks: of {repeated} numbers that occur more than "
            "once, {agree} agree in height."
        )
    return N_("Plain numbers inside lines are taken as marks: none occurs twice at different heights.")


def _counter_ids(chains: Sequence[Chain]) -> set[str]:
    found: set[str] = set()
    for chain in chains:
        for a, b in pairwise(station.back for station in chain[1:]):
            if is_numeric(a) and is_numeric(b) and abs(int(a) - int(b)) == 1:
                found.update((a, b))
    return found


class _Heights:
    """Provisional heights in groups of connected points (union-find with offsets)."""

    def __init__(self) -> None:
        self._parent: dict[Hashable, tuple[Hashable, float]] = {}

    def find(self, point: Hashable) -> tuple[Hashable, float]:
        path = []
        while point in self._parent:
            path.append(point)
            point = self._parent[point][0]
        height = 0.0
        for visited in reversed(path):
            height += self._parent[visited][1]
            self._parent[visited] = (point, height)
        return point, height

    def tie(self, start: Hashable, end: Hashable, dh: float) -> float | None:
        """Join two points; if they were joined already, return the misclosure instead."""
        (start_root, start_height), (end_root, end_height) = self.find(start), self.find(end)
        if start_root == end_root:
            return start_height + dh - end_height
        self._parent[end_root] = (start_root, start_height + dh - end_height)
        return None


def _count_agreement(chains: Sequence[Chain], typed: Sequence[Run], marks: frozenset[str]) -> tuple[int, int]:
    """How many repeated numeric ids agree in provisional height, and how many could be compared."""
    heights = _Heights()
    visits: dict[str, list[Hashable]] = defaultdict(list)
    for number, chain in enumerate(chains):
        back: Hashable = chain[0].back
        for index, station in enumerate(chain):
            fore: Hashable = station.fore
            if index < len(chain) - 1 and is_numeric(station.fore) and station.fore not in marks:
                fore = (number, index)
                visits[station.fore].append(fore)
            heights.tie(back, fore, station.dh_m)
            back = fore
    for run in typed:
        if run.dh_m is not None:
            heights.tie(run.start, run.end, run.dh_m)

    agree = repeated = 0
    for name, places in visits.items():
        # The bare name stands for the line ends of that name, if there are any.
        gaps = [gap for place in places if (gap := heights.tie(name, place, 0.0)) is not None]
        if gaps:
            repeated += 1
            agree += max(map(abs, gaps)) <= AGREEMENT_M
    return agree, repeated
