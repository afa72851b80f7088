"""What a survey will be worth before it is measured, and how to make it better or cheaper."""

from levelgui.engine.planning.error_budget import Kind, Option, intervals, kinds, network_errors, programme
from levelgui.engine.planning.expected_accuracy import Expectation
from levelgui.engine.planning.extra_runs import Proposal, strengthen
from levelgui.engine.planning.least_cost import LevelingPlan, least_cost_plan
from levelgui.engine.planning.optimiser import Problem, Solution, solve
