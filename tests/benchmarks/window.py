"""The window's response times. Needs a screen, or Xvfb. Run: python -m tests.benchmarks.window [PART ...]"""

import random
import statistics
import subprocess
import sys
import time
from functools import partial

from PySide6.QtCore import Qt

from levelgui.model.edits.runs import change_runs
from tests.benchmarks.bench import SHAPES, against, bench, pace, project
from tests.benchmarks.logs import FORMATS, write_log
from tests.benchmarks.shapes import town

START = """
import sys
from PySide6.QtCore import QTimer
from levelgui.cli import main
from levelgui.gui.shell.welcome import Welcome
Welcome.paintEvent = lambda *_: QTimer.singleShot(0, lambda: __import__("os")._exit(0))
main([])
"""
EDITS = {
    "Δh": lambda run, rng: {"dh_m": run.dh_m + rng.uniform(-1e-5, 1e-5)},
    "weight": lambda run, _rng: {"station_count": run.station_count + 1},
    "disable": lambda _run, _rng: {"enabled": False},
}


def start(_bench):
    times = []
    for _ in range(5):
        begun = time.perf_counter()
        subprocess.run([sys.executable, "-c", START], check=True)
        times.append(time.perf_counter() - begun)
    print(f"start to an empty window: {statistics.median(times):.2f} s")


def edit_times(bench, changes, rng):
    """Each edit is made on another run, and undone."""
    times = []
    for run in rng.sample(bench.document.cycle.runs, 9):
        change = partial(change_runs, ids=[run.id], **changes(run, rng))
        times.append(bench.timed(partial(bench.document.apply, "edit", change)).seconds)
        bench.timed(bench.document.history.undo)
    return f"{statistics.median(times) * 1e3:4.0f} ({max(times) * 1e3:3.0f}){'!' * (statistics.median(times) > 0.15)}"


def edits(bench):
    panes, rng = bench.window.desk.network.panes, random.Random(1)
    print(f"{'edit among 1,000 runs, ms: median (slowest), ! over 150':<46}" + "".join(f"{kind:>12}" for kind in EDITS))
    for shape in (*SHAPES, town):
        for blunders, pane in ((0, 0), (1, 0), (1, 1), (1, 2), (1, 3)):
            panes.setCurrentIndex(pane)
            bench.timed(partial(bench.document.reset, project(shape, 1_000, blunders)))
            bench.timed(lambda: bench.document.reset(bench.document.base()))  # with its layout, as a saved project is
            what = f"  {shape.__name__}, {'a blunder' if blunders else 'clean'}, {panes.tabText(pane)}"
            times = "".join(f"{edit_times(bench, changes, rng):>12}" for changes in EDITS.values())
            print(f"{what:<46}{times}   pace {pace():.0f}", flush=True)
    panes.setCurrentIndex(0)


def canvas(bench):
    view = bench.window.desk.canvas
    for shape in SHAPES:
        big, frames = project(shape, 20_000), []
        what = f"analyse and lay out, {shape.__name__}, {len(big.cycles[0].runs)} runs"
        bench.report(what, partial(bench.document.reset, big))
        for factor in [1.12] * 30 + [1 / 1.12] * 30:
            begun = time.perf_counter()
            view.camera.centre = view.camera.centre + 3 / view.camera.scale
            view.zoom(factor)
            view.repaint()
            frames.append(time.perf_counter() - begun)
        print(f"  pan and zoom: {1 / statistics.mean(frames):.0f} frames a second, slowest {max(frames) * 1e3:.0f} ms")


def imports(bench):
    for count, budget in ((10_000, 2), (100_000, 15)):
        for suffix in FORMATS:
            log = write_log(bench.folder, suffix, count)
            bench.timed(bench.window.storage.new)
            what = f"import and analyse {count:,} stations, {suffix}"
            (timing,) = bench.report(what, partial(bench.window.take_files, [log]))
            print(f"  of which the import: {against(timing.returned, budget)}")


def stations(bench):
    window, saved = bench.window, bench.folder / "big.lvl"
    bench.timed(window.storage.new)
    bench.timed(partial(window.take_files, [write_log(bench.folder)]))
    bench.report("save", partial(window.storage.save_to, saved), 3)
    for _ in range(3):
        bench.timed(window.menus.open_example)
        (timing,) = bench.report("open and analyse", partial(window.storage.open, saved))
        print(f"  of which the opening: {timing.returned * 1e3:.0f} ms")
    tables = window.desk.network.tables
    tables.runs.setFocus()
    bench.report("show the stations", partial(tables.setCurrentWidget, tables.stations))
    bench.window.activateWindow()
    bench.report("click the filter, which prepares it in the background", tables.filter.setFocus)
    bench.report("filter", partial(tables.filter.setText, "P1"))
    bench.report("  type another letter", partial(tables.filter.setText, "P12"))
    bench.report("  clear the filter", tables.filter.clear)
    for index, column in enumerate(tables.stations.rows.columns):
        bench.report(f"sort by {column.title}", partial(tables.stations.sortByColumn, index, Qt.SortOrder(1)))
    bench.report("select all", tables.stations.selectAll)
    tables.stations.sortByColumn(-1, Qt.SortOrder(0))
    tables.setCurrentIndex(0)


def main():
    parts = {part.__name__: part for part in (start, edits, canvas, imports, stations)}
    with bench() as made:
        made.report("first example, which loads the engine", made.window.menus.open_example)
        for name in sys.argv[1:] or parts:
            print(f"pace {pace():.0f} ms")
            parts[name](made)


if __name__ == "__main__":
    main()
