import math

import pytest
from msgspec.structs import replace

from levelgui.engine.plane import footing_boxes, plan_traverse, preanalyze_traverse
from levelgui.engine.planning import network_errors, strengthen
from levelgui.model import Cycle, InputError, Mark, Project, Run, Settings
from levelgui.model.plane import PAPER_FOOTING, PAPER_TRAVERSE, Footings, Traverse
from levelgui.model.studies import Planning
from levelgui.progress import Progress
from levelgui.report.document import Figure, Path
from levelgui.report.render import render_text
from levelgui.report.studies import programme_blocks, traverse_blocks, traverse_plan_blocks


def plan(traverse):
    return plan_traverse(traverse, preanalyze_traverse(traverse, "standard", Settings()), Progress())


def planned(*ends, **marks):
    return Project(
        marks=marks, cycles=(Cycle(runs=tuple(Run(i + 1, a, b, None, 10) for i, (a, b) in enumerate(ends))),)
    )


def test_the_optimal_plan_paper():
    assert plan(PAPER_TRAVERSE).ideal == pytest.approx([1.65, 1.58], abs=0.01)
    text = render_text(traverse_plan_blocks(Project(traverse=PAPER_TRAVERSE), Progress()))
    assert (" 7.8 " in text, " 15.9 " in text) == (True, True)


def test_a_target_vertex_and_setup_costs():
    once = Traverse(most_repetitions=1, accuracy_m=1.0, target=2, angle_setup=3, side_setup=5)
    found = plan(once)
    assert found.sd == pytest.approx(preanalyze_traverse(once, "standard", Settings()).position_sd[1])
    assert found.cost == pytest.approx(11 * (1 + 3) + 10 * (2.71 + 5))
    with pytest.raises(InputError, match="from 2 to 10"):
        plan(replace(once, target=11))


def test_triangles_are_wide_enough_to_see():
    blocks = traverse_blocks(Project(traverse=Traverse(scheme="triangles")), Progress())
    (figure,) = (block for block in blocks if isinstance(block, Figure))
    rises = [abs(s.points[0][1] - s.points[1][1]) for s in figure.shapes if isinstance(s, Path) and len(s.points) == 2]
    assert max(rises) > 15


def test_the_displacement_error_of_a_planned_network_and_any_interval():
    project = planned("AB", "BC", "CD", "DA", A=Mark("fixed", 0))
    errors = {kind.key: (mark, error) for kind, mark, error in network_errors(project, 0, Progress())}
    # Two runs in series, twice in parallel: as one run of 10 stations.
    assert errors["first"] == ("C", pytest.approx(math.hypot(0.338 * 10**0.5, 0.004 * 10) / 1e3))
    assert "18 months" in render_text(
        programme_blocks(replace(project, planning=Planning(interval_months=18)), 0, Progress())
    )


def test_a_corners_centre_is_the_middle_of_its_recomputed_box():
    assert footing_boxes(PAPER_FOOTING, Footings()).centres[0, 0] == pytest.approx((7782.037 + 7782.106) / 2, abs=0.001)


def test_strengthening_joins_parts_at_their_nearest_marks():
    marks = {name: Mark(east_m=x, north_m=0) for name, x in zip("ABCXYZ", (0, 10, 20, 90, 50, 70), strict=True)}
    proposal = strengthen(
        planned("AB", "BC", "CA", "XY", "YZ", "ZX", **marks | {"A": replace(marks["A"], role="fixed", height_m=0)}), 0
    )
    assert (proposal.runs[0].start, proposal.runs[0].end) == ("C", "Y")
    assert (proposal.after.network.tied.all(), proposal.after.reliability.p1) == (True, 1)
