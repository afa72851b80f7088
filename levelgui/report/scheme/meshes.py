"""The polygons that a scheme shows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from levelgui.drawing.faces import faces
from levelgui.drawing.placement import Places
from levelgui.drawing.sketch import Sketch
from levelgui.engine.analysis import Analysis
from levelgui.engine.polygons import MOST_MESH_RUNS, Polygons

_MOST_OUTLINES = 200
_faces: WeakKeyDictionary[Sketch, tuple[bytes, list[list[int]] | None]] = WeakKeyDictionary()


class Mesh(NamedTuple):
    steps: list[int]  # along the sketch's runs
    number: int | None  # in the list of polygons
    misclosure_m: float
    allowed_m: float
    fails: bool
    filled: bool  # a face of the drawing; any other polygon is outlined
    lettered: bool = True  # an outline round a shaded face is not


def _faces_of(sketch: Sketch, edges: list[int]) -> list[list[int]] | None:
    """None if runs cross."""
    used = np.flatnonzero(np.array(edges, dtype=np.intp) >= 0)
    key = used.tobytes() + sketch.points.tobytes()
    if sketch not in _faces or _faces[sketch][0] != key:
        _faces[sketch] = (key, faces(sketch, used))
    return _faces[sketch][1]


def _numbers(polygons: Polygons, walks: Sequence[Sequence[int]]) -> list[int | None]:
    """The place of each walk in the list of polygons, if it is there.

    The same polygon has the same sum of any numbers on its runs. A repeated section carries one number, whichever
    of its runnings a walk takes.
    """
    count, means = polygons.network.edge_count, polygons.means
    owner = np.arange(count)  # the edge that carries each edge's number
    if means:
        repeated = np.flatnonzero(means.running >= 0)
        section = means.section[means.running[repeated]]
        first = ~means.spare[repeated]
        owner[repeated] = repeated[first][np.unique(section[first], return_index=True)[1]][section]
    tags = np.random.default_rng(0).integers(1, 1 << 40, count) * (owner == np.arange(count))
    numbers = {total: number for number, total in enumerate(polygons.total(tags.astype(float)).tolist())}
    for number in sorted(
        polygons.retraced, key=lambda number: polygons.ratio[number]
    ):  # a section shows its worst pair
        numbers[-float(tags[owner[polygons.steps(number)[0] >> 1]])] = number

    def number_of(walk: Sequence[int]) -> int | None:
        edges = np.array(walk) >> 1
        owners = np.unique(owner[edges])
        within_section = len(owners) == 1 and means is not None and len(set(means.running[edges].tolist())) > 1
        return numbers.get((-1.0 if within_section else 1.0) * float(tags[owners].sum()))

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
            meshes.append(_mesh(steps, number, listed, number))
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
            found.append(outline._replace(filled=False, lettered=number not in shaded))
    return found


def numbered_on_scheme(analysis: Analysis, places: Places) -> set[int]:
    """The polygons whose numbers the scheme shows when its marks stand in these places."""
    names = analysis.project.mark_names(analysis.cycle_index)
    if len(analysis.cycle.runs) > MOST_MESH_RUNS or not all(name in places for name in names):
        return set()
    meshes = meshes_of(Sketch(names, analysis.cycle.runs, places), analysis)
    return {mesh.number for mesh in meshes if mesh.number is not None}
