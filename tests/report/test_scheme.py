import numpy as np
import pytest

from levelgui.drawing.placement import place
from levelgui.drawing.sketch import Sketch
from levelgui.engine.analysis import analyze
from levelgui.engine.polygons import IntervalModel
from levelgui.model.edits.project import change_settings, choose_class, place_marks
from levelgui.model.presets import find_class
from levelgui.report.network import interval_chart, station_range
from levelgui.report.scheme import meshes_of
from tests.support import grid_pairs, observed, project_of


def meshes(project):
    sketch = Sketch(project.mark_names(0), project.cycles[0].runs, place(project, 0))
    return meshes_of(sketch, analyze(project))


def test_a_blunder_shades_the_two_meshes_beside_it():
    pairs = grid_pairs(4)
    rows, heights = observed(pairs, sigma=0.00005, errors={pairs.index(("P1_1", "P2_1")): 0.05})
    found = meshes(project_of(rows, {name: heights[name] for name in ("P0_0", "P3_3")}))
    *found, outline = found
    assert [len(mesh.steps) for mesh in found] == [4] * 9
    assert (outline.filled, outline.number in [mesh.number for mesh in found if mesh.fails]) == (False, True)
    assert [abs(mesh.misclosure_m) for mesh in found if mesh.fails] == pytest.approx([0.05, 0.05], abs=0.001)


def test_a_wider_polygon_that_fails_though_its_meshes_pass_is_outlined():
    rows = [
        ("A", "B", 0.011, 4, 400.0),
        ("B", "C", 0.0, 4, 400.0),
        ("C", "D", 0.011, 4, 400.0),
        ("D", "A", 0.0, 4, 400.0),
        ("A", "C", 0.0, 4, 400.0),
    ]
    project = project_of(rows)
    found = meshes(choose_class(project, find_class(project, "Construction, 12√L")))
    assert [(len(mesh.steps), mesh.fails, mesh.filled) for mesh in found] == [(3, False, True)] * 2 + [(4, True, False)]
    assert found[0].misclosure_m + found[1].misclosure_m == pytest.approx(found[2].misclosure_m)
    assert abs(found[2].misclosure_m) == pytest.approx(0.022)


def test_a_triangle_typed_run_by_run_is_no_straight_line():
    project = project_of([("A", "B", 1, 1), ("B", "C", 1, 1), ("C", "A", -2, 1)])
    a, b, c = map(np.array, place(place_marks(project, {"A": (0, 0), "B": (100, 0), "C": (200, 0)}, False), 0).values())
    assert abs(np.linalg.det([b - a, c - a])) > 1000


def test_intervals_follow_the_classs_own_tolerance():
    project = project_of([("A", "B", 1, 20, 1000.0), ("B", "A", -1, 20, 1000.0)])
    project = change_settings(
        choose_class(project, find_class(project, "Construction, 12√L")), blunder_m=0.02, limit_from_blunder=True
    )
    analysis = analyze(project)
    model = IntervalModel.of(project.settings, analysis.network)
    assert model.limit(40) == pytest.approx(0.012 * 2**0.5)
    assert model.probability(0.02, 40) == pytest.approx(analysis.intervals.probability[0])
    assert analysis.search.station_limit == model.station_limit(0.02) == 31  # 12√(31·0.05) + 0.6745·6√(30·0.05) = 19.9
    chart = interval_chart(model, 1, station_range(analysis), True, analysis)
    assert [x for series in chart.series if series.symbol for x in series.x] == [40]
