"""From a cycle of a project to the network that is adjusted. Network and Monitoring both start here."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from msgspec.structs import replace

from levelgui.engine.field import Corrections, RepeatedSection, correct, repeated_sections, with_means
from levelgui.engine.findings import Answer, Finding
from levelgui.engine.lines import Observed, Sections, find_sections, observed_in
from levelgui.engine.network import Network, build_network, measured
from levelgui.i18n import N_, _
from levelgui.model import Cycle, InputError, Project, Run, notice
from levelgui.model.edits.runs import change_runs
from levelgui.model.edits.turning import settle_as_marks, settle_as_turning_points
from levelgui.model.notices import listing
from levelgui.model.turning_points import Doubt, Rule
from levelgui.progress import Progress

_WIDEST_WEIGHTS = 1e7  # largest σ over smallest
_ALL_COUNT = "keep"


@dataclass(frozen=True, eq=False)
class Prepared:
    project: Project
    cycle_index: int
    questions: tuple[Finding, ...]  # until they are answered, all below rests on their first answers
    set_aside: frozenset[int]  # the ids of runs that are taken as superseded meanwhile
    in_use: Cycle  # the cycle with those runs disabled
    observed: Observed
    corrections: Corrections
    sections: Sections
    as_measured: Network
    network: Network  # the same, unless the means of repeated runs are adjusted
    means: dict[int, tuple[int, ...]]  # then: by the id of each first running, the ids of the others

    @property
    def cycle(self) -> Cycle:
        return self.project.cycles[self.cycle_index]


def prepare(project: Project, index: int, rule: Rule, progress: Progress) -> Prepared:
    cycle = project.cycles[index]
    observed, corrections, sections = _observations(project, cycle, progress)
    reruns = list(_rerun_questions(sections, cycle, index))
    if set_aside := frozenset(run_id for question in reruns for run_id in question.runs):
        runs = tuple(replace(run, enabled=False) if run.id in set_aside else run for run in cycle.runs)
        cycle = replace(cycle, runs=runs)
        observed, corrections, sections = _observations(project, cycle, progress)

    network = as_measured = build_network(observed.runs, project, corrections.totals, observed.lone)
    if averaged := _to_average(project, cycle, as_measured, corrections):
        mean_runs, totals = with_means(observed.runs, averaged, corrections.totals, project.settings)
        network = build_network(mean_runs, project, totals, observed.lone)
    _check_weights(network)
    return Prepared(
        project=project,
        cycle_index=index,
        questions=(*map(_turning_point_question, rule.doubts(index)), *reruns),
        set_aside=set_aside,
        in_use=cycle,
        observed=observed,
        corrections=corrections,
        sections=sections,
        as_measured=as_measured,
        network=network,
        means={first.id: tuple(run.id for run in others) for first, *others in (s.runnings for s in averaged)},
    )


def _observations(project: Project, cycle: Cycle, progress: Progress) -> tuple[Observed, Corrections, Sections]:
    runs, observed = measured(cycle.runs), observed_in(project, cycle)
    corrections = correct([*runs, *observed.made], project, cycle, progress)
    return observed, corrections, find_sections(runs, project, corrections.totals)


def _to_average(project: Project, cycle: Cycle, network: Network, corrections: Corrections) -> list[RepeatedSection]:
    """Runs that a sight has cut, or that are correlated with others, stay as they are."""
    if not project.settings.mean_forward_back:
        return []
    correlated = {run_id for entry in project.run_correlations for run_id in entry[:2]}
    whole = [run for run in cycle.runs if run.id in network.edge_of and run.id not in correlated]
    return list(repeated_sections(whole, project, corrections.totals))


def _check_weights(network: Network) -> None:
    sigma = network.sigma
    if len(sigma) and sigma.max() > _WIDEST_WEIGHTS * sigma.min():
        run = network.runs[min(int(abs(np.log(sigma / np.median(sigma))).argmax()), len(network.runs) - 1)]
        cause = _("The σ values range from {low} to {high} mm, too widely to be adjusted together. Check their units.")
        raise InputError(cause.format(low=f"{sigma.min() * 1e3:g}", high=f"{sigma.max() * 1e3:g}"), run.file, run.row)


def _turning_point_question(doubt: Doubt) -> Finding:
    turning = partial(settle_as_turning_points, family=doubt.family, names=doubt.names)
    answers = (
        Answer("turning", notice(N_("They are turning points")), turning),
        Answer("marks", notice(N_("They are marks")), partial(settle_as_marks, names=doubt.names)),
    )
    return Finding(
        "turning_points",
        "check",
        doubt.question,
        about=(doubt.family.text,),
        marks=() if doubt.taken_as_turning else doubt.names,
        answers=answers if doubt.taken_as_turning else answers[::-1],
    )


def _rerun_questions(sections: Sections, cycle: Cycle, index: int) -> Iterator[Finding]:
    """For each section on which most runnings agree: are the others superseded?"""
    kept = {(decision.finding, decision.figures) for decision in cycle.decisions if decision.answer == _ALL_COUNT}
    for section in sections.repeated:
        if odd := section.odd_runnings():
            question = _rerun_question(section, odd, sections, index)
            if (question.key, question.digest) not in kept:
                yield question


def _rerun_question(section: RepeatedSection, odd: list[Run], sections: Sections, index: int) -> Finding:
    run_ids, worst = tuple(run.id for running in odd for run in sections.runs_of(running)), section.worst
    text = notice(
        N_(
            "Is {run} superseded? It differs from another running of that section by {gap} mm, where {limit} mm "
            "is allowed, and the other {count} runnings agree."
        ),
        file=odd[0].file,
        row=odd[0].row,
        run=listing(running.label for running in odd),
        gap=f"{abs(worst.discrepancy_m) * 1e3:.2f}",
        limit=f"{abs(worst.bound_m) * 1e3:.2f}",
        count=len(section.runnings) - len(odd),
    )

    def leave_out(project: Project) -> Project:
        return change_runs(project, run_ids, enabled=False, reason=_("superseded"))

    return Finding(
        "rerun",
        "check",
        text,
        about=tuple(sorted((odd[0].start, odd[0].end))),
        figures=section.rises_m,
        runs=run_ids,
        answers=(
            Answer("superseded", notice(N_("Yes, leave it out")), leave_out),
            Answer(_ALL_COUNT, notice(N_("No, all runnings count"))),
        ),
        cycle=index,
    )
