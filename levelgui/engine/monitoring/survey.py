"""All the cycles as one network to draw."""

from levelgui.engine.monitoring.displacements import Comparison
from levelgui.model import Cycle, Mark, Project, Run


def survey_of(comparison: Comparison) -> Project:
    """The routes of all cycles, with each intermediate point hung on the mark before it."""
    project, reached = comparison.project, set[str]()
    routes: dict[frozenset[str], Run] = {}
    for run in project.all_runs():
        ends = [(run.start, run.end)]
        ends += [(run.start, i.point) for s in run.stations for i in s.intermediates if i.point in comparison.place]
        for start, end in ends:
            if start != end and (end == run.end or end not in reached):
                routes.setdefault(frozenset((start, end)), Run(-1 - len(routes), start, end, 0.0))
                reached |= {start, end}
    marks = dict.fromkeys(comparison.names, Mark()) | project.marks
    return Project(marks=marks, cycles=(Cycle(runs=tuple(routes.values())),), layout=project.layout)
