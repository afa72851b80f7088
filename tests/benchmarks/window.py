"""The window's response times. Needs a screen, or Xvfb. Run: python -m tests.benchmarks.window"""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from levelgui.gui import app as application
from levelgui.gui.jobs import Job
from levelgui.model.edits.runs import change_runs
from tests.benchmarks.shapes import grid, national, network, small_cycles
from tests.support import grid_pairs, gsi_line, gsi_rows, project_of

START = """
import sys
from PySide6.QtCore import QTimer
from levelgui.cli import main
from levelgui.gui.welcome import Welcome
Welcome.paintEvent = lambda *_: QTimer.singleShot(0, lambda: __import__("os")._exit(0))
main([])
"""


class Bench:
    def __init__(self):
        self.app = QApplication([])
        application.configure(self.app)
        application.tune(self.app)
        self.window = application.open_window(self.app)
        self.window.storage.may_discard = lambda: True
        self.window.showNormal()
        self.window.resize(1366, 730)
        self.document, self.beat, self.stall = self.window.document, time.perf_counter(), 0.0
        self.heart = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self.heart.timeout.connect(self.tick)
        self.heart.start()

    def tick(self):
        now = time.perf_counter()
        self.stall, self.beat = max(self.stall, now - self.beat), now

    def timed(self, action):
        """Seconds until all work is done and painted, and the longest that the GUI thread was blocked."""
        self.app.processEvents()
        start = self.beat = time.perf_counter()
        self.stall, jobs = 0.0, self.window.findChildren(Job)
        action()
        self.app.processEvents()
        while any(job.progress for job in jobs if job is not self.window.storage.autosave._job):
            self.app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        self.app.processEvents()
        self.app.processEvents()
        self.tick()
        return time.perf_counter() - start, self.stall

    def report(self, what, action, repeats=1):
        results = [self.timed(action) for _ in range(repeats)]
        print(
            f"{what:<58}{statistics.median(r[0] for r in results) * 1e3:7.0f} ms   blocked "
            f"{max(r[1] for r in results) * 1e3:4.0f} ms",
            flush=True,
        )

    def edits(self, shape):
        self.timed(
            lambda: self.document.reset(project_of(*network(shape, {grid: 530, national: 1200}.get(shape, 750))))
        )
        runs = self.document.cycle.runs

        def edit():
            run = random.choice(runs)
            self.document.apply("edit", lambda p: change_runs(p, [run.id], dh_m=run.dh_m + random.uniform(-1e-5, 1e-5)))

        def reweight():
            run = random.choice(runs)
            self.document.apply("edit", lambda p: change_runs(p, [run.id], station_count=run.station_count + 1))

        self.report(f"edit a Δh, {shape.__name__}, {len(runs)} runs", edit, 15)
        self.report("  edit a weight", reweight, 5)

    def canvas(self, shape):
        project = project_of(*network(shape, {grid: 10_000, national: 20_000}.get(shape, 15_000)))
        self.report(
            f"analyse and lay out, {shape.__name__}, {len(project.cycles[0].runs)} runs",
            lambda: self.document.reset(project),
        )
        canvas, frames = self.window.canvas, []
        for factor in [1.12] * 30 + [1 / 1.12] * 30:
            start = time.perf_counter()
            canvas.camera.centre = canvas.camera.centre + 3 / canvas.camera.scale
            canvas.zoom(factor)
            canvas.repaint()
            frames.append(time.perf_counter() - start)
        print(
            f"  pan and zoom: {1 / statistics.mean(frames):.0f} frames a second, slowest frame {max(frames) * 1e3:.0f} "
            f"ms"
        )

    def stations(self, folder):
        rng, pairs = random.Random(1), grid_pairs(51)[:5000]
        heights = {name: rng.uniform(0, 3) for pair in pairs for name in pair}
        blocks = []
        for a, b in pairs:
            rises = [rng.uniform(-0.4, 0.4) for _ in range(20)]
            closing = (heights[b] - heights[a] + rng.gauss(0, 0.001) - sum(rises)) / 20
            blocks += gsi_line([a, *map(str, range(1, 20)), b], [round(rise + closing, 5) for rise in rises])
        log = folder / "big.gsi"
        log.write_text("".join(gsi_rows(*blocks[i : i + 9000]) for i in range(0, len(blocks), 9000)))
        self.timed(self.window.storage.new)
        self.report("import and analyse 100,000 stations", lambda: self.window.take_files([log]))
        self.report("save", lambda: self.window.storage.save_to(folder / "big.lvl"))
        self.report("open and analyse", lambda: self.window.storage.open(folder / "big.lvl"))
        tables = self.window.network.tables
        self.report("show the stations", lambda: tables.setCurrentWidget(tables.stations))
        for column, name in ((1, "text"), (3, "readings"), (7, "rises")):
            self.report(
                f"sort by {name}",
                lambda column=column: tables.stations.sortByColumn(column, Qt.SortOrder.AscendingOrder),
            )
        QTest.qWait(2000)  # the filter is prepared while the user reaches for it
        self.report("filter", lambda: tables.filter.setText("P1"))
        self.report("clear the filter", tables.filter.clear)
        self.report("select all", tables.stations.selectAll)


def main():
    starts = []
    for _ in range(3):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", START], check=True)
        starts.append(time.perf_counter() - start)
    print(f"start to an empty window: {statistics.median(starts):.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        bench = Bench()
        bench.report("first example, which loads the engine", bench.window.open_example)
        for part in (bench.edits, bench.canvas):
            for shape in (grid, national, small_cycles):
                part(shape)
        bench.stations(Path(folder))
        bench.window.shut_down()


if __name__ == "__main__":
    main()
