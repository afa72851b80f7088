"""Lists for the field crew."""

from collections.abc import Sequence
from typing import NamedTuple

from levelgui.engine.analysis import Analysis
from levelgui.i18n import _
from levelgui.model import Run
from levelgui.report.document import Block, Column, Paragraph, Table, Unit, pick
from levelgui.report.network.run_tables import run_columns

BLANK = "_" * 16


class _Job(NamedTuple):
    suspect: int
    run: Run
    expected: float | None


def _of_run(column: Column) -> Column:
    return Column(column.key, column.title, lambda job: column.get(job.run), column.decimals, signed=column.signed)


def remeasure_blocks(analysis: Analysis) -> list[Block]:
    """Per suspect, its inseparable runs with the shortest first, then its less likely rivals."""
    network, jobs = analysis.network, []
    for number, suspect in enumerate(analysis.suspects, 1):
        members = sorted(zip(suspect.runs, suspect.sizes_m, strict=False), key=lambda pair: network.stations[pair[0]])
        jobs += [_Job(number, network.runs[edge], (network.runs[edge].dh_m or 0.0) - size) for edge, size in members]
        jobs += [_Job(number, network.runs[edge], None) for edge in suspect.rivals]
    columns = [
        Column("suspect", _("Blunder"), lambda job: job.suspect, 0),
        *map(_of_run, pick(run_columns(Unit()), "start end station_count length_m dh_m")),
        Column("expected", _("Expected if wrong, m"), lambda job: job.expected, 4, signed=True),
        Column("new", _("Measured again, m"), lambda _job: BLANK),
    ]
    note = _("For each blunder, measure the runs in this order and stop at the first that differs from its Δh.")
    return [Paragraph(note), Table.of(Unit.of(analysis.project.settings).columns(columns), jobs)] if jobs else []


def planned_blocks(runs: Sequence[Run], unit: Unit) -> list[Block]:
    planned = [run for run in runs if run.planned and run.enabled]
    columns = [
        *pick(run_columns(Unit()), "start end station_count length_m class_name"),
        Column("dh", _("Δh, m"), lambda _run: BLANK),
    ]
    return [Table.of(unit.columns(columns), planned, caption=_("Planned runs"))] if planned else []
