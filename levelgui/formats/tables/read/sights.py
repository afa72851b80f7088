"""From the records of a level book to its sights, in the order in which they were taken."""

from collections.abc import Sequence
from dataclasses import dataclass

from levelgui.formats.tables.fields import DISTANCES, SIGHTS
from levelgui.formats.tables.read.names import both_ends, point_names
from levelgui.formats.tables.read.records import Records
from levelgui.formats.tables.sheet import NO_ROW
from levelgui.i18n import N_, _
from levelgui.model.layouts import Field
from levelgui.model.notices import spans


@dataclass(slots=True)
class Shot:
    """The readings on one staff from one set-up, in metres."""

    side: Field  # one of SIGHTS; empty in a listing that does not tell them apart
    point: str
    values: list[float]
    rows: list[int]  # of each value
    distances: list[float]  # one for each value, one for all, or none
    places: list[int]  # the rows of the sheet in which its level and its rise may stand
    record: int
    chainage: float | None = None

    @property
    def mean(self) -> float:
        return sum(self.values) / len(self.values)

    @property
    def row(self) -> int:
        return self.rows[0]


def _by_record(records: Records, field: Field) -> list[list[tuple[float, int]]]:
    """Every figure that each record has in this field, with the place of its row."""
    found: list[list[tuple[float, int]]] = [[] for _record in records.rows]
    for column in records.table.having(field):
        for own, value, place in zip(found, records.metres(column), records.places[column.line], strict=True):
            if value is not None:
                own.append((value, place))
    return found


def _places_of(records: Records) -> list[list[int]]:
    return [[place for place in own if place != NO_ROW] for own in zip(*records.places, strict=True)]


def book_shots(records: Records) -> list[Shot]:
    """A record is a point, with the foresight on it and then the backsight; or a station, backsight first."""
    named = both_ends(records)
    is_station = named is not None or records.table.has_habit("row_is_station")
    back_points, points = named or ([""] * len(records), point_names(records))
    readings = {side: _by_record(records, side) for side in SIGHTS}
    distances = {side: _by_record(records, field) for side, field in zip(SIGHTS, DISTANCES, strict=True)}
    shared, chainages, numbers = records.values("length"), records.chainages(), records.sheet.numbers
    shots: list[Shot] = []
    waiting_name, waiting_places = "", list[int]()  # of a point whose backsight is in the next row
    halved = False
    for record, places in enumerate(_places_of(records)):
        sides = [side for side in (SIGHTS if is_station else SIGHTS[::-1]) if readings[side][record]]
        if not sides:
            if not _ends_the_last_shot(shots, points[record], places):
                waiting_name, waiting_places = points[record], places
            continue
        if is_station and "intermediate" in sides and "foresight" in sides:
            cause = _("An intermediate sight needs a row of its own, with its point under To.")
            records.complain(cause, records.rows[record])
        turns = "backsight" in sides and "foresight" in sides
        for side in sides:
            figures = readings[side][record]
            values, rows = [value for value, _place in figures], [numbers[place] for _value, place in figures]
            far = [value for value, _place in distances[side][record]]
            if not far and (length := shared[record]) is not None:
                far, halved = [length / 2 if turns else length], halved or (turns and length > 0)
            shot = Shot(side, points[record], values, rows, far, places, record, chainages[record])
            if is_station and len(sides) > 1:
                of_backsight = _rows_of_backsight_alone(readings, record)
                shot.places = [place for place in places if (place in of_backsight) == (side == "backsight")]
            if is_station and side == "backsight":
                shot.point, shot.chainage = back_points[record], None
            if side == "backsight" and not shot.point:
                shot.point = waiting_name
            if side == "backsight" and shot.point == waiting_name:
                shot.places = [*shot.places, *waiting_places]
            shots.append(shot)
        waiting_name, waiting_places = "", []
    if halved:
        records.say(N_("One distance for two sights is split evenly, so imbalance cannot be checked."))
    return _as_measured(records, shots)


def _rows_of_backsight_alone(readings: dict[Field, list[list[tuple[float, int]]]], record: int) -> set[int]:
    """In a station's record, a level in such a row is that of the back point. Any other is that of the point ahead."""
    back, *ahead = ({place for _value, place in readings[side][record]} for side in SIGHTS)
    return back.difference(*ahead)


def _ends_the_last_shot(shots: Sequence[Shot], point: str, places: list[int]) -> bool:
    """A row without readings may hold the name or the level of the point that the last foresight was on."""
    last = shots[-1] if shots else None
    if last is None or last.side != "foresight" or (point and last.point not in ("", point)):
        return False
    last.point, last.places = last.point or point, [*places, *last.places]
    return True


def listed_shots(records: Records) -> list[Shot]:
    """A record is one sight. It says its kind, or else its set-up."""
    points, readings, kinds = point_names(records), _by_record(records, "reading"), records.meanings("kind")
    distances, chainages, numbers = records.values("length"), records.chainages(), records.sheet.numbers
    sides: dict[str, Field] = {side: side for side in SIGHTS} if records.table.having("kind") else {"": ""}
    shots, outside = list[Shot](), []
    for record, places in enumerate(_places_of(records)):
        figures, far = readings[record], distances[record]
        if figures and kinds[record] in sides:
            values, rows = [value for value, _place in figures], [numbers[place] for _value, place in figures]
            side, known_far = sides[kinds[record]], [] if far is None else [far]
            shots.append(Shot(side, points[record], values, rows, known_far, places, record, chainages[record]))
        elif figures and not kinds[record]:
            column = records.table.having("kind")[0]
            records.complain(
                _("The cell under “{column}” is empty.").format(column=column.name), records.rows[record], column
            )
        elif figures:
            outside.append(records.rows[record])
    if outside:
        records.say(N_("These readings belong to no line, and are not used: rows {rows}."), rows=spans(outside))
    return _as_measured(records, shots)


def _as_measured(records: Records, shots: list[Shot]) -> list[Shot]:
    """With the signs that the staffs had, and the offsets. An inverted staff reads negative."""
    inverted, subtracts = records.with_role("inverted"), records.table.has_habit("minus_before_foresights")
    for shot in shots:
        if subtracts and (shot.side == "foresight" or (shot.side == "intermediate" and shot.mean < 0)):
            shot.values = [-value for value in shot.values]
        if shot.record in inverted:
            shot.values = [-abs(value) for value in shot.values]
        if offset := records.offsets[shot.record]:
            shot.values = [round(value + offset, 8) for value in shot.values]
    if inverted:
        rows = spans(records.rows[record] for record in sorted(inverted))
        records.say(N_("The staff is read as inverted in these rows: {rows}."), rows=rows)
    return shots
