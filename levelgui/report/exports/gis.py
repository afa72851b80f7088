"""Marks and runs as GeoJSON."""

import msgspec

from levelgui.engine.analysis import Analysis
from levelgui.i18n import N_, _
from levelgui.model import InputError, notice
from levelgui.report.exports.points import Export, point_heights, point_places
from levelgui.report.network import mark_columns


def geojson(analysis: Analysis) -> Export:
    places, said = point_places(analysis)
    if not places:
        raise InputError(
            _("GeoJSON needs coordinates, and no mark has any. Positions on the sketch are not coordinates.")
        )
    project, heights = analysis.project, point_heights(analysis)
    errors = {column.key: column for column in mark_columns(project, analysis)}["sd"]
    crs = project.settings.epsg

    def feature(kind: str, coordinates: object, **properties: object) -> dict[str, object]:
        return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}

    features = [
        feature(
            "Point",
            xy,
            name=name,
            role=project.marks[name].role,
            height_m=heights[name],
            sd_mm=errors.get(name),
            tied=not analysis.zero_of(name),
        )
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
