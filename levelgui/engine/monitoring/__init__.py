"""What has moved between the cycles of a project."""

from levelgui.engine.monitoring.displacements import YEAR_DAYS, Comparison, Differential, compare, survey_of
