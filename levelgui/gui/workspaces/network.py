"""The main workspace: project, canvas, tables and result panes."""

from PySide6.QtWidgets import QTabWidget, QWidget

from levelgui.gui.canvas.editor import Canvas
from levelgui.gui.document import Document
from levelgui.gui.panes.findings import FindingsPane
from levelgui.gui.panes.intervals import IntervalsPane
from levelgui.gui.panes.polygons import PolygonsPane
from levelgui.gui.panes.reliability import ReliabilityPane
from levelgui.gui.project_tree import ProjectTree
from levelgui.gui.tables.tabs import Tables
from levelgui.gui.widgets import column, splitter
from levelgui.i18n import _


class NetworkWorkspace(QWidget):
    sections = None  # those that the project keeps for its report

    def __init__(self, document: Document) -> None:
        super().__init__()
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
        self.setLayout(column(splitter("network", (left, 920), (self.panes, 440))))

    def export_table(self) -> None:
        self.tables.views[self.tables.currentIndex()].export()
