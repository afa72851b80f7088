"""How a network is drawn, on screen and on paper."""

from levelgui.report.scheme.figure import sketch_figure
from levelgui.report.scheme.lettering import Lettering, arrowheads
from levelgui.report.scheme.meshes import Mesh, meshes_of, numbered_on_scheme
from levelgui.report.scheme.styles import RAMP, Stroke, run_styles, style_modes
