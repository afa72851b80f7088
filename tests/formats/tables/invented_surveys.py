"""Small surveys with known heights, each written as a run table, a level book or a log, and then changed.

A harmless change (a title, a name, an extra column, a separator) must leave the heights as they are. A harmful one (a
wrong reading, a lost row, a cut-off file) is made only where the file itself can show it. The words are ordinary ones
that collide with those of the table reader. A case depends only on its seed and its number.
"""

import csv
import io
import random
from collections import Counter
from dataclasses import dataclass, field

import openpyxl

WITHIN_M = 0.0006  # the invented noise moves no height further


def words(text):
    return [word.strip() for word in text.replace("\n", "|").split("|") if word.strip()]


HEADINGS = {
    "en": "From|To|dh|Stations|Length (m)|Point|BS|IS|FS|Rise|Fall|HI|RL|Height|Remarks",
    "ru": "От|До|Превышение|Число станций|Длина, м|Точка|Задний отсчет|Промежуточный отсчет|Передний отсчет"
    "|Превышение +|Превышение -|Горизонт|Отметка|Высота|Примечание",
    "uk": "Від|До|Перевищення|Кількість станцій|Довжина, м|Точка|Задній відлік|Проміжний відлік|Передній відлік"
    "|Перевищення +|Перевищення -|Горизонт|Позначка|Висота|Примітка",
}
KEYS = ["from", "to", "dh", "n", "length", "point", "bs", "is", "fs", "rise", "fall", "hi", "rl", "height", "remark"]
TITLES = {
    "en": words("""Levelling at Mill Lane|Sheet 1 of 2|Date: 12.03.2025|Weather: fine, light wind|Staff 3 m, invar
        Water main 300 mm|Staff graduated in cm|Readings taken to the nearest millimetre|Misclosures in mm
        Client: MM Homes|Observer (CM)|Booked by R. Hale, MM|Footbridge approach|Level run from the church to the mill
        Datum: site grid|Job 2214, second order|Settlement of the east wall (mm)|Hill Foot Farm|Check levels, phase 2
        Pipe diameters in mm|Instrument: automatic level, 0.7 mm per km|Staff 10 feet long|Ten Metres Road"""),
    "ru": words("""Ведомость превышений|Журнал нивелирования IV класса|Объект: ул. Садовая, 5|Лист 1 из 2
        Схема хода (см. приложение)|Исходные данные, см. каталог|Рейка РН-3, деления в см|Невязки в мм|Погода: ясно
        Исполнитель: Орлов М.М.|Ход от школы до моста|Водопровод 300 мм|Система высот Балтийская|Осадки в миллиметрах
        Нивелир Н-3 № 4512|Контроль отметок фундамента|Дата: 12.03.2025"""),
    "uk": words("""Відомість перевищень|Журнал нівелювання ІІІ класу|Об'єкт: вул. Польова, 7|Аркуш 1 з 2|Погода: хмарно
        Рейка РН-3, поділки в см|Нев'язки у мм|Хід від школи до мосту|Водогін 300 мм|Осідання в міліметрах
        Виконавець: Коваль С.М.|Контроль позначок підлоги|Дата: 12.03.2025"""),
}
NAMES = {
    "en": words("""Top|Bottom|Start|End|North|East|Front|Back|Red|Mark|Station|Rise|Fall|Datum|Gate|Well|Check|Check A
        Sump|Summit|Total garage|Closure|Road closure|Diff|Precision Ltd|Tolerance|Level crossing|Side door|Use|New|No 5
        Foot|Mid span|Line post|Note|Old BM|Centre line|A|B|E|F|H|L|M|N|R|X|Y|Z|CL|FFL|IL|NA|None|Inf|#4|#12"""),
    "ru": words("""Начало|Конец|Север|Восток|Репер|Марка|Пикет|Точка|Ход|Контроль|Контроль А|Допуск|Сумы|Итог|Верх|Низ
        Задняя стена|Передний угол|Красная линия|Колодец|Пол|Ось А|Ось Х|А|Б|В|З|М|П|У|Х|ПК1+50|ПК 2|Рп 7|№5|Новый"""),
    "uk": words("""Початок|Кінець|Північ|Схід|Репер|Марка|Пікет|Хід|Контроль|Разом|Сума|Суми|Верх|Низ|Задня стіна|Ґанок
        Червона лінія|Криниця|Підлога|Вісь А|А|Б|В|З|І|М|П|У|Х|ПК1+50|Рп 7|№5|Новий"""),
}
NUMBERS = [
    words("1|2|3|4|5|6|7|8|9|10|11|12|13|14|15|16|17|18|19|20|21|22|23|24|25|26|27|28|29|30"),
    [f"{a}.{b}" for a in (1, 2, 3) for b in (1, 2, 3, 4, 5, 6, 7, 10, 20, 30)],
    [f"{n:03}" for n in range(1, 31)],
    [f"{a}-{b}" for a in (1, 2, 3, 4, 5) for b in (1, 2, 3, 4, 5, 12)],
    [f"{a}+{b:02}" for a in range(6) for b in range(0, 100, 20)],
    [str(n) for n in range(2001, 2031)],
    [f"{a}E{b}" for a in range(1, 7) for b in range(1, 6)],
]
REMARKS = {
    "en": words("""kerb|top of pipe|check shot|check|total station point|error in old plan|closure of the road|wet|ok
        bad ground|difference from drawing|precision pin|new|fixed to wall|to gate|from gate|see sketch|5 mm bolt
        #2 peg|allowed access only|sum of two tapes|foot of bank|end of line|rejected by client earlier"""),
    "ru": words("""бордюр|верх трубы|контроль|контроль пола|допуск по пропуску|всего один болт|см. схему|сыро|новый
        исходный|точность низкая|до ворот|от ворот|брак бетона|болт 5 мм|конец хода"""),
    "uk": words("""бордюр|верх труби|контроль|контроль підлоги|разом із замовником|усього один болт|див. схему|новий
        вихідний|точність низька|до воріт|від воріт|брак бетону|кінець ходу"""),
}
EXTRAS = {  # a heading, then what its cells hold
    "en": words("""Date=12.03.2025/13.03.2025|Time=09:15/10:40|Observer=RH/MM|Temp=12.5/14.0|Staff=1/2|Staff no=41/42
        Instrument=NA2/DL|Level=NA2/DL|Order=2/3|Type=bolt/peg/pin|Status=ok/checked|Page=1/2|Code=KB/MH/FL|Used=yes
        Offset=1.5/3.0|Offset R=1.5/3.0|Design level=100.250/100.300|Depth=0.45/1.20|Weather=dry/rain|Crew=A/B
        Line=1|Ground=soft/hard|Start time=09:15/10:40|Pipe dia (mm)=150/300|Width (ft)=4/6
        Photo no=17/18|Sign=RH/MM"""),
    "ru": words("""Дата=12.03.2025/13.03.2025|Время=09:15/10:40|Исполнитель=Орлов/Ким|Температура=12.5/14.0|Рейка=1/2
        № рейки=41/42|Тип=болт/марка|Тип знака=стенной/грунтовый|Состояние=цел/наклонен|Ход=1|Стр.=1/2|Погода=ясно/дождь
        Проектная отметка=100.250/100.300
        Глубина=0.45/1.20
        Диаметр, мм=150/300|Знак=болт/марка"""),
    "uk": words("""Дата=12.03.2025/13.03.2025|Час=09:15/10:40|Виконавець=Коваль/Гнат|Температура=12.5/14.0|Рейка=1/2
        Тип=болт/марка|Стан=цілий/нахилений|Хід=1|Погода=ясно/дощ|Проектна позначка=100.250/100.300
        Діаметр, мм=150/300"""),
}
ENCODINGS = {"en": ["cp1252"], "ru": ["cp1251", "cp866", "koi8-r"], "uk": ["cp1251", "koi8-u"]}
LOG_NAMES = words("TOP|END|START|BF|FB|RV|SUM|TOTAL|CHECK|CP|X|Z|HD|RB|A|B|1E3|1.10|1.1|12-3|331|83|KD1|TO|M5|N.1")
LOG_NOTES = words("WIND|RAIN|STAFF 2|RV PARK|FB KERB|END|REPEAT|CHECK|12.03.25")


@dataclass
class Station:
    back: str
    fore: str
    bs: float
    fs: float
    sides: list  # [name, reading]
    far: float


@dataclass
class Case:
    rng: random.Random
    kind: str
    language: str
    changes: list = field(default_factory=list)
    harmful: bool = False
    heights: dict = field(default_factory=dict)
    held: list = field(default_factory=list)
    runs: list = field(default_factory=list)  # of a run table: from, to, dh
    stations: int = 0
    files: dict = field(default_factory=dict)
    args: list = field(default_factory=list)

    def note(self, change, detail=""):
        self.changes.append(f"{change}[{detail}]" if detail else change)

    def blunder(self):
        size = round(0.02 * 50 ** self.rng.random(), 3) * self.rng.choice((1, -1))
        return self.rng.choice((size, size, size, 0.1, -0.1, 1.0))


class Figure(str):
    """A cell that holds a number, as opposed to a name that looks like one."""


def figure(value, places):
    return Figure("" if value is None else f"{value + 0.0:.{places}f}")


# ---- Surveys


def make_names(case, wanted, count):
    rng, log = case.rng, case.kind in LOGS
    names = [f"{rng.choice('GKPS')}{rng.choice('ACDW')}{number}" for number in rng.sample(range(100, 999), count)]
    if "numbers" in wanted:
        pool = [name for name in rng.choice(NUMBERS[:2] + NUMBERS[3:] if log else NUMBERS) if name[0] != "0" or not log]
        names = pool[:count] if rng.random() < 0.5 else rng.sample(pool, count)
        case.note("numbers", " ".join(names[:4]))
    elif "names" in wanted:
        pool = LOG_NAMES if log else NAMES[case.language]
        chosen = rng.sample(pool, min(3, count))
        for place, name in zip(rng.sample(range(min(count, 7)), len(chosen)), chosen, strict=True):
            names[place] = name
        case.note("names", "; ".join(chosen))
    return names


def make_runs(case, wanted, ring, tied_twice):
    """Every run is in a loop. In a ring there is no other, so that a lost row shows."""
    rng = case.rng
    names = make_names(case, wanted, rng.randint(4, 7))
    hilly = rng.random() < 0.4
    levels = rng.sample(range(850, 1150, 2) if hilly else range(970, 1030, 2), len(names))
    case.heights = {name: round(level / 10 + rng.uniform(0, 0.1), 4) for name, level in zip(names, levels, strict=True)}
    case.held = [names[0], names[2]] if tied_twice else names[:1]
    pairs = list(zip(names, names[1:] + names[:1], strict=True))
    for pair in [] if ring else [tuple(rng.sample(names, 2)) for _ in range(rng.randint(1, 4))]:
        pairs.append(pair[::-1] if pair[::-1] in pairs else pair)  # with some return runs, the rest would be missed
    rows = []
    for start, end in pairs:
        dh = round(case.heights[end] - case.heights[start] + rng.choice((-1, 0, 1)) / 1e4, 4)
        count = rng.randint(2, 9) + int(abs(dh) / 2)
        rows.append({"from": start, "to": end, "dh": dh, "n": count, "length": count * rng.randint(40, 90)})
    return rows


def make_line(case, wanted, places):
    """A loop, or a line between two benchmarks, with intermediate sights."""
    rng, count = case.rng, case.rng.randint(4, 7)
    names = make_names(case, wanted, 3 * count + 1)
    point, level = names.pop(0), round(rng.uniform(95, 105), places)
    case.heights, case.held, first, start = {point: level}, [point], point, level
    loop, stations = rng.random() < 0.6, []
    steps = [0.0]
    while not all(0.03 < abs(step) < 1.2 for step in steps):
        steps = [round(rng.uniform(-0.9, 0.9), places) for _ in range(count)]
        steps[-1] = round(-sum(steps[:-1]), places) if loop else steps[-1]
    for number, step in enumerate(steps, 1):
        bs = round(1.6 + step / 2 + rng.uniform(-0.2, 0.2), places)
        sides = [[names.pop(0), round(rng.uniform(0.6, 2.6), places)] for _ in range(rng.choice((0, 1, 1, 2)))]
        case.heights |= {name: level + bs - reading for name, reading in sides}
        fore = first if loop and number == count else names.pop(0)
        stations.append(Station(point, fore, bs, round(bs - step, places), sides, rng.randint(15, 35)))
        point, level = fore, round(level + step, places)
        case.heights.setdefault(fore, level)
    case.held += [] if loop else [point]
    case.stations = count
    if places > 3:
        stations[1].fs += rng.choice((-2, -1, 1, 2)) / 1e4
    return stations, start


def harm_in_field(case, stations, harm):
    """A slip that the levels written afterwards agree with. Only the closure shows it."""
    station = case.rng.choice(stations)
    if harm == "misread":
        station.fs += (size := case.blunder())
        case.note(harm, f"{size * 1e3:.0f} mm")
    elif harm == "swapped sights":
        station.bs, station.fs = station.fs, station.bs
        case.note(harm)


# ---- Tables


def run_table(case, wanted, harm):
    rng = case.rng
    ring = harm in ("lost row", "cut off") or rng.random() < 0.2
    rows = make_runs(case, wanted, ring, harm == "wrong benchmark" or (not ring and rng.random() < 0.5))
    if "row order" in wanted:
        rng.shuffle(rows)
        case.note("row order")
    case.runs = [(row["from"], row["to"], row["dh"]) for row in rows]
    row = rng.choice(rows)
    if harm == "mistyped":
        row["dh"] += (size := case.blunder())
        case.note(harm, f"{size * 1e3:.0f} mm")
    elif harm == "swapped ends":
        row["from"], row["to"] = row["to"], row["from"]
        case.note(harm)
    elif harm == "wrong sign":
        row["dh"] *= -1
        case.note(harm)
    elif harm == "lost row":
        rows.remove(row)
        case.note(harm)
    for row in rows:
        row |= {"dh": figure(row["dh"], 4), "n": figure(row["n"], 0), "length": figure(row["length"], 0)}
    return ["from", "to", "dh", "n", "length"][: rng.choice((4, 5))], rows


def level_book(case, wanted, harm):
    rng, places = case.rng, case.rng.choice((3, 4))
    stations, level = make_line(case, wanted, places)
    harm_in_field(case, stations, harm)
    rows = [{"point": stations[0].back, "rl": level}]
    for station in stations:
        rows[-1] |= {"bs": station.bs, "hi": (line := level + station.bs)}
        for key, name, reading in [*(("is", *side) for side in station.sides), ("fs", station.fore, station.fs)]:
            step, level = line - reading - level, line - reading
            rows.append({"point": name, key: reading, "rl": level, "rise" if step >= 0 else "fall": abs(step)})
    turning = [row for row in rows if "is" not in row]
    if harm == "mistyped":
        row = rng.choice(rows)
        row[key := rng.choice([key for key in ("bs", "is", "fs") if key in row])] += (size := case.blunder())
        case.note(harm, f"{key} {size * 1e3:.0f} mm")
    elif harm == "several mistyped":
        sides = [row for row in rows if "is" in row] or turning[1:2]
        for row in (chosen := rng.sample(sides, min(len(sides), rng.randint(2, 4)))):
            row["is" if "is" in row else "fs"] += case.blunder()
        case.note(harm, f"{len(chosen)} of {len(sides)} intermediate sights")
    elif harm == "swapped values":
        row = max(rng.sample(turning[1:-1], 2), key=lambda row: abs(row["bs"] - row["fs"]))
        row["bs"], row["fs"] = row["fs"], row["bs"] + 0.02 * (abs(row["bs"] - row["fs"]) < 0.02)
        case.note(harm)
    elif harm == "lost row":
        rows.remove(rng.choice(turning[1:]))
        case.note(harm)
    rows = [{key: value if key == "point" else figure(value, places) for key, value in row.items()} for row in rows]
    return ["point", "bs", "is", "fs", *(["hi"] if case.kind == "collimation" else ["rise", "fall"]), "rl"], rows


def write_table(case, name, keys, rows, wanted, cut=False):
    rng, language = case.rng, case.language
    headings = dict(zip(KEYS, words(HEADINGS[language]), strict=True))
    if "remarks" in wanted:
        chosen = rng.sample(REMARKS[language], 2)
        for row, remark in zip(rng.sample(rows, 2), chosen, strict=True):
            row["remark"] = remark
        keys.insert(place := rng.choice((0, 1, len(keys), len(keys))), "remark")
        case.note("remarks", f"column {place + 1}: " + "; ".join(chosen))
    if "extra column" in wanted:
        headings["extra"], cells = rng.choice(EXTRAS[language]).split("=")
        for row in rows:
            text = rng.choice(cells.split("/"))
            row["extra"] = Figure(text) if text.replace(".", "", 1).isdigit() else text
        keys.insert(rng.randint(0, len(keys)), "extra")
        case.note("extra column", headings["extra"])
    if "column order" in wanted:
        rng.shuffle(keys)
        case.note("column order", " ".join(keys))
    header = [headings[key] for key in keys]
    grid = [header, *([row.get(key, "") for key in keys] for row in rows)]
    if "repeated header" in wanted:
        page = rng.choice(([], [[{"en": "Page 2", "ru": "Лист 2", "uk": "Аркуш 2"}[language]]]))
        place = rng.randint(2, len(grid) - 1)
        grid[place:place] = [*page, header]
        case.note("repeated header", "after a page number" * bool(page))
    if "remark row" in wanted:
        grid.insert(rng.randint(1, len(grid)), [remark := rng.choice(REMARKS[language] + TITLES[language])])
        case.note("remark row", remark)
    if "blank rows" in wanted:
        for _ in range(3):
            grid.insert(rng.randint(0, len(grid)), [])
        case.note("blank rows")
    if "title" in wanted:
        grid[:0] = [[title := rng.choice(TITLES[language])], *[[]] * rng.randint(0, 1)]
        case.note("title", title)
    if "workbook" in wanted and not cut:
        book, data = openpyxl.Workbook(), io.BytesIO()
        for cells in grid:
            book.active.append([float(text) if text and isinstance(text, Figure) else text or None for text in cells])
        book.save(data)
        case.note("workbook")
        case.files[name + ".xlsx"] = data.getvalue()
        return name + ".xlsx"
    separator, encoding = ",", "utf-8"
    if wanted & {"separator", "decimal comma"}:
        separator = rng.choice(";;\t\t,|")
        case.note("separator", repr(separator))
    if "decimal comma" in wanted:
        grid = [[Figure(c.replace(".", ",")) if isinstance(c, Figure) else c for c in cells] for cells in grid]
        case.note("decimal comma")
    text, padded = io.StringIO(), rng.random() < 0.6
    writer = csv.writer(text, delimiter=separator, lineterminator=rng.choice(("\n", "\r\n")))
    writer.writerows(cells + [""] * (len(keys) - len(cells)) * padded for cells in grid)
    text = text.getvalue()
    if cut:  # before the last measurement begins
        last = max(place for place, cells in enumerate(grid) if any(isinstance(cell, Figure) for cell in cells))
        lines = text.splitlines(keepends=True)
        text = text[: rng.randint(len("".join(lines[: last // 2 + 1])), len("".join(lines[:last])))]
        case.note("cut off")
    if "encoding" in wanted:
        encoding = rng.choice(["utf-8-sig", "utf-16", *ENCODINGS[language] * 2])
        encoding = encoding if text.encode(encoding, "replace").decode(encoding) == text else "utf-16"
        case.note("encoding", encoding)
    case.files[name + ".csv"] = text.encode(encoding)
    return name + ".csv"


# ---- Logs. A row is a point and its values.


def log_rows(stations, level, twice):
    rows = [(stations[0].back, {"start": level})]
    for station in stations:
        far, line = station.far, level + station.bs
        level = line - station.fs
        rows += [(station.back, {"far": far, "bs": station.bs}), (station.fore, {"far": far, "fs": station.fs})]
        if twice:
            rows += [(station.fore, {"far": far, "fs2": station.fs}), (station.back, {"far": far, "bs2": station.bs})]
        sides = [(name, {"far": 12.0, "is": reading, "level": line - reading}) for name, reading in station.sides]
        rows += [(station.fore, {"end": level})]
        rows[-1:] = [*sides, rows[-1]]
    return rows


def gsi(case, rows, twice, notes):
    size = 16 if case.kind == "gsi16" else 8
    codes = {"far": "32...8", "bs": "331.08", "fs": "332.08", "bs2": "335.08", "fs2": "336.08", "is": "333.08"}
    codes |= {"start": "83..58", "level": "83..08", "end": "83..08"}
    lines = [["41", f"?{'.' * (size - 2)}{1 + twice}"]]
    for name, values in rows:
        cells = [f"{codes[key]}{round(value * 1e5):+0{size + 1}}" for key, value in values.items()]
        cells[:0] = [f"{code}..8+{0:0{size}}" for code in ("573", "574") if "end" in values]
        lines.append(["11", name.rjust(size, "0"), *cells])
    for note in notes:
        lines.insert(case.rng.randint(0, len(lines)), ["41", note.replace(" ", "_").rjust(size, "0")])
    return [
        "*" * (size == 16) + " ".join([f"{code}{number:04}+{first}", *cells]) + " "
        for number, (code, first, *cells) in enumerate(lines, 1)
    ]


def m5(case, rows, twice, notes, total):
    tags = {"bs": "Rb", "bs2": "Rb", "fs": "Rf", "fs2": "Rf", "is": "Rz", "Sh": "Sh"}
    lines = [("TO ", f"{'Start-Line':<17}{'BFFB' if twice else 'BF':>4}", {})]
    lines += [("KD1", f"{name:>8}", values) for name, values in [*rows, (rows[-1][0], {"Sh": total})]]
    lines += [("KD2", f"{rows[-1][0]:>8}", {"Db": 100.0}), ("TO ", "End-Line", {})]
    for note in notes:
        lines.insert(case.rng.randint(0, len(lines)), ("TO ", note, {}))
    written = []
    for number, (kind, info, values) in enumerate(lines, 1):
        cells = [" " * 22] * 3
        for key, value in values.items():
            place, tag = (0, tags.get(key, key)) if key in (*tags, "Db") else (1, "HD") if key == "far" else (2, "Z")
            cells[place] = f"{tag:<2} {value:>14.5f} m   "
        written.append(f"For M5|Adr {number:>5}|{kind} {info:<23}   1|{'|'.join(cells)}| ")
    return written


def write_log(case, wanted, harm):
    rng, twice = case.rng, case.rng.random() < 0.3
    stations, level = make_line(case, wanted, 4)
    harm_in_field(case, stations, harm)
    rows = log_rows(stations, level, twice)
    readings = [(values, key) for _, values in rows for key in values if key[:2] in ("bs", "fs", "is")]
    if harm == "mistyped":
        values, key = rng.choice(readings)
        values[key] += (size := case.blunder())
        case.note(harm, f"{key} {size * 1e3:.0f} mm")
    notes = rng.sample(LOG_NOTES, 2) if "remark row" in wanted else []
    if notes:
        case.note("remark row", "; ".join(notes))
    total = sum(station.bs - station.fs for station in stations)
    lines = m5(case, rows, twice, notes, total) if case.kind == "m5" else gsi(case, rows, twice, notes)
    sights = [place for place, line in enumerate(lines) if any(tag in line for tag in (" 331.", " 332.", "|Rb", "|Rf"))]
    if harm == "lost row":
        del lines[rng.choice(sights)]
        case.note(harm)
    elif harm == "swapped rows":
        place = rng.choice(sights[1:-1])
        lines[place : place + 2] = lines[place + 1], lines[place]
        case.note(harm)
    elif harm == "cut off":
        place = rng.choice(sights[2 : -1 - twice] or sights[2:3])
        lines[place:] = [lines[place][: rng.randrange(len(lines[place]))]]
        case.note(harm)
    if "blank rows" in wanted:
        lines = [text.rstrip() for line in lines for text in [line, ""][: rng.randint(1, 2)]]
        case.note("blank rows")
    encoding, end = "ascii", "\r\n"
    if "encoding" in wanted:
        encoding, end = rng.choice(("utf-8-sig", "utf-16", "ascii")), rng.choice(("\n", "\r", "\r\n"))
        case.note("encoding", f"{encoding} {end!r}")
    name = "survey.dat" if case.kind == "m5" else "survey.gsi"
    case.files[name] = (end.join(lines) + end * (harm != "cut off")).encode(encoding)
    return name


# ---- Cases

LOGS = ("gsi8", "gsi16", "m5")
KINDS = ["runs"] * 4 + ["rise-fall", "collimation"] * 2 + list(LOGS)
IN_TABLES = words("""title|title|title|names|names|names|numbers|remarks|remarks|remark row|extra column|extra column
    row order|column order|separator|decimal comma|encoding|blank rows|repeated header|workbook""")
IN_LOGS = words("names|numbers|remark row|blank rows|encoding")
HARMS = {
    "runs": words("mistyped|mistyped|wrong benchmark|swapped ends|wrong sign|lost row|cut off"),
    "book": words("mistyped|mistyped|several mistyped|misread|swapped sights|swapped values|lost row|cut off"),
    "log": words("mistyped|mistyped|misread|swapped sights|swapped rows|lost row|cut off"),
}


def make_case(seed, number):
    rng = random.Random(f"{seed}/{number}")
    case = Case(rng, rng.choice(KINDS), rng.choice(("en", "en", "ru", "uk")), harmful=number % 3 == 0)
    family = "log" if case.kind in LOGS else "runs" if case.kind == "runs" else "book"
    harm = rng.choice(HARMS[family]) if case.harmful else ""
    wanted = set(rng.sample(IN_LOGS if family == "log" else IN_TABLES, rng.randint(1, 3) - case.harmful))
    if family == "log":
        name = write_log(case, wanted, harm)
    else:
        keys, rows = (run_table if family == "runs" else level_book)(case, wanted, harm)
        name = write_table(case, "survey", keys, rows, wanted, cut=harm == "cut off")
    case.args, known = ["analyze", name], {name: case.heights[name] for name in case.held}
    if harm == "wrong benchmark":
        known[rng.choice(case.held)] += (size := case.blunder())
        case.note(harm, f"{size * 1e3:.0f} mm")
    if len(known) > 1 and rng.random() < 0.5:
        rows = [{"point": name, "height": figure(height, 4)} for name, height in known.items()]
        case.note("control file:")
        case.args += ["--control", write_table(case, "control", ["point", "height"], rows, wanted - {"remark row"})]
    else:
        case.args += [f"--fix={name}={height:.4f}" for name, height in known.items()]
    return case


def first_difference(case, result):
    found = {row["point"]: row["height_m"] for line in result.get("lines", []) for row in line["rows"]}
    found |= {point["name"]: point["height_m"] for point in result["intermediates"] + result["points"]}
    for name, height in case.heights.items():
        if found.get(name) is None:
            return f"{name} is missing"
        if abs(found[name] - height) > WITHIN_M:
            return f"{name} is at {found[name]:.4f}, not {height:.4f}"
    used = [run for run in result["runs"] if run["used"]]
    if lost := Counter(case.runs) - Counter((run["from"], run["to"], round(run["dh_m"], 4)) for run in used):
        return "the run {} to {} of {} is missing".format(*next(iter(lost)))
    if case.harmful and any(change.startswith("wrong benchmark") for change in case.changes):
        return "a benchmark is not used"
    if case.stations and (count := sum(run["stations"] or 0 for run in used)) != case.stations:
        return f"{count} stations, not {case.stations}"
    return ""
