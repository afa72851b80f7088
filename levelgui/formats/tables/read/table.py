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
from levelgui.i18n import N_, _
from levelgui.model import FileContent, Source
from levelgui.model.layouts import Field, Shape, TableLayout


@dataclass
class TableContent:
    """What a table holds. While its records have problems, the content is not whole and must not be used."""

    records: Records
    content: FileContent
    sections: Sections | None = None  # of runs
    setups: Sequence[Setup] = ()  # of a book


_NEEDS: dict[Shape, str] = {
    "runs": N_("Runs need From, To and a height difference."),
    "book": N_("A level book needs backsights and foresights."),
    "readings": N_("Each reading needs its kind of sight, or its set-up and its point."),
    "marks": N_("Marks need a point, and a height or coordinates."),
    "heights": N_("Heights by date need a point, and a column to each date."),
}


def _has_what_its_shape_needs(table: TableLayout) -> bool:
    def has(*fields: Field) -> bool:
        """Any of these."""
        return bool(table.having(*fields))

    has_points = has("point", "chainage", "remarks")
    if table.shape == "runs":
        has_ends = has("section") or (has("to") if has("from") else has_points)
        return has_ends and has("dh", "forward", "rise", "mean")
    if table.shape == "book":
        return has("backsight") and has("foresight", "intermediate")
    if table.shape == "readings":
        return has("reading") and (has("kind") or (has("setup") and has_points))
    if table.shape == "marks":
        return has("point") and (has("height", "latitude") or (has("east") and has("north")))
    return has("point") and has("dated")


def what_is_lacking(table: TableLayout) -> str:
    """Why nothing can be read with these columns, in words for the user. Empty if they are enough."""
    if not _has_what_its_shape_needs(table):
        return _(_NEEDS[table.shape])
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
