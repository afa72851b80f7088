"""Lists of marks: control, coordinates, and heights by date."""

from typing import cast

from levelgui.formats.tables.read.records import Records
from levelgui.i18n import N_, _
from levelgui.model import Cycle, InputError, Mark, Role
from levelgui.model.notices import listing
from levelgui.model.values import check_metres, checked_mark


def _names(records: Records) -> list[str]:
    names, column = records.names("point"), records.table.having("point")[0]
    for row, name in zip(records.rows, names, strict=True):
        if not name:
            records.complain_of_an_empty_cell(row, column)
    return names


def read_marks(records: Records) -> dict[str, Mark]:
    """Without a role, a height is fixed, or weighted if it has a σ."""
    names, roles, descriptions = _names(records), records.meanings("role"), records.labels("remarks")
    heights, sigmas = records.values("height"), records.values("sigma")
    grid = (records.values("east"), records.values("north"))
    places = list(zip(*grid, records.degrees("latitude"), records.degrees("longitude"), strict=True))
    is_control, has_places = not records.table.has_habit("not_control"), bool(records.table.having("east", "latitude"))
    unreadable = {problem.row for problem in records.problems}
    marks, first_rows = dict[str, Mark](), dict[str, int]()
    for record, row in enumerate(records.rows):
        if row in unreadable:
            continue
        name, role, height, sigma = names[record], roles[record], heights[record], sigmas[record]
        if not role and (not is_control or (height is None and has_places)):
            role = "new"
        elif not role:
            role = "weighted" if sigma else "fixed"
        if role == "fixed" and sigma == 0:
            sigma = None
        rough = role == "new" and height is not None and (has_places or not is_control)
        mark = Mark(cast(Role, role), height, sigma, *places[record], rough=rough, description=descriptions[record])
        with records.at(row):
            if marks.setdefault(name, checked_mark(name, mark)) != mark:
                cause = _("{name} is listed in row {other} with other values.")
                raise InputError(cause.format(name=name, other=first_rows[name]))
            first_rows.setdefault(name, row)
    return marks


def read_heights(records: Records) -> tuple[Cycle, ...]:
    """A row to each mark and a column to each date. A blank is a mark that was not measured then."""
    names, seen = _names(records), set[str]()
    for row, name in zip(records.rows, names, strict=True):
        if name and name in seen:
            records.complain(_("{name} is listed twice.").format(name=name), row)
        seen.add(name)
    by_date = {}
    for column in records.table.having("dated"):
        if column.date is None or column.date in by_date:
            cause = _("Two columns have the same date.") if column.date else _("The column “{column}” has no date.")
            records.complain(cause.format(column=column.name), None, column)
            continue
        values = records.metres(column)
        with records.at(records.rows[0]):
            check_metres(*values)
        by_date[column.date] = {name: value for name, value in zip(names, values, strict=True) if value is not None}
    if blank := [date for date, heights in by_date.items() if not heights]:
        records.say(N_("There are no heights under these dates: {dates}."), dates=listing(blank))
    return tuple(Cycle(str(date), date, heights=by_date[date]) for date in sorted(by_date) if by_date[date])
