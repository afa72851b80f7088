"""Bringing files into the project."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from levelgui.formats.reading import read_file
from levelgui.gui.document import Document
from levelgui.gui.jobs import wait_for
from levelgui.gui.storage import Storage, last_folder, remember_folder
from levelgui.gui.widgets import ask
from levelgui.i18n import _, ngettext
from levelgui.model import FileContent, InputError
from levelgui.model.edits.files import add_files
from levelgui.progress import Cancelled, Progress


def choose_files(window: QWidget) -> list[Path]:
    names, _kind = QFileDialog.getOpenFileNames(window, _("Import logs and tables"), str(last_folder()))
    if names:
        remember_folder(Path(names[0]))
    return [Path(name) for name in names]


def take_files(window: QWidget, document: Document, storage: Storage, paths: Sequence[Path]) -> None:
    """Open a project, import anything else."""
    projects = [path for path in paths if path.suffix.lower() == ".lvl"]
    if projects and not storage.open(projects[0]):
        return
    base, cycle, errors = document.base(), document.cycle_index, []

    def work(progress: Progress) -> list[FileContent]:
        contents = []
        for done, path in enumerate(p for p in paths if p not in projects):
            progress.step(path.name, done / len(paths))
            try:
                if isinstance(content := read_file(path), FileContent):
                    contents.append(content)
            except InputError as error:
                errors.append(str(error))
        return contents

    try:
        if contents := wait_for(window, _("Reading"), work):
            changed = wait_for(window, _("Importing"), lambda _progress: add_files(base, cycle, contents))
            document.commit(ngettext("Import {n} file", "Import {n} files", len(contents)), base, changed)
            document.renewed.emit()
    except InputError as error:
        errors.append(str(error))
    except Cancelled:
        return
    if errors:
        ask(window, "\n\n".join(errors[:10]), [_("OK")])
