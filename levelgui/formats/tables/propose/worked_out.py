"""Columns of a table of runs that the office has worked out from the others."""

from levelgui.formats.tables.figures import figure_in, known
from levelgui.formats.tables.propose.contents import Contents, is_most, is_nearly_all
from levelgui.formats.tables.propose.draft import Draft
from levelgui.formats.tables.propose.meanings import Leftover
from levelgui.formats.tables.propose.rows.judge import label_of

_EXACTLY = 1e-6  # what adding up leaves in the last bits
_SAME_UNIT_OR_MILLIMETRES = (1.0, 1e3)


def is_worked_out(draft: Draft, leftover: Leftover) -> bool:
    if draft.table.shape != "runs" or len(list(filter(None, leftover.cells.figures))) < 2:
        return False
    return _shares_out_the_misclosure(draft, leftover) or _compares_the_runnings(draft, leftover.cells)


def _is_as_large_as(figure: float, height: float) -> bool:
    return any(abs(abs(figure) - abs(height) * scale) < _EXACTLY for scale in _SAME_UNIT_OR_MILLIMETRES)


def _compares_the_runnings(draft: Draft, cells: Contents) -> bool:
    """d = |forward| − |return|"""
    if not (draft.table.having("forward") and draft.table.having("backward")):
        return False
    records = draft.records(whole=True)
    forward, backward = (records.written(column) for column in draft.table.having("forward", "backward")[:2])
    rows = [own for own in zip(map(figure_in, cells.texts), forward, backward, strict=True) if own[0] is not None]
    agreeing = sum(_is_as_large_as(d or 0.0, abs(one or 0.0) - abs(other or 0.0)) for d, one, other in rows)
    return is_nearly_all(agreeing, len(rows))


def _shares_out_the_misclosure(draft: Draft, leftover: Leftover) -> bool:
    """Then it is the office's own adjustment. A rod correction may do that by chance, so the heading must be plain."""
    if leftover.heading.tags != {"correction"} or not leftover.heading.is_sure:
        return False
    shares, records = list(filter(None, leftover.cells.figures)), draft.records(whole=True)
    steps = [dh for column in draft.table.having("dh") for dh in known(records.written(column))]
    if not steps or not is_most(len(shares), len(steps)) or min(shares) * max(shares) < 0:
        return False
    if shares[0] * sum(steps) < 0 and _is_as_large_as(sum(shares), sum(steps)):  # around a loop
        return True
    footers = (cells for cells in draft.rows_with_role("text").values() if any(map(label_of, filter(None, cells))))
    misclosures = known(figure_in(text) for cells in footers for text in cells if text)
    for column in draft.table.having("height"):
        if heights := known(records.written(column)):
            misclosures.append(sum(steps) - (heights[-1] - heights[0]))
    return any(_is_as_large_as(sum(shares), misclosure) for misclosure in misclosures)
