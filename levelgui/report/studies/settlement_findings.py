"""What a comparison of cycles means, as it stood after one of them."""

from collections.abc import Sequence

import numpy as np

from levelgui.engine.monitoring import Comparison, benchmarks_of, differentials
from levelgui.i18n import _, ngettext, pgettext
from levelgui.model.notices import listing
from levelgui.model.values import natural
from levelgui.report.document import Finding, Severity, mm, plain
from levelgui.report.studies.settlement_tables import ratio_text


def _described(comparison: Comparison, index: int, marks: Sequence[int], per_year: float | None = None) -> str:
    latest = comparison.latest_by(index)

    def text(i: int) -> str:
        figures = mm(comparison.displacement[i, latest[i]], signed=True)
        rate = max(np.nan_to_num([comparison.rate[i, latest[i]], comparison.velocity[i, latest[i]]]), key=abs)
        if abs(rate) >= (per_year or np.inf):
            figures += "; " + _("{rate} a year").format(rate=mm(rate, signed=True))
        return f"{comparison.names[i]} ({figures})"

    worst_first = sorted(marks, key=lambda i: -abs(float(comparison.displacement[i, latest[i]])))
    return _("In mm: {marks}.").format(marks=listing(map(text, worst_first), 10))


def _limits(comparison: Comparison, index: int) -> list[Finding]:
    watched, names, found = comparison.project.monitoring, comparison.names, []
    level = comparison.standing(comparison.level, index)
    if over := np.flatnonzero(level == 2).tolist():
        title = ngettext("{n} mark is beyond the alarm limit.", "{n} marks are beyond the alarm limit.", len(over))
        detail = _described(comparison, index, over, watched.alarm_per_year_m)
        found.append(Finding("error", title, detail, marks=tuple(names[i] for i in over)))
    for pair in differentials(comparison, index) if watched.tilt_one_in else ():
        both = (pair.pair.first, pair.pair.second)
        if pair.exceeds(watched.tilt_one_in) and all(set(other.marks) != set(both) or other.detail for other in found):
            title = _("The tilt between {first} and {second} is {ratio}; the limit is 1:{limit}.").format(
                first=both[0], second=both[1], ratio=ratio_text(pair.tilt), limit=plain(watched.tilt_one_in)
            )
            found.append(Finding("error", title, marks=both))
    if over := np.flatnonzero(level == 1).tolist():
        title = ngettext("{n} mark is beyond the warning limit.", "{n} marks are beyond the warning limit.", len(over))
        detail = _described(comparison, index, over, watched.warning_per_year_m)
        found.append(Finding("warning", title, detail, marks=tuple(names[i] for i in over)))
    return found


def _moved(comparison: Comparison, index: int) -> list[int]:
    return list(np.flatnonzero(comparison.standing(comparison.significant, index)).tolist())


def _movement(comparison: Comparison, index: int) -> Finding:
    names, moved, relative = comparison.names, _moved(comparison, index), comparison.datum.kind == "group"
    if moved:
        title = ngettext("{n} of {total} marks has moved.", "{n} of {total} marks have moved.", len(moved))
        detail = _described(comparison, index, moved)
        return Finding("warning", title.format(total=len(names)), detail, marks=tuple(names[i] for i in moved))
    compared = np.isfinite(comparison.displacement[:, index]) & (comparison.since != index)
    watched = [mark for _name, marks in comparison.structures for mark in marks]
    if not (compared[watched] if watched else compared).any():
        return Finding("info", _("This cycle compares no watched mark with an earlier one."))
    if relative:
        return Finding("ok", _("No mark has moved against the others by more than the measurements can explain."))
    return Finding("ok", _("No mark has moved by more than the measurements can explain."))


def datum_finding(comparison: Comparison) -> Finding:
    congruence, kind, marks = comparison.congruence, comparison.datum.kind, comparison.datum.marks
    if kind == "given":
        detail = _("Each displacement is the height now less the height at the reference cycle.")
        if not all(epoch.tabulated for epoch in comparison.epochs):
            detail += " " + _("Measured cycles hang on the mean of all their benchmarks' known heights.")
        return Finding("ok", _("The heights are taken as given."), detail)
    names, rival = listing(comparison.in_order(comparison.stable), 12), listing(congruence.rival)
    title = _("Displacements are referred to: {names}.").format(names=names)
    if kind == "group":
        said = _(
            "They are the largest group that kept its height differences: {names}. If they all sank together, it "
            "would not show. Fix a benchmark, or tick the marks that are known to be at rest."
        ).format(names=names)
        if rival:
            said += " " + _("These also kept together, and may be the ones at rest instead: {names}.").format(
                names=rival
            )
        return Finding("warning", _("The displacements are only relative to a group of marks."), said, marks=marks)
    if kind == "benchmarks" and congruence.undecided:
        said = _("{names} is taken to be at rest, but it may as well be {rival}. Tick the one that you trust.")
        return Finding(
            "error",
            _("The benchmarks disagree, and the measurements cannot tell which has moved."),
            said.format(names=names, rival=rival),
            marks=marks,
        )
    if not congruence.tests:
        title = _("The datum is unchecked: {names}.").format(names=names)
        return Finding(
            "warning", title, _("One mark alone cannot be tested: if it moved, all the others seem to."), marks=marks
        )
    if not congruence.passes:
        said = _("These marks moved against each other. The test would choose: {names}.").format(
            names=listing(congruence.found)
        )
        return Finding("error", _("The ticked marks are not stable: {names}.").format(names=names), said, marks=marks)
    said = (
        _("You chose them, and they pass the test.")
        if kind == "chosen"
        else _("These benchmarks agree with each other in every cycle.")
    )
    return Finding("ok", title, said, marks=marks)


def _gaps(comparison: Comparison, index: int) -> list[Finding]:
    """Marks that an earlier cycle holds and this one cannot compare, and those that have jumped back."""
    names, found = np.array(comparison.names), []
    gone = {name for cycle in comparison.project.cycles[: index + 1] for name in cycle.destroyed}
    earlier = {name for epoch in comparison.epochs[:index] for name in epoch.index}
    compared = set(names[np.isfinite(comparison.displacement[:, index])].tolist())
    if lacking := sorted(earlier - compared - gone, key=natural):
        title = _("This cycle says nothing of: {names}.").format(names=listing(lacking))
        detail = _("If they are gone, list them as destroyed under Cycles.")
        found.append(Finding("warning", title, detail, marks=tuple(lacking)))
    stepped = abs(comparison.step[:, index]) > comparison.critical * comparison.step_sd[:, index]
    before = comparison.significant[np.arange(len(names)), comparison.previous[:, index]]
    if back := comparison.in_order(set(names[stepped & before & ~comparison.significant[:, index]].tolist())):
        title = _("These marks had moved, and are back where they started: {names}.").format(names=listing(back))
        found.append(Finding("warning", title, _("Check this cycle and the one before."), marks=tuple(back)))
    return found


def settlement_doubts(comparison: Comparison, index: int) -> list[Finding]:
    """What stands between the figures and a green verdict. An error makes the figures themselves unsafe."""
    project, names = comparison.project, comparison.names
    found = [
        Finding("error" if n in comparison.misnamed else "warning", str(n))
        for n in comparison.notices
        if n.level != "info"
    ]
    if project.cycles[index].left_out:
        found.append(Finding("error", _("This cycle is left out. The findings are those of the one before.")))
    for i, check in enumerate(comparison.checks):
        if check and check.state == "redo" and i <= max(index, comparison.reference):
            title = _("The verdict on cycle {cycle} is Redo.").format(cycle=project.cycles[i].name)
            detail = _("Its errors will look like movement. Put it right under Network, or leave it out under Cycles.")
            found.append(Finding("error" if i in (index, comparison.reference) else "warning", title, detail))
    if shifted := comparison.in_order(benchmarks_of(project) & {names[i] for i in _moved(comparison, index)}):
        title = _("A benchmark has moved: {names}.").format(names=listing(shifted))
        if not (comparison.datum.kind == "benchmarks" and comparison.congruence.undecided):
            found.append(Finding("warning", title, _("Do not rely on its known height."), marks=tuple(shifted)))
    found += _gaps(comparison, index) if not project.cycles[index].left_out else []
    if project.monitoring.tilt_one_in and any(not pair.distance_m for pair in differentials(comparison, index)):
        found.append(Finding("warning", _("A tilt cannot be judged without the marks' coordinates or their distance.")))
    datum = datum_finding(comparison)
    return sorted(found + [datum] * (datum.severity != "ok"), key=lambda finding: finding.severity != "error")


def monitoring_findings(comparison: Comparison, index: int) -> list[Finding]:
    doubts, datum = settlement_doubts(comparison, index), datum_finding(comparison)
    grave = sum(doubt.severity == "error" for doubt in doubts)
    return [
        *doubts[:grave],
        *_limits(comparison, index),
        _movement(comparison, index),
        *doubts[grave:],
        *[datum] * (datum.severity == "ok"),
        *(Finding("info", "", str(notice)) for notice in comparison.notices if notice.level == "info"),
    ]


def settlement_verdict(comparison: Comparison, index: int) -> Finding:
    """Green only if no limit is passed and nothing is in doubt."""
    if index == comparison.reference:
        return Finding("info", _("Reference cycle"), _("The other cycles are compared with this one."))
    limits, doubts = _limits(comparison, index), settlement_doubts(comparison, index)
    movement = _movement(comparison, index)
    grave = [doubt for doubt in doubts if doubt.severity == "error"]
    alarm = any(found.severity == "error" for found in limits)
    severity: Severity = "error" if alarm else "warning" if limits or doubts else "ok"
    if alarm and not comparison.misnamed:
        state = _("Alarm")
    elif grave or movement.severity == "info" or (doubts and not limits and not movement.marks):
        state, severity = pgettext("verdict", "Check"), "error" if alarm else "warning"
    elif limits:
        state = _("Warning")
    elif movement.severity == "ok":
        state = _("No movement")
    elif comparison.project.monitoring.limits_marks:
        state = pgettext("verdict", "Check") if doubts else _("Within limits")
    else:
        state, severity = _("Moved"), "warning"
    # Nobody reads on after "no mark has moved", so what is in doubt then comes first.
    minor = [doubt.title for doubt in doubts[len(grave) :][:2]]
    sentences = [found.title for found in (*grave[:2], *limits[:3])] + minor * (not movement.marks) + [movement.title]
    size = comparison.standing(comparison.displacement, index)
    if movement.marks:
        mark = int(np.nanargmax(abs(size)))
        sentences.append(
            _("The largest displacement is {size} mm, at {name}.").format(
                size=mm(size[mark], signed=True), name=comparison.names[mark]
            )
        )
    return Finding(severity, state, " ".join(sentences + minor * bool(movement.marks)))
