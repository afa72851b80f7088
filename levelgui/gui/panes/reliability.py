"""Reliability: how large a blunder could hide in each run."""

import numpy as np
from PySide6.QtCore import QRect
from PySide6.QtGui import QHideEvent, QPainter, QShowEvent
from PySide6.QtWidgets import QTableView, QTabWidget

from levelgui.drawing.colours import BLUE
from levelgui.engine.reliability import height_shifts
from levelgui.gui.canvas import Badge, NetworkView
from levelgui.gui.document import Document
from levelgui.gui.kit import MARGIN, column, combo, holder, label, quiet, row, set_choices, themed
from levelgui.gui.panes.pane import Pane
from levelgui.gui.panes.strengthen import StrengthenPane
from levelgui.gui.tables import RowsView
from levelgui.i18n import _
from levelgui.model import Run
from levelgui.report.document import Column, pick
from levelgui.report.network import grades, network_lines, run_columns, run_line
from levelgui.report.scheme import RAMP, style_modes


class ReliabilityPane(Pane):
    def __init__(self, document: Document, canvas: NetworkView) -> None:
        super().__init__(document)
        self.canvas = canvas

    def build(self) -> None:
        self.summary, self.detail = quiet(), label()
        self.mode = combo(style_modes(), self.canvas.set_mode)
        set_choices(self.mode, style_modes(), "redundancy")
        self.table = RowsView()
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.decorate = self._bar
        self.table.picked.connect(self._publish)
        styled = row(_("Sketch shows"), self.mode)
        styled.setStretch(1, 1)
        self.strengthen = StrengthenPane(self.document, self.canvas)
        tabs = QTabWidget(documentMode=True)
        tabs.addTab(holder(column(self.table, self.detail)), _("Per run"))
        tabs.addTab(self.strengthen, _("What to measure next"))
        self.setLayout(column(tabs, self.summary, styled, margin=MARGIN))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.canvas.set_mode(self.mode.currentData())

    def hideEvent(self, event: QHideEvent) -> None:
        self.canvas.set_mode("polygons")
        self.canvas.set_badges({})

    def refresh(self) -> None:
        analysis = self.document.analysis
        self.summary.setText("\n".join(network_lines(analysis)) if analysis else self.document.problem)
        columns = pick(
            run_columns(self.document.unit, analysis),
            "start end grade found identifiable external redundancy mdb min max caught w",
        )
        runs = []
        if analysis:
            own = analysis.network.runs
            runs = [
                own[edge]
                for edge in np.argsort(analysis.reliability.redundancy[: len(own)].round(6), kind="stable").tolist()
            ]
        self.table.rows.set_rows(columns, runs, [run.id for run in runs])

    def _bar(self, painter: QPainter, cell: QRect, run: Run, of: Column) -> None:
        analysis = self.document.analysis
        if of.key == "grade" and analysis and (edge := analysis.network.edge_of.get(run.id)) is not None:
            share = analysis.reliability.redundancy[[edge]]
            colour = themed(RAMP[grades(share)[0]][0])
            painter.fillRect(cell.left() + 5, cell.bottom() - 2, max(3, int((cell.width() - 10) * share[0])), 3, colour)

    def _publish(self) -> None:
        self.document.select((run.id for run in self.table.selected_items()), by=self)

    def follow_selection(self, by: object) -> None:
        analysis, chosen = self.document.analysis, self.document.selection.runs
        if by is not self:
            self.table.follow(np.array([key in chosen for key in self.table.rows.keys], dtype=bool))
        edge = analysis.network.edge_of.get(next(iter(chosen))) if analysis and len(chosen) == 1 else None
        if analysis is None or edge is None:
            self.detail.setText(_("Select a run to see which heights a hidden blunder in it would shift."))
            self.canvas.set_badges({})
            return
        self.detail.setText(run_line(analysis, edge))
        shifts = height_shifts(analysis.adjustment, edge, float(np.nan_to_num(analysis.reliability.mdb[edge])))
        largest = max(float(abs(shifts).max()), 1e-9)
        badges = {
            analysis.network.names[i]: Badge(float(shifts[i]), BLUE, shifts[i] / largest)
            for i in np.argsort(-abs(shifts))[:300].tolist()
            if abs(shifts[i]) >= 5e-5
        }
        self.canvas.set_badges(badges, _("Arrows: shift of heights, mm") if badges else "")
