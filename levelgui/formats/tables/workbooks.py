"""XLSX, XLS and ODS workbooks to sheets, with the cells as they are displayed."""

import datetime
import io
import re
import warnings
import zipfile
from typing import NamedTuple

from levelgui.formats.tables.sheet import DateCell, NumberCell, Sheet
from levelgui.formats.tables.xlsx_parts import SheetFacts, sheet_facts
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import Cancelled, watched

LARGEST_UNPACKED = 1 << 30
_MOST_ROWS = 1 << 20  # that a worksheet can have
_LARGEST_AREA = 50_000_000  # cells. Calamine takes memory for the empty ones too
_DIGITS_FORMAT = re.compile(r"(0+)(?:\.(0+))?")  # such as 000 or 0.00
_UNIT_IN_FORMAT = re.compile(r'0\\? ?" ?(m|mm|cm|km|ft|м|мм|см|км)"')  # such as 0.000" ft"


class _Worksheet(NamedTuple):
    name: str
    hidden: bool
    rows: dict[int, list[str]]  # by number


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets_of(data: bytes, file: str) -> list[Sheet]:
    """The sheets that hold anything."""
    try:
        facts = _xlsx_facts(data, file)
        worksheets = (facts and _by_openpyxl(data)) or _by_calamine(data, facts)
    except (InputError, KeyboardInterrupt, Cancelled):
        raise
    except BaseException:  # a damaged file can make a library panic, which is no Exception
        raise InputError(_("This is not a workbook that can be read. Is it damaged or protected?"), file) from None
    sheets = [_sheet(worksheet, facts.get(worksheet.name, SheetFacts())) for worksheet in worksheets]
    if not any(sheet.rows for sheet in sheets):
        raise InputError(_("The file is empty."), file)
    return [sheet for sheet in sheets if sheet.rows]


def _xlsx_facts(data: bytes, file: str) -> dict[str, SheetFacts]:
    """Empty for any other kind of workbook."""
    if not data.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise InputError(_("The file is larger than 1 GB, the limit."), file)
        parts = [name for name in archive.namelist() if name.lower().endswith((".xml", ".rels"))]
        if any(b"<!ENTITY" in archive.open(name).read(1 << 16) for name in parts):
            raise ValueError("XML entities can swell without bound")
        return sheet_facts(archive) if "xl/workbook.xml" in map(str.lower, parts) else {}


def _by_openpyxl(data: bytes) -> list[_Worksheet]:
    """It knows number formats, and goes row by row, so that a stray cell in a far corner costs nothing.

    It is strict with what other programs write. Where it fails, this gives nothing.
    """
    import openpyxl

    worksheets = []
    try:
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                rows = {}
                for number, row in zip(watched(range(1, _MOST_ROWS + 1), 1024), sheet.iter_rows(), strict=False):
                    if row:
                        rows[number] = ["" if c.value is None else _text(c.value, c.number_format) for c in row]
                worksheets.append(_Worksheet(sheet.title, sheet.sheet_state != "visible", rows))
    except Cancelled:
        raise
    except Exception:
        return []
    return worksheets if any(worksheet.rows for worksheet in worksheets) else []


def _by_calamine(data: bytes, facts: dict[str, SheetFacts]) -> list[_Worksheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if any(sheet.area() > _LARGEST_AREA for sheet in facts.values()):
        raise MemoryError
    book, worksheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    for about in book.sheets_metadata:
        values = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        rows = {number: list(map(_text, row)) for number, row in enumerate(watched(values, 1024), 1)}
        worksheets.append(_Worksheet(about.name, about.visible != SheetVisibleEnum.Visible, rows))
    return worksheets


def _sheet(worksheet: _Worksheet, facts: SheetFacts) -> Sheet:
    rows = worksheet.rows
    for (number, index), text in facts.cells.items():
        cells = rows.setdefault(number, [])
        cells += [""] * (index + 1 - len(cells))
        cells[index] = text
    numbers = sorted(number for number, cells in rows.items() if any(cells))
    return Sheet(numbers, [rows[number] for number in numbers], worksheet.name, worksheet.hidden, facts.hidden_rows)


def _text(value: object, number_format: str = "") -> str:
    if isinstance(value, datetime.date):
        return DateCell(value.isoformat()[:10])
    if isinstance(value, bool) or not isinstance(value, float | int):
        return str(value).strip()
    if unit := _UNIT_IN_FORMAT.search(number_format or ""):
        return f"{value:.15g} {unit[1]}"
    if not (digits := _DIGITS_FORMAT.fullmatch(number_format or "")):
        return f"{value:.15g}"
    cell, decimals = NumberCell(f"{value:.15g}"), len(digits[2] or "")
    cell.shown = f"{value:0{len(digits[0])}.{decimals}f}" if round(value, decimals) == value else str(cell)
    return cell
