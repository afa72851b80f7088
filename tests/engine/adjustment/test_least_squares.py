import itertools

import numpy as np
import pytest
from scipy import sparse

from levelgui.engine.adjustment import Factor
from levelgui.engine.analysis import analyze
from levelgui.engine.reliability import height_shifts
from levelgui.formats.reading import read_content
from levelgui.model import Project
from levelgui.model.edits.files import add_files
from levelgui.model.edits.marks import change_mark
from levelgui.model.edits.sights import take_in_intermediates
from tests.benchmarks import shapes
from tests.support import (
    SHARED,
    correlated,
    dense,
    grid_pairs,
    gsi_line,
    gsi_rows,
    needs_shared,
    project_of,
    random_project,
    shared_json,
)

NETWORKS = sorted(path.parent.name for path in SHARED.glob("networks/*/control.csv"))
UNCORRELATED = [name for name in NETWORKS if not (SHARED / "networks" / name / "control_covariance_mm2.csv").exists()]


def assert_as_gama(result, name):
    expected = shared_json("networks", name, "expected.json")
    points = {point["name"]: point for point in result["points"]}
    assert result["degrees_of_freedom"] == expected["degrees_of_freedom"]
    assert result["sigma0_ratio"] == pytest.approx(expected["sigma0_ratio"], rel=1e-6)
    assert {n: points[n]["height_m"] for n in expected["heights_m"]} == pytest.approx(expected["heights_m"], abs=1e-6)
    assert {n: points[n]["sd_mm"] for n in expected["height_sd_mm"]} == pytest.approx(
        expected["height_sd_mm"], abs=1e-4
    )
    assert [run["residual_mm"] for run in result["runs"]] == pytest.approx(expected["residuals_mm"], abs=1e-4)
    assert [run["redundancy"] for run in result["runs"]] == pytest.approx(expected["redundancy"], abs=1e-5)


@needs_shared
@pytest.mark.parametrize("name", UNCORRELATED)
def test_tables_as_gnu_gama_adjusts_them(name, cli):
    folder = SHARED / "networks" / name
    assert_as_gama(cli.json("analyze", folder / "observations.csv", "--control", folder / "control.csv"), name)


@needs_shared
@pytest.mark.parametrize("name", NETWORKS)
def test_gama_files_as_gnu_gama_adjusts_them(name, cli):
    assert_as_gama(cli.json("analyze", SHARED / "networks" / name / "network.gkf"), name)


@pytest.fixture(params=["whole", "selected"])
def either_inverse(request, monkeypatch):
    monkeypatch.setattr("levelgui.engine.adjustment.factor.WHOLE", 10_000 if request.param == "whole" else 0)


@pytest.mark.parametrize("seed", range(80))
def test_against_the_dense_solution(seed, either_inverse):
    project = correlated(random_project(seed), seed) if seed % 4 == 0 else random_project(seed)
    analysis, truth = analyze(project), dense(project)
    adjustment, reliability = analysis.adjustment, analysis.reliability
    assert adjustment.freedom == truth.freedom
    assert adjustment.heights[~truth.adrift] == pytest.approx(truth.heights[~truth.adrift], abs=1e-9)
    assert adjustment.height_variance == pytest.approx(truth.variance, abs=1e-15)
    assert adjustment.residual == pytest.approx(truth.residual, abs=1e-9)
    r = truth.redundancy_matrix.diagonal()
    assert reliability.redundancy == pytest.approx(r, abs=1e-9)

    precision = (truth.weights @ truth.redundancy_matrix).diagonal()
    checked = precision * truth.sigma**2 > 1e-9
    mdb = 2.801585 / np.sqrt(precision[checked])
    assert np.isnan(reliability.mdb[~checked]).all()
    assert reliability.mdb[checked] == pytest.approx(mdb, rel=1e-6)
    assert reliability.w[checked] == pytest.approx(
        (truth.weights @ truth.residual)[checked] / precision[checked] ** 0.5, abs=1e-6
    )
    assert reliability.external[checked] == pytest.approx(
        abs(truth.influence[:, checked]).max(0) * mdb, rel=1e-6, abs=1e-12
    )
    assert height_shifts(adjustment, 0, 1.0) == pytest.approx(truth.influence[:, 0], abs=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_p1_and_p2_by_their_definition(seed):
    project = random_project(seed, marks=6, runs=12)
    columns, runs = dense(project).redundancy_matrix, len(project.cycles[0].runs)
    alive = [i for i in range(len(columns)) if columns[i, i] > 1e-9]

    def counts(chosen):
        def rank(which):
            return np.linalg.matrix_rank(columns[:, which], tol=1e-9)

        others = (i for i in alive if i not in chosen)
        return rank(list(chosen)) == len(chosen) and all(rank([*chosen, i]) > len(chosen) for i in others)

    reliability = analyze(project).reliability
    assert reliability.identifiable[:runs].tolist() == [counts((i,)) for i in range(runs)]
    if runs > 1:
        assert reliability.p2 == pytest.approx(
            np.mean([counts(pair) for pair in itertools.combinations(range(runs), 2)])
        )


@pytest.mark.parametrize("shape", ["grid", "random", "leaky chain"])
@pytest.mark.parametrize("orders", [0, 8])
@pytest.mark.parametrize(("whole", "terms"), [(10_000, 1), (300, 10**6), (0, 10**6), (0, 500)])
def test_selected_inverse_against_the_dense_one(shape, orders, whole, terms, monkeypatch):
    monkeypatch.setattr("levelgui.engine.adjustment.factor.WHOLE", whole)
    monkeypatch.setattr("levelgui.engine.adjustment.factor._TERMS", terms)
    rng = np.random.default_rng(1)
    if shape == "grid":
        pairs = np.unique(grid_pairs(22), return_inverse=True)[1].reshape(-1, 2)
    else:
        pairs = np.c_[:499, 1:500]
        pairs = np.r_[pairs, rng.integers(500, size=(700, 2))] if shape == "random" else pairs
    design = np.eye(pairs.max() + 1)[pairs[:, 0]] - np.eye(pairs.max() + 1)[pairs[:, 1]]
    normal = design.T @ (design * 10 ** rng.uniform(0, orders, (len(pairs), 1)))
    normal += np.diag(np.full(len(normal), 1e12) if shape == "leaky chain" else np.arange(len(normal)) == 0)
    rows, columns = normal.nonzero()
    found = Factor(sparse.csc_array(normal)).inverse_at(rows, columns)
    # Rounding grows with the condition number, in the dense inverse too.
    assert found == pytest.approx(np.linalg.inv(normal)[rows, columns], rel=10.0 ** (orders - 11), abs=1e-30)


def test_a_line_between_two_benchmarks_is_checked_but_nothing_can_be_located():
    analysis = analyze(project_of([("A", "1", 1, 4), ("1", "2", 1, 4), ("2", "B", 1.001, 4)], {"A": 0, "B": 3}))
    assert (analysis.reliability.p1, analysis.adjustment.freedom) == (0, 1)


def test_weights_fall_back_aloud():
    rows = [("A", "B", 1, 4, 250), ("A", "B", 1, None, 4000), ("A", "B", 1), ("A", "B", 1, 9, None, 0.002)]
    by_stations = analyze(project_of(rows, sigma_km_m=0.001))
    assert by_stations.network.sigma == pytest.approx([0.0006, 0.002, 0.0003, 0.002])
    assert sum("weighted" in str(notice) for notice in by_stations.notices) == 2
    assert analyze(project_of(rows, sigma_km_m=0.001, weighting="length")).network.sigma[0] == pytest.approx(0.0005)
    assert analyze(project_of(rows, systematic_m=0.0002)).network.sigma[0] == pytest.approx(0.001)


def test_chi_square_bounds_from_the_tables():
    test = analyze(project_of([("A", "B", 1 + 0.0001 * i, 1) for i in range(11)])).test
    assert (10 * test.low**2, 10 * test.high**2) == pytest.approx((3.247, 20.483), abs=1e-3)


def test_an_intermediate_sight_gets_the_height_it_would_have_as_a_run():
    blocks = gsi_line(["A", "T1", "T2", "A"], [0.5, 0.2, -0.6991])
    blocks.insert(6, ("K", {"32": 9, "333": 0.9}))
    project = add_files(
        Project(settings=project_of([], turning_points="T*").settings),
        0,
        [read_content(gsi_rows(*blocks).encode(), "g")],
    )
    project = change_mark(project, "A", role="fixed", height_m=10)
    (point,) = analyze(project).sighted
    assert point.height_m == pytest.approx(10 + 0.5 - 0.0003 + 0.8)
    taken = analyze(take_in_intermediates(project, 0))
    mark = taken.network.index["K"]
    assert not taken.sighted
    assert (point.height_m, point.sd_apriori_m) == pytest.approx(
        (taken.adjustment.heights[mark], taken.height_sd_apriori[mark])
    )


@pytest.mark.parametrize("shape", [shapes.grid, shapes.national, shapes.small_cycles])
def test_whole_analysis_with_weights_over_eight_orders(shape, either_inverse):
    rows, fixed = shapes.network(shape, 300)
    sigmas = 10 ** np.random.default_rng(0).uniform(-5, -1, len(rows))
    project = project_of(
        [(*row, None, sigma) for row, sigma in zip(rows, sigmas.tolist(), strict=True)], fixed, polygons="core"
    )
    adjustment, network = (analysis := analyze(project)).adjustment, analysis.network
    # By QR, since normal equations of this condition would make the check the weaker side.
    basis, triangle = np.linalg.qr(network.design.toarray() / sigmas[:, None])
    heights = np.linalg.solve(triangle, basis.T @ (network.value / sigmas))
    assert adjustment.node_height[1:] == pytest.approx(heights, abs=1e-8)
    assert adjustment.node_variance[1:] == pytest.approx((np.linalg.inv(triangle) ** 2).sum(1), rel=1e-6)
    assert adjustment.redundancy == pytest.approx(1 - (basis**2).sum(1), abs=1e-6)
