"""The polygons that a scheme shows."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from levelgui.drawing.faces import faces
from levelgui.drawing.sketch import Sketch
from levelgui.engine.analysis import Analysis
from levelgui.engine.polygons import Polygons

_MOST_RUNS = 1500  # beyond which meshes are too small to see, and only failing polygons are outlined
_MOST_OUTLINES = 200
_faces: WeakKeyDictionary[Sketch, tuple[bytes, list[list[int]] | None]] = WeakKeyDictionary()


class Mesh(NamedTuple):
    steps: list[int]  # along the sketch's runs
    number: int | None  # in the list of polygons
    misclosure_m: float
    allowed_m: float
    fails: bool
    filled: bool  # a face of the drawing; any other polygon is outlined
    wider: bool = False  # it fails though its meshes pass


def _of_faces(sketch: Sketch, analysis: Analysis, edges: list[int]) -> list[Mesh] | None:
    used = np.flatnonzero(np.array(edges, dtype=np.intp) >= 0)
    key = used.tobytes() + sketch.points.tobytes()
    if sketch not in _faces or _faces[sketch][0] != key:
        _faces[sketch] = (key, faces(sketch, used))
    if not (found := _faces[sketch][1]):
        return None if found is None else []
    walks = [[2 * edges[step >> 1] + (step & 1) for step in steps] for steps in found]
    own, listed = Polygons.along(analysis.network, analysis.project.settings, walks), analysis.polygons
    # The same polygon has the same sum of any numbers on its runs.
    marks = np.random.default_rng(0).integers(1, 1 << 40, analysis.network.edge_count).astype(float)
    numbers = {total: number for number, total in enumerate(listed.total(marks).tolist())}
    meshes = []
    for i, (steps, total) in enumerate(zip(found, own.total(marks).tolist(), strict=True)):
        number = numbers.get(total)
        misclosure = own.misclosure[i] if number is None else listed.misclosure[number]
        meshes.append(Mesh(steps, number, float(misclosure), float(own.tolerance[i]), bool(own.fails[i]), True))
    return meshes


def meshes_of(sketch: Sketch, analysis: Analysis) -> list[Mesh]:
    network, polygons = analysis.network, analysis.polygons
    edges = network.edges_of(sketch.ids).tolist()
    if not len(polygons):
        return []
    drawn = _of_faces(sketch, analysis, edges) if len(edges) <= _MOST_RUNS and not analysis.observed.made else None
    found = list(drawn or ())
    if not polygons.failing:
        return found
    place = {edge: i for i, edge in enumerate(edges) if edge >= 0}
    independent, shown = analysis.search.independent, {mesh.number for mesh in found}
    failing = independent[polygons.fails[independent]].tolist()
    # Beside a suspect or a failing mesh, the polygons that follow from it would only light up everything.
    plain = not failing and not any(mesh.fails for mesh in found) and analysis.verdict.state != "accept"
    wider = [int(polygons.ratio.argmax())] if plain and not analysis.suspects else []
    if any(mesh.fails for mesh in found):
        failing = [number for number in failing if analysis.explained_by[number] < 0]
    for number in [number for number in (*failing, *wider) if number not in shown][:_MOST_OUTLINES]:
        if steps := [2 * place[step >> 1] + (step & 1) for step in polygons.walk(number) if step >> 1 in place]:
            figures = float(polygons.misclosure[number]), float(polygons.tolerance[number])
            found.append(Mesh(steps, number, *figures, True, False, number in wider))
    return found
