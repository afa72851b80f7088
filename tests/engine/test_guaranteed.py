import numpy as np
import pytest
from scipy.optimize import linprog

from levelgui.engine.analysis import analyze
from tests.support import project_of, random_project, signed


@pytest.mark.parametrize("limit", [0.4, 1.2, 3.0])
@pytest.mark.parametrize("seed", range(25))
def test_against_a_linear_program(seed, limit):
    project = random_project(seed, runs=13, roles=("fixed", "weighted"), limit_factor=limit, polygons="core")
    analysis = analyze(project)
    names, found = list(analysis.network.names), analysis.guaranteed
    unit = np.eye(len(names))
    rows = [(unit[names.index(r.end)] - unit[names.index(r.start)], r.dh_m, r.sigma_m) for r in project.cycles[0].runs]
    held = {names[i]: analysis.adjustment.heights[i] for i in np.flatnonzero(analysis.network.node == 0)}
    rows += [
        (unit[names.index(n)], m.height_m, m.sigma_m)
        for n, m in project.marks.items()
        if m.role == "weighted" and n in names
    ]
    design, values, limits = (np.array(column) for column in zip(*rows, strict=True))
    bounds = [(held[name] * 1e3,) * 2 if name in held else (None, None) for name in names]

    def optimum(cost, factor):
        both = np.c_[np.r_[design, -design], -np.tile(limits * limit * 1e3, 2)]
        return linprog(cost, both, np.r_[values, -values] * 1e3, bounds=[*bounds, factor]).fun

    least_factor = optimum(np.r_[np.zeros(len(names)), 1], (0, None))
    if least_factor > 1:
        assert found.factor == pytest.approx(least_factor, rel=1e-6)
        assert abs(found.proof.misclosure[0]) == pytest.approx(least_factor * found.allowed_m, rel=1e-6)
        assert not (signed(found.proof) @ analysis.network.design).toarray().any()  # it closes
    else:
        assert found.low * 1e3 == pytest.approx([optimum(np.r_[row, 0], (1, 1)) for row in unit], abs=1e-5)
        assert found.high * 1e3 == pytest.approx([-optimum(np.r_[-row, 0], (1, 1)) for row in unit], abs=1e-5)


def test_two_runs_by_hand():
    found = analyze(project_of([("A", "B", 1.000, 1), ("A", "B", 1.001, 1)], {"A": 10})).guaranteed
    assert (found.low[1], found.high[1]) == pytest.approx((11.0001, 11.0009), abs=1e-9)
