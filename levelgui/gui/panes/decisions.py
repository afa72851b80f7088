"""The buttons by which a finding is answered or accepted, under Network and Monitoring alike."""

from functools import partial

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from levelgui.engine import findings
from levelgui.engine.findings import Finding
from levelgui.formats import kept_tables
from levelgui.gui.document import Document
from levelgui.gui.kit import Field, Form, FormDialog, preference
from levelgui.gui.panes.cards import Actions
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.report.document import Message

_NAME = "office/decided_by"


def decision_actions(parent: QWidget, document: Document, message: Message) -> Actions:
    finding = message.finding
    if finding is None or finding.level != "check":
        return []
    if finding.decision:
        withdraw = partial(findings.withdraw, finding=finding)
        return [(_("Withdraw"), partial(document.edit, _("Withdraw a decision"), withdraw))]
    if finding.answers:
        return [(str(answer.text), partial(_answer, document, finding, answer)) for answer in finding.answers]
    return [(_("Accept with a reason…"), partial(_ask_for_reason, parent, document, finding, message.sentence))]


def _engineer(document: Document) -> str:
    return preference(_NAME) or document.project.report.computed_by


def _answer(document: Document, finding: Finding, answer: findings.Answer) -> None:
    engineer = _engineer(document)

    def answered(project: Project) -> Project:
        if finding.kind == "table":
            return kept_tables.answer(project, *findings.asked_by(project, finding), answer.key, engineer)
        return findings.answer(project, finding, answer.key, engineer)

    document.edit(str(answer.text), answered)


def _ask_for_reason(parent: QWidget, document: Document, finding: Finding, sentence: str) -> None:
    def accepted(form: Form) -> None:
        for key in ("reason", "by"):
            if not form.text(key):
                raise form.refusal(key, _("A value is needed."))
        accept = partial(findings.accept, finding=finding, reason=form.text("reason"), by=form.text("by"))
        document.apply(_("Accept a remark"), accept)
        QSettings().setValue(_NAME, form.text("by"))

    fields = [
        Field("reason", _("Reason"), finding.lapsed.reason if finding.lapsed else ""),
        Field("by", _("Your name"), _engineer(document)),
    ]
    promise = _("The first page of the report lists it with your reason. If its figures change, it is open again.")
    dialog = FormDialog(parent, _("Accept a remark"), fields, accepted, f"{sentence}\n\n{promise}")
    dialog.setMinimumWidth(520)
    dialog.open()
