"""Burak and Hrynishak's figures and tables, with the project's polygons on them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from levelgui.arrays import Flags
from levelgui.drawing.colours import BLUE, GREEN, GREY, RED
from levelgui.engine.analysis import Analysis
from levelgui.engine.polygons import IntervalModel
from levelgui.i18n import _
from levelgui.report.document import Band, Chart, Column, Series, Symbol

PAPER_RANGE = (5, 30)
CEILING = 1.25  # of the plot, in terms of the largest Max


def station_range(analysis: Analysis | None, sigma: float) -> tuple[int, int]:
    """The paper's range of n, widened to hold the project's core polygons."""
    if analysis is None or not len(analysis.polygons):
        return PAPER_RANGE
    core = analysis.polygons.worth(sigma)[: analysis.search.core_count]
    return int(np.clip(core.min() + 1e-9, 1, PAPER_RANGE[0])), int(
        max(PAPER_RANGE[1], 5 * np.ceil(core.max() / 5 - 1e-9))
    )


def interval_chart(
    model: IntervalModel, m: int, span: tuple[int, int], in_mm: bool, analysis: Analysis | None = None
) -> Chart:
    """Polygons stand at the number of stations of the model's σ that their variance is worth."""
    unit = 1e3 if in_mm else 1 / model.sigma
    n = np.linspace(max(span[0], m), max(span[1], m + 1), 200)
    low, high = (bound * unit for bound in model.interval(n, m))
    series = [Series(_("Max"), n, high, BLUE), Series(_("Min"), n, low, BLUE, "dashed")]
    if analysis is not None and len(analysis.polygons):
        polygons = analysis.polygons
        worth = polygons.worth(model.sigma)
        shown = (worth >= n[0] - 1e-9) & (worth <= n[-1] + 1e-9)
        sizes = np.unique(worth[shown].round(1))
        on_curves = np.concatenate(model.interval(sizes, m)) * unit
        series.append(Series(_("This project's polygons"), np.tile(sizes, 2), on_curves, GREEN, None, "s"))
        # A gross misclosure would flatten the curves, so it is held at the top edge.
        ceiling = CEILING * high[-1]
        size = abs(polygons.misclosure) * unit
        over = shown & (size > ceiling)
        kinds: list[tuple[str, Flags, str, Symbol]] = [
            (_("|W|, passes"), shown & ~over & ~polygons.fails, GREY, "o"),
            (_("|W|, fails"), shown & ~over & polygons.fails, RED, "x"),
            (_("|W| off the scale"), over, RED, "t"),
        ]
        for name, chosen, colour, symbol in kinds:  # the empty too, so that the legend stays as it is
            series.append(Series(name, worth[chosen], np.minimum(size[chosen], ceiling), colour, None, symbol))
    y_title = _("Blunder, mm") if in_mm else _("Blunder, in σ")
    return Chart(_("Stations in the polygon, n"), y_title, series, [Band(n, low, high, BLUE)], from_zero=True)


def table_rows(span: tuple[int, int]) -> list[int]:
    step = 5 * max(1, -(-(span[1] - span[0]) // 200))
    return sorted({*span, *range(-(-span[0] // step) * step, span[1], step)})


def _pair(title: str, model: IntervalModel, m: int) -> list[Column]:
    def bound(which: int) -> Callable[[int], float | None]:
        return lambda n: float(model.interval(float(n), m)[which]) if n >= m else None

    return [Column(f"{title} {i}", f"{title}\n{word}", bound(i), 2) for i, word in enumerate((_("Min"), _("Max")))]


def table_in_sigma(model: IntervalModel) -> list[Column]:
    """The paper's Table 1. Rows are n."""
    pairs = (_pair(f"m = {m}", replace(model, sigma=1.0), m) for m in (1, 2, 3))
    return [Column("n", "n", lambda n: n, 0), *(column for pair in pairs for column in pair)]


def table_in_mm(model: IntervalModel, sigmas: Sequence[tuple[str, float]], m: int = 1) -> list[Column]:
    """The paper's Table 2, for named values of σ in metres. Rows are n."""
    pairs = (_pair(name, replace(model, sigma=sigma * 1e3), m) for name, sigma in sigmas)
    return [Column("n", "n", lambda n: n, 0), *(column for pair in pairs for column in pair)]
