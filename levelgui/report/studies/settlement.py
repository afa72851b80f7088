"""The comparison of cycles in words, tables and charts."""

from collections.abc import Sequence
from itertools import accumulate, cycle, pairwise
from math import dist

import numpy as np

from levelgui.arrays import Floats
from levelgui.drawing.colours import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from levelgui.engine.monitoring import Comparison
from levelgui.i18n import _, ngettext
from levelgui.model import Mark
from levelgui.model.notices import listing
from levelgui.report.document import (
    Band,
    Block,
    Chart,
    Column,
    Finding,
    Paragraph,
    Plot,
    Series,
    Symbol,
    Table,
    cycle_title,
    date_text,
    fixed,
    mm,
)

_SYMBOLS: tuple[Symbol, ...] = ("o", "s", "t", "x")
_LOOKS = list(zip((BLUE, RED, GREEN, ORANGE, PURPLE, SKY, GREY), cycle(_SYMBOLS)))
MOST_CURVES = len(_LOOKS)  # so that no two look alike


def most_moved(comparison: Comparison) -> list[int]:
    size = np.nanmax(abs(comparison.displacement), axis=1, initial=0.0)
    return list(np.argsort(-size, kind="stable")[:5].tolist())


def mark_state(comparison: Comparison, mark: int, index: int) -> str:
    if np.isnan(comparison.displacement[mark, index]):
        return _("not measured")
    words = [_("stable")] * (comparison.names[mark] in comparison.stable)
    words += [_("moved")] * bool(comparison.significant[mark, index])
    words += [(_("WARNING"), _("ALARM"))[level - 1]] if (level := comparison.level[mark, index]) else []
    if comparison.since[mark] != comparison.reference:
        words.append(_("since {cycle}").format(cycle=comparison.project.cycles[comparison.since[mark]].name))
    return ", ".join(words)


def statement_columns(comparison: Comparison, index: int) -> list[Column]:
    """Rows are marks, as they stand in one cycle."""

    def in_mm(key: str, title: str, values: Floats, tip: str, signed: bool = False) -> Column:
        return Column(key, title, lambda i: float(values[i]) * 1e3, 2, tip, signed)

    error = _("The standard deviation of the value to its left.")
    return [
        Column("name", _("Mark"), lambda i: comparison.names[i]),
        in_mm(
            "total",
            _("Total, mm"),
            comparison.displacement[:, index],
            _("Displacement since the reference cycle; negative is down."),
            True,
        ),
        in_mm("sd", _("SD, mm"), comparison.sd[:, index], error),
        Column("state", _("Status"), lambda i: mark_state(comparison, i, index)),
        in_mm(
            "step",
            _("Last step, mm"),
            comparison.step[:, index],
            _("Displacement since the mark was last measured."),
            True,
        ),
        in_mm("step_sd", _("SD, mm"), comparison.step_sd[:, index], error),
        in_mm(
            "velocity",
            _("All cycles, mm per year"),
            comparison.velocity,
            _("The slope of a straight line through all dated cycles."),
            True,
        ),
        in_mm("velocity_sd", _("SD, mm per year"), comparison.velocity_sd, error),
    ]


def monitoring_findings(comparison: Comparison, index: int | None = None) -> list[Finding]:
    """As they stood after this cycle, or after the last."""
    latest = comparison.latest if index is None else comparison.latest_by(index)
    rows, names = np.arange(len(comparison.names)), comparison.names
    size, moved, level = (
        values[rows, latest] for values in (comparison.displacement, comparison.significant, comparison.level)
    )

    def described(chosen: Sequence[int], speed_limit: float | None = None) -> str:
        def text(i: int) -> str:
            figures = mm(size[i], signed=True)
            if abs(comparison.velocity[i]) >= (speed_limit or np.inf):
                figures += "; " + _("{rate} a year").format(rate=mm(comparison.velocity[i], signed=True))
            return f"{names[i]} ({figures})"

        return listing(map(text, sorted(chosen, key=lambda i: abs(float(size[i])), reverse=True)), 10)

    found = []
    watched = comparison.project.monitoring
    for grade, speed_limit in ((2, watched.alarm_per_year_m), (1, watched.warning_per_year_m)):
        if over := np.flatnonzero(level == grade).tolist():
            title = (
                ngettext("{n} mark is beyond the alarm limit.", "{n} marks are beyond the alarm limit.", len(over))
                if grade == 2
                else ngettext(
                    "{n} mark is beyond the warning limit.", "{n} marks are beyond the warning limit.", len(over)
                )
            )
            found.append(
                Finding(
                    "error" if grade == 2 else "warning",
                    title,
                    _("In mm: {marks}.").format(marks=described(over, speed_limit)),
                    marks=tuple(names[i] for i in over),
                )
            )
    if chosen := np.flatnonzero(moved).tolist():
        title = ngettext("{n} of {total} marks has moved.", "{n} of {total} marks have moved.", len(chosen)).format(
            total=len(names)
        )
        found.append(
            Finding(
                "warning",
                title,
                _("In mm: {marks}.").format(marks=described(chosen)),
                marks=tuple(names[i] for i in chosen),
            )
        )
    else:
        found.append(Finding("ok", _("No mark has moved by more than the measurements can explain.")))
    if shifted := [names[i] for i in chosen if comparison.project.marks.get(names[i], Mark()).role != "new"]:
        found.append(
            Finding(
                "error",
                _("A benchmark has moved: {names}.").format(names=listing(shifted)),
                _("Do not rely on its known height."),
                marks=tuple(shifted),
            )
        )
    found.sort(key=lambda finding: finding.severity != "error")
    return found + _stability(comparison) + [Finding(n.level, "", str(n)) for n in comparison.notices]


def _stability(comparison: Comparison) -> list[Finding]:
    congruence, chosen = comparison.congruence, bool(comparison.project.monitoring.stable)
    title = _("Displacements are referred to: {names}.").format(
        names=listing(comparison.in_order(comparison.stable), 12)
    )
    if not congruence.tests:
        said = _("One mark alone cannot be tested: if it moved, all the others seem to.")
    elif not congruence.passes:
        said = _("These marks moved against each other. The test would choose: {names}.").format(
            names=listing(congruence.found)
        )
    else:
        said = (
            _("You chose them, and they pass the test.")
            if chosen
            else _("They are the largest group that kept its height differences.")
        )
    if congruence.rival and not chosen:
        said += " " + _("These also kept together, and may be the ones at rest instead: {names}.").format(
            names=listing(congruence.rival)
        )
    return [
        Finding("ok" if congruence.tests and congruence.passes else "warning", title, said, marks=congruence.stable)
    ]


def evidence_columns(comparison: Comparison) -> list[Column]:
    """Rows are the names of the marks that the reference cycle shares with others."""
    congruence, found = comparison.congruence, set(comparison.congruence.found)
    tip = _("The worst disagreement with the stable marks in any cycle, in σ. The limit is {limit}.")
    return [
        Column("name", _("Mark"), str),
        Column("w", _("w"), congruence.w.get, 1, tip.format(limit=fixed(congruence.critical_w, 1)), True),
        Column("found", _("The test says"), lambda name: _("stable") if name in found else _("not stable")),
    ]


def congruence_table(comparison: Comparison) -> Table:
    columns = [
        Column("cycle", _("Cycle"), lambda test: cycle_title(comparison.project.cycles[test.cycle])),
        Column("statistic", "χ²", lambda test: test.statistic, 1),
        Column("limit", _("Critical value"), lambda test: test.limit, 1),
        Column("verdict", _("Result"), lambda test: _("passes") if test.statistic <= test.limit else _("FAILS")),
    ]
    return Table.of(
        columns, comparison.congruence.tests, lambda t: t.statistic > t.limit, _("Congruence test of the stable marks")
    )


def differential_table(comparison: Comparison, index: int) -> Table:
    def tilt(change: float, distance: float | None) -> float | None:
        return change / distance * 1e3 if distance else None

    columns = [
        Column("first", _("From"), lambda d: d.pair.first),
        Column("second", _("To"), lambda d: d.pair.second),
        Column("change", _("Differential, mm"), lambda d: float(d.change[index]) * 1e3, 2, signed=True),
        Column("sd", _("SD, mm"), lambda d: float(d.sd[index]) * 1e3, 2),
        Column("distance", _("Distance, m"), lambda d: d.distance_m, 1),
        Column("tilt", _("Tilt, mm per m"), lambda d: tilt(d.change[index], d.distance_m), 3, signed=True),
        Column("tilt_sd", _("SD, mm per m"), lambda d: tilt(d.sd[index], d.distance_m), 3),
    ]
    return Table.of(columns, comparison.differentials, caption=_("Differential settlement and tilt"))


def _limit_lines(comparison: Comparison, x: Floats, shown: Floats) -> list[Series]:
    watched, lines = comparison.project.monitoring, []
    known = shown[np.isfinite(shown)]
    for name, limit, colour in ((_("Warning"), watched.warning_m, ORANGE), (_("Alarm"), watched.alarm_m, RED)):
        if limit and len(known) and limit < 4 * abs(known).max():
            side = -1 if known[abs(known).argmax()] < 0 else 1
            lines.append(
                Series(
                    name,
                    np.array([x.min(), x.max()]),
                    np.full(2, side * limit * 1e3),
                    colour,
                    "dashed" if colour == RED else "dotted",
                )
            )
    return lines


def time_chart(comparison: Comparison, marks: Sequence[int]) -> Chart:
    """With bands of two standard deviations."""
    cycles, marks = comparison.project.cycles, list(marks[:MOST_CURVES])
    dated = all(c.date for c in cycles)
    x = np.array([c.date.toordinal() if dated and c.date else i + 1 for i, c in enumerate(cycles)], dtype=float)
    series, bands = [], []
    for mark, (colour, symbol) in zip(marks, _LOOKS, strict=False):
        known = np.isfinite(comparison.displacement[mark])
        y, margin = comparison.displacement[mark, known] * 1e3, 2e3 * comparison.sd[mark, known]
        series.append(Series(comparison.names[mark], x[known], y, colour, symbol=symbol))
        bands += [Band(x[known], y - margin, y + margin, colour)] * (len(y) > 1)
    ticks = [
        (float(at), date_text(c.date) if dated and c.date else str(i + 1))
        for i, (at, c) in enumerate(zip(x, cycles, strict=True))
    ]
    series += _limit_lines(comparison, x, comparison.displacement[marks])
    return Chart(_("Date") if dated else _("Cycle"), _("Displacement, mm"), series, bands, sorted(ticks))


def profile_chart(comparison: Comparison, index: int) -> Chart:
    """Along the chosen marks, or all of them: this cycle, and a few before it."""
    project, place = comparison.project, {name: i for i, name in enumerate(comparison.names)}
    marks = [place[name] for name in project.monitoring.profile if name in place] or comparison.order[:60]
    names = [comparison.names[mark] for mark in marks]
    points = [xy for name in names if (xy := project.marks.get(name, Mark()).coordinates)]
    steps = [dist(a, b) for a, b in pairwise(points)] if len(points) == len(names) else [1.0] * (len(names) - 1)
    x = np.array([0.0, *accumulate(steps)])
    earlier = [i for i in range(index) if i != comparison.reference]
    series = [
        Series(
            cycle_title(project.cycles[i]),
            x,
            comparison.displacement[marks, i] * 1e3,
            colour,
            "solid" if i == index else "dashed",
            symbol,
        )
        for i, (colour, symbol) in zip([index, *earlier[:: -max(1, len(earlier) // 3)][:3]], _LOOKS, strict=False)
    ]
    known, margin = np.isfinite(series[0].y), 2e3 * comparison.sd[marks, index]
    bands = [Band(x[known], (series[0].y - margin)[known], (series[0].y + margin)[known], BLUE)] * bool(known.sum() > 1)
    return Chart(_("Mark"), _("Displacement, mm"), series, bands, list(zip(x.tolist(), names, strict=True)))


def settlement_blocks(comparison: Comparison) -> list[Block]:
    cycles, order = comparison.project.cycles, comparison.order
    last = int(comparison.latest.max())
    columns = statement_columns(comparison, last)
    caption = _("{cycle}, against {reference}").format(
        cycle=cycle_title(cycles[last]), reference=cycle_title(cycles[comparison.reference])
    )
    blocks: list[Block] = [Paragraph(found.detail, found.title) for found in monitoring_findings(comparison)]
    blocks += [
        Table.of(columns, order, lambda i: comparison.level[i, last], caption),
        Paragraph(
            _("A mark has moved if its displacement exceeds {factor} standard deviations.").format(
                factor=fixed(comparison.critical, 1)
            ),
            style="note",
        ),
        Plot(
            time_chart(comparison, most_moved(comparison)),
            _("The marks that moved most, with bands of two standard deviations."),
        ),
        Plot(profile_chart(comparison, last), _("Profile along the marks.")),
    ]

    def of_cycle(index: int) -> Column:
        return Column(
            str(index),
            date_text(date) if (date := cycles[index].date) else cycles[index].name,
            lambda i: float(comparison.displacement[i, index]) * 1e3,
            1,
            signed=True,
        )

    for part in np.array_split(range(len(cycles)), -(-len(cycles) // 8)):
        shown = [columns[0], *map(of_cycle, part.tolist())]
        blocks.append(Table.of(shown, order, caption=_("Displacements by cycle, mm")))
    return blocks + [
        table for table in (differential_table(comparison, last), congruence_table(comparison)) if table.rows
    ]
