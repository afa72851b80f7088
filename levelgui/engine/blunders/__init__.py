"""Which observation is wrong, by how much, and why."""

from levelgui.engine.blunders.causes import Cause, Diagnosis, diagnose
from levelgui.engine.blunders.hypotheses import Hypotheses
from levelgui.engine.blunders.retrace import StationHint
from levelgui.engine.blunders.search import MOST_SUSPECTS, BlunderSearch, Suspect, search
from levelgui.engine.blunders.variance import BenchmarkTest, ClassEstimate, check_benchmarks, estimate_classes
from levelgui.engine.blunders.whole import WholeCause, whole_causes
