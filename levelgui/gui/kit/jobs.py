"""Work off the GUI thread.

Work that only computes is let go at once when it is cancelled. Its thread ends at its next step, unheard.
"""

import contextlib
import threading
import time
from collections.abc import Callable
from math import inf
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal, Slot

from levelgui.model import InputError
from levelgui.progress import Progress

T = TypeVar("T")
TO_SHOW = "more to show"


class Task(threading.Thread, Generic[T]):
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


def workers() -> list[Task[Any]]:
    return [thread for thread in threading.enumerate() if isinstance(thread, Task)]


def join_workers() -> None:
    """Before the process ends: a thread must not be inside a library while that unloads."""
    for worker in workers():
        worker.join()


def next_turn(parent: QObject, step: Callable[[], object]) -> QTimer:
    """For what is left to show, once clicks and repaints have had their turn. Tests find it by its name."""
    timer = QTimer(parent, singleShot=True, interval=10)
    timer.setObjectName(TO_SHOW)
    timer.timeout.connect(step)
    return timer


class Job(QObject):
    """Does one thing at a time, and only the newest request counts: stale results are dropped."""

    done = Signal(object)
    refused = Signal(str)
    busy_changed = Signal()
    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: Task[Any] | None = None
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
        self._task = Task(work, self._finished.emit) if work else None
        self._soon.start()

    def _launch(self) -> None:
        if self._task and not self._task.ident:
            self._task.start()

    @Slot(object)
    def _collect(self, task: Task[Any]) -> None:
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
