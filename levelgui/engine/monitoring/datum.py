"""What the displacements are measured against."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from levelgui.arrays import Floats
from levelgui.engine.monitoring.congruence import Congruence, find_stable
from levelgui.engine.monitoring.epochs import Epoch
from levelgui.engine.monitoring.frame import Frame, GivenFrame, StableFrame
from levelgui.i18n import _
from levelgui.model import InputError, Project
from levelgui.model.notices import listing
from levelgui.progress import Progress

Kind = Literal["given", "benchmarks", "group", "chosen"]


@dataclass(frozen=True, eq=False)
class Datum:
    kind: Kind
    congruence: Congruence
    frame: Frame
    shift: Floats  # taken out of each cycle; of its largest part if it has several
    absolute: bool  # whether the heights come from known ones, or from an arbitrary zero

    @property
    def marks(self) -> tuple[str, ...]:
        return () if self.kind == "given" else self.congruence.stable


def benchmarks_of(project: Project) -> set[str]:
    return {name for name, mark in project.marks.items() if mark.role != "new"}


def _kind(project: Project, epochs: Sequence[Epoch], usable: set[str], known: Collection[str]) -> Kind:
    watched = project.monitoring
    if watched.stable:
        return "chosen"
    if watched.datum != "auto":
        return watched.datum
    measured, tables = [e for e in epochs if not e.tabulated], [e for e in epochs if e.tabulated and e.index]
    # A table without the benchmarks can only be taken as it is, beside cycles that hang on known heights.
    bare = any(usable.isdisjoint(table.index) for table in tables)
    if not measured or (bare and all(any(name in epoch.index for name in known) for epoch in measured)):
        return "given"
    return "benchmarks" if usable else "group"


def settle_datum(
    project: Project, epochs: Sequence[Epoch], reference: int, names: Sequence[str], scale: float, progress: Progress
) -> Datum:
    watched, benchmarks, first = project.monitoring, benchmarks_of(project), epochs[reference]
    reset = {name for cycle in project.cycles for name in cycle.reset}
    usable = benchmarks.intersection(names, first.index) - reset
    known = {name: height for name in sorted(benchmarks) if (height := project.marks[name].height_m) is not None}
    kind = _kind(project, epochs, usable, known)
    if missing := [name for name in watched.stable if name not in first.index]:
        raise InputError(
            _("The reference cycle does not hold these stable marks: {names}.").format(names=listing(missing))
        )
    if anew := sorted(reset.intersection(watched.stable)):
        raise InputError(_("A mark that was reset cannot be the datum: {names}.").format(names=listing(anew)))
    if (kind == "benchmarks" and not usable) or (
        kind == "given" and not first.tabulated and known.keys().isdisjoint(first.index)
    ):
        raise InputError(_("This datum needs a benchmark that the cycles share. Fix one, or choose another datum."))

    def among(name: str) -> bool:
        return name in usable if kind == "benchmarks" else kind != "given" and name not in reset

    congruence = find_stable(
        epochs, reference, benchmarks, watched.stable, project.settings.alpha, scale, progress, among=among
    )
    raw = [epoch.anchored(known) for epoch in epochs]
    if kind == "given":
        return Datum(kind, congruence, GivenFrame(raw, names, known), np.zeros(len(epochs)), True)
    footing = list(raw)
    footing[reference] = raw[reference].anchored({name: known[name] for name in congruence.stable if name in known})
    frame = StableFrame(footing, reference, names, congruence.stable)
    shift = np.full(len(epochs), np.nan)
    for cycle, epoch in enumerate(raw):
        if marks := np.flatnonzero(np.isfinite(frame.heights[:, cycle])).tolist():
            taken = epoch.heights[[epoch.index[names[mark]] for mark in marks]] - frame.heights[marks, cycle]
            shift[cycle] = np.sort(taken)[len(taken) // 2]
    return Datum(kind, congruence, frame, shift, first.tabulated or not known.keys().isdisjoint(first.index))
