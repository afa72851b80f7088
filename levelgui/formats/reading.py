"""Recognising a file by its content and handing it to its reader."""

import glob
import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from types import ModuleType

from msgspec.structs import replace

from levelgui.formats import gama, gsi, m5, project_file, rec500, sokkia, starnet, topcon, xml_tree
from levelgui.formats.disk import read_bytes
from levelgui.formats.options import ReadOptions
from levelgui.formats.tables import grid, records, spreadsheet
from levelgui.formats.tables.books import read_book
from levelgui.formats.tables.table import NoHeader, Table
from levelgui.formats.text import decode
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Mark, Notice, Project, Source, notice
from levelgui.model.edits.files import merged_mark
from levelgui.model.values import natural
from levelgui.progress import watched

_LOGS = (gama, m5, gsi, rec500, sokkia, topcon, starnet)


def file_name(path: Path) -> str:
    return path.name.encode(errors="replace").decode()  # it need not be valid Unicode


def expand(paths: Iterable[Path]) -> list[Path]:
    """Folders stand for the files in and below them, except hidden ones and projects.

    Wildcards are expanded too, because Windows' shells leave that to the program.
    """

    def wanted(path: Path, folder: Path) -> bool:
        hidden = any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
        system = path.name.lower() in ("thumbs.db", "desktop.ini") or path.suffix.lower() == project_file.SUFFIX
        return os.path.isfile(path) and not hidden and not system

    found = []
    for path in paths:
        if os.path.isdir(path):
            inside = [p for p in path.rglob("*") if wanted(p, path)]
            if not inside:
                raise InputError(_("The folder holds no file to import."), str(path))
        else:
            inside = [path] if os.path.exists(path) else [Path(name) for name in glob.glob(str(path))] or [path]
        found += sorted(inside, key=lambda p: natural(str(p)))
    return found


def read_file(path: Path, options: ReadOptions | None = None) -> FileContent | Project:
    data = read_bytes(path)
    if project_file.recognises(data) or path.suffix.lower() == project_file.SUFFIX:
        return project_file.decode(data, file_name(path))
    return read_content(data, file_name(path), options)


def read_content(data: bytes, file: str, options: ReadOptions | None = None) -> FileContent:
    options = options or ReadOptions()
    content = _read_workbook(data, file, options) if spreadsheet.recognises(data) else _read_text(data, file, options)
    if options.control and (content.runs or content.lines or not content.marks):
        raise InputError(_("A control table needs the columns point and height_m."), file)
    return replace(content, source=replace(content.source, sha256=hashlib.sha256(data).hexdigest()))


def table_grid(data: bytes, file: str, options: ReadOptions) -> grid.Grid | None:
    """The cells of a table, for the user to say what they are. None if the file is no table."""
    try:
        if spreadsheet.recognises(data):
            return next(iter(spreadsheet.sheets(data, file).values()))
        rows = decode(data, file, options.encoding).rows
        return None if _log_reader(rows, file) else grid.split(rows, file)
    except InputError:
        return None


def _log_reader(rows: Sequence[str], file: str) -> ModuleType | None:
    log = next((log for log in _LOGS if log.recognises(rows)), None)
    # A table with a mark called L looks like STAR*NET, but has a header.
    return None if log is starnet and grid.has_header(grid.split(rows[:200], file)) else log


class _Watched(list[str]):
    """Rows that report how far a reader has come, and let it be cancelled."""

    def __iter__(self) -> Iterator[str]:
        return iter(watched(self.copy(), 4096))


def _read_text(data: bytes, file: str, options: ReadOptions) -> FileContent:
    text = decode(data, file, options.encoding or xml_tree.declared_encoding(data))
    if log := _log_reader(text.rows, file):
        content: FileContent = log.read(_Watched(text.rows), file, options)
    else:
        content = _read_table(Table(grid.split(_Watched(text.rows), file), file, options), options)
    if text.guessed and (example := next((name for name in content.names() if not name.isascii()), None)):
        template = N_("The file does not say its encoding. It is read as {encoding}, which gives “{name}”.")
        return content.with_notice(notice(template, level="info", file=file, encoding=text.encoding, name=example))
    return content


def _read_table(table: Table, options: ReadOptions) -> FileContent:
    if table.kind == "heights by date":
        return records.read_heights(table)
    if table.kind == "marks":
        return records.read_marks(table, options.control)
    return records.read_runs(table) if table.kind == "runs" else read_book(table)


def _read_workbook(data: bytes, file: str, options: ReadOptions) -> FileContent:
    """Every sheet that is a table of ours. Columns named by the user are those of the first sheet."""
    grids = spreadsheet.sheets(data, file)
    parts: list[FileContent] = []
    notices: list[Notice] = []
    refusals = []
    for position, (sheet, cells) in enumerate(grids.items()):
        name = file if len(grids) == 1 else f"{file} [{sheet}]"
        own = options if position == 0 else ReadOptions(control=options.control, unit=options.unit)
        try:
            parts.append(_read_table(Table(cells, name, own), own))
        except NoHeader as error:
            refusals.append(error)
            notices.append(
                notice(
                    N_("The sheet “{sheet}” has no header that is understood and is not used."), file=file, sheet=sheet
                )
            )
    if not parts:
        raise refusals[0]
    if any(part.cycles for part in parts) and not all(part.cycles for part in parts):
        raise InputError(_("Heights by date need a file of their own."), file)
    marks: dict[str, Mark] = {}
    for part in parts:
        for point, mark in part.marks.items():
            marks[point] = merged_mark(marks[point], mark, point, file, notices) if point in marks else mark
    notices += [n for part in parts for n in part.source.notices]
    return FileContent(
        Source(file, "workbook", notices=tuple(notices), unused=tuple(u for part in parts for u in part.source.unused)),
        tuple(line for part in parts for line in part.lines),
        tuple(run for part in parts for run in part.runs),
        marks,
        cycles=tuple(cycle for part in parts for cycle in part.cycles),
    )
