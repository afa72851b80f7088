"""Handing out the columns of a table to its fields."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from levelgui.formats.tables.fields import FIGURES, HEMISPHERES
from levelgui.formats.tables.figures import angle_in
from levelgui.formats.tables.propose.contents import Contents
from levelgui.formats.tables.propose.headings import Heading
from levelgui.formats.tables.propose.regions import Region
from levelgui.model.layouts import Column, Field


@dataclass(frozen=True, eq=False)
class Candidate:
    """A column that has no field yet."""

    heading: Heading
    cells: Contents

    @property
    def weakness(self) -> tuple[bool, bool, bool]:
        """An empty column yields to a filled one, a count of the rows to names, and δ to ΔH."""
        return (
            not self.cells.filled,
            self.cells.counts_the_rows,
            self.heading.is_a_symbol or self.heading.is_of_something_small,
        )

    def holds_angles(self, field: Field) -> bool:
        """Whether each cell is a latitude, or a longitude. 50°27′ N would otherwise pass for a word."""
        return field in HEMISPHERES and all(
            angle_in(text, HEMISPHERES[field]) is not None for text in self.cells.filled
        )


Test = Callable[[Candidate], object]


class Picker:
    """For one line of the header. Each column is given once, so the order in which the fields are taken matters."""

    def __init__(self, region: Region, headings: Sequence[Heading], line: int = 0) -> None:
        self._line = line
        self.free = [Candidate(heading, region.contents(heading.index)) for heading in headings]
        self._given: dict[Candidate, Field] = {}

    def headed(self, *meanings: str) -> list[Candidate]:
        return [candidate for candidate in self.free if candidate.heading.meaning in meanings]

    def given(self, *fields: Field) -> list[Candidate]:
        return [candidate for candidate, field in self._given.items() if field in fields]

    def fit_for(self, field: Field, meaning: str = "") -> list[Candidate]:
        """Those whose heading means this. One that is understood in full goes before one that only holds the word."""
        headed = self.headed(meaning or field)
        if field in FIGURES:
            headed = [own for own in headed if not own.cells.holds_words or own.holds_angles(field)]
        return [candidate for candidate in headed if candidate.heading.is_sure] or headed

    def give(self, candidate: Candidate, field: Field) -> None:
        self._given[candidate] = field
        self.free.remove(candidate)

    def take(self, field: Field, headed: Sequence[str] = (), only_if: Test | None = None) -> bool:
        """Give the field, unless it is given already, to the best column with the first of these meanings that fits."""
        if self.given(field):
            return False
        for meaning in headed or (field,):
            fitting = self.fit_for(field, meaning) if meaning else self.headed("")
            if passing := [candidate for candidate in fitting if only_if is None or only_if(candidate)]:
                self.give(min(passing, key=lambda candidate: candidate.weakness), field)
                return True
        return False

    def take_all(self, field: Field, only_if: Test | None = None) -> None:
        for candidate in self.fit_for(field):
            if only_if is None or only_if(candidate):
                self.give(candidate, field)

    def columns(self) -> list[Column]:
        return [Column(candidate.heading.index, field, line=self._line) for candidate, field in self._given.items()]
