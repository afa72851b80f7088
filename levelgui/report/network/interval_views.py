"""Burak and Hrynishak's figures and tables, with the project's polygons on them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from levelgui.arrays import Flags
from levelgui.drawing.colours import BLUE, GREEN, GREY, RED
from levelgui.engine.analysis import Analysis
from levelgui.engine.polygons import IntervalModel
from levelgui.i18n import _
from levelgui.model.classes import PAPER_CLASSES
from levelgui.report.document import Band, Chart, Column, Note, Plot, Series, Symbol, Table, mm, percent

PAPER_RANGE = (5, 30)
CEILING = 1.25  # of the plot, in terms of the largest Max


def station_range(analysis: Analysis | None) -> tuple[int, int]:
    """The paper's range of n, widened to hold all the project's polygons."""
    if analysis is None or not len(analysis.polygons):
        return PAPER_RANGE
    stations = analysis.polygons.stations
    return int(np.clip(stations.min() + 1e-9, 1, PAPER_RANGE[0])), int(
        max(PAPER_RANGE[1], 5 * np.ceil(stations.max() / 5 - 1e-9))
    )


def interval_chart(
    model: IntervalModel, m: int, span: tuple[int, int], in_mm: bool, analysis: Analysis | None = None
) -> Chart:
    unit = 1e3 if in_mm else 1 / model.sigma
    n = np.linspace(max(span[0], m), max(span[1], m + 1), 200)
    low, high = (bound * unit for bound in model.interval(n, m))
    limit = model.limit(n) * unit
    series = [
        Series(_("Max"), n, high, BLUE),
        Series(_("Min"), n, low, BLUE, "dashed"),
        Series(_("Tolerance"), n, limit, GREEN, "dotted"),
    ]
    if analysis is not None and len(analysis.polygons):
        polygons = analysis.polygons
        shown = (polygons.stations >= span[0] - 1e-9) & (polygons.stations <= n[-1] + 1e-9)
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
            series.append(
                Series(name, polygons.stations[chosen], np.minimum(size[chosen], ceiling), colour, None, symbol)
            )
    notes = [
        Note(n[170], low[170] / 2, _("usually missed")),
        Note(n[170], (limit[170] + high[170]) / 2.05, _("uncertain")),
        Note(n[40], (high[40] + high[-1]) / 2, _("usually caught")),
    ]
    y_title = _("Blunder, mm") if in_mm else _("Blunder, in σ")
    return Chart(
        _("Stations in the polygon, n"), y_title, series, [Band(n, low, high, BLUE)], from_zero=True, notes=notes
    )


def weakest_text(analysis: Analysis) -> str:
    runs, intervals = analysis.network.runs, analysis.intervals
    if np.isnan(chances := intervals.probability[: len(runs)]).all():
        return ""
    edge = int(np.nanargmin(chances - intervals.high[: len(runs)] * 1e-6))
    text = _(
        "The weakest run is {run}: its shortest polygon usually misses a blunder under {low} mm and usually catches "
        "one over {high} mm. It catches {size} mm {chance} of the time."
    )
    sizes = {"low": intervals.low[edge], "high": intervals.high[edge], "size": analysis.project.settings.blunder_m}
    return text.format(run=runs[edge].label, chance=percent(chances[edge]), **{k: mm(v) for k, v in sizes.items()})


def paper_exhibits() -> list[Plot | Table]:
    """Figs. 1 to 4, then Tables 1 and 2."""
    sigmas, rows = [(c.name, c.sigma_station_m) for c in PAPER_CLASSES], table_rows(PAPER_RANGE)
    caption = _("Fig. {m}. Min and Max in units of σ, with blunders at {m} of the stations.")
    return [
        *(Plot(interval_chart(IntervalModel(), m, PAPER_RANGE, False), caption.format(m=m)) for m in (1, 2, 3)),
        Plot(
            interval_chart(IntervalModel(sigmas[0][1]), 1, PAPER_RANGE, True),
            _("Fig. 4. Min and Max for class I, in mm."),
        ),
        Table.of(table_in_sigma(IntervalModel()), rows, caption=_("Table 1. Min and Max in units of σ.")),
        Table.of(
            table_in_mm(IntervalModel(), sigmas), rows, caption=_("Table 2. Min and Max for classes I to III, in mm.")
        ),
    ]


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
