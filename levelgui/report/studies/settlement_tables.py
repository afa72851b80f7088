"""The tables of a comparison of cycles."""

from collections.abc import Callable

import numpy as np

from levelgui.arrays import Floats, Ints
from levelgui.engine.monitoring import Comparison, Differential, benchmarks_of, differentials
from levelgui.i18n import _
from levelgui.model import Cycle
from levelgui.model.notices import listing
from levelgui.model.values import natural
from levelgui.report.document import Column, Table, cycle_title, date_text, fixed
from levelgui.report.findings import state_names


def mark_state(comparison: Comparison, mark: int, index: int) -> str:
    name, cycles, epoch = comparison.names[mark], comparison.project.cycles, comparison.epochs[index]
    if np.isnan(comparison.displacement[mark, index]):
        if any(name in cycle.destroyed for cycle in cycles[: index + 1]):
            return _("destroyed")
        if name in epoch.doubtful:
            return _("readings disagree")
        return _("not tied") if name in epoch.index else _("not measured")
    words = [_("datum")] * (name in comparison.stable)
    words += [_("moved")] * bool(comparison.significant[mark, index])
    words += [(_("WARNING"), _("ALARM"))[level - 1]] if (level := comparison.level[mark, index]) else []
    words += [_("reset")] * bool(comparison.anew[mark, : index + 1].any())
    if comparison.since[mark] != comparison.reference:
        words.append(_("since {cycle}").format(cycle=cycles[comparison.since[mark]].name))
    return ", ".join(words)


def statement_columns(comparison: Comparison, index: int) -> list[Column]:
    """Rows are marks, as they stand in one cycle."""

    def in_mm(key: str, title: str, values: Floats, tip: str, signed: bool = True) -> Column:
        return Column(key, title, lambda i: float(values[i, index]) * 1e3, 1 if signed else 2, tip, signed)

    def height(key: str, title: str, cycles: Ints) -> Column:
        return Column(key, title, lambda i: float(comparison.heights[i, cycles[i]]) if cycles[i] >= 0 else None, 4)

    error = _("The standard deviation of the value to its left.")
    return [
        Column("name", _("Mark"), lambda i: comparison.names[i]),
        height(
            "first",
            _("Reference, m"),
            np.where(comparison.since <= max(index, comparison.reference), comparison.since, -1),
        ),
        height("previous", _("Previous, m"), comparison.previous[:, index]),
        height("current", _("Current, m"), np.full(len(comparison.names), index)),
        in_mm("step", _("Step, mm"), comparison.step, _("Displacement since the mark was last measured.")),
        in_mm(
            "total",
            _("Total, mm"),
            comparison.displacement,
            _("Displacement since the reference cycle; negative is down."),
        ),
        in_mm("sd", _("SD, mm"), comparison.sd, error, False),
        in_mm("rate", _("Rate now, mm/year"), comparison.rate, _("The step over the time that it took.")),
        in_mm(
            "velocity",
            _("Long-term, mm/year"),
            comparison.velocity,
            _("The slope of a straight line through the dated cycles up to this one."),
        ),
        Column("state", _("Status"), lambda i: mark_state(comparison, i, index)),
    ]


def _heading(cycle: Cycle) -> str:
    return date_text(cycle.date) if cycle.date else cycle.name


def cycle_column(comparison: Comparison, index: int) -> Column:
    heading = _heading(comparison.project.cycles[index])
    return Column(str(index), heading, lambda i: float(comparison.displacement[i, index]) * 1e3, 1, signed=True)


def heights_by_cycle(comparison: Comparison) -> tuple[list[Column], list[str]]:
    """Columns, and rows of names. A tabulated cycle is as imported, and a measured one on the datum."""
    cycles, place = comparison.project.cycles, comparison.place

    def of_cycle(index: int) -> Column:
        def height(name: str) -> float | None:
            if comparison.epochs[index].tabulated:
                return cycles[index].heights.get(name)
            return float(comparison.heights[place[name], index]) if name in place else None

        return Column(str(index), _heading(cycles[index]), height, 4)

    names = {*place, *(name for cycle in cycles for name in cycle.heights)}
    return [Column("name", _("Mark"), str), *map(of_cycle, range(len(cycles)))], sorted(names, key=natural)


def summary_table(comparison: Comparison, index: int) -> Table:
    """A mark that this cycle missed counts with its last total."""
    names = comparison.names
    size = comparison.standing(comparison.displacement, index) * 1e3
    groups = [
        (name, own) for name, marks in comparison.structures if (own := [i for i in marks if np.isfinite(size[i])])
    ]
    others = _("other marks") if len(groups) > 1 else ""

    def extreme(key: str, title: str, pick: Callable[..., int]) -> list[Column]:
        def mark(group: tuple[str, list[int]]) -> int:
            return pick(group[1], key=lambda i: abs(size[i]))

        return [
            Column(key, title, lambda group: float(size[mark(group)]), 1, signed=True),
            Column(f"{key}_at", _("At mark"), lambda group: names[mark(group)]),
        ]

    columns = [
        Column("structure", _("Structure"), lambda group: group[0] or others),
        Column("count", _("Marks"), lambda group: len(group[1]), 0),
        *extreme("largest", _("Largest, mm"), max),
        *extreme("least", _("Least, mm"), min),
        Column("mean", _("Mean, mm"), lambda group: float(size[group[1]].mean()), 1, signed=True),
    ]
    return Table.of(columns, groups, caption=_("Settlement since the reference cycle"))


def ratio_text(tilt: float | None) -> str:
    return "" if tilt is None else f"1:{1 / abs(tilt):.0f}" if abs(tilt) > 1e-7 else "0"


def differential_table(comparison: Comparison, index: int) -> Table:
    one_in = comparison.project.monitoring.tilt_one_in

    def result(found: Differential) -> str:
        return "" if not one_in or found.tilt is None else _("FAILS") if found.exceeds(one_in) else _("passes")

    columns = [
        Column("structure", _("Structure"), lambda d: d.worst_of),
        Column("pair", _("Pair"), lambda d: f"{d.pair.first} – {d.pair.second}"),
        Column("kind", "", lambda d: "" if d.worst_of is None else _("worst")),
        Column("change", _("Differential, mm"), lambda d: d.change * 1e3, 1, signed=True),
        Column("sd", _("SD, mm"), lambda d: d.sd * 1e3, 2),
        Column("distance", _("Distance, m"), lambda d: d.distance_m, 1),
        Column("tilt", _("Tilt, mm per m"), lambda d: d.tilt and d.tilt * 1e3, 3, signed=True),
        Column("ratio", _("Ratio"), lambda d: ratio_text(d.tilt)),
        Column("limit", _("Limit"), lambda d: ratio_text(1 / one_in) if one_in else ""),
        Column("result", _("Result"), result),
    ]
    found = differentials(comparison, index)
    return Table.of(columns, found, lambda d: d.exceeds(one_in), _("Differential settlement and tilt"))


def cycle_table(comparison: Comparison, index: int) -> Table:
    cycles, checks = comparison.project.cycles, comparison.checks
    states = state_names()

    def in_mm(field: str) -> Callable[[int], float | None]:
        return lambda i: (value := getattr(checks[i], field, None)) and value * 1e3

    def state(i: int) -> str:
        return _("left out") if cycles[i].left_out else states[check.state] if (check := checks[i]) else ""

    def note(i: int) -> str:
        events = ((_("reset"), cycles[i].reset), (_("destroyed"), cycles[i].destroyed))
        return "; ".join(filter(None, [cycles[i].note, *(f"{what}: {listing(n, 99)}" for what, n in events if n)]))

    columns = [
        Column("cycle", _("Cycle"), lambda i: cycle_title(cycles[i])),
        Column("misclosure", _("Misclosure, mm"), in_mm("misclosure_m"), 2, signed=True),
        Column("allowed", _("Allowed, mm"), in_mm("allowed_m"), 2),
        Column("state", _("Verdict"), state),
        Column("shift", _("Shift taken out, mm"), lambda i: float(comparison.datum.shift[i]) * 1e3, 2, signed=True),
        Column("note", _("Note"), note),
    ]
    shown = range(max(index, comparison.reference) + 1)
    return Table.of(columns, shown, lambda i: state(i) == states["redo"], _("Cycles"))


def evidence_columns(comparison: Comparison) -> list[Column]:
    """Rows are the names of the marks that the reference cycle shares with others."""
    congruence, found = comparison.congruence, set(comparison.congruence.found)
    if comparison.datum.kind == "given":  # nothing was tested
        return [Column("name", _("Mark"), str)]

    def said(name: str) -> str:
        if comparison.datum.kind == "benchmarks" and name not in benchmarks:
            return ""
        return _("stable") if name in found else _("not stable")

    benchmarks = benchmarks_of(comparison.project)
    tip = _("The worst disagreement with the stable marks in any cycle, in σ. The limit is {limit}.")
    return [
        Column("name", _("Mark"), str),
        Column("w", _("w"), congruence.w.get, 1, tip.format(limit=fixed(congruence.critical_w, 1)), True),
        Column("found", _("The test says"), said),
    ]


def congruence_table(comparison: Comparison, until: int) -> Table:
    tests = [test for test in comparison.congruence.tests if test.cycle <= until]
    columns = [
        Column("cycle", _("Cycle"), lambda test: cycle_title(comparison.project.cycles[test.cycle])),
        Column("statistic", "χ²", lambda test: test.statistic, 1),
        Column("limit", _("Critical value"), lambda test: test.limit, 1),
        Column("verdict", _("Result"), lambda test: _("passes") if test.statistic <= test.limit else _("FAILS")),
    ]
    return Table.of(columns, tests, lambda t: t.statistic > t.limit, _("Congruence test of the stable marks"))
