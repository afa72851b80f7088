"""The result panes beside the canvas."""

from levelgui.gui.panes.banner import Banner
from levelgui.gui.panes.cards import PANE_WIDTH, CardList, Entry
from levelgui.gui.panes.decisions import decision_actions
from levelgui.gui.panes.findings import FindingsPane
from levelgui.gui.panes.intervals import IntervalsPane
from levelgui.gui.panes.line_sheet import LineSheetPage
from levelgui.gui.panes.polygons import PolygonsPane
from levelgui.gui.panes.project_tree import ProjectTree
from levelgui.gui.panes.reliability import ReliabilityPane
from levelgui.gui.panes.strengthen import StrengthenPane
