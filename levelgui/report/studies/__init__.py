"""What is said of settlement, plans, traverses and footings."""

from levelgui.report.studies.footing import box_table, footing_blocks
from levelgui.report.studies.planning import (
    EXPECTED_RUN_KEYS,
    accuracy_blocks,
    expectation_blocks,
    expectation_summary,
    expected_mark_columns,
    kind_names,
    plan_blocks,
    programme_blocks,
)
from levelgui.report.studies.settlement import settlement_blocks, settlement_verdict
from levelgui.report.studies.settlement_charts import MOST_CURVES, most_moved, profile_chart, time_chart
from levelgui.report.studies.settlement_findings import settlement_assurances, settlement_message, word_settlement
from levelgui.report.studies.settlement_tables import (
    congruence_table,
    differential_table,
    evidence_columns,
    heights_by_cycle,
    statement_columns,
)
from levelgui.report.studies.traverse import observation_table, scheme_names, traverse_blocks, traverse_plan_blocks
