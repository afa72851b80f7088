import itertools
from math import inf

import networkx as nx
import numpy as np
import pytest

from levelgui.engine.analysis import analyze
from levelgui.engine.polygons import MOST_POLYGONS
from levelgui.engine.polygons import misclosures as polygons
from levelgui.engine.polygons.chains import contract
from levelgui.engine.polygons.listing_batched import SearchLimit, every_circuit
from levelgui.model import InputError, Mark
from levelgui.progress import Cancelled, Progress
from tests.benchmarks import shapes
from tests.support import grid_pairs, observed, project_of, random_project, signed


def brute_force(project):
    """Every set of runs that is one circuit once the fixed benchmarks are one node, with its misclosure."""
    runs = project.cycles[0].runs
    fixed = {name: mark.height_m for name, mark in project.marks.items()}
    edges = [
        (
            "*" if r.start in fixed else r.start,
            "*" if r.end in fixed else r.end,
            r.dh_m + fixed.get(r.start, 0) - fixed.get(r.end, 0),
        )
        for r in runs
    ]
    found = {}
    for size in range(1, len(runs) + 1):
        for chosen in itertools.combinations(range(len(runs)), size):
            ends = [end for i in chosen for end in edges[i][:2]]
            if any(ends.count(end) != 2 for end in ends):
                continue
            left, (first, at, total) = set(chosen[1:]), edges[chosen[0]]
            while at != first:
                a, b, dh = edges[i := next(i for i in left if at in edges[i][:2])]
                at, total = (b, total + dh) if a == at else (a, total - dh)
                left.remove(i)
            if not left:
                found[frozenset(i + 1 for i in chosen)] = abs(total)
    return found


def listed(analysis):
    found = analysis.polygons
    result = {frozenset(found.run_ids(i)): abs(found.misclosure[i]) for i in range(len(found))}
    assert len(result) == len(found)
    return result


@pytest.mark.parametrize("seed", range(60))
def test_against_brute_force(seed):
    def made(**settings):
        return random_project(seed, marks=8, runs=13, roles=("fixed",), **settings)

    runs = {run.id: run for run in made().cycles[0].runs}
    truth, everything, core = brute_force(made()), analyze(made(polygons="all")), analyze(made(polygons="core"))
    assert everything.search.complete
    assert listed(everything) == pytest.approx(truth, abs=1e-9)
    assert len(listed(core)) == len(truth) or not core.search.complete

    short = {p for p in truth if sum(runs[i].station_count for i in p) <= 12}
    assert set(listed(analyze(made(polygons="all", max_stations=12)))) == short | set(listed(core))

    assert not truth or np.linalg.matrix_rank(signed(core.polygons).toarray()) == core.adjustment.freedom
    for edge, run_id in enumerate(runs):
        variances = [sum(runs[i].sigma_m ** 2 for i in p) for p in truth if run_id in p]
        if variances:
            best = min(variances)
            assert core.polygons.sigma[core.intervals.polygon[edge]] ** 2 == pytest.approx(best)
            noise = (best - runs[run_id].sigma_m ** 2 / runs[run_id].station_count) ** 0.5
            assert core.intervals.high[edge] == pytest.approx(2 * best**0.5 + 0.6745 * noise, abs=1e-9)
        else:
            assert core.intervals.polygon[edge] == -1
    for picked, misclosure in itertools.islice(truth.items(), 5):
        assert abs(polygons.polygon_of(core.network, core.project.settings, picked).misclosure[0]) == pytest.approx(
            misclosure
        )


@pytest.mark.parametrize(("side", "count"), [(4, 213), (5, 9349)])
def test_known_counts_on_square_grids(side, count):
    assert len(analyze(project_of(observed(grid_pairs(side))[0], polygons="all")).polygons) == count


@pytest.mark.parametrize("limit", [4, 6, 7])
def test_station_limit_against_networkx(limit):
    graph = nx.gnm_random_graph(16, 30, seed=limit)
    rows = [(str(a), str(b), 0.0, 1) for a, b in graph.edges]
    found = analyze(project_of(rows, polygons="all", max_stations=limit)).polygons
    assert (found.stations <= limit).sum() == len(list(nx.simple_cycles(graph, length_bound=limit)))


@pytest.mark.parametrize("seed", range(30))
def test_a_path_between_weighted_benchmarks_may_use_up_the_station_limit(seed):
    graph = nx.gnm_random_graph(6, 7, seed=seed)
    rows = [(str(a), str(b), 0.0, 1) for a, b in graph.edges]
    marks = {str(mark): Mark("weighted", 0.0, 0.001) for mark in range(4) if graph.degree[mark]}
    found = analyze(project_of(rows, marks, polygons="all", max_stations=2)).polygons
    graph.add_edges_from(("datum", int(mark)) for mark in marks)
    stations = [len(ring) - 2 * ("datum" in ring) for ring in nx.simple_cycles(graph)]
    assert (found.stations <= 2).sum() == sum(count <= 2 for count in stations)


def test_the_core_set_closes_a_ring_of_meshes():
    ring = [(f"R{i}", f"R{(i + 1) % 6}") for i in range(6)]
    core = analyze(project_of(observed(ring + ring)[0], polygons="core"))
    assert sorted(len(core.polygons.steps(i)) for i in range(7)) == [2] * 6 + [6]
    assert len(core.polygons) == 7


def test_too_many_polygons_are_admitted(monkeypatch):
    rows = observed(grid_pairs(6))[0]
    auto = analyze(project_of(rows))
    assert (len(auto.polygons), auto.search.complete) == (25, False)
    monkeypatch.setitem(MOST_POLYGONS, "all", 500)
    capped = analyze(project_of(rows, polygons="all"))
    assert not capped.search.complete
    assert any("too many" in str(notice) for notice in capped.notices)


def test_two_errors_that_pass_in_their_meshes_fail_the_outer_polygon():
    # Each mesh has 16 stations (tolerance 2.4 mm); the outer polygon has 24 (2.94 mm).
    rows = [("A", "B", 0.002, 4), ("B", "C", 0.002, 4), *((a, b, 0, 4) for a, b in ("CF", "FE", "ED", "DA", "BE"))]
    assert analyze(project_of(rows, polygons="core")).polygons.failing == 0
    found = analyze(project_of(rows)).polygons
    (outer,) = np.flatnonzero(found.fails)
    assert set(found.run_ids(outer)) == {1, 2, 3, 4, 5, 6}
    assert (abs(found.misclosure[outer]), found.tolerance[outer]) == pytest.approx((0.004, 0.002939), abs=1e-6)
    assert found.expected_failures == pytest.approx(3 * 0.0455, abs=1e-4)


def test_a_path_between_benchmarks_reads_from_one_to_the_other():
    analysis = analyze(project_of([("X", "B", 1.003, 1), ("A", "X", 1, 1), ("X", "S", 1, 1)], {"A": 10, "B": 12}))
    assert analysis.polygons.route(0) in (["A", "X", "B"], ["B", "X", "A"])
    with pytest.raises(InputError, match="neither close"):
        polygons.polygon_of(analysis.network, analysis.project.settings, [2, 3])


def test_the_search_can_be_cancelled():
    class Impatient(Progress):
        def step(self, stage=None, fraction=None):
            self.cancelled = (fraction or 0) > 0.5
            super().step(stage, fraction)

    with pytest.raises(Cancelled):
        analyze(project_of(observed(grid_pairs(7))[0], polygons="all"), 0, Impatient())


@pytest.mark.parametrize("shape", [shapes.grid, shapes.national, shapes.small_cycles])
def test_each_runs_shortest_polygon_against_networkx_with_weights_over_eight_orders(shape):
    rows, fixed = shapes.network(shape, 400)
    rng = np.random.default_rng(0)
    analysis = analyze(project_of([(*row, None, 10 ** rng.uniform(-5, -1)) for row in rows], fixed, polygons="core"))
    network, graph = analysis.network, nx.MultiGraph()
    edges = list(zip(network.tail.tolist(), network.head.tolist(), range(len(rows)), strict=True))
    graph.add_edges_from((*edge, {"weight": network.sigma[edge[2]] ** 2}) for edge in edges)
    for a, b, edge in edges[::7]:
        others = nx.restricted_view(graph, [], [(a, b, edge)])
        best = nx.dijkstra_path_length(others, a, b) + network.sigma[edge] ** 2
        assert analysis.polygons.sigma[analysis.intervals.polygon[edge]] ** 2 == pytest.approx(best)


def test_an_edit_never_shows_the_results_of_the_one_before():
    def loop(dh, stations, last="A"):
        return analyze(project_of([("A", "B", 1.0, 4), ("B", "C", 1.0, 4), ("C", last, dh, stations)], {"A": 0.0}))

    assert abs(loop(-2.001, 4).polygons.misclosure) == pytest.approx([0.001])
    assert abs(loop(-2.005, 4).polygons.misclosure) == pytest.approx([0.005])
    assert loop(-2.005, 8).reliability.redundancy == pytest.approx([0.25, 0.25, 0.5])
    assert loop(-1.0, 8, "B").polygons.stations == pytest.approx([12])


@pytest.mark.parametrize("seed", range(30))
def test_listing_in_arrays_against_networkx(seed):
    graph, limit = nx.gnm_random_graph(14, 18 + seed % 10, seed=seed), (5, 8, inf)[seed % 3]
    adjustment = analyze(project_of([(str(a), str(b), 0.0, 1) for a, b in graph.edges])).adjustment
    network, chains = adjustment.network, contract(adjustment.network, adjustment.labels)
    truth = [set(map(frozenset, itertools.pairwise([*c, c[0]]))) for c in nx.simple_cycles(graph) if len(c) <= limit]
    found = every_circuit(chains, limit, len(truth), Progress()).spelled_out(chains.walks)
    edges = [frozenset(edge) for edge in graph.edges]
    assert len(found) == len(truth)
    assert {frozenset(edges[step >> 1] for step in found[i]) for i in range(len(found))} == set(map(frozenset, truth))
    origin = np.c_[network.tail, network.head].ravel()
    assert all((origin[found[i] ^ 1] == np.roll(origin[found[i]], -1)).all() for i in range(len(found)))
    with pytest.raises(SearchLimit):
        every_circuit(chains, limit, len(truth) - 1, Progress())
