"""A chart as a vector figure."""

from collections.abc import Sequence

import numpy as np

from levelgui.arrays import Floats
from levelgui.report.document import Chart, Dot, Figure, Label, Path, Series, fixed
from levelgui.report.render.fonts import text_width

_DASHES = {"solid": (), "dashed": (5.0, 2.5), "dotted": (1.0, 2.0)}
_WIDTH, _PLOT_HEIGHT = 490.0, 200.0


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    rough = (high - low) / 7
    power = 10 ** np.floor(np.log10(rough))
    step = power * next(factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    decimals = max(0, -int(np.floor(np.log10(step))))
    return [(i * step, fixed(i * step, decimals)) for i in range(int(np.ceil(low / step)), int(high // step) + 1)]


def _bounds(arrays: list[Floats], margin: float) -> tuple[float, float]:
    values = np.concatenate([np.zeros(0), *arrays])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    pad = (high - low) * margin if high - low > 1e-9 else 1.0
    return low - pad, high + pad


def _tint(colour: str) -> str:
    return "#" + "".join(f"{round(255 - (255 - int(colour[i : i + 2], 16)) * 0.18):02x}" for i in (1, 3, 5))


def _symbol(series: Series, x: float, y: float) -> list[Path | Dot]:
    if series.symbol == "x":
        return [Path([(x - 2, y - d), (x + 2, y + d)], series.colour, 0.9) for d in (-2, 2)]
    if series.symbol in ("s", "t"):
        corners = [(-1.7, -1.7), (1.7, -1.7), *([(0, 2.0)] if series.symbol == "t" else [(1.7, 1.7), (-1.7, 1.7)])]
        return [Path([(x + dx, y + dy) for dx, dy in corners], None, fill=series.colour)]
    return [Dot(x, y, 1.6, None, series.colour)] if series.symbol else []


def chart_figure(chart: Chart) -> Figure:
    shapes, legend_height = _legend([series for series in chart.series if series.name])
    x0, x1 = _bounds([series.x for series in chart.series], 0.02)
    y0, y1 = _bounds([s.y for s in chart.series] + [a for band in chart.bands for a in (band.low, band.high)], 0.06)
    y0 = 0.0 if chart.from_zero else y0
    left, right, bottom = 38.0, _WIDTH - 20, legend_height + 28
    top = bottom + _PLOT_HEIGHT

    def at(x: Floats, y: Floats) -> list[list[float]]:
        points = np.c_[left + (x - x0) / (x1 - x0) * (right - left), bottom + (y - y0) / (y1 - y0) * (top - bottom)]
        return list(points[np.isfinite(points).all(1)].tolist())

    for band in chart.bands:
        shapes.append(Path(at(band.x, band.low) + at(band.x, band.high)[::-1], None, fill=_tint(band.colour)))
    free_from = 0.0
    for value, text in chart.x_ticks or _ticks(x0, x1):
        x, half = at(np.array([value]), np.array([y0]))[0][0], text_width(text, 7.5) / 2
        if x - half > free_from:
            shapes += [Path([(x, bottom), (x, top)], "#cccccc", 0.3), Label(x, bottom - 10, text, anchor="middle")]
            free_from = x + half + 5
    for value, text in _ticks(y0, y1):
        y = at(np.array([x0]), np.array([value]))[0][1]
        shapes += [Path([(left, y), (right, y)], "#cccccc", 0.3), Label(left - 4, y - 2.5, text, anchor="end")]
    shapes.append(Path([(left, top), (left, bottom), (right, bottom)]))
    shapes += [
        Label((left + right) / 2, bottom - 22, chart.x_title, 8, "middle"),
        Label(left, top + 6, chart.y_title, 8),
    ]
    for series in chart.series:
        points = at(series.x, series.y)
        if series.line and len(points) > 1:
            shapes.append(Path(points, series.colour, 1.2, _DASHES[series.line]))
        if series.symbol:
            for x, y in dict.fromkeys((round(x), round(y, 0)) if len(points) > 500 else (x, y) for x, y in points):
                shapes += _symbol(series, x, y)
    for note in chart.notes:
        shapes += [Label(x, y + 4, note.text, anchor="middle") for x, y in at(np.array([note.x]), np.array([note.y]))]
    return Figure(_WIDTH, top + 16, shapes)


def _legend(named: list[Series]) -> tuple[list[Path | Dot | Label], float]:
    spots, height = flow([series.name for series in named], _WIDTH)
    shapes: list[Path | Dot | Label] = []
    for series, (x, y) in zip(named, spots, strict=True):
        if series.line:
            shapes.append(Path([(x + 2, y), (x + 22, y)], series.colour, 1.2, _DASHES[series.line]))
        shapes += [*_symbol(series, x + 12, y), Label(x + 27, y - 2.5, series.name)]
    return shapes, height


def flow(texts: Sequence[str], width: float) -> tuple[list[tuple[float, float]], float]:
    """Where the entries of a legend start, in as many lines as they need, and the height of those."""
    spots, x, line = [], 0.0, 0
    for text in texts:
        needed = 40 + text_width(text, 7.5)
        if x and x + needed > width:
            x, line = 0.0, line + 1
        spots.append((x, line))
        x += needed
    return [(x, 5.0 + 12 * (line - own)) for x, own in spots], 12.0 * (line + 1)
