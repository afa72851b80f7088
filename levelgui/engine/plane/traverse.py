"""Pre-analysis and least-cost plan of a traverse (Dyakov and Rodionova). Points are complex: north + i·east."""

from dataclasses import dataclass
from math import pi

import numpy as np
from scipy import sparse

from levelgui.arrays import Flags, Floats
from levelgui.engine.planning import Problem, Solution, solve
from levelgui.engine.reliability import Design, design_of, noncentrality
from levelgui.i18n import _
from levelgui.model import InputError, Settings
from levelgui.model.plane import MOST_SIDES, Scheme, Traverse
from levelgui.progress import Progress

_ARCSEC = 648_000 / pi


@dataclass(frozen=True)
class Observation:
    """An angle at the second of three points, or a side between two. None stands for a fixed bearing."""

    points: tuple[int | None, ...]
    main: bool

    @property
    def kind(self) -> str:
        return "angle" if len(self.points) == 3 else "side"


@dataclass(frozen=True, eq=False)
class TraverseDesign:
    """Angles are in arc seconds, everything else in metres."""

    scheme: Scheme
    points: Floats  # the main vertices first
    names: tuple[str, ...]
    vertices: int
    free: Flags
    observations: tuple[Observation, ...]  # main angles, main sides, then the rest
    matrix: Floats
    sigma: Floats
    design: Design
    external: Floats  # the largest shift of a main vertex by each minimal detectable blunder
    ellipses: Floats  # per point: semi-axes and the bearing of the major one

    @property
    def p1(self) -> float:
        return float(self.design.identifiable.mean())

    @property
    def position_sd(self) -> Floats:
        return np.hypot(self.ellipses[: self.vertices, 0], self.ellipses[: self.vertices, 1])


def _vertices(traverse: Traverse) -> Floats:
    if not traverse.vertices:
        return np.array([complex(0, traverse.length_m * i) for i in range(traverse.sides + 1)])
    points = np.array([complex(vertex.x, vertex.y) for vertex in traverse.vertices])
    if not 3 <= len(points) <= MOST_SIDES + 1:
        raise InputError(_("A traverse needs from 3 to {limit} vertices.").format(limit=MOST_SIDES + 1))
    if (short := abs(np.diff(points)) < 0.1).any():
        raise InputError(
            _("Vertex {number} is in the same place as the one before it.").format(number=short.argmax() + 2)
        )
    return points - points[0]


def _layout(traverse: Traverse, scheme: Scheme) -> tuple[Floats, list[Observation]]:
    points = _vertices(traverse)
    n = len(points) - 1
    observations = [Observation((i - 1 if i else None, i, i + 1 if i < n else None), True) for i in range(n + 1)]
    observations += [Observation((i, i + 1), True) for i in range(n)]
    along = np.diff(points) / abs(np.diff(points))
    if scheme == "angles":
        observations += [Observation((n + i, i, i - 1), False) for i in range(1, n)]
        return np.r_[points, points[1:-1] - 1j * along[:-1] * traverse.target_offset_m], observations
    if scheme == "triangles":
        for i in range(n + 1):
            observations.append(Observation((i, n + 1 + i), False))
            for other in (j for j in (i - 1, i + 1) if 0 <= j <= n):
                observations += [Observation((other, n + 1 + i), False), Observation((i, other, n + 1 + i), False)]
        across = np.r_[along[0], along] + np.r_[along, along[-1]]
        across = np.where(abs(across) > 1e-6, across, np.r_[along, along[-1]])
        return np.r_[points, points - 1j * across / abs(across) * traverse.triangle_offset_m], observations
    return points, observations


def _row(points: Floats, observation: Observation) -> Floats:
    """The derivatives by each point's north and east, as one complex number."""
    row = np.zeros(len(points), dtype=complex)
    is_angle = observation.kind == "angle"
    at = observation.points[is_angle] or 0
    for sign, other in zip((-1, 1), (observation.points[0] if is_angle else None, observation.points[-1]), strict=True):
        if other is not None:
            ray = points[other] - points[at]
            if abs(ray) < 1e-3:
                raise InputError(_("An extra point falls on a vertex. Change its offset."))
            slope = sign * (1j * ray / abs(ray) ** 2 * _ARCSEC if is_angle else ray / abs(ray))
            row[other] += slope
            row[at] -= slope
    return row


def preanalyze_traverse(traverse: Traverse, scheme: Scheme, settings: Settings) -> TraverseDesign:
    points, observations = _layout(traverse, scheme)
    vertices = sum(o.main and o.kind == "angle" for o in observations)
    free = np.arange(len(points)) < (vertices if scheme == "angles" else len(points))
    free[[0, vertices - 1]] = False
    rows = np.array([_row(points, observation)[free] for observation in observations])
    matrix = np.stack([rows.real, rows.imag], -1).reshape(len(rows), -1)
    sigma = np.array(
        [traverse.sigma_angle_arcsec if o.kind == "angle" else traverse.sigma_side_m for o in observations]
    )
    design = design_of(matrix, sigma, noncentrality(settings.alpha, settings.power))

    shifts = np.hypot(design.influence[0::2], design.influence[1::2])[: vertices - 2]
    xx, yy, xy = (
        design.cofactors.diagonal()[0::2],
        design.cofactors.diagonal()[1::2],
        design.cofactors.diagonal(1)[0::2],
    )
    spread = np.hypot((xx - yy) / 2, xy)
    ellipses = np.zeros((len(points), 3))
    ellipses[free] = np.c_[
        np.sqrt((xx + yy) / 2 + spread), np.sqrt(np.maximum((xx + yy) / 2 - spread, 0)), np.arctan2(2 * xy, xx - yy) / 2
    ]
    names = [str(i + 1) for i in range(vertices)]
    names += [f"T{i + 2}" if scheme == "angles" else f"{i + 1}′" for i in range(len(points) - vertices)]
    return TraverseDesign(
        scheme,
        points,
        tuple(names),
        vertices,
        free,
        tuple(observations),
        matrix,
        sigma,
        design,
        shifts.max(0) * design.mdb,
        ellipses,
    )


def plan_traverse(traverse: Traverse, layout: TraverseDesign, progress: Progress) -> Solution:
    """Repetitions of the angles and of the sides, for the target vertex or the weakest."""
    group = np.array([observation.kind == "side" for observation in layout.observations], dtype=np.intp)
    counts, matrix, sigma = np.bincount(group), layout.matrix, layout.sigma
    targets = np.eye(matrix.shape[1], 2 * (layout.vertices - 2))
    if traverse.angle_influence and traverse.side_influence:
        group, matrix = np.arange(2), np.eye(2)
        sigma = np.array([traverse.sigma_angle_arcsec, traverse.sigma_side_m])
        targets = np.diag(np.sqrt([traverse.angle_influence * 1e-4, traverse.side_influence]))
    elif traverse.angle_influence or traverse.side_influence:
        raise InputError(_("Give both influence coefficients, or neither."))
    elif traverse.target:
        if traverse.target >= layout.vertices:
            raise InputError(_("The target must be a vertex from 2 to {last}.").format(last=layout.vertices - 1))
        targets = targets[:, 2 * traverse.target - 4 : 2 * traverse.target - 2]
    problem = Problem(
        design=sparse.csr_array(matrix),
        sigma=sigma,
        group=group,
        cost=counts * np.array([traverse.angle_cost, traverse.side_cost]),
        setup=counts * np.array([traverse.angle_setup, traverse.side_setup]),
        known=sparse.csr_array((matrix.shape[1], matrix.shape[1])),
        targets=targets,
        target_of=np.arange(targets.shape[1]) // 2,
        most=traverse.most_repetitions,
    )
    return solve(problem, traverse.accuracy_m if traverse.goal == "accuracy" else None, traverse.budget, progress)
