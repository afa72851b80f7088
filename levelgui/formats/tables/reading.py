"""Reading a file by a layout: fill in its blanks, read each table, and confirm it by its own figures."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from dataclasses import replace as replace_fields
from functools import cached_property, partial
from typing import NamedTuple, cast

from msgspec.structs import replace

from levelgui.formats.options import ReadOptions
from levelgui.formats.tables import propose
from levelgui.formats.tables.confirm import Confirmation, confirm
from levelgui.formats.tables.fates import Fates
from levelgui.formats.tables.fields import VERTICAL
from levelgui.formats.tables.joining import Part, joined
from levelgui.formats.tables.opening import TableFile
from levelgui.formats.tables.propose import Draft, Setting
from levelgui.formats.tables.read import Problem, TableContent, read_table
from levelgui.formats.tables.sheet import Sheet
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Notice, Source, notice
from levelgui.model.edits.layouts import with_sheet, with_tables
from levelgui.model.layouts import (
    Change,
    Choice,
    KeptTable,
    Layout,
    Question,
    SheetLayout,
    TableLayout,
    Unit,
    column_letter,
)
from levelgui.model.notices import listing, located, spans
from levelgui.model.observations import summed

_MOST_PROBLEMS_TOLD = 20  # in one message
_ROWS_OF_A_COVER = 50
_READ_IN_ORDER = ("book", "readings", "runs", "heights", "marks")


@dataclass(eq=False)
class TableReading:
    sheet: int  # the positions of its sheet and of itself in the layout
    position: int
    draft: Draft
    found: TableContent
    confirmation: Confirmation

    @property
    def layout(self) -> TableLayout:
        return self.draft.table

    @cached_property
    def fates(self) -> Fates:
        return Fates(self.found.records, self.confirmation, self.draft.questions)

    @property
    def questions(self) -> list[Question]:
        return [replace(question, sheet=self.sheet, table=self.position) for question in self.draft.questions]

    def notices(self) -> Iterator[Notice]:
        yield from (*self.draft.notices, *self.found.records.notices, *self.confirmation.notices)
        yield from self.found.content.source.notices
        asked = {row for question in self.draft.questions for row in question.choices[0].change.rows}
        roles = {
            row: role
            for row, role in sorted(self.layout.rows.items())
            if row in self.draft.sheet.places and row not in asked
        }
        if rows := [row for row, role in roles.items() if role in ("sum", "text")]:
            yield self.draft.notice(
                N_("These rows hold sums or remarks, and are not used: {rows}."), None, "info", rows=spans(rows)
            )
        if rows := [row for row, role in roles.items() if role == "left out"]:
            yield self.draft.notice(
                N_("These rows are left out, as you have said: {rows}."), None, "info", rows=spans(rows)
            )
        with_data = [
            column
            for column in self.layout.having("note", "ignored")
            if not column.line and any(self.found.records.texts(column))
        ]
        if with_data:
            yield self.draft.notice(
                N_("These columns are not used: {names}."),
                None,
                "info",
                names=listing((column.name for column in with_data), 40),
            )


class Obstacle(NamedTuple):
    """A problem that stops the import, with the ways to mend it."""

    table: TableReading
    problem: Problem

    @property
    def choices(self) -> list[Choice]:
        return propose.ways_to_mend(self.table.found.records, self.problem)

    def __str__(self) -> str:
        return located(self.problem.cause, self.table.found.records.file, self.problem.row)


@dataclass(eq=False)
class FileReading:
    """All that is known of a file under one layout. It has either `content` or an `error`."""

    file: TableFile
    told: Layout
    options: ReadOptions
    sheets: list[Sheet]  # with the user's corrections
    tables: list[TableReading] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    content: FileContent | None = None
    error: InputError | None = None

    @property
    def obstacles(self) -> list[Obstacle]:
        return [Obstacle(table, problem) for table in self.tables for problem in table.found.records.problems]

    @property
    def layout(self) -> Layout:
        """Without blanks, as the file is read."""
        layout = self.told
        for table in self.tables:
            layout = with_tables(layout, table.sheet, table.position, table.layout)
        return layout

    def result(self) -> FileContent:
        if self.content is None:
            raise cast(InputError, self.error)
        return self.content


def _units_mentioned_beside(reading: FileReading, position: int) -> list[Unit]:
    """In the name of this sheet, or on a sheet without a table, such as a cover."""
    pairs = zip(reading.sheets, reading.told.sheets, strict=True)
    covers = [sheet for sheet, told in pairs if not told.tables and not sheet.hidden]
    rows = (cells for sheet in covers for cells in sheet.top(_ROWS_OF_A_COVER).rows)
    return propose.mentioned_units([[reading.sheets[position].name], *rows])


def _read_tables(reading: FileReading) -> list[TableReading]:
    """Books come first and marks last: what is measured shows whether runs are a summary, and heights results."""
    file, options = reading.file, reading.options
    used = [(place, sheet) for place, sheet in enumerate(reading.told.sheets) if not sheet.left_out]
    outlines = [(place, position, told) for place, sheet in used for position, told in enumerate(sheet.tables)]
    has_marks = any(told.shape == "marks" for _place, _position, told in outlines)
    so_far = Setting(file.name, file.is_workbook, cast(Unit, options.unit or ""), options.control)
    tables, stated_on = [], dict[int, Unit]()
    for place, position, told in sorted(outlines, key=lambda outline: _READ_IN_ORDER.index(outline[2].shape)):
        setting = replace_fields(
            so_far,
            file=file.name_of(file.sheets[place]),
            stated_above=stated_on.get(place, ""),
            mentioned_elsewhere=_units_mentioned_beside(reading, place),
        )
        draft = propose.complete(reading.sheets[place].part(told), told, setting)
        found = read_table(draft.sheet, draft.table, setting.file)
        found.records.problems += propose.split_numbers(found.records, told)
        tables.append(TableReading(place, position, draft, found, confirm(found)))

        stated_on[place] = propose.stated_unit(draft.titles) or setting.stated_above
        so_far.units_elsewhere.update(column.unit for column in draft.table.having(*VERTICAL))
        if has_marks and told.shape != "marks":
            so_far.measured_points.update(found.content.names())
        for line in (summed(stations) for _line, stations in found.content.lines if stations):
            so_far.line_totals.setdefault((line.start, line.end), []).append(line.dh_m or 0.0)
    return sorted(tables, key=lambda table: (table.sheet, table.position))


def _on_cells_outside(file: TableFile, sheet: Sheet, told: SheetLayout) -> Iterator[Notice]:
    """Only a layout that was edited by hand can leave any."""
    if told.left_out or not told.tables or any(sheet.part(table) is sheet for table in told.tables):
        return
    cells = (
        (row, index)
        for row, own in zip(sheet.numbers, sheet.rows, strict=True)
        for index, text in enumerate(own)
        if text
    )
    if rows := sorted({row for row, index in cells if not any(table.holds(row, index) for table in told.tables)}):
        template = N_("These rows have cells outside every table of the layout, which are not used: {rows}.")
        yield notice(template, file=file.name_of(sheet), rows=spans(rows))


def _on_unread_sheets(reading: FileReading) -> list[Notice]:
    file, notices = reading.file, []
    for position, (sheet, told) in enumerate(zip(reading.sheets, reading.told.sheets, strict=True)):
        about_it = partial(notice, level="info", file=file.name, sheet=sheet.name)
        if told.left_out:
            notices.append(about_it(N_("The sheet “{sheet}” is left out, as you have said.")))
        elif told.tables or len(reading.sheets) == 1:  # the file's only sheet has an error of its own
            continue
        elif sheet.hidden:
            notices.append(about_it(N_("The sheet “{sheet}” is hidden and is not used.")))
        elif not propose.could_hold_a_table(sheet):
            notices.append(about_it(N_("The sheet “{sheet}” holds no table and is not used.")))
        else:
            text = about_it(
                N_("The layout of the sheet “{sheet}” is not recognised, so it is not used."), level="warning"
            )
            leave_out = propose.choice("leave-out", N_("Leave the sheet out"), Change(leaves_sheet_out=True))
            reading.questions.append(Question("sheet", text, (leave_out,), position))
    return notices


def _on_corrections(file: TableFile, sheet: Sheet, told: SheetLayout) -> Iterator[Notice]:
    for cell in told.corrections if not told.left_out else ():
        old = sheet.cell(sheet.places[cell.row], cell.column) if cell.row in sheet.places else cell.text
        if old != cell.text:
            template = N_("The cell {cell} is corrected from “{before}” to “{after}”.")
            values = {"cell": f"{column_letter(cell.column)}{cell.row}", "before": old, "after": cell.text}
            yield notice(template, level="info", file=file.name_of(sheet), row=cell.row, **values)


def _refusal(reading: FileReading) -> InputError | None:
    """All the problems at once. The first one gives the error its file and row."""
    if not reading.tables:
        shown = [
            sheet
            for sheet, told in zip(reading.sheets, reading.told.sheets, strict=True)
            if not sheet.hidden and not told.left_out
        ]
        if not shown:
            return InputError(_("No sheet is chosen."), reading.file.name)
        sheet = next(filter(propose.could_hold_a_table, shown), shown[0])
        return propose.not_recognised(sheet, reading.file.name_of(sheet))
    if not (obstacles := reading.obstacles):
        return None
    first, others = obstacles[0], obstacles[1:_MOST_PROBLEMS_TOLD]
    lines = [first.problem.cause, *map(str, others)]
    if more := obstacles[_MOST_PROBLEMS_TOLD:]:
        lines.append(
            _("More rows could not be read: {rows}.").format(rows=listing((own.problem.row for own in more), 30))
        )
    return InputError("\n".join(lines), first.table.found.records.file, first.problem.row)


def read_by(file: TableFile, told: Layout, options: ReadOptions) -> FileReading:
    """Nothing is raised for what the file holds: the result says what stands in the way."""
    sheets = [sheet.corrected(own.corrections) for sheet, own in zip(file.sheets, told.sheets, strict=True)]
    reading = FileReading(file, told, options, sheets)
    reading.tables = _read_tables(reading)
    reading.questions = [question for table in reading.tables for question in table.questions]
    notices = [*file.notices, *_on_unread_sheets(reading)]
    for sheet, own in zip(file.sheets, told.sheets, strict=True):
        notices += [*_on_corrections(file, sheet, own), *_on_cells_outside(file, sheet, own)]
    reading.error = _refusal(reading)
    if reading.error is None:
        kept = KeptTable(
            file.data, told, reading.layout, tuple(reading.questions), cast(Unit, options.unit or ""), options.control
        )
        source = Source(file.name, "workbook" if file.is_workbook else "table", file.sha256, tuple(notices), table=kept)
        parts = [Part(table.found.records.file, table.found.content, list(table.notices())) for table in reading.tables]
        try:
            reading.content = joined(source, parts)
        except InputError as error:
            reading.error = error
    return reading


def starting_layout(reading: FileReading) -> Layout:
    """What is settled. Where nothing is recognised, the likeliest sheet with the headings that are understood."""
    if reading.tables:
        return reading.told
    shown = [place for place, sheet in enumerate(reading.sheets) if not sheet.hidden] or [0]
    place = next((place for place in shown if propose.could_hold_a_table(reading.sheets[place])), shown[0])
    tables = propose.starting_outline(reading.sheets[place], reading.file.name)
    return with_sheet(reading.told, place, replace(reading.told.sheets[place], tables=tables, left_out=False))
