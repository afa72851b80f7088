"""From a file to its sheets, and to the outline by which they will be read."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import cast

from msgspec.structs import replace

from levelgui.formats.options import Ambiguous, ReadOptions
from levelgui.formats.tables import propose
from levelgui.formats.tables.delimited import split
from levelgui.formats.tables.fields import VERTICAL
from levelgui.formats.tables.sheet import Sheet
from levelgui.formats.tables.workbooks import is_workbook, sheets_of
from levelgui.formats.text import Text, decode
from levelgui.i18n import N_, _
from levelgui.model import InputError, Notice, notice
from levelgui.model.layouts import Layout, Separator, SheetLayout, TableLayout
from levelgui.model.notices import listing


@dataclass(frozen=True, eq=False)
class TableFile:
    name: str
    data: bytes
    sheets: list[Sheet]
    sha256: str
    encoding: str = ""  # of a text file
    notices: list[Notice] = field(default_factory=list)  # on the choice of its layout

    @property
    def is_workbook(self) -> bool:
        return not self.encoding

    def name_of(self, sheet: Sheet) -> str:
        """For messages."""
        return self.name if len(self.sheets) == 1 else f"{self.name} [{sheet.name}]"


def open_table(data: bytes, name: str, layout: Layout | None = None, text: Text | None = None) -> TableFile:
    """`text` spares decoding the file again. Only a layout that was made for this very file says how it is parted."""
    sha256 = hashlib.sha256(data).hexdigest()
    if is_workbook(data):
        return TableFile(name, data, sheets_of(data, name), sha256)
    own = layout if layout and layout.sha256 == sha256 else Layout()
    if text is None or own.encoding not in ("", text.encoding):
        text = decode(data, name, own.encoding or None)
    sheet = split(text.rows, own.separator or propose.propose_separator(text.rows), name)
    if not sheet.rows:
        raise InputError(_("The file is empty."), name)
    return TableFile(name, data, [sheet], sha256, text.encoding)


def layout_of(file: TableFile, sheets: Sequence[SheetLayout], name: str = "") -> Layout:
    return Layout(tuple(sheets), name, file.sha256, file.encoding, cast(Separator, file.sheets[0].separator))


def _wanted_sheets(file: TableFile, options: ReadOptions) -> list[Sheet]:
    if not options.worksheets or not file.is_workbook:
        return [sheet for sheet in file.sheets if not sheet.hidden]
    by_name = {sheet.name.casefold(): sheet for sheet in file.sheets}
    for name in options.worksheets:
        if name.casefold() not in by_name:
            cause = _("There is no sheet “{name}” that holds anything. The sheets are: {names}.")
            raise InputError(
                cause.format(name=name, names=listing((sheet.name for sheet in file.sheets), 20)), file.name
            )
    return [by_name[name.casefold()] for name in options.worksheets]


def _by_saved_layout(
    file: TableFile, sheets: Sequence[Sheet], saved: Layout, options: ReadOptions
) -> dict[Sheet, tuple[TableLayout, ...]]:
    """The tables of those sheets that it fits. Any other table on such a sheet is outlined as usual."""
    tables, found = [table for sheet in saved.sheets if not sheet.left_out for table in sheet.tables], {}
    for sheet in sheets:
        regions = propose.find_regions(sheet)
        fitted = [propose.fitted_table(region, tables, exactly=saved is not options.layout) for region in regions]
        if any(fitted):
            parts = (
                [own] if own else propose.tables_in(r, file.name, options.control) or [propose.unread(r)]
                for r, own in zip(regions, fitted, strict=True)
            )
            found[sheet] = tuple(table for part in parts for table in part)
    return found


def _by_named_columns(
    file: TableFile, sheets: Sequence[Sheet], options: ReadOptions
) -> dict[Sheet, tuple[TableLayout, ...]]:
    """The names are those of the first table that has figures where they say, and of any with the same headings."""
    names = options.columns or ()
    first_regions = {sheet: propose.find_regions(sheet) for sheet in sheets}
    named = {
        sheet: propose.by_named_columns(regions[0], names, options.control) for sheet, regions in first_regions.items()
    }
    if not any(named.values()):
        raise Ambiguous(_("These columns make neither runs, stations nor marks."), file.name)

    def has_its_figures(sheet: Sheet) -> bool:
        table = named[sheet]
        return table is not None and all(
            first_regions[sheet][0].contents(c.index).figures for c in table.having(*VERTICAL)[:1]
        )

    chosen = next(filter(has_its_figures, sheets), next(sheet for sheet in sheets if named[sheet]))
    found = {}
    for sheet, (first, *others) in first_regions.items():
        table, is_alike = named[sheet], first.header and first.headings == first_regions[chosen][0].headings
        if table and (sheet is chosen or is_alike):
            rest = (own for region in others for own in propose.tables_in(region, file.name, options.control))
            found[sheet] = (table, *rest)
    return found


def first_layout(file: TableFile, options: ReadOptions) -> Layout:
    """What is settled before any blank is filled in: by a saved layout, by the user's columns, or by the headings."""
    wanted = _wanted_sheets(file, options)
    is_chosen = bool(options.worksheets) and file.is_workbook
    given = options.layout
    if (
        given
        and given.sha256 == file.sha256
        and [own.name for own in given.sheets] == [sheet.name for sheet in file.sheets]
    ):
        pairs = zip(given.sheets, file.sheets, strict=True)
        return replace(
            given,
            sheets=tuple(replace(own, left_out=sheet not in wanted) if is_chosen else own for own, sheet in pairs),
        )
    tables, saved = {}, None
    if options.columns is not None:
        tables = _by_named_columns(file, wanted, options)
    for layout in () if tables else [given] if given else options.office_layouts:
        if tables := _by_saved_layout(file, wanted, layout, options):
            saved = layout
            file.notices.append(
                notice(N_("It is read by the saved layout “{name}”."), level="info", file=file.name, name=layout.name)
            )
            break
    if given and not tables and not options.control:
        template = N_("The layout “{name}” does not fit this file, which is read by its own headings.")
        file.notices.append(notice(template, file=file.name, name=given.name))
    unwanted_names = {sheet.name for sheet in saved.sheets if sheet.left_out} if saved else set()
    sheets = []
    for sheet in file.sheets:
        if sheet in wanted and (sheet in tables or sheet.name not in unwanted_names):
            sheets.append(
                SheetLayout(sheet.name, tables.get(sheet) or propose.outline(sheet, file.name, options.control))
            )
        else:
            sheets.append(SheetLayout(sheet.name, left_out=is_chosen or not sheet.hidden))
    return layout_of(file, sheets, saved.name if saved else "")
