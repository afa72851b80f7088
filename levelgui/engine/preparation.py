"""From a cycle of a project to the network that is adjusted. Network and Monitoring both start here."""

from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from levelgui.engine.field import Corrections, RepeatedSection, correct, repeated_sections, with_means
from levelgui.engine.findings import Finding
from levelgui.engine.lines import Observed, Sections, find_sections, observed_in
from levelgui.engine.network import Network, build_network, measured
from levelgui.engine.questions import rerun_questions, turning_point_question
from levelgui.i18n import _
from levelgui.model import Cycle, InputError, Project
from levelgui.model.turning_points import Rule
from levelgui.progress import Progress

_WIDEST_WEIGHTS = 1e7  # largest σ over smallest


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
    reruns = list(rerun_questions(project, index, sections))
    if set_aside := frozenset(run_id for question in reruns if question.is_open for run_id in question.runs):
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
        questions=(*map(turning_point_question, rule.doubts(index)), *reruns),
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
