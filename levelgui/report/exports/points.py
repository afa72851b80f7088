"""The points that an export places, with their heights."""

from collections.abc import Callable

from levelgui.engine.analysis import Analysis
from levelgui.i18n import N_
from levelgui.model import Mark, Notice, notice
from levelgui.model.notices import listing

Place = tuple[float, float]
Export = tuple[bytes, list[Notice]]


def point_places(analysis: Analysis, place_of: Callable[[Mark], Place | None]) -> tuple[dict[str, Place], list[Notice]]:
    """With a notice of the marks that have no place."""
    names = [*analysis.network.names, *(point.name for point in analysis.sighted)]
    found = {name: place_of(analysis.project.marks.get(name, Mark())) for name in names}
    missing = [name for name, place in found.items() if not place]
    left_out = notice(N_("These marks have no coordinates and are left out: {names}."), names=listing(missing))
    return {name: place for name, place in found.items() if place}, [left_out] if missing else []


def on_grid(mark: Mark, unit_m: float) -> Place | None:
    """East and north, in a unit of so many metres."""
    if not mark.coordinates:
        return None
    east_m, north_m = mark.coordinates
    return round(east_m / unit_m, 7), round(north_m / unit_m, 7)


def point_heights(analysis: Analysis) -> dict[str, float]:
    adjusted = dict(zip(analysis.network.names, analysis.adjustment.heights.tolist(), strict=True))
    return adjusted | {point.name: point.height_m for point in analysis.sighted}
