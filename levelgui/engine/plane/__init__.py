"""The plane tools: traverses and tower footings."""

from levelgui.engine.plane.footing import CORNERS, Boxes, footing_boxes
from levelgui.engine.plane.traverse import TraverseDesign, plan_traverse, preanalyze_traverse
