"""What a table's own levels, means and sums bear out, and what they contradict."""

from levelgui.formats.tables.confirm.books import ADJUSTED_STEP_M, book_checks
from levelgui.formats.tables.confirm.checks import FEWEST_AGREEMENTS, Check, last_place_m
from levelgui.formats.tables.confirm.runs import closing_loops
from levelgui.formats.tables.confirm.sums import RunningSums, SumRow, summed_columns
from levelgui.formats.tables.confirm.table import Confirmation, confirm
