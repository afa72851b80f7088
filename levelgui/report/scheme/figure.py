"""The network sketch as a vector figure."""

from collections.abc import Collection

import numpy as np

from levelgui.drawing.colours import GREY, INK
from levelgui.drawing.faces import outline
from levelgui.drawing.placement import Places
from levelgui.drawing.sketch import Sketch, symbol
from levelgui.engine.analysis import Analysis
from levelgui.i18n import _
from levelgui.model import Mark
from levelgui.report.document import Dot, Figure, Label, Path, role_names
from levelgui.report.render import BOLD, flow, text_width
from levelgui.report.scheme.lettering import MOST, Lettering, Text, arrowheads
from levelgui.report.scheme.meshes import meshes_of
from levelgui.report.scheme.styles import Stroke, run_styles

_WIDTH, _TALLEST, _TEXT = 490.0, 430.0, 7.0
_GAP, _SHADE, _OUTLINE = 8.0, "#fadfd5", "#f5cf80"


def sketch_figure(analysis: Analysis, places: Places, mode: str = "polygons") -> Figure:
    project = analysis.project
    sketch = Sketch(project.mark_names(analysis.cycle_index), analysis.cycle.runs, places)
    roles = [project.marks.get(name, Mark()).role for name in sketch.names]
    styles, meshes = run_styles(sketch, analysis, mode), meshes_of(sketch, analysis) if mode == "polygons" else []
    shapes, legend_height = _legend([stroke for stroke, _runs in styles], set(roles) - {"new"})

    widths = [text_width(name, _TEXT) for name in sketch.names]
    margin = np.array([min(max(widths), 90) + 28, 34])
    span = np.maximum(np.ptp(sketch.points, axis=0), 1e-9)
    room = np.array([_WIDTH, min(_TALLEST, 150 + 22 * len(widths))]) - 2 * margin
    scale = (room / span).min()
    points = (sketch.points - sketch.points.min(0)) * scale + [
        (_WIDTH - span[0] * scale) / 2,
        margin[1] + legend_height,
    ]
    radius = float(np.clip(0.12 * np.sqrt(room.prod() / len(widths)), 0.3, 2.4))
    thin, down = min(1.0, 0.25 + radius / 2.4), points * [1, -1]
    lettering = Lettering(
        sketch, down, project, analysis, lambda text: text_width(text, _TEXT, BOLD) + 1, _TEXT + 1, _GAP
    )

    for mesh in (mesh for mesh in meshes if mesh.fails):
        ring = (outline(sketch, down, mesh.steps, _GAP) * [1, -1]).tolist()
        shapes.append(Path(ring, None, fill=_SHADE) if mesh.filled else Path(ring, _OUTLINE, 5 * thin))
    for stroke, runs in styles:
        colour = _on_paper(stroke.colour)
        for run, curve in zip(runs.tolist(), sketch.curves(down, runs, _GAP) * [1, -1], strict=True):
            shapes += _paths((curve if sketch.lane[run] else curve[[0, -1]]).tolist(), stroke, thin)
        heads = arrowheads(sketch, down, runs[:MOST], _GAP, 2 + stroke.width / 2)
        shapes += [Path((corners * [1, -1]).tolist(), None, fill=colour) for corners in heads]
    for mark, ((x, y), role) in enumerate(zip(points.tolist(), roles, strict=True)):
        if mark not in lettering.folded:
            shapes.append(Dot(x, y, radius) if role == "new" and radius > 1 else _sign(role, x, y, radius))

    accused = (analysis.network.runs[edge] for edge in analysis.suspect_of)
    suspects = {sketch.index.get(name) for run in accused for name in (run.start, run.end)}
    order = sorted(range(len(widths)), key=lambda i: (i not in suspects, roles[i] == "new"))
    if len(order) > 400:
        order = [i for i in order[:400] if i in suspects or roles[i] != "new"]
    left_out = lettering.marks(order, radius + 0.8, {}) + len(widths) - len(order)
    if mode == "polygons":
        lettering.figures(meshes, np.arange(len(sketch.runs)))
    shapes += map(label_of, lettering.texts)

    surveyed = all(project.marks.get(name, Mark()).coordinates for name in sketch.names)
    caption = [_("Drawn from coordinates, north up.") if surveyed else _("Schematic, not to scale.")]
    caption += [_("Failing polygons are shaded or outlined.")] * any(mesh.fails for mesh in meshes)
    caption += [_("Names that do not fit are left out.")] * bool(left_out)
    top = sketch.curves(down, np.flatnonzero(sketch.start == sketch.end), _GAP)[..., 1].min(initial=0)
    return Figure(_WIDTH, max(span[1] * scale + 2 * margin[1] + legend_height, 20 - top), shapes, " ".join(caption))


def _on_paper(colour: str) -> str:
    return {INK: "#000000", GREY: "#666666"}.get(colour, colour)


def label_of(text: Text) -> Label:
    drop = 0.35 * _TEXT * np.exp(1j * np.radians(text.angle + 90))  # from its middle to its baseline
    x, y = text.x + drop.real, -text.y - drop.imag
    return Label(float(x), float(y), text.text, _TEXT, "middle", _on_paper(text.colour), text.bold, text.angle)


def _paths(points: list[list[float]], stroke: Stroke, thin: float = 1.0) -> list[Path]:
    """A wide stroke gets a black edge: printed in grey, its colour alone would look no heavier than a thin one."""
    colour, wide = _on_paper(stroke.colour), stroke.width > 3
    width, dash = stroke.width * (0.75 if wide else 0.6) * thin, tuple(0.6 * step for step in stroke.dash)
    return [Path(points, "#000000", width + 1.2 * thin, dash)] * wide + [Path(points, colour, width, dash)]


def _sign(role: str, x: float, y: float, radius: float) -> Path | Dot:
    if role == "new":
        return Dot(x, y, radius, "#000000", None)
    return Path([(x + dx, y + dy) for dx, dy in symbol(role, max(radius, 2.0))], fill="#000000")


def _legend(strokes: list[Stroke], roles: Collection[str]) -> tuple[list[Path | Dot | Label], float]:
    entries: list[tuple[str, Stroke | str]] = [(stroke.label, stroke) for stroke in strokes]
    entries += [(name, role) for role, name in role_names().items() if role in roles]
    spots, height = flow([text for text, _sample in entries], _WIDTH)
    shapes: list[Path | Dot | Label] = []
    for (text, sample), (x, y) in zip(entries, spots, strict=True):
        shapes += (
            [_sign(sample, x + 16, y, 2.4)] if isinstance(sample, str) else _paths([[x + 2, y], [x + 22, y]], sample)
        )
        shapes.append(Label(x + 27, y - 2.5, text, _TEXT))
    return shapes, height
