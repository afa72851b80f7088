"""Choosing among the readings of a table. None is ever taken against the table's own figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from levelgui.formats.options import Ambiguous, ReadOptions
from levelgui.formats.tables import layouts
from levelgui.formats.tables.blocks import Block, find_blocks
from levelgui.formats.tables.books import read_book
from levelgui.formats.tables.grid import Grid
from levelgui.formats.tables.headings import TEXT_FIELDS, Column, kind_of, read_headings
from levelgui.formats.tables.marks import read_heights, read_marks
from levelgui.formats.tables.runs import are_runnings, read_runs
from levelgui.formats.tables.sums import cell, number_in
from levelgui.formats.tables.table import Table, Understood
from levelgui.i18n import N_, _
from levelgui.model import InputError, Level, notice
from levelgui.model.notices import listing


class NotUnderstood(Ambiguous):
    """Nothing says what the columns are."""


def _readings(block: Block, columns: Sequence[Column], file: str, options: ReadOptions) -> Iterator[Understood]:
    table, kind = Table(block, columns, file, options), kind_of(columns)
    if kind == "marks" and not options.control and _has_steps(table):
        kind = "runs"
    if kind == "runs" or (kind == "book" and are_runnings(table)):
        yield read_runs(table)
    elif kind == "book":
        yield from read_book(table)
    elif kind:
        yield read_marks(table) if kind == "marks" else read_heights(table)


def _has_steps(table: Table) -> bool:
    """A bare h beside one name is a height, unless the first point has none and lengths stand beside it."""
    steps = table.every("h")
    return bool(steps and not table.texts(steps[0])[0] and (table.every("length", "stations", "height")))


def _best(block: Block, columns: Sequence[Column], file: str, options: ReadOptions) -> Understood | None:
    return max(_readings(block, columns, file, options), key=lambda found: found.proof.score, default=None)


def _announced(found: Understood, template: str, level: Level) -> Understood:
    table = found.table
    names = [f"{table.columns[i].heading or i + 1} = {field}" for i, field in sorted(table.used.items())]
    if table.header_row is None:
        names = [field for _index, field in sorted(table.used.items())]
    said = notice(template, level=level, file=table.file, row=table.header_row, names=listing(names, 20))
    return replace(found, content=found.content.with_notice(said))


def _as_told(block: Block, file: str, options: ReadOptions) -> Understood:
    """The user's columns, with the file's own units where the user names none."""
    told = read_headings(options.columns or ())
    own = [*block.columns, *[Column(0, "", None)] * len(told)]
    columns = [
        replace(c, unit=c.unit or (was.unit if c.field else None), heading=was.heading or c.heading)
        for c, was in zip(told, own, strict=False)
    ]
    columns += [replace(column, field=None) for column in block.columns[len(told) :]]
    figures = [column for column in columns if column.field and column.field not in TEXT_FIELDS]
    first = next(
        (
            i
            for i, (_row, cells) in enumerate(block.body)
            if any(number_in(cell(cells, c)) is not None for c in figures)
        ),
        0,
    )
    first = 0 if kind_of(columns) == "runs" and not any(c.field in ("from", "section") for c in columns) else first
    found = _best(replace(block, body=block.body[first:]), columns, file, options)
    if found is None:
        raise Ambiguous(_("These columns make neither runs, stations nor marks."), file)
    if first or (
        block.header_row
        and sum(bool(column.field) and len(column.heading) > 1 for column in block.columns) < 2
        and any(any(map(str.isdigit, c.heading)) for c in block.columns)
    ):
        said = notice(N_("The rows above this one are taken as headings."), file=file, row=block.body[first][0])
        found.content = found.content.with_notice(said)
    return _unrefuted(found)


def _unrefuted(found: Understood) -> Understood:
    proof, table = found.proof, found.table
    if proof.refutes and proof.column:
        cause = _(
            "Read as {columns}, the table contradicts its own column “{column}” in {differ} of {total} rows. "
            "Check the headings, or say what the columns are (--columns)."
        )
        columns = listing((f"{table.columns[i].heading} = {field}" for i, field in sorted(table.used.items())), 20)
        text = cause.format(columns=columns, column=proof.column.heading, differ=len(proof.differ), total=proof.total)
        raise Ambiguous(text, table.file, proof.differ[0][0])
    return found


def _by_figures(block: Block, file: str, options: ReadOptions) -> Understood | None:
    template = N_("The table's own arithmetic shows what its columns are: {names}.")
    for columns in layouts.books(block):
        try:
            found = _best(block, columns, file, options)
        except InputError:  # it held for the first rows only
            continue
        if found and found.proof.agree > 3 * len(found.proof.differ) and not found.content.source.unused:
            return _announced(found, template, "info")
    return None


def _understand(block: Block, file: str, options: ReadOptions) -> Understood:
    if options.columns is not None:
        return _as_told(block, file, options)
    found = _best(block, block.columns, file, options) if block.columns else None
    # Point and level alone make a list of marks, which would fix every level of a book in an unknown language.
    unexplained = found and found.content.marks and sum(not column.field for column in block.columns) > 1
    unproved = found and found.content.lines and (found.proof.score <= 0 or found.content.source.unused)
    if not found or unproved or (unexplained and not options.control):
        shown = _by_figures(block, file, options)
        if shown and (not found or shown.proof.score > found.proof.score):
            return shown
    if found:
        return _unrefuted(found)
    if (
        not block.columns
        and (columns := layouts.customary(block, file, options))
        and (found := _best(block, columns, file, options))
    ):
        return _announced(found, N_("The table has no header. Its columns are read as: {names}."), "warning")
    for columns in () if options.control else layouts.runs(block):
        if found := _best(block, columns, file, options):
            template = N_(
                "The loops close if the columns are: {names}. Check that From and To are not the other way round."
            )
            return _announced(found, template, "warning")
    raise _refusal(block, file)


def _refusal(block: Block, file: str) -> InputError:
    if block.columns:
        cause = _(
            "The header lacks a column. Runs need from, to and dh; a level book needs backsight and foresight; control "
            "needs point and height. Understood: {known}. Not understood: {unknown}. Rename the columns, or say what "
            "they are (--columns)."
        )
        known = listing((f"{c.heading} = {c.field}" for c in block.columns if c.field), 20) or "–"
        unknown = listing((c.heading for c in block.columns if c.heading and not c.field), 20) or "–"
        return NotUnderstood(cause.format(known=known, unknown=unknown), file, block.header_row)
    for row, cells in block.body[:50]:
        if len(cells) > 1 and any(number_in(text) is not None for text in cells):
            cause = _(
                "The table has no header that says what its columns are. Add one, such as "
                "from,to,dh_m,stations, or name the columns (--columns)."
            )
            return NotUnderstood(cause, file, row)
    return NotUnderstood(_("This is not a level log, table or project that levelgui knows."), file)


def understand(grid: Grid, file: str, options: ReadOptions) -> list[Understood]:
    """Each table of a grid. The columns that the user names are those of the first."""
    blocks = find_blocks(grid)
    if options.columns is None and (parts := layouts.control_then_runs(blocks[0])):
        template = N_("The table has no header. Its columns are read as: {names}.")
        return [_announced(_understand(part, file, options), template, "warning") for part in parts]
    filled = [block for block in blocks if block.body] or blocks[:1]
    return [
        _understand(b, file, replace(options, columns=None) if place else options) for place, b in enumerate(filled)
    ]
