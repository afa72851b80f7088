"""What is said of settlement, plans, traverses and footings."""

from levelgui.report.studies.footing import box_table, footing_blocks
from levelgui.report.studies.planning import (
    EXPECTED_RUN_KEYS,
    accuracy_blocks,
    expectation_blocks,
    expectation_summary,
    kind_names,
    plan_blocks,
    programme_blocks,
)
from levelgui.report.studies.settlement import (
    MOST_CURVES,
    congruence_table,
    differential_table,
    evidence_columns,
    monitoring_findings,
    most_moved,
    profile_chart,
    settlement_blocks,
    statement_columns,
    time_chart,
)
from levelgui.report.studies.traverse import observation_table, scheme_names, traverse_blocks, traverse_plan_blocks
