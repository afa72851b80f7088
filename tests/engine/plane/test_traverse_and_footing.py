import itertools

import numpy as np
import pytest
from msgspec.structs import replace

from levelgui.engine.plane import footing_boxes, plan_traverse, preanalyze_traverse
from levelgui.model import InputError, Settings
from levelgui.model.plane import PAPER_FOOTING, Footings, Traverse, Vertex
from levelgui.progress import Progress

TRAVERSE = ("calc", "traverse", "--sides", 10, "--length", 1000, "--sigma-angle", 2, "--sigma-side", 20, "--scheme")


# Dyakov and Rodionova's table, with its two roundings as recomputed: 18.5 is 18.57 and 12.2 is 12.3.
@pytest.mark.parametrize(
    ("scheme", "count", "r", "mdb", "external_cm", "position_cm"),
    [
        ("standard", 21, [0.318, 0.091, 0.100, 0.100], [9.9, 18.6, 17.7, 17.7], [12.3, 15.9], 4.1),
        ("triangles", 72, [0.318, 0.091, 0.358, 0.453], [9.9, 18.6, 9.4, 8.3], [12.3, 6.0], 3.3),
    ],
)
def test_the_papers_rows(scheme, count, r, mdb, external_cm, position_cm, cli):
    result = cli.json(*TRAVERSE, scheme)
    rows = result["observations"]
    picked = [rows[i] for i in (0, 5, 11, 16)]
    assert (len(rows), [row["kind"] for row in picked]) == (count, ["angle", "angle", "side", "side"])
    assert [row["redundancy"] for row in picked] == pytest.approx(r, abs=5e-4)
    assert [row["mdb"] / (10 if row["kind"] == "side" else 1) for row in picked] == pytest.approx(mdb, abs=0.05)
    assert [max(row["external_mm"] for row in part) / 10 for part in (rows[:11], rows[11:21])] == pytest.approx(
        external_cm, abs=0.05
    )
    assert result["worst_position_sd_mm"] / 10 == pytest.approx(position_cm, abs=0.05)
    assert scheme != "standard" or result["p1"] == pytest.approx(11 / 21)


def test_extra_angles_as_far_as_they_can_be_checked(cli):
    rows = cli.json(*TRAVERSE, "angles")["observations"]
    assert (len(rows), rows[0]["redundancy"], rows[11]["redundancy"]) == pytest.approx((30, 0.426, 0.754), abs=1e-3)


BENT = Traverse(
    vertices=tuple(Vertex(5e6 + x, 4e5 + y) for x, y in ((0, 0), (120, 300), (-40, 520), (200, 800), (150, 1100)))
)


@pytest.mark.parametrize("scheme", ["standard", "angles", "triangles"])
def test_any_shape_against_numerical_derivatives(scheme):
    layout = preanalyze_traverse(BENT, scheme, Settings())

    def measure(points):
        def ray(at, to):
            return 1 if to is None else (points[to] - points[at]) / (layout.points[to] - layout.points[at])

        return np.array(
            [
                np.degrees(np.angle(ray(p[1], p[2]) / ray(p[1], p[0]))) * 3600
                if len(p) == 3
                else abs(points[p[1]] - points[p[0]])
                for p in (observation.points for observation in layout.observations)
            ]
        )

    steps = [1e-4 * way * (np.arange(len(layout.points)) == i) for i in np.flatnonzero(layout.free) for way in (1, 1j)]
    design = (
        np.array([(measure(layout.points + s) - measure(layout.points - s)) / 2e-4 for s in steps]).T
        / layout.sigma[:, None]
    )
    cofactors = np.linalg.inv(design.T @ design)
    assert layout.design.redundancy == pytest.approx(1 - (design @ cofactors @ design.T).diagonal(), abs=1e-6)
    assert layout.ellipses[1, :2] ** 2 == pytest.approx(np.linalg.eigvalsh(cofactors[:2, :2])[::-1], rel=1e-5)


def test_repetitions_against_exhaustive_search():
    def sd(angles, sides):
        repeated = replace(BENT, sigma_angle_arcsec=2 / angles**0.5, sigma_side_m=0.02 / sides**0.5)
        return preanalyze_traverse(repeated, "standard", Settings()).position_sd.max()

    plans = [(5 * a + 4 * 2.71 * s, sd(a, s)) for a, s in itertools.product(range(1, 9), repeat=2)]
    layout, limited = preanalyze_traverse(BENT, "standard", Settings()), replace(BENT, most_repetitions=8)
    cheapest = plan_traverse(replace(limited, accuracy_m=0.009), layout, Progress())
    assert cheapest.cost == pytest.approx(min(cost for cost, error in plans if error <= 0.009))
    best = plan_traverse(replace(limited, goal="budget", budget=70), layout, Progress())
    assert best.sd == pytest.approx(min(error for cost, error in plans if cost <= 70))


JOINT = {
    "A": (7782.037, 7782.105, 7270.004, 7270.072),
    "B": (7775.940, 7776.007, 7264.651, 7264.719),
    "C": (7781.267, 7781.362, 7258.567, 7258.645),
    "D": (7787.364, 7787.443, 7263.907, 7263.998),
}


@pytest.mark.parametrize("shift", [0, 6_400_000])
def test_the_joint_solve_in_local_and_in_full_grid_coordinates(shift, cli):
    r, s = (7788.905 + shift, 7276.036 + shift), (7769.764 + shift, 7259.235 + shift)
    corners = cli.json("calc", "footing", "--r", *r, "--s", *s, "--ar", 9.05, "--bs", 8.22, "--size", 8.1, 8.1)[
        "corners"
    ]
    for name, bounds in JOINT.items():
        assert np.array(corners[name]["x"] + corners[name]["y"]) - shift == pytest.approx(bounds, abs=0.001)


def feasible_corners(footing, limits, count=600_000):
    """Built forwards from errors within their limits, many of them at the limit, and kept if all close."""
    rng = np.random.default_rng(0)

    def error(limit):
        return np.clip(rng.uniform(-4, 4, count), -1, 1) * limit

    def apex(p, q, from_p, from_q):
        along = (from_p**2 - from_q**2 + abs(q - p) ** 2) / (2 * abs(q - p))
        return p + (q - p) / abs(q - p) * (
            along + (1j if footing.side == "right" else -1j) * np.sqrt(from_p**2 - along**2)
        )

    r, s = (
        complex(x, y) + error(limits.gnss_m) + 1j * error(limits.gnss_m)
        for x, y in ((footing.r_x, footing.r_y), (footing.s_x, footing.s_y))
    )
    ar, ab = footing.ar_m + error(limits.tape_m), footing.ab_m + error(limits.size_m)
    way, sway = (s - r) / abs(s - r), limits.corridor_m if limits.alignment == "corridor" else 0.003
    off_a, off_b = rng.uniform(-sway, sway, (2, count))
    a = r + way * (np.sqrt(ar**2 - off_a**2) + 1j * off_a)
    b = a + way * (np.sqrt(ab**2 - (off_b - off_a) ** 2) + 1j * (off_b - off_a))
    diagonal = np.hypot(footing.ab_m, footing.bc_m)
    c = apex(a, b, diagonal + error(limits.size_m), footing.bc_m + error(limits.size_m))
    d = apex(a, b, footing.bc_m + error(limits.size_m), diagonal + error(limits.size_m))
    good = (abs(abs(s - b) - footing.bs_m) <= limits.tape_m) & (abs(abs(c - d) - footing.ab_m) <= limits.size_m)
    if limits.alignment == "angle":
        good &= np.maximum(abs(np.angle((b - a) / (a - r))), abs(np.angle((s - b) / (b - a)))) <= np.radians(1 / 60)
    corners = np.c_[a, b, c, d][good]
    return np.stack([corners.real, corners.imag], -1)


@pytest.mark.parametrize(
    ("footing", "limits"),
    [
        (PAPER_FOOTING, Footings()),
        (replace(PAPER_FOOTING, side="left", bc_m=5.0, ar_m=9.15), Footings(alignment="corridor")),
    ],
)
def test_sampled_feasible_positions_fill_the_boxes_and_never_leave_them(footing, limits):
    boxes, samples = footing_boxes(footing, limits), feasible_corners(footing, limits)
    assert len(samples) > 1000
    assert (samples >= boxes.low - 1e-6).all()
    assert (samples <= boxes.high + 1e-6).all()
    assert (np.ptp(samples, axis=0) > 0.85 * (boxes.high - boxes.low)).all()


@pytest.mark.parametrize(("ar", "gap"), [(8.85, 299), (90.5, 81351)])
def test_conflicting_limits_are_named(ar, gap):
    # Along RS the limits allow 2·20·(0.752 + 0.660) + 2·50 + 5 = 161 mm.
    with pytest.raises(InputError, match=f"25.469 m apart.* {gap} mm off.*tape.* allow 161 mm"):
        footing_boxes(replace(PAPER_FOOTING, ar_m=ar), Footings())
