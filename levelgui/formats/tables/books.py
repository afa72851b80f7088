"""Field books as tables: a row to each station, or a row to each point."""

from collections.abc import Iterator
from typing import Literal

from levelgui.formats.book import Book, Sight, make_reading
from levelgui.formats.options import Ambiguous
from levelgui.formats.tables.table import Table
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Reading
from levelgui.model.values import TALLEST_STAFF_M

_FIELDS = {"from", "to", "point", "line", "length", "intermediate", "back_distance", "fore_distance"}
_FIELDS |= {"backsight", "foresight", "backsight2", "foresight2"}


def read_book(table: Table) -> FileContent:
    book = Book(table.file, "table")
    book.notices = table.notices
    line_name = None
    for row, cells in table.rows(_FIELDS):
        with table.at(row):
            backs, fores, (intermediate,) = (
                [_value(table, cells, field) for field in fields]
                for fields in (("backsight", "backsight2"), ("foresight", "foresight2"), ("intermediate",))
            )
            sides = sum(values != [None, None] for values in (backs, fores))
            if not sides and intermediate is None:
                raise InputError(_("The row has no reading."))
            name = table.text(cells, "line") or line_name
            if not book.lines or name != line_name:
                book.open_line(row, name or "")
            line_name = name

            shared = table.metres(cells, "length", table.plain_unit)
            if shared and sides == 2:
                shared /= 2
                table.warn_once(N_("One distance for two sights is split evenly, so imbalance cannot be checked."), row)
            back_field, fore_field = ("from", "to") if table.kind == "stations" else ("point", "point")
            back = list(_sights(table, cells, row, "back", back_field, backs, shared))
            fore = list(_sights(table, cells, row, "fore", fore_field, fores, shared))
            if table.kind == "stations" and sides == 1 and intermediate is None and not book.lines[-1].intermediates:
                raise InputError(_("A station needs a backsight and a foresight."))
            # At a turning point the foresight ends one station and the backsight starts the next.
            for group in (back, fore) if table.kind == "stations" else (fore, back):
                if group is back and back and book.lines[-1].complete:
                    book.close_station(book.lines[-1])
                for sight in group:
                    book.add_unmarked(sight)
            if intermediate is not None:
                if table.kind == "stations" and fore:
                    raise InputError(_("An intermediate sight needs a row of its own, with its point under To."))
                reading = make_reading(intermediate, None if sides else shared, row)
                book.add_intermediate(book.lines[-1], table.name(cells, fore_field), reading)
    return book.finish(settle=True)


def _value(table: Table, cells: list[str], field: str) -> float | None:
    value = table.metres(cells, field)
    if value is not None and abs(value) > TALLEST_STAFF_M and not (table.columns[field].unit or table.unit):
        cause = _("A reading of {value} cannot be in metres. Write the unit in the heading, or give it (--unit).")
        raise Ambiguous(cause.format(value=table.text(cells, field)))
    return value


def _sights(
    table: Table,
    cells: list[str],
    row: int,
    side: Literal["back", "fore"],
    point_field: str,
    values: list[float | None],
    shared: float | None,
) -> Iterator[Sight]:
    distance = table.metres(cells, f"{side}_distance", table.plain_unit)
    for value in values:
        if value is not None:
            reading: Reading = make_reading(value, shared if distance is None else distance, row)
            yield Sight(side, table.name(cells, point_field) if table.text(cells, point_field) else "", reading)
