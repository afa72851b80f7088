"""Least squares: heights, residuals and their variances, and the heights of intermediate sights."""

from levelgui.engine.adjustment.factor import Factor
from levelgui.engine.adjustment.least_squares import MOST_CORRELATED, Adjustment, GlobalTest, global_test
from levelgui.engine.adjustment.sights import SightedPoint, sighted_points
