"""Displacements against time and along a profile."""

from collections.abc import Sequence
from itertools import accumulate, cycle, pairwise
from math import dist

import numpy as np

from levelgui.arrays import Floats
from levelgui.drawing.colours import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from levelgui.engine.monitoring import Comparison
from levelgui.i18n import _
from levelgui.model import Mark
from levelgui.report.document import Band, Chart, Series, Symbol, cycle_title, date_text

_SYMBOLS: tuple[Symbol, ...] = ("o", "s", "t", "x")
_LOOKS = list(zip((BLUE, RED, GREEN, ORANGE, PURPLE, SKY, GREY), cycle(_SYMBOLS)))
MOST_CURVES = len(_LOOKS)  # so that no two look alike


def most_moved(comparison: Comparison) -> list[int]:
    size = np.nanmax(abs(comparison.displacement), axis=1, initial=0.0)
    return list(np.argsort(-size, kind="stable")[:5].tolist())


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


def time_chart(comparison: Comparison, marks: Sequence[int], until: int | None = None) -> Chart:
    """With bands of two standard deviations. On paper, which ends at a cycle, several curves go without them."""
    cycles, marks = comparison.project.cycles[: None if until is None else until + 1], list(marks[:MOST_CURVES])
    dated = all(c.date for c in cycles)
    x = np.array([c.date.toordinal() if dated and c.date else i + 1 for i, c in enumerate(cycles)], dtype=float)
    series, bands = [], []
    for mark, (colour, symbol) in zip(marks, _LOOKS, strict=False):
        known = np.flatnonzero(np.isfinite(comparison.displacement[mark, : len(cycles)]))
        y, margin = comparison.displacement[mark, known] * 1e3, 2e3 * comparison.sd[mark, known]
        series.append(Series(comparison.names[mark], x[known], y, colour, symbol=symbol))
        bands += [Band(x[known], y - margin, y + margin, colour)] * (len(y) > 1 and (until is None or len(marks) == 1))
    ticks = [
        (float(at), date_text(c.date) if dated and c.date else str(i + 1))
        for i, (at, c) in enumerate(zip(x, cycles, strict=True))
    ]
    series += _limit_lines(comparison, x, comparison.displacement[marks, : len(cycles)])
    return Chart(_("Date") if dated else _("Cycle"), _("Displacement, mm"), series, bands, sorted(ticks))


def profile_chart(comparison: Comparison, index: int) -> Chart:
    """Along the chosen marks, or all of them: this cycle, and a few before it."""
    project, place = comparison.project, comparison.place
    marks = [place[name] for name in project.monitoring.profile if name in place] or comparison.order[:60]
    names = [comparison.names[mark] for mark in marks]
    points = [xy for name in names if (xy := project.marks.get(name, Mark()).coordinates)]
    steps = [dist(a, b) for a, b in pairwise(points)] if len(points) == len(names) else [1.0] * (len(names) - 1)
    x = np.array([0.0, *accumulate(steps)])
    earlier = [i for i in range(index) if i != comparison.reference and not project.cycles[i].left_out]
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
