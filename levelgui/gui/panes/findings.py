"""Findings: sentences, worst first, each with its action."""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea

from levelgui.drawing.colours import BLUE, GREEN, ORANGE, RED
from levelgui.engine.analysis import Analysis
from levelgui.engine.causes import Cause
from levelgui.gui.dialogs.fix_preview import preview_fix
from levelgui.gui.mark_commands import MarkCommands
from levelgui.gui.panes.pane import Pane
from levelgui.gui.widgets import button, column, holder, icon, label, row
from levelgui.i18n import _, ngettext
from levelgui.model import Notice
from levelgui.model.edits.project import change_settings
from levelgui.model.edits.runs import change_runs
from levelgui.model.look_alikes import look_alike_notice
from levelgui.progress import Cancelled
from levelgui.report.cause_text import fix_text
from levelgui.report.finding import Finding
from levelgui.report.findings import findings, verdict
from levelgui.report.units import Unit

_LOOKS = {
    "error": ("alert-octagon", RED),
    "warning": ("alert", ORANGE),
    "info": ("information-outline", BLUE),
    "ok": ("check-circle", GREEN),
}
_MOST_CARDS = 30

Actions = list[tuple[str, Callable[[], object]]]


class Card(QFrame):
    def __init__(self, finding: Finding, actions: Actions, scale: float = 1.0, fixes: Sequence[Actions] = ()) -> None:
        super().__init__()
        self.finding = finding
        self.setFrameShape(QFrame.Shape.StyledPanel)
        sign = QLabel()
        sign.setPixmap(icon(*_LOOKS[finding.severity]).pixmap(round(20 * scale)))
        self.body = column()
        self.body.setSpacing(4)
        for text, bold in ((finding.title, True), (finding.detail, False)):
            if text:
                line = label(text, bold=bold, scale=scale if bold else 1.0)
                line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                self.body.addWidget(line)
        for text, buttons in zip(finding.causes, fixes, strict=True):
            self.body.addWidget(label(text, bold=text is finding.causes[0]))
            self.body.addLayout(row(*(button(*action) for action in buttons), None))
        statistics = label(finding.statistics)
        if finding.statistics:
            actions = [*actions, (_("Statistics"), lambda: statistics.setVisible(statistics.isHidden()))]
        pressable = [button(text, action) for text, action in actions]
        per_row = 4 if sum(one.sizeHint().width() for one in pressable) < 350 else 3
        for first in range(0, len(pressable), per_row):
            self.body.addLayout(row(*pressable[first : first + per_row], None))
        self.body.addWidget(statistics)
        layout = row(column(sign, None), self.body, margin=7)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        statistics.hide()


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
        self.cards: list[Card] = []
        self._most = _MOST_CARDS
        self.area = QScrollArea(widgetResizable=True)
        self.area.setFrameShape(QFrame.Shape.NoFrame)
        self.setLayout(column(self.area))
        # Until the new results are in, the buttons would act on findings that no longer hold.
        self.document.changed.connect(self._hold)

    def _hold(self) -> None:
        self.area.setEnabled(self.document.analysis is None or self.document.current_analysis is not None)

    def refresh(self) -> None:
        self._hold()
        analysis = self.document.analysis
        if analysis is None:
            waiting = (
                Finding("warning", "", self.document.problem)
                if self.document.problem
                else Finding(
                    "info", _("Working…") if self.document.cycle.runs else _("There are no measured runs yet.")
                )
            )
            self.cards, found = [Card(waiting, [])], []
        else:
            found = findings(analysis)
            self.cards = [Card(verdict(analysis), [], 1.2), *(self._card(finding) for finding in found[: self._most])]
        more = len(found) - self._most
        rest = [button(ngettext("Show {n} more", "Show {n} more", more), self._show_more)] if more > 0 else []
        if old := self.area.takeWidget():
            old.deleteLater()  # not at once: one of its buttons may be what brought us here
        self.area.setWidget(holder(column(*self.cards, *rest, None, margin=6)))

    def _show_more(self) -> None:
        self._most += 200
        self.refresh()

    def _card(self, finding: Finding) -> Card:
        document, actions = self.document, Actions()
        if finding.runs or finding.marks:
            actions.append((_("Show"), lambda: document.reveal(finding.runs, finding.marks)))
        elif finding.notice and finding.notice.row:
            actions.append((_("Show"), lambda: self._show_row(finding.notice)))
        analysis, fixes = document.analysis, []
        if finding.suspect is not None and analysis:
            causes = zip(analysis.diagnoses[finding.suspect].causes, finding.causes, strict=True)
            fixes = [self._fix_actions(analysis, cause, text) for cause, text in causes]
            if finding.runs and len(analysis.suspects[finding.suspect].group) == 1:
                actions.append((_("Disable run"), lambda: self._disable(finding)))
            if finding.runs:
                actions.append((_("Crew list"), self.crew_list_wanted.emit))
        for group in analysis.look_alikes[:200] if analysis and finding.notice else ():
            if look_alike_notice(group) == finding.notice:
                actions += [
                    (_("Show"), partial(document.reveal, (), group)),
                    (_("Merge…"), partial(self._merge, group)),
                ]
        if finding.about_sigma and analysis and (changes := _estimated_settings(analysis)):
            actions.append(
                (_("Use this σ"), lambda: document.edit(_("Change σ"), lambda p: change_settings(p, **changes)))
            )
        return Card(finding, actions, fixes=fixes)

    def _fix_actions(self, analysis: Analysis, cause: Cause, text: str) -> Actions:
        fix = cause.fix
        if fix is None:
            return []

        title = fix_text(cause, Unit.of(analysis.project.settings))

        def apply() -> None:
            self.document.edit(title, lambda project: fix.apply(project, text))

        def preview() -> None:
            with contextlib.suppress(Cancelled):
                preview_fix(self, analysis, fix.apply(analysis.project), (text, title), apply)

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
