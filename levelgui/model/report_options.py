"""What the report holds and how it is headed."""

from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from levelgui.model.record import Record

Language = Literal["en", "uk", "ru"]
SheetForm = Literal["instrument", "rise-fall"]


class ReportOptions(Record, frozen=True, omit_defaults=False):
    organisation: str = ""
    client: str = ""
    job_number: str = ""
    height_datum: str = ""
    instrument: str = ""
    dates: str = ""  # blank: those of the cycles
    measured_by: str = ""
    computed_by: str = ""
    checked_by: str = ""
    conclusion: str = ""  # in the user's words
    logo: bytes | None = None  # PNG
    sheet: SheetForm = "instrument"
    height_decimals: Annotated[int, Meta(ge=2, le=5)] | None = None  # in the unit on show. None: as fits the class
    paper: Literal["A4", "Letter"] = "A4"
    language: Language | None = None  # None: that of the window
    sections: tuple[str, ...] | None = None  # None: those of the full report

    def for_next_job(self) -> "ReportOptions":
        """What belongs to the office. One job's client or conclusion must never be signed on another's sheet."""
        return replace(self, client="", job_number="", dates="", conclusion="", height_decimals=None, sections=None)
