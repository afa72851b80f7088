"""Layouts that the figures themselves suggest, where headings are unknown, misleading or missing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, permutations

from msgspec.structs import replace as replace_fields

from levelgui.formats.tables.confirm import closing_loops
from levelgui.formats.tables.figures import Figures, decimals_of, figure_in, known
from levelgui.formats.tables.propose.columns import columns_by_headings
from levelgui.formats.tables.propose.regions import Region
from levelgui.formats.tables.propose.vocabulary import meaning_of
from levelgui.formats.tables.read import halves
from levelgui.model.layouts import Column, Field, Shape, TableLayout

_MOST_COLUMNS_TRIED = 14
_ROWS_TRIED = 60
_NAMES_WITHIN = 4  # columns from the left
_SHARE_OF_FIGURES = 0.75  # of a column's cells, for it to be tried as one of figures
_ROUNDING_M = 0.0016  # of two readings and two levels that are written to the millimetre
_AGREEMENTS_THAT_PROVE = 3
_MOST_LISTS = 3  # one under the other, in a file without headings


def _figure_columns(region: Region, rows: int | None = None) -> dict[int, Figures]:
    columns = {}
    for index in region.indices:
        contents = region.contents(index)
        if contents.figures and len(contents.figures) >= _SHARE_OF_FIGURES * len(contents.filled):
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


def _turns(back: Figures, ahead: Figures) -> int:
    """How many of these sights are followed by a backsight or by the end of the book, as only foresights are."""
    goes_on = [bool(own or below) for own, below in zip(back, [*back[1:], 1.0], strict=True)]
    return sum(bool(sight) and (2 if own else int(on)) for sight, own, on in zip(ahead, back, goes_on, strict=True))


def book_that_adds_up(region: Region) -> TableLayout | None:
    """Backsight, foresight and level are the columns that add up, and the intermediates those that add up too."""
    columns, found = _figure_columns(region, _ROWS_TRIED), []
    for back, fore, level in permutations(columns, 3):
        if columns[back][0] and not columns[fore][0] and len(set(known(columns[level]))) > 2:
            for scale in (1.0, 0.001):
                agree, total = _levels_that_follow(columns[back], [columns[fore]], columns[level], scale)
                if agree >= 2 and 4 * agree >= 3 * total:
                    found.append((agree, back, fore, level, scale))
    if not found:
        return None
    agree, back, fore, level, scale = max(found)
    fields: dict[int, Field] = {back: "backsight", fore: "foresight", level: "height"}
    for side in sorted(columns.keys() - fields.keys()):
        if _levels_that_follow(columns[back], [columns[fore], columns[side]], columns[level], scale)[0] > agree:
            fields[side] = "intermediate"
            if _turns(columns[back], columns[side]) > _turns(columns[back], columns[fore]):
                fields[side], fields[fore] = "foresight", "intermediate"
            break
    kept: list[Field] = ["point", "chainage", "remarks", "length", "back_distance", "fore_distance", "line"]
    chosen = _with_the_headings(region, "book", fields, kept)
    chosen = [own for own in chosen if own.field != "point" or not region.contents(own.index).counts_the_rows]
    if not any(column.field == "point" for column in chosen):
        taken = {column.index for column in chosen}
        named = [i for i in region.indices if i not in taken and region.contents(i).texts[0]]
        whole = [index for index in named if index not in columns or decimals_of(known(columns[index])) == 0]
        chosen += [Column(index, "point") for index in sorted(whole, key=lambda index: index in columns)[:1]]
    return region.table("book", chosen, assumed=agree < _AGREEMENTS_THAT_PROVE)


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
        closing = [index for index, check in loops.items() if len(check.agreeing) > 3 * len(check.differing)]
        if len(closing) == 1:
            chosen = _with_the_headings(region, "runs", names | {closing[0]: "dh"}, ("length", "stations", "sigma"))
            return region.table("runs", chosen, assumed=True)
    return None


def customary(region: Region, file: str, is_control: bool, follows_benchmarks: bool = False) -> TableLayout | None:
    """Without a header: only those orders of columns that can hardly mean anything else."""
    indices, figures = region.indices, _figure_columns(region)
    texts, width = [region.contents(index).filled for index in indices], len(indices)
    is_figure = [index in figures for index in indices]
    fields: list[Field]
    if width < 2:
        return None
    pairs = [pair for pair in halves(texts[0]) if pair]
    has_roles = width in (3, 4) and all(meaning_of(text, "roles") for text in texts[2])
    join_up = len(pairs) == len(texts[0]) and {start for start, _end in pairs} & {end for _start, end in pairs}
    is_a_list = is_control or (is_figure[1] and not region.contents(indices[1]).is_whole and not region.header)
    if width == 2 and is_figure[1] and join_up:
        fields = ["section", "dh"]
    elif is_figure[1] and (has_roles or (width == 2 and is_a_list)):
        fields = ["point", "height", "role", "sigma"]
    elif is_control:
        return None
    elif width == 3 and is_figure[2] and (not is_figure[1] or set(texts[0]) & set(texts[1])):
        fields = ["from", "to", "dh"]
    elif width == 4 and all(is_figure[2:]) and file.lower().endswith(".dmp"):  # GeoEasy
        fields = ["from", "to", "length", "dh"]
    elif width in (4, 5) and all(is_figure[2:]) and follows_benchmarks:  # COSA
        fields = ["from", "to", "dh", "length", "stations"]
    else:
        return None
    columns = [
        Column(index, field, "mm" if field == "sigma" else "") for index, field in zip(indices, fields, strict=False)
    ]
    return region.table("marks" if "point" in fields else "runs", columns, assumed=True)


def lists_under_each_other(region: Region, file: str) -> list[TableLayout]:
    """Benchmarks and then runs, each in rows of their own width. A first row may count them."""
    rows, body = region.sheet.rows, range(region.header.stop, region.places.stop)
    lists = [list(group) for _width, group in groupby(body, lambda place: sum(map(bool, rows[place])))]
    if region.header or not 2 <= len(lists) <= _MOST_LISTS:
        return []
    first, counts = lists[0][0], [text for text in rows[lists[0][0]] if text]
    counted = [own for own in (lists[0][1:], *lists[1:]) if own]
    has_counts = all(map(str.isdigit, counts)) and all(str(len(own)) in counts for own in counted)
    tables: list[TableLayout] = []
    for own in counted if has_counts else lists:
        top = own[0] if tables else region.places.start
        part = replace(region, places=range(top, own[-1] + 1), header=range(own[0], own[0]))
        follows_benchmarks = bool(tables) and tables[-1].shape == "marks"
        table = runs_that_close(part) or customary(
            part, file, not tables and len(part.indices) == 2, follows_benchmarks
        )
        if table is None:
            return []
        tables.append(table)
    if has_counts:
        tables[0] = replace_fields(tables[0], rows={region.sheet.numbers[first]: "title"})
    return tables if len({table.shape for table in tables}) > 1 else []
