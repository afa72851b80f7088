"""The columns of runs and of stations."""

from collections.abc import Callable
from itertools import count, repeat
from operator import attrgetter

from msgspec import Struct

from levelgui.arrays import Floats
from levelgui.engine.analysis import Analysis
from levelgui.engine.field import summed_imbalance
from levelgui.i18n import _
from levelgui.model import Reading, Run, Station
from levelgui.model.observations import mean_distance
from levelgui.report.document import Column, Unit, Value, scaled
from levelgui.report.network.field_text import breach_summary, correction_columns
from levelgui.report.network.reliability_text import grade_names, grades


class StationRow(Struct, frozen=True, gc=False):
    run: Run
    position: int
    station: Station


def source_text(file: str | None, row: int | None) -> str:
    return "" if file is None else f"{file}:{row}" if row else file


def is_edited(run: Run) -> bool:
    return run.original is not None or any(station.original for station in run.stations)


def run_status(analysis: Analysis | None, run: Run) -> str:
    edge = analysis.network.edge_of.get(run.id) if analysis else None
    words = []
    if not run.enabled:
        words.append(_("disabled"))
    elif run.planned:
        words.append(_("planned"))
    elif analysis and run.id in analysis.set_aside:
        words.append(_("taken as superseded"))
    elif analysis and run.id in analysis.averaged:
        words.append(_("in the mean"))
    elif analysis and run.id not in analysis.network.edge_of and run.id in analysis.observed.origin.values():
        words.append(_("cut at a sight"))
    if analysis and edge is not None:
        if edge in analysis.suspect_of:
            words.append(_("suspect"))
        elif not analysis.reliability.redundancy[edge]:
            words.append(_("unchecked"))
    if is_edited(run):
        words.append(_("edited"))
    return ", ".join(words)


def run_columns(unit: Unit, analysis: Analysis | None = None) -> list[Column]:
    """Rows are runs. Results are blank for a run that the analysis does not hold."""
    edges = analysis.network.edge_of if analysis else {}

    def result(of: Callable[[Analysis], Floats], factor: float = 1.0) -> Callable[[Run], Value]:
        values = of(analysis) if analysis else None
        return lambda run: float(values[edges[run.id]]) * factor if values is not None and run.id in edges else None

    def locatable(run: Run) -> str:
        if not analysis or run.id not in edges:
            return ""
        return _("yes") if analysis.reliability.identifiable[edges[run.id]] else _("no")

    def adjusted(run: Run) -> Value:
        if not analysis or run.id not in edges:
            return None
        network, edge = analysis.network, edges[run.id]
        return float((network.runs[edge].dh_m or 0) + network.correction[edge] + analysis.adjustment.residual[edge])

    def grade(run: Run) -> str:
        if not analysis or run.id not in edges:
            return ""
        redundancy = analysis.reliability.redundancy[[edges[run.id]]]
        return grade_names()[grades(redundancy)[0]] if redundancy[0] else _("unchecked")

    sigma = result(lambda a: a.network.sigma, 1e3)
    breaches = analysis.field.by_run if analysis else {}
    pairs = (
        {
            run.id: pair
            for pair in sorted(analysis.pairs, key=lambda pair: pair.ratio)  # of several, the worst stays
            for whole in (pair.forward, pair.back)
            for run in analysis.sections.runs_of(whole)
        }
        if analysis
        else {}
    )
    columns = [
        Column("start", _("From"), lambda run: run.start),
        Column("end", _("To"), lambda run: run.end),
        Column("dh_m", _("Δh, m"), lambda run: run.dh_m, 5, _("Measured height of To less that of From."), True),
        Column("station_count", _("Stations"), lambda run: run.station_count, 0, _("Number of instrument setups.")),
        Column("length_m", _("Length, m"), lambda run: run.length_m, 1, _("Sum of back and fore distances.")),
        Column(
            "sigma_m",
            _("σ, mm"),
            lambda run: scaled(run.sigma_m, 1e3) or sigma(run),
            2,
            _("Expected error of the run: its own if given, else from its stations or length."),
        ),
        Column(
            "residual",
            _("v, mm"),
            result(lambda a: a.adjustment.residual, 1e3),
            2,
            _("Residual: adjusted less measured height difference."),
            True,
        ),
        Column(
            "adjusted",
            _("Adjusted Δh, m"),
            adjusted,
            5,
            _("Measured height difference plus corrections and residual."),
            True,
        ),
        Column(
            "w",
            _("w"),
            result(lambda a: a.reliability.w),
            1,
            _("The residual in units of its own expected size. Beyond about 3 it points to a blunder."),
            True,
        ),
        Column(
            "redundancy",
            _("r"),
            result(lambda a: a.reliability.redundancy),
            2,
            _("Redundancy number: the share of an error that shows in this run's residual. 0 means unchecked."),
        ),
        Column(
            "grade", _("Checked"), grade, tip=_("How well the other runs check this one, by its redundancy number.")
        ),
        Column(
            "found",
            _("Found 9 in 10, mm"),
            result(lambda a: a.reliability.found, 1e3),
            1,
            _("The size of blunder that the search names nine times in ten. A smaller one may well hide."),
        ),
        Column(
            "mdb",
            _("MDB, mm"),
            result(lambda a: a.reliability.mdb, 1e3),
            1,
            _("Minimal detectable blunder: a smaller one could well be hiding in this run."),
        ),
        Column(
            "external",
            _("Shift, mm"),
            result(lambda a: a.reliability.external, 1e3),
            1,
            _("External reliability: the most that a blunder of MDB size would shift any height."),
        ),
        Column(
            "identifiable",
            _("Locatable"),
            locatable,
            tip=_("Whether a blunder here could be pinned on this run, rather than on a group of runs."),
        ),
        Column(
            "min",
            _("Min, mm"),
            result(lambda a: a.intervals.low, 1e3),
            1,
            _("A blunder of this size fails the run's shortest polygon about one time in four."),
        ),
        Column(
            "max",
            _("Max, mm"),
            result(lambda a: a.intervals.high, 1e3),
            1,
            _("A blunder of this size fails the run's shortest polygon about three times in four."),
        ),
        Column(
            "caught",
            _("Caught, %"),
            result(lambda a: a.intervals.probability, 100),
            0,
            _("The chance that the run's shortest polygon fails for the blunder that is to be caught."),
        ),
        *(correction_columns(analysis) if analysis else ()),
        Column("imbalance", _("Imbalance, m"), summed_imbalance, 1, _("Back distances less fore distances."), True),
        Column(
            "discrepancy",
            _("d, mm"),
            lambda run: pairs[run.id].discrepancy_m * 1e3 if run.id in pairs else None,
            2,
            _("Discrepancy: this run's section plus the section back."),
            True,
        ),
        Column("checks", _("Field checks"), lambda run: breach_summary(breaches.get(run.id, ()))),
        Column("status", _("Status"), lambda run: run_status(analysis, run)),
        Column("class_name", _("Class"), lambda run: run.class_name, tip=_("Blank: the project's class.")),
        Column("reason", _("Reason"), lambda run: run.reason, tip=_("Why the run was edited or disabled.")),
        Column("source", _("Source"), lambda run: source_text(run.file, run.row), tip=_("File and row.")),
    ]
    return unit.columns(columns)


def _nth(readings: tuple[Reading, ...], index: int) -> float | None:
    return readings[index].value_m if index < len(readings) else None


def station_columns(unit: Unit, analysis: Analysis | None = None) -> list[Column]:
    """Rows are StationRow."""
    second = _("The second reading on the same staff, if one was taken.")
    breaches = analysis.field.by_run if analysis else {}

    def checks(row: StationRow) -> str:
        found = breaches.get(row.run.id)
        return breach_summary(breach for breach in found if breach.station == row.position) if found else ""

    columns = [
        Column(
            "run",
            _("Run"),
            attrgetter("run.label"),
            sort_by=(attrgetter("run.start"), attrgetter("run.end")),
            part_of=attrgetter("run"),
        ),
        Column("back", _("Back point"), lambda row: row.station.back),
        Column("fore", _("Fore point"), lambda row: row.station.fore),
        Column("backsight", _("Backsight, m"), lambda row: _nth(row.station.backsights, 0), 5),
        Column("foresight", _("Foresight, m"), lambda row: _nth(row.station.foresights, 0), 5),
        Column("back_distance", _("Back dist., m"), lambda row: mean_distance(row.station.backsights), 2),
        Column("fore_distance", _("Fore dist., m"), lambda row: mean_distance(row.station.foresights), 2),
        Column("rise", _("Rise, m"), lambda row: dh if (dh := row.station.dh_m) >= 0 else None, 5),
        Column("fall", _("Fall, m"), lambda row: -dh if (dh := row.station.dh_m) < 0 else None, 5),
        Column("backsight2", _("Backsight 2, m"), lambda row: _nth(row.station.backsights, 1), 5, second),
        Column("foresight2", _("Foresight 2, m"), lambda row: _nth(row.station.foresights, 1), 5, second),
        Column(
            "imbalance",
            _("Imbalance, m"),
            lambda row: row.station.imbalance_m,
            2,
            _("Back distances less fore distances."),
            True,
        ),
        Column(
            "difference",
            _("Difference, mm"),
            lambda row: scaled(row.station.difference_m, 1e3),
            2,
            _("Between the two height differences of this station."),
            True,
        ),
        Column("checks", _("Field checks"), checks),
        Column(
            "intermediates",
            _("Intermediates"),
            lambda row: ", ".join(s.point for s in sights) if (sights := row.station.intermediates) else "",
            tip=_("Points sighted from this station. Their heights are under Marks."),
        ),
        Column("status", _("Status"), lambda row: _("edited") if row.station.original else ""),
        Column("reason", _("Reason"), lambda row: row.station.reason, tip=_("Why the station was edited.")),
        Column(
            "source",
            _("Source"),
            lambda row: source_text(row.run.file, row.station.row),
            tip=_("File and row."),
            sort_by=(attrgetter("run.file"), attrgetter("station.row")),
        ),
    ]
    return unit.columns(columns)


def station_rows(runs: tuple[Run, ...]) -> list[StationRow]:
    rows: list[StationRow] = []
    for run in runs:
        rows += map(StationRow, repeat(run), count(), run.stations)
    return rows
