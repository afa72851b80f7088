"""The table of lines and independent polygons: misclosure against allowed."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from levelgui.engine.analysis import Analysis
from levelgui.engine.field import is_steep
from levelgui.engine.polygons import Polygons
from levelgui.i18n import _
from levelgui.model import Settings
from levelgui.report.document import Block, Column, Paragraph, Table, Unit, plain, route_text, tolerance_text
from levelgui.report.network import line_name, line_source


class _Row(NamedTuple):
    name: str
    source: str
    length: float | None
    stations: int | None
    result: str
    misclosure: float | None = None
    allowed: float | None = None
    formula: str = ""


def formula(polygons: Polygons, number: int, settings: Settings) -> str:
    """Of the allowed misclosure, in millimetres."""
    runs = [polygons.network.runs[step >> 1] for step in polygons.walk(number)]
    classes = {run.class_name or settings.class_name for run in runs}
    if not polygons.by_standard[number]:
        n, length = polygons.stations[number], polygons.length[number] / 1e3
        for root, amount, sigma in (("√n", n, settings.station_sigma_m), ("√L", length, settings.km_sigma_m)):
            if np.isclose(sigma * np.sqrt(amount), polygons.sigma[number], rtol=1e-6, atol=0):
                return f"{plain(round(settings.t_critical * sigma * 1e3, 3))}{root}"
        return f"{plain(settings.t_critical)}σ"
    limits, pairs = settings.find_class(min(classes)), polygons.retraced.get(number, ())
    if pairs and limits.forward_back:
        return _("forward and back") if len(pairs) == 1 else _("sum of its sections")
    if len(classes) > 1 or not (tolerance := limits.loop):
        return _("by class")
    steep = is_steep(tolerance, polygons.length[[number]], polygons.stations[[number]], settings.mountains)[0]
    return tolerance_text(tolerance.steep if steep and tolerance.steep else tolerance)


def _judged(name: str, source: str, polygons: Polygons, number: int, settings: Settings) -> _Row:
    runs = [polygons.network.runs[step >> 1] for step in polygons.walk(number)]
    counts = [run.station_count or 0 for run in runs]
    return _Row(
        name,
        source + ", " + _("on the means") if polygons.on_means[number] else source,
        float(polygons.length[number]),
        round(polygons.stations[number]) if all(counts) else None,
        _("FAILS") if polygons.fails[number] else _("passes"),
        float(polygons.misclosure[number]) * 1e3,
        float(polygons.tolerance[number]) * 1e3,
        formula(polygons, number, settings),
    )


def _worst(ratios: Sequence[float], most: int | None) -> list[int]:
    """The places of so many, in their own order."""
    return sorted(np.argsort(-np.array(ratios), kind="stable")[:most].tolist())


def closure_blocks(analysis: Analysis, most: int | None = None) -> list[Block]:
    """Lines between junctions have no misclosure of their own, and are left to their polygons."""
    settings, polygons = analysis.project.settings, analysis.polygons
    lines = [(line, c) for line in analysis.lines for c in line.closures or (None,) if c or not line.checked]
    listed = {frozenset(leg.run.id for leg in closure.legs) for _line, closure in lines if closure}
    meshes = [
        i for i in analysis.search.independent.tolist() if not listed or frozenset(polygons.run_ids(i)) not in listed
    ]
    title = _("Lines and independent polygons")
    wider = analysis.verdict.of_kind("wider_polygons", "chance_polygons")
    if wider and polygons.worst is not None and polygons.worst not in analysis.search.independent:
        meshes.insert(0, polygons.worst)  # the verdict names it
        title = _("Lines, independent polygons and the worst wider one")
    ratios = [closure.ratio + 0.5 if closure else 1.0 for _line, closure in lines] + polygons.ratio[meshes].tolist()
    rows = []
    for place in _worst(ratios, most):
        if place >= len(lines):
            number = meshes[place - len(lines)]
            source = _("polygon {number}").format(number=number + 1)
            rows.append(_judged(route_text(polygons.route(number), 6), source, polygons, number, settings))
            continue
        line, closure = lines[place]
        name, source = line_name(line, closure), line_source(analysis, line)
        unchecked = _Row(name, source, line.length_m, line.stations, _("not checked"))
        rows.append(_judged(name, source, closure.polygons, closure.number, settings) if closure else unchecked)
    columns = [
        Column("name", _("Line or polygon"), attrgetter("name")),
        Column("source", _("Source"), attrgetter("source")),
        Column("length", _("Length, m"), attrgetter("length"), 0),
        Column("stations", _("Stations"), attrgetter("stations"), 0),
        Column("misclosure", _("Misclosure, mm"), attrgetter("misclosure"), 2, signed=True),
        Column("allowed", _("Allowed, mm"), attrgetter("allowed"), 2),
        Column("formula", _("Formula"), attrgetter("formula")),
        Column("result", _("Result"), attrgetter("result")),
    ]
    table = Table.of(Unit.of(settings).columns(columns), rows, lambda row: row.result != _("passes"), title)
    note = _("These are {shown} of {total}: those nearest to their limit or over it.")
    more = [Paragraph(note.format(shown=len(rows), total=len(ratios)), style="note")] * (len(rows) < len(ratios))
    return [table, *more] if rows else []


def line_closures(analysis: Analysis) -> Table:
    """In short, for the window."""
    closures = [(line, closure) for line in analysis.lines for closure in line.closures]
    columns = [
        Column("name", _("Line"), lambda pair: line_name(*pair)),
        Column("misclosure", _("W, mm"), lambda pair: pair[1].misclosure_m * 1e3, 2, signed=True),
        Column("allowed", _("Limit, mm"), lambda pair: pair[1].allowed_m * 1e3, 2),
        Column("result", _("Result"), lambda pair: _("passes") if pair[1].passes else _("FAILS")),
        Column("source", _("Source"), lambda pair: line_source(analysis, pair[0])),
    ]
    return Table.of(columns, sorted(closures, key=lambda pair: -pair[1].ratio)[:200], lambda pair: not pair[1].passes)
