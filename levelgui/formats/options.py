"""What the user can tell a reader that a file does not."""

from dataclasses import dataclass

from levelgui.model import InputError
from levelgui.model.layouts import Layout


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    columns: tuple[str, ...] | None = None  # a table's headings, in order; "" leaves a column out
    control: bool = False  # the user says that the table lists benchmarks
    unit: str | None = None  # of heights and readings, where the file names none
    third_item: str | None = None  # of a STAR*NET level record: "length" or "stations"
    worksheets: tuple[str, ...] = ()  # only these sheets of a workbook
    layout: Layout | None = None  # by which a table is to be read
    office_layouts: tuple[Layout, ...] = ()  # each is applied to a table that has just its headings


class Ambiguous(InputError):
    """The file could be read in more than one way, and an option settles it."""
