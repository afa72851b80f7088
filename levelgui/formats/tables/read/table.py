"""Reading one table by its layout."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from levelgui.formats.tables.fields import FIELD_TITLES, FIELDS_OF, MEANING_TITLES, REPEATABLE, UNUSED, computed_fields
from levelgui.formats.tables.read.books import read_lines
from levelgui.formats.tables.read.marks import read_heights, read_marks
from levelgui.formats.tables.read.records import Records
from levelgui.formats.tables.read.runs import Sections, read_runs, read_sections
from levelgui.formats.tables.read.setups import Setup, read_setups
from levelgui.formats.tables.sheet import Sheet
from levelgui.i18n import _
from levelgui.model import FileContent, Source
from levelgui.model.layouts import Field, TableLayout


@dataclass
class TableContent:
    """What a table holds. While its records have problems, the content is not whole and must not be used."""

    records: Records
    content: FileContent
    sections: Sections | None = None  # of runs
    setups: Sequence[Setup] = ()  # of a book


def what_is_lacking(table: TableLayout) -> str:
    """Why nothing can be read with these columns, in words for the user. Empty if they are enough."""

    def has(*fields: Field) -> bool:
        return bool(table.having(*fields))

    has_points = has("point", "chainage", "remarks")
    if table.shape == "runs":
        has_ends = (has("from") and has("to")) or has("section") or (has_points and not has("from"))
        if not has_ends or not has("dh", "forward", "rise", "mean"):
            return _("Runs need From, To and a height difference.")
    elif table.shape == "book":
        if not has("backsight") or not has("foresight", "intermediate"):
            return _("A level book needs backsights and foresights.")
    elif table.shape == "readings":
        if not has("reading") or not (has("kind") or (has("setup") and has_points)):
            return _("Each reading needs its kind of sight, or its set-up and its point.")
    elif table.shape == "marks":
        if not has("point") or not (has("height", "latitude") or (has("east") and has("north"))):
            return _("Marks need a point, and a height or coordinates.")
    elif not has("point") or not has("dated"):
        return _("Heights by date need a point, and a column to each date.")
    for column in table.having(*MEANING_TITLES):
        if unknown := set(column.words.values()) - MEANING_TITLES[column.field].keys():
            return _("{column}: the meaning of “{text}” is not known.").format(column=column.name, text=min(unknown))
    repeatable = {*REPEATABLE, *computed_fields(table)}
    for (field, line), count in Counter((column.field, column.line) for column in table.columns).items():
        if field not in (*FIELDS_OF[table.shape], *UNUSED) or line >= max(table.rows_per_record, 1):
            return _("The column “{field}” has no place in such a table.").format(field=_(FIELD_TITLES[field]))
        if count > 1 and field not in repeatable:
            return _("Only one column can be “{field}”.").format(field=_(FIELD_TITLES[field]))
    return ""


def read_table(sheet: Sheet, table: TableLayout, file: str) -> TableContent:
    """`sheet` holds the cells of this table alone. Nothing is raised: all problems are listed in the records."""
    records, source = Records(sheet, table, file), Source(file, "table")
    found = TableContent(records, FileContent(source))
    if lacking := what_is_lacking(table):
        records.complain(lacking)
    elif not records:
        if not records.left_out:
            records.complain(_("The table has a header but no rows."))
    elif table.shape == "runs":
        found.sections = read_sections(records)
        found.content = FileContent(source, runs=read_runs(records, found.sections))
    elif table.shape == "marks":
        found.content = FileContent(source, marks=read_marks(records))
    elif table.shape == "heights":
        found.content = FileContent(source, cycles=read_heights(records))
        if not found.content.cycles and not records.problems:
            records.complain(_("The table has a header but no rows."))
    else:
        found.setups = read_setups(records)
        found.content = read_lines(records, found.setups)
    records.problems.sort(key=lambda problem: problem.row or 0)
    return found
