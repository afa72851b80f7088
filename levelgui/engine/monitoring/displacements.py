"""Displacements and velocities over the cycles of a project."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import dist

import numpy as np
from scipy import special

from levelgui.arrays import Flags, Floats, Ints
from levelgui.engine.adjustment import global_test
from levelgui.engine.monitoring.congruence import Congruence, find_stable
from levelgui.engine.monitoring.epochs import Epoch, epoch_of
from levelgui.engine.monitoring.frame import Frame
from levelgui.i18n import N_, _
from levelgui.model import Cycle, InputError, Mark, Notice, Project, Run, notice
from levelgui.model.notices import listing
from levelgui.model.studies import MarkPair
from levelgui.model.values import natural
from levelgui.progress import Progress

YEAR_DAYS = 365.25


@dataclass(frozen=True, eq=False)
class Differential:
    """The second mark's displacement less the first's, per cycle."""

    pair: MarkPair
    distance_m: float | None
    change: Floats
    sd: Floats


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two-dimensional arrays are marks by cycles, NaN where a mark was not measured."""

    project: Project
    reference: int
    names: tuple[str, ...]
    congruence: Congruence
    since: Ints  # the cycle that each mark's displacement counts from
    displacement: Floats
    sd: Floats
    significant: Flags
    critical: float
    step: Floats  # since the mark was last measured
    step_sd: Floats
    velocity: Floats  # per year, over all dated cycles
    velocity_sd: Floats
    level: Ints  # 0, 1 for a warning, 2 for an alarm
    differentials: tuple[Differential, ...]
    notices: tuple[Notice, ...]
    order: list[int]  # of the marks, by name

    @cached_property
    def stable(self) -> frozenset[str]:
        return frozenset(self.congruence.stable)

    def in_order(self, names: Container[str]) -> list[str]:
        return [self.names[mark] for mark in self.order if self.names[mark] in names]

    def latest_by(self, cycle: int) -> Ints:
        """The last cycle up to this one in which each mark was measured; this one if there is none."""
        return cycle - np.isfinite(self.displacement[:, cycle::-1]).argmax(1)

    @property
    def latest(self) -> Ints:
        return self.latest_by(self.displacement.shape[1] - 1)


def compare(project: Project, progress: Progress | None = None) -> Comparison:
    progress = progress or Progress()
    watched, cycles = project.monitoring, project.cycles
    epochs = []
    for index in range(len(cycles)):
        progress.step(_("Adjusting the cycles"), index / len(cycles))
        epochs.append(epoch_of(project, index, progress))
    reference = watched.reference if watched.reference < len(cycles) else 0
    _check_overlap(project, epochs, reference)

    scale, notices = _scale(project, epochs)
    progress.step(_("Looking for stable marks"))
    benchmarks = {name for name, mark in project.marks.items() if mark.role != "new"}
    congruence = find_stable(epochs, reference, benchmarks, watched.stable, project.settings.alpha, scale, progress)
    if missing := [name for name in watched.stable if name not in epochs[reference].index]:
        raise InputError(
            _("The reference cycle does not hold these stable marks: {names}.").format(names=listing(missing))
        )

    counts: dict[str, int] = {}
    for epoch in epochs:
        counts |= {name: counts.get(name, 0) + 1 for name in epoch.index}
    names = tuple(name for name, count in counts.items() if count > 1)
    frame = Frame(epochs, reference, names, congruence.stable)
    known = np.isfinite(frame.heights)
    notices += _gaps(project, epochs, names, known, [name for name, count in counts.items() if count == 1])

    if unknown := [name for pair in watched.pairs for name in (pair.first, pair.second) if name not in counts]:
        notices.append(notice(N_("No cycle holds these marks of the tilt pairs: {names}."), names=listing(unknown)))
    if (watched.warning_m or 0) > (watched.alarm_m or np.inf):
        notices.append(notice(N_("The warning limit is above the alarm limit, so no warning will be given.")))

    since = np.where(known[:, reference], reference, known.argmax(1))
    numbers = np.arange(len(cycles))
    previous = np.maximum.accumulate(np.c_[np.full(len(names), -1), np.where(known, numbers, -1)], axis=1)
    displacement, sd = np.stack([frame.change(since, np.full(len(names), c)) for c in numbers], 2)
    step, step_sd = np.stack([frame.change(previous[:, c], np.full(len(names), c)) for c in numbers], 2)
    velocity, velocity_sd = _velocities(project, frame, scale)
    # A family-wise level: in a cycle where nothing has moved, rarely is any mark accused.
    critical = float(-special.ndtri(project.settings.alpha / len(names) / 2))

    level = np.zeros(known.shape, dtype=np.intp)
    limits = ((watched.warning_m, watched.warning_per_year_m), (watched.alarm_m, watched.alarm_per_year_m))
    for grade, (size, speed) in enumerate(limits, 1):
        level[
            (abs(displacement) >= (size or np.inf))
            | (known & (numbers == previous[:, -1:]) & (abs(velocity) >= (speed or np.inf))[:, None])
        ] = grade
    return Comparison(
        project=project,
        reference=reference,
        names=names,
        congruence=congruence,
        since=since,
        displacement=displacement,
        sd=sd * scale,
        significant=abs(displacement) > critical * sd * scale + 1e-9,
        critical=critical,
        step=step,
        step_sd=step_sd * scale,
        velocity=velocity,
        velocity_sd=velocity_sd,
        level=level,
        differentials=tuple(_differential(project, epochs, reference, pair, scale) for pair in watched.pairs),
        notices=tuple(notices),
        order=sorted(range(len(names)), key=lambda mark: natural(names[mark])),
    )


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
    notices = []
    if spoiled := [cycle.name for cycle, epoch in zip(project.cycles, epochs, strict=True) if epoch.suspects]:
        notices.append(
            notice(
                N_("These cycles hold a suspected blunder, which will look like movement: {names}."),
                names=listing(spoiled),
            )
        )
    pooled = global_test(sum(e.square_sum for e in epochs), sum(e.freedom for e in epochs), project.settings.alpha)
    if pooled is None or (project.settings.trust_sigma and pooled.ratio <= pooled.high):
        return 1.0, notices
    template = N_("The cycles scatter {ratio} times as much as σ says, and the standard deviations are scaled by that.")
    return max(pooled.ratio, 1e-3), [*notices, notice(template, ratio=f"{pooled.ratio:.2f}")]


def _gaps(
    project: Project, epochs: Sequence[Epoch], names: Sequence[str], known: Flags, once: list[str]
) -> list[Notice]:
    notices = []
    for index, (cycle, epoch) in enumerate(zip(project.cycles, epochs, strict=True)):
        adrift = [name for i, name in enumerate(names) if name in epoch.index and not known[i, index]]
        if epoch.index and not known[:, index].any():
            notices.append(
                notice(
                    N_("Cycle {cycle} has no stable mark in common with the reference cycle, so it is left out."),
                    cycle=cycle.name,
                )
            )
        elif adrift:
            notices.append(
                notice(
                    N_("In cycle {cycle} no run ties these marks to a stable one: {names}."),
                    cycle=cycle.name,
                    names=listing(adrift),
                )
            )
    if once:
        notices.append(
            notice(N_("These marks were measured in one cycle only: {names}."), level="info", names=listing(once))
        )
    dates = [cycle.date for cycle in project.cycles if cycle.date]
    if len(dates) < len(project.cycles):
        notices.append(
            notice(N_("Cycles without a date give no velocity. Enter their dates under Cycles."), level="info")
        )
    if dates != sorted(dates):
        notices.append(notice(N_("The cycles are not in the order of their dates.")))
    return notices


def _velocities(project: Project, frame: Frame, scale: float) -> tuple[Floats, Floats]:
    """The slope of a weighted straight line. Its error grows if the heights do not follow that line."""
    years = np.array([cycle.date.toordinal() / YEAR_DAYS if cycle.date else np.nan for cycle in project.cycles])
    usable = np.isfinite(frame.heights) & np.isfinite(years)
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


def _differential(
    project: Project, epochs: Sequence[Epoch], reference: int, pair: MarkPair, scale: float
) -> Differential:
    """Straight from each cycle's height difference, so no stable mark is involved."""
    difference, variance = np.full(len(epochs), np.nan), np.full(len(epochs), np.nan)
    for index, epoch in enumerate(epochs):
        points = np.array([epoch.index.get(name, -1) for name in (pair.first, pair.second)])
        if points.min() >= 0 and epoch.part[points[0]] == epoch.part[points[1]]:
            signs = np.array([-1.0, 1.0])
            difference[index], variance[index] = signs @ epoch.heights[points], signs @ epoch.block(points) @ signs
    start = reference if np.isfinite(difference[reference]) else int(np.isfinite(difference).argmax())
    sd = np.sqrt(np.maximum(variance + variance[start], 0)) * scale * (np.arange(len(epochs)) != start)
    a, b = (project.marks.get(name, Mark()).coordinates for name in (pair.first, pair.second))
    return Differential(
        pair, pair.distance_m or (dist(a, b) or None if a and b else None), difference - difference[start], sd
    )


def survey_of(comparison: Comparison) -> Project:
    """One network to draw: the routes of all cycles, with each intermediate point hung on the mark before it."""
    project, watched = comparison.project, set(comparison.names)
    routes: dict[frozenset[str], Run] = {}
    for run in project.all_runs():
        ends = [(run.start, run.end)]
        ends += [(run.start, i.point) for s in run.stations for i in s.intermediates if i.point in watched]
        for start, end in ends:
            if start != end and (end == run.end or not any(end in route for route in routes)):
                routes.setdefault(frozenset((start, end)), Run(-1 - len(routes), start, end, 0.0))
    marks = dict.fromkeys(comparison.names, Mark()) | project.marks
    return Project(marks=marks, cycles=(Cycle(runs=tuple(routes.values())),), layout=project.layout)
