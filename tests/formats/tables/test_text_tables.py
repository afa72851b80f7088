import pytest

from levelgui.formats.options import Ambiguous, ReadOptions
from levelgui.formats.reading import read_content
from levelgui.model import InputError, Mark, RunValues
from levelgui.model.values import parse_date, parse_number
from tests.formats.samples import doubts

RUNS = [("007", "Рп 2", -1.2345, 4), ("Рп 2", "B", 0.5, 12)]


def read(text, encoding="utf-8", **options):
    return read_content(text.encode(encoding), "t.csv", ReadOptions(**options))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
@pytest.mark.parametrize(
    "text",
    [
        "from,to,dh_m,stations\n007,Рп 2,-1.2345,4\nРп 2,B,0.5,12",
        "Объект 5\r\n\r\nОт;До;Превышение, м;Число станций\r\n007;Рп 2;-1,2345;4\r\n;;;\r\nРп 2;B;+0,5;12\r\n",
        "ВІД\tДО\tПеревищення, м\tКількість станцій\n007\tРп 2\t–1,2345\t4\nРп 2\tB\t0,5\t12.0\nРазом\t\t-0,7345\t16",
        'sep=,\nSetups,To,From,dH (mm),\n4,Рп 2,="007","-1,234.5",\n12,B," Рп 2 ",500,',
        "From|To|dh|n\n||cm|\n007|Рп 2|-123.45|4\nРп 2|B|5e1|12",
    ],
)
def test_runs_read_the_same_however_they_were_saved(text, encoding):
    assert [(r.start, r.end, r.dh_m, r.station_count) for r in read(text, encoding).runs] == RUNS


@pytest.mark.parametrize(
    ("name", "page"), [("Mühle", "cp1252"), ("Репер", "cp866"), ("Žďár", "cp1250"), ("Їжак", "cp1251")]
)
def test_legacy_code_pages_are_guessed_aloud(name, page):
    content = read(f"from,to,dh_m\nA,{name},1\n", page)
    assert f"“{content.runs[0].end}”" in str(content.source.notices[-1])
    assert read_content(f"from,to,dh_m\nA,{name},1\n".encode(page), "t", ReadOptions(page)).runs[0].end == name


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A,B,NaN,1", "not a number"),
        ("A,B,inf,1", "not a number"),
        ("A,B,1e300,1", "beyond any survey"),
        ("A,B,1,0", "greater than zero"),
        ("A,B,1,-2", "greater than zero"),
        ("A,B,,1", "missing"),
        ("Y,B", "missing"),
        (",B,1,1", "empty"),
        ("A,B,1,5,1", "decimal comma"),
        ('A,"B,1,1', "quotation"),
    ],
)
def test_a_bad_row_is_named(row, cause):
    with pytest.raises(InputError, match=f"t.csv, row 4: .*{cause}"):
        read(f"from,to,dh_m,sigma_mm\nX,Y,1,1\n\n{row}\n")


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b" \r\n", "empty"), (bytes(range(256)) * 4, "binary"), (b"Dear Sir", "not a level log")],
)
def test_files_that_are_no_table(data, cause):
    with pytest.raises(InputError, match=f"f.dat: .*{cause}"):
        read_content(data, "f.dat")


def test_what_is_ambiguous_is_asked_and_then_obeyed():
    with pytest.raises(Ambiguous, match="--columns"):
        read("A,B,1.5,250\n")
    assert "unit of “length”" in doubts(read("from,to,dh,length\nA,B,1.5,25\n"))[0]
    for text in ("A,B,1.5,250\n", "from,to,dh,length\nA,B,1.5,250\n"):
        (run,) = read(text, columns=("from", "to", "dh_mm", "length_m")).runs
        assert (run.dh_m, run.length_m) == (0.0015, 250)
    assert "could mean two numbers" in doubts(read("from;to;dh_m;length_km\nA;B;0.5;1,250\n"))[0]


def test_control():
    marks = read("point,height_m,role,sigma_mm\nA,1,FIXED,\nB,2,weighted,3\nC,3,datum,\nD,4,,\n").marks
    assert marks == {
        "A": Mark("fixed", 1),
        "B": Mark("weighted", 2, 0.003),
        "C": Mark("datum", 3),
        "D": Mark("fixed", 4),
    }
    for row, cause in (("A,2,fixed,", "other values"), ("B,2,weighted,", "needs a σ"), ("B,,fixed,", "known height")):
        with pytest.raises(InputError, match=f"row 3: .*{cause}"):
            read(f"point,height_m,role,sigma_mm\nA,1,fixed,\n{row}\n")


def test_heights_beside_coordinates_are_not_silently_fixed():
    content = read("name,x,y,z\nA,10,20,5\n")
    assert content.marks == {"A": Mark("new", 5, None, 20, 10, rough=True)}
    assert len(content.source.notices) == 2


def test_numbers_and_dates_as_typed():
    assert [parse_number(t) for t in ("−1,5", "1 234,5", "1.234,5", "1'234.5", ".5", "1,234")] == [
        -1.5,
        *[1234.5] * 3,
        0.5,
        1.234,
    ]
    assert {str(parse_date(t)) for t in ("2024-03-25", "25.03.2024", "3/25/2024", "25/03/2024")} == {"2024-03-25"}
    for parse, text in (
        (parse_number, "1_0"),
        (parse_number, "1.2.3"),
        (parse_date, "01/02/2024"),
        (parse_date, "31.02.2024"),
    ):
        with pytest.raises(InputError):
            parse(text)


def test_mixed_and_chinese_encodings():
    with pytest.raises(InputError, match=r"row 3.*another encoding"):
        read_content("from,to,dh_m\nРепер,B,1\n".encode() + "Mühle,B,1\n".encode("cp1252"), "t")
    assert read("from,to,dh_m\n水准点,B,1\n", "gbk").runs[0].start == "水准点"
    assert read("from,to,dh_m\nA\x00,B,－１．５\n" + "C,D,1\n" * 9).runs[0].values == RunValues("A", "B", -1.5)


def test_rows_are_never_lost_quietly():
    with pytest.raises(InputError, match=r"row 2.*quotation"):
        read('from,to,dh_m,note\nB,C,0.3,"\nC,D,0.2,"\nD,A,-1,\n')
    with pytest.raises(InputError, match=r"row 1.*“O.5” is not a number"):
        read("A,B,O.5\nB,C,0.3\n", columns=("from", "to", "dh_m"))
    assert [run.start for run in read("from\tto\tdh_m\nL\tRp-1\t0.5\nRp-1\tB\t0.3\n").runs] == ["L", "Rp-1"]
    assert list(read("point,height_m\nSum-1,5\n").marks) == ["Sum-1"]
    assert read("A,B,512\nB,C,300\n", unit="mm").runs[0].dh_m == 0.512
