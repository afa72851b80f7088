"""XLSX, XLS and ODS workbooks to grids."""

import datetime
import io
import re
import zipfile

from levelgui.formats.tables.grid import Grid
from levelgui.i18n import _
from levelgui.model import InputError

LARGEST_UNPACKED = 1 << 30
MOST_CELLS = 50_000_000
_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]{1,3})([0-9]{1,9})"[^>]*(?<!/)>')


class DateCell(str):
    """What a spreadsheet holds as a date, perhaps because it made one of a name such as 1-2."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(data: bytes, file: str) -> dict[str, Grid]:
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_size(data, file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        tables = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # a damaged file can make the library panic, which is no Exception
        raise InputError(_("This is not a workbook that can be read. Is it damaged or protected?"), file) from None
    grids = {
        name: [(n, cells) for n, row in enumerate(rows, 1) if any(cells := list(map(_text, row)))]
        for name, rows in tables.items()
    }
    if not any(grids.values()):
        raise InputError(_("The file is empty."), file)
    return {name: grid for name, grid in grids.items() if grid}


def _check_size(data: bytes, file: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise InputError(_("The file is larger than 1 GB, the limit."), file)
        # The library lays a sheet out in full, so one stray cell in a far corner would take all memory.
        for name in archive.namelist():
            if "worksheets/" in name and (cells := _CELL.findall(archive.read(name))):
                letters = max({letters for letters, _row in cells}, key=lambda text: (len(text), text))
                width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
                if width * max(int(row) for _letters, row in cells) > MOST_CELLS:
                    raise InputError(_("A sheet spans more than 50 million cells, the limit."), file)


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.date):
        return DateCell(value.isoformat()[:10])
    return str(value).strip()
