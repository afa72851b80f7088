"""Column headings in English, Ukrainian and Russian, and the units in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from levelgui.model.values import UNITS

_UNIT_WORDS = {unit: unit for unit in UNITS} | {"м": "m", "мм": "mm", "см": "cm", "км": "km"}
_UNIT_WORDS |= dict.fromkeys(("metres", "meters", "metre", "meter", "метры", "метри", "метрах"), "m")
_UNIT_WORDS |= dict.fromkeys(("millimetres", "millimeters"), "mm")
_UNIT_WORDS |= dict.fromkeys(("kilometres", "kilometers"), "km")
_UNIT_WORDS |= dict.fromkeys(("feet", "foot", "фут", "футы", "фути"), "ft")

_HEADINGS = {
    "from": "from|start|from point|from mark|start point|back point|от|від|откуда|звідки|начало|початок|"
    "от точки|від точки|от пункта|від пункту|задняя точка|задня точка|начальный пункт|початковий пункт",
    "to": "to|end|to point|to mark|end point|fore point|до|куда|куди|конец|кінець|до точки|до пункта|"
    "до пункту|передняя точка|передня точка|конечный пункт|кінцевий пункт",
    "dh": "dh|δh|delta h|height difference|height diff|elevation difference|elev diff|level difference|"
    "превышение|перевищення|измеренное превышение|виміряне перевищення",
    "stations": "stations|setups|set ups|n|station count|n stations|number of stations|number of setups|"
    "no of setups|no of stations|число станций|количество станций|кол во станций|станций|штативы|"
    "число штативов|кількість станцій|число станцій|станцій|кількість штативів|штативи",
    "length": "length|distance|dist|l|len|длина|длина хода|длина секции|расстояние|довжина|довжина ходу|"
    "довжина секції|відстань",
    "sigma": "sigma|σ|sd|std|stdev|std dev|standard deviation|standard error|ско|скп|сигма",
    "class": "class|класс|клас",
    "enabled": "enabled|use|used",
    "point": "point|name|mark|id|point id|point name|benchmark|bm|пункт|точка|репер|марка|имя|название|"
    "назва|ім я|имя пункта|назва пункту|номер точки|№ точки",
    "height": "исх высота|height|elevation|elev|z|rl|reduced level|known "
    "height|высота|отметка|висота|позначка|відмітка",
    "h": "h",
    "role": "role|type|status|стан|состояние|тип|роль|статус",
    "east": "east|easting|e|восток|схід",
    "north": "north|northing|север|північ",
    "x": "x|х",
    "y": "y|у",
    "latitude": "latitude|lat|широта",
    "backsight": "backsight|back sight|back|bs|backsight 1|bs1|b1|задний|задний отсчет|отсчет назад|назад|"
    "задній|задній відлік|відлік назад|з",
    "backsight2": "задний 2|задній 2|backsight 2|bs2|b2|задний отсчет 2|задній відлік 2",
    "foresight": "foresight|fore sight|fore|fs|foresight 1|fs1|f1|передний|передний отсчет|отсчет вперед|"
    "вперед|передній|передній відлік|відлік вперед|п",
    "foresight2": "передний 2|передній 2|foresight 2|fs2|f2|передний отсчет 2|передній відлік 2",
    "intermediate": "intermediate|intermediate sight|is|inter|промежуточный|промежуточный отсчет|проміжний|"
    "проміжний відлік",
    "back_distance": "back distance|back dist|bs distance|bs dist|backsight distance|заднее плечо|заднє плече|"
    "расстояние назад|відстань назад",
    "fore_distance": "fore distance|fore dist|fs distance|fs dist|foresight distance|переднее плечо|"
    "переднє плече|расстояние вперед|відстань вперед",
    "date": "date|дата",
    "line": "line|line name|line no|ход|хід|линия|лінія",
}
_FIELDS = {alias.replace(" ", ""): field for field, aliases in _HEADINGS.items() for alias in aliases.split("|")}
DATED = "dated"  # a column of heights, headed by their date
TEXT_FIELDS = {"date", "from", "to", "point", "role", "class", "enabled", "line"}
PLAIN_FIELDS = TEXT_FIELDS | {"stations", "latitude"}


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    field: str | None  # None: not understood
    unit: str | None = None


def unit_of(text: str) -> str | None:
    return _UNIT_WORDS.get(text.casefold().strip(" ()[]."))


def _column(index: int, heading: str) -> Column:
    plain = heading.casefold().replace("ё", "е").replace("∆", "δ")
    words = re.findall(r"[^\W_]+|№", re.sub(r"(us ft|фут сша)$", "usft", plain))
    if re.match(r"[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{2,4}", heading):
        return Column(index, heading, DATED)
    if field := _FIELDS.get("".join(words)):
        return Column(index, heading, field)
    if len(words) > 1 and words[-1] in ("deg", "degrees", "шт"):
        return Column(index, heading, _FIELDS.get("".join(words[:-1])))
    if len(words) > 1 and words[-1] in _UNIT_WORDS:
        stem = words[:-2] if words[-2] in ("in", "в", "у") and len(words) > 2 else words[:-1]
        # "Превышение h, м" names the quantity and its symbol.
        field = _FIELDS.get("".join(stem)) or (_FIELDS.get("".join(stem[:-1])) if stem[-1] in "hl" else None)
        if field not in PLAIN_FIELDS:
            return Column(index, heading, field, _UNIT_WORDS[words[-1]])
    return Column(index, heading, None)


def read_headings(cells: Sequence[str]) -> list[Column]:
    columns = [_column(index, cell) for index, cell in enumerate(cells)]
    fields = {column.field for column in columns}
    # A bare h is a height difference between two marks, and a height beside one.
    meaning = "dh" if {"from", "to"} <= fields else "height"
    chosen = None if meaning in fields else meaning
    return [Column(c.index, c.heading, chosen, c.unit) if c.field == "h" else c for c in columns]


def kind_of(columns: Sequence[Column]) -> str | None:
    fields = {column.field for column in columns}
    if {"from", "to", "backsight", "foresight"} <= fields:
        return "stations"
    if {"from", "to", "dh"} <= fields:
        return "runs"
    if {"point", "backsight", "foresight"} <= fields:
        return "book"
    if sum(column.field == DATED for column in columns) > 1 and columns[0].field != DATED:
        return "heights by date"
    known = "height" in fields or "latitude" in fields or {"east", "north"} <= fields or {"x", "y"} <= fields
    return "marks" if "point" in fields and known else None
