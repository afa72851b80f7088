"""Table rows to runs and marks."""

import re
from collections.abc import Callable
from typing import Any

from levelgui.formats.tables.columns import DATED
from levelgui.formats.tables.table import ROLES, Table
from levelgui.i18n import N_, _
from levelgui.model import Cycle, FileContent, InputError, Mark, Run, Source
from levelgui.model.notices import listing
from levelgui.model.record import MOST_STATIONS
from levelgui.model.values import check_metres, checked_mark, checked_run, parse_count, parse_dates

_DISABLED = re.compile("disabled|вимкн|отключ|выключ", re.IGNORECASE)
_YES = ("", "1", "yes", "true", "y", "да", "так")
_NO = ("0", "no", "false", "n", "нет", "ні")


def _sigma(table: Table, cells: list[str]) -> float | None:
    return table.metres(cells, "sigma", "mm")


def _content(table: Table, runs: tuple[Run, ...] = (), marks: dict[str, Mark] | None = None) -> FileContent:
    if "sigma" in table.columns and table.columns["sigma"].unit is None:
        table.warn(N_("The σ column has no unit. It is read as millimetres."), table.header_row)
    return FileContent(Source(table.file, "table", notices=tuple(table.notices)), runs=runs, marks=marks or {})


def read_runs(table: Table) -> FileContent:
    rows = list(table.rows({"from", "to", "dh", "stations", "length", "sigma", "class", "enabled", "role"}))

    def optional(field: str, read: Callable[[list[str]], Any], default: object) -> list[Any]:
        return table.each(rows, read) if field in table.columns else [default] * len(rows)

    def count(cells: list[str]) -> int | None:
        return None if table.number(cells, "stations") is None else parse_count(table.text(cells, "stations"))

    def enabled(cells: list[str]) -> bool:
        text = table.text(cells, "enabled").casefold()
        if text not in _YES + _NO:
            raise InputError(_("“{text}” is neither yes nor no.").format(text=text))
        return text in _YES

    plain = table.plain_numbers(rows, "stations")
    counts = [int(n) if n and 1 <= n <= MOST_STATIONS else None for n in plain or ()]
    columns: tuple[Any, ...] = (
        table.all_names(rows, "from"),
        table.all_names(rows, "to"),
        table.all_metres(rows, "dh"),
        counts if counts and counts == plain else optional("stations", count, None),
        table.all_metres(rows, "length", None),
        table.all_metres(rows, "sigma", "mm"),
        optional("class", lambda cells: table.text(cells, "class") or None, None),
        optional("enabled", enabled, True),
    )
    # An exported table says in its Status column which runs are disabled.
    off = optional("role", lambda cells: bool(_DISABLED.match(table.text(cells, "role"))), False)
    runs = []
    for (row, _cells), start, end, dh_m, n, length, sigma, class_name, used, disabled in zip(
        rows, *columns, off, strict=True
    ):
        try:
            if dh_m is None:
                raise InputError(_("The height difference is missing."))
            runs.append(
                checked_run(Run(0, start, end, dh_m, n, length, sigma, class_name, used and not disabled, row=row))
            )
        except InputError as error:
            raise InputError(error.cause, table.file, row) from None
    return _content(table, runs=tuple(runs))


def read_marks(table: Table, control: bool) -> FileContent:
    fields = table.columns.keys()
    east, north = ("east", "north") if {"east", "north"} <= fields else ("y", "x")
    placed = {east, north} <= fields
    if placed and east == "y":
        table.warn(
            N_("X is read as north and Y as east. Name the columns east and north to say otherwise."), None, "info"
        )
    # In a list of coordinates the heights are usually rough, and fixing them all would wreck the network.
    benchmarks = control or not placed or "role" in fields
    if "height" in fields and not benchmarks:
        table.warn(N_("Heights in a list of coordinates are not control. Add a role column to fix them."), None)

    marks: dict[str, Mark] = {}
    rows: dict[str, int] = {}
    for row, cells in table.rows({"point", "height", "role", "sigma", "latitude", east, north}):
        with table.at(row):
            name, word = table.name(cells, "point"), table.text(cells, "role").casefold().replace("ё", "е")
            height, sigma = table.metres(cells, "height"), _sigma(table, cells)
            if word and word not in ROLES:
                raise InputError(_("“{text}” is not a role. Use fixed, weighted, datum or new.").format(text=word))
            if word:
                role = ROLES[word]
            elif benchmarks and (height is not None or not (placed or "latitude" in fields)):
                role = "fixed" if sigma is None else "weighted"
            else:
                role = "new"
            if role == "fixed" and sigma == 0:
                sigma = None
            mark = Mark(
                role,
                height,
                sigma,
                table.metres(cells, east, table.plain_unit),
                table.metres(cells, north, table.plain_unit),
                table.number(cells, "latitude"),
                rough=role == "new" and height is not None and placed,
            )
            if marks.setdefault(name, checked_mark(name, mark)) != mark:
                cause = _("{name} is listed in row {other} with other values.")
                raise InputError(cause.format(name=name, other=rows[name]))
            rows[name] = row
    return _content(table, marks=marks)


def read_heights(table: Table) -> FileContent:
    """A row to each mark and a column to each date; a blank is a mark that was not measured then."""
    table.columns.setdefault("point", table.all_columns[0])
    dated = [field for field in table.columns if field.startswith(DATED)]
    with table.at(table.header_row or 1):
        headings = [table.columns[field].heading for field in dated]
        dates = parse_dates(headings)
        if len(set(dates)) < len(dates):
            raise InputError(_("Two columns have the same date."))
    heights: list[dict[str, float]] = [{} for _date in dates]
    seen = set()
    for row, cells in table.rows({"point", *dated}):
        with table.at(row):
            name = table.name(cells, "point")
            if name in seen:
                raise InputError(_("{name} is listed twice.").format(name=name))
            seen.add(name)
            for field, known in zip(dated, heights, strict=True):
                if (height := table.metres(cells, field)) is not None:
                    check_metres(height)
                    known[name] = height
    cycles = tuple(
        Cycle(str(date), date, heights=known) for date, known in sorted(zip(dates, heights, strict=True)) if known
    )
    if blank := [date for date, known in zip(dates, heights, strict=True) if not known]:
        table.warn(N_("There are no heights under these dates: {dates}."), None, "info", dates=listing(blank))
    if not cycles:
        raise InputError(_("The table has a header but no rows."), table.file)
    return FileContent(Source(table.file, "table", notices=tuple(table.notices)), cycles=cycles)
