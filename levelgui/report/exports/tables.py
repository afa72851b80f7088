"""Results as one table, for CSV and XLSX."""

from levelgui.engine.analysis import Analysis
from levelgui.model.values import natural
from levelgui.report.document import Table, Unit, pick
from levelgui.report.network import mark_columns, polygon_columns, run_columns, station_columns, station_rows


def result_table(analysis: Analysis, which: str) -> Table:
    unit = Unit.of(analysis.project.settings)
    if which == "runs":
        return Table.of(run_columns(unit, analysis), analysis.cycle.runs)
    if which == "stations":
        return Table.of(station_columns(unit, analysis), station_rows(analysis.cycle.runs))
    if which == "polygons":
        return Table.of(polygon_columns(analysis), range(len(analysis.polygons)))
    names = sorted([*analysis.network.names, *(point.name for point in analysis.sighted)], key=natural)
    keys = "name role adjusted sd sd_apriori low high east_m north_m"
    return Table.of(pick(mark_columns(analysis.project, analysis), keys), names)
