"""The real window with a stopwatch, and the projects that it is timed on."""

import contextlib
import faulthandler
import statistics
import tempfile
import time
import timeit
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QEventLoop, QSettings, QStandardPaths, Qt, QTimer
from PySide6.QtWidgets import QApplication

from levelgui.gui.kit import Job, join_workers
from levelgui.gui.kit.jobs import TO_SHOW
from levelgui.gui.shell import app as application
from tests.benchmarks.shapes import grid, national, network, small_cycles, town
from tests.support import project_of

SHAPES = (grid, national, small_cycles)
_MARKS = {  # that give about so many runs
    1_000: {grid: 530, national: 1200, small_cycles: 750, town: 1000},
    20_000: {grid: 10_000, national: 20_000, small_cycles: 15_000},
}


def project(shape, runs, blunders=0):
    return project_of(*network(shape, _MARKS[runs][shape], blunders))


def pace():
    """Milliseconds for a fixed loop of Python: a shared machine's speed changes from minute to minute."""
    return statistics.median(timeit.repeat("x = 0\nfor i in range(200_000): x += i", number=1, repeat=5)) * 1e3


def against(seconds, budget):
    return f"{seconds:.2f} s, {'within' if seconds <= budget else 'OVER'} the budget of {budget} s"


class Timing(NamedTuple):
    seconds: float  # until all work is done and painted
    pause: float  # the longest that the GUI thread was blocked
    returned: float  # until the command itself was done, with the analysis perhaps still to come


class Bench:
    def __init__(self, folder, trace=None):
        """With `trace`, a pause of that many seconds prints where every thread is."""
        self.folder, self.trace, self.app = folder, trace, QApplication([])
        application.configure(self.app)
        application.tune(self.app)
        self.window = application.open_window(self.app)
        self.window.storage.may_discard = lambda: True
        self.window.showNormal()
        self.window.resize(1366, 730)
        self.document, self.beat, self.pause = self.window.document, time.perf_counter(), 0.0
        self.heart = QTimer(interval=10, timerType=Qt.TimerType.PreciseTimer)
        self.heart.timeout.connect(self._tick)

    def _tick(self):
        now = time.perf_counter()
        self.pause, self.beat = max(self.pause, now - self.beat), now
        if self.trace:
            faulthandler.dump_traceback_later(self.trace)

    def _busy(self):
        autosave = self.window.storage.autosave
        drawing = any(timer.isActive() for timer in self.timers)
        return drawing or any(job.progress for job in self.jobs if job.parent() is not autosave)

    def timed(self, action):
        """The action starts from the event loop, as a click does."""
        self.app.processEvents()
        self.heart.start()
        start = self.beat = time.perf_counter()
        self._tick()
        self.pause = 0.0
        action()
        returned = time.perf_counter() - start
        self.app.processEvents()
        self.jobs = self.window.findChildren(Job)
        self.timers = self.window.findChildren(QTimer, TO_SHOW)
        while self._busy():
            self.app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        self.app.processEvents()
        self.app.processEvents()
        self._tick()
        self.heart.stop()
        faulthandler.cancel_dump_traceback_later()
        return Timing(time.perf_counter() - start, self.pause, returned)

    def report(self, what, action, repeats=1):
        timings = [self.timed(action) for _ in range(repeats)]
        middle, pause = statistics.median(t.seconds for t in timings), max(t.pause for t in timings)
        print(f"{what:<58}{middle * 1e3:7.0f} ms   longest pause {pause * 1e3:4.0f} ms", flush=True)
        return timings


@contextlib.contextmanager
def bench(trace=None):
    """Leaves the user's own settings and recovery files alone."""
    with tempfile.TemporaryDirectory() as folder:
        QStandardPaths.setTestModeEnabled(True)
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        made = Bench(Path(folder), trace)
        try:
            yield made
        finally:
            made.window.shut_down()
            join_workers()
