"""All that is worked out for a cycle before it is judged."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from levelgui.arrays import Floats, Ints
from levelgui.engine.adjustment import Adjustment, GlobalTest
from levelgui.engine.blunders import BenchmarkTest, BlunderSearch, ClassEstimate, Diagnosis, Suspect, WholeCause
from levelgui.engine.field import FieldChecks, Pair
from levelgui.engine.guaranteed import Guaranteed
from levelgui.engine.judging.class_met import ClassMet
from levelgui.engine.judging.known_heights import KnownHeight
from levelgui.engine.lines import LevelLine, Levels, SheetRow, SightedPoint, SightMisclosure, sheet_rows
from levelgui.engine.polygons import Polygons, PolygonSearch, RunIntervals
from levelgui.engine.preparation import Prepared
from levelgui.engine.reliability import Reliability
from levelgui.model import Notice, Run


@dataclass(frozen=True, eq=False)
class Results(Prepared):
    adjustment: Adjustment
    test: GlobalTest | None
    reliability: Reliability
    search: PolygonSearch
    intervals: RunIntervals
    blunders: BlunderSearch
    diagnoses: tuple[Diagnosis, ...]  # per suspect
    whole_causes: tuple[WholeCause, ...]  # if there is one, the suspects are only its symptoms
    classes: tuple[ClassEstimate, ...]
    benchmark_test: BenchmarkTest | None
    guaranteed: Guaranteed
    explained_by: Ints  # per polygon, the suspect that explains its failure; -1 for none
    lines: tuple[LevelLine, ...]
    field: FieldChecks
    look_alikes: tuple[tuple[str, ...], ...]
    sighted: tuple[SightedPoint, ...]
    sight_misclosures: tuple[SightMisclosure, ...]
    known: dict[str, KnownHeight]
    typed_heights: dict[str, float]  # in the instrument: on offer as benchmarks
    class_met: ClassMet | None
    data_notices: tuple[Notice, ...]  # on whatever has no check of its own

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        """The cycle's, then those that sights have made."""
        return (*self.cycle.runs, *self.observed.made)

    def own_ids(self, runs: Iterable[Run]) -> tuple[int, ...]:
        """The cycle's runs that these of the network stand for."""
        ids = [self.observed.origin.get(run.id, run.id) for run in runs]
        return tuple(dict.fromkeys([*ids, *(other for run in ids for other in self.means.get(run, ()))]))

    def sheet(self, line: LevelLine) -> list[SheetRow]:
        return sheet_rows(line, Levels(self.adjustment, self.corrections, self.project.settings))

    @cached_property
    def sighted_by_name(self) -> dict[str, SightedPoint]:
        return {point.name: point for point in self.sighted}

    def zero_of(self, name: str) -> str | None:
        """The mark that a point's height counts from, if no benchmark ties it."""
        point, network = self.sighted_by_name.get(name), self.network
        mark = next(iter(point.on_marks)) if point else network.index.get(name)
        return None if mark is None else self._zeros.get(int(network.part[mark]))

    @cached_property
    def _zeros(self) -> dict[int, str]:
        network = self.network
        return {int(network.part[i]): network.names[i] for i in np.flatnonzero(network.datum & ~network.tied)}

    @property
    def pairs(self) -> tuple[Pair, ...]:
        return self.sections.pairs

    @property
    def polygons(self) -> Polygons:
        return self.search.polygons

    @property
    def suspects(self) -> tuple[Suspect, ...]:
        return self.blunders.suspects

    @property
    def sd_scale(self) -> float:
        """The a-posteriori σ0 where there is redundancy."""
        return self.test.ratio if self.test else 1.0

    @cached_property
    def height_sd_apriori(self) -> Floats:
        return np.sqrt(self.adjustment.height_variance)

    @cached_property
    def suspect_of(self) -> dict[int, int]:
        """Position in `suspects` by edge."""
        return {edge: i for i, suspect in enumerate(self.suspects) for edge in suspect.runs}

    @cached_property
    def averaged(self) -> dict[int, int]:
        """For all runs of each mean, the id under which the network holds it."""
        return {run: first for first, others in self.means.items() for run in (first, *others)}

    @property
    def too_rough(self) -> bool:
        return self.test is not None and self.test.ratio > self.test.high

    @cached_property
    def unchecked(self) -> list[Run]:
        """The runs of the network in which a blunder of any size would pass. A mean's runnings check each other."""
        runs = self.network.runs
        bridges = np.flatnonzero(self.adjustment.labels[: len(runs)] == 0).tolist()
        return [runs[edge] for edge in bridges if runs[edge].id not in self.means]

    def polygon_runs(self, polygon: int) -> tuple[int, ...]:
        """The ids of the cycle's runs along one of `polygons`."""
        return self.own_ids(self.network.runs[step >> 1] for step in self.polygons.walk(polygon))
