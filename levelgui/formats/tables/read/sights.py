"""From the records of a level book to its sights, in the order in which they were taken."""

from collections.abc import Sequence
from dataclasses import dataclass

from levelgui.formats.tables.fields import DISTANCES, SIGHTS
from levelgui.formats.tables.figures import is_blank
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
    follows_a_break: bool = False  # a row that the line passed through is left out just before it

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


class _Entries:
    """The records of a book as entries: the names, readings and distances that each has."""

    def __init__(self, records: Records) -> None:
        named = both_ends(records)
        self.records, self.are_stations = records, named is not None or records.table.has_habit("row_is_station")
        self.back_points, self.points = named or ([""] * len(records), point_names(records))
        self.readings = {side: _by_record(records, side) for side in SIGHTS}
        self.distances = {side: _by_record(records, field) for side, field in zip(SIGHTS, DISTANCES, strict=True)}
        self.lengths, self.chainages = records.values("length"), records.chainages()
        self.places = _places_of(records)
        self.has_halved_lengths = False

    def sides(self, record: int) -> list[Field]:
        """A station starts with its backsight. A point has the foresight on it first, and then the backsight."""
        return [side for side in (SIGHTS if self.are_stations else SIGHTS[::-1]) if self.readings[side][record]]

    def shot(self, record: int, side: Field) -> Shot:
        readings, numbers = self.readings[side][record], self.records.sheet.numbers
        values, rows = [value for value, _place in readings], [numbers[place] for _value, place in readings]
        distances, places = self._distances(record, side), self._places_of_level(record, side)
        if self.are_stations and side == "backsight":
            return Shot(side, self.back_points[record], values, rows, distances, places, record)
        return Shot(side, self.points[record], values, rows, distances, places, record, self.chainages[record])

    def _distances(self, record: int, side: Field) -> list[float]:
        """Its own; or else the record's one length, which a backsight and a foresight share."""
        own, length = self.distances[side][record], self.lengths[record]
        if own or length is None:
            return [value for value, _place in own]
        is_shared = bool(self.readings["backsight"][record] and self.readings["foresight"][record])
        self.has_halved_lengths = self.has_halved_lengths or (is_shared and length > 0)
        return [length / 2 if is_shared else length]

    def _places_of_level(self, record: int, side: Field) -> list[int]:
        """In a station, a level beside the backsight alone is the back point's. Any other is of the point ahead."""
        places = self.places[record]
        if not self.are_stations or len(self.sides(record)) == 1:
            return places
        back, *ahead = ({place for _value, place in self.readings[own][record]} for own in SIGHTS)
        of_back_point = back.difference(*ahead)
        if side == "backsight":
            return [place for place in places if place in of_back_point]
        return [place for place in places if place not in of_back_point]

    def follows_a_break(self, record: int) -> bool:
        """Whether a row with a backsight or a foresight is left out before it, and this one does not book it anew."""
        sheet, table = self.records.sheet, self.records.table

        def filled(place: int, *fields: Field) -> list[str]:
            return [text for c in table.having(*fields) if not is_blank(text := sheet.cell(place, c.index))]

        lost = [place for place in self.records.left_out_before(record) if filled(place, "backsight", "foresight")]
        name = self.back_points[record] if self.are_stations else self.points[record]
        return any(not name or name not in filled(place, "point", "from") for place in lost)


def book_shots(records: Records) -> list[Shot]:
    entries, shots = _Entries(records), list[Shot]()
    opening: int | None = None  # a record that gives only the name or the level of the next back point
    for record in range(len(records)):
        own = [entries.shot(record, side) for side in entries.sides(record)]
        if opening is not None and not _take_as_opening(entries, opening, own):
            _complain_of_no_reading(records, opening)
        opening = None if own or _take_as_closing(entries, record, shots) else record
        if entries.are_stations and {"intermediate", "foresight"} <= {shot.side for shot in own}:
            cause = _("An intermediate sight needs a row of its own, with its point under To.")
            records.complain(cause, records.rows[record])
        if own and records.left_out:
            own[0].follows_a_break = entries.follows_a_break(record)
        shots += own
    if opening is not None:
        _complain_of_no_reading(records, opening)
    if entries.has_halved_lengths:
        records.say(N_("One distance for two sights is split evenly, so imbalance cannot be checked."))
    return _as_measured(records, shots)


def _complain_of_no_reading(records: Records, record: int) -> None:
    row = records.rows[record]
    if not any(problem.row == row for problem in records.problems):
        records.complain(_("The row has no reading."), row)


def _take_as_opening(entries: _Entries, record: int, next_shots: Sequence[Shot]) -> bool:
    """Give the name and the level in a record without readings to the next backsight, if it can be on that point."""
    point = entries.points[record] or entries.back_points[record]
    back = next((shot for shot in next_shots if shot.side == "backsight"), None)
    if back is None or (point and back.point not in ("", point)):
        return False
    back.point, back.places = back.point or point, [*back.places, *entries.places[record]]
    return True


def _take_as_closing(entries: _Entries, record: int, shots: Sequence[Shot]) -> bool:
    """Give them to the foresight before it, if it can be on that point."""
    point, last = entries.points[record], shots[-1] if shots else None
    if last is None or last.side != "foresight" or (point and last.point not in ("", point)):
        return False
    last.point, last.places = last.point or point, [*entries.places[record], *last.places]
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
            shots[-1].follows_a_break = _follows_a_lost_backsight(records, record)
        elif figures and not kinds[record] and not records.problems:
            records.complain_of_an_empty_cell(records.rows[record], records.table.having("kind")[0])
        elif figures:
            outside.append(records.rows[record])
    if outside:
        records.say(N_("These readings belong to no line, and are not used: rows {rows}."), rows=spans(outside))
    return _as_measured(records, shots)


def _follows_a_lost_backsight(records: Records, record: int) -> bool:
    places, columns = records.left_out_before(record), records.table.having("kind")
    return any(c.words.get(records.sheet.cell(place, c.index)) == "backsight" for place in places for c in columns)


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
