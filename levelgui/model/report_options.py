"""What the report holds and how it is headed."""

from typing import Literal

from levelgui.model.record import Record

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
