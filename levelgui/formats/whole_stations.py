"""The quick way through a long log: an ordinary station's rows are matched and booked in one go.

A reader offers a line here whenever no station is open on it. Whatever does not match is read row by row.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from levelgui.formats.book import Applied, OpenLine
from levelgui.model import Reading, Station

WORTH_IT = 1_000  # rows; compiling the patterns takes as long as reading so many
ORDERS = ("BF", "FB", "BFFB", "FBBF", "BFBF", "FBFB", "BBFF", "FFBB")


@dataclass(frozen=True)
class Layout:
    """How a format writes them. The rows' patterns hold groups as <name>…</>."""

    sight: Callable[[str, bool], str]  # for B or F, and if it is the staff's second: point, facts, value, far, units
    result: str  # height and its unit
    number: Callable[[str], float]
    per_metre: Mapping[str, float]  # by unit
    name: Callable[[str], str]


class _Pattern:
    def __init__(self, layout: Layout, order: str) -> None:
        self.rows, seen, rows = len(order) + 1, set[str](), list[str]()

        def group(found: re.Match[str]) -> str:
            """A staff's point is the same in both its rows, and the line in all."""
            name = found[1] if found[1] == "line" else f"{found[1]}_{side if found[1] == 'point' else len(rows)}"
            again = name in seen
            seen.add(name)
            return f"(?P={name})" if again else f"(?P<{name}>{found[2]})"

        for place, side in enumerate(order + "Z"):
            row = layout.result if side == "Z" else layout.sight(side, side in order[:place])
            rows.append(re.sub(r"<(\w+)>(.*?)</>", group, row))
        self.regex = re.compile("\n".join(rows))
        at = {name: index - 1 for name, index in self.regex.groupindex.items()}
        self.sights = [  # the backsights first
            (i + 1, *(at[f"{key}_{i}"] for key in ("value", "unit", "far", "far_unit")))
            for i in sorted(range(len(order)), key=order.__getitem__)
        ]
        self.others = (
            at["point_B"],
            at["point_F"],
            at[f"facts_{order.index('B')}"],
            at[f"height_{len(order)}"],
            at[f"unit_{len(order)}"],
        )
        self.line = at.get("line")


class WholeStations:
    def __init__(self, layout: Layout, rows: Sequence[str]) -> None:
        self.layout, self.rows = layout, rows
        self.patterns = [_Pattern(layout, order) for order in ORDERS] if len(rows) >= WORTH_IT else []
        self.name = cache(layout.name)

    def take(
        self, line: OpenLine, first: int, facts: Callable[[str], tuple[float | None, Applied]], twice: bool = True
    ) -> int:
        """Book stations from this index on, and return the index after them. `facts` reads the first backsight's."""
        rows, name, number, per_metre = self.rows, self.name, self.layout.number, self.layout.per_metre
        if line.sights or line.intermediates:
            return first
        for pattern in self.patterns:
            if (twice or pattern.rows == 3) and (
                found := pattern.regex.fullmatch("\n".join(rows[first : first + pattern.rows]))
            ):
                break
        else:
            return first
        (back, fore, said, height, unit), half = pattern.others, pattern.rows // 2
        stop = first + 4096  # the reader reports its progress in between
        while found and first < stop:
            g = found.groups()
            if pattern.line is not None and g[pattern.line].strip() != line.header.name:
                break
            readings = [
                Reading(number(g[value]) / per_metre[g[of_value]], number(g[far]) / per_metre[g[of_far]], first + i)
                for i, value, of_value, far, of_far in pattern.sights
            ]
            backs, fores = tuple(readings[:half]), tuple(readings[half:])
            step = line.step_to(number(g[height]) / per_metre[g[unit]])
            line.stations.append(Station(name(g[back]), name(g[fore]), backs, fores, (), step, *facts(g[said])))
            first += pattern.rows
            found = pattern.regex.fullmatch("\n".join(rows[first : first + pattern.rows]))
        return first
