"""Marks and runs as a DXF drawing."""

import io

import numpy as np

from levelgui.engine.analysis import Analysis
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import watched
from levelgui.report.exports.points import Export, point_heights, point_places


def dxf(analysis: Analysis) -> Export:
    import ezdxf.filemanagement

    places, said = point_places(analysis)
    if not places:
        raise InputError(_("A drawing needs coordinates, and no mark has any. Export the sketch as a picture instead."))
    heights, drawing = point_heights(analysis), ezdxf.filemanagement.new("R2010", units=6)
    space = drawing.modelspace()
    for layer, colour in (("MARKS", 7), ("NAMES", 7), ("HEIGHTS", 5), ("RUNS", 8), ("SUSPECTS", 1)):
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
    out = io.StringIO()
    drawing.write(out)
    return drawing.encode(out.getvalue()), said
