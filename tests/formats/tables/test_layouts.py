"""Known lines, written in random layouts, come back as they were or with a question: never as other numbers."""

import io
import random
from itertools import pairwise

import pytest
import xlsxwriter

from levelgui.formats.options import Ambiguous, ReadOptions
from levelgui.formats.reading import read_content
from levelgui.model import InputError
from tests.formats.samples import doubts

WORDS = [
    ("Point", "BS", "IS", "FS", "HI", "Rise", "Fall", "RL", "Total", "From", "To", "dH", "Forward", "Back"),
    (
        "Station",
        "B.S.",
        "I.S.",
        "F.S.",
        "H.I.",
        "Rise",
        "Fall",
        "R.L.",
        "Check",
        "From Sta.",
        "To Sta.",
        "Diff. elev",
        "Fore",
        "Back",
    ),
    (
        "Punkt",
        "Rückblick",
        "Zwischenblick",
        "Vorblick",
        "Horizont",
        "Steigen",
        "Fallen",
        "Höhe",
        "Summe",
        "Von",
        "Nach",
        "Höhenunterschied",
        "Hin",
        "Zurück",
    ),
    (
        "Punto",
        "Vista atrás",
        "Intermedia",
        "Vista adelante",
        "Altura instrumental",
        "Sube",
        "Baja",
        "Cota",
        "Suma",
        "Desde",
        "Hasta",
        "Desnivel",
        "Ida",
        "Vuelta",
    ),
    (
        "Точка",
        "Задний",
        "Промежуточный",
        "Передний",
        "ГИ",
        "+",
        "-",
        "Отметка",
        "Итого",
        "От",
        "До",
        "Превышение",
        "Прямо",
        "Обратно",
    ),
    ("点号", "后视", "中视", "前视", "视线高", "升", "降", "高程", "合计", "起点", "终点", "高差", "往测", "返测"),
    (
        "Piste",
        "Taakse",
        "Väli",
        "Eteen",
        "Koje",
        "Nousu",
        "Lasku",
        "Korkeus",
        "",
        "Mistä",
        "Mihin",
        "Ero",
        "Meno",
        "Paluu",
    ),
]  # the last is in no vocabulary


def a_book(rng, words):
    """Rows with the header first, and the true heights above the first point."""
    point, bs, side, fs, hi, rise, fall, level, total = words[:9]
    habit = rng.choice(
        ["plain", "plain", "side shots", "signed", "zeros", "wires", "wire columns", "red", "red columns"]
    )
    in_mm, optical = "red" in habit or rng.random() < 0.2, "red" in habit or "wire" in habit
    height, heights, count = 50_000, {"P0": 0.0}, rng.randint(3, 8)
    rows = [{point: "P0", level: height}]
    for number in range(1, count + 1):
        rows[-1][bs] = before = rng.randint(600, 2400)
        rows[-1][hi] = horizon = height + before
        for name in [f"K{number}"] * (not optical and rng.random() < 0.5) + [f"P{number}"]:
            reading = rng.randint(600, 2400)
            column = fs if name[0] == "P" or habit == "side shots" else side
            height, step, before = horizon - reading, before - reading, reading
            rows.append({point: name, column: reading, level: height, rise if step >= 0 else fall: abs(step)})
            heights[name] = (height - 50_000) / 1e3
    checks = rng.choice([[level], [hi, level], [rise, fall, level], [hi], []])
    columns = [point, bs, *[side] * any(side in row for row in rows), fs, *checks]
    if rng.random() < 0.3:
        rng.shuffle(columns)
    more = {"wire": [lambda v, _n: v + 150, lambda v, _n: v, lambda v, _n: v - 150]}
    more["red"] = [lambda v, _n: v, lambda v, n: v + (4687, 4787)[n % 2]]
    forms = more.get(habit[:4].strip(), [lambda v, _n: v])

    def text(column, value):
        if value is None:
            return "0" if habit == "zeros" and column in (bs, fs) else ""
        value = -value if habit == "signed" and column == fs else value
        return (
            value
            if column == point
            else str(value)
            if in_mm and column in (bs, side, fs, rise, fall)
            else f"{value / 1e3:.3f}"
        )

    def cell(row, column, number, form):
        return text(column, form(row[column], number) if column in (bs, fs) and column in row else row.get(column))

    if "columns" in habit:
        wide = [
            (c, form, f" {i + 1}" * (c in (bs, fs)))
            for c in columns
            for i, form in enumerate(forms if c in (bs, fs) else forms[:1])
        ]
        return [
            [c + tail for c, _f, tail in wide],
            *([cell(r, c, n, f) for c, f, _t in wide] for n, r in enumerate(rows)),
        ], heights
    body = [
        [cell(row, c, n, form) if not i or c in (bs, fs) else "" for c in columns]
        for n, row in enumerate(rows)
        for i, form in enumerate(forms)
    ]
    if habit == "plain" and rng.random() < 0.5:
        label = rng.choice([total, ""])
        body.append(
            [text(c, sum(r.get(c, 0) for r in rows)) if c in (bs, fs) else label * (c == point) for c in columns]
        )
    return [columns, *body], heights


def some_runs(rng, words):
    start, end, dh, there, home = words[9:]
    heights = {"P0": 0.0} | {f"P{i}": rng.randint(-9000, 9000) / 1e3 for i in range(1, rng.randint(3, 7))}
    legs = list(pairwise([*heights, "P0"]))
    habit = rng.choice(["plain", "both ways", "one cell", "rise and fall", "sign", "by point"])
    headers = {
        "plain": [start, end, dh],
        "both ways": [start, end, there, home, dh],
        "one cell": [rng.choice(["Section", words[0]]), dh],
        "rise and fall": [start, end, *words[5:7]],
        "sign": [start, end, "+/-", dh],
        "by point": [words[0], dh],
    }
    rows = [headers[habit], *[["P0", ""]] * (habit == "by point")]
    for a, b in legs:
        value = round(heights[b] - heights[a], 3)
        cells = {
            "plain": [a, b, value],
            "both ways": [a, b, value + 0.001, 0.001 - value, value],
            "one cell": [f"{a} - {b}", value],
            "rise and fall": [a, b, *((value, "") if value >= 0 else ("", -value))],
            "sign": [a, b, "+-"[value < 0], abs(value)],
            "by point": [b, value],
        }[habit]
        rows.append([cell if isinstance(cell, str) else f"{cell:.3f}" for cell in cells])
    return rows, heights


def saved(rng, rows):
    width = len(rows[0])
    if rng.random() < 0.3:
        rows = (
            [[rng.choice(["No.", "#", "Nr"]), *rows[0]], *([str(i), *row] for i, row in enumerate(rows[1:], 1))]
            if all(any(c[:1] in "PK" and c for c in row) for row in rows[1:])
            else rows
        )
    if rng.random() < 0.2 and len(rows) > 6:
        rows.insert(5, rows[0])
    if rng.random() < 0.2 and width > 2:
        rows.insert(1, [str(i + 1) for i in range(len(rows[0]))])
    rows = [["Mill Lane, east side"], ["Date", "2026-03-04"], []][: rng.choice([0, 0, 1, 3])] + rows
    if (form := rng.choice([",", ";", "\t", "|", "xlsx"])) != "xlsx":
        text = "\r\n".join(form.join(row) for row in rows)
        text = (
            "".join("," if c == "." and text[i - 1].isdigit() else c for i, c in enumerate(text))
            if form == ";"
            else text
        )
        return text.encode(rng.choice(["utf-8", "utf-16"]))
    with xlsxwriter.Workbook(out := io.BytesIO(), {"strings_to_numbers": True, "strings_to_formulas": False}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return out.getvalue()


def heights_in(content):
    steps = [(run.start, run.end, run.dh_m) for run in content.runs]
    if len(steps) > 1 and steps[0][:2] == steps[1][1::-1]:  # forward and back
        steps = [(*there[:2], (there[2] - home[2]) / 2) for there, home in zip(steps[::2], steps[1::2], strict=True)]
    for station in (s for line, stations in content.lines for s in (*stations, *line.unfinished)):
        steps += [(station.back, s.point, station.backsight_m - s.reading.value_m) for s in station.intermediates]
        steps += [(station.back, station.fore, station.dh_m)] if station.foresights else []
    found = {"P0": 0.0}
    for start, end, dh in steps:
        found.setdefault(end, found.get(start, 1e9) + dh)
    return found


@pytest.mark.parametrize("make", [a_book, some_runs])
def test_known_lines_come_back_or_a_question(make):
    known = right = 0
    for seed in range(400):
        rng = random.Random(seed)
        words = rng.choice(WORDS)
        rows, heights = make(rng, words)
        known += words is not WORDS[-1]
        try:
            content = read_content(saved(rng, rows), "t")
        except InputError:
            continue
        same = heights_in(content) == pytest.approx(heights, abs=0.0011) and not content.marks
        assert same or doubts(content), (seed, rows)
        right += same and words is not WORDS[-1]
    assert right > 0.9 * known


BOOK = "{},{},{},{}\nA,1.523,,100.000\nB,1.204,0.987,100.536\nC,0.856,2.113,99.627\nD,,1.442,99.041\n"


@pytest.mark.parametrize(
    "header", [("Piste", "Taakse", "Eteen", "Korkeus"), ("Point", "FS", "BS", "RL"), ("Point", "u", "w", "Level")]
)
def test_the_arithmetic_overrules_headings_and_says_so(header):
    content = read_content(BOOK.format(*header).encode(), "t")
    assert [s.dh_m for s in content.lines[0][1]] == pytest.approx([0.536, -0.909, -0.586])
    assert any("3 of 3 agree" in str(said) for said in content.source.notices)


def test_every_row_that_contradicts_the_tables_own_figures_is_named():
    text = BOOK.format("Point", "BS", "FS", "RL").replace("100.536", "107").replace("99.627", "93")
    assert ["its own “RL”" in said for said in doubts(read_content(text.encode(), "t"))] == [True] * 3


def test_a_table_with_a_header_is_never_told_that_it_has_none():
    with pytest.raises(Ambiguous, match=r"Understood: From = from\. Not understood: Qq, Zz"):
        read_content(b"From,Qq,Zz\nA,1.5,2\nB,1.7,3\n", "t")


@pytest.mark.parametrize(
    ("text", "name"), [('<?xml version="1.0"?><LandXML>', "LandXML"), ("!#=DNA 3.01 MSR", "DynAdjust")]
)
def test_formats_that_are_not_read_are_named(text, name):
    with pytest.raises(InputError, match=f"This is {name}"):
        read_content(text.encode(), "t")


def test_hidden_rows_a_far_cell_and_tables_side_by_side():
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(
            [("From", "To", "dh", "", "Point", "Height"), ("A", "B", 1, "", "A", 9), ("A", "B", 7)]
        ):
            sheet.write_row(number, 0, row)
        sheet.set_row(2, options={"hidden": True})
        sheet.write(1_000_000, 16_000, "x")
    content = read_content(out.getvalue(), "t", ReadOptions())
    assert ([run.dh_m for run in content.runs], content.marks["A"].height_m) == ([1], 9)
    assert "hidden and are not used: 3" in doubts(content)[0]


def test_a_printout_with_aligned_columns():
    rows = [row.split(",") for row in BOOK.format("Point", "BS", "FS", "RL").split()]
    content = read_content("\n".join("".join(f"{cell:>10}" for cell in row) for row in rows).encode(), "t")
    assert [s.dh_m for s in content.lines[0][1]] == pytest.approx([0.536, -0.909, -0.586])


def test_star_net_aliases():
    assert read_content(b".ALIAS NAME A A1 A2\nL A1-B 1.0 500\nL B-A2 -1.0 500\n", "t").names() == ["A", "B"]


@pytest.mark.parametrize(
    ("text", "rise"),
    [
        ("Allowable misclosure (mm): 12\nPoint,BS,FS\nP0,1.500,\nZ,,0.800\n", 0.7),
        ("From,To,dh (m)\n,,m\nP0,Z,0.7\n", 0.7),
        (
            "Point,BS,FS\nP0,1.5,\n2,1.2,0.8\n3,1.3,1.1\nPage total,4.0,1.9\n"
            "Brought forward,4.0,1.9\n4,1.4,0.6\nZ,,1.0\n",
            1.9,
        ),
        ("Point,BS,FS\nP0,1.5,\n1,1.2,0.8\nCheck,1.3,1.1\n2,1.4,0.6\nZ,,1.0\n", 1.9),
        ("Point,BS,FS\nP0,1.5,\n,1.2,0.8\n,1.3,1.1\n,,1.9\n,1.4,\nZ,,1.0\n", 0.6),
        ("From,To,Sign,dh\nP0,Z,F,0.7\n", -0.7),
        ("From,To,dh (in)\nP0,Z,12\n", 0.3048),
        ("From,To,dh (0.1 mm)\nP0,Z,12\n", 0.0012),
        ("Point,BS,IS (mm),FS\nP0,1.5,,\nZ,,1200,\nB,,,1.0\n", 0.3),
        ("From,To,Forward (m),Return (mm)\nP0,Z,0.701,-699\n", 0.7),
        ("Heights in mm\nFrom,To,dh\nP0,B,1234\nDay 2\nFrom,To,dh,Stations\nB,Z,12,2\n", 1.246),
        ("All readings feet\nPoint,BS,FS\nP0,4.52,\nZ,,3.52\n", 0.3048),
        ("Point,BS,FS,Point,BS,FS\nP0,1.5,,B,1.4,\nB,,1.1,Z,,1.3\n", 0.5),
        ("From,To,BS upper,BS middle,FS upper,FS middle\nP0,Z,1.6,1.5,1.2,1.0\n", 0.5),
        ("Point,Type,Reading\nP0,BS,1.5\nZ,FS,1.0\n", 0.5),
        ("From,To,dh,H from,H to\nP0,Z,0.5,10,10.5\n", 0.5),
    ],
)
def test_what_surrounds_the_data_does_not_change_it(text, rise):
    assert heights_in(read_content(text.encode(), "t"))["Z"] == pytest.approx(rise)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("From,To,Sign,dh\nA,B,+,1.25\nB,C,?x,1.25\n", "meaning of “.x” is not known"),
        ("Point,dh,Length (m)\nA,,\nB,1.0,50\nC,,60\nD,2.0,70\n", "missing"),
    ],
)
def test_what_cannot_be_decided_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_content(text.encode(), "t")
