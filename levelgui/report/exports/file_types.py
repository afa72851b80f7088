"""Which format an export becomes."""

from collections.abc import Callable

from levelgui.engine.analysis import Analysis
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.report.exports.cad import dxf
from levelgui.report.exports.gama import gama_xml
from levelgui.report.exports.gis import geojson
from levelgui.report.exports.points import Export
from levelgui.report.exports.tables import result_table
from levelgui.report.render import table_csv, table_xlsx


def export(analysis: Analysis, suffix: str, table: str = "heights", lonlat: bool = False) -> Export:
    writers: dict[str, Callable[[Analysis], Export]] = {
        ".csv": lambda a: (table_csv(result_table(a, table)), []),
        ".xlsx": lambda a: (table_xlsx(result_table(a, table)), []),
        ".gkf": gama_xml,
        ".xml": gama_xml,
        ".dxf": dxf,
        ".geojson": lambda a: geojson(a, lonlat),
        ".json": lambda a: geojson(a, lonlat),
    }
    if suffix.lower() not in writers:
        raise InputError(_("The name of an export ends in .csv, .xlsx, .gkf, .dxf or .geojson."))
    if lonlat and suffix.lower() not in (".geojson", ".json"):
        raise InputError(_("Only GeoJSON can be converted to longitude and latitude."))
    if not analysis.network.names:
        raise InputError(_("There are no measured runs yet."))
    return writers[suffix.lower()](analysis)
