"""Commands on large projects: how long the window is blocked, and how long cancelled work could run on.

Needs a screen, or Xvfb. Run: python -m tests.benchmarks.pauses [--trace SECONDS] [PROJECT ...]
"""

import argparse
import time
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QTabWidget

from levelgui.gui.kit import jobs
from levelgui.model.edits.project import change_settings
from levelgui.model.edits.runs import change_runs, delete_runs
from levelgui.progress import Progress
from tests.benchmarks.bench import SHAPES, bench, pace, project
from tests.benchmarks.logs import write_log

BUDGET = 0.5  # seconds, at 20,000 runs


class Gaps:
    """The longest time for which a worker did not look whether it was cancelled."""

    def __init__(self):
        self.longest, self._last = 0.0, {}
        step, run = Progress.step, jobs.Task.run

        def watched_step(progress, *arguments, **named):
            self._look(progress)
            step(progress, *arguments, **named)

        def watched_run(task):
            self._last[task.progress] = time.perf_counter()
            run(task)
            self._look(task.progress)

        Progress.step, jobs.Task.run = watched_step, watched_run

    def _look(self, progress):
        if progress in self._last:
            now = time.perf_counter()
            self.longest, self._last[progress] = max(self.longest, now - self._last[progress]), now


class Sweep:
    def __init__(self, bench):
        self.bench, self.window, self.document = bench, bench.window, bench.document
        self.gaps, self.rows = Gaps(), []
        self.agree = QTimer(interval=20)
        self.agree.timeout.connect(self._agree)
        self.agree.start()

    def _agree(self):
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            box.defaultButton().click()

    def do(self, what, action):
        self.gaps.longest = 0.0
        timing = self.bench.timed(action)
        self.rows.append((timing.pause, self.gaps.longest, what))
        print(
            f"  {what:<44}{timing.seconds * 1e3:7.0f} ms   pause {timing.pause * 1e3:5.0f} "
            f"ms{'!' * (timing.pause > BUDGET):1}"
            f"   cancel {self.gaps.longest * 1e3:5.0f} ms",
            flush=True,
        )

    def command(self, what, action):
        self.do(what, partial(self.window.perform, action))

    def dialog(self, what, action, **typed):
        self.command(what, action)
        dialog = QApplication.activeModalWidget()
        for key, text in typed.items():
            dialog.form.set(key, text)
        self.do(f"{what}: {'OK' if typed else 'Cancel'}", dialog.accept if typed else dialog.reject)

    def writing(self, what, action, name):
        QFileDialog.getSaveFileName = lambda *_: (str(self.bench.folder / name), "")
        self.command(what, action)

    def tabs(self, within):
        for tabs in [within] * isinstance(within, QTabWidget) + within.findChildren(QTabWidget):
            for index in [*range(1, tabs.count()), 0] if tabs.isVisible() else ():
                self.do(f"tab {tabs.tabText(index)}", partial(tabs.setCurrentIndex, index))

    def looking(self):
        network, document = self.window.desk.network, self.document
        self.tabs(network)
        for index, view in enumerate(network.tables.views):
            network.tables.setCurrentIndex(index)
            name = view.accessibleName()
            for column in (0, 4, len(view.rows.columns) - 1):
                self.do(f"{name}: sort by column {column}", partial(view.sortByColumn, column, Qt.SortOrder(0)))
            self.do(f"{name}: filter", partial(network.tables.filter.setText, "1"))
            gone = partial(delete_runs, ids=[document.cycle.runs[3].id])
            self.command(f"{name}: delete a run, sorted and filtered", partial(document.edit, "edit", gone))
            self.command("undo", document.history.undo)
            self.do(f"{name}: clear the filter", network.tables.filter.clear)
            self.do(f"{name}: select all", view.selectAll)
            self.command(f"{name}: copy", view.copy)
            self.writing(f"{name}: export", view.export, "table.xlsx")
            self.do(f"{name}: unsort", partial(view.sortByColumn, -1, Qt.SortOrder(0)))
        network.tables.setCurrentIndex(0)
        for pane in (network.polygons, network.reliability):
            network.panes.setCurrentWidget(pane)
            for column in (0, 1):
                self.do(f"pane: sort by column {column}", partial(pane.table.sortByColumn, column, Qt.SortOrder(0)))
            self.do("pane: select all", pane.table.selectAll)
            self.do("select one run", partial(document.reveal, [document.cycle.runs[5].id]))
        network.panes.setCurrentIndex(0)
        self.do("fit", self.window.desk.canvas.fit)

    def editing(self):
        document, common, desk, canvas = self.document, self.window.common, self.window.desk, self.window.desk.canvas
        run = document.cycle.runs[7]
        for pane in range(4):
            self.window.desk.network.panes.setCurrentIndex(pane)
            self.window.desk.network.tables.setCurrentIndex(pane % 3)
            change = partial(change_runs, ids=[run.id], dh_m=run.dh_m + (pane + 1) * 1e-5)
            self.command(f"edit a Δh, pane {pane}", partial(document.edit, "edit", change))
        self.window.desk.network.panes.setCurrentIndex(0)
        self.command("undo", document.history.undo)
        document.select([run.id], [run.start])
        self.dialog("add a run", partial(canvas.runs.add, run.start), end="new", dh_m="1", station_count="2")
        document.select(marks=[run.start])
        self.dialog("rename a mark", canvas.marks.edit, name="renamed")
        self.dialog("fix a mark", canvas.marks.edit, height_m="100")
        self.dialog("find a mark", canvas.marks.find, name="12")
        self.dialog("settings", common.settings.trigger)
        self.command("turning points", partial(document.edit, "e", partial(change_settings, turning_points="numeric")))
        everything = ([run.id for run in document.cycle.runs], document.project.mark_names(0))
        for what, action in (
            ("disable", canvas.runs.toggle),
            ("reverse", canvas.runs.reverse),
            ("restore", canvas.runs.restore),
            ("make datum points of", partial(canvas.marks.set_role, "datum")),
            ("delete", canvas.marks.delete),
        ):
            before = document.history.index()
            self.do("select everything", partial(document.select, *everything))
            self.command(f"{what} everything", action)
            self.command("undo", partial(document.history.setIndex, before))
        self.do("arrange", desk.arrange.trigger)

    def files(self):
        window, storage = self.window, self.window.storage
        self.do("autosave", storage.autosave.flush)
        self.command("save", partial(storage.save_to, self.bench.folder / "big.lvl"))
        self.command("open", partial(storage.open, self.bench.folder / "big.lvl"))
        for name in ("heights.xlsx", "network.gkf", "network.dxf"):
            self.writing(f"export {name}", window.common.export_network.trigger, name)
        for name in ("sketch.png", "sketch.svg"):
            self.writing(f"export {name}", window.desk.canvas.export, name)
        self.dialog("print preview", window.desk.show_report)

    def workspaces(self):
        cycles = self.document.project.cycles
        again = replace(cycles[0], name="2", runs=tuple(replace(run, id=run.id + 10**6) for run in cycles[0].runs))
        self.command("second cycle", partial(self.document.edit, "e", lambda p: replace(p, cycles=(*cycles, again))))
        for key in ("monitoring", "planning", "plane", "network"):
            self.do(f"workspace {key}", partial(self.window.desk.show_workspace, key))
            if key != "network":
                self.tabs(self.window.desk.workspace(key))

    def importing(self, log):
        self.bench.timed(self.window.storage.new)
        self.do("import, asking", partial(self.window.take_files, [log], always_ask=True))
        dialog = QApplication.activeModalWidget()
        self.tabs(dialog)
        self.do("import: OK", dialog.accept)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("projects", nargs="*", default=[*(shape.__name__ for shape in SHAPES), "stations"])
    parser.add_argument("--parts", nargs="*", default=["looking", "editing", "files", "workspaces"])
    parser.add_argument("--trace", type=float)
    options = parser.parse_args()
    with bench(options.trace) as made:
        sweep = Sweep(made)
        sweep.command("first example, which loads the engine", made.window.menus.open_example)
        for name in options.projects:
            print(f"{name}, pace {pace():.0f} ms")
            if name == "stations":
                sweep.importing(write_log(made.folder))
            else:
                big = project(next(shape for shape in SHAPES if shape.__name__ == name), 20_000, blunders=3)
                sweep.do("show", partial(made.document.reset, big))
            for part in options.parts:
                getattr(sweep, part)()
        print(f"{len(sweep.rows)} commands, {sum(row[0] > BUDGET for row in sweep.rows)} with a pause over {BUDGET} s")
        for title, position in (("pause", 0), ("run after a cancel", 1)):
            worst = max(sweep.rows, key=lambda row: row[position])
            print(f"longest {title}: {worst[position] * 1e3:.0f} ms, {worst[2]}")


if __name__ == "__main__":
    main()
