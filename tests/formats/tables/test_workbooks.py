import io
import zipfile

import pytest
import xlsxwriter

from levelgui.formats.options import ReadOptions
from levelgui.formats.reading import read_content
from levelgui.model import InputError
from tests.formats.samples import doubts

RUNS = [("From", "To", "dh"), ("A", "B", 1.204), ("B", "C", -0.531), ("C", "A", -0.673)]


def workbook(fill=lambda _sheet: None, **sheets):
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        fill(sheet)
    return out.getvalue()


def rewritten(data, rename=lambda name: name, change=lambda text: text):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(rename(name), change(old.read(name)))
    return out.getvalue()


def test_a_formula_without_a_result_is_no_zero():
    with pytest.raises(InputError, match=r"row 3: dh: The formula was never calculated"):
        read_content(workbook(lambda sheet: sheet.write_formula("C3", "=1.2-1.731"), Runs=RUNS), "t")


def test_a_formula_with_a_result_is_read_even_if_another_gives_zero():
    def fill(sheet):
        sheet.write_formula("C3", "=1.2-1.731", value=-0.531)
        sheet.write_formula("C4", "=1.5-1.5", value=0)

    assert [run.dh_m for run in read_content(workbook(fill, Runs=RUNS), "t").runs] == [1.204, -0.531, 0]


def test_a_total_that_was_never_calculated_stops_nothing():
    data = workbook(lambda sheet: sheet.write_row(4, 0, ["Total", "", "=SUM(C2:C4)"]), Runs=RUNS)
    assert (len((content := read_content(data, "t")).runs), doubts(content)) == (3, [])


def test_a_workbook_of_another_writer_still_shows_its_hidden_rows():
    data = workbook(lambda sheet: sheet.set_row(3, options={"hidden": True}), Runs=RUNS)
    content = read_content(rewritten(data, lambda name: name.replace("sharedStrings", "SharedStrings")), "t")
    assert (len(content.runs), "hidden" in doubts(content)[0]) == (2, True)


def test_a_sheet_that_is_not_recognised_is_asked_about_but_a_cover_is_not():
    cover, other = (
        [("Job", "Quay"), ("Crew", 2)],
        [("Qq", "Ww", "Ee", "Rr"), ("a", 1.5, 2.25, 7.5), ("b", 0.5, 3.5, 1.5)],
    )
    (question,) = doubts(read_content(workbook(Cover=cover, Runs=RUNS, Other=other), "t"))
    assert "“Other” is not recognised" in question


def test_sheets_are_chosen_by_name():
    data = workbook(First=RUNS, Second=[RUNS[0], ("X", "Y", 0.125)])
    assert [run.end for run in read_content(data, "t", ReadOptions(worksheets=("second",))).runs] == ["Y"]
    with pytest.raises(InputError, match="The sheets are: First, Second"):
        read_content(data, "t", ReadOptions(worksheets=("Third",)))


def test_metres_under_a_heading_in_millimetres_are_asked_about():
    assert "look like metres" in doubts(read_content(workbook(Runs=[("From", "To", "dh, mm"), *RUNS[1:]]), "t"))[0]


def test_feet_on_a_cover_or_in_a_sheets_name_are_asked_about_and_a_number_format_is_taken():
    for sheets in ({"Cover": [("Units", "feet")], "Runs": RUNS}, {"Day 1 (ft)": RUNS}):
        assert "unit of “dh”" in doubts(read_content(workbook(**sheets), "t"))[0]
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, RUNS[0])
        sheet.write_row(1, 0, ("A", "B", 2.5), book.add_format({"num_format": '0.000" ft"'}))
    assert read_content(out.getvalue(), "t").runs[0].dh_m == 0.762


def test_a_summary_of_a_book_does_not_check_that_book():
    book = [("Point", "BS", "FS"), ("A", 1.523), ("T", 1.845, 0.319), ("B", None, 2.376)]
    content = read_content(workbook(Summary=[RUNS[0], ("A", "B", 0.673)], Book=book), "t")
    assert (content.runs, "only a summary" in doubts(content)[0]) == ((), True)
