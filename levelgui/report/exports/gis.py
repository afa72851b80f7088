"""Marks and runs as GeoJSON."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import msgspec

from levelgui.engine.analysis import Analysis
from levelgui.i18n import N_, _
from levelgui.model import InputError, Mark, Notice, notice
from levelgui.model.notices import listing
from levelgui.model.values import UNITS
from levelgui.report.document import Unit, unit_names
from levelgui.report.exports.points import Export, Place, on_grid, point_heights, point_places
from levelgui.report.network import mark_columns

if TYPE_CHECKING:
    from levelgui.report.exports.coordinate_systems import CoordinateSystem


class _Placed(NamedTuple):
    places: dict[str, Place]
    notices: list[Notice]
    epsg: int | None = None  # None where the file names no system, which means longitude and latitude


def _without_a_system(analysis: Analysis, lonlat: bool) -> _Placed:
    in_degrees, notices = point_places(analysis, lambda mark: mark.lonlat)
    unit = Unit.of(analysis.project.settings)
    on_the_grid, left_out = point_places(analysis, lambda mark: on_grid(mark, unit.metres))
    if not on_the_grid or (in_degrees and (lonlat or len(in_degrees) >= len(on_the_grid))):
        return _Placed(in_degrees, notices)
    if lonlat:
        raise InputError(_("To turn East and North into longitude and latitude, give the EPSG code of their grid."))
    template = N_(
        "The coordinates are the project's grid, not longitude and latitude. Give its EPSG code in the "
        "settings, or tell your GIS."
    )
    return _Placed(on_the_grid, [*left_out, notice(template)])


def _were_written_in(unit_m: float, marks: Sequence[Mark]) -> bool:
    """Whether East and North end at the fourth decimal in this unit, as figures from a list do."""
    values = [value / unit_m for mark in marks for value in mark.coordinates or ()]
    return all(abs(value - round(value, 4)) < 1e-7 for value in values)


def _unit_notices(system: "CoordinateSystem", marks: Sequence[Mark]) -> list[Notice]:
    """A grid in US feet that was imported as metres, or as international feet, would be moved unseen."""
    if not system.is_grid or _were_written_in(system.unit_m, marks):
        return []
    template = N_(
        "East and North were entered in {unit}, and are converted to the unit of {system}. If they were in that unit "
        "already, import them again and say so."
    )
    entered = [name for key, name in unit_names().items() if _were_written_in(UNITS[key], marks)]
    return [notice(template, unit=entered[0], system=system.name)] if entered else []


def _in_the_system(analysis: Analysis, epsg: int, lonlat: bool) -> _Placed:
    from levelgui.report.exports.coordinate_systems import CoordinateSystem  # slow to load

    system, marks = CoordinateSystem(epsg), analysis.project.marks
    places, notices = point_places(analysis, system.lonlat if lonlat else system.place)
    notices += _unit_notices(system, [marks[name] for name in places])
    if apart := [name for name in places if not system.places_agree(marks[name])]:
        template = N_(
            "In {system}, East and North are far from the longitude and latitude of: {names}. Check the code."
        )
        notices.append(notice(template, system=system.name, names=listing(apart)))
    if outside := [name for name in places if not system.covers(marks[name])]:
        template = N_("These marks lie outside the area of {system}: {names}. Check the code, and which axis is East.")
        notices.append(notice(template, system=system.name, names=listing(outside)))
    if any(not (marks[name].lonlat if lonlat else marks[name].coordinates) for name in places):
        template = N_("Coordinates were converted between {system} and WGS 84. That may be some metres out.")
        notices.append(notice(template, level="info", system=system.name))
    return _Placed(places, notices, None if lonlat else epsg)


def geojson(analysis: Analysis, lonlat: bool = False) -> Export:
    """In the project's coordinate system, or with `lonlat` in longitude and latitude on WGS 84."""
    project, heights = analysis.project, point_heights(analysis)
    epsg = project.settings.epsg
    places, said, crs = _in_the_system(analysis, epsg, lonlat) if epsg else _without_a_system(analysis, lonlat)
    if not places:
        raise InputError(
            _("GeoJSON needs coordinates, and no mark has any. Positions on the sketch are not coordinates.")
        )
    errors = {column.key: column for column in mark_columns(project, analysis)}["sd"]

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
    return msgspec.json.encode(collection), said
