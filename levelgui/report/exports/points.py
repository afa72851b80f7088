"""The points that an export places, with their heights. Coordinates are in the project's unit, as its grid is."""

from levelgui.engine.analysis import Analysis
from levelgui.i18n import N_
from levelgui.model import Mark, Notice, notice
from levelgui.model.notices import listing
from levelgui.report.document import Unit

Export = tuple[bytes, list[Notice]]


def point_places(analysis: Analysis) -> tuple[dict[str, tuple[float, float]], list[Notice]]:
    names = [*analysis.network.names, *(point.name for point in analysis.sighted)]
    unit = Unit.of(analysis.project.settings).metres
    marks = ((name, analysis.project.marks.get(name, Mark()).coordinates) for name in names)
    places = {name: (round(xy[0] / unit, 7), round(xy[1] / unit, 7)) for name, xy in marks if xy}
    missing = [name for name in names if name not in places]
    return places, [
        notice(N_("These marks have no coordinates and are left out: {names}."), names=listing(missing))
    ] if missing else []


def point_heights(analysis: Analysis) -> dict[str, float]:
    adjusted = dict(zip(analysis.network.names, analysis.adjustment.heights.tolist(), strict=True))
    return adjusted | {point.name: point.height_m for point in analysis.sighted}
