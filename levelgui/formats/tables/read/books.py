"""From the set-ups of a level book to lines."""

from collections.abc import Sequence

from levelgui.formats.book import Book, Sight, make_reading
from levelgui.formats.tables.read.records import Records
from levelgui.formats.tables.read.setups import Setup
from levelgui.formats.tables.read.sights import Shot
from levelgui.i18n import _
from levelgui.model import FileContent, InputError, Reading, Source


def _readings(shot: Shot) -> list[Reading]:
    distances: Sequence[float | None] = shot.distances
    if len(distances) != len(shot.values):
        distances = [distances[0] if distances else None] * len(shot.values)
    return [make_reading(*reading) for reading in zip(shot.values, distances, shot.rows, strict=True)]


def _add_setup(book: Book, setup: Setup) -> None:
    """A backsight elsewhere than on the last fore point starts a new line, and so does a new name for the line."""
    line = book.lines[-1] if book.lines else None
    if (
        line is None
        or setup.follows_a_break
        or (line.stations and setup.back.point not in ("", line.stations[-1].fore))
        or setup.line not in ("", line.header.name)
    ):
        line = book.open_line(setup.back.row, setup.line or (line.header.name if line else ""))
    line.sights = [Sight("back", setup.back.point, reading) for reading in _readings(setup.back)]
    for shot in setup.ahead:
        if shot.side == "foresight":
            line.sights += [Sight("fore", shot.point, reading) for reading in _readings(shot)]
        else:
            distance = shot.distances[0] if shot.distances else None
            book.add_intermediate(line, shot.point, make_reading(shot.mean, distance, shot.row))
    book.close_station(line)


def read_lines(records: Records, setups: Sequence[Setup]) -> FileContent:
    book = Book(records.file, "table")
    for setup in setups:
        try:
            _add_setup(book, setup)
        except InputError as error:
            records.complain(error.cause, setup.back.row)
    if not setups and not records.problems:
        records.complain(_("The table holds no readings."))
    return FileContent(Source(records.file, "table")) if records.problems else book.finish()
