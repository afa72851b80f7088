"""Tables as offices keep them.

file → sheets ─→ propose → a layout, and questions       all the words and all the guessing; it may be wrong
         └────→ read by the layout → content, problems   no guessing at all
                confirm → what the sheet's own figures bear out, and what they contradict
"""

from levelgui.formats.tables import fields, layout_file, markup
from levelgui.formats.tables.fates import Fate
from levelgui.formats.tables.figures import figure_in, is_blank, why_no_figure
from levelgui.formats.tables.opening import TableFile, first_layout, open_table
from levelgui.formats.tables.propose import find_regions, is_a_header
from levelgui.formats.tables.reading import FileReading, Obstacle, TableReading, read_by, starting_layout
from levelgui.formats.tables.sheet import NumberCell, Sheet
from levelgui.formats.tables.workbooks import is_workbook, sheets_of
