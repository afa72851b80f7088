"""What the user changed in the data, in words."""

from collections.abc import Iterator
from typing import NamedTuple

from levelgui.i18n import _
from levelgui.model import Cycle, Mark, Project, Reading, Run, Station
from levelgui.model.edits.decisions import applied
from levelgui.model.observations import summed
from levelgui.model.project import Control
from levelgui.report.document import Column, plain, role_names, scaled
from levelgui.report.network.run_tables import source_text


class Change(NamedTuple):
    run: str
    what: str
    before: str
    after: str
    reason: str
    source: str


def change_columns() -> list[Column]:
    titles = (_("Run or mark"), _("Change"), _("Before"), _("Now"), _("Reason"), _("Source"))
    return [Column(key, title, getattr(Change, key).__get__) for key, title in zip(Change._fields, titles, strict=True)]


def _run_facts(run: Run, original: bool) -> dict[str, str]:
    values = (run.original if original else None) or run.values
    return {
        _("From"): values.start,
        _("To"): values.end,
        _("Δh, m"): plain(values.dh_m),
        _("Stations"): plain(values.station_count),
        _("Length, m"): plain(values.length_m),
        _("σ, mm"): plain(scaled(values.sigma_m, 1e3)),
    }


def _station_facts(station: Station) -> dict[str, str]:
    def values(readings: tuple[Reading, ...]) -> str:
        return " / ".join(plain(reading.value_m) for reading in readings)

    def distances(readings: tuple[Reading, ...]) -> str:
        return " / ".join(plain(reading.distance_m) for reading in readings)

    return {
        _("Back point"): station.back,
        _("Fore point"): station.fore,
        _("Backsight, m"): values(station.backsights),
        _("Foresight, m"): values(station.foresights),
        _("Back dist., m"): distances(station.backsights),
        _("Fore dist., m"): distances(station.foresights),
        _("Intermediates"): ", ".join(sight.point for sight in station.intermediates),
    }


def station_changes(run: Run, station: Station) -> Iterator[Change]:
    if station.original:
        before, source = _station_facts(station.original), source_text(run.file, station.row)
        for what, now in _station_facts(station).items():
            if now != before[what]:
                yield Change(run.label, what, before[what], now, station.reason or run.reason, source)


def run_changes(run: Run, typed_in: bool = True) -> Iterator[Change]:
    source = source_text(run.file, run.row)
    if not run.enabled:
        yield Change(run.label, _("disabled"), plain(run.dh_m), "", run.reason, source)
    # A run that only follows its stations has nothing to add to their changes.
    if run.original and not (run.stations and run.values == summed(run.stations)):
        before = _run_facts(run, original=True)
        for what, now in _run_facts(run, original=False).items():
            if now != before[what]:
                yield Change(run.label, what, before[what], now, run.reason, source)
    for station in run.stations:
        yield from station_changes(run, station)
        if typed_in and run.file is None:
            facts = _station_facts(station)
            readings = f"{facts[_('Backsight, m')]} − {facts[_('Foresight, m')]}"
            yield Change(f"{station.back} → {station.fore}", _("station typed in"), "", readings, station.reason, "")


def _mark_changes(name: str, mark: Mark) -> Iterator[Change]:
    def facts(control: Control) -> dict[str, str]:
        return {
            _("Role"): role_names()[control.role],
            _("Known height, m"): plain(control.height_m),
            _("Known σ, mm"): plain(scaled(control.sigma_m, 1e3)),
        }

    before = facts(mark.original or mark.control)
    for what, now in facts(mark.control).items():
        if now != before[what]:
            yield Change(name, what, before[what], now, mark.reason, "")


def all_changes(project: Project, cycle: Cycle, typed_in: bool = True) -> list[Change]:
    """Answers and fixes that bear on many runs at once come first, then benchmarks, then runs.

    `typed_in` also lists each station of a book that was typed rather than imported.
    """
    changes = [Change("", str(made.outcome), "", "", str(made.about), "") for made in applied(project, [cycle])]
    changes += [change for name, mark in project.marks.items() if mark.original for change in _mark_changes(name, mark)]
    changes += [change for run in cycle.runs for change in run_changes(run, typed_in)]
    for run in cycle.deleted:
        dh_m = (run.original or run).dh_m
        changes.append(Change(run.label, _("deleted"), plain(dh_m), "", run.reason, source_text(run.file, run.row)))
    return changes
