"""Work off the GUI thread: the one place for progress and cancellation.

Work that only computes is let go at once when it is cancelled. Its thread ends at its next step, unheard.
"""

import contextlib
import threading
import time
from collections.abc import Callable
from math import inf
from typing import Any, Generic, Literal, TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, QObject, Qt, QTimer, Signal, Slot
from PySide6.QtWidgets import QApplication, QDialog, QProgressBar, QWidget

from levelgui.gui.widgets import button, column, label, row
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import Cancelled, Progress

T = TypeVar("T")
Cancelling = Literal["at once", "when it stops", "never"]  # the last two for work that writes or prints
_DIALOG_AFTER_S = 0.5


class _Task(threading.Thread, Generic[T]):
    def __init__(self, work: Callable[[Progress], T], finished: Callable[[Any], None] | None = None) -> None:
        super().__init__(daemon=True, name="levelgui-worker")
        self.work, self._finished, self._lock = work, finished, threading.Lock()
        self.progress = Progress()
        self.error: BaseException | None = None
        self.result: T
        self.took, self.ended = inf, False

    def run(self) -> None:
        start = time.thread_time()
        try:
            self.result = self.progress.run(self.work)
            self.took = time.thread_time() - start
        except BaseException as error:  # raised again on the GUI thread
            self.error = error
        self.ended = True
        with self._lock, contextlib.suppress(RuntimeError):  # the listener may have been deleted
            if self._finished:
                self._finished(self)

    def let_go(self) -> None:
        with self._lock:
            self.progress.cancelled, self._finished = True, None


def join_workers() -> None:
    """Before the process ends: a thread must not be inside a library while that unloads."""
    for thread in threading.enumerate():
        if isinstance(thread, _Task):
            thread.join()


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
        # Work starts after the repaint that its cause asked for: beside a worker, painting takes twice as long.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._launch)
        self._finished.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    @property
    def progress(self) -> Progress | None:
        """None when idle."""
        return self._task.progress if self._task else None

    def start(self, work: Callable[[Progress], Any]) -> None:
        self._next = work
        if self._task and self._task.ident:
            self._task.progress.cancelled = True  # and waited for, since two workers slow each other and the window
        else:
            self._begin()
            self.busy_changed.emit()

    def wait(self, seconds: float) -> None:
        """A result that comes within this time shows in the same repaint as its cause."""
        end = time.monotonic() + seconds
        while self._task and (left := end - time.monotonic()) > 0:
            self._launch()
            self._task.join(left)
            QCoreApplication.sendPostedEvents(self, QEvent.Type.MetaCall)

    def wait_if_quick(self, seconds: float) -> None:
        if self._took < seconds:
            self.wait(seconds)

    def cancel(self) -> None:
        if self._task:
            self._task.let_go()
            self._task = self._next = None
            self.busy_changed.emit()

    def stop(self) -> None:
        """For work that writes: when this returns, it has ended."""
        task = self._task
        self.cancel()
        if task and task.ident:
            task.join()

    def _begin(self) -> None:
        work, self._next = self._next, None
        self._task = _Task(work, self._finished.emit) if work else None
        self._soon.start()

    def _launch(self) -> None:
        if self._task and not self._task.ident:
            self._task.start()

    @Slot(object)
    def _collect(self, task: _Task[Any]) -> None:
        if task is not self._task:
            return
        task.join()
        self._begin()
        try:
            if task.progress.cancelled:
                return
            self._took = task.took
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
    def __init__(self, parent: QWidget | None, title: str, task: _Task[Any], cancelling: Cancelling) -> None:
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


def _paint_meanwhile(task: _Task[Any], bell: _Bell, seconds: float) -> None:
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
    task = _Task(work, bell.rang.emit)
    task.start()
    task.join(0.04)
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
