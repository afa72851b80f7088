"""Tables that nothing recognises are marked up, kept as layouts, and read again."""

from functools import partial

import pytest

from levelgui.formats import kept_tables, project_file
from levelgui.formats.options import ReadOptions
from levelgui.formats.reading import read_content, read_data
from levelgui.formats.tables import markup, read_by, starting_layout
from levelgui.model import Project
from levelgui.model.edits.files import add_files
from levelgui.model.edits.runs import change_runs
from levelgui.model.import_warnings import standing_notices
from levelgui.model.layouts import Correction
from tests.formats.samples import doubts


class Sheet:
    """What the import sheet does, without its window."""

    def __init__(self, text):
        reading = read_data(text.encode(), "t.csv", ReadOptions())
        self.reading = read_by(reading.file, starting_layout(reading), reading.options)

    def say(self, action, *values, table=0, **named):
        layout = action(self.reading, self.reading.tables[table], *values, **named)
        self.reading = read_by(self.reading.file, layout, self.reading.options)

    def name_columns(self, fields, table=0, line=0):
        for index, field in enumerate(fields.split()):
            self.say(markup.set_field, self.reading.tables[table].layout.column_at(line, index), field, table=table)

    def set_unit(self, index, unit):
        self.say(markup.set_unit, self.reading.tables[0].layout.column_at(0, index), unit)


def test_benchmarks_then_stations_with_a_code_for_turning_points_then_other_figures():
    sheet = Sheet(
        "P1,84.309\nP2,84.710\n\nP1,-1,51.2,1.457,49.9,1.185,49.9,1.186,51.2,1.458\n"
        "-1,-1,35.3,0.769,35.8,0.994,35.8,0.994,35.3,0.768\n-1,P2,28.3,1.763,28.2,1.409,28.2,1.408,28.3,1.762\n\n"
        "1.248,9.242,7.555,0.694\n3.732,5.679,1.465,9.746\n"
    )
    sheet.say(markup.split_table, row=4)
    sheet.say(markup.set_shape, "book", table=1)
    sheet.name_columns(
        "from to" + " back_distance backsight" + 2 * " fore_distance foresight" + " back_distance backsight", 1
    )
    sheet.say(markup.set_nameless, "-1", table=1)
    sheet.say(markup.label_rows, [8, 9], "left out", table=1)
    content = sheet.reading.result()
    assert [s.dh_m for s in content.lines[0][1]] == pytest.approx([0.272, -0.2255, 0.354])
    assert {name: mark.height_m for name, mark in content.marks.items()} == {"P1": 84.309, "P2": 84.71}
    assert "left out, as you have said: 8–9" in " ".join(map(str, content.source.notices))


def test_a_station_in_three_rows_with_its_names_under_each_other():
    sheet = Sheet("Qq;Ww;Ee\nA;1523;987\nB;6210;5774\n;4687;4787\nB;1204;2113\nC;5991;6800\n;4787;4687\n")
    sheet.say(markup.set_shape, "book")
    sheet.say(markup.set_rows_per_record, 3)
    for line, fields in enumerate(["from backsight foresight", "to backsight foresight", "ignored ignored ignored"]):
        sheet.name_columns(fields, line=line)
    content = sheet.reading.result()
    assert [(s.back, s.fore, round(s.dh_m, 4)) for s in content.lines[0][1]] == [("A", "B", 0.536), ("B", "C", -0.909)]
    assert doubts(content) == []


def test_every_cell_has_a_fate():
    sheet = Sheet("Quay\nFrom,To,dh,Qq,Date\nA,B,1.204,0.31,1.3.2025\nB,C,-0.531,0.22,\nSum,,0.673\nC,A,x.y,0.4\n")
    fates = sheet.reading.tables[0].fates
    assert [fates.of(row, 2) for row in range(1, 7)] == ["text", "heading", "used", "used", "confirmed", "unreadable"]
    assert [fates.of(3, index) for index in range(5)] == ["used", "used", "used", "left over", "text"]


WEEK_1 = "Quay\nMistä,Mihin,Ero,Asemat\nA,B,1204,4\nB,C,-531,3\nC,D,9999,9\n"


@pytest.fixture
def office_layout():
    sheet = Sheet(WEEK_1)
    sheet.name_columns("from to dh stations")
    sheet.set_unit(2, "mm")
    sheet.say(markup.label_rows, [5], "left out")
    sheet.say(markup.correct, Correction(3, 2, "1205"))
    return markup.for_other_files(sheet.reading.told, "Quay")


def read_as_the_office(text, layout):
    return read_content(text.encode(), "t.csv", ReadOptions(office_layouts=(layout,)))


def test_an_office_layout_finds_its_columns_by_their_headings_and_leaves_the_rows_behind(office_layout):
    content = read_as_the_office("Quay\nWeek 2\nAsemat,Ero,Mistä,Mihin\n2,12,E,F\n3,-7,F,G\n5,30,G,H\n", office_layout)
    assert [(run.start, run.dh_m, run.station_count) for run in content.runs] == [
        ("E", 0.012, 2),
        ("F", -0.007, 3),
        ("G", 0.03, 5),
    ]
    assert doubts(content) == []


@pytest.mark.parametrize("title", ["Quay", "All figures in m"])
def test_a_saved_unit_does_not_shrink_a_sheet_in_metres(title, office_layout):
    content = read_as_the_office(f"{title}\nMistä,Mihin,Ero,Asemat\nE,F,1.204,2\nF,G,-0.531,3\n", office_layout)
    assert [run.dh_m for run in content.runs] == [1.204, -0.531]


def test_an_office_layout_is_not_applied_to_a_sheet_with_other_headings(office_layout):
    text = b"Mist\xc3\xa4,Mihin,Ero,Asemat,Hyl\nE,F,12,2,x\n"
    assert read_data(text, "t.csv", ReadOptions(office_layouts=(office_layout,))).told.name == ""


def test_a_question_that_was_left_open_is_asked_of_the_next_sheet_too():
    text = "From,To,dh,Qq\nA,B,1.204,0.31\nB,C,-0.531,0.22\n"
    layout = markup.for_other_files(Sheet(text).reading.told, "Quay")
    assert "column D" in doubts(read_as_the_office(text + "C,D,0.812,0.4\n", layout))[0]


def reopened_with(text):
    project = add_files(Project(), 0, [read_content(text.encode(), "t.csv")])
    return project_file.decode(project_file.encode(project), "p.lvl")


def read_again(project, action, *values):
    source = project.cycles[0].sources[0]
    reading = kept_tables.reading_of(source)
    layout = action(reading, reading.tables[0], *values)
    return kept_tables.read_again(project, 0, source, read_by(reading.file, layout, reading.options))


def test_reading_again_keeps_the_edits_to_rows_that_read_the_same_and_names_the_others():
    project = reopened_with("From,To,dh\nA,B,1.204\nB,C,-0.531\nC,A,-0.673\n")
    project = change_runs(project, [run.id for run in project.cycles[0].runs[:2]], enabled=False)
    project = read_again(project, markup.correct, Correction(3, 2, "-0.513"))
    runs = sorted(project.cycles[0].runs, key=lambda run: run.row)
    assert [(run.dh_m, run.enabled) for run in runs] == [(1.204, False), (-0.513, True), (-0.673, True)]
    said = " ".join(map(str, standing_notices(project, 0)))
    assert ("edits to them are gone: 3." in said, "C3 is corrected from “-0.531” to “-0.513”" in said) == (True, True)


def test_reading_a_book_again_replaces_only_the_line_that_changed():
    project = reopened_with("Point,BS,FS\nA,1.523,\nB,,0.319\nC,1.100,\nD,,1.288\n")
    first = project.cycles[0].runs[0]
    project = read_again(project, partial(markup.label_rows, rows=[5], role="inverted"))
    assert (project.cycles[0].runs[0], round(project.cycles[0].runs[1].dh_m, 3)) == (first, 2.388)
    assert len(project.cycles[0].lines) == 2


def test_reading_benchmarks_again_changes_their_heights_and_releases_those_left_out():
    project = reopened_with("Point,Height\nA,100.125\nB,101.250\n")
    project = read_again(project, markup.correct, Correction(2, 1, "100.152"))
    project = read_again(project, markup.label_rows, [3], "left out")
    assert {name: mark.height_m for name, mark in project.marks.items()} == {"A": 100.152}


def test_reading_heights_by_date_again_changes_their_cycle():
    project = reopened_with("Point,2025-01-10,2025-03-10\nA,10.500,10.495\nB,10.600,10.599\n")
    project = read_again(project, markup.correct, Correction(2, 2, "10.459"))
    assert [cycle.heights["A"] for cycle in project.cycles] == [10.5, 10.459]


def left_out(text, *rows):
    sheet = Sheet(text)
    sheet.say(markup.label_rows, rows, "left out")
    return sheet.reading.result()


def test_a_row_that_is_left_out_joins_nothing_that_was_not_measured_together():
    by_points = left_out("Point,dh\nA,\nB,0.512\nC,0.3x3\nD,0.101\n", 4)
    assert [(run.start, run.end) for run in by_points.runs] == [("A", "B"), ("C", "D")]
    book = left_out("Point,BS,FS\nA,1.500,\nT,1.4x0,1.200\nB,1.300,1.100\nC,,1.000\n", 3)
    assert [(s.back, s.fore) for _line, stations in book.lines for s in stations] == [("B", "C")]
    assert "have lost their set-up" in " ".join(doubts(book))


def test_a_point_that_is_booked_anew_takes_the_place_of_the_row_left_out():
    book = left_out("Point,BS,FS\nA,1.500,\nT,1.900,1.700\nT,1.400,1.200\nB,,1.100\n", 3)
    assert (doubts(book), [round(s.dh_m, 3) for s in book.lines[0][1]]) == ([], [0.3, 0.3])


def test_a_row_that_is_left_out_of_a_stack_shifts_no_other():
    book = left_out("Point,BS,FS\nA,1.500,\n,1.600,\nB,1.400,1.200\n,1.450,1.300\nC,,1.100\n,,1.150\n", 3)
    assert [(s.back, s.fore) for s in book.lines[0][1]] == [("A", "B"), ("B", "C")]
    assert "1 back and 2 fore readings" in doubts(book)[0]


def test_a_row_that_is_called_data_has_to_hold_some():
    sheet = Sheet("Point,BS,FS,Remarks\nA,1.523,,\nK,,,1.210\nB,,0.319,\n")
    sheet.say(markup.label_rows, [3], "data")
    assert "row 3: The row has no reading" in str(sheet.reading.error)


def test_two_runs_are_not_made_one_record():
    sheet = Sheet("From,To,dh\nA,B,0.512\nA,B,0.518\n")
    sheet.say(markup.set_rows_per_record, 2)
    assert "two different figures" in str(sheet.reading.error)
    sheet.name_columns("from ignored")
    assert sheet.reading.content is None


@pytest.mark.parametrize(
    ("saved_from", "next_week"),
    [
        ("From,To,Forward,Back\nA,B,1.234,1.236\n", "From,To,Forward,Back\nA,B,1.234,-1.236\n"),
        ("From,To,dh,Length\nA,B,1.234,850\n", "From,To,dh,Length\nA,B,1.234,0.85\n"),
        ("All readings in feet\nFrom,To,dh\nA,B,1.234\n", "From,To,dh\nA,B,1.234\n"),
        ("From,To,dh\nA,B,0.512\n", "From,To,dh\nA,B,212\n"),
    ],
)
def test_no_guess_is_saved_with_a_layout(saved_from, next_week):
    layout = markup.for_other_files(Sheet(saved_from).reading.told, "Quay")
    assert read_as_the_office(next_week, layout).runs == read_content(next_week.encode(), "t.csv").runs


def test_reading_again_leaves_alone_what_other_files_gave():
    def with_another(project, text):
        return add_files(project, 0, [read_content(text.encode(), "other.csv")])

    marks = with_another(reopened_with("Point,Height\nA,100.125\nB,101.250\n"), "Point,Height\nA,100.125\n")
    assert read_again(marks, markup.label_rows, [2], "left out").marks["A"].height_m == 100.125
    heights = with_another(
        reopened_with("Point,2024-01-01,2024-06-01\nA,10.500,10.495\n"), "Point,2024-06-01,2024-09-01\nX,7.125,7.120\n"
    )
    cycles = read_again(heights, markup.correct, Correction(2, 2, "10.459")).cycles
    assert [cycle.heights for cycle in cycles] == [{"A": 10.5}, {"A": 10.459}, {"X": 7.125}, {"X": 7.12}]


def test_a_journal_with_both_ends_under_one_heading_keeps_them_when_it_is_marked_up():
    sheet = Sheet("Point;BS;FS\nA;1523;319\nB;6210;5006\nB;1845;2376\nC;6532;7063\n")
    sheet.set_unit(1, "mm")
    ((_line, stations),) = sheet.reading.result().lines
    assert [(own.back, own.fore) for own in stations] == [("A", "B"), ("B", "C")]
    assert [own.dh_m for own in stations] == pytest.approx([1.204, -0.531])


def test_columns_that_are_asked_about_together_are_left_over():
    sheet = Sheet("From,To,dh" + ",Qq" * 12 + "\nA,B,1.204" + ",-0.3" * 12 + "\nB,C,-0.531" + ",0.7" * 12)
    assert {sheet.reading.tables[0].fates.of(2, index) for index in range(3, 15)} == {"left over"}
