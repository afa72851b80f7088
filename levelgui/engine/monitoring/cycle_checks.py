"""Whether the cycles can be relied on: how each closes, and what they fail to tie."""

import dataclasses
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from levelgui.arrays import Flags, Floats
from levelgui.engine.analysis import Analysis, analyze
from levelgui.engine.findings import Verdict
from levelgui.engine.monitoring.datum import Datum, benchmarks_of
from levelgui.engine.monitoring.epochs import Epoch
from levelgui.i18n import N_
from levelgui.model import Notice, Project, notice
from levelgui.model.notices import listing
from levelgui.model.values import natural
from levelgui.progress import Progress

_NO_SETTLEMENT_M = 0.25  # when nearly every mark moves by more


@dataclass(frozen=True)
class CycleCheck:
    """The cycle's own analysis, with the line or polygon that is nearest to its limit."""

    analysis: Analysis
    verdict: Verdict
    misclosure_m: float | None = None
    allowed_m: float | None = None

    @property
    def state(self) -> str:
        return self.verdict.state


def _with_own_remarks(held: Verdict, released: Analysis) -> Verdict:
    """Releasing a benchmark can give a remark other figures than under Network. It then needs a decision of its own."""
    as_held = {(finding.id, finding.digest) for finding in held.findings}
    findings = (
        finding
        if not finding.is_remark or (finding.id, finding.digest) in as_held
        else dataclasses.replace(finding, about=(*finding.about, "released"), decision=None, lapsed=None)
        for finding in released.verdict.findings
    )
    return Verdict.of(findings, released.project)


def check_cycle(analysis: Analysis, moved: Collection[str], progress: Progress) -> CycleCheck:
    """Benchmarks that have moved are released, or their movement would count against the measurements."""
    verdict = analysis.verdict
    if moved:
        project = analysis.project
        released = {name: replace(project.marks[name], role="new", rough=True) for name in moved}
        analysis = analyze(replace(project, marks=project.marks | released), analysis.cycle_index, progress)
        verdict = _with_own_remarks(verdict, analysis)
    polygons, independent = analysis.polygons, analysis.search.independent
    closures = [(c.misclosure_m, c.allowed_m) for line in analysis.lines for c in line.closures]
    closures += zip(polygons.misclosure[independent].tolist(), polygons.tolerance[independent].tolist(), strict=True)
    worst = max(closures, key=lambda pair: abs(pair[0]) / max(pair[1], 1e-12), default=(None, None))
    return CycleCheck(analysis, verdict, *worst)


def tie_notices(project: Project, epochs: Sequence[Epoch], names: Sequence[str], datum: Datum) -> Iterator[Notice]:
    known, held = np.isfinite(datum.frame.heights), benchmarks_of(project)
    for index, (cycle, epoch) in enumerate(zip(project.cycles, epochs, strict=True)):
        adrift = [name for i, name in enumerate(names) if name in epoch.index and not known[i, index]]
        parts = {name: int(epoch.part[epoch.index[name]]) for i, name in enumerate(names) if known[i, index]}
        if epoch.index and not parts:
            template = N_("Cycle {cycle} has no stable mark in common with the reference cycle, so it is left out.")
            yield notice(template, cycle=cycle.name)
        elif adrift:
            template = N_("In cycle {cycle} no run ties these marks to a stable one: {names}.")
            yield notice(template, cycle=cycle.name, names=listing(adrift))
        if len(sizes := Counter(parts.values())) > 1:
            main = sizes.most_common(1)[0][0]
            template = N_(
                "In cycle {cycle} nothing ties these marks to the rest: {names}. Each part stands on its own datum "
                "marks, and one part's movement against another is not measured."
            )
            yield notice(template, cycle=cycle.name, names=listing(n for n, part in parts.items() if part != main))
        if datum.kind == "group" and held and epoch.index and held.isdisjoint(epoch.index):
            yield notice(N_("Cycle {cycle} reaches no benchmark."), cycle=cycle.name)
        # Noise never repeats, so an equal sum of squares means equal data.
        twins = (
            c
            for c, other in zip(project.cycles, epochs[:index], strict=False)
            if other.square_sum == epoch.square_sum and np.array_equal(other.heights, epoch.heights)
        )
        if epoch.square_sum > 1e-6 and (twin := next(twins, None)):
            template = N_("Cycle {cycle} has exactly the same measurements as cycle {other}.")
            yield notice(template, cycle=cycle.name, other=twin.name)
        if epoch.doubtful:
            template = N_("In cycle {cycle} the readings of these marks disagree, so they are not compared: {names}.")
            yield notice(template, cycle=cycle.name, names=listing(sorted(epoch.doubtful, key=natural)))


def name_notices(project: Project, displacement: Floats, off_datum: Flags) -> Iterator[Notice]:
    """`off_datum` picks the marks that the datum does not hold still."""
    for cycle, sizes in zip(project.cycles, abs(displacement[off_datum]).T, strict=True):
        far = int((sizes > _NO_SETTLEMENT_M).sum())
        if far > 1 and far >= 0.75 * np.isfinite(sizes).sum():
            template = N_(
                "In cycle {cycle} nearly all marks seem to move, by up to {size} m. The same names probably mean "
                "different points, or the heights have another zero."
            )
            yield notice(template, cycle=cycle.name, size=f"{np.nanmax(sizes):.2f}")


def date_notices(project: Project) -> Iterator[Notice]:
    used = [cycle for cycle in project.cycles if not cycle.left_out]
    dates = [cycle.date for cycle in used if cycle.date]
    if len(dates) < len(used):
        rated = project.monitoring.warning_per_year_m or project.monitoring.alarm_per_year_m
        template = N_("Cycles without a date give no velocity. Enter their dates under Cycles.")
        yield notice(template, level="warning" if rated else "info")
    if dates != sorted(dates):
        yield notice(N_("The cycles are not in the order of their dates."))
    if skipped := [cycle.name for cycle in project.cycles if cycle.left_out]:
        yield notice(N_("These cycles are left out: {names}."), level="info", names=listing(skipped))
