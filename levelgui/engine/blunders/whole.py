"""Mistakes that explain everything at once. They are tried before any single run or benchmark is blamed."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from levelgui.engine.adjustment import Adjustment, GlobalTest, global_test
from levelgui.engine.network import build_network, measured
from levelgui.model import Project
from levelgui.model.edits.turning import add_to_rule, keep_off_counters
from levelgui.model.edits.whole import reverse_all, scale_control, scale_runs, swap_heights
from levelgui.model.rough_heights import RoughHeights
from levelgui.model.turning_points import Rule
from levelgui.model.values import UNITS

_TELLING = 10.0  # times by which the σ0 ratio must fall
_OVERWHELMING = 100.0  # and by which it must, if what is left still does not fit


@dataclass(frozen=True)
class WholeCause:
    kind: str
    details: tuple[str, ...]
    fix: Callable[[Project], Project]
    ratio: float = 0.0  # of σ0, afterwards


def _reused_names(rule: Rule, cycle: int) -> Iterator[WholeCause]:
    cut_at = {rule.family_of.get(run.end) for run in rule.project.cycles[cycle].runs if run.stations}
    if words := tuple(family.text for family in rule.counters if family in cut_at):
        yield WholeCause("reused_names", words, partial(add_to_rule, words=words))
    if names := tuple(rule.numbered_benchmarks):
        yield WholeCause("benchmark_number", names, partial(keep_off_counters, names=names))


def _of_control(project: Project, cycle: int) -> Iterator[WholeCause]:
    """Those that bring the benchmarks' provisional heights near their known ones."""
    heights, parts = RoughHeights(measured(project.cycles[cycle].runs)), defaultdict(list)
    for name, mark in project.marks.items():
        if mark.held:
            root, height = heights.find(name)
            parts[root].append((name, height, mark.height_m))
    part = max(parts.values(), key=len, default=[])
    if len(part) < 2:
        return
    names, found, known = [row[0] for row in part], *np.array([row[1:] for row in part], dtype=float).T

    def fits(found: np.ndarray, known: np.ndarray) -> bool:
        return bool(np.ptp(found - known) < 0.05 * np.ptp(known))

    if fits(-found, known):
        yield WholeCause("all_reversed", (), partial(reverse_all, cycle=cycle))
    for unit in ("ft", "mm", "cm"):
        if fits(found * UNITS[unit], known):
            yield WholeCause("runs_unit", (unit,), partial(scale_runs, cycle=cycle, factor=UNITS[unit]))
        if fits(found, known * UNITS[unit]):
            yield WholeCause("control_unit", (unit,), partial(scale_control, factor=UNITS[unit]))
    low, high = sorted((int((found - known).argmin()), int((found - known).argmax())))
    swapped = known.copy()
    swapped[[low, high]] = known[[high, low]]
    if np.ptp(found - swapped) < 0.1 * np.ptp(found - known):
        pair = names[low], names[high]
        yield WholeCause("swapped_benchmarks", pair, partial(swap_heights, one=pair[0], other=pair[1]))


def whole_causes(rule: Rule, cycle: int, before: GlobalTest | None) -> tuple[WholeCause, ...]:
    """Each is confirmed by adjusting the project as its fix would leave it."""
    project, found = rule.project, []
    if before is None or before.ratio <= before.high:
        return ()
    for cause in (*_reused_names(rule, cycle), *_of_control(project, cycle)):
        fixed = cause.fix(project)
        adjustment = Adjustment(build_network(measured(fixed.cycles[cycle].runs), fixed))
        after = global_test(adjustment.square_sum, adjustment.freedom, project.settings.alpha)
        ratio, high = (after.ratio, after.high) if after else (0.0, 1.0)
        if cause.kind == "reused_names":  # the readings have shown it already
            telling = before.ratio > 2 * ratio
        else:
            several = adjustment.freedom > 2 and before.ratio > _OVERWHELMING * ratio
            telling = before.ratio > _TELLING * max(ratio, 1.0) and (ratio <= 2 * high or several)
        found += [WholeCause(cause.kind, cause.details, cause.fix, ratio)] * telling
    return tuple(found)
