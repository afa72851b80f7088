"""The start and closing heights that were typed into an instrument, as benchmarks. Never taken unasked."""

from collections import defaultdict

from msgspec.structs import replace

from levelgui.i18n import N_
from levelgui.model.cutting import recut
from levelgui.model.notices import Notice, listing, notice
from levelgui.model.observations import Run
from levelgui.model.project import Mark, Project
from levelgui.model.rough_heights import RoughHeights
from levelgui.model.turning_points import Rule

ASSUMED_M = (0, 10, 100, 1000)  # what operators type where they know no height
_SAME_M = 1e-4


def _by_line(project: Project, cycle: int) -> list[tuple[str, float, str, float | None]]:
    """Start and end with their heights, but not a height that the instrument carried over from an earlier line."""
    runs: dict[int | None, list[Run]] = defaultdict(list)
    for run in project.cycles[cycle].runs:
        runs[run.line].append(run)
    found, reached = [], set()
    for line in project.cycles[cycle].lines:
        stations = [s for run in runs[line.id] for s in run.stations] or line.unfinished
        if (height := line.start_height_m) is None or not stations:
            continue
        steps = round(height / _SAME_M)
        carried = any((line.file, steps + near) in reached for near in (-1, 0, 1))
        if height in ASSUMED_M or line.end_height_m is not None or not carried:
            found.append((stations[0].back, height, stations[-1].fore, line.end_height_m))
        reached.add((line.file, round((height + (line.stored_dh_m or 0.0)) / _SAME_M)))
    return found


def typed_heights(project: Project, cycle: int) -> dict[str, float]:
    """For marks that are no benchmarks yet. An assumed start height counts only where nothing else ties its part."""
    lines = _by_line(project, cycle)
    if not lines:
        return {}
    known = {name: mark.height_m or 0.0 for name, mark in project.marks.items() if mark.role != "new"}
    parts, found = RoughHeights(project.cycles[cycle].runs, project.marks), dict[str, float]()
    for start, height, end, closing in sorted(lines, key=lambda line: line[1] in ASSUMED_M):
        tied = parts.find(start)[0] == parts.find(None)[0]
        if height in ASSUMED_M and tied and known.get(start) != height:
            continue
        for name, value in ((start, height), (end, closing)):
            if value is not None and name not in known:
                known[name] = found[name] = value
                parts.tie(None, name, value)
    return found


def take_typed_heights(project: Project, cycle: int) -> Project:
    is_turning_point = Rule(project).is_turning_point
    marks = {
        name: replace(project.marks.get(name, Mark()), role="fixed", height_m=height, ends_only=is_turning_point(name))
        for name, height in typed_heights(project, cycle).items()
    }
    return recut(replace(project, marks=project.marks | marks)) if marks else project


_OFFER = N_(
    "These heights were typed into the instrument. They are not used unless you take them as benchmarks: {names}."
)


def offer(heights: dict[str, float]) -> list[Notice]:
    """A round start height alone is not worth a word."""
    named = listing(f"{name} = {height:.10g}" for name, height in heights.items())
    return [] if set(heights.values()) <= set(ASSUMED_M) else [notice(_OFFER, level="info", names=named)]
