"""Finding the polygons of a network and testing their misclosures."""

from levelgui.engine.polygons.intervals import IntervalModel
from levelgui.engine.polygons.listing import MOST_POLYGONS
from levelgui.engine.polygons.misclosures import (
    Polygons,
    PolygonSearch,
    RunIntervals,
    best_intervals,
    find_polygons,
    polygon_of,
    station_limit,
)
from levelgui.engine.polygons.walks import Steps
