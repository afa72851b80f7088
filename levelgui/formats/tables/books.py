"""Field books as tables: a row to each station, or a row to each point."""

from collections.abc import Sequence
from typing import Any, Literal

from levelgui.formats.book import Book, Sight, make_reading
from levelgui.formats.options import Ambiguous
from levelgui.formats.tables.grid import Grid
from levelgui.formats.tables.table import Table
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError
from levelgui.model.values import TALLEST_STAFF_M
from levelgui.progress import watched

_FIELDS = {"from", "to", "point", "line", "length", "intermediate", "back_distance", "fore_distance"}
_FIELDS |= {"backsight", "foresight", "backsight2", "foresight2"}


_READINGS = ("backsight", "backsight2", "foresight", "foresight2", "intermediate")


def read_book(table: Table) -> FileContent:
    book = Book(table.file, "table")
    book.notices = table.notices
    rows = list(table.rows(_FIELDS))
    back_field, fore_field = ("from", "to") if table.kind == "stations" else ("point", "point")
    columns: list[Sequence[Any]] = [
        table.all_texts(rows, "line"),
        *(_readings(table, rows, field) for field in _READINGS),
        *(table.all_metres(rows, field, table.plain_unit) for field in ("length", "back_distance", "fore_distance")),
        *(table.all_names(rows, field, blanks=True) for field in (back_field, fore_field)),
    ]
    line_name, by_station, row = None, table.kind == "stations", 0
    try:
        for (row, cells), name, b1, b2, f1, f2, intermediate, shared, to_back, to_fore, start, end in zip(
            watched(rows, 2048), *columns, strict=True
        ):
            sides = (b1 is not None or b2 is not None) + (f1 is not None or f2 is not None)
            if not sides and intermediate is None:
                raise InputError(_("The row has no reading."))
            if not book.lines or (name and name != line_name):
                book.open_line(row, name)
                line_name = name
            if shared and sides == 2:
                shared /= 2
                table.warn_once(N_("One distance for two sights is split evenly, so imbalance cannot be checked."), row)
            back = _sights("back", start, b1, b2, shared if to_back is None else to_back, row)
            fore = _sights("fore", end, f1, f2, shared if to_fore is None else to_fore, row)
            if by_station and sides == 1 and intermediate is None and not book.lines[-1].intermediates:
                raise InputError(_("A station needs a backsight and a foresight."))
            # At a turning point the foresight ends one station and the backsight starts the next.
            for group in (back, fore) if by_station else (fore, back):
                if group is back and back and book.lines[-1].complete:
                    book.close_station(book.lines[-1])
                for sight in group:
                    book.add_unmarked(sight)
            if intermediate is not None:
                if by_station and fore:
                    raise InputError(_("An intermediate sight needs a row of its own, with its point under To."))
                reading = make_reading(intermediate, None if sides else shared, row)
                book.add_intermediate(book.lines[-1], table.name(cells, fore_field), reading)
    except InputError:
        with table.at(row):
            raise
    return book.finish(settle=True)


def _readings(table: Table, rows: Grid, field: str) -> Sequence[float | None]:
    values = table.all_metres(rows, field)
    if field in table.columns and not (table.columns[field].unit or table.unit):
        for (row, cells), value in zip(rows, values, strict=True):
            if value is not None and abs(value) > TALLEST_STAFF_M:
                cause = _(
                    "A reading of {value} cannot be in metres. Write the unit in the heading, or give it (--unit)."
                )
                raise Ambiguous(cause.format(value=table.text(cells, field)), table.file, row)
    return values


def _sights(
    side: Literal["back", "fore"], point: str, first: float | None, second: float | None, far: float | None, row: int
) -> list[Sight]:
    sights = [] if first is None else [Sight(side, point, make_reading(first, far, row))]
    return sights if second is None else [*sights, Sight(side, point, make_reading(second, far, row))]
