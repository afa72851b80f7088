"""Finding the polygons of a network and testing their misclosures."""

from levelgui.engine.polygons.intervals import IntervalModel
from levelgui.engine.polygons.listing import MOST_POLYGONS
from levelgui.engine.polygons.misclosures import Polygons, RunIntervals, best_intervals, polygon_of
from levelgui.engine.polygons.search import MOST_MESH_RUNS, PolygonSearch, find_polygons, station_limit
from levelgui.engine.polygons.walks import Steps
