"""What only the engineer can know about a cycle, and has to be settled before it is adjusted."""

from collections import Counter
from collections.abc import Iterator, Sequence

from levelgui.engine.field import RepeatedSection
from levelgui.engine.findings import Answer, Finding, with_decision
from levelgui.engine.lines import Sections
from levelgui.i18n import N_
from levelgui.model import Effect, Project, Run, notice
from levelgui.model.notices import listing
from levelgui.model.turning_points import Doubt

_SUPERSEDED = N_(
    "Is {run} superseded? It differs from another running of that section by {gap} mm, where {limit} mm "
    "is allowed, and the other {count} runnings agree."
)
_SUPERSEDED_WITH_POINTS = N_(
    "Is {run} superseded? It differs from another running of that section by {gap} mm, where {limit} mm "
    "is allowed, and the other {count} runnings agree. Without it these points have no height: {names}."
)


def turning_point_question(doubt: Doubt) -> Finding:
    answers = (
        Answer("turning", notice(N_("They are turning points")), Effect(as_turning_points=doubt.words)),
        Answer("marks", notice(N_("They are marks")), Effect(as_marks=doubt.names)),
    )
    return Finding(
        "turning_points",
        "check",
        doubt.question,
        about=doubt.words,
        marks=() if doubt.taken_as_turning else doubt.names,
        answers=answers if doubt.taken_as_turning else answers[::-1],
    )


def rerun_questions(project: Project, index: int, sections: Sections) -> Iterator[Finding]:
    """For each section on which most runnings agree: are the others superseded?"""
    disputed = [(section, odd) for section in sections.repeated if (odd := section.odd_runnings())]
    if not disputed:
        return
    visits = _visits([run for run in project.cycles[index].runs if run.enabled])
    for section, odd in disputed:
        yield with_decision(_rerun_question(index, sections, section, odd, visits), project)


def _visits(runs: Sequence[Run]) -> Counter[str]:
    """How often these runs end on each point, or sight it."""
    visits = Counter(name for run in runs for name in (run.start, run.end))
    visits.update(sight.point for run in runs for station in run.stations for sight in station.intermediates)
    return visits


def _rerun_question(
    index: int, sections: Sections, section: RepeatedSection, odd: Sequence[Run], visits: Counter[str]
) -> Finding:
    def ids_of(runnings: Sequence[Run]) -> tuple[int, ...]:
        return tuple(run.id for running in runnings for run in sections.runs_of(running))

    odd_ids = ids_of(odd)
    own_visits = _visits([run for running in odd for run in sections.runs_of(running)])
    lost = [name for name, count in own_visits.items() if count == visits[name]]
    text = notice(
        _SUPERSEDED_WITH_POINTS if lost else _SUPERSEDED,
        file=odd[0].file,
        row=odd[0].row,
        run=listing(running.label for running in odd),
        gap=f"{abs(section.worst.discrepancy_m) * 1e3:.2f}",
        limit=f"{abs(section.worst.bound_m) * 1e3:.2f}",
        count=len(section.runnings) - len(odd),
        names=listing(lost),
    )
    answers = [Answer("superseded", notice(N_("Yes, leave it out")), Effect(superseded=odd_ids))]
    if rival := section.rival_of(odd):
        instead = notice(N_("No, leave out the other one"))
        answers.append(Answer("other", instead, Effect(superseded=ids_of([rival]))))
    answers.append(Answer("keep", notice(N_("No, all runnings count"))))
    shortest = min(float(run.length_m or run.station_count or 0) for run in section.runnings)
    about = (*sorted((odd[0].start, odd[0].end)), odd[0].class_name, shortest)  # two routes may join the same marks
    return Finding("rerun", "check", text, about, section.rises_m, odd_ids, answers=tuple(answers), cycle=index)
