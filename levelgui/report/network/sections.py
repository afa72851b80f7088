"""The report's sections on a measured network."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from levelgui.engine.analysis import Analysis
from levelgui.engine.polygons import IntervalModel
from levelgui.i18n import _
from levelgui.model.values import natural
from levelgui.report.document import Block, Column, Paragraph, Plot, Table, Unit, fixed, mm, pick, with_decimals
from levelgui.report.network.changes import all_changes, change_columns
from levelgui.report.network.field_text import breach_columns, correction_columns, pair_columns
from levelgui.report.network.interval_views import interval_chart, station_range, weakest_text
from levelgui.report.network.mark_tables import mark_columns, polygon_columns
from levelgui.report.network.precision import height_decimals, resolution
from levelgui.report.network.reliability_text import network_lines
from levelgui.report.network.run_tables import run_columns
from levelgui.report.network.summary import search_summary
from levelgui.report.network.suspects import suspect_name

_EXTRA_POLYGONS = 10


def leading_polygons(analysis: Analysis, on_scheme: Collection[int]) -> list[int]:
    """Those that every list of polygons holds, with the worst first."""
    worst = [] if analysis.polygons.worst is None else [analysis.polygons.worst]
    return worst + sorted({*analysis.search.independent.tolist(), *on_scheme} - set(worst))


def legend(columns: list[Column]) -> list[Paragraph]:
    return [Paragraph(column.tip, f"{column.title}:", "note") for column in columns if column.tip]


def polygon_blocks(analysis: Analysis, on_scheme: Collection[int] = ()) -> list[Block]:
    """The worst, the independent ones, and those that the scheme numbers.

    Wider failures are counted under their suspect, and the worst of the rest are listed.
    """
    polygons = analysis.polygons
    if not len(polygons):
        return []
    leading = leading_polygons(analysis, on_scheme)
    wider = np.setdiff1d(np.flatnonzero(polygons.fails), leading)
    unexplained = wider[analysis.explained_by[wider] < 0]
    listed = unexplained[np.argsort(-polygons.ratio[unexplained], kind="stable")[:_EXTRA_POLYGONS]]
    said = [search_summary(analysis), _("Listed are the meshes and the other independent ones.")]
    if polygons.failing:
        said.append(_("The worst polygon comes first."))
    if polygons.on_means.any():
        said.append(_("Sections that were levelled more than once enter at their means."))
    for position, suspect in enumerate(analysis.suspects):
        if count := int((analysis.explained_by[wider] == position).sum()):
            said.append(
                _("Wider polygons that fail through {run}: {count}.").format(
                    run=suspect_name(analysis, suspect), count=count
                )
            )
    if len(listed):
        said.append(
            _("Of {count} other wider polygons that fail, the worst follow them.").format(count=len(unexplained))
        )
    columns = polygon_columns(analysis)
    return [
        Paragraph(" ".join(said)),
        Table.of(columns, [*leading, *listed.tolist()], polygons.fails.__getitem__),
        *legend(columns),
    ]


def height_table(analysis: Analysis, more: str = "", names: Sequence[str] | None = None) -> Table:
    """Of all points by name, unless `names` gives them."""
    names = names or sorted([*analysis.network.names, *analysis.sighted_by_name], key=natural)
    keys = f"name role adjusted sd sd_apriori low high given difference tied description {more}"
    return Table.of(pick(mark_columns(analysis.project, analysis), keys), names)


def height_blocks(analysis: Analysis) -> list[Block]:
    """Marks come before intermediates. A given height keeps all the figures that it was given with."""
    names = [*sorted(analysis.network.names, key=natural), *sorted(analysis.sighted_by_name, key=natural)]
    table, unit = height_table(analysis, names=names), Unit.of(analysis.project.settings)
    decimals, as_given = height_decimals(analysis), resolution((k.known_m for k in analysis.known.values()), unit)
    columns = with_decimals(table.columns, adjusted=decimals, given=max(decimals, as_given))
    explained = [column for column in columns if column.key in ("sd", "sd_apriori", "low", "difference", "tied")]
    return [replace(table, columns=columns), *legend(explained)]


def _run_table(analysis: Analysis, keys: str, explained: int) -> list[Block]:
    columns = pick(run_columns(Unit.of(analysis.project.settings), analysis), keys)
    suspects = {analysis.network.runs[edge].id for edge in analysis.suspect_of}
    return [Table.of(columns, analysis.runs, lambda run: run.id in suspects), *legend(columns[explained:])]


def run_blocks(analysis: Analysis) -> list[Block]:
    return _run_table(analysis, "start end station_count length_m dh_m sigma_m residual adjusted w status", 5)


def reliability_blocks(analysis: Analysis) -> list[Block]:
    keys = "start end grade redundancy found mdb min max caught external identifiable"
    return [*map(Paragraph, network_lines(analysis)), *_run_table(analysis, keys, 2)]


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
        [Table.of(named + columns, [run for run in analysis.runs if run.id in analysis.corrections.totals])]
        if columns
        else []
    )


def interval_blocks(analysis: Analysis) -> list[Block]:
    model = IntervalModel.of(analysis.project.settings, analysis.network)
    caption = _(
        "For one blunder in a polygon, with σ = {sigma} mm per station and t = {t}. A blunder "
        "of size Min fails the polygon about one time in four, and one of size Max three times in four."
    ).format(sigma=mm(model.sigma, 2), t=fixed(model.t_noise, 4))
    return [
        Plot(interval_chart(model, 1, station_range(analysis), True, analysis), f"{caption} {weakest_text(analysis)}")
    ]


def change_blocks(analysis: Analysis) -> list[Block]:
    changes = all_changes(analysis.project, analysis.cycle)
    return [Table.of(change_columns(), changes) if changes else Paragraph(_("No observation was edited or disabled."))]
