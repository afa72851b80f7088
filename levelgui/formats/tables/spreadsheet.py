"""XLSX, XLS and ODS workbooks to grids, with the cells as they are displayed."""

import datetime
import io
import re
import warnings
import zipfile
from typing import NamedTuple

from levelgui.formats.tables.grid import Grid
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import Cancelled, watched

LARGEST_UNPACKED = 1 << 30
_WIDEST = 1000  # columns; what lies beyond is no part of a table
_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="([0-9]+)"')
_PATTERN = re.compile(r"(0+)(?:\.(0+))?")


class DateCell(str):
    """What a spreadsheet holds as a date, perhaps because it made one of a name such as 1-2."""


class NumberCell(str):
    """With all its digits. As a name, it is what its format shows: 007, 1.10."""

    shown = ""


class Sheet(NamedTuple):
    name: str
    grid: Grid
    hidden: bool
    hidden_rows: list[int]


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(data: bytes, file: str) -> list[Sheet]:
    """Those that hold anything."""
    try:
        found = _of_xlsx(data, file) if _is_xlsx(data, file) else _of_others(data)
    except (InputError, KeyboardInterrupt, Cancelled):
        raise
    except BaseException:  # a damaged file can make a library panic, which is no Exception
        raise InputError(_("This is not a workbook that can be read. Is it damaged or protected?"), file) from None
    if not any(sheet.grid and not sheet.hidden for sheet in found):
        raise InputError(_("The file is empty."), file)
    return [sheet for sheet in found if sheet.grid]


def _is_xlsx(data: bytes, file: str) -> bool:
    if not data.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise InputError(_("The file is larger than 1 GB, the limit."), file)
        if any(b"<!ENTITY" in archive.open(name).read(1 << 16) for name in archive.namelist() if name.endswith(".xml")):
            raise ValueError("entities")
        return "xl/workbook.xml" in archive.namelist()


def _of_xlsx(data: bytes, file: str) -> list[Sheet]:
    """Row by row, so that a stray cell in a far corner costs nothing."""
    import openpyxl

    found = []
    with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()
            source = archive.read(sheet._worksheet_path)
            hidden = set(map(int, _ROW.findall(source))) if b"hidden=" in source else set()
            grid, rows = [], sheet.iter_rows()
            for number in watched(range(1, 1 << 20 | 1), 1024):
                if (row := next(rows, None)) is None:
                    break
                cells = ["" if c.value is None else _text(c.value, c.number_format) for c in row[:_WIDEST]]
                grid += [(number, cells)] * any(cells)
            shown = [entry for entry in grid if entry[0] not in hidden]
            left_out = [number for number, _cells in grid if number in hidden]
            found.append(Sheet(sheet.title, shown, sheet.sheet_state != "visible", left_out))
    return found


def _of_others(data: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book, found = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    for about in book.sheets_metadata:
        rows = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        grid = [(n, cells) for n, row in enumerate(rows, 1) if any(cells := list(map(_text, row)))]
        found.append(Sheet(about.name, grid, about.visible != SheetVisibleEnum.Visible, []))
    return found


def _text(value: object, pattern: str = "") -> str:
    if isinstance(value, datetime.date):
        return DateCell(value.isoformat()[:10])
    if not isinstance(value, float | int):
        return str(value).strip()
    if not (digits := _PATTERN.fullmatch(pattern or "")):
        return f"{value:.15g}"
    cell, decimals = NumberCell(f"{value:.15g}"), len(digits[2] or "")
    cell.shown = f"{value:0{len(digits[0])}.{decimals}f}" if round(value, decimals) == value else str(cell)
    return cell
