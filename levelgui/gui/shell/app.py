"""Starting the application."""

import gc
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from levelgui import __version__
from levelgui.gui.kit import Job, apply_appearance, ask, imported, join_workers, workers
from levelgui.gui.shell.window import MainWindow
from levelgui.i18n import _
from levelgui.paths import resource


class Collector(QObject):
    """Collects garbage on the GUI thread only: on a worker it could destroy Qt objects."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        gc.freeze()
        timer = QTimer(self, interval=100)  # often, so that each pause is short
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        young, middle, old = gc.get_count()
        if young > 2000:
            # The older generations hold a busy worker's large lists, most of which will free themselves.
            gc.collect(0 if workers() else 2 if old > 30 else 1 if middle > 10 else 0)


class ErrorHook:
    """Shows an unexpected exception and carries on. The project is immutable, so it is still whole."""

    def __init__(self, window: MainWindow) -> None:
        self.window, self._showing = window, False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        detail = "".join(traceback.format_exception(kind, error, trace))
        if sys.stderr:
            sys.stderr.write(detail)
        if not self._showing:
            self._showing = True
            # Not from inside the failed handler, which may be a paint event.
            QTimer.singleShot(0, self.window, lambda: self._show(detail))

    def _show(self, detail: str) -> None:
        try:
            self.window.storage.autosave.flush_and_wait()
            text = _("Something went wrong inside levelgui. Your project is still open and unharmed.")
            if ask(self.window, text, [_("Save"), _("Carry on")], f"levelgui {__version__}\n{detail}") == 0:
                self.window.storage.save()
        finally:
            self._showing = False


def configure(app: QApplication) -> None:
    app.setApplicationName("levelgui")
    app.setOrganizationName("levelgui")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("levelgui")
    app.setWindowIcon(QIcon(str(resource("icons", "levelgui.svg"))))
    app.setStyle("Fusion")


def tune(app: QApplication) -> None:
    # Painting a table calls into Python a thousand times, and each call waits this long for a busy worker.
    sys.setswitchinterval(1e-5)
    Collector(app)


def open_window(app: QApplication, old: MainWindow | None = None) -> MainWindow:
    """A change of language or theme makes a new window, which carries on from the old one."""
    if old:
        old.shut_down()
    apply_appearance(app)
    window = MainWindow()
    sys.excepthook = ErrorHook(window)  # which also keeps the window alive
    window.menus.appearance_changed.connect(lambda: QTimer.singleShot(0, app, lambda: open_window(app, window)))
    window.show()
    if old:
        window.take_over(old)
        old.hide()
        old.deleteLater()
    return window


def run(files: Sequence[Path], example: bool) -> int:
    app = QApplication(sys.argv[:1])
    configure(app)
    tune(app)
    window = open_window(app)

    def start() -> None:
        Job(window).start(lambda _progress: imported("gui.workspaces.network"))  # while the user chooses a file
        window.storage.offer_recovery()
        if example:
            window.menus.open_example()
        if files:
            window.take_files(files)

    QTimer.singleShot(0, window, start)
    status = app.exec()
    join_workers()
    return status
