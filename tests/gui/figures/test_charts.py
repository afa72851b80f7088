import numpy as np
from PySide6.QtCore import QTimer

from levelgui.gui.figures import ChartView
from levelgui.gui.kit.jobs import TO_SHOW
from levelgui.report.document import Chart, Series
from tests.gui.driver import pixels


def test_a_chart_that_was_hidden_shows_its_newest_data_whole(qtbot):
    view = ChartView()
    qtbot.addWidget(view)
    for top in (1.0, 50.0):
        view.hide()
        view.show_chart(Chart("x", "y", [Series("a", np.array([2.0, 3, 9]), np.array([-4, np.nan, top]), "#000000")]))
        view.show()
        qtbot.wait(1)
        qtbot.waitUntil(lambda: not view.findChild(QTimer, TO_SHOW).isActive())
        (left, right), (low, high) = view.plot.getPlotItem().viewRange()
        assert 1 < left < 2 < 9 < right < 10
        assert -8 < low < -4 < top < high < top + 4


def test_the_legend_has_the_colour_of_a_series_without_points(qtbot):
    view = ChartView()
    qtbot.addWidget(view)
    view.show_chart(Chart("x", "y", [Series("none", np.zeros(0), np.zeros(0), "#d53e00", None, "s")]))
    view.show()
    qtbot.waitUntil(lambda: pixels(view, "#d53e00") > 10)
