"""The main workspace: project, canvas, tables and result panes."""

from PySide6.QtWidgets import QTabWidget

from levelgui.gui.canvas import Canvas
from levelgui.gui.kit import column, splitter
from levelgui.gui.panes import Banner, FindingsPane, IntervalsPane, PolygonsPane, ProjectTree, ReliabilityPane
from levelgui.gui.tables import SheetView, Tables
from levelgui.gui.workspaces.desk import Desk, Workspace
from levelgui.i18n import _
from levelgui.report.document import Finding
from levelgui.report.signing import verdict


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
        top = splitter("network-top", (self.tree, 150), (self.canvas, 780))
        left = splitter("network-left", (top, 450), (self.tables, 200), vertical=True)
        self.banner = Banner()
        body = column(self.banner, splitter("network", (left, 920), (self.panes, 440)))
        body.setSpacing(0)
        body.setStretch(1, 1)
        self.setLayout(body)
        for signal in (document.analysed, document.refreshed):
            signal.connect(self._show_verdict)
        self._show_verdict()
        desk.serve(self.canvas)
        self.findings.crew_list_wanted.connect(lambda: desk.show_report(("sketch", "measure")))
        self.tree.addActions([desk.import_files, *desk.common.for_cycles])
        for view in self.tables.views:
            view.menu_actions = desk.for_selection
            view.delete_wanted.connect(desk.delete.trigger)
            view.import_wanted.connect(desk.common.import_clipboard.trigger)

    def _show_verdict(self) -> None:
        """Never that of an earlier state."""
        document = self.document
        if document.analysis and not document.lagging:
            self.banner.say(verdict(document.analysis))
        elif document.problem:
            self.banner.say(Finding("warning", _("No verdict"), document.problem))
        else:
            waiting = _("Working…") if document.cycle.has_observations else _("There are no measured runs yet.")
            self.banner.say(Finding("info", waiting))

    def editor(self) -> Canvas:
        return self.canvas

    def table_on_show(self) -> SheetView:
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
        self.tables.enter_into(view)
        self.desk.hinted.emit(" ".join([_("Tab goes to the next cell. Enter adds the row."), *hints]))
