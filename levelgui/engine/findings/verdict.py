"""The verdict is the worst finding that is still open. Accept is a promise: the user will sign on it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from levelgui.engine.findings.finding import Finding
from levelgui.model import Project
from levelgui.model.edits.decisions import decisions_of

STATES = ("accept", "check", "warning", "alarm", "redo")  # from best to worst. Only settlement warns and alarms


@dataclass(frozen=True, eq=False)
class Verdict:
    findings: tuple[Finding, ...]  # worst first

    @classmethod
    def of(cls, findings: Iterable[Finding], project: Project) -> Self:
        """With the project's decisions applied. Findings of one rank keep the order that they come in."""
        decided = (with_decision(finding, project) for finding in _with_own_keys(findings))
        return cls(tuple(sorted(decided, key=_rank)))

    @cached_property
    def open(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_open]

    @cached_property
    def accepted(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.decision and finding.is_remark]

    @property
    def state(self) -> str:
        return self.open[0].level if self.open else "accept"

    def of_kind(self, *kinds: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.kind in kinds]


def _rank(finding: Finding) -> tuple[int, bool]:
    return ("redo", "check", "note").index(finding.level), finding.decision is not None


def _with_own_keys(findings: Iterable[Finding]) -> Iterable[Finding]:
    """Two findings of one kind may concern the same names, as two loops from one benchmark do."""
    seen = Counter[str]()
    for finding in findings:
        seen[finding.id] += 1
        yield finding if seen[finding.id] == 1 else replace(finding, about=(*finding.about, seen[finding.id]))


def with_decision(finding: Finding, project: Project) -> Finding:
    """A remark that was accepted, or a question whose answer left all as it was. Any other answer takes it away."""
    closing = "answered" if finding.answers else "accepted"
    for decision in decisions_of(project, finding.cycle) if finding.level == "check" else ():
        if decision.kind == closing and decision.finding == finding.key and not decision.effect:
            holds = decision.figures == finding.digest
            return replace(finding, decision=decision) if holds else replace(finding, lapsed=decision)
    return finding
