"""Whether the work can be signed: the checks of a measured cycle, and the class that it meets."""

from levelgui.engine.judging.checks import OF_FAILING_POLYGONS, judge
from levelgui.engine.judging.class_met import ClassMet, class_met
from levelgui.engine.judging.known_heights import KnownHeight, known_heights
from levelgui.engine.judging.results import Results
