"""Naming a blunder's cause: which ordinary mistakes would make the suspect fit the rest of the network.

Each explanation is scored by prior × likelihood and compared with "a blunder of no particular size".
One that could not beat that by a wide margin even with a perfect fit is not offered: its match means nothing.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from math import exp, log, pi, sqrt
from string import digits

import numpy as np
from msgspec.structs import replace

from levelgui.engine.blunders import slips
from levelgui.engine.blunders.hypotheses import Hypotheses
from levelgui.engine.blunders.retrace import StationHint, locate_station
from levelgui.engine.blunders.search import BlunderSearch, Suspect
from levelgui.engine.blunders.slips import Slip
from levelgui.model import Run, Settings
from levelgui.model.edits.fixes import Fix

_FITS = 3.0  # in σ
_TELLING = 10.0
_LARGEST_GROUP = 40
_MOST_CAUSES = 5
_LARGEST_MOVEMENT_M = 1.0
_NAME_PRIOR = 0.25 / 2  # for each end


@dataclass(frozen=True)
class Cause:
    kind: str
    score: float
    misfit_m: float
    fix: Fix | None  # None where the group is too large to say which run
    run: Run | None = None
    value: float | None = None  # the corrected number
    detail: str = ""


@dataclass(frozen=True)
class Diagnosis:
    causes: tuple[Cause, ...]
    station: StationHint | None


def diagnose(
    tests: Hypotheses, search: BlunderSearch, suspect: Suspect, settings: Settings, without_fix: Container[int]
) -> Diagnosis:
    if search.disturbed_mark(suspect):
        return Diagnosis((), None)
    runs = tests.adjustment.network.runs
    sigma = settings.station_sigma_m * search.scale
    hints = (locate_station(runs[edge], runs, suspect.size_m, sigma) for edge in suspect.runs[:_LARGEST_GROUP])
    causes = sorted(_Finder(tests, search, suspect).causes(), key=lambda cause: -cause.score)
    # A mean, or a run that a sight has made, is not in the project, so there is nothing in it to correct.
    causes = [cause for cause in causes if not (cause.run and cause.run.id in without_fix)]
    return Diagnosis(tuple(causes[:_MOST_CAUSES]), next(filter(None, hints), None))


class _Finder:
    def __init__(self, tests: Hypotheses, search: BlunderSearch, suspect: Suspect) -> None:
        self.tests, self.search, self.suspect = tests, search, suspect
        self.network = tests.adjustment.network
        self.share = 1 / len(suspect.group)
        self.free = np.isin(self.network.part, self.network.part[self.network.datum])
        self.unexplained = 0.3 / (2 * abs(suspect.size_m) * log(1e4))  # sizes spread evenly over four decades

    def _score(self, prior: float, misfit: float, sd: float) -> float | None:
        peak = prior / (sd * sqrt(2 * pi))
        telling = peak >= _TELLING * self.unexplained and abs(misfit) <= _FITS * sd
        return peak * exp(-((misfit / sd) ** 2) / 2) if telling else None

    def _could_tell(self, prior: float) -> bool:
        return self._score(prior, 0.0, self.suspect.sd_m) is not None

    def _fitting(self, candidates: Iterator[Slip], predicted: float, share: float) -> Iterator[tuple[Slip, float]]:
        for slip in candidates:
            if score := self._score(slip.prior * share, slip.value - predicted, self.suspect.sd_m):
                yield slip, score

    def causes(self) -> Iterator[Cause]:
        suspect = self.suspect
        many = len(suspect.runs) > 3
        if many:  # a round size says nothing about which run holds it
            for slip, score in self._fitting(slips.whole_steps(0.0), suspect.size_m, 1.0):
                yield Cause(slip.kind, score, slip.value - suspect.size_m, None, value=abs(slip.value))
        for member, size in zip(suspect.group, suspect.sizes_m, strict=True):
            if (mark := self.tests.mark_of(member)) is not None:
                yield from self._of_benchmark(mark, size)
            elif len(suspect.runs) <= _LARGEST_GROUP:
                run = self.network.runs[member]
                yield from self._of_value(run, size, whole=not many)
                yield from self._of_readings(run, size)
                yield from self._of_names(member)
                yield from self._duplicate(run)

    def _of_benchmark(self, mark: int, size: float) -> Iterator[Cause]:
        name, known = self.network.names[mark], float(self.network.known[mark])
        candidates = iter([*slips.whole_steps(known), *slips.swapped_digits(known)])
        for slip, score in self._fitting(candidates, known - size, 1.0):
            fix = Fix({"height_m": slip.value}, mark=name)
            yield Cause("mistyped_benchmark", score * self.share, slip.value - known + size, fix, value=slip.value)
        # Any size fits a movement, so it ranks just below having no explanation; a settlement more so.
        score = self.unexplained * self.share * (0.9 if size > 0 else 0.5)
        if abs(size) <= _LARGEST_MOVEMENT_M:
            yield Cause("moved_benchmark", score, 0.0, Fix({"role": "new", "rough": True}, mark=name), value=-size)

    def _of_value(self, run: Run, size: float, whole: bool) -> Iterator[Cause]:
        observed = run.dh_m or 0.0
        predicted = observed - size
        if run.start != run.end and (score := self._score(0.2 * self.share, -observed - predicted, self.suspect.sd_m)):
            fix = Fix({"start": run.end, "end": run.start}, run.id)
            yield Cause("reversed", score, -observed - predicted, fix, run)
        # Nobody writes down a height difference that comes from readings.
        typed = not run.stations and self._could_tell(slips.SWAP_PRIOR * self.share)
        written = [*slips.swapped_digits(observed), *slips.other_units(observed)] if typed else []
        for candidates, share in (
            (slips.whole_steps(observed) if whole else iter(()), 1.0),
            (iter(written), self.share),
        ):
            for slip, score in self._fitting(candidates, predicted, share):
                fix = Fix({"dh_m": slip.value}, run.id)
                yield Cause(
                    slip.kind, score * self.share / share, slip.value - predicted, fix, run, slip.value, slip.detail
                )

    def _of_readings(self, run: Run, size: float) -> Iterator[Cause]:
        way, share = -1 if run.reversed else 1, self.share / max(2 * len(run.stations), 1)
        swaps = self._could_tell(slips.SWAP_PRIOR * share)
        for index, station in enumerate(run.stations):
            if station.stored_dh_m is not None:
                gap = way * (station.dh_m - station.stored_dh_m)
                if abs(gap) > abs(size) / 2 and (score := self._score(1.0, gap - size, self.suspect.sd_m)):
                    value = round((run.dh_m or 0.0) - gap, 10)
                    yield Cause(
                        "edited_reading", score, size - gap, Fix({"dh_m": value}, run.id), run, value, str(station.row)
                    )
                continue
            for side, sign in (("backsights", way), ("foresights", -way)):
                readings = getattr(station, side)
                if swaps and len(readings) == 1:
                    old = readings[0].value_m
                    for slip, score in self._fitting(slips.swapped_digits(old), old - sign * size, share):
                        fix = Fix({side: (replace(readings[0], value_m=slip.value),)}, run.id, index)
                        yield Cause(slip.kind, score, slip.value - old + sign * size, fix, run, slip.value, slip.detail)

    def _duplicate(self, run: Run) -> Iterator[Cause]:
        # Round values are equal by chance; so are a forward and a back run, but not their lengths as well.
        distinctive = bool(run.length_m) or round(run.dh_m or 0.0, 3) != run.dh_m
        network = self.network
        alike = np.flatnonzero(network.observed == run.dh_m).tolist() if distinctive else []
        for other in (network.runs[edge] for edge in alike):
            same = (other.dh_m, other.length_m, other.station_count) == (run.dh_m, run.length_m, run.station_count)
            if same and (other.start, other.end) != (run.start, run.end):
                fix = Fix({"enabled": False}, run.id)
                yield Cause("duplicate", 1e4 * self.unexplained, 0.0, fix, run, None, other.label)
                return

    def _of_names(self, edge: int) -> Iterator[Cause]:
        """With this run left out, which other mark lies at the height where one of its ends should be?"""
        tests, network, adjustment = self.tests, self.network, self.tests.adjustment
        run, ends = network.runs[edge], (int(network.start[edge]), int(network.end[edge]))
        if not self._score(_NAME_PRIOR * self.share, 0.0, network.sigma[edge] * self.search.scale):
            return
        free = self.free
        comparable = (network.part == network.part[ends[0]]) | (~free & ~free[ends[0]])
        comparable[list(ends)] = False
        around = {ends[0]: self._around(*ends), ends[1]: self._around(*ends[::-1])}
        candidates = int(np.count_nonzero(comparable))

        def prior(named: int, likely: bool, namesakes: int = 0) -> float:
            chance = likely * 0.7 / (len(around[named]) + max(namesakes, 1))
            return _NAME_PRIOR * (chance + 0.3 / max(candidates, 1)) * self.share

        if not any(self._score(prior(named, True), 0.0, network.sigma[edge] * self.search.scale) for named in ends):
            return  # not even a perfect fit would tell
        others = [h for h in self.search.fit.chosen if h != self.suspect.hypothesis]
        sizes, covariance, shifts = tests.with_edge(others, edge)
        heights = adjustment.mark_heights(adjustment.node_height - sizes @ shifts)
        for key, named, kept, sign in (("start", *ends, -1), ("end", *ends[::-1], 1)):
            misfit = heights[kept] + sign * ((run.dh_m or 0.0) + network.correction[edge]) - heights
            close = np.flatnonzero(comparable & (abs(misfit) < 30 * self.suspect.sd_m))
            if not len(close):
                continue
            unit = np.zeros(network.node_count)
            unit[network.node[kept]] = 1
            variance = adjustment.node_variance[network.node]
            apart = shifts[:, network.node[close]] - shifts[:, [network.node[kept]]]
            between = variance[close] + variance[kept] - 2 * adjustment.solve(unit[1:])[network.node[close]]
            between += np.einsum("ij,ij->j", covariance @ apart, apart)
            sd = np.sqrt(np.maximum(between, 0) + network.sigma[edge] ** 2) * self.search.scale
            fitting = np.flatnonzero(abs(misfit[close]) <= _FITS * sd)[:200]
            near = around[named]
            for mark, own_sd in zip(close[fitting].tolist(), sd[fitting].tolist(), strict=True):
                likely = mark in near or _alike(network.names[mark], network.names[named])
                # Marks at about this height, of its own kind, tell how easily one fits by chance.
                peers = len(near.intersection(close.tolist())) if likely else len(close)
                # Where marks are numbered, dozens are one slip of the pen away, and they share the chance.
                namesakes = self._namesakes(named) if likely and mark not in near else 0
                score = self._score(prior(named, likely, namesakes), float(misfit[mark]), own_sd)
                fits_by_chance = 2 * namesakes / self.share * max(len(fitting) - 1, (len(close) - 1) / 10) / candidates
                if score and peers <= 4 and fits_by_chance < 0.1:
                    fix = Fix({key: network.names[mark]}, run.id)
                    yield Cause("wrong_mark", score, float(misfit[mark]), fix, run, None, key)

    def _namesakes(self, mark: int) -> int:
        """How many marks differ from this one's name by one digit, changed, added or left out."""
        name = self.network.names[mark]
        others = {
            name[:i] + new + name[i + gone :] for i in range(len(name) + 1) for gone in (0, 1) for new in ("", *digits)
        }
        return len((others - {name}) & self.network.index.keys())

    def _around(self, named: int, kept: int) -> set[int]:
        """Marks within two runs of the named one, or one run of the other end."""
        first, others = self.network.neighbours

        def next_to(marks: list[int]) -> list[int]:
            return [other for mark in marks for other in others[first[mark] : first[mark + 1]].tolist()]

        return set(next_to([named, kept, *next_to([named])])) - {named, kept}


def _alike(a: str, b: str) -> bool:
    a, b = a.casefold(), b.casefold()
    if len(a) <= 2 or len(set(a) - set(b)) > 1:
        return False
    return SequenceMatcher(None, a, b).ratio() >= 1 - 1.01 / len(a)
