"""The checks of a comparison as it stood after one cycle. `report.studies` words each kind of finding."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from levelgui.engine.findings import Answer, Finding, Verdict, notice_findings, table_questions
from levelgui.engine.monitoring.datum import benchmarks_of
from levelgui.engine.monitoring.displacements import Comparison
from levelgui.engine.monitoring.tilts import differentials
from levelgui.i18n import N_
from levelgui.model import Effect, notice
from levelgui.model.families import MARK_WORDS, as_ranges, numbered
from levelgui.model.import_warnings import standing_notices
from levelgui.model.notices import listing
from levelgui.model.observations import passed_points
from levelgui.model.turning_points import UNNAMED
from levelgui.model.values import natural

_WARNING, _ALARM = 1, 2  # in `Comparison.level`
_MOST_ANSWERS = 4  # buttons on one card. The rule for turning points can name any others


@dataclass(frozen=True, eq=False)
class SettlementVerdict(Verdict):
    """A limit that is passed has the level `redo`, since no reason can accept it away."""

    @property
    def state(self) -> str:
        kinds = {finding.kind for finding in self.open}
        if "misnamed" in kinds:  # until that is settled, the figures mean nothing
            return "check"
        if kinds & {"alarm_limit", "tilt_limit"}:
            return "alarm"
        return "warning" if "warning_limit" in kinds else "check" if kinds else "accept"


def _of_marks(kind: str, comparison: Comparison, index: int, marks: list[int]) -> Finding:
    """The subject is the marks' places in the comparison."""
    names, size = comparison.names, comparison.standing(comparison.displacement, index)
    figures = tuple((names[mark], float(size[mark])) for mark in marks)
    return Finding(kind, "redo", marks, figures=figures, marks=tuple(names[mark] for mark in marks), cycle=index)


def _moved(comparison: Comparison, index: int) -> list[int]:
    return list(np.flatnonzero(comparison.standing(comparison.significant, index)).tolist())


# ---- What has moved? ----


def _limits(comparison: Comparison, index: int) -> Iterator[Finding]:
    level, one_in = comparison.standing(comparison.level, index), comparison.project.monitoring.tilt_one_in
    if marks := np.flatnonzero(level == _ALARM).tolist():
        yield _of_marks("alarm_limit", comparison, index, marks)
    tilts = differentials(comparison, index) if one_in else ()
    too_steep = {frozenset((tilt.pair.first, tilt.pair.second)): tilt for tilt in tilts if tilt.exceeds(one_in)}
    for both, tilt in too_steep.items():
        yield Finding("tilt_limit", "redo", tilt, tuple(sorted(both)), marks=tuple(sorted(both)), cycle=index)
    if marks := np.flatnonzero(level == _WARNING).tolist():
        yield _of_marks("warning_limit", comparison, index, marks)


def _movement(comparison: Comparison, index: int) -> Iterator[Finding]:
    """With no limit set, only the engineer can say whether a movement matters."""
    if marks := _moved(comparison, index):
        moved = _of_marks("moved", comparison, index, marks)
        yield replace(moved, level="note" if comparison.project.monitoring.limits_marks else "check")


# ---- Can the figures be relied on? ----


def _turning_points_of(comparison: Comparison, index: int) -> list[str]:
    """Those that have names, in this cycle and the reference cycle."""
    cycles = comparison.project.cycles
    passed = passed_points([*cycles[comparison.reference].runs, *cycles[index].runs]) - set(comparison.names)
    return sorted((name for name in passed if not name.startswith(UNNAMED)), key=natural)


def _watched_marks(comparison: Comparison, index: int) -> Iterator[Finding]:
    """A comparison that has lost its watched marks is never green.

    If this cycle compares some, the turning points are only noted. If it compares none although other cycles do, it
    has to be put right. If no cycle compares any, only the engineer knows whether there should be some.
    """
    if index == comparison.reference or comparison.project.cycles[index].left_out:
        return
    compared = np.isfinite(comparison.displacement[:, index]) & (comparison.since != index)
    watched = [mark for _name, marks in comparison.structures for mark in marks]
    turning = _turning_points_of(comparison, index)
    measured = comparison.epochs[index].index.keys() | comparison.epochs[comparison.reference].index.keys()
    measured_once = sorted(measured - {*comparison.names, *benchmarks_of(comparison.project)}, key=natural)
    if compared[watched].any():
        if turning:
            yield Finding("not_compared", "note", turning, cycle=index)
    elif watched or not compared.any():
        yield Finding("nothing_watched", "redo", [*measured_once, *turning], cycle=index)
    elif turning or measured_once:  # without any, it is plainly a survey of the benchmarks alone
        yield _only_benchmarks(measured_once, turning)


def _prefix(name: str) -> str:
    return (numbered(name) or (name,))[0]


def _only_benchmarks(measured_once: list[str], turning: list[str]) -> Finding:
    """The answer holds for later cycles too, unless another kind of name comes up in them."""
    by_prefix = defaultdict(list)
    for name in turning:
        by_prefix[_prefix(name)].append(name)
    template = N_("Are only the benchmarks watched? No other point is compared: {names}.")
    answers = [Answer("benchmarks", notice(N_("Yes, only the benchmarks")))]
    likeliest_first = sorted(by_prefix, key=lambda prefix: not MARK_WORDS.fullmatch(prefix))
    for number, prefix in enumerate(likeliest_first[:_MOST_ANSWERS], 1):
        names = by_prefix[prefix]
        text = notice(N_("No, these are marks: {names}"), names=listing(as_ranges(names), 2))
        answers.append(Answer(f"marks-{number}", text, Effect(as_marks=tuple(names))))
    question = notice(template, names=listing(as_ranges([*measured_once, *turning])))
    figures = tuple({*by_prefix, *map(_prefix, measured_once)})
    return Finding("only_benchmarks", "check", question, figures=figures, answers=tuple(answers))


def _state_of_cycles(comparison: Comparison, index: int) -> Iterator[Finding]:
    if comparison.misnamed:
        said = list(comparison.misnamed)
        yield Finding("misnamed", "check", said, figures=tuple(sorted(one.values.items()) for one in said))
    if index == comparison.reference:
        yield Finding("reference_cycle", "redo", cycle=index)
    elif comparison.project.cycles[index].left_out:
        yield Finding("left_out", "redo", cycle=index)
    for place, check in enumerate(comparison.checks[: max(index, comparison.reference) + 1]):
        if check and check.state == "redo":
            decisive = place in (index, comparison.reference)  # the totals rest on these two alone
            figures = (check.misclosure_m, *(finding.key for finding in check.verdict.open if finding.level == "redo"))
            yield Finding("cycle_to_redo", "redo" if decisive else "check", figures=figures, cycle=place)


def _datum(comparison: Comparison, _index: int) -> Iterator[Finding]:
    congruence, kind, marks = comparison.congruence, comparison.datum.kind, comparison.datum.marks
    if kind == "given":
        return
    if kind == "group":
        yield Finding("group_datum", "check", figures=marks, marks=marks)
    elif kind == "benchmarks" and congruence.undecided:
        yield _which_benchmarks(marks, congruence.rival)
    elif not congruence.tests:
        yield Finding("unchecked_datum", "check", figures=marks, marks=marks)
    elif not congruence.passes:
        figures = (*marks, *(round(test.statistic, 1) for test in congruence.tests))
        yield Finding("unstable_datum", "check", figures=figures, marks=marks)


def _which_benchmarks(taken: tuple[str, ...], rival: tuple[str, ...]) -> Finding:
    question = notice(
        N_("The benchmarks disagree, and the measurements cannot tell which has moved. Is it {moved} or {or_moved}?"),
        moved=listing(rival),
        or_moved=listing(taken),
    )
    answers = tuple(
        Answer(key, notice(N_("At rest: {names}"), names=listing(names, 3)), Effect(at_rest=names))
        for key, names in (("first", taken), ("second", rival))
        if names
    )
    return Finding("which_benchmarks", "check", question, marks=(*taken, *rival), answers=answers)


def _moved_benchmarks(comparison: Comparison, index: int) -> Iterator[Finding]:
    if comparison.datum.kind == "benchmarks" and comparison.congruence.undecided:
        return
    benchmarks = benchmarks_of(comparison.project)
    if marks := [mark for mark in _moved(comparison, index) if comparison.names[mark] in benchmarks]:
        yield replace(_of_marks("benchmark_moved", comparison, index, marks), level="check")


def _gaps(comparison: Comparison, index: int) -> Iterator[Finding]:
    """Marks that an earlier cycle holds and this one cannot compare, and those that have jumped back."""
    names, cycles = np.array(comparison.names), comparison.project.cycles
    if cycles[index].left_out:
        return
    gone = {name for cycle in cycles[: index + 1] for name in cycle.destroyed}
    earlier = {name for epoch in comparison.epochs[:index] for name in epoch.index}
    compared = set(names[np.isfinite(comparison.displacement[:, index])].tolist())
    if missed := tuple(sorted(earlier - compared - gone, key=natural)):
        yield Finding("missed_marks", "check", figures=missed, marks=missed, cycle=index)
    stepped = abs(comparison.step[:, index]) > comparison.critical * comparison.step_sd[:, index]
    had_moved = comparison.significant[np.arange(len(names)), comparison.previous[:, index]]
    if marks := np.flatnonzero(stepped & had_moved & ~comparison.significant[:, index]).tolist():
        yield replace(_of_marks("moved_back", comparison, index, marks), level="check")


def _tilts_without_distance(comparison: Comparison, index: int) -> Iterator[Finding]:
    if comparison.project.monitoring.tilt_one_in and any(not d.distance_m for d in differentials(comparison, index)):
        yield Finding("tilt_unjudged", "check")


def _notices(comparison: Comparison, _index: int) -> Iterator[Finding]:
    return notice_findings(comparison.notices, None)


def _questions_of_cycles(comparison: Comparison, index: int) -> Iterable[Finding]:
    """As under Network, so that one answer serves both. A question on the whole project is put once."""
    checks = comparison.checks[: max(index, comparison.reference) + 1]
    return {question.id: question for check in checks if check for question in check.analysis.questions}.values()


def _remarks_of_cycles(comparison: Comparison, index: int) -> Iterator[Finding]:
    """Every cycle's warnings and questions on its data, and all remarks on the two cycles that the totals rest on."""
    project = comparison.project
    for place, (cycle, check) in enumerate(zip(project.cycles, comparison.checks, strict=True)):
        if not check and not (cycle.left_out and cycle.has_observations):
            yield from table_questions(cycle.sources, place)
            yield from notice_findings(standing_notices(project, place), place)  # one table may fill all the cycles
        elif check and place <= max(index, comparison.reference):
            for finding in check.verdict.findings:
                on_data = finding.kind in ("data", "look_alike")
                is_relevant = finding.is_remark and (on_data or place in (index, comparison.reference))
                if is_relevant or finding.kind == "table" or (finding.kind == "default_class" and place == index):
                    yield finding


# In the order in which findings of one level are listed.
_CHECKS: tuple[Callable[[Comparison, int], Iterable[Finding]], ...] = (
    _limits,
    _state_of_cycles,
    _questions_of_cycles,
    _watched_marks,
    _notices,
    _gaps,
    _moved_benchmarks,
    _datum,
    _tilts_without_distance,
    _movement,
    _remarks_of_cycles,
)


def judge_settlement(comparison: Comparison, index: int) -> SettlementVerdict:
    """As of this cycle."""
    found = (finding for check in _CHECKS for finding in check(comparison, index))
    return SettlementVerdict.of(found, comparison.project)
