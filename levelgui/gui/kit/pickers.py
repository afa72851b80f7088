"""Asking for files, starting in the folder that was used last."""

from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

from levelgui.gui.kit.widgets import ask
from levelgui.i18n import _


def last_folder() -> Path:
    return Path(str(QSettings().value("folder") or Path.home()))


def remember_folder(path: Path) -> None:
    QSettings().setValue("folder", str(path.resolve().parent))


def choose_target(parent: QWidget, title: str, name: str, kinds: dict[str, str]) -> Path | None:
    """Ask where to write. `kinds` maps suffixes to their names; the result has one of those suffixes."""
    filters = {f"{text} (*{suffix})": suffix for suffix, text in kinds.items()}
    chosen, used = QFileDialog.getSaveFileName(parent, title, str(last_folder() / name), ";;".join(filters))
    if not chosen:
        return None
    path = Path(chosen)
    wanted = filters.get(used)
    if path.name == name and wanted and wanted != path.suffix:  # only the type was changed
        path = path.with_suffix("")
    if path.suffix.lower() not in kinds:
        path = path.with_name(path.name + (wanted or next(iter(kinds))))
        question = _("{file} exists already. Replace it?").format(file=path.name)
        if path.exists() and ask(parent, question, [_("Replace"), _("Cancel")]):
            return None
    remember_folder(path)
    return path


def choose_files(window: QWidget) -> list[Path]:
    names, _kind = QFileDialog.getOpenFileNames(window, _("Import logs and tables"), str(last_folder()))
    if names:
        remember_folder(Path(names[0]))
    return [Path(name) for name in names]


def choose_folder(window: QWidget) -> list[Path]:
    name = QFileDialog.getExistingDirectory(window, _("Import a folder"), str(last_folder()))
    return [Path(name)] if name else []


def choose_source(parent: QWidget, title: str, kinds: str) -> Path | None:
    chosen, _kind = QFileDialog.getOpenFileName(parent, title, str(last_folder()), kinds)
    return Path(chosen) if chosen else None
