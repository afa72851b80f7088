"""The adjusted network for other programs: CSV, Gama XML, DXF and GeoJSON."""

import io
from collections.abc import Callable
from xml.sax.saxutils import escape, quoteattr

import msgspec
import numpy as np

from levelgui.engine.analysis import Analysis
from levelgui.i18n import N_, _
from levelgui.model import InputError, Mark, Notice, notice
from levelgui.model.notices import listing
from levelgui.model.values import natural
from levelgui.progress import watched
from levelgui.report.columns import pick
from levelgui.report.document import Table
from levelgui.report.mark_tables import mark_columns, polygon_columns
from levelgui.report.run_tables import run_columns, station_columns, station_rows
from levelgui.report.spreadsheets import table_csv, table_xlsx
from levelgui.report.units import Unit

Export = tuple[bytes, list[Notice]]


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


def _covariance(analysis: Analysis, first: int, stop: int) -> str:
    block = analysis.network.covariance[first:stop][:, first:stop].tocoo()
    band, size, rows = int(abs(block.row - block.col).max()), stop - first, block.tocsr()
    values = (rows[[i]][:, i : i + band + 1].toarray()[0] * 1e6 for i in range(size))
    return (
        f'<cov-mat dim="{size}" band="{band}">\n'
        + "\n".join(" ".join(f"{v:.15g}" for v in row) for row in values)
        + "\n</cov-mat>"
    )


def gama_xml(analysis: Analysis) -> Export:
    """The observations as they were adjusted: corrected, averaged if so chosen, and without the disabled ones."""
    network, marks, runs = analysis.network, analysis.project.marks, len(analysis.network.runs)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gama-local xmlns="http://www.gnu.org/software/gama/gama-local">\n<network axes-xy="ne">',
        f"<description>{escape(''.join(filter(str.isprintable, analysis.project.title)))}</description>",
        '<parameters sigma-apr="1" sigma-act="aposteriori" tol-abs="1000000000"/>\n<points-observations>',
    ]
    for i, name in enumerate(network.names):
        height = analysis.adjustment.heights[i] if np.isnan(network.known[i]) else network.known[i]
        status = 'fix="z"' if network.fixed[i] else 'adj="Z"' if network.datum[i] else 'adj="z"'
        xy = marks.get(name, Mark()).coordinates
        plane = f' x="{xy[1]!r}" y="{xy[0]!r}"' if xy else ""
        lines.append(f'<point id={quoteattr(name)}{plane} z="{height:.15g}" {status}/>')
    lines.append("<height-differences>")
    for edge, run in enumerate(network.runs):
        value, length = (
            (run.dh_m or 0.0) + network.correction[edge],
            f' dist="{run.length_m / 1e3:.12g}"' if run.length_m else "",
        )
        lines.append(
            f'<dh from={quoteattr(run.start)} to={quoteattr(run.end)} val="{value:.15g}" '
            f'stdev="{network.sigma[edge] * 1e3:.15g}"{length}/>'
        )
    lines += [_covariance(analysis, 0, runs)] if network.correlation[:runs].nnz else []
    lines.append("</height-differences>")
    if network.edge_count > runs:
        observed = (
            f'<point id={quoteattr(network.names[i])} z="{network.known[i]:.15g}"/>' for i in network.end[runs:]
        )
        lines += ["<coordinates>", *observed, _covariance(analysis, runs, network.edge_count), "</coordinates>"]
    lines.append("</points-observations>\n</network>\n</gama-local>\n")
    left_out = [run.label for run in analysis.cycle.runs if run.planned or not run.enabled]
    said = (
        [notice(N_("Disabled and planned runs are not exported: {runs}."), runs=listing(left_out))] if left_out else []
    )
    if analysis.sighted:
        said.append(
            notice(
                N_("Intermediate points are not exported: {names}."), names=listing(p.name for p in analysis.sighted)
            )
        )
    return "\n".join(lines).encode(), said


def _surveyed(analysis: Analysis) -> tuple[dict[str, tuple[float, float]], list[Notice]]:
    names = [*analysis.network.names, *(point.name for point in analysis.sighted)]
    places = {name: xy for name in names if (xy := analysis.project.marks.get(name, Mark()).coordinates)}
    missing = [name for name in names if name not in places]
    return places, [
        notice(N_("These marks have no coordinates and are left out: {names}."), names=listing(missing))
    ] if missing else []


def _heights(analysis: Analysis) -> dict[str, float]:
    adjusted = dict(zip(analysis.network.names, analysis.adjustment.heights.tolist(), strict=True))
    return adjusted | {point.name: point.height_m for point in analysis.sighted}


def geojson(analysis: Analysis) -> Export:
    places, said = _surveyed(analysis)
    if not places:
        raise InputError(
            _("GeoJSON needs coordinates, and no mark has any. Positions on the sketch are not coordinates.")
        )
    project, heights = analysis.project, _heights(analysis)
    errors = {column.key: column for column in mark_columns(project, analysis)}["sd"]
    crs = project.settings.epsg

    def feature(kind: str, coordinates: object, **properties: object) -> dict[str, object]:
        return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}

    features = [
        feature("Point", xy, name=name, role=project.marks[name].role, height_m=heights[name], sd_mm=errors.get(name))
        for name, xy in places.items()
    ]
    features += [
        feature(
            "LineString",
            [places[run.start], places[run.end]],
            start=run.start,
            end=run.end,
            dh_m=run.dh_m,
            residual_mm=float(analysis.adjustment.residual[edge]) * 1e3,
            suspect=edge in analysis.suspect_of,
        )
        for edge, run in enumerate(analysis.network.runs)
        if run.start in places and run.end in places
    ]
    collection: dict[str, object] = {"type": "FeatureCollection", "features": features}
    if crs:
        collection["crs"] = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{crs}"}}
    else:
        said.append(
            notice(
                N_(
                    "The coordinates are the project's grid, not longitude and latitude. Give its EPSG code in the "
                    "settings, or tell your GIS."
                )
            )
        )
    return msgspec.json.encode(collection), said


def dxf(analysis: Analysis) -> Export:
    import ezdxf.filemanagement

    places, said = _surveyed(analysis)
    if not places:
        raise InputError(_("A drawing needs coordinates, and no mark has any. Export the sketch as a picture instead."))
    heights, drawing = _heights(analysis), ezdxf.filemanagement.new("R2010", units=6)
    space = drawing.modelspace()
    for layer, colour in (("MARKS", 7), ("NAMES", 7), ("HEIGHTS", 5), ("RUNS", 8), ("SUSPECTS", 1)):
        drawing.layers.add(layer, color=colour)
    size = max(float(np.ptp(list(places.values()), axis=0).max()) / (40 + 10 * len(places) ** 0.5), 0.1)
    for name, (x, y) in watched(list(places.items())):
        space.add_point((x, y, heights[name]), dxfattribs={"layer": "MARKS"})
        space.add_circle((x, y, heights[name]), size / 3, dxfattribs={"layer": "MARKS"})
        # In CAD text, %% and ^ start codes.
        literal = name.replace("^", "^ ").replace("%", "%%%" if "%%" in name else "%")
        for layer, text, dy in (("NAMES", literal, 0.3), ("HEIGHTS", f"{heights[name]:.4f}", -1.3)):
            space.add_text(
                text, height=size, dxfattribs={"layer": layer, "insert": (x + size / 2, y + dy * size, heights[name])}
            )
    for edge, run in enumerate(watched(analysis.network.runs)):
        if run.start in places and run.end in places:
            start, end = ((*places[name], heights[name]) for name in (run.start, run.end))
            space.add_line(start, end, dxfattribs={"layer": "SUSPECTS" if edge in analysis.suspect_of else "RUNS"})
    out = io.StringIO()
    drawing.write(out)
    return drawing.encode(out.getvalue()), said


def export(analysis: Analysis, suffix: str, table: str = "heights") -> Export:
    writers: dict[str, Callable[[Analysis], Export]] = {
        ".csv": lambda a: (table_csv(result_table(a, table)), []),
        ".xlsx": lambda a: (table_xlsx(result_table(a, table)), []),
        ".gkf": gama_xml,
        ".xml": gama_xml,
        ".dxf": dxf,
        ".geojson": geojson,
        ".json": geojson,
    }
    if suffix.lower() not in writers:
        raise InputError(_("The name of an export ends in .csv, .xlsx, .gkf, .dxf or .geojson."))
    if not analysis.network.runs:
        raise InputError(_("There are no measured runs yet."))
    return writers[suffix.lower()](analysis)
