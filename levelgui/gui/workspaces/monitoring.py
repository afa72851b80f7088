"""The monitoring workspace: what has moved between the cycles."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Slot
from PySide6.QtGui import QMouseEvent, QShowEvent
from PySide6.QtWidgets import QSlider, QTableView, QTabWidget

from levelgui.drawing.colours import BLUE, GREY, ORANGE, RED
from levelgui.drawing.placement import place
from levelgui.engine.monitoring import Comparison, compare, differentials, judge_settlement, survey_of
from levelgui.gui.canvas import Badge, NetworkView
from levelgui.gui.document import Document, Places
from levelgui.gui.figures import ChartView, Computed
from levelgui.gui.kit import column, holder, label, offer_picture, row, splitter
from levelgui.gui.panes import Banner, CardList, Entry, decision_actions
from levelgui.gui.tables import RowsView
from levelgui.gui.workspaces.desk import Desk, Workspace
from levelgui.gui.workspaces.monitoring_inputs import (
    StableMarks,
    cycles_page,
    limits_form,
    pairs_table,
    profile_form,
    statement_page,
)
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.progress import Progress
from levelgui.report.document import Chart, Message, cycle_title, pick
from levelgui.report.studies import (
    MOST_CURVES,
    differential_table,
    heights_by_cycle,
    most_moved,
    profile_chart,
    settlement_assurances,
    settlement_message,
    statement_columns,
    time_chart,
    word_settlement,
)

Result = tuple[Comparison, Project, Places]


class _MovementView(NetworkView):
    """All the watched marks, whichever cycle is on show. A click picks one."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.survey, self.places, self.mode = Project(), Places(), ""
        self.scene.labels = ""  # its runs are only routes, without a Δh
        offer_picture(self, self.paint_on)

    def subject(self) -> tuple[Project, int, Places]:
        return self.survey, 0, self.places

    def describe(self, position: Any) -> str:
        return ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (mark := self.current_scene().mark_at(self.camera, event.position())) is not None:
            name, adding = {self.scene.sketch.names[mark]}, event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self.document.select(marks=self.document.selection.marks ^ name if adding else name)
        super().mousePressEvent(event)


def _work(project: Project, _cycle: int, progress: Progress) -> Result:
    comparison = compare(project, progress)
    differentials(comparison, comparison.last)  # here, so that the window does not wait for them
    survey = survey_of(comparison)
    return comparison, survey, place(survey, 0, progress)


class _Cycles(Computed):
    def __init__(self, document: Document) -> None:
        super().__init__(document, lambda p: (p.cycles, p.marks, p.settings, p.monitoring, p.decisions), _work)
        self.comparison: Comparison | None = None
        self.canvas, self.time, self.profile = _MovementView(document), ChartView(), ChartView()
        self.slider, self.shown = QSlider(Qt.Orientation.Horizontal), label(bold=True, wrap=False)
        self.slider.setPageStep(1)
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.slider.valueChanged.connect(self._show_cycle)
        self.table, self.tilts, self.stable = RowsView(), RowsView(), StableMarks(document)
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.picked.connect(self._publish)
        self.cards, self.banner, self.heights = CardList(), Banner(), RowsView()
        self.pictures = QTabWidget(documentMode=True)
        self.hint = label()
        self.pictures.addTab(holder(column(self.time, row(self.hint, margin=4))), _("Against time"))
        self.pictures.addTab(holder(column(self.profile, profile_form(document))), _("Profile"))
        self.pictures.addTab(self.canvas, _("On the sketch"))
        self.pictures.currentChanged.connect(self._show_badges)
        self.panes = QTabWidget(documentMode=True)
        tilt = label(
            _("Type two marks to follow their differential settlement. Tilt needs their distance or coordinates.")
        )
        for page, title in (
            (self.cards, _("Findings")),
            (self.stable, _("Datum")),
            (holder(column(limits_form(document), None, margin=6)), _("Limits")),
            (holder(column(tilt, pairs_table(document), self.tilts, margin=6)), _("Tilt")),
            (statement_page(document), _("Statement")),
        ):
            self.panes.addTab(page, title)
        top = column(self.waiting, self.pictures, row(self.slider, self.shown, margin=4))
        self.tables = QTabWidget(documentMode=True)
        self.tables.addTab(self.table, _("Displacements"))
        self.tables.addTab(self.heights, _("Heights"))
        self.tables.addTab(cycles_page(document), _("Cycles"))
        left = splitter("monitoring-left", (holder(top), 370), (self.tables, 260), vertical=True)
        layout = column(self.banner, splitter("monitoring", (left, 936), (self.panes, 430)))
        layout.setStretch(1, 1)
        self.setLayout(layout)
        document.selected.connect(self._follow)

    def _entry(self, message: Message) -> Entry:
        marks = message.finding.marks if message.finding else ()
        show = [(_("Show"), partial(self.document.select, marks=marks))] if marks else []
        return Entry(message, [*show, *decision_actions(self, self.document, message)])

    def _show_verdict(self, comparison: Comparison, index: int) -> None:
        verdict = judge_settlement(comparison, index)
        self.banner.say(settlement_message(comparison, index, verdict))
        messages = [word_settlement(comparison, finding) for finding in verdict.findings]
        to_do = [message for message in messages if message.severity != "info" or message.prominent]
        notes = [message for message in messages if message.severity == "info" and not message.prominent]
        in_order = (*to_do, *settlement_assurances(comparison, verdict), *notes)
        self.cards.show_entries([partial(self._entry, message) for message in in_order])

    @Slot(str)
    def show_problem(self, text: str) -> None:
        self.comparison = None
        self.banner.say(Message(_("There is nothing to compare yet."), text))
        self.cards.show_entries([])
        self.stable.show_comparison(None)
        for table in (self.table, self.tilts, self.heights):
            table.rows.set_rows((), ())
        for chart in (self.time, self.profile):
            chart.show_chart(Chart("", "", ()))
        self.canvas.set_badges({})
        self.shown.clear()
        self.slider.setMaximum(0)

    @Slot(object)
    def show_result(self, result: Result) -> None:
        comparison, self.canvas.survey, self.canvas.places = result
        at_end = self.comparison is None or self.slider.value() >= self.comparison.last
        self.comparison = comparison
        self.canvas.invalidate()

        self.stable.show_comparison(comparison)
        self.heights.rows.set_rows(*heights_by_cycle(comparison))
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(comparison.project.cycles) - 1)
            if at_end:
                self.slider.setValue(comparison.last)
        self._show_cycle()
        self._follow(None)

    def _show_cycle(self) -> None:
        comparison = self.comparison
        if comparison is None:
            return
        index = min(self.slider.value(), len(comparison.project.cycles) - 1)
        order = comparison.order
        self.shown.setText(cycle_title(comparison.project.cycles[index]))
        self.document.as_of = None if index == comparison.last else index
        self._show_verdict(comparison, index)
        columns = pick(
            statement_columns(comparison, index), "name total sd state step rate velocity current previous first"
        )
        self.table.rows.set_rows(columns, order, [comparison.names[i] for i in order])
        self.table.size_columns()
        self.tilts.show_table(differential_table(comparison, index))
        self.profile.show_chart(profile_chart(comparison, index))
        self._show_badges()

    def _show_badges(self) -> None:
        comparison = self.comparison
        if comparison is None or self.pictures.currentWidget() is not self.canvas:
            return
        index = min(self.slider.value(), len(comparison.project.cycles) - 1)
        largest = max(float(np.nanmax(abs(comparison.displacement), initial=0)), 0.002)
        marks = np.flatnonzero(np.isfinite(comparison.displacement[:, index]))
        columns = (
            values[marks, index].tolist()
            for values in (comparison.displacement, comparison.significant, comparison.level)
        )
        badges = {
            comparison.names[mark]: Badge(size, (BLUE if moved else GREY, ORANGE, RED)[level], size / largest, level)
            for mark, size, moved, level in zip(marks.tolist(), *columns, strict=True)
        }
        self.canvas.set_badges(badges, _("Displacements in mm; ! warning, !! alarm"))

    def _publish(self) -> None:
        rows = self.table.rows
        self.document.select(
            marks=[str(rows.keys[i]) for i in rows.order[self.table.selected_rows()].tolist()], by=self
        )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow(None)

    def _follow(self, by: object) -> None:
        comparison, chosen = self.comparison, self.document.selection.marks
        if comparison is None or not self.isVisible():
            return
        if by is not self:
            self.table.follow(np.array([name in chosen for name in self.table.rows.keys], dtype=bool))
        marks = [i for i in comparison.order if comparison.names[i] in chosen] if chosen else []
        self.time.show_chart(time_chart(comparison, marks or most_moved(comparison)))
        hint = _("Select marks in the table or on the sketch to plot them. Bands are two standard deviations.")
        some = _("Plotted: the first {shown} of the {count} selected marks. Bands are two standard deviations.")
        most = MOST_CURVES
        self.hint.setText(some.format(shown=most, count=len(marks)) if len(marks) > most else hint)


class MonitoringWorkspace(Workspace):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.page = _Cycles(desk.document)
        self.setLayout(column(self.page))

    def sections(self) -> Sequence[str]:
        return ("settlement", "method", "sources")

    def sketch(self) -> NetworkView:
        return self.page.canvas

    def table_on_show(self) -> RowsView:
        return self.page.heights if self.page.tables.currentIndex() == 1 else self.page.table
