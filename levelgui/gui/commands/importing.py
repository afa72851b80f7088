"""Bringing files into the project."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from levelgui.formats.batch import Batch, Incoming
from levelgui.formats.disk import read_bytes
from levelgui.formats.reading import expand, file_name, passed_over
from levelgui.formats.tables import FileReading
from levelgui.gui.commands.classes import ask_for_class
from levelgui.gui.document import Document
from levelgui.gui.kit import load, wait_for
from levelgui.gui.office_layouts import read_as_the_office_does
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
                    read_as_the_office_does(files[-1])
            except InputError as error:
                files.append(Incoming(file_name(path), b"", error=error))
        return files

    _import(window, document, wait_for(window, _("Reading"), work), always_ask, by_date)


def import_clipboard(window: QWidget, document: Document) -> None:
    pasted = Incoming(_("clipboard"), QApplication.clipboard().text().encode(errors="replace"))
    wait_for(window, _("Reading"), lambda _progress: read_as_the_office_does(pasted))
    _import(window, document, [pasted], always_ask=False)


def _import(
    window: QWidget, document: Document, files: list[Incoming], always_ask: bool, by_date: bool = False
) -> None:
    """A table that wants a look opens in the import sheet first. Of several, the user picks in the import dialog."""
    doubtful = [file for file in files if file.in_doubt]
    if len(doubtful) != 1 or not (reading := doubtful[0].reading):
        _import_as_read(window, document, files, always_ask or bool(doubtful), by_date)
        return
    load(window, "gui.dialogs")
    from levelgui.gui.dialogs import ImportSheet

    # The first file of a project leaves nothing to choose in a second dialog.
    has_choices = len(files) > 1 or any(cycle.has_observations for cycle in document.project.cycles)

    def go_on(settled: FileReading) -> None:
        doubtful[0].take(settled)
        _import_as_read(window, document, files, always_ask and has_choices, by_date)

    ImportSheet(window, reading, go_on, _("Import")).open()


def _import_as_read(
    window: QWidget, document: Document, files: list[Incoming], always_ask: bool, by_date: bool
) -> None:
    """Files go straight in, unless there is something to decide."""
    before = document.base()
    batch = Batch(before, files, document.cycle_index)
    if by_date and batch.are_cycles:
        batch.cycle, always_ask = "dates", True  # the dates are guessed, so they are shown

    def unquestioned(_progress: Progress) -> tuple[Project, int] | None:
        batch.find_repeats()
        if always_ask or any(file.error or file.seen_in or file.same_as for file in files):
            return None
        project, cycle = batch.apply()
        return None if batch.new_look_alikes(project) else (project, cycle)

    def finish(project: Project, cycle: int) -> None:
        count = sum(file.wanted and not file.error for file in files)
        document.commit(ngettext("Import {n} file", "Import {n} files", count), before, project, cycle)
        document.renewed.emit()
        document.file_data |= {file.content.source.sha256: file.data for file in files if file.content}
        QTimer.singleShot(0, window, lambda: ask_for_class(window, document))

    if result := wait_for(window, _("Importing"), unquestioned):
        finish(*result)
    else:
        load(window, "gui.dialogs")
        from levelgui.gui.dialogs import ImportDialog

        QTimer.singleShot(0, window, ImportDialog(window, batch, finish).open)  # once the import sheet has closed
