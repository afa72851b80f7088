"""From a file to its sheets, and to the outline by which they will be read."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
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

TablesBySheet = dict[Sheet, tuple[TableLayout, ...]]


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


def _by_saved_layout(file: TableFile, sheets: Sequence[Sheet], saved: Layout, options: ReadOptions) -> TablesBySheet:
    """The tables of those sheets that it fits. Any other table on such a sheet is outlined as usual."""
    saved_tables = [table for sheet in saved.sheets if not sheet.left_out for table in sheet.tables]
    found: TablesBySheet = {}
    for sheet in sheets:
        regions = propose.find_regions(sheet)
        fitted = [propose.fitted_tables(region, saved_tables, saved is not options.layout) for region in regions]
        for region, tables in zip(regions, fitted, strict=True) if any(fitted) else ():
            own = tables or propose.tables_in(region, file.name, options.control) or [propose.unread(region)]
            found[sheet] = (*found.get(sheet, ()), *own)
    return found


def _by_named_columns(file: TableFile, sheets: Sequence[Sheet], options: ReadOptions) -> TablesBySheet:
    """The names are those of the first table that has figures where they say, and of any with the same headings."""
    regions, named = {sheet: propose.find_regions(sheet) for sheet in sheets}, {}
    for sheet in sheets:
        if table := propose.by_named_columns(regions[sheet][0], options.columns or (), options.control):
            named[sheet] = table
    if not named:
        raise Ambiguous(_("These columns make neither runs, stations nor marks."), file.name)

    def has_its_figures(sheet: Sheet) -> bool:
        return all(regions[sheet][0].contents(column.index).figures for column in named[sheet].having(*VERTICAL)[:1])

    meant, found = next(filter(has_its_figures, named), next(iter(named))), {}
    for sheet, table in named.items():
        first, *others = regions[sheet]
        if sheet is meant or (first.header and first.headings == regions[meant][0].headings):
            rest = (propose.tables_in(other, file.name, options.control) or [propose.unread(other)] for other in others)
            found[sheet] = (table, *chain.from_iterable(rest))
    return found


def _first_saved_layout(file: TableFile, sheets: Sequence[Sheet], options: ReadOptions) -> tuple[Layout, TablesBySheet]:
    """The one that the user names, or else the first of the office's that fits. An empty one if none does."""
    for layout in [options.layout] if options.layout else options.office_layouts:
        if tables := _by_saved_layout(file, sheets, layout, options):
            template = N_("It is read by the saved layout “{name}”.")
            file.notices.append(notice(template, level="info", file=file.name, name=layout.name))
            return layout, tables
    if options.layout and not options.control:
        template = N_("The layout “{name}” does not fit this file, which is read by its own headings.")
        file.notices.append(notice(template, file=file.name, name=options.layout.name))
    return Layout(), {}


def _was_made_for(layout: Layout, file: TableFile) -> bool:
    return layout.sha256 == file.sha256 and [own.name for own in layout.sheets] == [own.name for own in file.sheets]


def first_layout(file: TableFile, options: ReadOptions) -> Layout:
    """What is settled before any blank is filled in: by the user's columns, by a saved layout, or by the headings."""
    wanted, user_chose_sheets = _wanted_sheets(file, options), bool(options.worksheets) and file.is_workbook
    if (given := options.layout) and _was_made_for(given, file):
        pairs = zip(given.sheets, file.sheets, strict=True)
        chosen = tuple(replace(own, left_out=sheet not in wanted) for own, sheet in pairs)
        return replace(given, sheets=chosen) if user_chose_sheets else given
    if options.columns is not None:
        saved, tables = Layout(), _by_named_columns(file, wanted, options)
    else:
        saved, tables = _first_saved_layout(file, wanted, options)
    left_out_before = set() if user_chose_sheets else {sheet.name for sheet in saved.sheets if sheet.left_out}
    sheets = []
    for sheet in file.sheets:
        if sheet in wanted and sheet.name not in left_out_before:
            own = tables.get(sheet) or propose.outline(sheet, file.name, options.control)
            sheets.append(SheetLayout(sheet.name, own))
        else:
            sheets.append(SheetLayout(sheet.name, left_out=user_chose_sheets or not sheet.hidden))
    separator = cast(Separator, file.sheets[0].separator)
    return Layout(tuple(sheets), saved.name, file.sha256, file.encoding, separator)
