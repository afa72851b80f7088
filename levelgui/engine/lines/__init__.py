"""The work as an office sees it: lines with their closures and sheets, sections, and intermediate sights."""

from levelgui.engine.lines.levels import Levels
from levelgui.engine.lines.routes import Closure, LevelLine, find_lines
from levelgui.engine.lines.sections import Sections, find_sections
from levelgui.engine.lines.sheet import SheetRow, sheet_rows
from levelgui.engine.lines.sights import SightedPoint, SightMisclosure, points_without_height, sighted_points
from levelgui.engine.lines.ties import Observed, observed_in
