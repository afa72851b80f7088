"""Recognising, by their content, stations and runs that have arrived before."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from levelgui.i18n import N_
from levelgui.model.import_warnings import SAME_ROWS
from levelgui.model.notices import listing, notice
from levelgui.model.observations import Intermediate, Line, Reading, Run, Station
from levelgui.model.project import FileContent, Project
from levelgui.model.turning_points import UNNAMED
from levelgui.progress import watched

_STREAK = 3  # stations in a row that cannot be equal by chance
_LEFT_OUT = N_("What is in these rows is in {other} already, and is taken once: {rows}.")
_CONTINUED = N_("This line continues one in {other}, and takes its place. Their common stations count once.")
_RENAMED = N_("These sights have the readings of some in {other}, under other names. Those names stay: {names}.")


def _point(name: str) -> str:
    return "" if name.startswith(UNNAMED) else name.partition("@")[0]


def _values(readings: Iterable[Reading]) -> Hashable:
    return tuple([(round(r.value_m * 1e6), r.distance_m and round(r.distance_m * 1e3)) for r in readings])


def _station_key(station: Station) -> Hashable:
    station = station.original or station
    return _point(station.back), _point(station.fore), _values(station.backsights), _values(station.foresights)


def _sight_key(station: Station, sight: Intermediate) -> Hashable:
    return _point(station.back), _values((station.backsights[0], sight.reading))


def _sight_count(stations: Iterable[Station]) -> int:
    return sum(len(station.intermediates) for station in stations)


def _run_key(run: Run) -> Hashable:
    values = run.original or run.values
    return values.start, values.end, values.dh_m and round(values.dh_m * 1e7)


class _Known(NamedTuple):
    file: str
    keys: list[Hashable]
    sights: int
    replaceable: int | None  # its id, if it is in the same cycle and the user has not touched it


class Sifted(NamedTuple):
    content: FileContent  # what is new
    replaced: list[int]  # the ids of lines that it continues
    seen_in: dict[int | None, str]  # by the row of a line or run that holds nothing new


class Arrivals:
    """What has arrived so far. Equal rows within one file or sheet are real repeats, and stay."""

    def __init__(self, project: Project | None = None, cycle: int | None = None) -> None:
        """Typed runs count only in `cycle`: two cycles may well agree in them."""
        self._stations: dict[Hashable, list[tuple[_Known, int]]] = defaultdict(list)
        self._sights: dict[Hashable, tuple[str, str]] = {}  # the file, and the point
        self._runs: dict[Hashable, list[str]] = defaultdict(list)
        for index, own in enumerate(project.cycles if project else ()):
            by_line = defaultdict(list)
            for run in sorted((*own.runs, *own.deleted), key=lambda run: run.row or 0):
                if run.file and run.stations:
                    by_line[run.line].append(run)
                elif run.file and index == cycle:
                    self._runs[_run_key(run)].append(run.file)
            deleted = {run.line for run in own.deleted}
            for line in own.lines:
                runs = by_line[line.id]
                stations = [station for run in runs for station in run.stations]
                touched = any(r.original or r.class_name or r.reversed or not r.enabled for r in runs) or any(
                    s.original or s.ends_at_mark or any(sight.as_run for sight in s.intermediates) for s in stations
                )
                free = index == cycle and not touched and not line.unfinished and line.id not in deleted
                self._note_line(line.file or "", line, stations, line.id if free else None)

    def _note_line(self, file: str, line: Line, stations: Sequence[Station], replaceable: int | None) -> None:
        known = _Known(file, [_station_key(station) for station in stations], _sight_count(stations), replaceable)
        for place, key in enumerate(known.keys):
            if len(self._stations[key]) < 8:
                self._stations[key].append((known, place))
        self._sights.update(
            (_sight_key(s.original or s, sight), (file, _point(sight.point)))
            for s in (*stations, *line.unfinished)
            for sight in (s.original or s).intermediates
        )

    def note(self, content: FileContent, file: str, first_line: int | None = None) -> None:
        """`first_line` is the id that its first line has been given."""
        for place, (line, stations) in enumerate(content.lines):
            self._note_line(file, line, stations, None if first_line is None else first_line + place)
        for run in content.runs:
            self._runs[_run_key(run)].append(file)

    def _common_start(self, stations: Sequence[Station]) -> tuple[int, _Known | None, int]:
        """How many of the first stations are those of a known line, and from which of its stations on."""
        best: tuple[int, _Known | None, int] = (0, None, 0)
        for known, first in self._stations.get(_station_key(stations[0]), ()) if stations else ():
            pairs = enumerate(zip(map(_station_key, stations), known.keys[first:], strict=False))
            count = min(len(stations), len(known.keys) - first)
            count = next((i for i, (new, old) in pairs if new != old), count)
            if count > best[0] and (count >= _STREAK or count == len(stations) or count == len(known.keys)):
                best = (count, known, first)
        return best

    def _new_setups(self, stations: Iterable[Station]) -> Iterator[Station]:
        for station in stations:
            if sights := tuple(s for s in station.intermediates if _sight_key(station, s) not in self._sights):
                yield replace(station, fore="", foresights=(), intermediates=sights, stored_dh_m=None)

    def sift(self, content: FileContent) -> Sifted:
        file, lines, replaced, said = content.source.name, [], [], []
        seen_in: dict[int | None, str] = {}
        rows: dict[str, list[str]] = defaultdict(list)
        for line, stations in watched(content.lines) if self._stations or self._sights else ():
            count, known, first = self._common_start(stations)
            setups = tuple(self._new_setups((*stations[:count], *line.unfinished)))
            renamed = [
                sight.point
                for station in stations[:count]
                for sight in station.intermediates
                if self._sights.get(_sight_key(station, sight), ("", _point(sight.point)))[1] != _point(sight.point)
            ]
            if known and renamed:
                said.append(
                    notice(_RENAMED, file=file, row=line.row, other=known.file, names=listing(dict.fromkeys(renamed)))
                )
            news = count < len(stations) or bool(setups)
            whole = known and not first and count == len(known.keys) and _sight_count(stations[:count]) >= known.sights
            if known and known.replaceable is not None and news and whole and not renamed:
                replaced.append(known.replaceable)
                said.append(notice(_CONTINUED, level="info", file=file, row=line.row, other=known.file))
                lines.append((line, stations))
                continue
            if known or (line.unfinished and not setups):
                other = (
                    known.file
                    if known
                    else self._sights[_sight_key(own := line.unfinished[0], own.intermediates[0])][0]
                )
                rows[other].append(f"{line.row}–{stations[count - 1].row}" if count > 1 else str(line.row))
                seen_in |= {} if news else {line.row: other}
            if known and count < len(stations):
                line = replace(line, row=stations[count].row, start_height_m=None, stored_dh_m=None)
            if news or not (stations or line.unfinished):
                lines.append((replace(line, unfinished=setups), stations[count:]))
        content = replace(content, lines=tuple(lines)) if self._stations or self._sights else content
        twins = self._twins(content.runs)
        if len(twins) >= _STREAK or 2 * len(twins) > max(len(content.runs), 2) or self._all_of_a_file(twins):
            for place, other in twins.items():
                rows[other].append(str(content.runs[place].row))
                seen_in[content.runs[place].row] = other
            content = without_runs(content, twins.keys())
        elif twins:
            places = listing(content.runs[place].row for place in twins)
            said.append(notice(SAME_ROWS, file=file, other=next(iter(twins.values())), rows=places))
        said += [notice(_LEFT_OUT, level="info", file=file, other=o, rows=listing(r, 24)) for o, r in rows.items()]
        source = replace(content.source, notices=(*content.source.notices, *said))
        return Sifted(replace(content, source=source), replaced, seen_in)

    def _twins(self, runs: Sequence[Run]) -> dict[int, str]:
        """By place. A run that was known once accounts for one."""
        used, found = Counter[Hashable](), {}
        for place, run in enumerate(runs) if self._runs else ():
            key = _run_key(run)
            if run.dh_m is not None and used[key] < len(files := self._runs.get(key, ())):
                found[place] = files[used[key]]
                used[key] += 1
        return found

    def _all_of_a_file(self, twins: dict[int, str]) -> bool:
        sizes = Counter(file for files in self._runs.values() for file in files) if twins else Counter()
        return any(1 < count == sizes[file] for file, count in Counter(twins.values()).items())


def without_runs(content: FileContent, places: Iterable[int]) -> FileContent:
    gone = set(places)
    kept = {old: new for new, old in enumerate(i for i in range(len(content.runs)) if i not in gone)}
    correlations = tuple((kept[a], kept[b], rho) for a, b, rho in content.run_correlations if a in kept and b in kept)
    return replace(content, runs=tuple(content.runs[i] for i in kept), run_correlations=correlations)
