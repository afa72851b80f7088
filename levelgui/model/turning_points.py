"""Which points inside a line are marks, and which are only turning points."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from typing import NamedTuple

from levelgui.i18n import N_
from levelgui.model.counters import Evidence, counted_names, weigh
from levelgui.model.families import Family, as_ranges, families, in_range
from levelgui.model.notices import Notice, listing, notice
from levelgui.model.observations import Run, Station, passed_points
from levelgui.model.project import Mark, Project
from levelgui.progress import watched

UNNAMED = "~"  # starts the id that a reader invents for a point without one
_NAMED_BY_RULE = Family("", 0, -1)  # stands for the names that need no evidence, as a word of the rule means them
_MOST_NAMED = 20  # families whose plain decisions are told
_COUNTER = N_(
    "Taken as turning points: {names}. Where such a name comes up again, it is mostly at another height "
    "(the same height: {agree} of {repeated})."
)
_IN_DOUBT = N_(
    "Are these turning points or marks: {names}? Of {repeated} names that come up again, {differ} are at another "
    "height, by up to {gap} mm."
)
_SOME_STEADY = N_(
    "Are these marks: {names}? They keep their shape from cycle to cycle, while {others} lie elsewhere each time."
)
_SOME_LOOSE = N_(
    "Are these turning points: {names}? They lie elsewhere in each cycle, while {others} keep their shape."
)
_ROUGH_SHAPE = N_("Are these turning points or marks: {names}? From cycle to cycle they keep their shape only roughly.")
_MARKS = N_(
    "Taken as marks: {names}. Where such a name comes up again, it is at the same height in {agree} of {repeated}."
)
_NO_REPEAT = N_("Plain numbers inside lines are taken as marks: none occurs twice at different heights.")


def is_numeric(name: str) -> bool:
    return name.isascii() and name.isdigit() and len(name) < 30


def literal(name: str) -> str:
    """The word of the rule that means just this name."""
    return re.sub(r"([*?[–-])", r"[\1]", name).replace(",", "?")


def rule_words(rule: str) -> list[str]:
    return [word.strip() for word in rule.split(",") if word.strip()]


def matches(name: str, word: str) -> bool:
    return fnmatchcase(name, word) or in_range(name, word)


def unbroken_chains(runs: Iterable[Run]) -> list[list[Station]]:
    """The stations of each line, split wherever a backsight is not on the last fore point."""
    by_line: dict[int | None, list[list[Station]]] = defaultdict(list)
    for run in watched([run for run in runs if run.stations]):
        chains = by_line[run.line]
        at = chains[-1][-1].fore if chains else None
        for station in run.stations:
            if station.back != at:
                chains.append([])
            chains[-1].append(station)
            at = station.fore
    return [chain for chains in by_line.values() for chain in chains]


class Doubt(NamedTuple):
    """A family, or a part of one, on which the readings do not speak clearly."""

    names: tuple[str, ...]
    words: tuple[str, ...]  # that mean those names in the rule
    taken_as_turning: bool
    question: Notice


@dataclass(frozen=True, eq=False)
class Rule:
    """The project's setting at work: a comma-separated list of `auto`, `numeric`, `none`, patterns and ranges."""

    project: Project

    @cached_property
    def _words(self) -> set[str]:
        return {word.lower() for word in rule_words(self.project.settings.turning_points)}

    @cached_property
    def _patterns(self) -> list[str]:
        words = rule_words(self.project.settings.turning_points)
        return [word for word in words if word.lower() not in ("auto", "numeric", "none")]

    @cached_property
    def _cycles(self) -> list[tuple[list[list[Station]], list[Run]]]:
        return [(unbroken_chains(c.runs), [r for r in c.runs if not r.stations]) for c in self.project.cycles]

    @cached_property
    def _chains(self) -> list[list[Station]]:
        return [chain for chains, _typed in self._cycles for chain in chains]

    @cached_property
    def _inner(self) -> set[str]:
        return {station.back for chain in self._chains for station in chain[1:]}

    @cached_property
    def _ends(self) -> set[str]:
        return {name for chain in self._chains for name in (chain[0].back, chain[-1].fore)}

    @cached_property
    def _counted(self) -> set[str]:
        return counted_names(self._chains)

    @cached_property
    def _listed(self) -> set[str]:
        """A list of coordinates that happens to hold a 3 must not tie together every line's point 3."""
        return {
            name
            for name, mark in self.project.marks.items()
            if not mark.ends_only and (name not in self._counted or mark.role != "new" or mark == Mark())
        }

    @cached_property
    def marks(self) -> frozenset[str]:
        """Whatever their names look like. Not the counter's number on which a line was abandoned."""
        typed = (name for _chains, runs in self._cycles for run in runs for name in (run.start, run.end))
        return frozenset({*self._listed, *(self._ends - self._counted), *typed})

    def _by_word(self, name: str) -> bool:
        if name.startswith(UNNAMED) or ("numeric" in self._words and is_numeric(name)):
            return True
        plain_names, wider = self._sorted_patterns
        return name in plain_names or any(matches(name, word) for word in wider)

    @cached_property
    def _sorted_patterns(self) -> tuple[set[str], list[str]]:
        """Those that are just a name, of which an answer may add thousands, and those that mean several."""
        plain_names = {word for word in self._patterns if literal(word) == word}
        return plain_names, [word for word in self._patterns if word not in plain_names]

    @cached_property
    def family_of(self) -> dict[str, Family]:
        return {name: family for name, family in families(self._inner).items() if name not in self.marks}

    @cached_property
    def _evidence(self) -> dict[Family, Evidence]:
        told = {name: _NAMED_BY_RULE for name in self._inner - self.marks if self._by_word(name)}
        found = weigh(self._cycles, self.project.marks, self.family_of | told, self._counted)
        return {family: found[family] for family in sorted(found) if family != _NAMED_BY_RULE}

    @cached_property
    def counters(self) -> list[Family]:
        """By the readings, whatever the setting says."""
        found = [family for family, evidence in self._evidence.items() if evidence.says_counter]
        if any(not family.prefix for family in found):  # the same counter, set on to other numbers
            counting = {self.family_of.get(name) for name in self._counted} - self._evidence.keys()
            found += sorted(family for family in counting if family and not family.prefix)
        return found

    @cached_property
    def _automatic(self) -> set[str]:
        counters = set(self.counters if "auto" in self._words else ())
        steady = {name for evidence in self._evidence.values() for name in evidence.steady}
        return {name for name, family in self.family_of.items() if family in counters} - steady if counters else set()

    @property
    def numbered_benchmarks(self) -> list[str]:
        """Known marks whose names lines also count along."""
        return sorted(name for name in self._listed & self._counted if self.project.marks[name].role != "new")

    def is_turning_point(self, name: str) -> bool:
        return name not in self.marks and (self._by_word(name) or name in self._automatic)

    def notices(self, cycle: int) -> Iterator[Notice]:
        """Of the runs as they are cut: a project may have been saved under another rule."""
        runs = self.project.cycles[cycle].runs
        if not any(run.stations for run in runs):
            return
        passed = passed_points(runs)
        yield from self._idle_patterns()
        if "auto" in self._words:
            yield from self._plain_outcomes({self.family_of.get(name) for name in passed})
        yield from self._ends_that_count(passed)
        yield from self._marks_among_counters(passed)

    def _idle_patterns(self) -> Iterator[Notice]:
        unmatched = (word for word in self._patterns if word not in self._inner)
        idle = [word for word in unmatched if not any(matches(name, word) for name in self._inner)]
        if idle and self._inner:
            template = N_("No point inside a line matches these turning-point patterns: {names}.")
            yield notice(template, names=listing(idle))

    def _ends_that_count(self, passed: set[str]) -> Iterator[Notice]:
        if both := sorted((self._ends & self._counted & passed) - self.marks):
            template = N_(
                "These numbers end a line and also count turning points: {names}. They are marks only where "
                "a line starts or ends on them."
            )
            yield notice(template, names=listing(both))

    def _marks_among_counters(self, passed: set[str]) -> Iterator[Notice]:
        everyone = families(self._inner)
        counting = {everyone.get(name) for name in passed} - {None}
        tied = (name for name in self._listed & self._counted if everyone.get(name) in counting)
        if names := sorted(name for name in tied if self.project.marks[name] != Mark()):
            template = N_(
                "These marks have the same numbers as turning points, so every line is tied to them there: {names}. "
                "If that is wrong, give the marks other names."
            )
            yield notice(template, names=listing(names))

    def doubts(self, cycle: int) -> Iterator[Doubt]:
        """The automatic rule's weak decisions on names in this cycle."""
        inner = {station.back for chain in self._cycles[cycle][0] for station in chain[1:]}
        if not inner or "auto" not in self._words:
            return
        passed = passed_points(self.project.cycles[cycle].runs)
        for family, evidence in self._evidence.items():
            if evidence.needs_question:
                names, ranges, question = self._in_doubt(family, evidence)
                if not inner.isdisjoint(names):
                    unspelled = sorted(
                        name for name in names - set(ranges) if not any(matches(name, r) for r in ranges)
                    )
                    words = (*ranges, *map(literal, unspelled))
                    yield Doubt(tuple(sorted(names)), words, not passed.isdisjoint(names), question)

    def _members(self, family: Family) -> set[str]:
        """Those that are left to the automatic rule."""
        return {name for name, own in self.family_of.items() if own == family and not self._by_word(name)}

    def _in_doubt(self, family: Family, evidence: Evidence) -> tuple[set[str], list[str], Notice]:
        """The names to ask about, the same as ranges, and the question. Of a mixed family it is the lesser part."""
        members = self._members(family)
        if evidence.steady:
            counter = evidence.says_counter
            names = set(evidence.steady) if counter else members - evidence.steady
            ranges, others = as_ranges(names), as_ranges(members - names)
            template = _SOME_STEADY if counter else _SOME_LOOSE
            return names, ranges, notice(template, names=listing(ranges), others=listing(others))
        differ, gap = len(evidence.differ), f"{evidence.widest_m * 1e3:.1f}"
        text, repeated = listing(as_ranges(members)), len(evidence.agree) + differ
        if evidence.movement and 2 * differ < repeated:
            return members, [family.text], notice(_ROUGH_SHAPE, names=text)
        return members, [family.text], notice(_IN_DOUBT, names=text, differ=differ, repeated=repeated, gap=gap)

    def _plain_outcomes(self, passed: set[Family | None]) -> Iterator[Notice]:
        """What the automatic rule has decided where it needs no question."""
        for family, evidence in list(self._evidence.items())[:_MOST_NAMED]:
            agree, differ, counter = len(evidence.agree), len(evidence.differ), family in self.counters
            if not evidence.needs_question and (family in passed or not counter):
                template = _COUNTER if counter else _MARKS
                names = listing(as_ranges(self._members(family)))
                yield notice(template, level="info", names=names, agree=agree, repeated=agree + differ)
        plain = {family for name, family in self.family_of.items() if not family.prefix and not self._by_word(name)}
        if plain and plain.isdisjoint(self._evidence):
            yield notice(_NO_REPEAT, level="info")
