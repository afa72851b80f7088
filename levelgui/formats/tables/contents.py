"""What a table or a workbook holds."""

from levelgui.formats.options import ReadOptions
from levelgui.formats.tables import grid, records, spreadsheet
from levelgui.formats.tables.books import read_book
from levelgui.formats.tables.table import NoHeader, Table
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Mark, Notice, Source, notice
from levelgui.model.edits.files import merged_mark


def read_table(cells: grid.Grid, file: str, options: ReadOptions) -> FileContent:
    table = Table(cells, file, options)
    if table.kind == "heights by date":
        return records.read_heights(table)
    if table.kind == "marks":
        return records.read_marks(table, options.control)
    return records.read_runs(table) if table.kind == "runs" else read_book(table)


def read_workbook(data: bytes, file: str, options: ReadOptions) -> FileContent:
    """Every sheet that is a table of ours. Columns named by the user are those of the first sheet."""
    grids = spreadsheet.sheets(data, file)
    parts: list[FileContent] = []
    notices: list[Notice] = []
    refusals = []
    for position, (sheet, cells) in enumerate(grids.items()):
        name = file if len(grids) == 1 else f"{file} [{sheet}]"
        own = options if position == 0 else ReadOptions(control=options.control, unit=options.unit)
        try:
            parts.append(read_table(cells, name, own))
        except NoHeader as error:
            refusals.append(error)
            notices.append(
                notice(
                    N_("The sheet “{sheet}” has no header that is understood and is not used."), file=file, sheet=sheet
                )
            )
    if not parts:
        raise refusals[0]
    if any(part.cycles for part in parts) and not all(part.cycles for part in parts):
        raise InputError(_("Heights by date need a file of their own."), file)
    marks: dict[str, Mark] = {}
    for part in parts:
        for point, mark in part.marks.items():
            marks[point] = merged_mark(marks[point], mark, point, file, notices) if point in marks else mark
    notices += [n for part in parts for n in part.source.notices]
    return FileContent(
        Source(file, "workbook", notices=tuple(notices), unused=tuple(u for part in parts for u in part.source.unused)),
        tuple(line for part in parts for line in part.lines),
        tuple(run for part in parts for run in part.runs),
        marks,
        cycles=tuple(cycle for part in parts for cycle in part.cycles),
    )
