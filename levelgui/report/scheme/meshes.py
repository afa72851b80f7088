"""The polygons that a scheme shows."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from levelgui.drawing.faces import faces
from levelgui.drawing.placement import Places
from levelgui.drawing.sketch import Sketch
from levelgui.engine.analysis import Analysis
from levelgui.engine.polygons import MOST_MESH_RUNS, Polygons

_MOST_OUTLINES = 200
# Of the last drawing only. The canvas and the Polygons list both ask for it, and most edits leave it as it is.
_last_faces: dict[bytes, list[list[int]] | None] = {}


class Mesh(NamedTuple):
    steps: list[int]  # along the sketch's runs
    number: int | None  # in the list of polygons
    misclosure_m: float  # clockwise, so that the meshes add up to the polygon round them
    allowed_m: float
    fails: bool
    filled: bool  # a face of the drawing; any other polygon is outlined
    lettered: bool = True  # an outline round a shaded face is not


def _faces_of(sketch: Sketch, edges: list[int]) -> list[list[int]] | None:
    """None if runs cross."""
    used = np.flatnonzero(np.array(edges, dtype=np.intp) >= 0)
    key = b"".join(part.tobytes() for part in (used, sketch.points, sketch.start, sketch.end))
    try:
        return _last_faces[key]
    except KeyError:
        found = faces(sketch, used)
        _last_faces.clear()
        _last_faces[key] = found
        return found


def _numbers(polygons: Polygons, walks: Sequence[Sequence[int]]) -> list[int | None]:
    """The place of each walk in the list of polygons, if it is there.

    The list may be too long to spell out, so each run gets a random tag, and a polygon is known by the sum of its
    tags. A repeated section has one tag, on the first edge of its first running, whichever running a walk takes.
    """
    count, means = polygons.network.edge_count, polygons.means
    carrier = np.arange(count)  # per edge: the edge that carries its tag
    if means:
        section_of = {edge: means.section[running] for edge, running in enumerate(means.running) if running >= 0}
        spare = means.spare
        first_edge = {section_of[edge]: edge for edge in reversed(section_of) if not spare[edge]}
        carrier[list(section_of)] = [first_edge[section] for section in section_of.values()]
    tags = np.random.default_rng(0).integers(1, 1 << 40, count) * (carrier == np.arange(count))
    by_sum = {total: number for number, total in enumerate(polygons.total(tags.astype(float)).tolist())}
    worst_last = sorted(polygons.retraced, key=lambda number: polygons.ratio[number])
    worst_pair = {int(carrier[polygons.steps(number)[0] >> 1]): number for number in worst_last}

    def number_of(walk: Sequence[int]) -> int | None:
        edges = np.array(walk) >> 1
        carriers = np.unique(carrier[edges])
        if len(carriers) == 1 and means and len(set(means.running[edges].tolist())) > 1:  # out and home again
            return worst_pair.get(int(carriers[0]))
        return by_sum.get(float(tags[carriers].sum()))

    return [number_of(walk) for walk in walks]


def _of_faces(sketch: Sketch, analysis: Analysis, edges: list[int]) -> list[Mesh]:
    found, listed = _faces_of(sketch, edges), analysis.polygons
    if not found:
        return []
    walks = [[2 * edges[step >> 1] + (step & 1) for step in steps] for steps in found]
    own = Polygons.along(analysis.network, analysis.project.settings, walks, listed.means)
    meshes, shown = [], set()
    for place, (steps, number) in enumerate(zip(found, _numbers(listed, walks), strict=True)):
        if number is None:
            # The search did not list it, so no finding speaks of it. It may only add to failures that are told.
            if not own.fails[place] or analysis.verdict.state == "redo":
                meshes.append(_mesh(steps, None, own, place))
        elif number not in shown:
            shown.add(number)
            mesh = _mesh(steps, number, listed, number)
            meshes.append(mesh._replace(misclosure_m=math.copysign(mesh.misclosure_m, own.misclosure[place])))
    return meshes


def _mesh(steps: list[int], number: int | None, polygons: Polygons, place: int) -> Mesh:
    misclosure, allowed = float(polygons.misclosure[place]), float(polygons.tolerance[place])
    return Mesh(steps, number, misclosure, allowed, bool(polygons.fails[place]), filled=True)


def _sketch_steps(analysis: Analysis, number: int, place_of: Mapping[int, int]) -> list[int]:
    """A run that a sight has cut is drawn whole. One that a sight has made is not drawn."""
    runs, origin, steps = analysis.network.runs, analysis.observed.origin, list[int]()
    for step in analysis.polygons.walk(number):
        run = runs[step >> 1]
        place = place_of.get(run.id if run.line is None else origin.get(run.id, run.id))
        if place is not None and (drawn := 2 * place + (step & 1)) not in steps[-1:]:
            steps.append(drawn)
    return steps


def _is_anticlockwise(sketch: Sketch, steps: list[int]) -> bool:
    """By the sign of its area. A path between two benchmarks goes neither way round."""
    runs, against = np.array(steps) >> 1, np.array(steps) % 2 == 1
    leaves = np.where(against, sketch.end[runs], sketch.start[runs])
    reaches = np.where(against, sketch.start[runs], sketch.end[runs])
    (x1, y1), (x2, y2) = ((sketch.points[marks] - sketch.points[leaves[0]]).T for marks in (leaves, reaches))
    return bool(leaves[0] == reaches[-1] and (x1 * y2 - x2 * y1).sum() > 0)


def meshes_of(sketch: Sketch, analysis: Analysis) -> list[Mesh]:
    """The faces of the drawing, then the outlines: of the worst polygon, and of failing ones that are no faces."""
    polygons = analysis.polygons
    if not len(polygons):
        return []
    edges = analysis.network.edges_of(sketch.ids).tolist()
    found = _of_faces(sketch, analysis, edges) if len(edges) <= MOST_MESH_RUNS and not analysis.observed.made else []
    if polygons.worst is None:
        return found
    independent, shaded = analysis.search.independent, {mesh.number for mesh in found if mesh.fails}
    failing = independent[polygons.fails[independent]].tolist()
    # Beside a shaded mesh, the other polygons that follow from its suspect would only light up everything.
    others = [n for n in failing if n not in shaded and not (shaded and analysis.explained_by[n] >= 0)]
    place_of = {run_id: place for place, run_id in enumerate(sketch.ids.tolist())}
    for number in list(dict.fromkeys([polygons.worst, *others]))[:_MOST_OUTLINES]:
        if steps := _sketch_steps(analysis, number, place_of):
            outline = _mesh(steps, number, polygons, number)
            misclosure = -outline.misclosure_m if _is_anticlockwise(sketch, steps) else outline.misclosure_m
            found.append(outline._replace(misclosure_m=misclosure, filled=False, lettered=number not in shaded))
    return found


def numbered_on_scheme(analysis: Analysis, places: Places) -> set[int]:
    """The polygons whose numbers the scheme shows when its marks stand in these places."""
    names = analysis.project.mark_names(analysis.cycle_index)
    if len(analysis.cycle.runs) > MOST_MESH_RUNS or not all(name in places for name in names):
        return set()
    meshes = meshes_of(Sketch(names, analysis.cycle.runs, places), analysis)
    return {mesh.number for mesh in meshes if mesh.number is not None}
