"""Fixes of mistakes that affect all runs, or all benchmarks, at once."""

from collections.abc import Iterable

from msgspec.structs import replace

from levelgui.model.edits.marks import change_mark
from levelgui.model.edits.runs import changed_run, reverse_runs, rewrite_runs
from levelgui.model.edits.stations import changed_station, with_stations
from levelgui.model.observations import Reading, Run, Station
from levelgui.model.project import Project


def scale_runs(project: Project, cycle: int, factor: float) -> Project:
    """Height differences and readings. Lengths stay."""

    def readings(own: Iterable[Reading]) -> tuple[Reading, ...]:
        return tuple(replace(reading, value_m=round(reading.value_m * factor, 10)) for reading in own)

    def station(s: Station, imported: bool) -> Station:
        sights = tuple(replace(sight, reading=readings([sight.reading])[0]) for sight in s.intermediates)
        return changed_station(
            s, imported, backsights=readings(s.backsights), foresights=readings(s.foresights), intermediates=sights
        )

    def scaled(run: Run) -> list[Run]:
        if run.stations:
            return [with_stations(run, [station(s, run.file is not None) for s in run.stations])]
        return [changed_run(run, dh_m=run.dh_m and round(run.dh_m * factor, 10))]

    own = project.cycles[cycle]
    lines = (replace(n, unfinished=tuple(station(s, n.file is not None) for s in n.unfinished)) for n in own.lines)
    return rewrite_runs(project.with_cycle(cycle, lines=tuple(lines)), [run.id for run in own.runs], scaled)


def reverse_all(project: Project, cycle: int) -> Project:
    return reverse_runs(project, [run.id for run in project.cycles[cycle].runs], keep_value=True)


def scale_control(project: Project, factor: float) -> Project:
    marks = {
        name: replace(mark, height_m=mark.height_m and round(mark.height_m * factor, 10)).in_place_of(mark)
        for name, mark in project.marks.items()
    }
    return replace(project, marks=marks)


def swap_heights(project: Project, one: str, other: str) -> Project:
    heights = [project.marks[name].height_m for name in (other, one)]
    return change_mark(change_mark(project, one, height_m=heights[0]), other, height_m=heights[1])
