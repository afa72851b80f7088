"""From a level book's rows to its sights, whichever way the book is kept."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from levelgui.formats.tables.headings import Column
from levelgui.formats.tables.names import book_names, split_ends
from levelgui.formats.tables.table import Numbers, Table
from levelgui.i18n import N_, _
from levelgui.model import InputError
from levelgui.model.notices import spans

Side = Literal["backsight", "intermediate", "foresight"]
SIDES: tuple[Side, ...] = ("backsight", "intermediate", "foresight")
_KINDS: dict[str, Side] = {
    "b": "backsight",
    "f": "foresight",
    "i": "intermediate",
    "z": "intermediate",
    "r": "backsight",
}


@dataclass(slots=True)
class Entry:
    """A row of the book, or the rows that one sight's readings are stacked in. Figures are as written."""

    row: int
    start: str  # in a book with a row to each station; else empty
    point: str
    readings: dict[Side, list[float]]
    far: dict[Side, float]
    line: str = ""
    places: list[int] = field(default_factory=list)  # among the table's rows: where its levels may stand


@dataclass(slots=True)
class Shot:
    side: Side
    point: str
    values: list[float]
    far: float | None
    row: int
    line: str
    places: list[int]


def _readings(table: Table, side: Side, unit: str) -> list[list[float]]:
    columns = [column for column in table.every(side) if "mean" not in column.tags] or table.every(side)
    if (
        len(wires := {tag for column in columns for tag in column.tags} & {"upper", "middle", "lower"}) == 2
        and "middle" in wires
    ):
        columns = [column for column in columns if "middle" in column.tags]
    columns.sort(key=lambda column: "red" in column.tags)
    table.used |= {column.index: side for column in columns}
    rows = (
        zip(*(table.numbers_in(column, unit) for column in columns), strict=True) if columns else [()] * len(table.rows)
    )
    return [[value for value in values if value is not None] for values in rows]


def _by_kind(table: Table, kind: Column) -> dict[Side, list[list[float]]]:
    """A listing with a row to each reading, which says what sight it is."""
    column = (table.every("reading") or table.every("height"))[0]
    table.used[column.index], values = "reading", table.numbers(column, strict=False)
    letters = [re.fullmatch(r"([bfizr])s?[12]?|(back|fore|int)\w* ?\w*", text.casefold()) for text in table.texts(kind)]
    sides = [_KINDS[found[0][0]] if found else None for found in letters]
    if odd := [row for (row, _cells), s, v in zip(table.rows, sides, values, strict=True) if v and not s]:
        table.warn(
            N_("These readings belong to no line, and are not used: rows {rows}."), None, "info", rows=spans(odd)
        )
    return {
        side: [[v] if s == side and v is not None else [] for s, v in zip(sides, values, strict=True)] for side in SIDES
    }


def _is_chainage(values: Numbers) -> bool:
    known = [value for value in values if value is not None]
    return len(known) > (2 if known[:1] == [0] else 5) and all(b > a for a, b in pairwise(known))


def _distances(table: Table, readings: dict[Side, list[list[float]]]) -> list[dict[Side, float]]:
    unit, count = table.plain_unit, len(table.rows)
    own = {side: table.metres(table.take(f"{side.removesuffix('sight')}_distance"), unit) for side in SIDES}
    shared, found = table.metres(column := table.take("length"), unit), [dict[Side, float]() for _row in range(count)]
    if column and _is_chainage(shared):
        table.used[column.index] = "chainage"
        table.warn(
            N_("The column “{column}” keeps growing, so it is read as the chainage."),
            None,
            "info",
            column=column.heading,
        )
        turns = [i for i in range(count) if readings["backsight"][i] or readings["foresight"][i]]
        for a, b in pairwise(turns):
            if (start := shared[a]) is not None and (end := shared[b]) is not None:
                own["backsight"][a] = own["foresight"][b] = (end - start) / 2
        shared = [None] * count
    halved = False
    for place, far in enumerate(found):
        sides = [side for side in SIDES if readings[side][place]]
        both = "backsight" in sides and "foresight" in sides
        for side in sides:
            if (distance := own[side][place]) is not None:
                far[side] = distance
            elif (distance := shared[place]) is not None:
                far[side], halved = distance / (1 + both), halved or (both and bool(distance))
    if halved:
        table.warn(N_("One distance for two sights is split evenly, so imbalance cannot be checked."), None, "info")
    return found


def entries(table: Table, unit: str, zeros_are_blank: bool) -> tuple[list[Entry], bool]:
    """And whether the book has a row to each station."""
    kind = None if table.every("backsight") else table.take("kind", "role", meaning="kind")
    readings = _by_kind(table, kind) if kind else {side: _readings(table, side, unit) for side in SIDES}
    if zeros_are_blank:
        readings = {side: [[value for value in values if value] for values in rows] for side, rows in readings.items()}
    ends = split_ends(table)
    starts, points = ends or ([""] * len(table.rows), book_names(table))
    columns = zip(table.rows, starts, points, _distances(table, readings), table.texts(table.take("line")), strict=True)
    found = [
        Entry(row, start, point, {side: own for side in SIDES if (own := readings[side][place])}, far, line, [place])
        for place, ((row, _cells), start, point, far, line) in enumerate(columns)
    ]
    if not ends and _in_pairs(found):
        return list(_paired(found)), True
    return found, bool(ends)


def _in_pairs(rows: Sequence[Entry]) -> bool:
    """A Sprinter's book: both readings under the back point's name, both again under the fore point's, their mean."""
    shapes = "".join(
        "2" if {"backsight", "foresight"} <= row.readings.keys() else "1" if row.readings else "0" for row in rows
    )
    return 2 * 2 * shapes.count("220") > shapes.count("2") and shapes.lstrip("0").startswith("2")


def _paired(rows: Sequence[Entry]) -> Iterator[Entry]:
    place = 0
    while place < len(rows):
        first, second, mean = (*rows[place : place + 3], None, None)[:3]
        assert first
        if second and len(first.readings) == len(second.readings) == 2 and not (mean and mean.readings):
            readings = {side: values + second.readings.get(side, []) for side, values in first.readings.items()}
            yield Entry(
                first.row, first.point, second.point, readings, first.far, first.line, mean.places if mean else []
            )
            place += 3
        else:  # an unfinished station: with no fore point, its backsight is set aside
            back: dict[Side, list[float]] = {
                side: values for side, values in first.readings.items() if side != "foresight"
            }
            yield Entry(first.row, first.point, first.point, back, first.far, first.line, [])
            place += 1


def _stack_fits(values: Sequence[float], scale: float) -> bool:
    """Three wires, with their mean or not; black and red, with their difference or not; or one reading twice."""
    steps = [(b - a) * scale for a, b in pairwise(values)]
    if len(values) > 2 and steps[0] * steps[1] > 0 and abs(steps[0] - steps[1]) <= min(0.03, abs(steps[0]) / 3):
        return len(values) == 3 or abs(values[3] - values[1]) * scale < 0.01
    if 2.9 < steps[0] < 6.1 and values[1] * scale > 3:
        return len(values) == 2 or (len(values) == 3 and abs(values[2] - values[1] + values[0]) * scale < 0.01)
    return len(values) == 2 and abs(steps[0]) <= 0.003


def _stacked(rows: Sequence[Entry], scale: float) -> Entry | None:
    first = rows[0]
    names = [{name for row in rows if (name := getattr(row, key))} for key in ("start", "point")]
    if any(len(own) > 1 for own in names) or not first.readings or any(len(v) > 1 for v in first.readings.values()):
        return None
    stacks = {side: [value for row in rows for value in row.readings.get(side, ())] for side in SIDES}
    turning = [values for side, values in stacks.items() if values and (side != "intermediate" or len(values) > 1)]
    if not turning or any(len(values) != len(rows) or not _stack_fits(values, scale) for values in turning):
        return None
    kept = {side: v[:2] if len(v) == 3 and (v[1] - v[0]) * scale > 2.9 else v[:3] for side, v in stacks.items() if v}
    far = {side: distance for row in reversed(rows) for side, distance in row.far.items()}
    start, point = ("".join(own) for own in names)
    return Entry(first.row, start, point, kept, far, first.line, [place for row in rows for place in row.places])


def unstacked(rows: list[Entry], scale: float) -> list[Entry]:
    """If nearly all the readings of the book stand in stacks."""
    found, place, inside = [], 0, 0
    while place < len(rows) and (place < 40 or inside):
        stacks = (_stacked(rows[place : place + size], scale) for size in (4, 3, 2) if place + size <= len(rows))
        found.append(stack := next(filter(None, stacks), rows[place]))
        size = max(len(stack.places), 1) if stack is not rows[place] else 1
        place, inside = place + size, inside + size * (size > 1)
    turning = sum(not row.readings.keys() <= {"intermediate"} for row in rows)
    return found if place >= len(rows) and 4 * inside >= 3 * turning else rows


def shots(table: Table, rows: Sequence[Entry], by_station: bool) -> list[Shot]:
    """In the order in which they were taken."""
    found: list[Shot] = []
    name = ""
    for row in rows:
        if by_station and "intermediate" in row.readings and "foresight" in row.readings:
            raise InputError(
                _("An intermediate sight needs a row of its own, with its point under To."), table.file, row.row
            )
        if not row.readings and found and row.point in ("", found[-1].point, *(s.point for s in found[-3:])):
            ended = next((shot for shot in reversed(found[-3:]) if shot.side == "foresight"), found[-1])
            ended.places = [*row.places, *ended.places]  # its level stands in a row of its own
        elif not row.readings and row.places:
            if not found or any(
                table.rows[row.places[0]][1][column.index :][:1] != [""] for column in table.every("height")
            ):
                name = row.point  # the start, with only its level
            else:
                table.warn(N_("This row holds no data and is not used: “{text}”."), row.row, text=row.point[:60])
        for side in SIDES if by_station else SIDES[::-1]:
            if values := row.readings.get(side):
                back = side == "backsight"
                point = (row.start if by_station and back else row.point) or (name if back else "")
                places = [] if by_station and back and len(row.readings) > 1 else row.places
                found.append(Shot(side, point, values, row.far.get(side), row.row, row.line, places))
                name = ""
    return found


def with_side_shots(found: Sequence[Shot]) -> int:
    """Of foresights on several points from one set-up, only one carries the line on. Gives the number of the others."""
    count, waiting = 0, list[Shot]()
    for shot in (*found, None):
        if shot and shot.side == "foresight":
            waiting.append(shot)
        elif not shot or shot.side == "backsight":
            if (
                len({own.point for own in waiting}) > 1
                or len(waiting) > 2
                or (len(waiting) > 1 and not waiting[0].point)
            ):
                carries = next((own for own in reversed(waiting) if shot and own.point == shot.point), waiting[-1])
                for own in waiting:
                    if own is not carries and not (own.point and own.point == carries.point):
                        own.side, count = "intermediate", count + 1
            waiting = []
    return count
