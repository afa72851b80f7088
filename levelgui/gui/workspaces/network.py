"""The main workspace: project, canvas, tables and result panes."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTabWidget

from levelgui.gui.canvas import Canvas, Tool
from levelgui.gui.kit import column, combo, splitter
from levelgui.gui.panes import (
    PANE_WIDTH,
    Banner,
    FindingsPane,
    IntervalsPane,
    LineSheetPage,
    PolygonsPane,
    ProjectTree,
    ReliabilityPane,
)
from levelgui.gui.tables import SheetView, Tables
from levelgui.gui.workspaces.desk import Desk, Workspace
from levelgui.i18n import _
from levelgui.report.document import Message
from levelgui.report.outline import PRESETS
from levelgui.report.signing import verdict_message

_SCHEME, _SHEET, _PLOT = range(3)
_NARROW = 1280  # pixels; a 1366 screen at 125% has 1093


class NetworkWorkspace(Workspace):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.desk, document = desk, desk.document
        self.tree, self.canvas, self.tables = ProjectTree(document), Canvas(document), Tables(document)
        self.findings, self.polygons = FindingsPane(document), PolygonsPane(document)
        self.intervals, self.reliability = IntervalsPane(document), ReliabilityPane(document, self.canvas)
        self.panes = QTabWidget(documentMode=True)
        self.panes.addTab(self.findings, _("Findings"))
        self.panes.addTab(self.polygons, _("Polygons"))
        self.panes.addTab(self.intervals, _("Intervals"))
        self.panes.addTab(self.reliability, _("Reliability"))
        self.line_sheet, self.views, self._opening = LineSheetPage(document), QTabWidget(documentMode=True), True
        self.views.addTab(splitter("network-left", (self.canvas, 400), (self.tables, 200), vertical=True), _("Scheme"))
        self.views.addTab(self.line_sheet, _("Line sheet"))
        self.views.addTab(self.intervals.stage, _("Interval plot"))
        labels = {"values": _("Δh and closures"), "values intermediates": _("with intermediates"), "": _("names only")}
        self.labels = combo(labels, self.canvas.set_labels)
        self.views.setCornerWidget(self.labels)
        self.views.currentChanged.connect(self._follow_view)
        self.panes.currentChanged.connect(self._follow_pane)
        document.renewed.connect(self._open_afresh)
        document.analysed.connect(self._open_first_view)
        document.revealed.connect(
            lambda: self.views.setCurrentIndex(_SCHEME) if self.views.currentIndex() != _SHEET else None
        )
        left = splitter("network-top", (self.tree, 150), (self.views, 830))
        self.banner = Banner()
        body = column(self.banner, splitter("network", (left, 976), (self.panes, PANE_WIDTH)))
        body.setSpacing(0)
        body.setStretch(1, 1)
        self.setLayout(body)
        for signal in (document.analysed, document.refreshed):
            signal.connect(self._show_verdict)
        self._show_verdict()
        desk.serve(self.canvas)
        self.findings.crew_list_wanted.connect(lambda: desk.show_report(PRESETS["crew"]))
        self.tree.addActions([desk.import_files, *desk.common.for_cycles])
        self.line_sheet.table.menu_actions = desk.for_selection
        for view in self.tables.views:
            view.menu_actions = desk.for_selection
            view.delete_wanted.connect(desk.delete.trigger)
            view.import_wanted.connect(desk.common.import_clipboard.trigger)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_room_for_the_sheet()

    def _make_room_for_the_sheet(self) -> None:
        """Its last columns are the levels, which must be in sight."""
        self.tree.give_way(self.views.currentIndex() == _SHEET and self.width() < _NARROW)

    def _follow_view(self, index: int) -> None:
        self._make_room_for_the_sheet()
        self.labels.setVisible(index == _SCHEME)
        if index == _PLOT:
            self.panes.setCurrentWidget(self.intervals)

    def _follow_pane(self) -> None:
        if self.panes.currentWidget() is self.intervals:
            self.views.setCurrentIndex(_PLOT)
        elif self.views.currentIndex() == _PLOT or self.panes.currentWidget() is self.reliability:
            self.views.setCurrentIndex(_SCHEME)

    def _open_afresh(self) -> None:
        self._opening = True
        self._open_first_view()

    def _open_first_view(self) -> None:
        """A project of a single line opens on its sheet."""
        if self._opening and (analysis := self.document.current_analysis):
            self._opening = False
            single = (
                len(analysis.lines) == 1
                and bool(analysis.lines[0].file)
                and len(analysis.lines[0].legs) >= len(analysis.cycle.runs)
            )
            if single or self.views.currentIndex() == _SHEET:
                self.views.setCurrentIndex(_SHEET if single or self.line_sheet.sheet.typing else _SCHEME)

    def use_tool(self, tool: Tool) -> None:
        self.views.setCurrentIndex(_SCHEME)
        super().use_tool(tool)

    def new_line(self) -> None:
        self.views.setCurrentIndex(_SHEET)
        self.line_sheet.new_line()

    def _show_verdict(self) -> None:
        """Never that of an earlier state."""
        document = self.document
        if document.analysis and not document.lagging:
            self.banner.say(verdict_message(document.analysis))
        elif document.problem:
            self.banner.say(Message(_("No verdict"), document.problem, severity="warning"))
        else:
            waiting = _("Working…") if document.cycle.has_observations else _("There are no measured runs yet.")
            self.banner.say(Message(waiting))

    def editor(self) -> Canvas:
        return self.canvas

    def table_on_show(self) -> SheetView:
        if self.views.currentIndex() == _SHEET:
            return self.line_sheet.table
        return self.tables.views[self.tables.currentIndex()]

    def delete(self) -> None:
        if self.window().focusWidget() is self.tables.stations:
            self.tables.delete_stations()
        else:
            super().delete()

    def type_runs(self) -> None:
        self._type_into(self.tables.runs)

    def type_stations(self) -> None:
        self._type_into(self.tables.stations, _("Leave a turning point unnamed."))

    def _type_into(self, view: SheetView, *hints: str) -> None:
        self.views.setCurrentIndex(_SCHEME)
        self.tables.enter_into(view)
        self.desk.hinted.emit(" ".join([_("Tab goes to the next cell. Enter adds the row."), *hints]))
