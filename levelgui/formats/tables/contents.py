"""What the tables of a file hold together."""

from collections.abc import Sequence
from dataclasses import replace as with_options

from msgspec.structs import replace

from levelgui.formats.options import ReadOptions
from levelgui.formats.tables.choosing import NotUnderstood, understand
from levelgui.formats.tables.grid import Grid
from levelgui.formats.tables.spreadsheet import sheets
from levelgui.formats.tables.table import Understood
from levelgui.formats.tables.vocabulary import phrases, words_of
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Level, Mark, Notice, Source, import_warnings, notice
from levelgui.model.edits.files import merged_mark
from levelgui.model.notices import spans
from levelgui.model.repeats import Arrivals


def read_table(grid: Grid, file: str, options: ReadOptions) -> FileContent:
    return _together([(found, "") for found in understand(grid, file, options)], Source(file, "table"), [])


def read_workbook(data: bytes, file: str, options: ReadOptions) -> FileContent:
    """Every sheet on show that is a table of ours. Columns named by the user are those of the first."""
    parts: list[tuple[Understood, str]] = []
    notices, refusals = [], list[InputError]()
    found = sheets(data, file)
    for sheet in found:
        name = file if len(found) == 1 else f"{file} [{sheet.name}]"
        if sheet.hidden:
            notices.append(
                notice(N_("The sheet “{sheet}” is hidden and is not used."), level="info", file=file, sheet=sheet.name)
            )
            continue
        if sheet.hidden_rows:
            notices.append(
                notice(N_("These rows are hidden and are not used: {rows}."), file=name, rows=spans(sheet.hidden_rows))
            )
        try:
            own = with_options(options, columns=None) if parts or refusals else options
            parts += [(table, sheet.name) for table in understand(sheet.grid, name, own)]
        except NotUnderstood as error:
            refusals.append(error)
            template = N_("The sheet “{sheet}” has no header that is understood and is not used.")
            notices.append(notice(template, level="warning" if error.row else "info", file=file, sheet=sheet.name))
    if not parts:
        raise next((error for error in refusals if error.row), refusals[0])
    return _together(parts, Source(file, "workbook"), notices)


def _is_result(found: Understood, sheet: str, measured: set[str], notices: list[Notice]) -> bool:
    """Heights that are called results, or that are given for every mark of the network, are no control."""
    table, marks = found.table, found.content.marks
    if not measured or "role" in table.used.values() or not any(mark.held for mark in marks.values()):
        return False
    called = any(topic for topic, _meaning, _text in phrases(words_of(f"{sheet} {table.block.title}"), "sheets"))
    if not called and not (len(measured) > 2 and measured <= marks.keys()):
        return False
    level: Level = "info" if called else "warning"
    notices.append(notice(import_warnings.LIKE_RESULTS, level=level, file=table.file, row=table.header_row))
    return True


def _together(parts: Sequence[tuple[Understood, str]], source: Source, notices: list[Notice]) -> FileContent:
    contents, arrivals = [], Arrivals()
    measured = {name for found, _sheet in parts if not found.content.marks for name in found.content.names()}
    for position, (found, sheet) in enumerate(parts, 1):
        content = arrivals.sift(found.content).content  # a summary repeats the days' sheets
        if _is_result(found, sheet, measured, notices):
            content = replace(content, marks={n: replace(m, role="new", rough=True) for n, m in content.marks.items()})
        contents.append(content)
        if position < len(parts):
            arrivals.note(content, found.table.file)
    if any(part.cycles for part in contents) and not all(part.cycles for part in contents):
        raise InputError(_("Heights by date need a file of their own."), source.name)
    marks: dict[str, Mark] = {}
    for part in contents:
        for point, mark in part.marks.items():
            marks[point] = merged_mark(marks[point], mark, point, source.name, notices) if point in marks else mark
    notices += [said for part in contents for said in part.source.notices]
    return FileContent(
        replace(source, notices=tuple(notices), unused=tuple(u for part in contents for u in part.source.unused)),
        tuple(line for part in contents for line in part.lines),
        tuple(run for part in contents for run in part.runs),
        marks,
        cycles=tuple(cycle for part in contents for cycle in part.cycles),
    )
