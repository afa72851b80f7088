import datetime
import io
import zipfile

import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from levelgui.engine.analysis import analyze
from levelgui.formats import disk
from levelgui.formats.options import Ambiguous, ReadOptions
from levelgui.formats.reading import read_content, read_file
from levelgui.model import InputError, Mark, Project
from levelgui.model.edits.files import add_files
from tests.formats.samples import ALL, GAMA, REC500, SOKKIA, STARNET, TOPCON

RUSSIAN_BOOK = (
    "Точка;Задний отсчет, мм;Передний отсчет, мм;Расстояние, м\nA;1500;;20\nT;;1200;20\nT;1100;;20\nB;;1000;20\n"
)


def read(text, **options):
    return read_content(text.encode() if isinstance(text, str) else text, "f", ReadOptions(**options))


def said(content):
    return " | ".join(map(str, content.source.notices))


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


def test_rec500_in_feet_and_cut_short():
    assert read(REC500, unit="ft").lines[0][1][0].dh_m == pytest.approx(0.09144)
    cut = read(REC500[: REC500.index("1.0000") + 3])
    assert (len(cut.lines[0][1]), "row 6: This row is not used" in said(cut)) == (1, True)
    assert "differ by 100.00 mm from the instrument's total" in said(read(REC500.replace("0.4000", "0.5000")))


def test_topcon_double_readings_units_and_feet():
    rows = [
        "c,22,J," + "," * 15 + "A,+100000,0",
        *(f"{k},22,{v},+2000,0,1,0,{p}" for k, v, p in zip("gijh", (15000, 12000, 12002, 15000), "ABBA", strict=True)),
    ]
    ((line, (station,)),) = read("\n".join(rows)).lines
    assert (line.start_height_m, station.dh_m, station.length_m) == pytest.approx((100, 0.2999, 40))
    with pytest.raises(InputError, match=r"row 1.*feet"):
        read(TOPCON.replace(",28,", ",24,"))


def test_sokkia_starts_a_line_where_the_staff_jumps():
    content = read(SOKKIA + "0006,0007,0,1,1,9,1.5,0,\n0007,0008,0,1,2,9,1.0,0,\n")
    assert [(stations[0].back, stations[-1].fore) for _line, stations in content.lines] == [("A", "B"), ("7", "8")]
    assert "never tried on a real file" in said(content)


def test_readings_in_millimetres_are_not_taken_for_metres():
    text = "from,to,back,fore\nA,B,1500,1200\n"
    with pytest.raises(Ambiguous, match="row 2"):
        read(text)
    assert read(text, unit="mm").lines[0][1][0].dh_m == pytest.approx(0.3)


def test_starnet_records_and_options():
    content = read(STARNET)
    assert [(r.label, r.dh_m, r.length_m, r.sigma_m) for r in content.runs] == [
        ("A → T", 0.3, 40.5, None),
        ("T → B", 0.1, 40, 0.0004),
    ]
    assert content.marks == {"A": Mark("fixed", 100), "B": Mark("weighted", 100.4, 0.002, 800, 500)}
    assert "not used: D (1)" in said(content)
    (run,) = read(".unit FeetUS\n.lw turns\n.sep :\nL A-1:B 39.37 4\n.data off\nL X:Y 1 1\n").runs
    assert (run.start, run.dh_m, run.station_count) == ("A-1", pytest.approx(12), 4)
    with pytest.raises(Ambiguous, match="third-item"):
        read("L A-B 1.0 4\n")
    assert read("L A-B 1.0 4\n", third_item="length").runs[0].length_m == 4


def test_gama_weights_correlations_and_axes():
    content = read(GAMA)
    assert [run.sigma_m for run in content.runs] == [0.001, 0.002, 0.003]
    assert content.run_correlations == ((1, 2, -0.5),)
    assert content.marks == {"A": Mark("fixed", 100, None, -2, -1), "B": Mark("weighted", 100.402, 0.004)}
    polygons = analyze(add_files(Project(), 0, [content])).polygons
    (loop,) = (i for i in range(len(polygons)) if len(polygons.run_ids(i)) == 3)
    assert polygons.sigma[loop] ** 2 == pytest.approx((1 + 4 + 9 - 2 * 3) * 1e-6)
    legacy = GAMA.replace('"1.0"', '"1.0" encoding="cp-1251"').replace('"T"', '"Рп"').encode("cp1251")
    assert read(legacy).runs[0].end == "Рп"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("4 -3 9", "4 -7 9", "row 7.*positive definite"),
        ("4 -3 9", "4 9", "row 7.*does not fit"),
        (' dist="0.25"', "", "row 5.*needs stdev"),
        ("</network>", "", "row 9.*damaged"),
        ("<parameters", "<a>" * 100_000, "nested"),
        ("<gama-local ", '<!DOCTYPE g [<!ENTITY a "b">]><gama-local ', "entities"),
    ],
    ids=range(6),
)
def test_bad_gama(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(GAMA.replace(old, new))


def test_nothing_reaches_outside_the_file(write):
    other = write("L X-Y 1.0 10.5\n", "other.dat")
    with pytest.raises(InputError, match="entities"):
        read(GAMA.replace("<gama-local ", f'<!DOCTYPE g [<!ENTITY e SYSTEM "{other.as_uri()}">]><gama-local '))
    with_dtd = GAMA.replace("<gama-local ", f'<!DOCTYPE g SYSTEM "{other.as_uri()}"><gama-local ')
    assert len(read(with_dtd.replace("<parameters", f'<xi:include href="{other.as_uri()}"/><parameters')).runs) == 3
    content = read(f"{STARNET}.include {other}\n")
    assert (len(content.runs), "is not read" in said(content)) == (2, True)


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
    with pytest.raises(InputError, match="50 million cells"):
        read(xlsx({"S": {0: ["from"], 1_000_000: [None] * 16_000 + ["x"]}}))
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
