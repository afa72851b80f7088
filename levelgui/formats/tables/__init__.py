"""Tables as offices keep them: headings propose a reading, and the table's own arithmetic proves it."""

from levelgui.formats.tables.blocks import find_blocks
from levelgui.formats.tables.choosing import understand
from levelgui.formats.tables.contents import read_table, read_workbook
from levelgui.formats.tables.grid import Grid, split
from levelgui.formats.tables.headings import PLAIN_FIELDS, kind_of, read_headings
from levelgui.formats.tables.spreadsheet import is_workbook, sheets
from levelgui.formats.tables.table import Understood
