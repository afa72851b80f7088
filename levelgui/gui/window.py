"""The main window."""

import contextlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QEvent, QSettings, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QLineEdit, QMainWindow, QStackedWidget, QTabBar

from levelgui.gui import importing
from levelgui.gui.document import Document
from levelgui.gui.jobs import Job
from levelgui.gui.loading import load
from levelgui.gui.mark_commands import MarkCommands
from levelgui.gui.menus import Menus
from levelgui.gui.status import MessageBar, StatusBar
from levelgui.gui.storage import Storage
from levelgui.gui.toolbar import Toolbar
from levelgui.gui.welcome import Welcome
from levelgui.gui.widgets import ask, column, holder
from levelgui.gui.workspaces import workspace_titles
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.paths import example_project
from levelgui.progress import Cancelled

if TYPE_CHECKING:
    from levelgui.gui.canvas.editor import Canvas, Tool
    from levelgui.gui.tables.sheet_view import SheetView
    from levelgui.gui.workspaces.network import NetworkWorkspace


class MainWindow(QMainWindow):
    rebuild_wanted = Signal()  # the language or the theme has changed

    def __init__(self) -> None:
        super().__init__()
        self.document = Document(self)
        self.storage = Storage(self.document, self)
        self._workspaces: dict[str, Any] = {}
        self.pages, self.messages, self.status = QStackedWidget(), MessageBar(), StatusBar(self.document)
        self.menus = menus = Menus(self)
        self.toolbar = Toolbar(self.document, menus)
        starts = [menus.import_files, menus.open, menus.from_book, menus.draw, *menus.examples]
        self.welcome = Welcome(starts, self.storage.open)
        self.pages.addWidget(self.welcome)
        body = column(self.pages, self.messages)
        body.setStretch(0, 1)
        self.setCentralWidget(holder(body))
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)

        self.switch = QTabBar(drawBase=False, expanding=False)
        for title in workspace_titles().values():
            self.switch.addTab(title)
        self.switch.tabBarClicked.connect(self.messages.hide)
        self.switch.currentChanged.connect(lambda index: self.show_workspace(list(workspace_titles())[index]))
        self.menuBar().setNativeMenuBar(False)  # a native one has no corner
        self.menuBar().setCornerWidget(self.switch)

        self.document.message.connect(self.messages.say)
        self.document.changed.connect(self._follow_project)
        self.document.renewed.connect(self._follow_contents)
        self.document.selected.connect(self._update)
        self.document.history.indexChanged.connect(self._update)
        self.storage.state_changed.connect(self._update)
        self.resize(QSize(1360, 800).boundedTo(self.screen().availableSize()))
        if isinstance(geometry := QSettings().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        elif self.screen().availableSize().height() < 860:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self._update()

    def workspace(self, key: str) -> Any:
        """Built on first use, so that the empty window does not wait for the engine to load."""
        if key not in self._workspaces:
            kind = getattr(load(self, f"gui.workspaces.{key}"), f"{key.title()}Workspace")
            workspace = self._workspaces[key] = kind(self.document)
            self.pages.addWidget(workspace)
            if key in ("network", "planning"):
                workspace.canvas.tool_changed.connect(self._show_tool)
                workspace.canvas.menu_wanted.connect(self.menus.show_canvas_menu)
                workspace.canvas.delete_wanted.connect(self.menus.delete.trigger)
            if key == "network":
                workspace.findings.crew_list_wanted.connect(lambda: self.show_report(("sketch", "measure")))
                workspace.tree.addActions([self.menus.import_files, *self.menus.for_cycles])
                for view in workspace.tables.views:
                    view.menu_actions = self.menus.for_selection
                    view.delete_wanted.connect(self.menus.delete.trigger)
        return self._workspaces[key]

    @property
    def current(self) -> str:
        """The key of the workspace on show; blank for the empty window."""
        return next((key for key, page in self._workspaces.items() if page is self.pages.currentWidget()), "")

    @property
    def network(self) -> "NetworkWorkspace":
        workspace: NetworkWorkspace = self.workspace("network")
        return workspace

    @property
    def canvas(self) -> "Canvas":
        canvas: Canvas = self.workspace(self.current if self.has_canvas() else "network").canvas
        return canvas

    def has_canvas(self) -> bool:
        return self.current in ("network", "monitoring", "planning")

    def show_workspace(self, key: str) -> None:
        self.pages.setCurrentWidget(self.workspace(key))
        self.switch.setCurrentIndex(list(workspace_titles()).index(key))
        self.toolbar.offer_cycle(key in ("network", "planning"))
        self.status.hint.clear()
        self.status.figures.setVisible(key == "network")
        if key in ("network", "planning"):
            self._show_tool(self.canvas.tool)
        self._update()

    def _follow_project(self) -> None:
        self.messages.hide()
        project = self.document.project
        if not self.current and (not project.empty or project.site_plan or self.storage.path):
            self.show_workspace("network")

    def _follow_contents(self) -> None:
        if self.document.cycle.heights and not self.document.cycle.runs:
            self.show_workspace("monitoring")

    def _update(self) -> None:
        self.setWindowTitle(f"{self.storage.name}[*] – levelgui")
        if self.isWindowModified() != self.storage.modified:  # Qt would send the title to the desktop regardless
            self.setWindowModified(self.storage.modified)
        self.menus.update()

    def _sheets(self) -> "list[SheetView]":
        if not self._workspaces:
            return []
        from levelgui.gui.tables.sheet_view import SheetView

        return list(self.pages.findChildren(SheetView))

    def perform(self, command: Callable[[], object]) -> None:
        """Every menu command passes here, so that it sees what is still being typed."""
        if isinstance(typing := self.focusWidget(), QLineEdit) and typing.isModified():
            typing.editingFinished.emit()
        for view in self._sheets():
            view.finish_entry()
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

    def open_example(self, name: str = "site") -> None:
        if self.storage.open(example_project(name)):
            self.show_workspace("network" if name == "site" else name)

    def set_tool(self, tool: "Tool") -> None:
        if self.current == "planning":
            self.workspace("planning").setCurrentIndex(0)
        else:
            self.show_workspace("network")
        self.canvas.set_tool(tool)
        self.canvas.setFocus()

    def _show_tool(self, tool: str) -> None:
        from levelgui.gui.canvas.editor import tool_hints

        self.menus.tools[tool].setChecked(True)
        self.status.hint.setText(tool_hints()[tool])

    def type_into(self, table: str) -> None:
        self.show_workspace("network")
        self.network.tables.enter_into(getattr(self.network.tables, table))
        hint = _("Tab goes to the next cell. Enter adds the row.")
        self.status.hint.setText(f"{hint} " + _("Leave a turning point unnamed.") if table == "stations" else hint)

    def delete(self) -> None:
        if self.current == "network" and self.focusWidget() is self.network.tables.stations:
            self.network.tables.delete_stations()
        else:
            MarkCommands(self.document, self).delete()

    def show_report(self, sections: Sequence[str] | None = None) -> None:
        """Of the workspace on show, unless sections are named."""
        load(self, "gui.dialogs.preview")
        from levelgui.gui.dialogs.preview import Preview

        Preview(self, self.document, sections or self.workspace(self.current).sections, self.storage.name).open()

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
        drafting = any(view.sheet_model.draft for view in self._sheets())
        question = _("The last row of a table is incomplete, so it is not part of the project.")
        return not drafting or ask(self, question, [_("Close anyway"), _("Go back")]) == 0

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        self.perform(lambda: event.setAccepted(self._may_lose_draft() and self.storage.may_discard()))
        if event.isAccepted():
            self.shut_down()

    def shut_down(self) -> None:
        QSettings().setValue("geometry", self.saveGeometry())
        self.storage.autosave.discard()
        self.document.cancel()
        for job in self.findChildren(Job):
            job.cancel()

    def take_over(self, old: "MainWindow") -> None:
        """Carry on from a window in another language or theme, with its project and its undo history."""
        self.storage.take_over(old.storage)
        self.document.take_over(old.document)
        if old.current:
            self.show_workspace(old.current)
