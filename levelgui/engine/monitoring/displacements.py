"""Displacements and velocities over the cycles of a project."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from levelgui.arrays import Flags, Floats, Ints
from levelgui.engine.adjustment import global_test
from levelgui.engine.analysis import Analysis, analyze
from levelgui.engine.monitoring.congruence import Congruence
from levelgui.engine.monitoring.cycle_checks import CycleCheck, check_cycle, date_notices, name_notices, tie_notices
from levelgui.engine.monitoring.datum import Datum, benchmarks_of, settle_datum
from levelgui.engine.monitoring.epochs import Epoch, measured_epoch, tabulated_epoch
from levelgui.engine.monitoring.frame import Frame
from levelgui.engine.network import measured
from levelgui.i18n import N_, _
from levelgui.model import InputError, Notice, Project, notice
from levelgui.model.notices import listing
from levelgui.model.turning_points import Rule
from levelgui.model.values import natural
from levelgui.progress import Progress

YEAR_DAYS = 365.25
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two-dimensional arrays are marks by cycles, NaN where a mark was not measured."""

    project: Project
    reference: int
    names: tuple[str, ...]
    epochs: tuple[Epoch, ...]
    datum: Datum
    checks: tuple[CycleCheck | None, ...]  # None for a cycle without measurements of its own
    since: Ints  # the cycle that each mark's displacement counts from
    previous: Ints  # the cycle in which it was last measured; -1 for none
    heights: Floats
    jumps: Floats  # what resetting has added to the heights so far
    anew: Flags  # first measured after a reset
    displacement: Floats
    sd: Floats
    scale: float  # of the assumed σ, in all standard deviations
    significant: Flags
    critical: float
    step: Floats
    step_sd: Floats
    rate: Floats  # per year, of the step
    velocity: Floats  # per year, over the dated cycles up to this one
    velocity_sd: Floats
    level: Ints  # 0, 1 for a warning, 2 for an alarm
    notices: tuple[Notice, ...]
    misnamed: tuple[Notice, ...]  # further ones, which make the figures meaningless
    order: list[int]  # of the marks, by name

    @property
    def congruence(self) -> Congruence:
        return self.datum.congruence

    @cached_property
    def stable(self) -> frozenset[str]:
        return frozenset(self.datum.marks)

    @cached_property
    def place(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.names)}

    @cached_property
    def structures(self) -> list[tuple[str, list[int]]]:
        """The watched marks, without benchmarks and ticked ones. Those of no structure come last, under no name."""
        watched = self.project.monitoring
        groups = [
            (s.name, [self.place[n] for n in dict.fromkeys(s.marks) if n in self.place]) for s in watched.structures
        ]
        taken = {*benchmarks_of(self.project), *watched.stable, *(n for s in watched.structures for n in s.marks)}
        groups.append(("", [mark for mark in self.order if self.names[mark] not in taken]))
        return [group for group in groups if group[1]]

    def in_order(self, names: Container[str]) -> list[str]:
        return [self.names[mark] for mark in self.order if self.names[mark] in names]

    def latest_by(self, cycle: int) -> Ints:
        """The last cycle up to this one in which each mark was measured; this one if there is none."""
        return cycle - np.isfinite(self.displacement[:, cycle::-1]).argmax(1)

    def standing(self, values: NDArray[Any], cycle: int) -> NDArray[Any]:
        """Each mark's value when it was last measured, up to this cycle."""
        return values[np.arange(len(self.names)), self.latest_by(cycle)]

    @property
    def last(self) -> int:
        """The last cycle that is compared."""
        return int(np.flatnonzero(np.isfinite(self.displacement).any(0)).max(initial=self.reference))


def compare(project: Project, progress: Progress | None = None) -> Comparison:
    progress = progress or Progress()
    watched, cycles = project.monitoring, project.cycles
    analyses, epochs = _cycles(project, progress)
    reference = watched.reference if watched.reference < len(cycles) else 0
    if cycles[reference].left_out:
        raise InputError(_("The reference cycle is left out. Choose another under Cycles."))
    _check_overlap(project, epochs, reference)
    counts = Counter(name for epoch in epochs for name in epoch.index)
    names = tuple(name for name, count in counts.items() if count > 1)
    scale, notices = _scale(project, epochs)
    progress.step(_("Looking for stable marks"))
    datum = settle_datum(project, epochs, reference, names, scale, progress)
    frame = datum.frame
    known, numbers, rows = np.isfinite(frame.heights), np.arange(len(cycles)), np.arange(len(names))[:, None]

    if not (known.sum(1) > 1).any():
        raise InputError(
            _("No later cycle reaches the datum marks: {names}.").format(names=listing(datum.marks) or "–")
        )
    since = np.where(known[:, reference], reference, known.argmax(1))
    previous = np.maximum.accumulate(np.c_[np.full(len(names), -1), np.where(known, numbers, -1)], axis=1)[:, :-1]
    displacement, sd = np.stack([frame.change(since, np.full(len(names), c)) for c in numbers], 2)
    step, step_sd = np.stack([frame.change(previous[:, c], np.full(len(names), c)) for c in numbers], 2)
    # A reset mark carries its total over. What it did in that one step is not known.
    anew = _resets(project, names, known)
    jumps, blur = np.where(anew, step, 0.0).cumsum(1), np.where(anew, step_sd**2, 0.0).cumsum(1)
    displacement -= jumps - jumps[rows, since[:, None]]
    sd, step_sd = np.sqrt(sd**2 + abs(blur - blur[rows, since[:, None]])) * scale, step_sd * scale
    step[anew] = step_sd[anew] = np.nan

    years = np.array([cycle.date.toordinal() / YEAR_DAYS if cycle.date else np.nan for cycle in cycles])
    rate = step / np.where((elapsed := years - years[previous]) == 0, np.nan, elapsed)
    life = anew.cumsum(1)
    velocity, velocity_sd = np.stack(
        [_velocities(years, frame, (numbers <= c) & (life == life[:, [c]]), scale) for c in numbers], 2
    )
    # A family-wise level: in a cycle where nothing has moved, rarely is any mark accused.
    critical = float(-special.ndtri(project.settings.alpha / len(names) / 2))
    significant = abs(displacement) > critical * sd + _ROUNDING
    # Over a short interval noise alone makes a high rate, so until a mark's last cycle a rate must be significant.
    is_last = known & (known[:, ::-1].cumsum(1)[:, ::-1] == 1)
    speed = np.fmax(
        np.where(is_last | (known & (abs(velocity) > critical * velocity_sd)), abs(velocity), 0),
        np.where(abs(step) > critical * step_sd, abs(rate), 0),
    )
    level = np.zeros(known.shape, dtype=np.intp)
    limits = ((watched.warning_m, watched.warning_per_year_m), (watched.alarm_m, watched.alarm_per_year_m))
    for grade, (size, per_year) in enumerate(limits, 1):
        level[(abs(displacement) >= (size or np.inf) - _ROUNDING) | (speed >= (per_year or np.inf))] = grade

    benchmarks, checks = benchmarks_of(project), []
    proved = datum.kind != "benchmarks" or not datum.congruence.undecided
    for index, analysis in enumerate(analyses):
        progress.step(_("Checking the cycles"), index / len(cycles))
        moved = [names[i] for i in np.flatnonzero(significant[:, index] & proved) if names[i] in benchmarks]
        checks.append(check_cycle(analysis, moved, progress) if analysis else None)
    misnamed = tuple(name_notices(project, displacement, ~np.isin(names, datum.marks)))
    notices += [*tie_notices(project, epochs, names, datum), *_input_notices(project, counts), *date_notices(project)]
    return Comparison(
        project=project,
        reference=reference,
        names=names,
        epochs=tuple(epochs),
        datum=datum,
        checks=tuple(checks),
        since=since,
        previous=previous,
        heights=frame.heights,
        jumps=jumps,
        anew=anew,
        displacement=displacement,
        sd=sd,
        scale=scale,
        significant=significant,
        critical=critical,
        step=step,
        step_sd=step_sd,
        rate=rate,
        velocity=velocity,
        velocity_sd=velocity_sd,
        level=level,
        notices=tuple(notices),
        misnamed=misnamed,
        order=sorted(range(len(names)), key=lambda mark: natural(names[mark])),
    )


def _cycles(project: Project, progress: Progress) -> tuple[list[Analysis | None], list[Epoch]]:
    """Each measured cycle is analysed once, exactly as under Network. The others have no analysis."""
    rule, analyses, epochs = Rule(project), list[Analysis | None](), []
    for index, cycle in enumerate(project.cycles):
        progress.step(_("Adjusting the cycles"), index / len(project.cycles))
        in_use = not cycle.left_out and (measured(cycle.runs) or any(line.unfinished for line in cycle.lines))
        analysis = analyze(project, index, progress, rule) if in_use else None
        if analysis and analysis.network.names:
            analyses.append(analysis)
            epochs.append(measured_epoch(analysis, progress))
        else:
            analyses.append(None)
            epochs.append(tabulated_epoch({} if cycle.left_out else cycle.heights, project.monitoring.table_sigma_m))
    return analyses, epochs


def _check_overlap(project: Project, epochs: Sequence[Epoch], reference: int) -> None:
    if sum(bool(epoch.index) for epoch in epochs) < 2:
        raise InputError(_("Monitoring needs two measured cycles. Import each cycle's files into a cycle of its own."))
    first = epochs[reference].index
    others = [epoch for index, epoch in enumerate(epochs) if index != reference and epoch.index]
    if all(first.keys().isdisjoint(epoch.index) for epoch in others):
        cause = _(
            "The cycles have no common mark. The reference cycle has: {first}. The next has: {second}. "
            "Give the same marks the same names."
        )
        raise InputError(cause.format(first=listing(first, 6) or "–", second=listing(others[0].index, 6)))


def _scale(project: Project, epochs: Sequence[Epoch]) -> tuple[float, list[Notice]]:
    """The assumed σ holds, unless the cycles together show that it is too small or it is not trusted."""
    pooled = global_test(sum(e.square_sum for e in epochs), sum(e.freedom for e in epochs), project.settings.alpha)
    if pooled is None or (project.settings.trust_sigma and pooled.ratio <= pooled.high):
        return 1.0, []
    template = N_("The cycles scatter {ratio} times as much as σ says, and the standard deviations are scaled by that.")
    return max(pooled.ratio, 1e-3), [
        notice(template, level="warning" if pooled.ratio > pooled.high else "info", ratio=f"{pooled.ratio:.2f}")
    ]


def _velocities(years: Floats, frame: Frame, wanted: Flags, scale: float) -> tuple[Floats, Floats]:
    """The slope of a weighted straight line. Its error grows if the heights do not follow that line."""
    usable = wanted & np.isfinite(frame.heights) & np.isfinite(years)
    weight = usable / np.maximum(frame.own, 1e-14)
    total = np.maximum(weight.sum(1, keepdims=True), 1e-300)
    time, height = (np.where(usable, values, 0.0) for values in (years, frame.heights))
    time, height = (usable * (values - (weight * values).sum(1, keepdims=True) / total) for values in (time, height))
    spans = abs(time).max(1) > 1e-6
    factors = weight * time / np.where(spans, (weight * time**2).sum(1), np.inf)[:, None]
    slope = (factors * height).sum(1)
    misfit = (weight * (height - slope[:, None] * time) ** 2).sum(1) / np.maximum(usable.sum(1) - 2, 1)
    cycles = np.broadcast_to(np.arange(len(years)), usable.shape)
    sd = np.sqrt(frame.variance(cycles, factors) * np.maximum(misfit, scale**2))
    return np.where(spans, slope, np.nan), np.where(spans, sd, np.nan)


def _resets(project: Project, names: Sequence[str], known: Flags) -> Flags:
    """The first cycle that measures a mark after it was set anew."""
    anew, place = np.zeros(known.shape, dtype=bool), {name: i for i, name in enumerate(names)}
    for index, cycle in enumerate(project.cycles):
        for mark in (place[name] for name in cycle.reset if name in place):
            if known[mark, :index].any() and known[mark, index:].any():
                anew[mark, index + known[mark, index:].argmax()] = True
    return anew


def _input_notices(project: Project, counts: Mapping[str, int]) -> Iterator[Notice]:
    watched = project.monitoring
    named = [name for pair in watched.pairs for name in (pair.first, pair.second)]
    named += [name for structure in watched.structures for name in structure.marks]
    named += [name for cycle in project.cycles for name in (*cycle.reset, *cycle.destroyed)]
    if unknown := [name for name in dict.fromkeys(named) if name not in counts]:
        yield notice(N_("No cycle holds these marks: {names}."), names=listing(unknown))
    if (watched.warning_m or 0) > (watched.alarm_m or np.inf):
        yield notice(N_("The warning limit is above the alarm limit, so no warning will be given."))
    if once := [name for name, count in counts.items() if count == 1]:
        yield notice(N_("These marks were measured in one cycle only: {names}."), level="info", names=listing(once))
