"""The lines of a cycle, and how each closes."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from levelgui.engine.adjustment import Adjustment
from levelgui.engine.field import Means
from levelgui.engine.lines.ties import Observed
from levelgui.engine.network import Network
from levelgui.engine.polygons import Polygons, Steps
from levelgui.model import Cycle, Line, Run, Settings, Station


class Leg(NamedTuple):
    run: Run
    backwards: bool

    @property
    def start(self) -> str:
        return self.run.end if self.backwards else self.run.start

    @property
    def end(self) -> str:
        return self.run.start if self.backwards else self.run.end


class Closure(NamedTuple):
    """Of a loop, or of a stretch between two benchmarks: one of `polygons`. Measured less known."""

    legs: Sequence[Leg]
    polygons: Polygons
    number: int

    @property
    def misclosure_m(self) -> float:
        return float(self.polygons.misclosure[self.number])

    @property
    def on_means(self) -> bool:
        """Whether the misclosure takes sections that were levelled more than once at their means."""
        return bool(self.polygons.on_means[self.number])

    @property
    def own_misclosure_m(self) -> float:
        """Of this line's runs alone."""
        return float(self.polygons.own_misclosure[self.number])

    @property
    def allowed_m(self) -> float:
        return float(self.polygons.tolerance[self.number])

    @property
    def passes(self) -> bool:
        return not self.polygons.fails[self.number]

    @property
    def by_standard(self) -> bool:
        return bool(self.polygons.by_standard[self.number])

    @property
    def ratio(self) -> float:
        return abs(self.misclosure_m) / self.allowed_m

    @property
    def is_loop(self) -> bool:
        return self.legs[0].start == self.legs[-1].end


@dataclass(eq=False)
class LevelLine:
    """An unbroken stretch of a logged line, or a chain of typed runs."""

    legs: list[Leg]
    source: Line | None
    number: int  # in its file
    setups: list[Station]  # without a foresight
    closures: Sequence[Closure] = ()  # the whole loop first, if it is one
    checked: bool = False  # in any part, by anything

    @property
    def start(self) -> str:
        return self.legs[0].start if self.legs else self.setups[0].back

    @property
    def end(self) -> str:
        return self.legs[-1].end if self.legs else self.start

    @property
    def is_loop(self) -> bool:
        return bool(self.legs) and self.start == self.end

    @property
    def file(self) -> str | None:
        return (self.source or self.legs[0].run).file

    @property
    def row(self) -> int | None:
        return self.legs[0].run.row if self.legs else self.setups[0].row

    @cached_property
    def stations(self) -> int | None:
        counts = [leg.run.station_count or 0 for leg in self.legs]
        return (sum(counts) or len(self.setups)) if all(counts) else None

    @cached_property
    def length_m(self) -> float | None:
        lengths = [leg.run.length_m or 0.0 for leg in self.legs]
        return sum(lengths) if lengths and all(lengths) else None

    @property
    def closes_on(self) -> Literal["itself", "benchmarks", "network"] | None:
        return "itself" if self.is_loop else "benchmarks" if self.closures else "network" if self.checked else None

    @property
    def closure(self) -> Closure | None:
        """The one that speaks for the line."""
        if self.is_loop and (not self.closures[0].passes or all(closure.passes for closure in self.closures)):
            return self.closures[0]
        return max(self.closures, key=lambda closure: closure.ratio, default=None)


def unbroken(runs: Iterable[Run]) -> dict[int | None, list[list[Leg]]]:
    """By line: its runs as they were measured, parted wherever one does not go on from the last."""
    found: dict[int | None, list[list[Leg]]] = defaultdict(list)
    for run in runs:
        if run.stations and run.line is not None:
            leg, parts = Leg(run, run.reversed), found[run.line]
            if not parts or parts[-1][-1].end != leg.start:
                parts.append([])
            parts[-1].append(leg)
    return found


def _logged(cycle: Cycle, observed: Observed) -> Iterator[LevelLine]:
    parts, setups, numbers = unbroken(observed.runs), defaultdict(list), Counter[str | None]()
    for line, station in observed.setups:
        setups[line.id].append(station)
    filled = {run.line for run in cycle.runs}
    for line in cycle.lines:
        numbers[line.file] += line.id in filled or bool(line.unfinished)
        made = [LevelLine(legs, line, numbers[line.file], []) for legs in parts.get(line.id, ())]
        for station in setups[line.id]:
            if not (own := [part for part in made if part.end == station.back]):
                made += (own := [LevelLine([], line, numbers[line.file], [])])
            own[-1].setups.append(station)
        yield from made


def _typed(adjustment: Adjustment) -> Iterator[LevelLine]:
    """Chains end at benchmarks and junctions. A spur makes no junction of the loop that it leaves."""
    network = adjustment.network
    runs, marks = network.runs, len(network.names)
    typed = np.array([not run.stations and run.line is None for run in runs], dtype=bool)
    origin = np.c_[network.start, network.end][: len(runs)].ravel()  # of each step
    place = 2 * origin + np.repeat(adjustment.labels[: len(runs)] != 0, 2)
    held = network.fixed.copy()
    held[network.end[len(runs) :]] = True
    degree, of_typed = (np.bincount(place, counted, 2 * marks) for counted in (None, np.repeat(typed, 2)))
    inner = ((degree == 2) & (of_typed == 2))[place] & ~held[origin]
    steps, both = np.arange(len(origin)), np.zeros(2 * marks, dtype=np.intp)
    np.bitwise_xor.at(both, place, steps)
    onward = np.where(inner, both[place] ^ steps, -1)[steps ^ 1].tolist()
    closes = held[origin].reshape(-1, 2).all(1) | (origin[::2] == origin[1::2])
    seen, numbers = set(), Counter[str | None]()
    for edge in np.flatnonzero(typed & (inner.reshape(-1, 2).any(1) | closes)).tolist():
        if edge in seen:
            continue
        ways: tuple[Steps, Steps] = ([], [])
        for way, step in zip(ways, (2 * edge, onward[2 * edge + 1]), strict=True):
            while step >= 0 and step >> 1 not in seen:
                seen.add(step >> 1)
                way.append(step)
                step = onward[step]
        numbers[runs[edge].file] += 1
        legs = [Leg(runs[step >> 1], bool(step & 1)) for step in (*(s ^ 1 for s in reversed(ways[1])), *ways[0])]
        yield LevelLine(legs, None, numbers[runs[edge].file], [])


def _close(lines: Sequence[LevelLine], network: Network, means: Means | None, settings: Settings) -> None:
    """Fill in their closures."""
    weighted = {network.names[network.end[edge]]: edge for edge in range(len(network.runs), network.edge_count)}
    held = {network.names[mark] for mark in np.flatnonzero(network.fixed).tolist()} | weighted.keys()
    stretches = [(line, legs) for line in lines for legs in _stretches(line, held)]
    walks = []
    for _line, legs in stretches:
        steps = [2 * network.edge_of[leg.run.id] + leg.backwards for leg in legs]
        ends = (legs[0].start, legs[-1].end) if legs[0].start != legs[-1].end else ()
        walks.append(steps + [2 * weighted[name] + back for back, name in enumerate(ends) if name in weighted])
    polygons = Polygons.along(network, settings, walks, means) if walks else None
    for number, (line, legs) in enumerate(stretches):
        assert polygons
        line.closures = (*line.closures, Closure(legs, polygons, number))


def _stretches(line: LevelLine, held: set[str]) -> list[list[Leg]]:
    legs = line.legs
    stops = [i for i, leg in enumerate(legs) if leg.start in held]
    if not line.is_loop:
        return [legs[a:b] for a, b in pairwise(stops + [len(legs)] * (line.end in held))]
    return [legs, *((legs * 2)[a:b] for a, b in pairwise([*stops, stops[0] + len(legs)]))] if len(stops) > 1 else [legs]


def find_lines(
    cycle: Cycle,
    observed: Observed,
    adjustment: Adjustment,
    as_measured: Network,
    means_in: Callable[[Network], Means | None],
    settings: Settings,
) -> tuple[LevelLine, ...]:
    """In input order. `as_measured` is the network without means of forward and back runs."""
    network = adjustment.network
    logged, typed = list(_logged(cycle, observed)), list(_typed(adjustment))
    _close(logged, as_measured, means_in(as_measured) if logged else None, settings)
    _close(typed, network, means_in(network) if typed else None, settings)
    bridges = set(network.run_ids[adjustment.labels[: len(network.runs)] == 0].tolist())
    if as_measured is not network:  # a mean is checked by its own runnings
        single = {id(run) for run in as_measured.runs}
        bridges &= {run.id for run in network.runs if id(run) in single}
    for line in (*logged, *typed):
        line.checked = any(leg.run.id not in bridges for leg in line.legs)
    files: dict[str | None, int] = {source.name: i for i, source in enumerate(cycle.sources)}
    return tuple(sorted((*logged, *typed), key=lambda line: files.get(line.file, len(files))))
