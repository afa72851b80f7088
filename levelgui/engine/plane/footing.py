"""Guaranteed boxes for the corners of a tower footing (Zhilin and Baikalova), in one joint solve.

The problem is not convex, so each bound is the best of several starts: the bounds are numerical.
Points are complex (north + i·east), in the order R, S, A, B, C, D, and counted from the measured R.
"""

from dataclasses import dataclass
from math import hypot, radians

import numpy as np
from scipy.optimize import minimize

from levelgui.arrays import Floats
from levelgui.i18n import _, local_number
from levelgui.model import InputError
from levelgui.model.plane import Footing, Footings
from levelgui.progress import Progress

R, S, A, B, C, D = range(6)
CORNERS = "ABCD"
_STARTS = 3


@dataclass(frozen=True, eq=False)
class Boxes:
    footing: Footing
    low: Floats  # corners by x and y, in full coordinates
    high: Floats

    @property
    def centres(self) -> Floats:
        """The centre of uncertainty of each corner: the estimate whose worst error is least."""
        return (self.low + self.high) / 2


class _Limits:
    """Every measurement's miss in units of its limit error, so that all must lie within ±1."""

    def __init__(self, footing: Footing, limits: Footings) -> None:
        self.limits, self.scale = limits, limits.gnss_m
        self.base = complex(footing.s_x - footing.r_x, footing.s_y - footing.r_y)
        self.total = footing.ar_m + footing.ab_m + footing.bs_m
        way = self.base / abs(self.base) if self.base else 1.0
        a = way * (footing.ar_m + (abs(self.base) - self.total) / 2)
        b, across = a + way * footing.ab_m, way * footing.bc_m * (1j if footing.side == "right" else -1j)
        self.nominal = np.array([0, self.base, a, b, b + across, a + across])
        diagonal, size = hypot(footing.ab_m, footing.bc_m), limits.size_m
        distances = [(R, A, footing.ar_m, limits.tape_m), (B, S, footing.bs_m, limits.tape_m)]
        distances += [(A, B, footing.ab_m, size), (C, D, footing.ab_m, size), (B, C, footing.bc_m, size)]
        distances += [(D, A, footing.bc_m, size), (A, C, diagonal, size), (B, D, diagonal, size)]
        self.distances = distances

    def points(self, unknowns: Floats) -> Floats:
        return self.nominal + (unknowns[0:12:2] + 1j * unknowns[1:12:2]) * self.scale

    def misses(self, unknowns: Floats) -> tuple[Floats, Floats]:
        """And their derivatives."""
        points, limits = self.points(unknowns), self.limits
        values, slopes = list(unknowns[:4]), np.zeros((14, 6), dtype=complex)
        slopes[range(4), (R, R, S, S)] = np.array([1, 1j, 1, 1j]) / self.scale

        def add(value: float, *parts: tuple[int, int, complex]) -> None:
            for start, end, slope in parts:
                slopes[len(values), end] += slope
                slopes[len(values), start] -= slope
            values.append(value)

        for start, end, measured, limit in self.distances:
            ray = points[end] - points[start]
            add((abs(ray) - measured) / limit, (start, end, ray / abs(ray) / limit))
        for corner in (A, B):
            # The turn from one ray to another: as an angle at the corner, or as its offset from RS.
            first, second = (
                ((R, S), (R, corner)) if limits.alignment == "corridor" else ((A, B), (R, A) if corner == A else (B, S))
            )
            u, v = (points[end] - points[start] for start, end in (first, second))
            turn = float(np.angle(v / u))
            if limits.alignment == "angle":
                factor = 1 / radians(limits.angle_arcsec / 3600)
                add(turn * factor, (*first, -1j * u / abs(u) ** 2 * factor), (*second, 1j * v / abs(v) ** 2 * factor))
            else:
                factor, lever = 1 / limits.corridor_m, abs(v) * np.cos(turn)
                add(
                    abs(v) * np.sin(turn) * factor,
                    (*first, -1j * u / abs(u) ** 2 * lever * factor),
                    (*second, 1j * u / abs(u) * factor),
                )
        return np.array(values), np.stack([slopes.real, slopes.imag], -1).reshape(14, 12) * self.scale

    def optimum(self, cost: Floats, start: Floats, factor: float | None) -> Floats | None:
        """With all limits times `factor`; if that is None, the factor is the thirteenth unknown."""

        def room(unknowns: Floats) -> Floats:
            misses = self.misses(unknowns)[0]
            return (unknowns[12] if factor is None else factor) + np.r_[misses, -misses]

        def slopes(unknowns: Floats) -> Floats:
            rows = self.misses(unknowns)[1]
            return np.c_[np.r_[rows, -rows], np.ones((28, len(unknowns) - 12))]

        constraint = {"type": "ineq", "fun": room, "jac": slopes}
        options = {"ftol": 1e-8, "maxiter": 200}
        found: Floats = minimize(
            lambda x: cost @ x, start, jac=lambda _x: cost, method="SLSQP", constraints=constraint, options=options
        ).x
        return found if room(found).min() > -1e-5 else None


def _conflict(limits: _Limits, factor: float | None) -> InputError:
    gap = abs(abs(limits.base) - limits.total)
    cause = _(
        "The measurements conflict. GNSS puts R and S {base} m apart, but AR + AB + BS is {total} m: {gap} mm off."
    )
    cause = cause.format(
        base=local_number(f"{abs(limits.base):.3f}"),
        total=local_number(f"{limits.total:.3f}"),
        gap=local_number(f"{gap * 1e3:.0f}"),
    )
    if factor:
        more = _(
            "The limits of the GNSS points, the two tape distances and side AB together allow {allowed} mm. "
            "They would all have to be {factor} times as wide."
        )
        cause += " " + more.format(
            allowed=local_number(f"{gap / factor * 1e3:.0f}"), factor=local_number(f"{factor:.2f}")
        )
    return InputError(cause)


def footing_boxes(footing: Footing, settings: Footings, progress: Progress | None = None) -> Boxes:
    """Raises InputError, saying which limits conflict, if no position meets them all."""
    progress = progress or Progress()
    limits = _Limits(footing, settings)
    gap = abs(abs(limits.base) - limits.total)
    if gap > min(footing.ar_m, footing.bs_m):  # too far off for the points even to keep their order
        way = limits.base / abs(limits.base) if limits.base else 1.0
        raise _conflict(
            limits,
            gap / (2 * settings.gnss_m * (abs(way.real) + abs(way.imag)) + 2 * settings.tape_m + settings.size_m),
        )
    centre = limits.optimum(np.eye(13)[12], np.r_[np.zeros(12), abs(limits.misses(np.zeros(12))[0]).max()], None)
    if centre is None or centre[12] > 1 + 1e-6:
        raise _conflict(limits, None if centre is None else float(centre[12]))

    random, found = np.random.default_rng(0), [centre[:12]]
    for unknown in range(4, 12):
        for sign in (1, -1):
            progress.step()
            for attempt in range(_STARTS):
                start = centre[:12] + attempt * random.uniform(-0.5, 0.5, 12)
                if (best := limits.optimum(sign * np.eye(12)[unknown], start, 1.0)) is not None:
                    found.append(best)
    corners = np.array([limits.points(unknowns)[A:] for unknowns in found])
    places = np.stack([corners.real + footing.r_x, corners.imag + footing.r_y], -1)
    return Boxes(footing, places.min(0), places.max(0))
