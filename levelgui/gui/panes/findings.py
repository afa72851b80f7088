"""Findings: sentences, worst first, each with its action."""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Signal

from levelgui.engine.analysis import Analysis
from levelgui.engine.blunders import Cause
from levelgui.gui.commands import MarkCommands
from levelgui.gui.dialogs import has_file, preview_fix, view_file
from levelgui.gui.kit import column, link
from levelgui.gui.panes.cards import Actions, CardList, Entry
from levelgui.gui.panes.pane import Pane
from levelgui.i18n import _, ngettext
from levelgui.model import Notice, Project
from levelgui.model.edits.project import change_settings
from levelgui.model.edits.runs import change_runs
from levelgui.model.edits.typed_heights import OFFER, take_typed_heights
from levelgui.model.look_alikes import look_alike_notice
from levelgui.progress import Cancelled
from levelgui.report.document import Finding, Unit
from levelgui.report.network import fix_text, whole_cause_text
from levelgui.report.signing import findings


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
        groups: dict[str, list[Finding]] = {"to do": [], "checks": [], "notes": []}
        for found in findings(analysis) if analysis else ():
            offers = found.prominent or (found.notice and found.notice.template == OFFER)
            groups[
                "to do" if offers or found.severity in ("error", "warning") else "notes" if found.notice else "checks"
            ].append(found)
        if analysis and analysis.verdict.state == "accept":
            groups["to do"].insert(0, Finding("ok", _("Nothing to do")))
        texts = {
            "checks": ngettext("{n} check or remark", "{n} checks and remarks", len(groups["checks"])),
            "notes": ngettext("{n} note on the import", "{n} notes on the import", len(groups["notes"])),
        }
        for key, fold in self.folds.items():
            fold.setText(f"{'▾' if key in self._unfolded else '▸'}  {texts[key]}")
            fold.setVisible(bool(groups[key]))
        shown = [found for key, own in groups.items() if key == "to do" or key in self._unfolded for found in own]
        self.cards.show_entries([partial(self._entry, analysis, found) for found in shown] if analysis else [])

    def _fold(self, key: str) -> None:
        self._unfolded ^= {key}
        self.refresh()

    def _entry(self, analysis: Analysis, finding: Finding) -> Entry:
        document, actions = self.document, Actions()
        if finding.runs or finding.marks:
            actions.append((_("Show"), lambda: document.reveal(finding.runs, finding.marks)))
        elif finding.notice and finding.notice.row:
            actions.append((_("Show"), lambda: self._show_row(finding.notice)))
        first = (
            next((run for run in analysis.runs if finding.runs and run.id == finding.runs[0]), None)
            if finding.suspect is not None
            else None
        )
        if (cited := finding.notice or first) and cited.file and cited.row and has_file(document, cited.file):
            actions.append((_("View the file"), partial(view_file, self, document, cited.file, cited.row)))
        fixes = []
        if finding.suspect is not None:
            causes = zip(analysis.diagnoses[finding.suspect].causes, finding.causes, strict=True)
            fixes = [self._fix_actions(analysis, cause, text) for cause, text in causes]
            suspect = analysis.suspects[finding.suspect]
            if (
                len(suspect.group) == 1
                and finding.runs
                and analysis.network.runs[suspect.runs[0]] not in analysis.observed.made
            ):
                actions.append((_("Disable run"), lambda: self._disable(finding)))
            if finding.runs:
                actions.append((_("Crew list"), self.crew_list_wanted.emit))
        if finding.whole_cause is not None:
            whole = analysis.whole_causes[finding.whole_cause]
            actions += self._offer(analysis, whole.fix, *whole_cause_text(whole))
        for group in analysis.look_alikes[:200] if finding.notice else ():
            if look_alike_notice(group) == finding.notice:
                actions += [
                    (_("Show"), partial(document.reveal, (), group)),
                    (_("Merge…"), partial(self._merge, group)),
                ]
        if finding.notice and finding.notice.template == OFFER:
            take = partial(take_typed_heights, cycle=analysis.cycle_index)
            actions.append((_("Take as benchmarks"), partial(document.edit, _("Take as benchmarks"), take)))
        if finding.about_sigma and (changes := _estimated_settings(analysis)):
            actions.append(
                (_("Use this σ"), lambda: document.edit(_("Change σ"), lambda p: change_settings(p, **changes)))
            )
        return Entry(finding, actions, fixes)

    def _fix_actions(self, analysis: Analysis, cause: Cause, text: str) -> Actions:
        title = fix_text(cause, Unit.of(analysis.project.settings))
        return self._offer(analysis, partial(cause.fix.apply, reason=text), text, title) if cause.fix else []

    def _offer(self, analysis: Analysis, fix: Callable[[Project], Project], text: str, title: str) -> Actions:
        def apply() -> None:
            self.document.edit(title, fix)

        def preview() -> None:
            with contextlib.suppress(Cancelled):
                preview_fix(self, analysis, fix(analysis.project), (text, title), apply)

        return [(title, apply), (_("Preview"), preview)]

    def _merge(self, names: Sequence[str]) -> None:
        self.document.reveal(marks=names)
        MarkCommands(self.document, self).merge()

    def _show_row(self, notice: Notice | None) -> None:
        """Select the run that holds a notice's row: the last one that starts at or before it."""
        if notice:
            before = [
                r for r in self.document.cycle.runs if r.file == notice.file and (r.row or 0) <= (notice.row or 0)
            ]
            self.document.reveal([max(before, key=lambda run: run.row or 0).id] if before else [])

    def _disable(self, finding: Finding) -> None:
        self.document.edit(
            _("Disable run"), lambda p: change_runs(p, finding.runs, enabled=False, reason=finding.title)
        )
