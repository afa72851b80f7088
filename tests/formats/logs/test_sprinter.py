"""Invented reports in the layout of real ones, with headings in no known language."""

import io

import pytest
import xlsxwriter

from levelgui.formats.reading import read_content
from tests.formats.samples import doubts

FIELD_BOOK = """Sprinter Kenttäkirja
Yksiköt|[m]
BFFB
Piste|TK|VK|EK|dK|Keski|Taso|TE|VE|EE|Tyyppi
BM1|1.5000||1.0000|0.5000||10.0000|20||21|Pysty
1|1.4000||0.9002|0.4998|||20||21|Pysty
1|||||0.4999|10.4999
Kork/Et
Piste|Korkeus|Etäisyys|Tyyppi
9|1.2345|15|Pysty
BFFB
Piste|TK|VK|EK|dK|Keski|Taso|TE|VE|EE|Tyyppi
1|1.3000||1.9000|-0.6000||10.4999|30||30|Pysty
BM2|||1.9100||||||30|Pysty
1|1.2000||1.8000|-0.6000||10.4999|30||31|Pysty
BM2|1.1000||1.7004|-0.6004|||30||31|Pysty
BM2|||||-0.6002|9.8997"""
HEADINGS = "Nro|Piste|Korkeus|Etäisyys|Latta|Viite|Tyyppi|On|Taso|S|L|T|dK\n||[m]|[m]|||||[m]|[m]|[m]|[m]|[m]\n"
DATA_LIST = f"""Sprinter Tietolista
BFFB
{HEADINGS}1|BM1|1.5000|20|Pysty|-|B|1|10.0000
2|1|1.0000|21|Pysty|-|F|1|0
3|1|0.9002|21|Pysty|-|F|1|0
4|BM1|1.4000|20|Pysty|-|B|1|0
5|1|1.4000|20|Pysty|-|TEET-keski|1|10.4999
Kork/Et
{HEADINGS}6|9|1.2345|15|Pysty|-||0|0
BFFB
{HEADINGS}7|1|1.3000|30|Pysty|-|B|1|10.4999
8|BM2|1.9000|30|Pysty|-|F|1|0
9|BM2|1.9100|30|Pysty|-|F|1|0
10|1|1.2000|30|Pysty|-|B|1|10.4999
11|BM2|1.8000|31|Pysty|-|F|1|0
12|BM2|1.7004|31|Pysty|-|F|1|0
13|1|1.1000|30|Pysty|-|B|1|0
14|BM2|||Pysty|-|TEET-keski|1|9.8997"""


def as_text(report):
    return report.replace("|", "\t").encode("utf-16")


def as_workbook(report):
    with xlsxwriter.Workbook(out := io.BytesIO(), {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(report.splitlines()):
            sheet.write_row(number, 0, row.split("|"))
    return out.getvalue()


@pytest.mark.parametrize("saved", [as_text, as_workbook])
@pytest.mark.parametrize("report", [FIELD_BOOK, DATA_LIST], ids=["field book", "data list"])
def test_finished_stations_are_read_and_every_other_reading_is_listed(report, saved):
    content = read_content(saved(report), "t")
    ((_line, stations),) = content.lines
    assert content.source.format == "sprinter"
    assert [(s.back, s.fore, s.length_m) for s in stations] == [("BM1", "1", 41), ("1", "BM2", 61)]
    assert [s.dh_m for s in stations] == pytest.approx([0.4999, -0.6002])
    assert [s.stored_dh_m for s in stations] == pytest.approx([0.4999, -0.6002])
    unused = sorted((own.why, own.reading.value_m) for own in content.source.unused)
    assert unused == [("outside", 1.2345), ("unfinished", 1.3), ("unfinished", 1.9), ("unfinished", 1.91)]


def test_feet_are_converted():
    content = read_content(as_text(FIELD_BOOK.replace("[m]", "[ft]")), "t")
    assert content.lines[0][1][0].dh_m == pytest.approx(0.4999 * 0.3048)


def test_a_line_that_is_read_once_says_that_no_real_one_was_tried():
    rows = "1|A|1.5|20|Pysty|-|B|1|10\n2|K|1.2|9|Pysty|-|I|1|10.3\n3|B|1.0|21|Pysty|-|F|1|10.5"
    content = read_content(as_text(f"Sprinter\nBIF\n{HEADINGS}{rows}"), "t")
    (station,) = content.lines[0][1]
    assert (station.dh_m, station.intermediates[0].point) == (0.5, "K")
    assert "never tried on a real file" in doubts(content)[0]


def test_an_offices_table_that_only_names_the_instrument_is_a_table():
    content = read_content(b"Level: Leica Sprinter 250M\nBF\nPoint,BS,FS\nA,1.5,\nB,,1.0\n", "t")
    assert content.source.format == "table"
