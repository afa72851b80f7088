"""Bringing files into the project."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from levelgui.formats.batch import Batch, Incoming
from levelgui.formats.disk import read_bytes
from levelgui.formats.reading import expand, file_name, passed_over
from levelgui.gui.commands.layouts import read_as_before, remember_layouts
from levelgui.gui.commands.office import as_before, ask_for_class
from levelgui.gui.document import Document
from levelgui.gui.kit import load, wait_for
from levelgui.i18n import _, ngettext
from levelgui.model import InputError, Project
from levelgui.progress import Progress


def import_paths(
    window: QWidget, document: Document, paths: Sequence[Path], always_ask: bool, by_date: bool = False
) -> None:
    def work(progress: Progress) -> list[Incoming]:
        files, found = [], expand(paths)
        for done, path in enumerate(found):
            progress.step(path.name, done / len(found))
            try:
                files.append(Incoming(file_name(path), read_bytes(path)))
                files[-1].content = None if path in paths else passed_over(files[-1].data, files[-1].name)
                if files[-1].content is None:
                    read_as_before(files[-1])
            except InputError as error:
                files.append(Incoming(file_name(path), b"", error=error))
        return files

    _import(window, document, wait_for(window, _("Reading"), work), always_ask, by_date)


def import_clipboard(window: QWidget, document: Document) -> None:
    pasted = Incoming(_("clipboard"), QApplication.clipboard().text().encode(errors="replace"))
    wait_for(window, _("Reading"), lambda _progress: read_as_before(pasted))
    _import(window, document, [pasted], always_ask=True)


def _import(
    window: QWidget, document: Document, files: list[Incoming], always_ask: bool, by_date: bool = False
) -> None:
    """Dropped files go straight in, unless there is something to decide."""
    before = document.base()
    batch = Batch(as_before(before), files, document.cycle_index)
    if by_date and batch.are_cycles:
        batch.cycle, always_ask = "dates", True  # the dates are guessed, so they are shown

    def unquestioned(_progress: Progress) -> tuple[Project, int] | None:
        batch.find_repeats()
        if always_ask or any(file.error or file.seen_in or file.same_as or file.in_doubt for file in files):
            return None
        project, cycle = batch.apply()
        return None if batch.new_look_alikes(project) else (project, cycle)

    def finish(project: Project, cycle: int) -> None:
        count = sum(file.wanted and not file.error for file in files)
        document.commit(ngettext("Import {n} file", "Import {n} files", count), before, project, cycle)
        document.renewed.emit()
        document.file_data |= {file.content.source.sha256: file.data for file in files if file.content}
        remember_layouts(files)
        QTimer.singleShot(0, window, lambda: ask_for_class(window, document))

    if result := wait_for(window, _("Importing"), unquestioned):
        finish(*result)
    else:
        load(window, "gui.dialogs")
        from levelgui.gui.dialogs import ImportDialog

        ImportDialog(window, batch, finish).open()
