"""Tables and documents as CSV and XLSX. Numbers are numbers, and text is never a formula."""

import csv
import io
import re
from typing import Any

from levelgui.formats.disk import unwritable
from levelgui.i18n import _, language, speaking
from levelgui.model import InputError
from levelgui.model.edits.files import unused_name
from levelgui.model.values import guarded
from levelgui.progress import watched
from levelgui.report.document import Document, Paragraph, Plot, Section, Table, plain

_ROWS = 1_048_576
_LONG = 2_000


def table_csv(table: Table) -> bytes:
    """With a byte-order mark, and semicolons where the decimal sign is a comma: as Excel expects there."""
    out = io.StringIO()
    writer = csv.writer(out, delimiter="," if language() == "en" else ";")
    writer.writerow(guarded(column.title.replace("\n", " ")) for column in table.columns)
    writer.writerows(
        [guarded(value) if isinstance(value, str) else plain(value) for value in row] for row in watched(table.rows)
    )
    return out.getvalue().encode("utf-8-sig")


def table_xlsx(table: Table) -> bytes:
    return render_xlsx(Document("", sections=[Section(_("table"), [table])]))


class _Sheet:
    def __init__(self, book: Any, name: str, styles: dict[tuple[Any, ...], Any], paper: str) -> None:
        taken = {sheet.name.casefold() for sheet in book.worksheets()}
        name = re.sub(r"[][:*?/\\']", " ", name)[:26].strip()
        self.book, self.styles, self.row = book, styles, 0
        self.sheet = book.add_worksheet(name + unused_name(name.casefold(), taken)[len(name.casefold()) :])
        self.sheet.set_paper(9 if paper == "A4" else 1)
        self.sheet.fit_to_pages(1, 0)
        self.widths: dict[int, int] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        return self.styles.get(key) or self.styles.setdefault(key, self.book.add_format(properties))

    def line(self, *texts: str, bold: bool = False) -> None:
        for column, text in enumerate(texts):
            self.sheet.write_string(self.row, column, text, self.style(bold=bold and not column))
        self.row += 1

    def table(self, table: Table) -> None:
        if self.row + len(table.rows) + 2 > _ROWS:
            raise InputError(_("The table has more rows than a sheet can hold. Export it as CSV."))
        if table.caption:
            self.line(table.caption, bold=True)
        if self.row < 6:
            self.sheet.freeze_panes(self.row + 1, 0)
            self.sheet.repeat_rows(self.row)
        looks = []
        for index, column in enumerate(table.columns):
            title, side = column.title.replace("\n", " "), "left" if column.decimals is None else "right"
            self.sheet.write_string(self.row, index, title, self.style(bold=True, bg_color="#dddddd", align=side))
            pattern = "@" if column.decimals is None else ("0." + "0" * column.decimals).rstrip(".")
            looks.append([self.style(num_format=pattern, bold=bold, align=side) for bold in (False, True)])
            widest = max([len(title), *(len(column.text(row[index])) for row in table.rows[:500])])
            self.widths[index] = max(self.widths.get(index, 0), min(widest + 3, 70))
            self.sheet.set_column(index, index, self.widths[index])
        for number, row in enumerate(watched(table.rows)):
            for index, value in enumerate(row):
                if value is not None and value != "" and value == value:
                    write = self.sheet.write_string if isinstance(value, str) else self.sheet.write_number
                    write(self.row + 1 + number, index, value, looks[index][number in table.strong])
        self.row += len(table.rows) + 2


def render_xlsx(document: Document) -> bytes:
    """A sheet to each section. A plot is given as its points; sketches are left to the PDF."""
    import xlsxwriter.exceptions

    # In memory, all the writing is left to the end, where it cannot be cancelled. The other way needs temporary files.
    out, options = io.BytesIO(), {"in_memory" if document.table_rows < _LONG else "constant_memory": True}
    try:
        with speaking(document.language if document.title else None), xlsxwriter.Workbook(out, options) as book:
            _fill(book, document)
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        raise unwritable(error) from None
    return out.getvalue()


def _fill(book: Any, document: Document) -> None:
    styles: dict[tuple[Any, ...], Any] = {}
    book.set_properties({"comments": "levelgui"})
    if document.title:
        cover = _Sheet(book, _("Report"), styles, document.paper)
        cover.sheet.set_column(0, 1, 28)
        cover.line(document.title, bold=True)
        for fact in (*document.facts, *document.signatures):
            cover.line(*fact, bold=True)
    for section in document.sections:
        if blocks := [block for block in section.blocks if isinstance(block, Paragraph | Table | Plot)]:
            sheet = _Sheet(book, section.title, styles, document.paper)
            for block in blocks:
                if isinstance(block, Paragraph):
                    sheet.line(f"{block.lead} {block.text}".strip(), bold=block.style == "verdict")
                else:
                    sheet.table(block.points() if isinstance(block, Plot) else block)
