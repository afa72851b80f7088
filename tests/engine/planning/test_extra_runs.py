import itertools

import networkx as nx
import pytest

from levelgui.engine.planning import strengthen
from levelgui.model import Mark
from tests.support import grid_pairs, observed, project_of, random_project


def all_locatable(runs, fixed):
    """By brute force: no one or two runs cut the graph in which the benchmarks are one node."""
    edges = [tuple("*" if name in fixed else name for name in (run.start, run.end)) for run in runs]

    def parts(left_out):
        graph = nx.Graph(edge for i, edge in enumerate(edges) if i not in left_out)
        graph.add_nodes_from(itertools.chain(*edges))
        return nx.number_connected_components(graph)

    return all(parts(pair) == parts(()) for pair in itertools.combinations_with_replacement(range(len(edges)), 2))


@pytest.mark.parametrize("seed", range(30))
def test_p1_is_reached_and_no_proposed_run_is_idle(seed):
    project = random_project(seed, marks=9, runs=10, roles=("fixed",))
    proposal, runs = strengthen(project, 0), project.cycles[0].runs
    assert proposal.after.reliability.p1 == 1
    assert all_locatable(runs + proposal.runs, project.marks)
    for fewer in itertools.combinations(proposal.runs, len(proposal.runs) - 1) if proposal.runs else ():
        assert not all_locatable(runs + fewer, project.marks)


@pytest.mark.parametrize("seed", range(10))
def test_with_any_kind_of_control(seed):
    assert strengthen(random_project(seed, marks=9), 0).after.reliability.p1 == 1


def test_few_and_short():
    # Repeating seven of a ring's eight runs is the plain way; nothing proposed may be more work.
    ring = strengthen(project_of(observed([(f"R{i}", f"R{(i + 1) % 8}") for i in range(8)])[0]), 0).runs
    assert sum(run.station_count + 4 for run in ring) <= 7 * 8
    corners = strengthen(project_of(observed(grid_pairs(6))[0]), 0).runs
    assert [run.station_count for run in corners] == [4] * 4


def test_coordinates_give_a_short_cut():
    places = {
        name: Mark(east_m=x, north_m=y) for name, x, y in (("A", 0, 0), ("B", 0, 500), ("C", 50, 500), ("D", 50, 0))
    }
    rows = [("A", "B", 0, 10), ("B", "C", 0, 1), ("C", "D", 0, 10)] * 2
    (run,) = strengthen(project_of(rows, places), 0).runs
    assert ({run.start, run.end}, run.station_count) == ({"A", "D"}, 1)


def test_to_a_blunder_that_is_to_be_found():
    project = project_of([*observed([*grid_pairs(4), ("P0_0", "spur")])[0], ("P0_0", "P3_3", 0, 400)])
    proposal = strengthen(project, 0, 0.0044)
    assert [run.station_count for run in proposal.out_of_reach] == [400]
    assert (proposal.after.reliability.found > 0.0044).sum() == 1
    assert proposal.after.unchecked == 0
    assert len(proposal.runs) < 14
