"""Waiting for work in the foreground, and showing how far work has come."""

from collections.abc import Callable
from typing import Any, Literal, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal, Slot
from PySide6.QtWidgets import QApplication, QDialog, QProgressBar, QWidget

from levelgui.gui.kit.jobs import Job, Task
from levelgui.gui.kit.widgets import button, column, label, row
from levelgui.i18n import _
from levelgui.progress import Cancelled, Progress

T = TypeVar("T")
Cancelling = Literal["at once", "when it stops", "never"]  # the last two for work that writes or prints
_DIALOG_AFTER_S = 0.5


def show_progress(bar: QProgressBar, progress: Progress) -> None:
    bar.setRange(0, 0 if progress.fraction is None else 100)
    bar.setValue(int(100 * (progress.fraction or 0)))


class JobBar(QProgressBar):
    """Shows while its job is at work."""

    def __init__(self, job: Job) -> None:
        super().__init__()
        self.job = job
        self.setFixedWidth(240)
        self.hide()
        timer = QTimer(self, interval=250)
        timer.timeout.connect(self._poll)
        timer.start()

    def _poll(self) -> None:
        self.setVisible(self.job.progress is not None)
        if self.job.progress:
            show_progress(self, self.job.progress)


class _Waiting(QDialog):
    def __init__(self, parent: QWidget | None, title: str, task: Task[Any], cancelling: Cancelling) -> None:
        super().__init__(parent)
        self.task, self.title, self.cancelling = task, title, cancelling
        self.setWindowTitle("levelgui")
        self.setMinimumWidth(360)
        self.stage, self.bar, cancel = label(title), QProgressBar(), button(_("Cancel"), self.reject)
        cancel.setEnabled(cancelling != "never")
        self.setLayout(column(self.stage, self.bar, row(None, cancel), margin=12))
        self.timer = QTimer(self, interval=100)
        self.timer.timeout.connect(self.poll)
        self.timer.start()

    def reject(self) -> None:
        if self.cancelling != "never":
            self.task.progress.cancelled = True
            self.poll()

    @Slot()
    def poll(self) -> None:
        progress = self.task.progress
        self.stage.setText(_("Stopping…") if progress.cancelled else progress.stage or self.title)
        show_progress(self.bar, progress)
        if self.task.ended or (progress.cancelled and self.cancelling == "at once"):
            self.timer.stop()
            self.accept()


class _Bell(QObject):
    rang = Signal(object)


def _paint_meanwhile(task: Task[Any], bell: _Bell, seconds: float) -> None:
    """Keys and clicks are kept for afterwards. A dialog would flash by and swallow them."""
    loop = QEventLoop()
    bell.rang.connect(loop.quit, Qt.ConnectionType.QueuedConnection)
    if not task.ended:
        QTimer.singleShot(round(seconds * 1e3), loop, loop.quit)
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        QApplication.restoreOverrideCursor()


def wait_for(
    parent: QWidget | None,
    title: str,
    work: Callable[[Progress], T],
    cancelling: Cancelling = "at once",
    typing: bool = False,
) -> T:
    """Return the work's result or raise what it raised, or Cancelled. The window keeps painting.

    If the user may be `typing` on, the dialog is put off for longer.
    """
    bell = _Bell()
    task = Task(work, bell.rang.emit)
    task.start()
    task.join(0.02)
    _paint_meanwhile(task, bell, _DIALOG_AFTER_S * (4 if typing else 1))
    if not task.ended:
        dialog = _Waiting(parent, title, task, cancelling)
        bell.rang.connect(dialog.poll, Qt.ConnectionType.QueuedConnection)
        dialog.exec()
        dialog.deleteLater()
    if task.progress.cancelled:
        task.let_go()  # so that the bell is not deleted on its thread
        raise Cancelled
    task.join()
    if task.error:
        raise task.error
    return task.result
