"""How a network is drawn, on screen and on paper."""

from levelgui.report.scheme.figure import sketch_figure
from levelgui.report.scheme.styles import Stroke, run_styles, style_modes
