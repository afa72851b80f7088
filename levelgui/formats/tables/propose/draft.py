"""A layout while its blanks are being filled in."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from levelgui.formats.tables.confirm import Check, book_checks
from levelgui.formats.tables.propose.contents import Contents
from levelgui.formats.tables.read import Records, read_setups
from levelgui.formats.tables.sheet import Sheet
from levelgui.model import Level, Notice, notice
from levelgui.model.edits.layouts import changed_table
from levelgui.model.layouts import Change, Choice, Column, Question, RowRole, TableLayout, Unit

_ROWS_OF_A_TRIAL = 400  # on which a habit or a unit is tried


@dataclass
class Setting:
    """What is known of a table from outside it."""

    file: str
    is_workbook: bool = False
    unit: Unit = ""  # that the user gives for a file which states none
    is_control: bool = False  # the user says that the table lists benchmarks
    stated_above: Unit = ""  # by the titles of an earlier table on the sheet
    units_elsewhere: set[Unit] = field(default_factory=set)  # of the heights in the file's other tables
    mentioned_elsewhere: Sequence[Unit] = ()  # by the sheet's name, or by a sheet that holds no table
    line_totals: dict[tuple[str, str], list[float]] = field(default_factory=dict)  # of the file's books, by their ends
    measured_points: set[str] = field(default_factory=set)  # by the file's other tables


def choice(key: str, template: str, change: Change, **values: object) -> Choice:
    return Choice(key, notice(template, level="info", file=None, row=None, **values), change)


def rows_as(role: RowRole, rows: Iterable[int]) -> Change:
    return Change(rows=dict.fromkeys(rows, role))


def columns_as(columns: Iterable[Column], **said: object) -> Change:
    return Change(columns=tuple(replace(Column(column.index, line=column.line), **said) for column in columns))


class Draft:
    """What the user has said stands. Each step fills in some blanks, and asks where it cannot be sure."""

    def __init__(self, sheet: Sheet, told: TableLayout, setting: Setting) -> None:
        self.sheet, self.setting = sheet, setting  # the sheet holds this table's cells alone
        self.told = told  # the outline, and all that the user has said
        self.table = told  # the same, with the blanks that are filled in so far
        self.questions: list[Question] = []
        self.notices: list[Notice] = []
        self.sample = sheet.top(_ROWS_OF_A_TRIAL)

    def decide(self, change: Change) -> None:
        """It holds for this sheet. The next one like it is looked at afresh, so no guess is ever saved."""
        self.table = changed_table(self.table, change)

    def ask(self, key: str, text: Notice, choices: Sequence[Choice], columns: Iterable[Column] = ()) -> None:
        """The table is read by the first choice until the user answers."""
        indices = tuple(dict.fromkeys(column.index for column in columns))
        self.questions.append(Question(key, text, tuple(choices), columns=indices))
        self.decide(choices[0].change)

    def notice(self, template: str, row: int | None = None, level: Level = "warning", **values: object) -> Notice:
        return notice(template, level=level, file=self.setting.file, row=row, **values)

    def say(self, template: str, row: int | None = None, level: Level = "info", **values: object) -> None:
        self.notices.append(self.notice(template, row, level, **values))

    def rows_with_role(self, role: RowRole) -> dict[int, list[str]]:
        """Their cells, by the numbers of the rows."""
        rows = (row for row, own in self.table.rows.items() if own == role and row in self.sheet.places)
        return {row: self.sheet.rows[self.sheet.places[row]] for row in sorted(rows)}

    @property
    def titles(self) -> list[list[str]]:
        return list(self.rows_with_role("title").values())

    def records(self, change: Change | None = None, whole: bool = False) -> Records:
        """As the table would be read with this change: its first rows, or the whole of it."""
        table = changed_table(self.table, change) if change else self.table
        return Records(self.sheet if whole else self.sample, table, self.setting.file)

    def contents(self, column: Column, whole: bool = False) -> Contents:
        return Contents(self.records(whole=whole).texts(column))

    def checks(self, change: Change | None = None, whole: bool = False) -> list[Check]:
        """What a book's own levels and rises would say to this change."""
        records = self.records(change, whole)
        return book_checks(records, read_setups(records))

    def agreeing_rows(self, change: Change | None = None) -> set[int]:
        """Those of the whole book that its own levels or rises would bear out."""
        return {row for check in self.checks(change, whole=True) for row in check.agreeing}

    def score(self, change: Change | None = None) -> int:
        return sum(check.score for check in self.checks(change))
