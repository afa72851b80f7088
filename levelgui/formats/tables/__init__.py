"""Tables as people save them: text to a grid, headings to columns, rows to records."""

from levelgui.formats.tables.columns import PLAIN_FIELDS, Column, kind_of, read_headings
from levelgui.formats.tables.contents import read_table, read_workbook
from levelgui.formats.tables.grid import HEADER_WITHIN, Grid, has_header, split
from levelgui.formats.tables.spreadsheet import is_workbook, sheets
