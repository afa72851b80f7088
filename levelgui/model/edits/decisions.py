"""Keeping the engineer's decisions: with a cycle, or with the project if they hold for all its cycles."""

from msgspec.structs import replace

from levelgui.model.decisions import Decision
from levelgui.model.project import Project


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
