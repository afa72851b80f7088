"""What the report holds and how it is headed."""

from typing import Literal

import msgspec

from levelgui.model.record import Record

TITLE_BLOCK = "office/title_block"  # the preference that keeps it for the next project
Language = Literal["en", "uk", "ru"]
SheetForm = Literal["instrument", "rise-fall"]


class ReportOptions(Record, frozen=True, omit_defaults=False):
    organisation: str = ""
    instrument: str = ""
    dates: str = ""  # blank: those of the cycles
    measured_by: str = ""
    computed_by: str = ""
    checked_by: str = ""
    logo: bytes | None = None  # PNG
    sheet: SheetForm = "instrument"
    paper: Literal["A4", "Letter"] = "A4"
    language: Language | None = None  # None: that of the window
    sections: tuple[str, ...] | None = None  # None: the usual ones


def title_block(options: ReportOptions) -> str:
    """As JSON, without what belongs to one project."""
    return msgspec.json.encode(msgspec.structs.replace(options, dates="", sections=None)).decode()
