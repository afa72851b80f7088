"""Level books: each way of reading one is held against the book's own levels."""

from collections.abc import Iterator, Sequence
from itertools import product
from statistics import median

from levelgui.formats.book import Book, Sight, make_reading
from levelgui.formats.options import Ambiguous
from levelgui.formats.tables.headings import Column
from levelgui.formats.tables.optical import reduce_readings
from levelgui.formats.tables.shots import Shot, entries, shots, unstacked, with_side_shots
from levelgui.formats.tables.sums import number_in
from levelgui.formats.tables.table import Numbers, Proof, Table, Understood, in_metres
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, notice
from levelgui.model.notices import listing
from levelgui.model.observations import resolution_of
from levelgui.model.values import TALLEST_STAFF_M, UNITS

_CORRECTED_M = 0.01  # by which a station's levels may differ from its readings, if they are adjusted ones
_USUAL_STAFF_M = 7.0
_SIGHTS = ("backsight", "intermediate", "foresight", "reading")


def read_book(table: Table) -> Iterator[Understood]:
    """The plain reading first; then those that zeros, signs or magnitudes suggest."""
    written = {
        field: [value for column in table.every(field) for value in table.numbers(column) if value is not None]
        for field in _SIGHTS
    }
    values = [value for own in written.values() for value in own]
    own = next((column.unit for column in table.every("backsight", "reading") if column.unit), None)
    plain = [v for c in table.every(*_SIGHTS) if not c.unit for v in table.numbers(c) if v is not None]
    beside = next((c.unit for c in table.every("height", "instrument") if c.unit in ("ft", "usft")), None)
    stated = own or table.unit or beside
    tall = bool(plain) and median(map(abs, plain)) > 3 * TALLEST_STAFF_M
    units = [stated or ("mm" if tall else "m"), *["m"] * (not own and bool(stated) and not tall)]
    signed = written["foresight"] and max(written["foresight"]) <= 0 < max(written["backsight"], default=0)
    signs = (-1, 1) if signed else (1,)
    for unit, zeros, sign in product(dict.fromkeys(units), (True, False) if 0 in values else (False,), signs):
        fresh = Table(table.block, table.columns, table.file, table.options)
        try:
            found = _read(fresh, unit, zeros, sign)
        except InputError:
            if zeros:
                continue
            raise
        if not found.proof.agree:
            _say_doubts(found, stated, unit, plain, sign, zeros)
        elif not stated and unit == "m" and _highest(found) > _USUAL_STAFF_M:
            said = notice(
                N_("Some readings are too large for a staff in metres. If they are feet, give the unit."),
                file=table.file,
            )
            found.content = found.content.with_notice(said)
        yield found


def _highest(found: Understood) -> float:
    readings = (r for _line, stations in found.content.lines for s in stations for r in s.backsights + s.foresights)
    return max((abs(reading.value_m) for reading in readings), default=0.0)


def _say_doubts(
    found: Understood, stated: str | None, unit: str, values: Sequence[float], sign: int, zeros: bool
) -> None:
    table, doubts = found.table, []
    if not stated and unit == "mm":
        doubts.append(N_("The readings are too large for metres, and are read as millimetres. If not, give the unit."))
    elif not stated and (largest := max(map(abs, values), default=0)) > TALLEST_STAFF_M:
        cause = _("A reading of {value} cannot be in metres. Write the unit in the heading, or give it (--unit).")
        row = next(row for row, cells in table.rows if any(abs(number_in(text) or 0) == largest for text in cells))
        raise Ambiguous(cause.format(value=f"{largest:g}"), table.file, row)
    if sign < 0:
        doubts.append(N_("All foresights have a minus sign, which is taken off. They are not read as inverted staffs."))
    if zeros:
        doubts.append(N_("Readings of 0 are taken as blank cells."))
    for template in doubts:
        table.warn(template, table.header_row)
        found.content = found.content.with_notice(table.notices[-1])


def _read(table: Table, unit: str, zeros: bool, sign: int) -> Understood:
    rows, by_station = entries(table, unit, zeros)
    taken = shots(table, unstacked(rows, UNITS[unit]), by_station)
    for shot in taken:
        turned = sign if shot.side == "foresight" or (shot.side == "intermediate" and shot.values[0] < 0) else 1
        shot.values = [turned * (value or 0.0) for value in in_metres(list(shot.values), unit)]
    step = resolution_of(value for shot in taken[:500] for value in shot.values)
    reduce_readings(table, taken)
    if not by_station and (count := with_side_shots(taken)):
        template = N_("{count} foresights that no backsight follows are read as intermediate sights.")
        table.warn(template, None, "info", count=count)
    proof = max(_proofs(table, taken, unit, step), key=lambda proof: proof.score, default=Proof())
    if proof.column:
        table.used[proof.column.index] = proof.column.field or ""
    table.report(proof)
    return Understood(_assemble(table, taken), table, proof, _levels(table, taken, unit))


def _mean(shot: Shot) -> float:
    return sum(shot.values) / len(shot.values)


def _at(values: Numbers, shot: Shot) -> float | None:
    return next((value for place in shot.places if (value := values[place]) is not None), None)


def _in_setups(taken: Sequence[Shot]) -> Iterator[tuple[Shot, list[Shot]]]:
    """Each backsight with the sights from its set-up. Repeats of a sight in rows of their own are averaged."""
    back, ahead = None, list[Shot]()
    for shot in taken:
        same = [
            s for s in (back, *ahead) if s and (s.side, s.point) == (shot.side, shot.point) and s.side != "intermediate"
        ]
        if same and shot.point and len(same[0].values) == 1 and abs(_mean(same[0]) - _mean(shot)) < 0.3:
            twice = Shot(
                shot.side,
                shot.point,
                same[0].values + shot.values,
                None,
                same[0].row,
                "",
                [*shot.places, *same[0].places],
            )
            if same[0] is back:
                twice.places, back = back.places, twice
            else:
                ahead[ahead.index(same[0])] = twice
        elif shot.side == "backsight":
            yield from [(back, ahead)] if back else []
            back, ahead = shot, []
        else:
            ahead.append(shot)
    yield from [(back, ahead)] if back else []


def _by_levels(setups: Sequence[tuple[Shot, list[Shot]]], levels: Numbers, limit: float) -> Proof:
    """Each from the book's own level before it, so that one slip marks one row."""
    proof, reached = Proof(), dict[str, float]()
    for back, ahead in setups:
        base = _at(levels, back)
        base, reached = (
            reached.get(back.point, reached.get("") if not back.point else None) if base is None else base,
            {},
        )
        for shot in ahead:
            level, computed = _at(levels, shot), None if base is None else base + _mean(back) - _mean(shot)
            if level is not None and computed is not None:
                proof.add(shot.row, computed - level, limit)
            if shot.side == "foresight" and (height := computed if level is None else level) is not None:
                reached = {shot.point: height, "": height}
    return proof


def _by_instrument(setups: Sequence[tuple[Shot, list[Shot]]], heights: Numbers, limit: float) -> Proof:
    proof, level, point = Proof(), None, ""
    for back, ahead in setups:
        own = next((value for shot in (back, *ahead[:1]) if (value := _at(heights, shot)) is not None), None)
        own = own if back.places or len(ahead) == 1 else None
        if own is not None and level is not None and back.point in ("", point):
            proof.add(back.row, level + _mean(back) - own, limit)
        fore = next((shot for shot in ahead if shot.side == "foresight"), None)
        level, point = (own - _mean(fore), fore.point) if fore and own is not None else (None, "")
    return proof


def _by_rises(setups: Sequence[tuple[Shot, list[Shot]]], rises: Numbers, limit: float) -> Proof:
    """From the sight before, or from the backsight."""
    proof = Proof()
    for back, ahead in setups:
        for before, shot in zip((back, *ahead), ahead, strict=False):
            if (rise := _at(rises, shot)) is not None:
                steps = (_mean(before) - _mean(shot), _mean(back) - _mean(shot), back.values[0] - shot.values[0])
                proof.add(shot.row, min((step - rise for step in steps), key=abs), limit)
    return proof


def _checks(table: Table) -> Iterator[tuple[Column, Numbers]]:
    for column in (c for name in ("height", "h", "instrument", "dh", "mean", "difference") for c in table.every(name)):
        if table.used.get(column.index) != "reading":
            values = table.numbers(column, strict=False)
            yield column, [value or None for value in values] if table.every("kind") else values
    if (rise := table.every("rise")) and (fall := table.every("fall")):
        pairs = zip(table.numbers(rise[0], strict=False), table.numbers(fall[0], strict=False), strict=True)
        yield rise[0], [None if up is None and down is None else (up or 0.0) - abs(down or 0.0) for up, down in pairs]


def _proofs(table: Table, taken: Sequence[Shot], unit: str, step: float) -> Iterator[Proof]:
    setups = list(_in_setups(taken))
    ways = {"height": (_by_levels,), "h": (_by_levels, _by_rises), "instrument": (_by_instrument,)}
    for column, written in _checks(table):
        units = [column.unit] if column.unit else list(dict.fromkeys([unit, "m"] if unit in ("mm", "cm") else [unit]))
        for way, own in product(ways.get(column.field or "", (_by_rises,)), units):
            values = in_metres(written, own)
            limit = 1.01 * max(step, resolution_of(value for value in values[:500] if value))
            proof = way(setups, values, limit)
            if proof.refutes and not (loose := way(setups, values, _CORRECTED_M)).differ:
                proof, loose.slack = loose, max(abs(gap) for _row, gap in proof.differ)
            proof.column = column
            if proof.total and not (column.field == "difference" and proof.refutes):
                yield proof


def _levels(table: Table, taken: Sequence[Shot], unit: str) -> dict[int, float]:
    """From the book's first level, by the readings alone."""
    column = next(iter(table.every("height")), None) if not table.every("kind") else None
    own = in_metres(
        table.numbers(column, strict=False), (column and column.unit) or ("m" if unit in ("mm", "cm") else unit)
    )
    levels, reached = dict[int, float](), dict[str, float]()
    for back, ahead in _in_setups(taken[:2000]):
        levels.setdefault(back.row, base := reached.get(back.point, _at(own, back) or 0.0))
        for shot in ahead:
            levels[shot.row] = base + _mean(back) - _mean(shot)
            reached |= dict.fromkeys((shot.point, ""), levels[shot.row]) if shot.side == "foresight" else {}
    return levels


def _assemble(table: Table, taken: Sequence[Shot]) -> FileContent:
    book, name = Book(table.file, "table"), ""
    for shot in taken:
        with table.at(shot.row):
            if not book.lines or (shot.line and shot.line != name and shot.side == "backsight"):
                if book.lines and book.lines[-1].complete:
                    book.close_station(book.lines[-1])
                book.open_line(shot.row, name := shot.line)
            line = book.lines[-1]
            if shot.side == "intermediate":
                book.add_intermediate(line, shot.point, make_reading(_mean(shot), shot.far, shot.row))
                continue
            backs = line.staffs()[0] if shot.side == "backsight" and line.complete else []
            # In a listing, the back staff is read again after the fore staff.
            if backs and not (table.every("kind") and len(backs) < line.count("fore") and backs[0].point == shot.point):
                book.close_station(line)
            for place, value in enumerate(shot.values):
                reading = make_reading(value, shot.far, shot.row)
                sight = Sight("back" if shot.side == "backsight" else "fore", shot.point, reading)
                if not place:
                    book.add_unmarked(sight)
                else:
                    book.lines[-1].sights.append(sight)
    book.notices = [*table.finish(), *book.notices]
    content = book.finish(settle=True)
    twice = [(gap, s.row) for _line, stations in content.lines for s in stations if (gap := s.difference_m) is not None]
    if odd := [row for gap, row in twice if abs(gap) > 2 * _CORRECTED_M]:
        template = N_("The two readings of these stations give height differences over 20 mm apart: rows {rows}.")
        return content.with_notice(notice(template, file=table.file, rows=listing(odd, 24)))
    return content
