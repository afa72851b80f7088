"""The quick way through a long log: an ordinary station's rows are matched and booked in one go.

A reader offers a line here whenever no station is open on it. Whatever does not match is read row by row.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count, repeat
from operator import truediv

from levelgui.formats.book import Applied, OpenLine
from levelgui.model import Reading, Station

WORTH_IT = 1_000  # rows; compiling the patterns takes as long as reading so many
_AT_A_TIME = 500  # stations; the reader reports its progress in between
ORDERS = ("BF", "FB", "BFFB", "FBBF", "BFBF", "FBFB", "BBFF", "FFBB")


@dataclass(frozen=True)
class Layout:
    """How a format writes them. The rows' patterns hold groups as <name>…</>."""

    sight: Callable[[str, bool], str]  # for B or F, and if it is the staff's second: point, facts, value, far, units
    result: str  # height and its unit
    number: Callable[[str], float]
    per_metre: Mapping[str, float]  # by unit
    name: Callable[[str], str]


def _compiled(layout: Layout, order: str) -> re.Pattern[str]:
    """Groups are named by row, except that a staff's point is the same in both its rows, and the line in all."""
    seen, rows = set[str](), list[str]()

    def group(found: re.Match[str]) -> str:
        name = found[1] if found[1] == "line" else f"{found[1]}_{side if found[1] == 'point' else len(rows)}"
        again = name in seen
        seen.add(name)
        return f"(?P={name})" if again else f"(?P<{name}>{found[2]})"

    for place, side in enumerate(order):
        row = layout.result if side == "Z" else layout.sight(side, side in order[:place])
        rows.append(re.sub(r"<(\w+)>(.*?)</>", group, row))
    return re.compile("\n".join(rows))


class WholeStations:
    def __init__(self, layout: Layout, rows: Sequence[str]) -> None:
        self.layout, self.rows, self.name = layout, rows, cache(layout.name)
        long = len(rows) >= WORTH_IT
        self.openings = [_compiled(layout, side) for side in "BF" if long]
        self.patterns = {order: _compiled(layout, order + "Z") for order in ORDERS if long}

    def take(
        self, line: OpenLine, first: int, facts: Callable[[str], tuple[float | None, Applied]], twice: bool = True
    ) -> int:
        """Book stations from this index on, and return the index after them. `facts` reads the first backsight's."""
        if line.sights or line.intermediates or not any(one.fullmatch(self.rows[first]) for one in self.openings):
            return first
        for order, pattern in self.patterns.items():
            if (twice or len(order) == 2) and (found := self._matches(pattern, len(order) + 1, first, line)):
                columns = dict(zip(pattern.groupindex, zip(*found, strict=True), strict=True))
                line.stations += self._stations(order, columns, first, line, facts)
                return first + len(found) * (len(order) + 1)
        return first

    def _matches(self, pattern: re.Pattern[str], size: int, first: int, line: OpenLine) -> list[tuple[str, ...]]:
        rows, found, named = self.rows, [], "line" in pattern.groupindex
        for start in range(first, first + _AT_A_TIME * size, size):
            match = pattern.fullmatch("\n".join(rows[start : start + size]))
            if not match or (named and match["line"].strip() != line.header.name):
                break
            found.append(match.groups())
        return found

    def _stations(
        self,
        order: str,
        columns: Mapping[str, Sequence[str]],
        first: int,
        line: OpenLine,
        facts: Callable[[str], tuple[float | None, Applied]],
    ) -> Iterator[Station]:
        """A column at a time, which keeps the loops in C."""
        number, per_metre, last = self.layout.number, self.layout.per_metre, len(order)

        def metres(key: str, unit: str) -> Iterator[float]:
            return map(truediv, map(number, columns[key]), map(per_metre.__getitem__, columns[unit]))

        def readings(i: int) -> Iterator[Reading]:
            rows = count(first + i + 1, last + 1)
            return map(Reading, metres(f"value_{i}", f"unit_{i}"), metres(f"far_{i}", f"far_unit_{i}"), rows)

        return map(
            Station,
            *(map(self.name, columns[f"point_{side}"]) for side in "BF"),
            *(zip(*[readings(i) for i in range(last) if order[i] == side], strict=True) for side in "BF"),
            repeat(()),
            map(line.step_to, metres(f"height_{last}", f"unit_{last}")),
            *zip(*map(facts, columns[f"facts_{order.index('B')}"]), strict=True),
        )
