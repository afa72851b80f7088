"""Recognising a file by its content and handing it to its reader."""

import hashlib
from pathlib import Path

from msgspec.structs import replace

from levelgui.formats import gsi, m5, project_file
from levelgui.formats.disk import read_bytes
from levelgui.formats.options import ReadOptions
from levelgui.formats.tables import grid, records
from levelgui.formats.tables.table import Table
from levelgui.formats.text import decode
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Project, notice

_LOGS = (m5, gsi)


def read_file(path: Path, options: ReadOptions | None = None) -> FileContent | Project:
    data = read_bytes(path)
    name = path.name.encode(errors="replace").decode()  # a file name need not be valid Unicode
    if project_file.recognises(data) or path.suffix.lower() == project_file.SUFFIX:
        return project_file.decode(data, name)
    return read_content(data, name, options)


def read_content(data: bytes, file: str, options: ReadOptions | None = None) -> FileContent:
    options = options or ReadOptions()
    text = decode(data, file, options.encoding)
    if log := next((log for log in _LOGS if log.recognises(text.rows)), None):
        content: FileContent = log.read(text.rows, file)
    else:
        content = _read_table(Table(grid.split(text.rows, file), file, options), options)
    if options.control and not content.marks:
        raise InputError(_("A control table needs the columns point and height_m."), file)

    notices = content.source.notices
    if text.guessed and (example := next((name for name in _names(content) if not name.isascii()), None)):
        template = N_("The file does not say its encoding. It is read as {encoding}, which gives “{name}”.")
        notices += (notice(template, level="info", file=file, encoding=text.encoding, name=example),)
    return replace(content, source=replace(content.source, sha256=hashlib.sha256(data).hexdigest(), notices=notices))


def _read_table(table: Table, options: ReadOptions) -> FileContent:
    return records.read_marks(table, options.control) if table.kind == "marks" else records.read_runs(table)


def _names(content: FileContent) -> list[str]:
    names = [name for run in content.runs for name in (run.start, run.end)] + list(content.marks)
    return names + [name for _line, stations in content.lines for s in stations for name in (s.back, s.fore)]
