"""Tables that sort, filter and edit."""

from levelgui.gui.tables.book_sheet import BookSheet
from levelgui.gui.tables.model import PLAIN, Look, bold, tinted
from levelgui.gui.tables.record_sheet import RecordSheet, Spec, record_table
from levelgui.gui.tables.sheet_view import SheetView
from levelgui.gui.tables.sheets import number
from levelgui.gui.tables.tabs import Tables
from levelgui.gui.tables.ticks import TickModel
from levelgui.gui.tables.view import RowsView, static_table
