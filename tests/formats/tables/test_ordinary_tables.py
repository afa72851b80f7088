"""Tables as offices keep them are read unaided, and what only the user can know is asked.

Every table here holds the same survey, whose heights above A are worked out by hand.
"""

import pytest

from levelgui.formats.options import ReadOptions
from levelgui.formats.reading import read_content
from levelgui.model import InputError
from levelgui.model.rough_heights import RoughHeights
from tests.formats.samples import doubts

HEAD = "From,To,dh,Stations\n"
RUNS = "A,B,1.204,4\nB,C,-0.531,3\nC,D,0.812,5\nD,A,-1.485,6\n"
BOOK = "A,1.523,,,100.000\nK,,1.210,,100.313\nB,1.845,,0.319,101.204\nC,2.100,,2.376,100.673\nD,,,1.288,101.485\n"
BOOK_HEAD = "Point,BS,IS,FS,RL\n"
BARE_BOOK = "Point,BS,FS\nA,1.523,\nB,1.845,0.319\nC,2.100,2.376\nD,,1.288\n"
TRUE_HEIGHTS = {"B": 1.204, "C": 0.673, "D": 1.485}


def read(text, **options):
    return read_content(text.encode(), "t.csv", ReadOptions(**options))


def heights(content, start="A"):
    rough = RoughHeights(run for run in content.runs if run.enabled)
    for line, stations in content.lines:
        for station in (*stations, *line.unfinished):
            for sight in station.intermediates:
                rough.tie(station.back, sight.point, station.backsight_m - sight.reading.value_m)
            if station.foresights:
                rough.tie(station.back, station.fore, station.dh_m)
    return lambda name: rough.rise(start, name)


def with_column(text, heading, *cells):
    rows = text.splitlines()
    return "".join(f"{row},{cell}\n" for row, cell in zip(rows, [heading, *cells], strict=True))


ORDINARY = {
    "column numbers above units": "From,To,dh,Length\n1,2,3,4\n,,mm,km\nA,B,1204,0.4\nB,C,-531,0.3\nC,D,812,0.5\n",
    "units above column numbers": "From,To,dh,Length\n,,mm,km\n1,2,3,4\nA,B,1204,0.4\nB,C,-531,0.3\nC,D,812,0.5\n",
    "plus and minus under one heading": "From,To,dh (m),\n,,+,-\nA,B,1.204,\nB,C,,0.531\nC,D,0.812,\n",
    "plus and minus headings": "From,To,dh +,dh -\nA,B,1.204,\nB,C,,0.531\nC,D,0.812,\n",
    "h+ and h-": "От;До;h+, м;h-, м\nA;B;1,204;\nB;C;;0,531\nC;D;0,812;\n",
    "footer under runs": HEAD + RUNS + "Total,,0.000,18\nMisclosure,,0.000,\nAllowed,,0.012,\n",
    "footer in own words": HEAD + RUNS + "\nOut by,,0.000\nWe may have,,0.012\n",
    "footer with its unit": HEAD + RUNS + "Misclosure,mm,0.4\nAllowable,mm,12\n",
    "footer under a book": BOOK_HEAD + BOOK + ",5.468,,3.983,\n,3.983,,,\n,1.485,,,1.485\nMisclosure,,,0.002,\n",
    "footer of a bare book": BARE_BOOK + "Sum,5.468,3.983\nDifference,1.485,\nAllowed,,0.012\n",
    "signatures": HEAD + RUNS + "Observer:,R. Hale\nDate:,12.03.2025\nChecked by,J. Tan\n",
    "subtotals": HEAD + "A,B,1.204,4\nB,C,-0.531,3\nMonday,,0.673,7\nC,D,0.812,5\nTuesday,,0.812,5\n",
    "ruled printout": "Point    BS       FS       RL\n" + "-" * 34 + "\nA      1.523    _____   100.000\n"
    "B      1.845    0.319   101.204\nC      2.100    2.376   100.673\nD      _____    1.288   101.485\n" + "=" * 34,
    "printout with blanks": "Job 7, Mill Lane\n\nPoint   Back sight   Fore sight   Reduced level\n"
    "A            1.523                      100.000\nB            1.845        0.319         101.204\n"
    "C            2.100        2.376         100.673\nD                         1.288         101.485\n",
    "printout of runs": "From    To      Height difference   Length, km\n_____   _____   ________   ______\n"
    "A       B       1.204       0.4\nB       C       -0.531      0.3\nC       D       0.812       0.5\n",
    "boxed printout": "+-------+----+----+\n| From | To | dh |\n+---+---+---+\n| A | B | 1.204 |\n| B | C | -0.531 |\n"
    "| C | D | 0.812 |\n+---+---+---+\n",
    "δ beside ΔH": 'From,To,"δ, mm","ΔH, m"\nA,B,0.4,1.204\nB,C,-0.2,-0.531\nC,D,0.1,0.812\n',
    "δ without a unit": "From,To,ΔH,δ\nA,B,1.204,0.4\nB,C,-0.531,-0.2\nC,D,0.812,0.1\n",
    "an office's adjustment": "From,To,dh,Correction,Adjusted dh\nA,B,1.204,0.001,1.205\nB,C,-0.531,0.001,-0.530\n"
    "C,D,0.812,0.001,0.813\n",
    "a title with a unit word": "Misclosures in mm\n" + HEAD + RUNS,
    "a title with a foot": "Foot Bridge\n" + BOOK_HEAD + BOOK,
    "см. is not centimetres": "Схема хода (см. приложение)\nОт,До,Превышение\nA,B,1.204\nB,C,-0.531\nC,D,0.812\n",
    "a statement of the unit": "All height differences in mm\n" + HEAD + "A,B,1204,4\nB,C,-531,3\nC,D,812,5\n",
    "a remark under the header": "dh,From,To\nMisclosures in mm\n1.204,A,B\n-0.531,B,C\n0.812,C,D\n",
    "a page header": HEAD + "A,B,1.204,4\nPage 2\n" + HEAD + "B,C,-0.531,3\nC,D,0.812,5\n",
    "units in cells": "From,To,dh\nA,B,1.204 m\nB,C,-531 mm\nC,D,0.812m\n",
    "a minus behind": "From,To,dh\nA,B,1.204\nB,C,0.531-\nC,D,0.812\n",
    "brackets that the loop confirms": HEAD + RUNS.replace("-0.531", "(0.531)").replace("-1.485", "(1.485)"),
    "plain columns": with_column(with_column(HEAD + RUNS, "Temp", 12.5, 13, 14, 12), "Staff no", 41, 42, 41, 42),
    "words that cannot matter": with_column(HEAD + RUNS, "Xyz", "grass", "road", "bad ground", "check"),
    "figures that the levels rule out": with_column(BOOK_HEAD + BOOK, "Xyz", 0.5, 0.2, "", 0.7, 0.1),
    "levels under an unknown heading": BOOK_HEAD.replace("RL", "Korkeus") + BOOK,
    "a book in an unknown language": "Piste,Taakse,Väli,Eteen,Korkeus\n" + BOOK,
    "a start in a row of its own": "Point,BS,FS,RL\nA,,,100.000\n,1.523,,\nB,1.845,0.319,101.204\n"
    "C,2.100,2.376,100.673\nD,,1.288,101.485\n",
    "two rows to a point": "Point,BS,FS,RL\nA,1.523,,100.000\nB,,0.319,101.204\nB,1.845,,101.204\nC,,2.376,100.673\n"
    "C,2.100,,100.673\nD,,1.288,101.485\n",
    "steps between the points": "Point,dh,Length (km)\nA,,\n,1.204,0.4\nB,,\n,-0.531,0.3\nC,,\n,0.812,0.5\nD,,\n",
    "steps that lead on": "Point,dh,Length (km)\nA,1.204,0.4\nB,-0.531,0.3\nC,0.812,0.5\nD,,\nTotal,1.485,1.2\n",
    "returns with the forward sign": "From,To,Forward,Return\nA,B,1.204,1.204\nB,C,-0.531,-0.531\nC,D,0.812,0.812\n",
    "black, red and their difference": "Точка;Задний;Передний\nA;1523;\n;6210;\n;4687;\nB;1845;319\n;6632;5106\n"
    ";4787;4787\nC;2100;2376\n;6787;7063\n;4687;4687\nD;;1288\n;;6075\n;;4787\n",
    "a row to each reading": "Point,Sight,Reading\nA,BS,1.523\nB,FS,0.319\n"
    "B,BS,1.845\nC,FS,2.376\nC,BS,2.1\nD,FS,1.288\n",
    "names that end in a number, in a printout": "Point           BS       IS       FS\nA               1.523\n"
    "Manhole No 2             1.100\nB               1.845             0.319\nRoad CL 20               0.900\n"
    "C               2.100             2.376\nD                                 1.288\n",
    "intermediates that the levels show": BOOK_HEAD.replace("IS", "Rod") + BOOK,
    "a column of units": "From,To,dh,Unit\nA,B,1204,mm\nB,C,-0.531,m\nC,D,81.2,cm\n",
    "the unit under the table": "From,To,dh\nA,B,1204\nB,C,-531\nC,D,812\nNote: all values are in mm\n",
    "one sign for both runnings": "From,To,Sign,Forward,Return\nA,B,+,1.204,1.204\nC,B,+,0.531,0.531\n"
    "D,C,-,0.812,0.812\n",
    "totals of lines": HEAD + "A,B,1.204,4\nB,C,-0.531,3\nLine 1,total,0.673,7\nC,D,0.812,5\nD,A,-1.485,6\n"
    "Line 2,total,-0.673,11\n",
    "a second line by points": "Point,dh\nA,\nB,1.204\nC,-0.531\nB,\nD,0.281\n",
    **{
        f"columns numbered {numbers}": f"{HEAD}{numbers}\n{RUNS}"
        for numbers in ("1.,2.,3.,4.", "[1],[2],[3],[4]", "5,6,7,8", "1,2,4,5", "1,2,3,3a", "a,b,1,2", "I,II,III,IV")
    },
    "plus and minus in a printout": "From   To      dH (m)\n             +        -\nA      B   1.204\n"
    "B      C            0.531\nC      D   0.812\n",
    "units in a printout": "From   To     dH   Length\n            (mm)     (km)\nA      B    1204      0.4\n"
    "B      C    -531      0.3\nC      D     812      0.5\n",
    "a check line under a printout": "Point      BS      IS      FS\nA       1.523\nK               1.210\n"
    "B       1.845           0.319\nC       2.100           2.376\nD                       1.288\n"
    "ΣBS = 5.468  ΣFS = 3.983  Diff = 1.485\n",
    "sums carried forward": "Point,BS,FS,RL\nA,1.523,,100.000\nB,1.845,0.319,101.204\nПеренос,3.368,0.319,101.204\n"
    "Brought forward,3.368,0.319,101.204\nC,2.100,2.376,100.673\nD,,1.288,101.485\n",
    "a total of the second page": HEAD + RUNS[:12] + HEAD + RUNS[12:] + "Total,,-1.204,14\n",
    "last level less first": BOOK_HEAD + BOOK + ",5.468,,3.983,101.485\n,-3.983,,,-100.000\n,1.485,,,1.485\n",
    "footers that name their line": HEAD + RUNS + "Total,A-A,0.000,18\nAllowed,A-A,0.008,18\n",
    "sums of rises and of falls": HEAD + RUNS + "Sum +,,2.016\nSum -,,-2.016\n",
    "what the sum should be": HEAD + RUNS[:37] + "Sum,,1.485,12\nSum in theory,,1.490\n",
    "δh beside ΔH": "From,To,δh (mm),ΔH (m)\nA,B,0.4,1.204\nB,C,-0.2,-0.531\nC,D,0.1,0.812\n",
    "a misclosure shared out": "Point,dh,Correction (mm),Height\nA,,,100.000\nB,1.204,-1,101.203\nC,-0.531,-1,100.671\n"
    "D,0.812,-1,101.482\n",
    "the runnings compared": "From,To,Forward,Return,q\nA,B,1.204,-1.202,2\nB,C,-0.531,0.527,4\nC,D,0.812,-0.812,0\n",
    "headings in any case": "№ точок;Відлік по задній рейці;Відлік по передньої\nA;1523;\nB;1845;319\nC;2100;2376\n"
    "D;;1288\n",
    "black over red, and back point over fore": "Точки;Задняя;Передняя\nA;1523;319\nB;6210;5006\nB;1845;2376\n"
    "C;6532;7063\nC;2100;1288\nD;6787;5975\n",
    "column numbers over a count of the rows": "No,From,To,dh\n1,2,3,4\n1,A,B,1.204\n2,B,C,-0.531\n3,C,D,0.812\n",
    "a printout with two rows of headings": "From     To       Height     Length\npoint    point    diff. mm   km\n"
    "A        B        1204       1.2\nB        C        -531       0.8\nC        D         812       1.9\n",
    "a label over two cells": HEAD + RUNS[:25] + "Carried,forward,0.673,7\nBrought,forward,0.673,7\n" + RUNS[25:],
    "readings under their set-up": "Setup,Point,Reading\n1,A,1.523\n,B,0.319\n2,B,1.845\n,C,2.376\n,D,1.564\n",
}


@pytest.mark.parametrize("text", ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_table_is_read_without_a_question(text):
    content = read(text)
    assert doubts(content) == []
    assert {name: heights(content)(name) for name in TRUE_HEIGHTS} == pytest.approx(TRUE_HEIGHTS)
    assert set(content.names()) <= {"A", *TRUE_HEIGHTS}


LABELS = ["Total", "Total garage", "Sum pit", "Check A", "Closure", "Misclosure", "Итого", "Page", "Date", "From", "#4"]


@pytest.mark.parametrize("label", LABELS)
@pytest.mark.parametrize("name", "ABCD")
@pytest.mark.parametrize("text", [HEAD + RUNS, BOOK_HEAD + BOOK, BARE_BOOK], ids=["runs", "book", "bare book"])
def test_a_point_may_be_called_anything(text, name, label):
    head, _newline, body = text.partition("\n")
    content = read(f"{head}\n{body.replace(name, label)}")
    rise = heights(content, label if name == "A" else "A")
    assert doubts(content) == []
    assert {own: rise(label if own == name else own) for own in TRUE_HEIGHTS} == pytest.approx(TRUE_HEIGHTS)


@pytest.mark.parametrize("remark", ["precision pin", "check run", "total station", "error in old plan", "Bad weather"])
@pytest.mark.parametrize("text", [HEAD + RUNS, BOOK_HEAD + BOOK], ids=["runs", "book"])
def test_a_remark_sets_no_row_aside(text, remark):
    head, *rows = text.splitlines()
    content = read("\n".join([f"Remarks,{head}", *(f"{remark},{row}" for row in rows)]))
    assert (doubts(content), heights(content)("D")) == ([], pytest.approx(1.485))


def test_a_first_row_of_small_numbers_is_a_run():
    assert len(read("from,to,dh_mm,stations\n1,2,23,1\n2,3,140,2\n3,1,-163,1\n").runs) == 3
    assert len(read("from,to,dh_mm,stations\n1,2,3,4\n2,3,140,2\n3,1,-143,1\n").runs) == 3


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ('From,To,dh,Length (m)\nA,B,1.204,"1,250"\nB,C,-0.5312,420\n', [1250, 420]),
        ("From;To;dh;Length (m)\nA;B;1,2041;1.250\nB;C;-0,531;2.420\n", [1250, 2420]),
        ("From;To;dh;Length (m)\nA;B;1,204;1 250\nB;C;-0,531;420\n", [1250, 420]),
        ("From;To;dh;Length (km)\nA;B;1,204;1,250\nB;C;-0,531;2\n", [1250, 2000]),
        ("Point,Chainage (km),dh\nA,0+000,\nB,0+120,1.204\nC,0+250,-0.531\n", [120, 130]),
        ("Chainage,dh\n0 + 000,\n0 + 420,1.204\n1 + 020,-0.531\n", [420, 600]),
    ],
)
def test_lengths(text, lengths):
    content = read(text)
    assert (doubts(content), [run.length_m for run in content.runs]) == ([], lengths)


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("Chainage", ["0 + 000", "0 + 020", "0 + 060", "0 + 100", "0 + 180"]),
        ("Station", ["0+00", "0+20", "0+60", "1+00", "1+80"]),
        ("Пикет", ["ПК0+00", "ПК0+20", "ПК0+60", "Х1", "ПК1+80"]),
    ],
)
def test_chainages_give_a_line_its_length(heading, names):
    rows = [name + row[1:] for name, row in zip(names, BOOK.splitlines(), strict=True)]
    content = read("\n".join([BOOK_HEAD.replace("Point", heading), *rows]))
    assert (doubts(content), sum(station.length_m for station in content.lines[0][1])) == ([], pytest.approx(180))


@pytest.mark.parametrize(
    "title", ["Mill Lane", "Mill Lane, east side", "Levelling of 12 March 2025", "Job 7 east side"]
)
@pytest.mark.parametrize("separator", ", ;")
def test_a_title_above_rows_without_a_header(title, separator):
    rows = [row.rpartition(",")[0].replace(",", separator) for row in RUNS.splitlines()]
    content = read("\n".join([title, *rows]))
    assert [question.key for question in content.source.questions] == ["columns"]
    assert [run.dh_m for run in content.runs] == [1.204, -0.531, 0.812, -1.485]


DOUBTFUL = {
    "an unknown column of figures": (with_column(HEAD + RUNS, "Ch.", 0.31, 0.22, 0.35, 0.41), "column E, “Ch.”"),
    "unknown ticks": (with_column(HEAD + RUNS, "Qq", "", "x", "", ""), "column E, “Qq”"),
    "only some runs ticked": (with_column(HEAD + RUNS, "Use", "x", "x", "", "x"), "Only some runs"),
    "a correction that is not applied": (with_column(HEAD + RUNS, "Correction", 0.002, 0, 0.001, 0), "“Correction”"),
    "a second height difference": (with_column(HEAD + RUNS, "dh 2", 1.205, -0.53, 0.811, -1.486), "“dh 2”"),
    "a second height": ("Point,Height 1977,Height 2000\nA,100.244,100.000\nB,102.259,102.015\n", "“Height 2000”"),
    "an offset": (with_column(BARE_BOOK, "Offset", "", 0.5, "", ""), "“Offset”"),
    "a remark that rejects": (with_column(HEAD + RUNS, "Remarks", "", "rejected: wind", "", ""), "to be used: 3"),
    "an inverted staff": (with_column(BARE_BOOK, "Remarks", "", "", "", "staff inverted"), "inverted in these rows: 5"),
    "a note on an inverted staff": (BARE_BOOK + "Staff inverted on D\n", "if the staff was inverted"),
    "brackets": (BARE_BOOK.replace("1.288", "(1.288)"), "brackets"),
    "a reading without its point": (BARE_BOOK.replace("2.376", "2376"), "more than any staff"),
    "whole numbers": (HEAD + "A,B,23,1\nB,C,14,2\nC,A,-37,1\n", "unit of “dh”"),
    "feet in a title": ("Mill Lane (ft)\n" + HEAD + RUNS, "unit of “dh”"),
    "a statement against the figures": ("Levels in mm\n" + HEAD + RUNS, "look like metres"),
    "a line's total with both ends": (HEAD + RUNS[:25] + "A,C,0.673,7\n", "a row of sums, or was it measured"),
    "a total that does not add up": (HEAD + RUNS[12:] + "Total,,0.000,18\n", "Is a row missing"),
    "a level without a reading": (BOOK_HEAD + BOOK.replace("K,,1.210", "K,,"), "does not fit"),
    "a benchmark without a height": ("Point,Height\nA,100.125\nB,\nC,101.250\n", "does not fit"),
    "a row above the header": ("X,Y,0.512,4\n" + HEAD + RUNS, "does not fit"),
    "foresights with a minus": (
        BARE_BOOK.replace(",0.3", ",-0.3").replace("0,2.3", "0,-2.3").replace(",,1", ",,-1"),
        "minus",
    ),
    "intermediates under an unknown heading": ("Punkt;R;Z;V\nA;1,523;;\nK;;1,210;\nB;;;0,319\n", "intermediate sights"),
    "a reading under Remarks": ("Point,BS,FS,Remarks\nA,1.523,,\nK,,,1.210\nB,,0.319,\n", "does not fit"),
    "a row in one cell": (HEAD + RUNS + "B;D;0.281\n", "does not fit"),
    "a book in hundredths": ("Sta,BS,FS\nA,4.52,\nB,4.13,3.21\nC,,4.92\n", "unit of “BS, FS”"),
    "lengths in feet": (with_column("From,To,dh\nA,B,1.204\n", "Length (ft)", 1500), "unit of “dh”"),
    "another unit further down": (HEAD + RUNS[:25] + "All readings in feet\n" + RUNS[25:], "another unit"),
    "metres under millimetres": ("Point,BS (mm),FS (mm)\nA,1.523,\nB,,0.319\n", "look like metres"),
    "a benchmark that is gone": ("Point,Height,Remarks\nA,100.125,\nB,101.250,destroyed\n", "to be used: 3"),
    "INV": (with_column(BARE_BOOK, "Remarks", "", "", "", "INV"), "inverted in these rows: 5"),
    "runs under a caption": (HEAD + RUNS + "Rejected runs:\nA,B,1.225,4\n", "to be used: 7"),
    "two doubts on one row": (with_column(HEAD + RUNS[:12] + "B,C,(0.531),3\n", "Note", "", "rejected"), "to be used"),
    "a mean under heights": ("Point,2025-01-10,2025-03-10\nA,10.5,10.4\nB,10.7,10.6\nMean,10.6,10.5\n", "does not fit"),
    "dates both ways": ("Point,05/01/2025,06/02/2025\nA,10.500,10.495\n", "day or the month"),
    "a run that lacks its end": (HEAD + RUNS + "X,,-1.485\n", "does not fit"),
    "a sight that equals another": (BOOK_HEAD + BOOK + "Check A,,1.523,,\n", "does not fit"),
    "a new start by points": ("Point,dh\nA,\nB,1.204\nC,\nD,0.812\n", "does not fit"),
    "a wire that is missing": (
        "From,To,BS1,BS2,BS3,FS1,FS2,FS3\nA,B,1.673,1.523,1.373,1.137,0.987,0.837\nB,C,1.7,1.5,,,1.2,1.0\n",
        "two of the three wires",
    ),
    "an offset that closes the loop": (
        with_column(HEAD + RUNS.replace("0.812", "0.312"), "Qq", 0, 0.2, 0.3, 0),
        "“Qq”",
    ),
    "a figure under benchmarks": ("Point,Height\nA,100.125\nB,101.250\nCount,2\n", "does not fit"),
    "names beside set-ups": ("Setup,Qq,BS,FS\n1,A,1.523,\n,B,,0.319\n2,B,1.845,\n,C,,2.376\n", "“Qq”"),
    "many unknown columns": (
        "From,To,dh" + ",Qq" * 12 + "\nA,B,1.204" + ",-0.3" * 12 + "\nB,C,-0.531" + ",0.7" * 12,
        "Many columns are not understood",
    ),
    "column numbers far apart": (HEAD + "1,2,5,9\n" + RUNS, "does not fit"),
    "a first run of 3.0 mm": ("From,To,dh (mm)\n1,2,3\n2,3,-15.2\n3,1,12.4\n", "does not fit"),
    "extremes under benchmarks": ("Point,Height\nA,100.125\nB,101.250\nMin,100.125\nMax,101.250\n", "does not fit"),
    "a mean in other words": ("Point,Height\nA,100.125\nB,102.300\nC,98.700\nKeskiarvo,100.375\n", "does not fit"),
    "a staff's correction that closes the loop": (
        with_column(HEAD + RUNS.replace("0.812", "0.816"), "Rod correction (mm)", -1, -1, -1, -1),
        "“Rod correction (mm)”",
    ),
    "nothing but zeros": (HEAD + "A,B,0,1\nB,C,0,1\nC,A,0,1\n", "are 0"),
    "a good column beside a bad one": (
        "Point,BS,IS,FS,HI,RL\nA,1.523,,,101.523,100.000\nK,,1.710,,,100.313\nB,1.845,,0.319,103.049,101.204\n"
        "C,2.100,,2.376,102.773,100.673\nD,,,1.288,,101.485\n",
        "500.0 mm from its own “RL”",
    ),
}


@pytest.mark.parametrize(("text", "words"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_what_only_the_user_can_know_is_asked(text, words):
    assert words in " ".join(doubts(read(text)))


@pytest.mark.parametrize("footer", ["Total,3", "Всего пунктов,3", "Mean,100.375"])
def test_a_result_under_benchmarks_is_no_benchmark(footer):
    content = read(f"Point,Height\nA,100.125\nB,102.300\nC,98.700\n{footer}\n")
    assert (doubts(content), list(content.marks)) == ([], ["A", "B", "C"])


@pytest.mark.parametrize("last", ["Pier,3.000", "Total garage,2.750", "Check A,2.150", "BM3,3"])
def test_a_last_benchmark_may_have_any_name_and_height(last):
    content = read(f"Point,Height\nA,2.125\nB,2.300\nC,3.700\n{last}\n")
    assert (doubts(content), len(content.marks)) == ([], 4)


@pytest.mark.parametrize("top", ["Alpha,Beta,Gamma,Delta\n1,2,3,4\n,,mm,m\n", "Project,Bridge,2024\n", ""])
def test_named_columns_take_no_title_for_a_run(top):
    text = top + "A,B,1204,120\nB,C,-531,140\nC,A,-673,160\n"
    content = read(text, columns=("from", "to", "dh_mm", "length_m"))
    assert [run.dh_m for run in content.runs] == [1.204, -0.531, -0.673]


def test_a_first_run_without_a_header_may_look_like_column_numbers():
    assert len(read("A,B,1,2\nB,C,0.531,3\nC,A,-1.531,3\n").runs) == 3


def test_an_enormous_level_is_a_slip():
    assert "RL" in " ".join(doubts(read(BOOK_HEAD + BOOK.replace("100.313", "1e308"))))


@pytest.mark.parametrize("count", [2, 3, 4, 6])
def test_stations_on_flat_ground_are_not_taken_for_readings_of_one(count):
    rows = "".join(f"{n},{1.5 - 0.1 * n:.3f},{1.49 - 0.1 * n:.3f}\n" for n in range(1, count + 1))
    content = read("Station,BS,FS\n" + rows)
    assert [station.dh_m for _line, own in content.lines for station in own] == pytest.approx([0.01] * count)


@pytest.mark.parametrize("heading", ["№ пикетов", "Пикет", "Chainage"])
def test_the_numbers_of_pegs_are_names_and_give_no_lengths(heading):
    ((_line, stations),) = read(f"{heading},BS,FS\nRp1,1.234,\n1,1.456,0.987\n2,1.111,1.654\nRp2,,1.002\n").lines
    assert [(own.fore, own.length_m) for own in stations] == [("1", None), ("2", None), ("Rp2", None)]


@pytest.mark.parametrize("rows", ["A,B,1,2\nB,C,0.531,3\n", "A,B,1,2\nC,D,0.531,3\n", "1,2,5,9\n2,3,0.531,3\n"])
def test_a_first_run_may_look_like_column_numbers(rows):
    content = read(HEAD.replace("dh", "dh (m)") + rows)
    assert (doubts(content), len(content.runs)) == ([], 2)


def test_a_first_point_may_look_like_column_numbers():
    assert len(read("Point,BS,FS,RL\n1,2,,10\n2,1.5,1.2,10.8\n3,,1.1,11.2\n").lines[0][1]) == 2
    assert list(read("Point,Height,Sigma (mm)\nA,1,2\nB,2.531,3\n").marks) == ["A", "B"]


def test_column_numbers_above_numbered_points_are_no_run():
    content = read("From,To,dh,Stations\n1,2,3,4\nA,1,1.204,4\n1,2,-0.531,3\n2,A,-0.673,5\n")
    assert (doubts(content), len(content.runs)) == ([], 3)


def test_columns_that_matter_are_obeyed():
    rejected = read(with_column(HEAD + RUNS, "Rejected", "", "x", "no", "wind"))
    assert [run.enabled for run in rejected.runs] == [True, False, True, False]
    status = read(with_column(HEAD + RUNS, "Status", "ok", "Bad weather but accepted", "rejected", ""))
    assert (doubts(status), [run.enabled for run in status.runs]) == ([], [True, True, False, True])
    held = read("Point,Hold,Height\nA,x,100.125\nB,,101.250\n")
    assert [mark.role for mark in held.marks.values()] == ["fixed", "new"]


def test_the_books_own_level_shows_how_the_staff_stood():
    for reading, remark in (("2.315", "staff inverted"), ("(2.315)", ""), ("-2.315", "staff inverted")):
        book = BOOK_HEAD + BOOK.replace("1.210,,100.313", f"{reading},,103.838")
        content = read(with_column(book, "Remarks", "", remark, "", "", ""))
        assert (doubts(content), heights(content)("K")) == ([], pytest.approx(3.838))


def test_a_distance_belongs_to_the_sight_beside_it():
    (station,) = read("Point,BS,Dist,FS,Dist\nA,1.523,25,,\nB,,,0.319,28\n").lines[0][1]
    assert (station.length_m, station.imbalance_m) == (53, -3)


def test_all_errors_are_told_at_once():
    with pytest.raises(InputError) as refusal:
        read(HEAD + "A,B,1.2O4,4\nB,C,,3\nC,,0.812,5\nC,A,-1.485,2.5\n")
    assert [f"row {row}:" in line for row, line in enumerate(str(refusal.value).splitlines(), 2)] == [True] * 4


@pytest.mark.parametrize("text", [",,,\n,,,\n", ";\n", '""\n', "-----\n"])
def test_a_file_without_cells_is_empty(text):
    with pytest.raises(InputError, match="empty"):
        read(text)
