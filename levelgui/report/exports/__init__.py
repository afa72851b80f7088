"""The adjusted network for other programs, one module to a format."""

from levelgui.report.exports.cad import dxf
from levelgui.report.exports.file_types import export
from levelgui.report.exports.gama import gama_xml
from levelgui.report.exports.gis import geojson
from levelgui.report.exports.tables import result_table
