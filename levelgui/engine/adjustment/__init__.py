"""Least squares: heights, residuals and their variances."""

from levelgui.engine.adjustment.factor import Factor
from levelgui.engine.adjustment.least_squares import MOST_CORRELATED, Adjustment, GlobalTest, global_test
