"""Keeping the engineer's decisions: with a cycle, or with the project if they hold for all its cycles."""

from collections.abc import Iterable

from msgspec.structs import replace

from levelgui.i18n import _
from levelgui.model.cutting import recut
from levelgui.model.decisions import Decision, Effect
from levelgui.model.edits.project import change_part
from levelgui.model.edits.runs import change_runs
from levelgui.model.edits.turning import add_to_rule, settle_as_marks, take_from_rule
from levelgui.model.observations import passed_points
from levelgui.model.project import Cycle, Mark, Project
from levelgui.model.turning_points import matches, rule_words


def decisions_of(project: Project, cycle: int | None) -> tuple[Decision, ...]:
    return project.decisions if cycle is None else project.cycles[cycle].decisions


def _with_decisions(project: Project, cycle: int | None, decisions: tuple[Decision, ...]) -> Project:
    return replace(project, decisions=decisions) if cycle is None else project.with_cycle(cycle, decisions=decisions)


def withdraw(project: Project, cycle: int | None, decision: Decision) -> Project:
    """Forget the decision, and take back the edit that it made."""
    project = _with_decisions(project, cycle, tuple(d for d in decisions_of(project, cycle) if d != decision))
    return _taken_back(project, decision.effect) if decision.effect else project


def record(project: Project, cycle: int | None, decision: Decision) -> Project:
    """The decision takes the place of an earlier one on the same finding, unless that has made an edit of its own."""

    def gives_way(earlier: Decision) -> bool:
        return (
            earlier.finding == decision.finding
            and earlier.kind != "fixed"
            and earlier.effect in (None, decision.effect)
        )

    kept = (earlier for earlier in decisions_of(project, cycle) if not gives_way(earlier))
    return _with_decisions(project, cycle, (*kept, decision))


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


def _taken_back(project: Project, effect: Effect) -> Project:
    if disabled := [run.id for run in project.all_runs() if run.id in effect.superseded]:
        project = change_runs(project, disabled, enabled=True, reason="")
    if effect.as_marks:  # a mark that has since been given a height or a position stays
        settled = set(effect.as_marks)
        marks = {name: mark for name, mark in project.marks.items() if name not in settled or mark != Mark()}
        project = recut(replace(project, marks=marks))
    if effect.as_turning_points:
        project = take_from_rule(project, effect.as_turning_points)
    if effect.at_rest:
        project = change_part(project, "monitoring", stable=())
    return project


def _is_in_force(project: Project, effect: Effect) -> bool:
    """Whether later edits have left at least a part of it."""
    if effect.superseded:
        in_use = {run.id for run in project.all_runs() if run.enabled}
        return not in_use.issuperset(effect.superseded)
    if effect.as_marks:
        return any(name in project.marks and not project.marks[name].ends_only for name in effect.as_marks)
    if effect.as_turning_points:
        words = set(effect.as_turning_points).intersection(rule_words(project.settings.turning_points))
        passed = passed_points(project.all_runs())
        return not words.isdisjoint(passed) or any(matches(name, word) for word in words for name in passed)
    return set(effect.at_rest) == set(project.monitoring.stable)


def applied(project: Project, cycles: Iterable[Cycle]) -> list[Decision]:
    """The fixes, and the answers whose edits are still in force: those on the whole project, then on these cycles."""
    stored = (*project.decisions, *(decision for cycle in cycles for decision in cycle.decisions))
    return [one for one in stored if one.kind == "fixed" or (one.effect and _is_in_force(project, one.effect))]
