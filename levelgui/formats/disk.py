"""Reading and writing whole files, with the operating system's refusals put into words."""

import contextlib
import os
import shutil
import time
import uuid
from itertools import count
from pathlib import Path

from levelgui.i18n import _
from levelgui.model import InputError

LARGEST_FILE = 1 << 30
BACKUP_SUFFIX = ".bak"
_LOCKS_FILES = os.name == "nt"  # there, a file that a program has open is out of reach of the others


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(_("The file is larger than 1 GB, the limit."), path.name)
        return path.read_bytes()
    except OSError as error:
        cause = _("The file cannot be read: {reason}.").format(reason=error.strerror or error)
        if isinstance(error, PermissionError) and _LOCKS_FILES and os.path.isfile(path):
            cause += " " + _("If it is open in another program, close it there and try again.")
        raise InputError(cause, str(path)) from None


def write_atomically(path: Path, data: bytes) -> None:
    """Whatever happens, `path` holds either what it held before or all of `data`."""
    path = Path(os.path.realpath(path))  # write through a link, not over it
    temporary = path.parent / f".levelgui-{uuid.uuid4().hex[:12]}.tmp"
    try:
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(0, _("it is read-only"))
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(path, temporary)
        _replace(temporary, path)
    except OSError as error:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise unwritable(error.strerror or error, str(path)) from None


def write_keeping(path: Path, data: bytes) -> Path | None:
    """Write, and keep whatever else was there under a new name, which is returned."""
    old = read_bytes(path) if path.is_file() else data
    if old == data:
        write_atomically(path, data)
        return None
    names = (path.with_name(f"{path.name}{f'.{n}' * (n > 1)}{BACKUP_SUFFIX}") for n in count(1))
    backup = next(name for name in names if not name.exists() or (name.is_file() and read_bytes(name) == old))
    write_atomically(backup, old)
    write_atomically(path, data)
    return backup


def unwritable(reason: object, file: str | None = None) -> InputError:
    return InputError(_("The file cannot be written: {reason}. Nothing was overwritten.").format(reason=reason), file)


def _replace(temporary: Path, path: Path) -> None:
    # On Windows a virus scanner or indexer may hold either file open for a moment.
    for pause in (0.05, 0.1, 0.2, 0.4):
        try:
            os.replace(temporary, path)
            return
        except PermissionError:
            time.sleep(pause)
    try:
        os.replace(temporary, path)
    except PermissionError:
        if not path.is_file():
            raise
        # The folder took the temporary file, and this one is not read-only. So something holds it.
        advice = _(
            "it seems to be open in another program, such as a PDF viewer, Word or Excel. Close it there, or choose "
            "another name"
        )
        raise PermissionError(0, advice) from None
