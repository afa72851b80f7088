"""Strengthen network: what to measure next."""

from PySide6.QtGui import QHideEvent, QShowEvent

from levelgui.engine.planning import Proposal, strengthen
from levelgui.gui.canvas import NetworkView
from levelgui.gui.document import Document
from levelgui.gui.kit import ErrorLabel, Field, Form, button, column, label, row, wait_for
from levelgui.gui.panes.pane import Pane
from levelgui.gui.tables import RowsView
from levelgui.i18n import _, ngettext
from levelgui.model.notices import listing
from levelgui.report.document import pick
from levelgui.report.network import effect_of_runs, run_columns


class StrengthenPane(Pane):
    def __init__(self, document: Document, canvas: NetworkView) -> None:
        super().__init__(document)
        self.canvas = canvas
        self.proposal: Proposal | None = None
        document.changed.connect(self.invalidate)

    def build(self) -> None:
        goals = {
            "p1": _("every blunder can be located (P₁ = 1)"),
            "mdb": _("a blunder of this size is found 9 times in 10"),
        }
        fields = [Field("goal", _("Goal"), "p1", goals), Field("mdb", _("Blunder, mm"), 5)]
        self.form = Form(fields, lambda: self.form.show_field("mdb", self.form.text("goal") == "mdb"))
        self.form.show_field("mdb", False)
        self.error, self.summary, self.table, self.figures = ErrorLabel(), label(), RowsView(), RowsView()
        self.add = button(_("Add as planned runs"), self._add)
        propose = button(_("Strengthen network"), lambda: self.error.attempt(self._propose), "lightbulb-on-outline")
        self.setLayout(
            column(
                self.form, row(propose, None), self.error, self.summary, self.table, self.figures, row(self.add, None)
            )
        )

    def refresh(self) -> None:
        self._show(None, _("Proposes a few short extra runs, shown dotted on the sketch."))

    def _propose(self) -> None:
        project, cycle = self.document.project, self.document.cycle_index
        target = self.form.number("mdb", 1e-3, (0.01, 1e6)) if self.form.text("goal") == "mdb" else None
        proposal = wait_for(
            self, _("Strengthen network"), lambda progress: strengthen(project, cycle, target, progress)
        )
        count = len(proposal.runs)
        text = (
            ngettext("{n} more run is proposed.", "{n} more runs are proposed.", count)
            if count
            else _("No run is proposed.")
        )
        if proposal.out_of_reach:
            runs = listing((run.label for run in proposal.out_of_reach), 4)
            text += " " + _("These stay above the goal; split them or measure them more precisely: {runs}.").format(
                runs=runs
            )
        elif not count:
            text = _("The goal is met already, counting the planned runs.")
        if count:
            text += " " + _("Lengths follow the existing runs unless marks have coordinates.")
        self._show(proposal, text)

    def _show(self, proposal: Proposal | None, text: str) -> None:
        self.proposal = proposal
        self.summary.setText(text)
        runs = proposal.runs if proposal else ()
        self.table.rows.set_rows(pick(run_columns(self.document.unit), "start end station_count length_m"), runs)
        self.figures.setVisible(bool(runs))
        if proposal:
            self.figures.show_whole(effect_of_runs(proposal.before, proposal.after))
        self.add.setEnabled(bool(runs))
        self.canvas.set_ghosts([(run.start, run.end) for run in runs])

    def _add(self) -> None:
        if self.proposal:
            runs, cycle = self.proposal.runs, self.document.cycle_index
            text = ngettext("Plan {n} run", "Plan {n} runs", len(runs))
            self.document.edit(text, lambda project: project.with_cycle(cycle, runs=project.cycles[cycle].runs + runs))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show(self.proposal, self.summary.text())

    def hideEvent(self, event: QHideEvent) -> None:
        self.canvas.set_ghosts([])
