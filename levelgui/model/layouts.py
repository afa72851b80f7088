"""How a table is to be read: plain data that a person can see, change, save and send to a colleague.

Whatever a layout leaves blank is not said yet, and is proposed from the sheet. Rows count from 1, as in a spreadsheet,
and columns from 0.
"""

import datetime
from collections.abc import Iterable
from typing import Annotated, Literal

from msgspec import Meta

from levelgui.model.notices import Notice
from levelgui.model.record import Metres, Record

LAST_ROW = 1 << 30  # a table that ends here goes on to the end of its sheet
LAST_COLUMN = 1 << 20
MOST_ROWS_TO_A_RECORD = 6

Shape = Literal["runs", "book", "readings", "marks", "heights"]
RowRole = Literal["data", "inverted", "disabled", "title", "heading", "text", "sum", "left out"]
Unit = Literal["", "m", "mm", "cm", "dm", "km", "0.1 mm", "0.01 mm", "ft", "usft", "in", "mi"]
Separator = Literal["", "\t", ";", ",", "|", " ", "  ", "aligned"]
Field = Literal[
    "",
    # Names
    "from", "to", "section", "point", "chainage", "remarks", "line", "setup", "class",
    # Words, whose meanings the column lists
    "sign", "kind", "role", "enabled", "rejected", "unit",
    # What was measured
    "dh", "rise", "fall", "forward", "backward", "backsight", "intermediate", "foresight", "reading", "plus", "minus",
    "stations", "length", "back_distance", "intermediate_distance", "fore_distance", "sigma",
    # What is known of a point, or was computed for it
    "height", "instrument", "mean", "dated", "east", "north", "latitude", "longitude",
    # A note cannot matter, as the weather cannot. A column is ignored because the user says so
    "note", "ignored",
]  # fmt: skip
Habit = Literal[
    "zeros_are_blank",
    "minus_before_foresights",
    "side_shots_under_foresight",
    "row_is_station",
    "three_wires",
    "red_sides",
    "adjusted_levels",
    "step_leads_on",
    "blank_from_repeats",
    "blank_from_continues",
    "return_signed_as_forward",
    "not_control",
]
DATA_ROLES: tuple[RowRole, ...] = ("data", "inverted", "disabled")

_Row = Annotated[int, Meta(ge=1, le=LAST_ROW)]
_Index = Annotated[int, Meta(ge=0, le=LAST_COLUMN)]


class Column(Record, frozen=True):
    """What a column holds. Where a record takes several rows, there is one of these for each of them."""

    index: _Index
    field: Field = ""
    unit: Unit = ""
    line: Annotated[int, Meta(ge=0, lt=MOST_ROWS_TO_A_RECORD)] = 0  # the row of the record
    heading: str = ""  # by which the column is found in another sheet
    decimal: Literal["", ".", ","] = ""  # settles 1,250. Without it, a lone point or comma is the decimal sign
    words: dict[str, str] = {}  # noqa: RUF012 (what each text in the column stands for, such as "x" for "fixed")
    date: datetime.date | None = None  # of a column of heights by date

    @property
    def place(self) -> tuple[int, int]:
        return self.line, self.index

    @property
    def letter(self) -> str:
        return column_letter(self.index)

    @property
    def name(self) -> str:
        return self.heading or self.letter


def names_of(columns: Iterable[Column]) -> str:
    return ", ".join(dict.fromkeys(column.name for column in columns))


def column_letter(index: int) -> str:
    """A for the first column and AA for the 27th, as in a spreadsheet."""
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


class TableLayout(Record, frozen=True):
    """One table, with its titles and footers: a rectangle of its sheet."""

    shape: Shape
    columns: tuple[Column, ...] = ()
    rows: dict[_Row, RowRole] = {}  # noqa: RUF012 (once the layout is complete, every row that is not listed is data)
    rows_per_record: Annotated[int, Meta(ge=0, le=MOST_ROWS_TO_A_RECORD)] = 0  # 0 is not said yet
    habits: dict[Habit, bool] = {}  # noqa: RUF012
    red_zeros_m: tuple[Metres, ...] = ()  # of the staffs' red sides
    nameless: tuple[str, ...] = ()  # what stands for a point without a name, such as CP or -1
    assumed: bool = False  # no heading says what the columns are, and the user has not confirmed them
    first_row: _Row = 1
    last_row: _Row = LAST_ROW
    first_column: _Index = 0
    last_column: _Index = LAST_COLUMN

    def having(self, *fields: Field) -> list[Column]:
        return [column for column in self.columns if column.field in fields]

    def column_at(self, line: int, index: int) -> Column:
        return next((c for c in self.columns if c.place == (line, index)), Column(index, line=line))

    def has_habit(self, habit: Habit) -> bool:
        return self.habits.get(habit, False)

    def holds(self, row: int, column: int) -> bool:
        return self.first_row <= row <= self.last_row and self.first_column <= column <= self.last_column


class Correction(Record, frozen=True):
    """A cell that the user has typed over. The file stays as it is."""

    row: _Row
    column: _Index
    text: str


class SheetLayout(Record, frozen=True):
    name: str = ""
    tables: tuple[TableLayout, ...] = ()
    left_out: bool = False  # by the user
    corrections: tuple[Correction, ...] = ()


class Layout(Record, frozen=True):
    """Of one file. Its rows and corrections hold for that file alone, and the rest for any file like it."""

    sheets: tuple[SheetLayout, ...] = ()
    name: str = ""  # under which an office keeps it
    sha256: str = ""  # of the file that it was made for
    encoding: str = ""  # of a text file
    separator: Separator = ""


class Change(Record, frozen=True):
    """Something that is said about one table."""

    columns: tuple[Column, ...] = ()  # what they leave blank stays as it is, unless their field is a new one
    rows: dict[int, RowRole] = {}  # noqa: RUF012
    habits: dict[Habit, bool] = {}  # noqa: RUF012
    corrections: tuple[Correction, ...] = ()
    confirms_columns: bool = False
    leaves_sheet_out: bool = False


class Choice(Record, frozen=True):
    key: str
    text: Notice
    change: Change


class Question(Record, frozen=True):
    """What only the user can say about a table. Until then it is read by the first choice."""

    key: str
    text: Notice
    choices: tuple[Choice, ...]
    sheet: int = 0  # the positions of its sheet and its table in the layout
    table: int = 0
    columns: tuple[int, ...] = ()  # that it is about


class KeptTable(Record, frozen=True):
    """An imported table, kept in the project so that it can be viewed and read again."""

    data: bytes  # the file
    told: Layout  # what is settled: the outline, and all that the user has said
    layout: Layout  # the same with its blanks filled in, as the file was read
    questions: tuple[Question, ...] = ()
    unit: Unit = ""  # that the user gave for a file which states none
    is_control: bool = False  # the user said that it lists benchmarks
