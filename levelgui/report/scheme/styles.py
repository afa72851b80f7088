"""How each run is drawn, and the legend that says so. Never by colour alone."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from levelgui.arrays import Floats, Ints
from levelgui.drawing.colours import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY
from levelgui.drawing.sketch import DISABLED, Sketch
from levelgui.engine.analysis import Analysis
from levelgui.i18n import _
from levelgui.report.document import fixed
from levelgui.report.network import grade_names, grades

RAMP = ((SKY, 1.2), (BLUE, 2.2), (ORANGE, 3.4), (RED, 5.0))


@dataclass(frozen=True)
class Stroke:
    label: str
    colour: str
    width: float
    dash: tuple[float, ...] = ()


def style_modes() -> dict[str, str]:
    return {
        "polygons": _("Closure"),
        "redundancy": _("How well a run is checked"),
        "identifiable": _("Whether a blunder can be located"),
        "mdb": _("Minimal detectable blunder"),
        "external": _("Shift of heights (external reliability)"),
        "w": _("Test value w"),
    }


def run_styles(sketch: Sketch, analysis: Analysis | None, mode: str = "polygons") -> list[tuple[Stroke, Ints]]:
    """Each stroke in use with its runs, in drawing order."""
    strokes = [  # by the sketch's states
        Stroke(_("Run"), INK, 1.3),
        Stroke(_("Disabled"), GREY, 1.2, (1.5, 4)),
        Stroke(_("Planned"), GREEN, 1.8, (9, 3, 2, 3)),
    ]
    style = sketch.states
    if analysis:
        ids = sketch.ids
        cut = {
            old: new for new, old in reversed(analysis.observed.origin.items()) if old not in analysis.network.edge_of
        }
        if others := analysis.averaged | cut:
            ids = np.array([others.get(run, run) for run in ids.tolist()], dtype=np.intp)
        edges, (of_results, of_edge) = analysis.network.edges_of(ids), _edge_styles(analysis, mode)
        if analysis.set_aside:
            style = np.where(np.isin(ids, list(analysis.set_aside)), DISABLED, style)
        style = np.where((edges < 0) | (style == DISABLED), style, len(strokes) + np.append(of_edge, 0)[edges])
        strokes += of_results
    return [(stroke, np.flatnonzero(style == i)) for i, stroke in enumerate(strokes) if (style == i).any()]


def _edge_styles(analysis: Analysis, mode: str) -> tuple[list[Stroke], Ints]:
    reliability = analysis.reliability
    if mode == "polygons":
        strokes, style = _by_polygons(analysis)
    elif mode == "identifiable":
        strokes = [Stroke(_("Locatable"), BLUE, 1.5), Stroke(_("Inseparable from others"), ORANGE, 3.2, (12, 3))]
        style = (~reliability.identifiable).astype(np.intp)
    elif mode == "redundancy":
        strokes = [Stroke(name, *look) for name, look in zip(grade_names(), RAMP, strict=True)]
        style = grades(reliability.redundancy)
    elif mode == "w":
        strokes, style = _graded("|w|", abs(reliability.w), [1.0, 2.0, round(analysis.blunders.critical_w, 1)], 1)
    else:
        values = (reliability.mdb if mode == "mdb" else reliability.external) * 1e3
        known = values[~np.isnan(values)]
        bounds = np.linspace(known.min(), known.max(), 5)[1:-1] if len(known) else np.zeros(3)
        strokes, style = _graded(_("mm"), values, bounds.tolist(), 1 if np.ptp(bounds) > 0.3 else 2)
    unchecked = Stroke(_("Unchecked"), GREY, 1.6, (6, 4))
    return [unchecked, *strokes], np.where(reliability.redundancy == 0, 0, style + 1)


def _by_polygons(analysis: Analysis) -> tuple[list[Stroke], Ints]:
    """Failing polygons are shaded or outlined, so only the suspect differs from the rest."""
    style = np.zeros(analysis.network.edge_count, dtype=np.intp)
    style[list(analysis.suspect_of)] = 1
    return [Stroke(_("Run"), INK, 1.3), Stroke(_("Suspect"), RED, 4.0)], style


def _graded(unit: str, values: Floats, bounds: list[float], decimals: int) -> tuple[list[Stroke], Ints]:
    texts = [fixed(bound, decimals) for bound in bounds]
    labels = [f"< {texts[0]}", *(f"{a} – {b}" for a, b in pairwise(texts)), f"≥ {texts[-1]}"]
    labels = [f"{label} {unit}" if unit == _("mm") else f"{unit} {label}" for label in labels]
    grade = np.digitize(np.nan_to_num(values), bounds)
    return [Stroke(label, *look) for label, look in zip(labels, RAMP, strict=True)], grade
