"""Autosave, and finding what a crashed window left behind."""

import contextlib
import datetime
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QStandardPaths, QTimer, Signal

from levelgui.formats import project_file
from levelgui.formats.disk import write_atomically
from levelgui.gui.kit import Job, wait_for
from levelgui.i18n import _
from levelgui.model import InputError, Project
from levelgui.progress import Progress

AUTOSAVE_MS = 5000


def folder() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)) / "recovery"


def _lock(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old it is
    return lock


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".origin")):
        with contextlib.suppress(OSError):
            path.unlink()


@dataclass(frozen=True)
class Orphan:
    copy: Path
    origin: Path | None
    time: datetime.datetime

    def discard(self) -> None:
        _remove(self.copy)


def orphans() -> list[Orphan]:
    """Autosaved projects whose window is gone, newest first."""
    found = []
    for copy in folder().glob("*.lvl"):
        lock = _lock(copy)
        if lock.tryLock(0):
            lock.unlock()
            origin = ""
            with contextlib.suppress(OSError, UnicodeError):
                origin = copy.with_suffix(".origin").read_text("utf-8")
            time = datetime.datetime.fromtimestamp(copy.stat().st_mtime)
            found.append(Orphan(copy, Path(origin) if origin else None, time))
    return sorted(found, key=lambda orphan: orphan.time, reverse=True)


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.copy = folder() / f"{uuid.uuid4().hex}.lvl"
        self._lock = _lock(self.copy)
        self._unsaved: tuple[Project, Path | None] | None = None
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._timer.timeout.connect(self.flush)
        self._job = Job(self)
        self._job.refused.connect(self._complain)

    def keep(self, project: Project, origin: Path | None) -> None:
        self._unsaved = (project, origin)
        if not self._timer.isActive():  # steady typing must not put it off for ever
            self._timer.start()

    def _writer(self) -> Callable[[Progress], None] | None:
        if self._unsaved is None:
            return None
        project, origin = self._unsaved
        with contextlib.suppress(OSError):
            self.copy.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

        def write(_progress: Progress) -> None:
            write_atomically(self.copy.with_suffix(".origin"), str(origin or "").encode(errors="replace"))
            project_file.save(project, self.copy)

        return write

    def flush(self) -> None:
        if self._job.progress:  # starting afresh would cancel the copy that is being written
            self._timer.start()
        elif write := self._writer():
            self._job.start(write)

    def flush_and_wait(self) -> None:
        self._job.stop()
        if write := self._writer():
            try:
                wait_for(None, _("Saving the project"), write, "never")
            except InputError as error:
                self._complain(str(error))

    def discard(self) -> None:
        self._unsaved = None
        self._timer.stop()
        self._job.stop()
        _remove(self.copy)
        self._lock.unlock()

    def _complain(self, cause: str) -> None:
        self.failed.emit(_("Autosave failed, so save your work soon. {cause}").format(cause=cause))
