"""All the checks of one table, and the notices that tell of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from levelgui.formats.tables.confirm.books import book_checks
from levelgui.formats.tables.confirm.checks import FEWEST_AGREEMENTS, Check
from levelgui.formats.tables.confirm.runs import run_checks
from levelgui.formats.tables.confirm.sums import SumRow, check_sums
from levelgui.formats.tables.figures import figure_in
from levelgui.formats.tables.read import Records, TableContent
from levelgui.formats.tables.sheet import FormulaCell
from levelgui.i18n import N_
from levelgui.model import Level, Notice, import_warnings, notice
from levelgui.model.notices import listing

_MOST_ROWS_NAMED = 30  # for one column
_SMALL_CORRECTION_M = 0.005  # at one station. A larger one could as well be a slip
_SECOND_READING_M = 0.02  # two measurements that differ by more are hardly of the same thing


@dataclass
class Confirmation:
    checks: list[Check]
    sums: list[SumRow]
    notices: list[Notice]  # a warning contradicts the table, and any other notice bears it out


def confirm(found: TableContent) -> Confirmation:
    records = found.records
    if found.sections:
        checks = run_checks(records, found.sections)
    else:
        checks = book_checks(records, found.setups) if found.setups else []
    sums = list(check_sums(records))
    said = [*_on_columns(records, checks), *_on_sums(records, sums), *_on_content(found)]
    return Confirmation(checks, sums, said)


def _notice(records: Records, template: str, level: Level, row: int | None = None, **values: object) -> Notice:
    return notice(template, level=level, file=records.file, row=row, **values)


def _on_columns(records: Records, checks: Sequence[Check]) -> Iterator[Notice]:
    for check in checks:
        if len(check.agreeing) >= FEWEST_AGREEMENTS:
            template = N_("The reading is checked by the table's own column “{column}”: {agree} of {total} agree.")
            yield _notice(records, template, "info", column=check.name, agree=len(check.agreeing), total=check.total)
        if check.is_loose and check.largest_gap_m and records.table.shape != "runs":
            template = N_("They agree only to {gap} mm, as if “{column}” held adjusted levels. The readings are used.")
            level: Level = "warning" if check.largest_gap_m > _SMALL_CORRECTION_M else "info"
            yield _notice(records, template, level, column=check.name, gap=f"{check.largest_gap_m * 1e3:.1f}")
        differing = list(check.differing.items())
        for row, gap_m in differing[:_MOST_ROWS_NAMED]:
            gap = {"gap": f"{abs(gap_m) * 1e3:.1f}", "excess_m": f"{gap_m:.5f}"}
            yield _notice(records, import_warnings.ROW_AGAINST_ITSELF, "warning", row, column=check.name, **gap)
        if more := differing[_MOST_ROWS_NAMED:]:
            template = N_("More rows differ from their own “{column}”: {rows}.")
            yield _notice(records, template, "warning", column=check.name, rows=listing(dict(more), _MOST_ROWS_NAMED))
        yield from _on_unreadable_cells(records, check)


def _on_unreadable_cells(records: Records, check: Check) -> Iterator[Notice]:
    for column in check.columns:
        unreadable = [
            (records.row_of(record, column), text)
            for record, (text, value) in enumerate(zip(records.texts(column), records.written(column), strict=True))
            if value is None and any(map(str.isdigit, text)) and figure_in(text) is None
            if not isinstance(text, FormulaCell)
        ]
        for row, text in unreadable[:_MOST_ROWS_NAMED]:
            template = N_("“{text}” under “{column}” is not a number, so this row could not be checked.")
            yield _notice(records, template, "warning", row, text=text[:40], column=column.name)


def _on_sums(records: Records, sums: Sequence[SumRow]) -> Iterator[Notice]:
    for own in sums:
        if own.agreeing:
            template = N_("This is the sum of rows {first}–{last}, under {columns}.")
            names = listing(f"“{column.name}”" for column in own.agreeing)
            yield _notice(records, template, "info", own.row, first=own.first_row, last=own.last_row, columns=names)
        for column, written, total in own.differing:
            template = N_("The sum under “{column}” is {old}, but the rows above add up to {new}. Is a row missing?")
            figures = {"old": f"{written:.10g}", "new": f"{round(total, 8):.10g}"}
            yield _notice(records, template, "warning", own.row, column=column.name, **figures)


def _on_content(found: TableContent) -> Iterator[Notice]:
    records, content = found.records, found.content
    if len(content.runs) > 2 and not any(run.dh_m for run in content.runs):
        template = N_("All the height differences are 0, so the loops close whatever was measured.")
        yield _notice(records, template, "warning")
    if found.sections:
        runnings = zip(found.sections.forward, found.sections.back, strict=True)
        gaps = [abs(there + home) for there, home in runnings if there is not None and home is not None]
        if len(gaps) >= FEWEST_AGREEMENTS and max(gaps) <= _SECOND_READING_M:
            template = N_("Forward and return runs agree within {gap} mm, in all {count} rows.")
            yield _notice(records, template, "info", gap=f"{max(gaps) * 1e3:.1f}", count=len(gaps))
    stations = (station for _line, own in content.lines for station in own)
    if apart := [station.row for station in stations if abs(station.difference_m or 0.0) > _SECOND_READING_M]:
        template = N_("The two readings of these stations give height differences over 20 mm apart: rows {rows}.")
        yield _notice(records, template, "warning", rows=listing(apart, _MOST_ROWS_NAMED))
