import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from levelgui.drawing.placement import place
from levelgui.drawing.sketch import Boxes, Sketch
from levelgui.model import Mark
from levelgui.model.edits.project import place_marks
from levelgui.model.edits.runs import add_run
from tests.support import grid_pairs, project_of


def project_on(pairs, marks=None):
    return project_of([(str(a), str(b), 0.0, 1) for a, b in pairs], marks)


def crossed(pairs, places):
    def side(a, b, c):
        (ax, ay), (bx, by), (cx, cy) = (places[str(name)] for name in (a, b, c))
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    return sum(
        side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
        for (a, b), (c, d) in itertools.combinations(pairs, 2)
        if len({a, b, c, d}) == 4
    )


def long_chains():
    corners = nx.cubical_graph().edges
    return [p for a, b in corners for p in itertools.pairwise([a, *(f"{a}{b}_{i}" for i in range(25)), b])]


@pytest.mark.parametrize(
    "pairs",
    [
        list(nx.dodecahedral_graph().edges),
        list(nx.complete_graph(4).edges),
        list(nx.circular_ladder_graph(7).edges),
        list(nx.disjoint_union_all([nx.wheel_graph(6), nx.path_graph(4), nx.star_graph(5)]).edges),
        grid_pairs(6),
        grid_pairs(18),
        long_chains(),
    ],
)
def test_planar_networks_are_drawn_uncrossed_and_apart(pairs):
    places = place(project_on(pairs), 0)
    assert places == place(project_on(pairs), 0)
    assert crossed(pairs, places) == 0
    assert pdist(list(places.values())).min() > 15  # of a spacing of 100


def test_an_edit_moves_nothing():
    project = project_on(grid_pairs(3))
    before = place(project, 0)
    after = place(add_run(place_marks(project, before, pinned=False), 0, "P0_0", "new", 1.0), 0)
    assert {name: after[name] for name in before} == before
    assert pdist(list(after.values())).min() > 40


def test_coordinates_are_kept_and_the_rest_falls_between():
    known = {"A": Mark(east_m=5e5, north_m=6e6), "C": Mark(east_m=5e5 + 40, north_m=6e6)}
    places = place(project_on(["AB", "BC"], known), 0)
    assert (places["A"], places["C"]) == ((5e5, 6e6), (5e5 + 40, 6e6))
    assert places["B"] == pytest.approx((5e5 + 20, 6e6), abs=2)


def test_parallel_runs_fan_out_and_labels_do_not_overlap():
    project = project_on(["AB", "BA", "AB", *grid_pairs(5)])
    sketch = Sketch(project.mark_names(0), project.cycles[0].runs, place(project, 0))
    assert pdist(sketch.curves(sketch.points, np.arange(3), 10)[:, 6]).min() > 9
    boxes = sketch.labels(sketch.points * 0.4, range(len(sketch.names)), lambda _: (45, 14), 4, Boxes(42)).values()
    assert len(boxes) > 10
    for (x, y, w, h), (u, v, _, _) in itertools.combinations(boxes, 2):
        assert abs(x - u) >= w or abs(y - v) >= h
