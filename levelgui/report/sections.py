"""The report on a network."""

import datetime

import numpy as np

from levelgui import __version__
from levelgui.drawing.placement import Places
from levelgui.engine.analysis import Analysis
from levelgui.engine.intervals import IntervalModel
from levelgui.i18n import _
from levelgui.model.notices import listing
from levelgui.report.changes import all_changes, change_columns
from levelgui.report.chart_figure import chart_figure
from levelgui.report.columns import Column, pick
from levelgui.report.crew import planned_blocks, remeasure_blocks
from levelgui.report.document import Block, Document, Paragraph, Section, Table
from levelgui.report.field_text import breach_columns, correction_columns, pair_columns
from levelgui.report.findings import findings, key_figures, search_summary, verdict
from levelgui.report.interval_views import interval_chart, station_range
from levelgui.report.mark_tables import mark_columns, polygon_columns
from levelgui.report.names import natural
from levelgui.report.numbers import fixed, mm
from levelgui.report.run_tables import run_columns
from levelgui.report.sketch_figure import sketch_figure
from levelgui.report.units import Unit

_EXTRA_POLYGONS = 30


def network_report(analysis: Analysis, places: Places) -> Document:
    project, cycle = analysis.project, analysis.cycle
    facts = [
        (_("Object"), project.title),
        (_("Files"), listing(source.name for source in cycle.sources)),
        (_("Weights"), weights_text(analysis)),
        (_("Printed"), f"{datetime.date.today().isoformat()}, levelgui {__version__}"),
    ]
    sections = [Section(_("Verdict"), verdict_blocks(analysis))]
    if analysis.network.runs:
        sections += [
            Section(_("Network sketch"), [sketch_figure(analysis, places)]),
            Section(
                _("To measure"), remeasure_blocks(analysis) + planned_blocks(cycle.runs, Unit.of(project.settings))
            ),
            Section(_("Polygons"), polygon_blocks(analysis)),
            Section(_("Field checks"), field_blocks(analysis)),
            Section(_("Forward and back runs"), pair_blocks(analysis)),
            Section(_("Corrections"), correction_blocks(analysis)),
            Section(_("Heights"), height_blocks(analysis)),
            Section(_("Runs and their reliability"), run_blocks(analysis)),
            Section(_("Identification intervals"), interval_blocks(analysis)),
        ]
    sections += [
        Section(_("Edits and disabled runs"), change_blocks(analysis)),
        Section(_("Notices"), [Paragraph(str(notice)) for notice in analysis.notices]),
    ]
    return Document(_("Leveling network report"), [f for f in facts if f[1]], [s for s in sections if s.blocks])


def crew_report(analysis: Analysis, places: Places) -> Document:
    lists = remeasure_blocks(analysis) + planned_blocks(analysis.cycle.runs, Unit.of(analysis.project.settings))
    sections = [Section(_("To measure"), lists), Section(_("Network sketch"), [sketch_figure(analysis, places)])]
    return Document(
        _("List for the crew"), [(_("Object"), analysis.project.title)] * bool(analysis.project.title), sections
    )


def weights_text(analysis: Analysis) -> str:
    settings = analysis.project.settings
    if analysis.network.runs and all(run.sigma_m for run in analysis.network.runs):
        return _("each run's own σ")
    if settings.weighting == "length":
        return _("σ = {sigma} mm per √km").format(sigma=mm(settings.km_sigma_m, 2))
    return _("σ = {sigma} mm per station").format(sigma=mm(settings.station_sigma_m, 2))


def legend(columns: list[Column]) -> Paragraph:
    return Paragraph("  ".join(f"{c.title} – {c.tip}" for c in columns if c.tip), style="note")


def verdict_blocks(analysis: Analysis) -> list[Block]:
    summary = verdict(analysis)
    blocks: list[Block] = [Paragraph(summary.detail, summary.title, "verdict")]
    blocks.append(Paragraph(" · ".join(key_figures(analysis))))
    blocks += [
        Paragraph(" ".join([found.detail, *found.causes]), found.title)
        for found in findings(analysis)
        if not found.notice
    ]
    if analysis.suspects:
        blocks.append(Paragraph(_("The suspects are still in the adjustment, and distort the heights below.")))
    if warnings := sum(notice.level == "warning" for notice in analysis.notices):
        blocks.append(Paragraph(_("Warnings about the data: {count}. See Notices.").format(count=warnings)))
    return blocks


def polygon_blocks(analysis: Analysis) -> list[Block]:
    polygons, core = analysis.polygons, analysis.search.core_count
    if not len(polygons):
        return []
    worst = np.argsort(-polygons.ratio, kind="stable")
    outer = worst[worst >= core]
    if len(outer) > _EXTRA_POLYGONS:
        outer = outer[polygons.fails[outer]][:_EXTRA_POLYGONS]
    rows = worst[np.isin(worst, np.r_[:core, outer])].tolist()
    text = search_summary(analysis)
    if len(rows) < len(polygons):
        more = _(
            "Listed are the core set and the worst of the other failures: {listed} polygons, "
            "with {shown} of the {failing} that fail."
        )
        more = more if polygons.failing else _("Listed is the core set: {listed} polygons.")
        text += " " + more.format(listed=len(rows), shown=int(polygons.fails[rows].sum()), failing=polygons.failing)
    columns = polygon_columns(analysis)
    return [Paragraph(text), Table.of(columns, rows, polygons.fails.__getitem__), legend(columns)]


def height_blocks(analysis: Analysis) -> list[Block]:
    names = sorted([*analysis.network.names, *(point.name for point in analysis.sighted)], key=natural)
    columns = pick(mark_columns(analysis.project, analysis), "name role adjusted sd sd_apriori low high")
    return [Table.of(columns, names), legend(columns[3:6])]


def run_blocks(analysis: Analysis) -> list[Block]:
    keys = "start end dh_m station_count sigma_m residual w redundancy mdb external identifiable status"
    columns = pick(run_columns(Unit.of(analysis.project.settings), analysis), keys)
    suspects = {analysis.network.runs[edge].id for edge in analysis.suspect_of}
    return [Table.of(columns, analysis.cycle.runs, lambda run: run.id in suspects), legend(columns[6:])]


def field_blocks(analysis: Analysis) -> list[Block]:
    columns = breach_columns(Unit.of(analysis.project.settings))
    return [Table.of(columns, analysis.field.breaches)] if analysis.field.breaches else []


def pair_blocks(analysis: Analysis) -> list[Block]:
    columns = pair_columns(Unit.of(analysis.project.settings))
    return [Table.of(columns, analysis.pairs, lambda pair: pair.fails)] if analysis.pairs else []


def correction_blocks(analysis: Analysis) -> list[Block]:
    named = pick(run_columns(Unit.of(analysis.project.settings)), "start end dh_m")
    columns = correction_columns(analysis)
    return (
        [Table.of(named + columns, [run for run in analysis.cycle.runs if run.id in analysis.corrections.totals])]
        if columns
        else []
    )


def interval_blocks(analysis: Analysis) -> list[Block]:
    model = IntervalModel.of(analysis.project.settings)
    caption = _(
        "For one blunder in a polygon, with σ = {sigma} mm per station, t_cr = {critical} and t = {t}. A blunder "
        "of size Min fails the polygon about one time in four, and one of size Max three times in four."
    ).format(sigma=mm(model.sigma, 2), critical=fixed(model.t_critical, 1), t=fixed(model.t_noise, 4))
    return [chart_figure(interval_chart(model, 1, station_range(analysis, model.sigma), True, analysis), caption)]


def change_blocks(analysis: Analysis) -> list[Block]:
    changes = all_changes(analysis.cycle)
    return [Table.of(change_columns(), changes) if changes else Paragraph(_("No observation was edited or disabled."))]
