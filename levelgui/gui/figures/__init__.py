"""Charts and report blocks on screen."""

from levelgui.gui.figures.blocks_view import BlocksView, Computed
from levelgui.gui.figures.chart_view import ChartView
