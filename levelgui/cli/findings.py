"""Findings as JSON, `--require`, and the command `decide`."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import suppress

from levelgui.cli.output import print_written
from levelgui.engine import findings
from levelgui.engine.findings import STATES, Finding, Verdict
from levelgui.formats import kept_tables, project_file
from levelgui.formats.disk import read_bytes
from levelgui.formats.reading import file_name
from levelgui.i18n import _
from levelgui.model import Decision, InputError, Project
from levelgui.report.document import Message, Paragraph
from levelgui.report.findings import decision_text


def _decision_json(decision: Decision) -> dict[str, object]:
    return {"reason": decision.words, "by": decision.by, "date": decision.date}


def findings_json(verdict: Verdict, word: Callable[[Finding], Message]) -> list[dict[str, object]]:
    return [
        {
            "id": finding.id,
            "kind": finding.kind,
            "level": finding.level,
            "text": word(finding).text,
            "answers": [{"key": answer.key, "text": str(answer.text)} for answer in finding.answers],
            "decision": finding.decision and _decision_json(finding.decision),
        }
        for finding in verdict.findings
    ]


def finding_paragraph(message: Message) -> Paragraph:
    """For the terminal. What can be decided shows the id and the answers that `decide` takes."""
    words, finding = [message.detail, *message.causes], message.finding
    if finding and finding.level == "check":
        answers = "".join(f"; {answer.key}: {answer.text}" for answer in finding.answers)
        words += [decision_text(finding), f"[{finding.id}{answers}]"]
    return Paragraph(" ".join(filter(None, words)), f"* {message.title}".strip())


def falls_short(options: Namespace, state: str) -> bool:
    """Whether the state is worse than `--require` allows."""
    return bool(options.require) and STATES.index(state) > STATES.index(options.require)


def _findings_of(project: Project, wanted: str) -> Iterator[Finding]:
    """Those of the cycle that an id names, then those of the comparison, as of the latest cycle first."""
    from levelgui.engine.analysis import analyze
    from levelgui.engine.monitoring import compare, judge_settlement

    number = wanted.partition("@")[2] or "1"
    if number.isdecimal() and 1 <= int(number) <= len(project.cycles):
        yield from findings.table_questions(project.cycles[int(number) - 1].sources, int(number) - 1)
        yield from analyze(project, int(number) - 1).verdict.findings
    with suppress(InputError):  # there may be nothing to compare
        comparison = compare(project)
        for index in reversed(range(len(project.cycles))):
            yield from judge_settlement(comparison, index).findings
    for index in range(1, len(project.cycles)):  # a question on the whole project may arise in any cycle
        yield from analyze(project, index).questions


def _decided(project: Project, options: Namespace) -> Project:
    if options.withdraw and (taken_back := findings.withdraw_answer(project, options.id)):
        return taken_back
    finding = next((finding for finding in _findings_of(project, options.id) if finding.id == options.id), None)
    if finding is None:
        cause = _("There is no finding “{id}”. The commands analyze and compare list the findings with their ids.")
        raise InputError(cause.format(id=options.id), file_name(options.output))
    by = options.by or project.report.computed_by
    if options.answer is not None and finding.kind == "table":
        return kept_tables.answer(project, *findings.asked_by(project, finding), options.answer, by)
    if options.answer is not None:
        return findings.answer(project, finding, options.answer, by)
    if options.accept is not None:
        return findings.accept(project, finding, options.accept, by)
    return findings.withdraw(project, finding)


def decide(options: Namespace) -> int:
    data, name = read_bytes(options.output), file_name(options.output)
    if not project_file.recognises(data):
        raise InputError(_("This is not a levelgui project."), name)
    project_file.save(_decided(project_file.decode(data, name), options), options.output)
    print_written(options, [])
    return 0
