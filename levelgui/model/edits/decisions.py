"""Keeping the engineer's decisions: with a cycle, or with the project if they hold for all its cycles."""

from collections.abc import Iterable

from msgspec.structs import replace

from levelgui.i18n import _
from levelgui.model.decisions import Decision, Effect
from levelgui.model.edits.project import change_part
from levelgui.model.edits.runs import change_runs
from levelgui.model.edits.turning import add_to_rule, settle_as_marks
from levelgui.model.project import Cycle, Project
from levelgui.model.turning_points import rule_words


def decisions_of(project: Project, cycle: int | None) -> tuple[Decision, ...]:
    return project.decisions if cycle is None else project.cycles[cycle].decisions


def _with_decisions(project: Project, cycle: int | None, decisions: tuple[Decision, ...]) -> Project:
    return replace(project, decisions=decisions) if cycle is None else project.with_cycle(cycle, decisions=decisions)


def withdraw(project: Project, cycle: int | None, finding: str) -> Project:
    """Forget what was decided on the finding with this key. The record of an applied fix stays."""
    kept = (d for d in decisions_of(project, cycle) if d.finding != finding or d.kind == "fixed")
    return _with_decisions(project, cycle, tuple(kept))


def record(project: Project, cycle: int | None, decision: Decision) -> Project:
    """The decision takes the place of an earlier one on the same finding."""
    if decision.kind != "fixed":
        project = withdraw(project, cycle, decision.finding)
    return _with_decisions(project, cycle, (*decisions_of(project, cycle), decision))


def put_into_effect(project: Project, effect: Effect) -> Project:
    if effect.superseded:
        project = change_runs(project, effect.superseded, enabled=False, reason=_("superseded"))
    if effect.as_marks:
        project = settle_as_marks(project, effect.as_marks)
    if effect.as_turning_points:
        project = add_to_rule(project, effect.as_turning_points)
    if effect.at_rest:
        project = change_part(project, "monitoring", stable=effect.at_rest)
    return project


def _is_in_force(project: Project, effect: Effect) -> bool:
    """Whether no later edit has taken it back."""
    listed = {name for name, mark in project.marks.items() if not mark.ends_only}
    return (
        not any(run.enabled and run.id in effect.superseded for run in project.all_runs())
        and listed.issuperset(effect.as_marks)
        and set(rule_words(project.settings.turning_points)).issuperset(effect.as_turning_points)
        and (not effect.at_rest or set(effect.at_rest) == set(project.monitoring.stable))
    )


def applied(project: Project, cycles: Iterable[Cycle]) -> list[Decision]:
    """The fixes, and the answers whose edits are still in force: those on the whole project, then on these cycles."""
    stored = (*project.decisions, *(decision for cycle in cycles for decision in cycle.decisions))
    return [one for one in stored if one.kind == "fixed" or (one.effect and _is_in_force(project, one.effect))]
