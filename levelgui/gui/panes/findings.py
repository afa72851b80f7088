"""Findings: sentences, worst first, each with its action."""

import contextlib
from collections.abc import Sequence
from functools import partial
from typing import cast

from msgspec.structs import replace
from PySide6.QtCore import Signal

from levelgui.engine.analysis import Analysis
from levelgui.engine.blunders import Cause
from levelgui.engine.findings import Finding, note_fix
from levelgui.engine.judging import OF_FAILING_POLYGONS
from levelgui.gui.commands import MarkCommands, choose_the_class
from levelgui.gui.dialogs import has_file, preview_fix, view_file
from levelgui.gui.document import Change
from levelgui.gui.kit import column, link
from levelgui.gui.panes.cards import Actions, CardList, Entry
from levelgui.gui.panes.decisions import decision_actions
from levelgui.gui.panes.pane import Pane
from levelgui.i18n import _, ngettext
from levelgui.model import Notice, Run
from levelgui.model.edits.project import change_settings
from levelgui.model.edits.runs import change_runs
from levelgui.model.edits.typed_heights import take_typed_heights
from levelgui.progress import Cancelled
from levelgui.report.document import Message, Unit
from levelgui.report.network import fix_text, whole_cause_text
from levelgui.report.signing import assurances, class_met_text, word


def _estimated_settings(analysis: Analysis) -> dict[str, object]:
    settings = analysis.project.settings
    ratios = {estimate.class_name: estimate.ratio for estimate in analysis.classes if estimate.ratio > 0.01}
    changes: dict[str, object] = {}
    if own := ratios.pop(settings.class_name, None):
        changes["sigma_station_m"] = float(f"{settings.station_sigma_m * own:.2g}")
        changes["sigma_km_m"] = float(f"{settings.km_sigma_m * own:.2g}")
    if ratios.keys() - {None}:
        changes["classes"] = tuple(
            replace(
                c,
                sigma_station_m=c.sigma_station_m * ratios.get(c.name, 1),
                sigma_km_m=c.sigma_km_m * ratios.get(c.name, 1),
            )
            for c in settings.classes
        )
    return changes


def _notice_of(finding: Finding | None) -> Notice | None:
    """The one that says where in a file to look."""
    if finding is None:
        return None
    if finding.answers:
        return cast(Notice, finding.subject)
    if finding.kind == "sights":
        return cast(Notice, finding.subject[0].notice)
    return cast(Notice, finding.subject[0]) if finding.kind == "data" else None


def _grouped(analysis: Analysis) -> dict[str, list[Finding | Message]]:
    """What is on show, and the two groups that are folded away. A finding is worded only once it is shown."""
    verdict = analysis.verdict
    groups: dict[str, list[Finding | Message]] = {"to do": [], "checks": [], "notes": []}
    if not verdict.open and not verdict.of_kind(*OF_FAILING_POLYGONS):
        groups["to do"].append(Message(_("Nothing to do"), severity="ok"))
    for finding in verdict.findings:
        if finding.kind == "data" and finding.level == "note":
            groups["notes"].append(finding)
        else:
            on_show = finding.level != "note" or word(analysis, finding).prominent
            groups["to do" if on_show else "checks"].append(finding)
    for message in assurances(analysis):
        groups["to do" if message.prominent else "checks"].append(message)
    if met := class_met_text(analysis):
        groups["checks"].append(Message("", met))
    return groups


class FindingsPane(Pane):
    crew_list_wanted = Signal()

    def build(self) -> None:
        self.cards = CardList()
        self._unfolded: set[str] = set()
        self.folds = {key: link("", partial(self._fold, key)) for key in ("checks", "notes")}
        for fold in self.folds.values():
            self.cards.folds.addWidget(fold)
        self.setLayout(column(self.cards))
        # Until the new results are in, the buttons would act on findings that no longer hold.
        self.document.refreshed.connect(self._hold)

    def _hold(self) -> None:
        self.cards.setEnabled(not self.document.lagging)

    def refresh(self) -> None:
        self._hold()
        analysis = self.document.analysis
        groups = _grouped(analysis) if analysis else {"to do": [], "checks": [], "notes": []}
        texts = {
            "checks": ngettext("{n} other check", "{n} other checks", len(groups["checks"])),
            "notes": ngettext("{n} note on the import", "{n} notes on the import", len(groups["notes"])),
        }
        for key, fold in self.folds.items():
            fold.setText(f"{'▾' if key in self._unfolded else '▸'}  {texts[key]}")
            fold.setVisible(bool(groups[key]))
        shown = [item for key, own in groups.items() if key == "to do" or key in self._unfolded for item in own]
        self.cards.show_entries([partial(self._entry, analysis, item) for item in shown] if analysis else [])

    def _fold(self, key: str) -> None:
        self._unfolded ^= {key}
        self.refresh()

    def _entry(self, analysis: Analysis, item: Finding | Message) -> Entry:
        """Actions that put the cause right come before accepting it, and the first is the card's main one."""
        document, message = self.document, word(analysis, item) if isinstance(item, Finding) else item
        finding, actions, fixes = message.finding, Actions(), list[Actions]()
        marks, notice = finding.marks if finding else (), _notice_of(finding)
        if message.runs or marks:
            actions.append((_("Show"), partial(document.reveal, message.runs, marks)))
        elif notice and notice.row:
            actions.append((_("Show"), partial(self._show_row, notice)))
        if finding and finding.kind == "suspect":
            causes = zip(analysis.source_of(finding).diagnoses[finding.subject].causes, message.causes, strict=True)
            fixes = [self._fix_actions(analysis, cause, text) for cause, text in causes]
            actions += self._suspect_actions(analysis.source_of(finding), finding, message)
        elif finding:
            actions += self._remedies(analysis, finding, message)
        actions += decision_actions(self, document, message)
        if message.about_sigma and (changes := _estimated_settings(analysis)):
            actions.append(
                (_("Use this σ"), partial(document.edit, _("Change σ"), lambda p: change_settings(p, **changes)))
            )
        return Entry(message, actions + self._file_actions(notice), fixes)

    def _file_actions(self, cited: Notice | Run | None) -> Actions:
        if cited and cited.file and has_file(self.document, cited.file, cited.row is not None):
            return [(_("View the file"), partial(view_file, self, self.document, cited.file, cited.row or 1))]
        return []

    def _suspect_actions(self, analysis: Analysis, finding: Finding, message: Message) -> Actions:
        suspect, actions = analysis.suspects[finding.subject], Actions()
        if not suspect.runs:
            return actions
        first = analysis.network.runs[suspect.runs[0]]
        if len(suspect.group) == 1 and first not in analysis.observed.made:
            disable = partial(change_runs, ids=finding.runs, enabled=False, reason=message.title)
            actions.append((_("Disable run"), partial(self.document.edit, _("Disable run"), disable)))
        return [*actions, (_("Crew list"), self.crew_list_wanted.emit), *self._file_actions(first)]

    def _remedies(self, analysis: Analysis, finding: Finding, message: Message) -> Actions:
        document = self.document

        def noted(fix: Change, title: str) -> Change:
            return lambda project: note_fix(fix(project), finding, message.sentence, title)

        if finding.kind == "whole_cause":
            text, title = whole_cause_text(finding.subject)
            return self._offer(analysis, noted(finding.subject.fix, title), text, title)
        if finding.kind == "look_alike" and finding.is_open:
            return [(_("Merge…"), partial(self._merge, finding.marks))]
        if finding.kind == "typed_heights":
            title, take = _("Take as benchmarks"), partial(take_typed_heights, cycle=analysis.cycle_index)
            return [(title, partial(document.edit, title, noted(take, title)))]
        if finding.kind == "default_class":
            return [(_("Choose the class…"), partial(choose_the_class, self, document))]
        return []

    def _fix_actions(self, analysis: Analysis, cause: Cause, text: str) -> Actions:
        title = fix_text(cause, Unit.of(analysis.project.settings))
        return self._offer(analysis, partial(cause.fix.apply, reason=text), text, title) if cause.fix else []

    def _offer(self, analysis: Analysis, fix: Change, text: str, title: str) -> Actions:
        def apply() -> None:
            self.document.edit(title, fix)

        def preview() -> None:
            with contextlib.suppress(Cancelled):
                preview_fix(self, analysis, fix(analysis.project), (text, title), apply)

        return [(title, apply), (_("Preview"), preview)]

    def _merge(self, names: Sequence[str]) -> None:
        self.document.reveal(marks=names)
        MarkCommands(self.document, self).merge()

    def _show_row(self, notice: Notice) -> None:
        """Select the run that holds a notice's row: the last one that starts at or before it."""
        before = [r for r in self.document.cycle.runs if r.file == notice.file and (r.row or 0) <= (notice.row or 0)]
        self.document.reveal([max(before, key=lambda run: run.row or 0).id] if before else [])
