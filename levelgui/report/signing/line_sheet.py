"""The line sheet, by height of instrument or by rise and fall.

Figures are printed to the readings' own resolution, and are rounded as running sums: so every column adds up on paper.
"""

from collections.abc import Iterator, Sequence
from math import floor
from operator import methodcaller

import numpy as np

from levelgui.drawing.colours import BLUE
from levelgui.engine.analysis import Analysis
from levelgui.engine.lines import Closure, LevelLine, SheetRow
from levelgui.i18n import _, ngettext
from levelgui.model.observations import mean_distance, summed
from levelgui.model.report_options import SheetForm
from levelgui.model.turning_points import UNNAMED
from levelgui.progress import watched
from levelgui.report.document import (
    Block,
    Chart,
    Column,
    Note,
    Paragraph,
    Series,
    Table,
    Unit,
    Value,
    fixed,
    mm,
    scaled,
)
from levelgui.report.network import against, line_name, line_source, line_values, resolution
from levelgui.report.signing.closures import formula

Cells = dict[str, Value]


def sheet_form_titles() -> dict[str, str]:
    return {"instrument": _("height of instrument"), "rise-fall": _("rise and fall")}


def sheet_cells(rows: Sequence[SheetRow], unit: Unit, decimals: int) -> list[Cells]:
    """With the sums last. Heights are in the unit on show, and counted in last places meanwhile."""
    places = 10**decimals

    def whole(metres: float) -> int:
        return floor(metres / unit.metres * places + 0.5 + 1e-6)

    first, backs, instrument, above = rows[0].reduced_m, 0.0, 0, None
    sums, made, beyond = dict[str, float](), [], False
    for row in rows:
        reduced = whole(first) + whole(row.reduced_m - first)
        figures = {"reduced": reduced, "adjusted": whole(row.height_m)}
        if row.sight:
            figures["intermediate"] = whole(row.sight.value_m)
            figures["reduced"] = reduced = instrument - figures["intermediate"]
        elif row.arrives:
            figures["fore"] = instrument - reduced
        if above is not None:
            figures["dh" if row.run else "rise" if reduced >= above else "fall"] = (
                reduced - above if row.run else abs(reduced - above)
            )
        if row.leaves:
            figures["back"] = whole(backs + row.leaves.backsight_m) - whole(backs)
            figures["instrument"] = instrument = reduced + figures["back"]
            backs += row.leaves.backsight_m
        figures["correction"], above = figures["adjusted"] - reduced, reduced
        values: dict[str, float | None] = {key: value / places for key, value in figures.items()}
        values |= {
            "back_distance": unit.shown(mean_distance(row.leaves.backsights)) if row.leaves else None,
            "fore_distance": unit.shown(mean_distance(row.arrives.foresights)) if row.arrives else None,
            "difference": scaled(row.arrives.difference_m, 1e3) if row.arrives else None,
            "stations": row.run.station_count if row.run else None,
            "length": unit.shown(row.run.length_m) if row.run else None,
        }
        values["correction"] = scaled(values["correction"], 1e3 if unit.key == "m" else 1)
        for key in ("back", "fore", "rise", "fall", "dh", "back_distance", "fore_distance", "stations", "length"):
            # A set-up without a foresight takes no part in the page check.
            counts = not (beyond or (key.startswith("back") and row.leaves and not row.leaves.foresights))
            if counts and (value := values.get(key)) is not None:
                sums[key] = round(sums.get(key, 0) + value, 8)
        beyond = beyond or bool(row.leaves and not row.leaves.foresights)
        made.append({**values, "point": "" if row.point.startswith(UNNAMED) else row.point, "kind": row.kind})
    return [*made, {**sums, "point": "Σ", "kind": "mark"}]


def sheet_columns(unit: Unit, decimals: int, form: SheetForm) -> list[Column]:
    metric = unit.key == "m"
    by_form = (
        [("instrument", _("Instrument, m"))]
        if form == "instrument"
        else [("rise", _("Rise, m")), ("fall", _("Fall, m"))]
    )
    specs: list[tuple[str, str, int | None]] = [
        ("point", _("Point"), None),
        ("back", _("Backsight, m"), decimals),
        ("intermediate", _("Intermediate, m"), decimals),
        ("fore", _("Foresight, m"), decimals),
        ("back_distance", _("Back dist., m"), 1),
        ("fore_distance", _("Fore dist., m"), 1),
        ("difference", _("Difference, mm"), max(decimals - 3, 0) if metric else 1),
        ("dh", _("Δh, m"), decimals),
        ("stations", _("Stations"), 0),
        ("length", _("Length, m"), 1),
        *((key, title, decimals) for key, title in by_form),
        ("reduced", _("Reduced level, m"), decimals),
        ("correction", _("Correction, mm") if metric else _("Correction, m"), decimals - 3 * metric),
        ("adjusted", _("Adjusted level, m"), decimals),
    ]
    signed = ("difference", "dh", "correction")
    return [
        Column(key, unit.title(title), methodcaller("get", key), d, signed=key in signed) for key, title, d in specs
    ]


def _page_check(cells: Sequence[Cells], form: SheetForm, decimals: int) -> str:
    def figure(row: Cells, key: str) -> float:
        return float(row.get(key) or 0)

    sums, last = cells[-1], next(row for row in reversed(cells[:-1]) if row["kind"] != "intermediate")
    terms = (
        [(_("ΣBS − ΣFS"), figure(sums, "back") - figure(sums, "fore"))]
        if "fore" in sums
        else [("ΣΔh", figure(sums, "dh"))]
    )
    if form == "rise-fall" and "fore" in sums:
        terms.append((_("Σ rises − Σ falls"), figure(sums, "rise") - figure(sums, "fall")))
    terms.append((_("last − first level"), figure(last, "reduced") - figure(cells[0], "reduced")))
    return "; ".join(f"{name} = {fixed(value, decimals, True)}" for name, value in terms) + "."


def known_difference_m(analysis: Analysis, closure: Closure) -> float:
    """From the benchmark at its start to the one at its end. A loop has none."""
    start, end = analysis.known[closure.legs[0].start], analysis.known[closure.legs[-1].end]
    return end.known_m - start.known_m


def _closure(analysis: Analysis, line: LevelLine, closure: Closure, decimals: int) -> Paragraph:
    settings = analysis.project.settings
    template = _("Misclosure {size} mm; allowed {allowed} mm ({formula}): {result}.")
    if closure.on_means:
        template = _(
            "Misclosure {own} mm. It is judged on the means of forward and back: {size} mm; allowed {allowed} mm "
            "({formula}): {result}."
        )
    text = template.format(
        own=mm(closure.own_misclosure_m, signed=True),
        **against(closure.misclosure_m, closure.allowed_m),
        formula=formula(closure.polygons, closure.number, settings),
        result=_("passes") if closure.passes else _("FAILS"),
    )
    if not closure.is_loop:
        known = Unit.of(settings).text(known_difference_m(analysis, closure), decimals, signed=True)
        text = _("Known difference {value}.").format(value=known) + " " + text
    return Paragraph(text, f"{line_name(line, closure)}:")


def _other_checks(analysis: Analysis, line: LevelLine, rows: Sequence[SheetRow]) -> Iterator[Paragraph]:
    """What checks and ties its levels, besides its own closures."""
    on_benchmarks = [row for row in rows if row.sight and row.point in analysis.known]
    for row in on_benchmarks:
        known_m = analysis.known[row.point].known_m
        text = _("The known height is {known}. The level on this sheet differs from it by {size} mm.").format(
            known=Unit.of(analysis.project.settings).text(known_m), size=mm(row.height_m - known_m, signed=True)
        )
        yield Paragraph(text, f"{row.point}:")
    if line.closes_on == "network":
        last = next(row for row in reversed(rows) if row.kind != "intermediate")
        text = _("It has no misclosure of its own. The network gives it a correction of {size} mm.")
        yield Paragraph(text.format(size=mm(last.correction_m, signed=True)))
    elif not line.closes_on and not on_benchmarks:
        yield Paragraph("", _("Nothing checks these levels."))
    if zero := analysis.zero_of(line.start):
        yield Paragraph(_("No benchmark ties these levels. They count from zero at {mark}.").format(mark=zero))


def _beyond_the_readings(analysis: Analysis, line: LevelLine) -> Iterator[Paragraph]:
    """What is in the misclosure that the sheet's readings do not show."""
    signed_runs = [(leg.run, -1 if leg.backwards else 1) for leg in line.legs]
    if applied := sum(sign * analysis.corrections.totals.get(run.id, 0.0) for run, sign in signed_runs):
        text = _("The misclosure and the corrections include {size} mm for the instrument, the staffs and the earth.")
        yield Paragraph(text.format(size=mm(applied, signed=True)))
    for run, sign in signed_runs:
        gap = sign * (run.dh_m or 0.0) - (summed(run.stations).dh_m or 0.0) if run.stations else 0.0
        if abs(gap) > 1e-8:
            text = _("Δh of {run} was typed over by {size} mm. The misclosure and the corrections include that.")
            yield Paragraph(text.format(run=run.label, size=mm(gap, signed=True)))


def line_sheet(analysis: Analysis, line: LevelLine, form: SheetForm) -> list[Block]:
    unit, rows = Unit.of(analysis.project.settings), analysis.sheet(line)
    decimals = resolution(line_values(analysis, line), unit)
    cells = sheet_cells(rows, unit, decimals)
    facts = [line_name(line), line_source(analysis, line)]
    facts += [ngettext("{n} station", "{n} stations", line.stations)] if line.stations else []
    facts += [unit.text(line.length_m, 0)] if line.length_m else []
    named = {line.start, line.end, "Σ", *analysis.known}
    table = Table.of(
        sheet_columns(unit, decimals, form),
        cells if line.legs else cells[:-1],
        lambda row: row["kind"] == "mark" and row["point"] in named,
        " · ".join(facts),
    )
    check = [Paragraph(_page_check(cells, form, decimals), _("Page check:"))] if line.legs else []
    closures = [_closure(analysis, line, closure, decimals) for closure in line.closures]
    return [table, *check, *closures, *_other_checks(analysis, line, rows), *_beyond_the_readings(analysis, line)]


def sheet_blocks(analysis: Analysis) -> list[Block]:
    form = analysis.project.report.sheet
    return [block for line in watched(analysis.lines, 16) for block in line_sheet(analysis, line, form)]


def profile(rows: Sequence[SheetRow], unit: Unit) -> Chart:
    """By distance, or by stations where a distance is missing."""
    turning = [row for row in rows if row.kind != "intermediate"]
    steps = [row.arrives.length_m if row.arrives else row.run.length_m if row.run else 0.0 for row in turning]
    measured = None not in steps
    x = np.cumsum([step or 0.0 for step in steps]) / unit.metres if measured else np.arange(len(turning), dtype=float)
    y = np.array([row.height_m for row in turning]) / unit.metres
    named = [i for i, row in enumerate(turning) if not row.point.startswith(UNNAMED)]
    notes = [Note(float(x[i]), float(y[i]), turning[i].point) for i in named[:: 1 + len(named) // 14]]
    across = unit.title(_("Length, m")) if measured else _("Stations")
    return Chart(across, unit.title(_("Height, m")), [Series("", x, y, BLUE, symbol="o")], notes=notes)
