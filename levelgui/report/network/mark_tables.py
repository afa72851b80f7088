"""The columns of marks and of polygons."""

from levelgui.engine.analysis import Analysis
from levelgui.i18n import _
from levelgui.model import Mark, Project
from levelgui.report.document import Column, Unit, Value, role_names, route_text, scaled
from levelgui.report.network.suspects import suspect_name

_NOTHING_KNOWN = Mark()


def mark_columns(project: Project, analysis: Analysis | None) -> list[Column]:
    """Rows are names, of marks and of points seen as intermediate sights."""
    index = analysis.network.index if analysis else {}
    sighted = analysis.sighted_by_name if analysis else {}
    roles = role_names()
    logged = {
        name: text for cycle in project.cycles for line in cycle.lines for name, text in line.descriptions.items()
    }

    def mark(name: str) -> Mark:
        return project.marks.get(name, _NOTHING_KNOWN)

    def height(name: str) -> Value:
        if analysis and name in index:
            return float(analysis.adjustment.heights[index[name]])
        return sighted[name].height_m if name in sighted else None

    def sd(name: str, found: bool) -> Value:
        scale = analysis.sd_scale if analysis and found else 1.0
        if analysis and name in index:
            return float(analysis.height_sd_apriori[index[name]]) * scale * 1e3
        return (
            None if name not in sighted else (sighted[name].sd_m(scale) if found else sighted[name].sd_apriori_m) * 1e3
        )

    def bound(name: str, share: float) -> Value:
        if not analysis or name not in index:
            return None
        low, high = analysis.guaranteed.low[index[name]], analysis.guaranteed.high[index[name]]
        return float(low + share * (high - low))

    # A mark that is held has nothing to be compared with.
    compared = {name: known for name, known in analysis.known.items() if mark(name).role != "fixed"} if analysis else {}

    def untied(name: str) -> str:
        zero = analysis.zero_of(name) if analysis else None
        return _("not tied: from {mark}").format(mark=zero) if zero else ""

    guaranteed = _(
        "No height beyond this fits all the runs within their limit errors. Without a benchmark, it is counted "
        "from the first datum point. Blank if the limits contradict each other."
    )

    def role(name: str) -> str:
        return _("intermediate") if name in sighted and mark(name).role == "new" else roles[mark(name).role]

    columns = [
        Column("name", _("Mark"), lambda name: name),
        Column(
            "role",
            _("Role"),
            role,
            tip=_("Fixed: held at its known height. Weighted: may give, by its σ. Datum: carries a free network."),
        ),
        Column("height_m", _("Known height, m"), lambda name: mark(name).height_m, 5),
        Column("sigma_m", _("Known σ, mm"), lambda name: scaled(mark(name).sigma_m, 1e3), 2),
        Column("adjusted", _("Height, m"), height, 5, _("The adjusted height.")),
        Column(
            "sd",
            _("SD, mm"),
            lambda name: sd(name, True),
            2,
            _("Standard deviation of the height, by how well the runs really agree."),
        ),
        Column(
            "sd_apriori",
            _("Expected SD, mm"),
            lambda name: sd(name, False),
            2,
            _("Standard deviation of the height, if the runs are as good as their σ says."),
        ),
        Column("low", _("At least, m"), lambda name: bound(name, 0), 4, guaranteed),
        Column("high", _("At most, m"), lambda name: bound(name, 1), 4, guaranteed),
        Column("centre", _("Centre, m"), lambda name: bound(name, 0.5), 4, _("The middle of the guaranteed interval.")),
        Column("given", _("Given, m"), lambda name: compared[name].known_m if name in compared else None, 5),
        Column(
            "difference",
            _("Difference, mm"),
            lambda name: compared[name].difference_m * 1e3 if name in compared else None,
            2,
            _("Measured less known height, for a mark that is not held."),
            True,
        ),
        Column(
            "tied", _("Origin"), untied, tip=_("Where no benchmark ties a height, it counts from zero at this mark.")
        ),
        Column("description", _("Description"), lambda name: mark(name).description or logged.get(name, "")),
        Column("east_m", _("East, m"), lambda name: mark(name).east_m, 3, _("True coordinate, for the sketch.")),
        Column("north_m", _("North, m"), lambda name: mark(name).north_m, 3, _("True coordinate, for the sketch.")),
        Column(
            "latitude_deg",
            _("Latitude, °"),
            lambda name: mark(name).latitude_deg,
            7,
            _("For the orthometric correction, and for GeoJSON."),
        ),
        Column("longitude_deg", _("Longitude, °"), lambda name: mark(name).longitude_deg, 7, _("For GeoJSON.")),
    ]
    return Unit.of(project.settings).columns(columns)


def polygon_columns(analysis: Analysis) -> list[Column]:
    """Rows are polygon indices."""
    polygons = analysis.polygons
    suspects = [*(suspect_name(analysis, suspect) for suspect in analysis.suspects), ""]
    counted = any(run.station_count for run in analysis.network.runs)

    def verdict(i: int) -> str:
        return _("FAILS") if polygons.fails[i] else _("passes")

    return [
        Column("number", _("No."), lambda i: i + 1, 0),
        Column("route", _("Route"), lambda i: route_text(polygons.route(i))),
        Column(
            "stations",
            _("Stations"),
            lambda i: float(polygons.stations[i]) if counted else None,
            0,
            _("A run without a count stands for as many stations as its σ is worth."),
        ),
        Column(
            "misclosure",
            _("W, mm"),
            lambda i: float(polygons.misclosure[i]) * 1e3,
            2,
            _("Misclosure: what the height differences add up to, where they should give zero."),
            True,
        ),
        Column(
            "tolerance",
            _("Limit, mm"),
            lambda i: float(polygons.tolerance[i]) * 1e3,
            2,
            _("The tolerance: the largest misclosure that passes."),
        ),
        Column("ratio", _("W/limit"), lambda i: float(polygons.ratio[i]), 2, _("Above 1 the polygon fails.")),
        Column("verdict", _("Result"), verdict),
        Column("suspect", _("Explained by"), lambda i: suspects[analysis.explained_by[i]]),
    ]
