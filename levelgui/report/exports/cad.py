"""Marks and runs as a DXF drawing."""

import io

import numpy as np

from levelgui.drawing.placement import place
from levelgui.drawing.sketch import Sketch
from levelgui.engine.analysis import Analysis
from levelgui.i18n import N_, _
from levelgui.model import InputError, notice
from levelgui.progress import watched
from levelgui.report.document import Unit
from levelgui.report.exports.points import Export, on_grid, point_heights, point_places
from levelgui.report.scheme import Lettering, meshes_of


def dxf(analysis: Analysis) -> Export:
    import ezdxf.enums
    import ezdxf.filemanagement

    unit = Unit.of(analysis.project.settings)
    places, said = point_places(analysis, lambda mark: on_grid(mark, unit.metres))
    if not places:
        drawn = place(analysis.project, analysis.cycle_index)
        places = {name: drawn[name] for name in analysis.network.names if name in drawn}
        said = [notice(N_("No mark has coordinates, so the drawing is the scheme, and is not to scale."))]
    if not places:
        raise InputError(_("There are no measured runs yet."))
    heights = {name: height / unit.metres for name, height in point_heights(analysis).items()}
    drawing = ezdxf.filemanagement.new("R2010", units=6 if unit.key == "m" else 2)
    space = drawing.modelspace()
    for layer, colour in (("MARKS", 7), ("NAMES", 7), ("HEIGHTS", 5), ("RUNS", 8), ("SUSPECTS", 1), ("VALUES", 3)):
        drawing.layers.add(layer, color=colour)
    size = max(float(np.ptp(list(places.values()), axis=0).max()) / (40 + 10 * len(places) ** 0.5), 0.1)
    for name, (x, y) in watched(list(places.items())):
        space.add_point((x, y, heights[name]), dxfattribs={"layer": "MARKS"})
        space.add_circle((x, y, heights[name]), size / 3, dxfattribs={"layer": "MARKS"})
        # In CAD text, %% and ^ start codes.
        literal = name.replace("^", "^ ").replace("%", "%%%" if "%%" in name else "%")
        untied = f" ({_('not tied')})" if analysis.zero_of(name) else ""
        for layer, text, dy in (("NAMES", literal, 0.3), ("HEIGHTS", f"{heights[name]:.4f}{untied}", -1.3)):
            space.add_text(
                text, height=size, dxfattribs={"layer": layer, "insert": (x + size / 2, y + dy * size, heights[name])}
            )
    for edge, run in enumerate(watched(analysis.network.runs)):
        if run.start in places and run.end in places:
            start, end = ((*places[name], heights[name]) for name in (run.start, run.end))
            space.add_line(start, end, dxfattribs={"layer": "SUSPECTS" if edge in analysis.suspect_of else "RUNS"})
    sketch = Sketch(list(places), analysis.cycle.runs, places)
    lettering = Lettering(
        sketch,
        sketch.points * [1, -1],
        analysis.project,
        analysis,
        lambda text: 0.8 * size * len(text),
        1.5 * size,
        0.0,
    )
    lettering.figures(meshes_of(sketch, analysis), np.arange(len(sketch.runs)))
    for own in lettering.texts:
        written = space.add_text(own.text, height=size, rotation=-own.angle, dxfattribs={"layer": "VALUES"})
        written.set_placement((own.x, -own.y), align=ezdxf.enums.TextEntityAlignment.MIDDLE_CENTER)
    corners = np.array([(*xy, heights[name]) for name, xy in places.items()])
    margin = np.array([size * (2 + max(8, *map(len, places))), 3 * size, 0.0])
    low, high = corners.min(0) - margin, corners.max(0) + margin
    space.reset_extents(low.tolist(), high.tolist())
    drawing.header["$EXTMIN"], drawing.header["$EXTMAX"] = tuple(low.tolist()), tuple(high.tolist())
    drawing.set_modelspace_vport(float((high - low)[:2].max()), ((low + high) / 2)[:2].tolist())
    out = io.StringIO()
    drawing.write(out)
    return drawing.encode(out.getvalue()), said
