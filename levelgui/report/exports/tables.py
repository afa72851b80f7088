"""Results as one table, for CSV and XLSX."""

from levelgui.engine.analysis import Analysis
from levelgui.report.document import Table, Unit
from levelgui.report.network import height_table, polygon_columns, run_columns, station_columns, station_rows


def result_table(analysis: Analysis, which: str) -> Table:
    unit = Unit.of(analysis.project.settings)
    if which == "runs":
        return Table.of(run_columns(unit, analysis), analysis.runs)
    if which == "stations":
        return Table.of(station_columns(unit, analysis), station_rows(analysis.cycle.runs))
    if which == "polygons":
        return Table.of(polygon_columns(analysis), range(len(analysis.polygons)))
    return height_table(analysis, "east_m north_m latitude_deg longitude_deg")
