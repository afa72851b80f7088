"""The main window."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QEvent, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget

from levelgui import __version__
from levelgui.gui import importing
from levelgui.gui.dialogs.form import Field, Form, FormDialog
from levelgui.gui.document import Document
from levelgui.gui.jobs import Job, wait_for
from levelgui.gui.mark_commands import MarkCommands
from levelgui.gui.menus import Menus
from levelgui.gui.status import MessageBar, StatusBar
from levelgui.gui.storage import Storage
from levelgui.gui.toolbar import Toolbar
from levelgui.gui.welcome import Welcome
from levelgui.gui.widgets import ask, column, holder
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.paths import example_project
from levelgui.progress import Cancelled, Progress

if TYPE_CHECKING:
    from levelgui.gui.canvas.editor import Canvas, Tool
    from levelgui.gui.network_workspace import NetworkWorkspace
    from levelgui.report.document import Document as Report


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = Document(self)
        self.storage = Storage(self.document, self)
        self.pages, self.messages, self.status = QStackedWidget(), MessageBar(), StatusBar(self.document)
        self.menus = Menus(self)
        self.toolbar = Toolbar(self.document, self.menus)
        menus = self.menus
        self.welcome = Welcome(
            [menus.import_files, menus.open, menus.from_book, menus.draw, menus.example], self.storage.open
        )
        self.pages.addWidget(self.welcome)
        body = column(self.pages, self.messages)
        body.setStretch(0, 1)
        self.setCentralWidget(holder(body))
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)

        self.document.message.connect(self.messages.say)
        self.document.changed.connect(self._follow_project)
        self.document.selected.connect(self._update)
        self.document.history.indexChanged.connect(self._update)
        self.storage.state_changed.connect(self._update)
        self.resize(QSize(1360, 800).boundedTo(self.screen().availableSize()))
        if isinstance(geometry := QSettings().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        elif self.screen().availableSize().height() < 860:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self._update()

    @cached_property
    def network(self) -> "NetworkWorkspace":
        """Built on first use, so that the empty window does not wait for the engine to load."""
        from levelgui.gui.network_workspace import NetworkWorkspace

        workspace = NetworkWorkspace(self.document)
        self.pages.addWidget(workspace)
        workspace.canvas.tool_changed.connect(self._show_tool)
        workspace.canvas.menu_wanted.connect(self.menus.show_canvas_menu)
        workspace.findings.crew_list_wanted.connect(lambda: self.perform(self.show_crew_list))
        workspace.tree.addActions([self.menus.import_files, *self.menus.for_cycles])
        for view in workspace.tables.views:
            view.menu_actions = self.menus.for_selection
            view.delete_wanted.connect(self.menus.delete.trigger)
        workspace.canvas.delete_wanted.connect(self.menus.delete.trigger)
        self._show_tool("select")
        return workspace

    @property
    def canvas(self) -> "Canvas":
        return self.network.canvas

    def has_canvas(self) -> bool:
        return self.pages.currentWidget() is not self.welcome

    def show_network(self) -> None:
        self.pages.setCurrentWidget(self.network)
        self._update()

    def _follow_project(self) -> None:
        self.messages.hide()
        project = self.document.project
        if not self.has_canvas() and (not project.empty or project.site_plan or self.storage.path):
            self.show_network()

    def _update(self) -> None:
        self.setWindowTitle(f"{self.storage.name}[*] – levelgui")
        self.setWindowModified(self.storage.modified)
        self.menus.update()

    def perform(self, command: Callable[[], object]) -> None:
        """Every menu command passes here, so that it sees what is still being typed into a table."""
        if "network" in self.__dict__:
            self.network.tables.finish_entry()
        try:
            with contextlib.suppress(Cancelled):
                command()
        except InputError as error:
            self.messages.say(str(error))

    def take_files(self, paths: Sequence[Path], always_ask: bool = False) -> None:
        """Open a project, import anything else."""
        projects = [path for path in paths if path.suffix.lower() == ".lvl"]
        others = [path for path in paths if path not in projects]
        if (not projects or self.storage.open(projects[0])) and others:
            self.perform(lambda: importing.import_paths(self, self.document, others, always_ask))

    def import_files(self) -> None:
        self.take_files(importing.choose_files(self), always_ask=True)

    def import_folder(self) -> None:
        self.take_files(importing.choose_folder(self), always_ask=True)

    def import_clipboard(self) -> None:
        importing.import_clipboard(self, self.document)

    def open_example(self) -> None:
        self.storage.open(example_project())

    def start_new(self) -> None:
        if self.storage.new():
            self.set_tool("mark")

    def set_tool(self, tool: "Tool") -> None:
        if not self.has_canvas():
            self.show_network()
        self.canvas.set_tool(tool)
        self.canvas.setFocus()

    def _show_tool(self, tool: str) -> None:
        from levelgui.gui.canvas.editor import tool_hints

        self.menus.tools[tool].setChecked(True)
        self.status.hint.setText(tool_hints()[tool])

    def type_into(self, table: str) -> None:
        self.show_network()
        self.network.tables.enter_into(getattr(self.network.tables, table))
        hint = _("Tab goes to the next cell. Enter adds the row.")
        self.status.hint.setText(f"{hint} " + _("Leave a turning point unnamed.") if table == "stations" else hint)

    def delete(self) -> None:
        tables = self.network.tables
        if self.focusWidget() is tables.stations:
            tables.delete_stations()
        else:
            MarkCommands(self.document, self).delete()

    def find_mark(self) -> None:
        names = self.document.project.mark_names(self.document.cycle_index)

        def accepted(form: Form) -> None:
            wanted = form.name("name")
            found = [wanted] if wanted in names else [name for name in names if wanted.casefold() in name.casefold()]
            if not found:
                raise InputError(_("There is no mark called {name}.").format(name=wanted))
            self.document.reveal(marks=found)

        FormDialog(self, _("Find mark"), [Field("name", _("Name"), suggestions=names)], accepted).open()

    def can_report(self) -> bool:
        return bool(self.document.cycle.runs)

    def show_report(self) -> None:
        from levelgui.drawing.placement import place
        from levelgui.engine.analysis import analyze
        from levelgui.report.sections import network_report

        project, cycle, ready = (self.document.base(), self.document.cycle_index, self.document.current_analysis)

        def work(progress: Progress) -> "Report":
            analysis = replace(ready, project=project) if ready else analyze(project, cycle, progress)
            return network_report(analysis, place(project, cycle, progress))

        self._preview(wait_for(self, _("Report"), work))

    def show_crew_list(self) -> None:
        from levelgui.report.sections import crew_report

        if analysis := self.document.current_analysis:
            self._preview(crew_report(analysis, self.document.places))

    def _preview(self, report: "Report") -> None:
        from levelgui.gui.dialogs.preview import Preview

        preview = Preview(self, report, self.storage.name)
        preview.show_report(report)
        preview.open()

    def about(self) -> None:
        QMessageBox.about(self, "levelgui", f"levelgui {__version__}\n" + _("Leveling network analysis."))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        QTimer.singleShot(0, self, lambda: self.take_files(paths))  # the file manager waits until we return

    def changeEvent(self, event: QEvent) -> None:
        activated = event.type() == QEvent.Type.ActivationChange and self.isActiveWindow()
        if activated and (path := self.storage.path) and self.storage.changed_elsewhere():
            text = _("{file} was changed by someone else since you opened it.").format(file=path.name)
            self.messages.say(text, (_("Reload"), lambda: self.storage.open(path)))
        super().changeEvent(event)

    def _may_lose_draft(self) -> bool:
        drafting = "network" in self.__dict__ and any(view.sheet_model.draft for view in self.network.tables.views)
        question = _("The last row of a table is incomplete, so it is not part of the project.")
        return not drafting or ask(self, question, [_("Close anyway"), _("Go back")]) == 0

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        self.perform(lambda: event.setAccepted(self._may_lose_draft() and self.storage.may_discard()))
        if event.isAccepted():
            QSettings().setValue("geometry", self.saveGeometry())
            self.shut_down()

    def shut_down(self) -> None:
        self.storage.autosave.discard()
        for job in self.findChildren(Job):
            job.stop()
