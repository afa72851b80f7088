"""The main window."""

import contextlib
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QLineEdit, QMainWindow, QTabBar

from levelgui.gui.commands import DocumentActions, Storage, import_paths
from levelgui.gui.document import Document
from levelgui.gui.kit import ActionMaker, Job, ask, choose_files, choose_folder, column, holder, style_sheet
from levelgui.gui.shell.menus import Menus
from levelgui.gui.shell.status import MessageBar, StatusBar
from levelgui.gui.shell.toolbar import Toolbar
from levelgui.gui.shell.welcome import Welcome
from levelgui.gui.workspaces import Desk, Kind, workspace_titles
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import Cancelled


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setStyleSheet(style_sheet())
        self.document = Document(self)
        self.storage = Storage(self.document, self)
        self.messages, self.status = MessageBar(), StatusBar(self.document)
        self.common = DocumentActions(ActionMaker(self, self.perform), self.document)
        import_files = self.common.make.action(
            _("Import logs and tables…"),
            lambda: self.take_files(choose_files(self), always_ask=True),
            "Ctrl+I",
            "import",
            short=_("Import"),
        )
        self.desk = desk = Desk(self.common, self.storage, import_files)
        self.menus = Menus(desk, self.menuBar(), lambda: self.take_files(choose_folder(self), always_ask=True))
        self.toolbar = Toolbar(desk, (import_files, self.menus.open, self.menus.save))
        check = (_("Check the figures…"), self.common.project.edit_classes)
        self.toolbar.unconfirmed.connect(lambda warning: self.messages.say(warning, check))
        desk.addWidget(Welcome(self.menus.starts, self.storage.open))
        desk.shown.connect(self._follow_desk)
        desk.hinted.connect(self.status.hint.setText)
        body = column(desk, self.messages)
        body.setStretch(0, 1)
        self.setCentralWidget(holder(body))
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)

        self.switch = QTabBar(drawBase=False, expanding=False)
        for title in workspace_titles().values():
            self.switch.addTab(title)
        self.switch.tabBarClicked.connect(self.messages.hide)
        self.switch.currentChanged.connect(lambda index: desk.show_workspace(list(Kind)[index]))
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

    def _follow_desk(self) -> None:
        kind = self.desk.current or Kind.NETWORK
        self.switch.setCurrentIndex(list(Kind).index(kind))
        self.toolbar.offer_cycle(self.desk.active.editor() is not None)
        self.status.figures.setVisible(kind is Kind.NETWORK)
        self._update()

    def _follow_project(self) -> None:
        self.messages.hide()
        project = self.document.project
        if not self.desk.current and (not project.empty or project.site_plan or self.storage.path):
            self.desk.show_network()

    def _follow_contents(self) -> None:
        if self.document.cycle.heights and not self.document.cycle.runs:
            self.desk.show_workspace(Kind.MONITORING)

    def _update(self) -> None:
        self.setWindowTitle(f"{self.storage.name}[*] – levelgui")
        if self.isWindowModified() != self.storage.modified:  # Qt would send the title to the desktop regardless
            self.setWindowModified(self.storage.modified)
        self.common.make.update()
        self.common.update_texts()

    def perform(self, command: Callable[[], object]) -> None:
        """Every menu command passes here, so that it sees what is still being typed."""
        if isinstance(typing := self.focusWidget(), QLineEdit) and typing.isModified():
            typing.editingFinished.emit()
        for view in self.desk.sheets():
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
            by_date = self.desk.current == Kind.MONITORING
            self.perform(lambda: import_paths(self, self.document, others, always_ask, by_date))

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
        drafting = any(view.sheet_model.draft for view in self.desk.sheets())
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
        if old.desk.current:
            self.desk.show_workspace(old.desk.current)
