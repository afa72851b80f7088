import datetime
import io
import zipfile

import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from levelgui.engine.analysis import analyze
from levelgui.formats import disk, text
from levelgui.formats.reading import read_content, read_file
from levelgui.model import InputError, Mark, Project
from levelgui.model.edits.files import add_files
from tests.benchmarks import logs
from tests.formats.samples import ALL, STARNET, read, said

RUSSIAN_BOOK = (
    "Точка;Задний отсчет, мм;Передний отсчет, мм;Расстояние, м\nA;1500;;20\nT;;1200;20\nT;1100;;20\nB;;1000;20\n"
)


@pytest.mark.parametrize(
    "text", [*(ALL[name] for name in ("rec500", "topcon", "sokkia", "book", "stations")), RUSSIAN_BOOK]
)
def test_the_same_line_in_every_format(text):
    ((_line, stations),) = read(text).lines
    assert [(s.back, s.fore, round(s.dh_m, 9), s.length_m) for s in stations] == [
        ("A", "T", 0.3, 40),
        ("T", "B", 0.1, 40),
    ]
    assert [(i.point, i.reading.value_m) for i in stations[1].intermediates] == [("K", 0.7)] * ("K," in text)


def test_readings_in_millimetres_are_not_taken_for_metres():
    text = "from,to,back,fore\nA,B,1500,1200\n"
    (said,) = read(text).source.notices
    assert "read as mm" in str(said)  # in any other unit, no staff would be that long or that short
    assert "Nothing says the unit" in str(read("from,to,back,fore\nA,B,15.5,12.1\n").source.questions[0].text)
    assert read(text, unit="mm").lines[0][1][0].dh_m == pytest.approx(0.3)


def xlsx(sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 1, row)
    return out.getvalue()


def xls(sheets):
    out, book = io.BytesIO(), xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for index, value in enumerate(row):
                sheet.write(number, index, value)
    book.save(out)
    return out.getvalue()


def ods(sheets):
    def cell(v):
        kind = "string" if isinstance(v, str) else f'float" office:value="{v}'
        return f'<table:table-cell office:value-type="{kind}"><text:p>{v}</text:p></table:table-cell>'

    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content><office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>",
        )
    return out.getvalue()


SHEETS = {
    "Notes": [["Measured in May"]],
    "Runs": [["Site 5"], ["From", "To", "dH (mm)", "Setups"], ["007", 7, -1234.5, 4]],
    "Control": [["point", "height"], [7, 100.25]],
}


@pytest.mark.parametrize("make", [xlsx, xls, ods])
def test_workbooks(make):
    content = read(make(SHEETS))
    assert [(r.start, r.end, r.dh_m, r.station_count, r.row) for r in content.runs] == [("007", "7", -1.2345, 4, 3)]
    assert content.marks == {"7": Mark("fixed", 100.25)}
    assert "“Notes”" in said(content)
    with pytest.raises(InputError, match="workbook"):
        read(make(SHEETS)[:600])


def test_a_name_that_excel_made_a_date_is_refused():
    with pytest.raises(InputError, match=r"row 2.*into the date"):
        read(xlsx({"S": [["from", "to", "dh"], ["A", datetime.date(2025, 2, 1), 1]]}))


def test_limits(write, monkeypatch):
    monkeypatch.setattr(disk, "LARGEST_FILE", 10)
    with pytest.raises(InputError, match="the limit"):
        read_file(write(STARNET))


@pytest.mark.parametrize("name", ALL)
@given(data=st.data())
def test_damaged_files_give_a_result_or_a_clear_error(name, data):
    damaged = bytearray(ALL[name].encode())
    for _ in range(data.draw(st.integers(0, 3))):
        at = data.draw(st.integers(0, len(damaged)))
        insert = data.draw(st.binary(max_size=2) | st.sampled_from([b"-", b"0", b"\n", b",", b"9" * 30, b"e9", b'"']))
        damaged[at : at + data.draw(st.integers(0, 40))] = insert
    if data.draw(st.booleans()):
        del damaged[data.draw(st.integers(0, len(damaged))) :]
    try:
        content = read(bytes(damaged))
        assert analyze(add_files(Project(), 0, [content])).network.runs or content.source.notices or content.marks
    except InputError as error:
        assert error.cause
        assert error.file == "f"


def test_the_three_formats_of_one_survey_agree():
    for make in logs.FORMATS.values():
        lines = read_content(make(30).encode(), "log").lines
        rises = [rise for _points, rises in logs.survey(30) for rise in rises]
        assert [s.dh_m for _line, stations in lines for s in stations] == pytest.approx(rises, abs=1e-9)


def test_rows_end_in_any_of_the_usual_ways():
    assert text.decode(b"a\r\nb\r\r\n\nc\rd\r\re\n", "f").rows == ["a", "b", "", "c", "d", "", "e", ""]


def test_a_field_book_starts_a_line_at_a_new_name_or_a_new_point():
    content = read_content(b"line,from,to,bs,fs\n,A,B,1,2\nx,B,C,1,2\n,D,E,1,2\n,E,F,1,2\nx,F,G,1,2\n", "book")
    assert [(line.name, len(stations)) for line, stations in content.lines] == [("", 1), ("x", 1), ("x", 3)]
