"""Intermediate sights that are observations of the network: on a benchmark, or as the only tie between two parts.

The project is left as it is. Each such sight becomes a run here, and a run is cut where its set-up stood on a
turning point.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, count, pairwise
from statistics import median_low
from typing import NamedTuple

from msgspec.structs import replace

from levelgui.engine.network import measured, station_shares
from levelgui.model import Cycle, Intermediate, Line, Project, Run, Station
from levelgui.model.counters import AGREEMENT_M
from levelgui.model.edits.files import unused_name
from levelgui.model.observations import summed
from levelgui.model.rough_heights import RoughHeights
from levelgui.model.turning_points import is_numeric


@dataclass(eq=False)
class Observed:
    runs: list[Run]  # what is adjusted
    setups: list[tuple[Line, Station]] = field(default_factory=list)  # without a foresight; each stands on a mark
    made: list[Run] = field(default_factory=list)  # the runs that the project does not hold
    origin: dict[int, int] = field(default_factory=dict)  # the project's run that each of those comes from, if any

    @property
    def lone(self) -> list[str]:
        return [station.back for _line, station in self.setups]


class _Setup(NamedTuple):
    station: Station
    line: Line | None  # of one without a foresight
    run: Run | None  # None: it stands on the mark `station.back`
    place: int  # of its back point in the run


def station_ends(run: Run) -> tuple[str, str]:
    """In the order of its stations."""
    return (run.end, run.start) if run.reversed else (run.start, run.end)


def _setups(cycle: Cycle, runs: Sequence[Run]) -> Iterator[_Setup]:
    for run in (run for run in runs if run.stations):
        yield from (_Setup(s, None, run, i) for i, s in enumerate(run.stations) if s.intermediates)
    for line in cycle.lines:
        for station in line.unfinished:
            passed = [
                _Setup(station, line, run, i)
                for run in cycle.runs
                if run.line == line.id
                for i, other in enumerate(run.stations, 1)
                if other.fore == station.back and (other.row or 0) <= (station.row or 0)
            ]
            if not passed or not (own := passed[-1].run):
                yield _Setup(station, line, None, 0)
            elif own.enabled:
                yield passed[-1]
            elif passed[-1].place == len(own.stations) and any(station.back in station_ends(r) for r in runs):
                yield _Setup(station, line, None, 0)


def _tying(project: Project, runs: Sequence[Run], setups: Sequence[_Setup]) -> set[int]:
    """The identities of the sights that are observations."""
    sights = [(setup, sight) for setup in setups for sight in setup.station.intermediates if not sight.as_run]
    known = {name for name, mark in project.marks.items() if mark.role != "new" and not mark.ends_only}
    chosen = {id(sight) for setup, sight in sights if sight.point in known and sight.point != setup.station.back}
    heights = RoughHeights(runs, project.marks)

    def rise(setup: _Setup, sight: Intermediate) -> tuple[str, float]:
        climbed = sum(station.dh_m for station in setup.run.stations[: setup.place]) if setup.run else 0.0
        start = station_ends(setup.run)[0] if setup.run else setup.station.back
        return start, climbed + setup.station.backsight_m - sight.reading.value_m

    for setup, sight in sights:
        if id(sight) in chosen:
            start, dh_m = rise(setup, sight)
            heights.tie(start, sight.point, dh_m)
    marks = {name for run in runs for name in (run.start, run.end)} | {s.station.back for s in setups if not s.run}
    if len({heights.find(name)[0] for name in marks}) < 2:
        return chosen
    seen: dict[str, dict[Hashable, float]] = defaultdict(dict)  # each point's height in each part
    part_of = {}
    for setup, sight in sights:
        start, dh_m = rise(setup, sight)
        part_of[id(sight)], height = heights.find(start)
        if sight.point in marks:
            seen[sight.point].setdefault(*heights.find(sight.point))
        seen[sight.point].setdefault(part_of[id(sight)], height + dh_m)
    shared = _shared(seen)
    return chosen | {id(sight) for _setup, sight in sights if (sight.point, part_of[id(sight)]) in shared}


def _shared(seen: dict[str, dict[Hashable, float]]) -> set[tuple[str, Hashable]]:
    """Crews count their sights from 1 again and again, so a plain number ties only where most such numbers agree."""
    offsets: dict[tuple[Hashable, Hashable], dict[str, float]] = defaultdict(dict)
    for name, parts in seen.items():
        for a, b in combinations(sorted(parts, key=str)[:20], 2):
            offsets[a, b][name] = parts[a] - parts[b]
    found = set()
    for pair, by_name in offsets.items():
        middle = median_low(by_name.values())
        agreeing = {name for name, offset in by_name.items() if abs(offset - middle) <= AGREEMENT_M}
        trusted = agreeing if len(agreeing) > max(1, len(by_name) / 2) else set()
        found |= {(name, part) for name in by_name if name in trusted or not is_numeric(name) for part in pair}
    return found


def observed_in(project: Project, cycle: Cycle) -> Observed:
    runs = measured(cycle.runs)
    setups = list(_setups(cycle, runs))
    if not setups:
        return Observed(runs)
    tying = _tying(project, runs, setups)
    result, ids = Observed([]), count(project.next_run_id())
    taken = {name for run in runs for name in (run.start, run.end)}
    cuts: dict[int, dict[int, str]] = defaultdict(dict)

    def flagged(station: Station) -> Station:
        sights = (replace(sight, as_run=True) if id(sight) in tying else sight for sight in station.intermediates)
        return replace(station, intermediates=tuple(sights)) if station.intermediates else station

    def back_mark(setup: _Setup) -> str:
        if setup.run is None:
            return setup.station.back
        names = cuts[setup.run.id]
        names[0], names[len(setup.run.stations)] = station_ends(setup.run)
        if setup.place not in names:
            names[setup.place] = unused_name(f"{setup.station.back}@{setup.station.row}", taken)
            taken.add(names[setup.place])
        return names[setup.place]

    sight_runs = []
    for setup in setups:
        station, source = setup.station, setup.run or setup.line
        for sight in (sight for sight in station.intermediates if id(sight) in tying):
            own = Station(back_mark(setup), sight.point, station.backsights, (sight.reading,))
            values, stations = (
                summed([own]),
                (replace(own, temperature_c=station.temperature_c, applied=station.applied),),
            )
            run = Run(next(ids), own.back, own.fore, values.dh_m, 1, values.length_m, stations=stations)
            class_name = setup.run.class_name if setup.run else None
            sight_runs.append(replace(run, class_name=class_name, file=source and source.file, row=sight.reading.row))
            result.origin |= {run.id: setup.run.id} if setup.run else {}
        if setup.line:
            result.setups.append((setup.line, replace(flagged(station), back=back_mark(setup))))
    for run in runs:
        whole = replace(run, stations=tuple(map(flagged, run.stations))) if run.id in cuts else run
        pieces = list(_pieces(whole, cuts[run.id], project, ids)) if len(cuts.get(run.id, ())) > 2 else []
        result.runs += pieces or [whole]
        result.made += pieces
        result.origin |= {piece.id: run.id for piece in pieces}
    result.runs += sight_runs
    result.made += sight_runs
    return result


def _pieces(run: Run, names: dict[int, str], project: Project, ids: Iterator[int]) -> Iterator[Run]:
    shares = station_shares(run, project.settings)
    typed_over = (-1 if run.reversed else 1) * (run.dh_m or 0.0) - (summed(run.stations).dh_m or 0.0)
    for first, stop in pairwise(sorted(names)):
        stations, share = run.stations[first:stop], sum(shares[first:stop])
        values = summed(stations)
        yield replace(
            run,
            id=next(ids),
            start=names[first],
            end=names[stop],
            dh_m=(values.dh_m or 0.0) + share * typed_over,
            station_count=values.station_count,
            length_m=values.length_m or (run.length_m and run.length_m * share),
            sigma_m=run.sigma_m and run.sigma_m * share**0.5,
            row=stations[0].row,
            reversed=False,
            original=None,
            stations=stations,
        )
