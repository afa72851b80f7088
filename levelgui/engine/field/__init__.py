"""The field work as a standard judges it: limits, tolerances, corrections, forward and back runs."""

from levelgui.engine.field.corrections import Corrections, correct
from levelgui.engine.field.forward_back import Pair, RepeatedSection, pair_limit, repeated_sections
from levelgui.engine.field.limits import Breach, FieldChecks, check_field, limit_breaches, summed_imbalance
from levelgui.engine.field.means import Means, with_means
from levelgui.engine.field.tolerances import evaluate, is_steep, polygon_tolerances, tolerance_notices
