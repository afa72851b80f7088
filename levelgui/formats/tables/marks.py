"""Lists of marks: control, coordinates, and heights by date."""

from levelgui.formats.tables.headings import DATED, Column
from levelgui.formats.tables.runs import sigmas
from levelgui.formats.tables.table import Numbers, Table, Understood, in_metres
from levelgui.formats.tables.vocabulary import meaning_of
from levelgui.i18n import N_, _
from levelgui.model import Cycle, FileContent, InputError, Mark, Role, Source, import_warnings
from levelgui.model.notices import listing
from levelgui.model.values import check_metres, checked_mark, parse_dates

_ROLES: dict[str | None, Role] = {"fixed": "fixed", "weighted": "weighted", "datum": "datum", "new": "new"}


def _heights(table: Table, column: Column | None) -> Numbers:
    values = table.numbers(column)
    unit = (column and column.unit) or table.unit or "m"
    known = [value for value in values if value]
    # Nobody gives a benchmark in hundredths of a millimetre, 15 cm above the sea.
    if (
        column
        and not column.unit
        and unit in ("mm", "cm")
        and any(round(v, 1) != v for v in known)
        and max(known) < 9000
    ):
        template = N_("Heights such as {value} are plainly metres, and are read so, whatever unit was given.")
        table.warn(template, table.header_row, "info", value=f"{known[0]:.10g}")
        unit = "m"
    return in_metres(values, unit)


def _names(table: Table) -> list[str]:
    column = table.take("point", "station", meaning="point") or table.columns[0]
    table.used[column.index] = "point"
    names = table.names(column)
    if not all(names):
        cause = _("The cell under “{column}” is empty.").format(column=column.heading)
        raise InputError(cause, table.file, table.rows[names.index("")][0])
    return names


def _roles(table: Table) -> tuple[list[Role | None], list[str]]:
    """And the descriptions. A column Type in which no word is a role says what kind of mark it is."""
    words, remarks = table.texts(column := table.take("role")), table.texts(table.take("remarks"))
    roles = [_ROLES.get(meaning_of(word, "roles")) for word in words]
    if column and not any(roles) and any(words):
        table.used[column.index] = "remarks"
        return roles, [", ".join(filter(None, pair)) for pair in zip(words, remarks, strict=True)]
    for (row, _cells), word, role in zip(table.rows, words, roles, strict=True):
        if word and not role:
            cause = _("“{text}” is not a role. Use fixed, weighted, datum or new.")
            raise InputError(cause.format(text=word), table.file, row)
    return roles, remarks


def read_marks(table: Table) -> Understood:
    figures = [column for column in table.columns if column.field]
    lone = {row for row, cells in table.rows if sum(map(bool, cells)) == 1 and len(figures) > 1}
    for row, cells in (entry for entry in table.rows if entry[0] in lone):
        table.warn(N_("This row holds no data and is not used: “{text}”."), row, text="".join(cells)[:60])
    table.leave_out(lone)
    names, (roles, descriptions) = _names(table), _roles(table)
    by_name = bool(table.every("east") and table.every("north"))
    placed = by_name or bool(table.every("x") and table.every("y"))
    east, north = (
        table.take(key if by_name else axis, meaning=key) if placed else None
        for key, axis in (("east", "y"), ("north", "x"))
    )
    if placed and not by_name:
        table.warn(
            N_("X is read as north and Y as east. Name the columns east and north to say otherwise."), None, "info"
        )
    column, latitude = table.take("height", "h", "adjusted", meaning="height"), table.take("latitude")
    # In a list of coordinates the heights are usually rough, and fixing them all would wreck the network.
    results = bool(column and column.field == "adjusted")
    benchmarks = table.options.control or not (placed or results) or any(roles)
    if column and not benchmarks:
        table.warn(import_warnings.NOT_CONTROL, None)
    places = (table.metres(east, table.plain_unit), table.metres(north, table.plain_unit), table.numbers(latitude))
    marks: dict[str, Mark] = {}
    rows: dict[str, int] = {}
    for (row, _cells), name, role, text, height, sigma, *place in zip(
        table.rows, names, roles, descriptions, _heights(table, column), sigmas(table), *places, strict=True
    ):
        if not role:
            held = benchmarks and (height is not None or not (placed or latitude))
            role = "new" if not held else "fixed" if sigma is None else "weighted"
        sigma = None if role == "fixed" and sigma == 0 else sigma
        rough = role == "new" and height is not None and (placed or results)
        mark = Mark(role, height, sigma, place[0], place[1], place[2], rough=rough, description=text)
        with table.at(row):
            if marks.setdefault(name, checked_mark(name, mark)) != mark:
                raise InputError(
                    _("{name} is listed in row {other} with other values.").format(name=name, other=rows[name])
                )
        rows[name] = row
    return Understood(FileContent(Source(table.file, "table", notices=table.finish()), marks=marks), table)


def read_heights(table: Table) -> Understood:
    """A row to each mark and a column to each date; a blank is a mark that was not measured then."""
    dated, names = table.every(DATED), _names(table)
    table.used |= {column.index: DATED for column in dated}
    with table.at(table.header_row):
        dates = parse_dates([column.heading for column in dated])
        if len(set(dates)) < len(dates):
            raise InputError(_("Two columns have the same date."))
    seen = set()
    for (row, _cells), name in zip(table.rows, names, strict=True):
        if name in seen:
            raise InputError(_("{name} is listed twice.").format(name=name), table.file, row)
        seen.add(name)
    heights = []
    for column in dated:
        values = _heights(table, column)
        with table.at(table.header_row):
            check_metres(*values)
        heights.append({name: value for name, value in zip(names, values, strict=True) if value is not None})
    cycles = tuple(
        Cycle(str(date), date, heights=known) for date, known in sorted(zip(dates, heights, strict=True)) if known
    )
    if blank := [date for date, known in zip(dates, heights, strict=True) if not known]:
        table.warn(N_("There are no heights under these dates: {dates}."), None, "info", dates=listing(blank))
    if not cycles:
        raise InputError(_("The table has a header but no rows."), table.file)
    return Understood(FileContent(Source(table.file, "table", notices=table.finish()), cycles=cycles), table)
