"""Notices and questions on the data as findings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from levelgui.engine.findings.finding import Answer, Finding
from levelgui.i18n import _
from levelgui.model import InputError, Notice, Project, Source
from levelgui.model.layouts import Question


def notice_findings(notices: Iterable[Notice], cycle: int | None) -> Iterator[Finding]:
    """A warning is a remark, and any other notice a note. The subject is a list of notices.

    Warnings of one sort on one file are one remark, so that one decision settles them.
    """
    warnings: dict[tuple[str, str | None], list[Notice]] = defaultdict(list)
    for notice in notices:
        if notice.level == "warning":
            warnings[notice.template, notice.file].append(notice)
        else:
            yield Finding("data", "note", [notice], (notice.template, notice.file, notice.row), cycle=cycle)
    for about, alike in warnings.items():
        figures = tuple((notice.row, sorted(notice.values.items())) for notice in alike)
        yield Finding("data", "check", alike, about, figures, cycle=cycle)


def table_questions(sources: Iterable[Source], cycle: int) -> Iterator[Finding]:
    """What is still to be said of how a table is read. An answer has it read again, so `formats` applies it."""
    for source in sources:
        for question in source.questions:
            about = (source.name, question.sheet, question.table, question.key)
            answers = tuple(Answer(choice.key, choice.text) for choice in question.choices)
            yield Finding("table", "check", question.text, about, answers=answers, cycle=cycle)


def asked_by(project: Project, finding: Finding) -> tuple[int, Source, Question]:
    """The cycle, the file and the question behind a finding of the kind "table"."""
    cycle = finding.cycle or 0
    for source in project.cycles[cycle].sources:
        for question in source.questions:
            if (source.name, question.sheet, question.table, question.key) == finding.about[:4]:
                return cycle, source, question
    raise InputError(_("This question has been answered already."))
