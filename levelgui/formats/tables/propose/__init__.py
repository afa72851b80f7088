"""Proposing a layout. All the words, all the thresholds and all the guessing are here, and any of it may be wrong.

`outline` finds a sheet's tables and their columns. `complete` fills in what that, or the user, has left unsaid.
"""

from levelgui.formats.tables.propose.adapting import fitted_tables
from levelgui.formats.tables.propose.completing import complete
from levelgui.formats.tables.propose.decimals import split_numbers
from levelgui.formats.tables.propose.draft import Draft, Setting, choice
from levelgui.formats.tables.propose.headings import is_a_header, unit_of
from levelgui.formats.tables.propose.mending import ways_to_mend
from levelgui.formats.tables.propose.outline import (
    by_named_columns,
    could_hold_a_table,
    not_recognised,
    outline,
    starting_outline,
    tables_in,
    unread,
    with_headings_read_anew,
    with_shape,
)
from levelgui.formats.tables.propose.regions import find_regions
from levelgui.formats.tables.propose.separators import propose_separator
from levelgui.formats.tables.propose.titles import mentioned_units, stated_unit
