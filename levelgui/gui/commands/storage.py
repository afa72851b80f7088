"""Opening and saving the project, without ever losing work."""

import contextlib
import hashlib
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QWidget

from levelgui.formats import project_file
from levelgui.formats.disk import read_bytes, write_atomically
from levelgui.gui.commands import recovery
from levelgui.gui.document import Document
from levelgui.gui.kit import ask, choose_source, choose_target, remember_folder, wait_for
from levelgui.gui.office import new_project
from levelgui.i18n import _
from levelgui.model import InputError, Project
from levelgui.paths import resource
from levelgui.progress import Cancelled, Progress

_RECENT = 8


def recent_files() -> list[Path]:
    stored = QSettings().value("recent") or []
    return [Path(name) for name in ([stored] if isinstance(stored, str) else stored)]


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _stamp(path: Path | None) -> tuple[int, int] | None:
    try:
        status = path.stat() if path else None
    except OSError:
        return None
    return (status.st_mtime_ns, status.st_size) if status else None


class Storage(QObject):
    state_changed = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(document)
        self.document, self.window = document, window
        self.path: Path | None = None
        self._saved: Project | None = document.project
        self._digest = ""
        self._stamp: tuple[int, int] | None = None
        self.autosave = recovery.Autosave(self)
        self.autosave.failed.connect(document.message)
        document.changed.connect(self._follow)

    @property
    def modified(self) -> bool:
        return self.document.project is not self._saved

    @property
    def name(self) -> str:
        return self.path.stem if self.path else _("Untitled")

    def _follow(self) -> None:
        if self.modified:
            self.autosave.keep(self.document.project, self.path)
        else:
            self.autosave.discard()
        self.state_changed.emit()

    def _adopt(self, project: Project, path: Path | None, digest: str) -> None:
        self._saved, self.path, self._digest, self._stamp = project, path, digest, _stamp(path)
        if path:
            names = dict.fromkeys(str(known) for known in (path, *recent_files()))
            QSettings().setValue("recent", list(names)[:_RECENT])
            remember_folder(path)

    def take_over(self, old: "Storage") -> None:
        self._saved, self.path, self._digest, self._stamp = old._saved, old.path, old._digest, old._stamp

    def may_discard(self) -> bool:
        if not self.modified:
            return True
        question = _("Save the changes to {name}?").format(name=self.name)
        answer = ask(self.window, question, [_("Save"), _("Don't save"), _("Cancel")])
        return self.save() if answer == 0 else answer == 1

    def new(self) -> bool:
        if not self.may_discard():
            return False
        project = new_project()
        self._adopt(project, None, "")
        self.document.reset(project)
        return True

    def choose_and_open(self) -> None:
        kinds = _("levelgui projects") + " (*.lvl);;" + _("All files") + " (*)"
        if path := choose_source(self.window, _("Open project"), kinds):
            self.open(path)

    def _read(self, path: Path) -> tuple[Project, str] | None:
        def work(_progress: Progress) -> tuple[Project, str]:
            data = read_bytes(path)
            return project_file.decode(data, path.name), _digest(data)

        try:
            return wait_for(self.window, _("Opening the project"), work)
        except InputError as error:
            ask(self.window, str(error), [_("OK")])
        except Cancelled:
            pass
        return None

    def open(self, path: Path) -> bool:
        read = self._read(path) if self.may_discard() else None
        if read:
            path = path.resolve()
            # A bundled example is opened as a copy, so that Save asks for a place of the user's own.
            self._adopt(read[0], None if path.is_relative_to(resource()) else path, read[1])
            self.document.reset(read[0])
        return read is not None

    def changed_elsewhere(self) -> bool:
        stamp = _stamp(self.path)
        if self.path is None or stamp is None or stamp == self._stamp:
            return False
        with contextlib.suppress(InputError):
            return _digest(read_bytes(self.path)) != self._digest
        return False

    def save(self) -> bool:
        if self.path is None:
            return self.save_as()
        if self.changed_elsewhere():
            question = _("{file} was changed by someone else since you opened it.").format(file=self.path.name)
            answer = ask(self.window, question, [_("Save under another name"), _("Overwrite"), _("Cancel")])
            if answer != 1:
                return answer == 0 and self.save_as()
        return self.save_to(self.path)

    def save_as(self) -> bool:
        kinds = {project_file.SUFFIX: _("levelgui projects")}
        path = choose_target(self.window, _("Save project"), self.name + project_file.SUFFIX, kinds)
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        project, title = self.document.project, _("Saving the project")

        def write(_progress: Progress) -> str:
            write_atomically(path, data)
            return _digest(data)

        try:
            data = wait_for(self.window, title, lambda _progress: project_file.encode(project))
            digest = wait_for(self.window, title, write, "never")
        except InputError as error:
            text = f"{error}\n\n" + _("Your work is still open here.")
            return ask(self.window, text, [_("Save somewhere else"), _("Cancel")]) == 0 and self.save_as()
        except Cancelled:
            return False
        self._adopt(project, path.resolve(), digest)
        self._follow()
        return True

    def offer_recovery(self) -> bool:
        for orphan in recovery.orphans():
            question = _("levelgui did not close properly. Recover the unsaved work on {name} from {time}?")
            name = orphan.origin.stem if orphan.origin else _("Untitled")
            text = question.format(name=name, time=f"{orphan.time:%Y-%m-%d %H:%M}")
            answer = ask(self.window, text, [_("Recover"), _("Discard it"), _("Decide later")])
            if answer == 1:
                orphan.discard()
            elif answer == 0 and (read := self._read(orphan.copy)):
                self._saved, self.path, self._stamp, self._digest = (None, orphan.origin, _stamp(orphan.origin), "")
                if self._stamp and self._stamp[0] > orphan.time.timestamp() * 1e9:
                    self._stamp = None  # saved again since: Save will warn before overwriting
                self.document.reset(read[0])
                self.autosave.flush_and_wait()
                if self.autosave.copy.exists():
                    orphan.discard()
                return True
        return False
