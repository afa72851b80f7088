"""What has moved between the cycles of a project."""

from levelgui.engine.monitoring.datum import benchmarks_of
from levelgui.engine.monitoring.displacements import YEAR_DAYS, Comparison, compare
from levelgui.engine.monitoring.survey import survey_of
from levelgui.engine.monitoring.tilts import Differential, differentials
from levelgui.engine.monitoring.verdict import SettlementVerdict, judge_settlement
