"""Going down a table and giving each row its role."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from itertools import filterfalse, pairwise

from levelgui.formats.tables.figures import figure_in
from levelgui.formats.tables.propose.draft import Draft, choice, rows_as
from levelgui.formats.tables.propose.headers import counts_from_one
from levelgui.formats.tables.propose.headings import DATE
from levelgui.formats.tables.propose.rows.books import Book, Listing
from levelgui.formats.tables.propose.rows.judge import Doubt, Judge, Row
from levelgui.formats.tables.propose.rows.marks import Marks
from levelgui.formats.tables.propose.rows.runs import RunsByPoint, RunsWithTwoEnds
from levelgui.formats.tables.propose.vocabulary import meaning_of
from levelgui.formats.tables.read import stands_alone
from levelgui.i18n import N_
from levelgui.model.layouts import DATA_ROLES, Change, RowRole
from levelgui.model.notices import spans
from levelgui.progress import watched

_MOST_QUESTIONS_ON_ROWS = 5  # of one kind. More rows are asked about together
_CELLS_OF_A_TITLE_ITEM = 2  # as in "Benchmark height | 100.000"
_MOST_WORDS_BESIDE_A_MEASUREMENT = 3  # two names and a count of stations. More make a remark
_MEASUREMENT = re.compile(r"[-+−]?[0-9]{1,4}[.,][0-9]{2,6}")
_COLUMN_NUMBER = re.compile(r"[12]?[0-9]")
_WHOLE_READING = re.compile(r"[0-9]{3,4}")
_LIKELIER: dict[Doubt, RowRole] = {"perhaps data": "data", "perhaps a sum": "sum", "perhaps text": "text"}
_ANSWERS: dict[RowRole, tuple[str, str]] = {
    "data": ("data", N_("It is data")),
    "sum": ("sum", N_("It is a sum")),
    "text": ("text", N_("It is not data")),
}


def _judge_for(draft: Draft) -> Judge:
    table = draft.table
    if table.shape in ("book", "readings"):
        return (Book if table.shape == "book" else Listing)(draft.sheet, table)
    # Where a run takes several rows, its first row alone is no more than a name with figures, as a mark is.
    if table.shape != "runs" or table.rows_per_record > 1:
        return Marks(draft.sheet, table)
    has_two_ends = table.having("section") or (table.having("from") and table.having("to"))
    return (RunsWithTwoEnds if has_two_ends else RunsByPoint)(draft.sheet, table)


def _filled(cells: list[str]) -> list[tuple[int, str]]:
    return [(index, text) for index, text in enumerate(cells) if text]


def _counts_up(cells: list[str]) -> bool:
    """As the numbers of a form's columns do, however many of them are left out."""
    filled = list(filter(None, cells))
    are_small = len(filled) > _CELLS_OF_A_TITLE_ITEM and all(map(_COLUMN_NUMBER.fullmatch, filled))
    return are_small and all(int(before) < int(after) for before, after in pairwise(filled))


class _Walk:
    """Down the table. These rules hold for every shape; a row that none of them settles goes to the shape's judge."""

    def __init__(self, draft: Draft) -> None:
        self.sheet, self.table, self.judge = draft.sheet, draft.table, _judge_for(draft)
        headings = draft.rows_with_role("heading")
        self.first_heading, self.header = min(headings, default=0), [_filled(cells) for cells in headings.values()]
        self.is_plain = self.judge.plainly_data()
        self.perhaps_column_numbers = self._perhaps_column_numbers()
        self.rows_to_come = 0  # of the record that has begun
        self.next_place = 0

    def _perhaps_column_numbers(self) -> int | None:
        """The place of a first row such as 1, 2, 5, 9 above rows with decimals. The header's rules left it open."""
        numbers, rows = self.sheet.numbers, self.sheet.rows
        below_the_header = range(bisect(numbers, self.first_heading), len(rows))
        place = next((place for place in below_the_header if numbers[place] not in self.table.rows), None)
        if place is None or not self.header or not _counts_up(rows[place]):
            return None
        first = self.judge.row(place)
        if len(first.figures) < len(self.judge.figure_columns):  # as the first point of a book has no foresight
            return None
        is_joined = any(set(first.names) & set(other.names) for other in self.judge.rows_after(first))
        if is_joined and not counts_from_one(first.cells):
            return None
        return place if any(map(self.judge.has_decimals, self.judge.rows_after(first))) else None

    def places_to_look_at(self) -> Sequence[int]:
        """All rows, except those that are plainly data in a table where nothing else could overrule that."""
        sheet, places = self.sheet, range(len(self.sheet.rows))
        if sheet.hidden_rows or self.table.rows_per_record > 1 or self.perhaps_column_numbers is not None:
            return places
        odd = set(filterfalse(self.is_plain.__getitem__, places))
        above_the_header = range(bisect(sheet.numbers, self.first_heading))
        return sorted(
            odd.union(above_the_header, (sheet.places[row] for row in self.table.rows if row in sheet.places))
        )

    def role_at(self, place: int, number: int) -> RowRole | Doubt:
        self.judge.note_data(range(self.next_place, place))
        self.next_place = place + 1
        if number in self.table.rows:  # the user has said it, or it is the header
            return self.table.rows[number]
        if number < self.first_heading:
            return self._role_above_the_header(self.judge.row(place))
        if number in self.sheet.hidden_rows and self.judge.has_figures(self.judge.row(place)):
            return "left out"
        if place == self.perhaps_column_numbers:
            return "perhaps text"
        if self.is_plain[place]:
            return "data"
        if _filled(self.sheet.rows[place]) in self.header:
            return "heading"  # of a new page
        row = self.judge.row(place)
        if self.rows_to_come:
            return self._role_inside_a_record(row)
        role = self.judge.role_of(row)
        return "perhaps text" if role in ("title", "text") and self._hides_a_measurement(row) else role

    def step_past(self, place: int, role: RowRole) -> None:
        """The judge is told only of a record's first row."""
        is_of_a_record = role in (*DATA_ROLES, "left out")
        if self.rows_to_come and is_of_a_record:
            self.rows_to_come -= 1
            return
        self.judge.note(place, role)
        if self.table.rows_per_record > 1 and is_of_a_record:
            with_the_next = range(len(self.sheet.rows))[place : place + 2]
            self.rows_to_come = (
                0 if stands_alone(self.sheet, self.table, with_the_next) else self.table.rows_per_record - 1
            )

    def _role_above_the_header(self, row: Row) -> RowRole | Doubt:
        looks_like_data = (
            self.judge.has_decimals(row) and row.names and len(_filled(row.cells)) > _CELLS_OF_A_TITLE_ITEM
        )
        has_words = row.is_a_caption or self.judge.has_words_for_figures(row)
        return "perhaps text" if looks_like_data and not has_words else "title"

    def _role_inside_a_record(self, row: Row) -> RowRole:
        """The later rows of a record look unlike the first, so only plain words are told from them."""
        has_a_figure = any(figure_in(text) is not None for text in row.cells if text)
        return "data" if has_a_figure or (row.names and not self.judge.has_words_for_figures(row)) else "text"

    def _hides_a_measurement(self, row: Row) -> bool:
        """Whether its figure has slipped into another column, or the whole row into one cell, as in "C D 0.200"."""
        if row.figures or row.label or row.is_a_caption or (self.judge.last_data is None and not self.header):
            return False
        ignored = {column.index for column in self.table.having("ignored", "note")}
        cells = [text for index, text in _filled(row.cells) if index not in ignored and not DATE.match(text)]
        words = [word for text in cells for word in re.split(r"[;\s]+|,(?![0-9])", text) if word]
        in_millimetres = {text for text in cells if text not in row.names and _WHOLE_READING.fullmatch(text)}
        measurements = sum(word in in_millimetres or bool(_MEASUREMENT.fullmatch(word)) for word in words)
        is_a_name_or_a_size = (len(words) == 1 and bool(row.names)) or any(
            word.islower() and meaning_of(word, "units") for word in words
        )
        return (
            measurements > 0
            and not is_a_name_or_a_size
            and len(words) - measurements <= _MOST_WORDS_BESIDE_A_MEASUREMENT
        )


def give_rows_their_roles(draft: Draft) -> None:
    """Each row that the layout says nothing of, and that is not data, gets a role. The doubtful ones get a question."""
    walk = _Walk(draft)
    roles, doubts = dict[int, RowRole](), defaultdict[Doubt, list[Row]](list)
    for place in watched(walk.places_to_look_at(), 4096):
        number = draft.sheet.numbers[place]
        role = walk.role_at(place, number)
        if role == "perhaps data" or role == "perhaps a sum" or role == "perhaps text":
            doubts[role].append(walk.judge.row(place))
            role = _LIKELIER[role]
        if role != "data" and number not in draft.told.rows:
            roles[number] = role
        walk.step_past(place, role)
    draft.decide(Change(rows=roles))
    _ask_about_hidden_rows(draft, [number for number, role in roles.items() if role == "left out"])
    for doubt, rows in doubts.items():
        for group in [[row] for row in rows] if len(rows) <= _MOST_QUESTIONS_ON_ROWS else [rows]:
            _ask_about(draft, group, _LIKELIER[doubt])


def _ask_about_hidden_rows(draft: Draft, rows: list[int]) -> None:
    if rows:
        text = draft.notice(N_("These rows are hidden and are not used: {rows}."), rows[0], rows=spans(rows))
        leave_out = choice("leave-out", N_("Leave them out"), rows_as("left out", rows))
        draft.ask("hidden", text, [leave_out, choice("use", N_("Use them"), rows_as("data", rows))])


def _ask_about(draft: Draft, rows: list[Row], likelier: RowRole) -> None:
    numbers, cells = [row.number for row in rows], " | ".join(filter(None, rows[0].cells))[:80]
    if len(rows) > 1:
        template = N_("Are these rows data? The first is “{cells}”. Rows {rows}.")
    elif likelier == "sum":
        template = N_("Is “{cells}” a row of sums, or was it measured?")
    else:
        template = N_("Is “{cells}” data? It does not fit the other rows.")
    offered: list[RowRole] = [likelier, "text" if likelier == "data" else "data"]
    choices = [choice(*_ANSWERS[role], rows_as(role, numbers)) for role in offered]
    draft.ask(f"row-{numbers[0]}", draft.notice(template, numbers[0], cells=cells, rows=spans(numbers)), choices)
