"""Reading a table exactly as its layout says. Its rules are fixed: it tries nothing out, and has no vocabulary."""

from levelgui.formats.tables.read.names import NAMES_ITS_POINT, halves
from levelgui.formats.tables.read.records import DITTO, Problem, Records, stands_alone
from levelgui.formats.tables.read.runs import Sections, read_sections, rises_and_falls
from levelgui.formats.tables.read.setups import Setup, read_setups
from levelgui.formats.tables.read.sights import Shot
from levelgui.formats.tables.read.table import TableContent, read_table, what_is_lacking
