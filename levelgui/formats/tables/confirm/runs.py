"""The means and heights in a table of runs, held against its height differences; and its loops."""

from collections.abc import Sequence
from statistics import fmean

from levelgui.formats.tables.confirm.checks import LAST_PLACES, Check, last_place_m
from levelgui.formats.tables.fields import computed_fields
from levelgui.formats.tables.figures import Figures
from levelgui.formats.tables.read import Records, Sections, rises_and_falls
from levelgui.model.layouts import Column
from levelgui.model.rough_heights import RoughHeights

_ADJUSTED_RUN_M = 0.05  # by which a run may differ from the heights beside it, which are usually adjusted
_CLOSING_SHARE = 0.03  # a loop closes if it misses by less than this share of an average run's rise or fall


def closing_loops(starts: Sequence[str], ends: Sequence[str], values: Figures) -> Check:
    """Whether these could be the height differences between these points, in any unit. Rows are positions here."""
    sizes = [abs(value) for value in values if value]
    check, heights = Check([], _CLOSING_SHARE * fmean(sizes or [0.0])), RoughHeights()
    for position, (start, end, value) in enumerate(zip(starts, ends, values, strict=True)):
        if sizes and value is not None and start and end and (gap := heights.tie(start, end, value)) is not None:
            check.add(position, gap)
    return check


def _means(sections: Sections) -> Figures:
    means: Figures = []
    for forward, back in zip(sections.forward, sections.back, strict=True):
        if forward is not None and back is not None:
            means.append((forward - back) / 2)
        else:
            means.append(forward if back is None else -back)
    return means


def _check_means(records: Records, columns: list[Column], written: Figures, sections: Sections) -> Check:
    check = Check(columns, LAST_PLACES * max(last_place_m(written), last_place_m(sections.forward)))
    for row, mean, own in zip(records.rows, _means(sections), written, strict=True):
        if mean is not None and own is not None:
            check.add(row, mean - own)
    return check


def _check_heights(records: Records, column: Column, sections: Sections) -> Check:
    """The height in a row is that of its point, or of the end of its run."""
    check = Check([column], _ADJUSTED_RUN_M, is_loose=True)
    written = zip(sections.points or sections.ends, records.metres(column, strict=False), strict=True)
    heights = {point: height for point, height in written if height is not None}
    for row, start, end, dh in zip(records.rows, sections.starts, sections.ends, _means(sections), strict=True):
        if dh is not None and start in heights and end in heights:
            check.add(row, dh - (heights[end] - heights[start]))
    return check


def run_checks(records: Records, sections: Sections) -> list[Check]:
    table, checks = records.table, []
    for column in table.having(*computed_fields(table)):
        if column.field == "height":
            checks.append(_check_heights(records, column, sections))
        elif column.field == "rise":
            written = rises_and_falls(records, strict=False)
            checks.append(_check_means(records, table.having("rise", "fall"), written, sections))
        elif column.field != "fall":
            checks.append(_check_means(records, [column], records.metres(column, strict=False), sections))
    return checks
