"""Work off the GUI thread: the one place for progress and cancellation."""

import threading
import time
from collections.abc import Callable
from math import inf
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal, Slot
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from levelgui.gui.widgets import button, column, label, row
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import Cancelled, Progress

T = TypeVar("T")


class _Task(threading.Thread, Generic[T]):
    def __init__(self, work: Callable[[Progress], T], finished: Callable[[Any], None] | None = None) -> None:
        super().__init__(daemon=True, name="levelgui-worker")
        self.work, self.finished = work, finished
        self.progress = Progress()
        self.error: BaseException | None = None
        self.result: T
        self.took = inf

    def run(self) -> None:
        start = time.thread_time()
        try:
            self.result = self.work(self.progress)
            self.took = time.thread_time() - start
        except BaseException as error:  # raised again on the GUI thread
            self.error = error
        if self.finished:
            self.finished(self)


class Job(QObject):
    """Does one thing at a time, and only the newest request counts: stale results are dropped."""

    done = Signal(object)
    refused = Signal(str)
    busy_changed = Signal()
    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: _Task[Any] | None = None
        self._next: Callable[[Progress], Any] | None = None
        self._took = inf
        self._finished.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    @property
    def progress(self) -> Progress | None:
        """None when idle."""
        return self._task.progress if self._task else None

    def start(self, work: Callable[[Progress], Any]) -> None:
        self.cancel()
        self._next = work
        if self._task is None:
            self._begin()
            self.busy_changed.emit()

    def finish_if_quick(self, seconds: float) -> None:
        """Wait this long, if the last work took no longer. The result then shows in the same repaint as its cause."""
        if self._task and self._took < seconds:
            self._task.join(seconds)
            QCoreApplication.sendPostedEvents(self, QEvent.Type.MetaCall)

    def cancel(self) -> None:
        self._next = None
        if self._task:
            self._task.progress.cancelled = True

    def stop(self) -> None:
        self.cancel()
        if self._task:
            self._task.join()

    def _begin(self) -> None:
        work, self._next = self._next, None
        self._task = _Task(work, self._finished.emit) if work else None
        if self._task:
            self._task.start()

    @Slot(object)
    def _collect(self, task: _Task[Any]) -> None:
        task.join()
        self._took = inf if task.progress.cancelled else task.took
        self._begin()
        try:
            if task.progress.cancelled:
                return
            if isinstance(task.error, InputError):
                self.refused.emit(str(task.error))
            elif task.error:
                raise task.error
            else:
                self.done.emit(task.result)
        finally:
            self.busy_changed.emit()


def show_progress(bar: QProgressBar, progress: Progress) -> None:
    bar.setRange(0, 0 if progress.fraction is None else 100)
    bar.setValue(int(100 * (progress.fraction or 0)))


class _Waiting(QDialog):
    def __init__(self, parent: QWidget | None, title: str, task: _Task[Any]) -> None:
        super().__init__(parent)
        self.task, self.title = task, title
        self.setWindowTitle("levelgui")
        self.setMinimumWidth(360)
        self.stage, self.bar = label(title), QProgressBar()
        self.setLayout(column(self.stage, self.bar, row(None, button(_("Cancel"), self.reject)), margin=12))
        self.timer = QTimer(self, interval=30)
        self.timer.timeout.connect(self._poll)
        self.timer.start()

    def reject(self) -> None:
        self.task.progress.cancelled = True  # the dialog closes when the work has stopped

    def _poll(self) -> None:
        progress = self.task.progress
        self.stage.setText(_("Stopping…") if progress.cancelled else progress.stage or self.title)
        show_progress(self.bar, progress)
        if not self.task.is_alive():
            self.timer.stop()
            self.accept()


def wait_for(parent: QWidget | None, title: str, work: Callable[[Progress], T], cancellable: bool = True) -> T:
    """Return the work's result or raise what it raised, Cancelled included. The window keeps painting."""
    task = _Task(work)
    task.start()
    task.join(0.1)
    if task.is_alive():
        dialog = _Waiting(parent, title, task)
        dialog.exec()
        dialog.deleteLater()
        task.join()
    if task.error:
        raise task.error
    if task.progress.cancelled and cancellable:
        raise Cancelled
    return task.result
