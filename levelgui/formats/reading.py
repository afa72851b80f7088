"""Recognising a file by its content and handing it to its reader."""

import glob
import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import ModuleType

from msgspec.structs import replace

from levelgui.formats import gama, logs, project_file, starnet, xml_tree
from levelgui.formats.disk import BACKUP_SUFFIX, read_bytes
from levelgui.formats.logs import sprinter
from levelgui.formats.options import ReadOptions
from levelgui.formats.own_output import is_own_output
from levelgui.formats.tables import FileReading, first_layout, is_workbook, layout_file, open_table, read_by
from levelgui.formats.text import Text, decode
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Project, Source, notice
from levelgui.model.values import natural
from levelgui.progress import watched

MOST_FILES = 2000
_NO_DATA = (project_file.SUFFIX, BACKUP_SUFFIX, layout_file.SUFFIX)
_LOGS = (gama, *logs.READERS, starnet)
_NOT_READ = {
    "LandXML": r"<LandXML",
    "DynAdjust": r"<DnaXmlFormat|\A!#=DNA",
    "Trimble JobXML": r"<JOBFile",
    "PDF": r"\A%PDF",
    "DXF": r"\A\s*0\s+SECTION",
    "XML": r"\A\s*<\?xml",
}


def file_name(path: Path) -> str:
    return path.name.encode(errors="replace").decode()  # it need not be valid Unicode


def _is_litter(path: Path) -> bool:
    """What systems and programs leave in a folder. `~$` starts the lock of a workbook that is open in Excel."""
    return path.name.startswith((".", "~$")) or path.name.lower() in ("thumbs.db", "desktop.ini")


def _files_in(folder: Path) -> list[Path]:
    def wanted(path: Path) -> bool:
        hidden = any(_is_litter(Path(part)) for part in path.relative_to(folder).parts)
        return os.path.isfile(path) and not hidden and path.suffix.lower() not in _NO_DATA

    if found := [path for path in folder.rglob("*") if wanted(path)]:
        return found
    raise InputError(_("The folder holds no file to import."), str(folder))


def _matches(pattern: Path) -> list[Path]:
    """Square brackets are part of a name, as in `Міст [2026]`. Failing that they are a set, as in `day[1-3].gsi`."""
    folder = glob.escape(str(pattern.parent)) if os.path.isdir(pattern.parent) else str(pattern.parent)
    for reading in (str(pattern).replace("[", "[[]"), os.path.join(folder, pattern.name)):
        files = map(Path, glob.glob(reading))
        if found := [file for file in files if _is_litter(pattern) or not _is_litter(file)]:
            return found
    return [pattern]


def _is_lock_of(path: Path, given: Sequence[Path]) -> bool:
    """Where the shell expands `*.xlsx`, or all of a folder is dragged in, a lock comes beside its workbook."""
    return path.name.startswith("~$") and any(
        other.parent == path.parent and not _is_litter(other) and other.name.endswith(path.name[2:]) for other in given
    )


def expand(paths: Sequence[Path]) -> list[Path]:
    """Folders stand for the files in and below them, except hidden ones, projects, backups and layouts.

    Wildcards are expanded too, because Windows' shells leave that to the program.
    """
    found = []
    for path in paths:
        if os.path.isdir(path):
            found += sorted(_files_in(path), key=lambda file: natural(str(file)))
        elif not os.path.exists(path):
            found += sorted(_matches(path), key=lambda file: natural(str(file)))
        elif not _is_lock_of(path, paths):
            found.append(path)
    if len(found) > MOST_FILES:
        raise InputError(_("These are {count} files. The limit is {limit}.").format(count=len(found), limit=MOST_FILES))
    return found


def read_all(paths: Sequence[Path], options: ReadOptions) -> list[FileContent | Project]:
    """Files, folders and wildcards."""
    return [read_file(path, options, path in paths) for path in expand(paths)]


def passed_over(data: bytes, file: str) -> FileContent | None:
    """For a file that was not named by itself: nothing but a notice, if the program wrote it."""
    said = notice(N_("This is a report or an export of levelgui, and is not read."), level="info", file=file)
    return FileContent(Source(file, "results", notices=(said,))) if is_own_output(data) else None


def read_file(path: Path, options: ReadOptions | None = None, named: bool = True) -> FileContent | Project:
    data = read_bytes(path)
    if project_file.recognises(data) or path.suffix.lower() == project_file.SUFFIX:
        return project_file.decode(data, file_name(path))
    return (None if named else passed_over(data, file_name(path))) or read_content(data, file_name(path), options)


def read_content(data: bytes, file: str, options: ReadOptions | None = None) -> FileContent:
    found = read_data(data, file, options or ReadOptions())
    return found.result() if isinstance(found, FileReading) else found


def read_data(data: bytes, file: str, options: ReadOptions) -> FileContent | FileReading:
    """A table gives its reading even if it cannot be used as it is, so that the user can mend its layout."""
    if layout_file.recognises(data):
        raise InputError(_("This is a layout. Import a table, and open the layout in its import sheet."), file)
    text = None if is_workbook(data) else decode(data, file, options.encoding or xml_tree.declared_encoding(data))
    if text and (log := _log_reader(text.rows, file)):
        content: FileContent = log.read(_Watched(text.rows), file, options)
    else:
        table = open_table(data, file, options.layout, text)
        shown = [sheet for sheet in table.sheets if not sheet.hidden]
        if options.columns is not None or not shown or not sprinter.recognises(shown):
            reading = read_by(table, first_layout(table, options), options)
            if reading.content:
                try:
                    reading.content = _checked(reading.content, text, options)
                except InputError as error:
                    reading.content, reading.error = None, error
            return reading
        content = sprinter.read(shown, file, options)
    content = replace(content, source=replace(content.source, sha256=hashlib.sha256(data).hexdigest()))
    return _checked(content, text, options)


def _checked(content: FileContent, text: Text | None, options: ReadOptions) -> FileContent:
    file = content.source.name
    if options.control and (content.runs or content.lines or not content.marks):
        raise InputError(_("A control table needs the columns point and height_m."), file)
    if text and text.guessed and (example := next((name for name in content.names() if not name.isascii()), None)):
        template = N_("The file does not say its encoding. It is read as {encoding}, which gives “{name}”.")
        return content.with_notice(notice(template, level="info", file=file, encoding=text.encoding, name=example))
    return content


def _log_reader(rows: Sequence[str], file: str) -> ModuleType | None:
    head = "\n".join(rows[:40])[:4000]
    log = next((log for log in _LOGS if log.recognises(rows)), None)
    if not log and (name := next((name for name, sign in _NOT_READ.items() if re.search(sign, head)), None)):
        cause = _("This is {name}, which levelgui does not read. Export the leveling as a table or a level log.")
        raise InputError(cause.format(name=name), file)
    return log


class _Watched(list[str]):
    """Rows that report how far a reader has come, and let it be cancelled."""

    def __iter__(self) -> Iterator[str]:
        return iter(watched(self.copy(), 4096))
