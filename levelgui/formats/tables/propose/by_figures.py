"""Layouts that the figures themselves suggest, where headings are unknown, misleading or missing."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, permutations
from typing import NamedTuple

from msgspec.structs import replace as replace_fields

from levelgui.formats.tables.confirm import FEWEST_AGREEMENTS, closing_loops
from levelgui.formats.tables.fields import DISTANCES
from levelgui.formats.tables.figures import Figures, figure_in, known
from levelgui.formats.tables.propose.columns import columns_by_headings
from levelgui.formats.tables.propose.contents import is_nearly_all
from levelgui.formats.tables.propose.regions import Region
from levelgui.formats.tables.propose.vocabulary import meaning_of
from levelgui.formats.tables.read import halves
from levelgui.model.layouts import Column, Field, Shape, TableLayout

_MOST_COLUMNS_TRIED = 14
_ROWS_ADDED_UP = 60
_NAMES_WITHIN = 4  # columns from the left
_READINGS_TO_LEVELS = (1.0, 0.001)  # in the same unit, or millimetres beside metres
_KEPT_IN_A_BOOK: tuple[Field, ...] = ("point", "chainage", "remarks", "length", *DISTANCES, "line")
_ROUNDING_M = 0.0016  # of two readings and two levels that are written to the millimetre
_AGREEMENTS_THAT_PROVE = 3
_MOST_LISTS = 3  # one under the other, in a file without headings


def _figure_columns(region: Region, rows: int | None = None) -> dict[int, Figures]:
    columns = {}
    for index in region.indices:
        contents = region.contents(index)
        if is_nearly_all(len(contents.figures), len(contents.filled)):
            columns[index] = [figure_in(text) for text in contents.texts[:rows]]
    return dict(list(columns.items())[:_MOST_COLUMNS_TRIED])


def _with_the_headings(region: Region, shape: Shape, fields: dict[int, Field], kept: Sequence[Field]) -> list[Column]:
    """These fields, and of the `kept` ones those that the other headings give."""
    others = [heading for heading in region.lines[0] if heading.index not in fields]
    headed = [column for column in columns_by_headings(region, shape, [others]) if column.field in kept]
    return [*headed, *(Column(index, field) for index, field in fields.items())]


def _levels_that_follow(back: Figures, sights: Sequence[Figures], levels: Figures, scale: float) -> tuple[int, int]:
    """How many of the levels follow from the readings, and how many could. `scale` turns readings into levels."""
    agree = total = 0
    instrument = None
    for backsight, level, *ahead in zip(back, levels, *sights, strict=True):
        sight = abs(next(filter(None, ahead), 0.0))
        if sight and level is not None and instrument is not None:
            total, agree = total + 1, agree + (abs(instrument - sight * scale - level) < _ROUNDING_M)
        if backsight and level is not None:
            instrument = level + backsight * scale
    return agree, total


def _ends_stations(back: Figures, sights: Figures) -> tuple[int, int]:
    """How many of these sights have a backsight beside them, and how many have one, or the book's end, below them."""
    beside = sum(bool(sight and backsight) for sight, backsight in zip(sights, back, strict=True))
    below = sum(bool(sight and backsight) for sight, backsight in zip(sights, back[1:], strict=False))
    return beside, below + bool(sights[-1])


class _Arithmetic(NamedTuple):
    """Columns that add up as those of a book do."""

    agreements: int
    back: int
    ahead: int
    level: int
    scale: float


def _arithmetics(columns: dict[int, Figures]) -> Iterator[_Arithmetic]:
    for back, ahead, level in permutations(columns, 3):
        starts_with_a_backsight = columns[back][0] and not columns[ahead][0]
        if starts_with_a_backsight and len(set(known(columns[level]))) > FEWEST_AGREEMENTS:
            for scale in _READINGS_TO_LEVELS:
                agree, total = _levels_that_follow(columns[back], [columns[ahead]], columns[level], scale)
                if agree >= FEWEST_AGREEMENTS and is_nearly_all(agree, total):
                    yield _Arithmetic(agree, back, ahead, level, scale)


def _column_of_names(region: Region, taken: Collection[int]) -> list[Column]:
    """The first free column that names the first point: one of words if there is any, or else of whole numbers."""
    free = {index: region.contents(index) for index in region.indices if index not in taken}
    naming = [index for index, cells in free.items() if cells.texts[0] and (not cells.holds_figures or cells.is_whole)]
    return [Column(index, "point") for index in sorted(naming, key=lambda index: free[index].holds_figures)[:1]]


def book_that_adds_up(region: Region) -> TableLayout | None:
    """Backsight, foresight and level are the columns that add up, and the intermediates those that add up too."""
    columns = _figure_columns(region, _ROWS_ADDED_UP)
    if (best := max(_arithmetics(columns), key=lambda own: own.agreements, default=None)) is None:
        return None
    back, levels, ahead = columns[best.back], columns[best.level], [best.ahead]
    for other in sorted(columns.keys() - {best.back, best.ahead, best.level}):
        if _levels_that_follow(back, [columns[best.ahead], columns[other]], levels, best.scale)[0] > best.agreements:
            ahead = sorted([best.ahead, other], key=lambda index: _ends_stations(back, columns[index]), reverse=True)
            break
    fields: dict[int, Field] = {best.back: "backsight", best.level: "height", ahead[0]: "foresight"}
    fields |= dict.fromkeys(ahead[1:], "intermediate")
    chosen = _with_the_headings(region, "book", fields, _KEPT_IN_A_BOOK)
    chosen = [own for own in chosen if own.field != "point" or not region.contents(own.index).counts_the_rows]
    if not any(column.field == "point" for column in chosen):
        chosen += _column_of_names(region, {column.index for column in chosen})
    return region.table("book", chosen, assumed=best.agreements < _AGREEMENTS_THAT_PROVE)


def _pairs_of_names(region: Region) -> Iterator[tuple[dict[int, Field], list[str], list[str]]]:
    first = region.indices[: _NAMES_WITHIN + 1]
    for start, end in pairwise(first):
        yield {start: "from", end: "to"}, list(region.contents(start).texts), list(region.contents(end).texts)
    if first and all(pairs := halves(region.contents(first[0]).texts)):
        yield {first[0]: "section"}, [pair[0] for pair in pairs if pair], [pair[1] for pair in pairs if pair]


def runs_that_close(region: Region) -> TableLayout | None:
    """Two columns of names that join up, or one that holds both, and the one column in which their loops close."""
    columns = _figure_columns(region)
    for names, starts, ends in _pairs_of_names(region):
        loops = {index: closing_loops(starts, ends, values) for index, values in columns.items() if index not in names}
        closing = [index for index, check in loops.items() if is_nearly_all(len(check.agreeing), check.total)]
        if len(closing) == 1:
            chosen = _with_the_headings(region, "runs", names | {closing[0]: "dh"}, ("length", "stations", "sigma"))
            return region.table("runs", chosen, assumed=True)
    return None


def _customary_fields(region: Region, file: str, is_control: bool, follows_benchmarks: bool) -> Sequence[Field]:
    cells, figures = [region.contents(index) for index in region.indices], _figure_columns(region)
    is_figure = tuple(index in figures for index in region.indices)
    pairs = [pair for pair in halves(cells[0].filled) if pair]
    join_up = {start for start, _end in pairs} & {end for _start, end in pairs}
    match is_figure:  # by how many columns there are, and which of them hold figures
        case (_, True) if len(pairs) == len(cells[0].filled) and join_up:
            return ("section", "dh")
        case (_, True) if is_control or not (cells[1].is_whole or region.header):
            return ("point", "height")
        case (_, True, False) | (_, True, False, _) if all(meaning_of(text, "roles") for text in cells[2].filled):
            return ("point", "height", "role", "sigma")
        case _ if is_control:
            return ()
        case (_, second, True) if not second or set(cells[0].filled) & set(cells[1].filled):
            return ("from", "to", "dh")
        case (_, _, True, True) if file.lower().endswith(".dmp"):  # GeoEasy
            return ("from", "to", "length", "dh")
        case (_, _, True, True) | (_, _, True, True, True) if follows_benchmarks:  # COSA
            return ("from", "to", "dh", "length", "stations")
    return ()


def customary(region: Region, file: str, is_control: bool, follows_benchmarks: bool = False) -> TableLayout | None:
    """Without a header: only those orders of columns that can hardly mean anything else."""
    if not region.indices or not (fields := _customary_fields(region, file, is_control, follows_benchmarks)):
        return None
    pairs = zip(region.indices, fields, strict=False)
    columns = [Column(index, field, "mm" if field == "sigma" else "") for index, field in pairs]
    return region.table("marks" if "point" in fields else "runs", columns, assumed=True)


def _counts_the_lists(region: Region) -> bool:
    """Whether the first row only says how many rows each list under it has."""
    first = region.header.stop
    counts, rest = list(filter(None, region.sheet.rows[first])), replace(region, header=range(first + 1, first + 1))
    lengths = [str(part.places.stop - part.header.stop) for part in rest.lists()]
    return all(map(str.isdigit, counts)) and all(length in counts for length in lengths)


def lists_under_each_other(region: Region, file: str) -> list[TableLayout]:
    """Benchmarks and then runs, each in rows of their own width."""
    if region.header or not 1 < len(region.lists()) <= _MOST_LISTS:
        return []
    first, has_counts = region.header.stop, _counts_the_lists(region)
    tables: list[TableLayout] = []
    for part in (replace(region, header=range(first + 1, first + 1)) if has_counts else region).lists():
        is_control, follows_benchmarks = not tables and len(part.indices) == 2, any(t.shape == "marks" for t in tables)
        if not (table := runs_that_close(part) or customary(part, file, is_control, follows_benchmarks)):
            return []
        tables.append(table)
    if has_counts:
        tables[0] = replace_fields(tables[0], rows={region.sheet.numbers[first]: "title"})
    return tables if len({table.shape for table in tables}) > 1 else []
