"""The one verdict, with all that decides it. Accept is a promise: the user will sign on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from levelgui.engine.blunders import BlunderSearch
from levelgui.engine.field import Breach, FieldChecks, Pair
from levelgui.engine.judging.known_heights import KnownHeight
from levelgui.engine.lines import Closure, LevelLine, Sections
from levelgui.engine.polygons import PolygonSearch
from levelgui.engine.reliability import detection_probability
from levelgui.model import Notice, Run

_BY_CHANCE = 0.005  # so many failing polygons must be rarer than this to count


@dataclass(frozen=True, eq=False)
class Verdict:
    # Over the standard's limit, worst first, or suspect: Redo.
    lines: list[tuple[LevelLine, Closure]]
    pairs: list[Pair]
    polygons: list[int]  # independent ones
    suspects: int
    # These count as the standard's limits do, or else as the rest.
    heights: list[KnownHeight]
    # Any of these: Check.
    nothing_closes: bool
    unchecked: list[Run]
    untied: list[str]  # the zero mark of each part without a benchmark, while another has one
    breaches: list[Breach]
    wider: list[int]  # polygons over the standard's limit whose meshes pass
    rough: bool
    doubts: list[Notice]

    @property
    def over_limit(self) -> bool:
        return bool(self.lines or self.pairs or self.polygons or any(height.by_standard for height in self.heights))

    @property
    def state(self) -> Literal["accept", "check", "redo"]:
        if self.over_limit or self.suspects:
            return "redo"
        remarks = (self.heights, self.unchecked, self.untied, self.breaches, self.wider, self.doubts)
        return "check" if self.nothing_closes or self.rough or any(remarks) else "accept"


def _too_many_fail(search: PolygonSearch) -> bool:
    """Of the core polygons that only σ judges."""
    polygons = search.polygons
    own = np.flatnonzero(~polygons.by_standard[: search.core_count])
    failing = int(polygons.fails[own].sum())
    if not failing:
        return False
    chance = float(detection_probability(0.0, polygons.tolerance[own], polygons.sigma[own]).mean())
    return failing == len(own) or bool(special.bdtrc(failing - 1, len(own), chance) < _BY_CHANCE)


def judge(
    lines: Sequence[LevelLine],
    sections: Sections,
    search: PolygonSearch,
    blunders: BlunderSearch,
    field: FieldChecks,
    known: Sequence[KnownHeight],
    doubts: Sequence[Notice],
) -> Verdict:
    adjustment, polygons, rest = blunders.tests.adjustment, search.polygons, blunders.rest
    network = adjustment.network
    closures = [(line, c) for line in lines for c in line.closures if c.by_standard and not c.passes]
    over = np.flatnonzero(polygons.fails & polygons.by_standard)
    over = over[np.argsort(-polygons.ratio[over], kind="stable")]
    meshes = over[np.isin(over, search.independent)].tolist() if len(over) else []
    pairs = [pair for pair in sections.pairs if pair.by_standard and pair.fails]
    zeros = np.flatnonzero(network.datum & ~network.tied & network.tied.any()).tolist()
    return Verdict(
        lines=sorted(closures, key=lambda found: -found[1].ratio),
        pairs=sorted(pairs, key=lambda pair: -abs(pair.discrepancy_m - pair.centre_m) / pair.limit_m),
        polygons=meshes,
        suspects=len(blunders.suspects),
        heights=sorted((height for height in known if height.fails), key=lambda height: -abs(height.difference_m)),
        nothing_closes=not adjustment.freedom,
        unchecked=[network.runs[edge] for edge in np.flatnonzero(adjustment.labels[: len(network.runs)] == 0).tolist()],
        untied=[network.names[mark] for mark in zeros],
        breaches=[breach for breach in field.breaches if breach.kind not in ("forward_back", "stored")],
        wider=[] if meshes or closures else over.tolist(),
        rough=(rest is not None and rest.ratio > rest.high) or (not blunders.suspects and _too_many_fail(search)),
        doubts=list(doubts),
    )
