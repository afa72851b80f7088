"""What is said of a measured network, in sentences and tables."""

from levelgui.report.network.before_after import effect_of_fix, effect_of_runs
from levelgui.report.network.cause_text import cause_text, fix_text, whole_cause_text
from levelgui.report.network.changes import all_changes, change_columns, run_changes, station_changes
from levelgui.report.network.crew import planned_blocks, remeasure_blocks
from levelgui.report.network.field_text import breach_amount, breach_names
from levelgui.report.network.interval_views import CEILING, interval_chart, paper_exhibits, station_range, weakest_text
from levelgui.report.network.line_names import against, closure_text, line_name, line_source
from levelgui.report.network.mark_tables import mark_columns, polygon_columns
from levelgui.report.network.method import method_blocks, source_blocks
from levelgui.report.network.precision import height_decimals, line_values, resolution
from levelgui.report.network.reliability_text import grade_names, grades, network_lines, run_line
from levelgui.report.network.run_tables import StationRow, is_edited, run_columns, station_columns, station_rows
from levelgui.report.network.sections import (
    change_blocks,
    correction_blocks,
    field_blocks,
    height_blocks,
    height_table,
    interval_blocks,
    leading_polygons,
    pair_blocks,
    polygon_blocks,
    reliability_blocks,
    run_blocks,
)
from levelgui.report.network.summary import (
    hiding_messages,
    key_figures,
    search_summary,
    sigma_estimates,
    sigma_statistics,
    unchecked_message,
)
from levelgui.report.network.suspects import suspect_message, suspect_name
