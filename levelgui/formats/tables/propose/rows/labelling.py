"""Going down a table and giving each row its role."""

from collections import defaultdict

from levelgui.formats.tables.figures import decimals_of, figure_in
from levelgui.formats.tables.propose.draft import Draft, choice, rows_as
from levelgui.formats.tables.propose.rows.books import Book, Listing
from levelgui.formats.tables.propose.rows.judge import Doubt, Judge, Row
from levelgui.formats.tables.propose.rows.marks import Marks
from levelgui.formats.tables.propose.rows.runs import RunsByPoint, RunsWithTwoEnds
from levelgui.formats.tables.read import stands_alone
from levelgui.i18n import N_
from levelgui.model.layouts import DATA_ROLES, Change, RowRole
from levelgui.model.notices import spans
from levelgui.progress import watched

_MOST_QUESTIONS_ON_ROWS = 5  # of one kind. More rows are asked about together
_CELLS_OF_A_TITLE_ITEM = 2  # as in "Benchmark height | 100.000"
_LIKELIER: dict[Doubt, RowRole] = {"perhaps a sum": "sum", "perhaps text": "text"}
_ANSWERS: dict[RowRole, tuple[str, str]] = {
    "data": ("data", N_("It is data")),
    "sum": ("sum", N_("It is a sum")),
    "text": ("text", N_("It is not data")),
}


def _judge_for(draft: Draft) -> Judge:
    if draft.table.shape == "runs":
        kind: type[Judge] = RunsWithTwoEnds if draft.table.having("from", "section") else RunsByPoint
    else:
        kind = {"book": Book, "readings": Listing, "marks": Marks, "heights": Marks}[draft.table.shape]
    return kind(draft.sheet, draft.table)


def _filled(cells: list[str]) -> list[tuple[int, str]]:
    return [(index, text) for index, text in enumerate(cells) if text]


def _role_above_the_header(judge: Judge, row: Row) -> RowRole | Doubt:
    has_a_measurement = any(decimals_of([row.figures[index]]) for index in judge.measured if index in row.figures)
    looks_like_data = has_a_measurement and row.names and len(_filled(row.cells)) > _CELLS_OF_A_TITLE_ITEM
    return "perhaps text" if looks_like_data and not (row.is_a_caption or judge.has_words_for_figures(row)) else "title"


def _role_inside_a_record(judge: Judge, row: Row) -> RowRole:
    """The later rows of a record look unlike the first, so only plain words are told from them."""
    has_a_figure = any(figure_in(text) is not None for text in row.cells if text)
    return "data" if has_a_figure or (row.names and not judge.has_words_for_figures(row)) else "text"


def label_rows(draft: Draft) -> None:
    """Give a role to each row that the layout says nothing of, and that is not data."""
    sheet, said, judge = draft.sheet, draft.table.rows, _judge_for(draft)
    headings = sorted(row for row, role in said.items() if role == "heading" and row in sheet.places)
    header = [_filled(sheet.rows[sheet.places[row]]) for row in headings]
    plain, size = judge.plainly_data(), max(draft.table.rows_per_record, 1)
    roles, doubts, hidden = dict[int, RowRole](), defaultdict[Doubt, list[Row]](list), []
    rows_to_come = 0  # of the record that has begun
    for place, number in enumerate(watched(sheet.numbers, 4096)):
        role: RowRole | Doubt
        if number in said:
            role = said[number]
        elif headings and number < headings[0]:
            role = _role_above_the_header(judge, judge.row(place))
        elif number in sheet.hidden_rows and judge.has_figures(judge.row(place)):
            role = "left out"
            hidden.append(number)
        elif plain[place]:
            role = "data"
        elif _filled(sheet.rows[place]) in header:
            role = "heading"  # of a new page
        elif rows_to_come:
            role = _role_inside_a_record(judge, judge.row(place))
        else:
            role = judge.role_of(judge.row(place))
        if role == "perhaps a sum" or role == "perhaps text":
            doubts[role].append(judge.row(place))
            role = _LIKELIER[role]
        elif role != "data" and number not in said and number not in hidden:
            roles[number] = role
        if rows_to_come and role in DATA_ROLES:
            rows_to_come -= 1  # only a record's first row goes into the sums
            continue
        if (
            size > 1
            and role in DATA_ROLES
            and not stands_alone(sheet, draft.table, range(len(sheet.rows))[place : place + 2])
        ):
            rows_to_come = size - 1
        judge.note(place, role)
    draft.decide(Change(rows=roles))
    _ask_about_hidden_rows(draft, hidden)
    for doubt, rows in doubts.items():
        for group in [[row] for row in rows] if len(rows) <= _MOST_QUESTIONS_ON_ROWS else [rows]:
            _ask_about(draft, group, _LIKELIER[doubt])


def _ask_about_hidden_rows(draft: Draft, rows: list[int]) -> None:
    if rows:
        text = draft.words(N_("These rows are hidden and are not used: {rows}."), rows[0], rows=spans(rows))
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
    offered: list[RowRole] = [likelier, "data"]
    choices = [choice(*_ANSWERS[role], rows_as(role, numbers)) for role in offered]
    draft.ask(f"row-{numbers[0]}", draft.words(template, numbers[0], cells=cells, rows=spans(numbers)), choices)
