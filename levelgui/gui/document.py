"""The open project with its undo history, selection and background analysis."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Signal, Slot
from PySide6.QtGui import QUndoCommand, QUndoStack
from PySide6.QtWidgets import QWidget

from levelgui.gui.kit import Job, imported, wait_for
from levelgui.gui.office import new_project
from levelgui.i18n import _
from levelgui.model import Cycle, InputError, Project, Run
from levelgui.model.edits.project import place_marks
from levelgui.progress import Cancelled, Progress
from levelgui.report.document import Unit

if TYPE_CHECKING:
    from levelgui.engine.analysis import Analysis

Change = Callable[[Project], Project]
Places = dict[str, tuple[float, float]]
_LARGE = 4_000  # runs and stations together
_QUICK_RUNS = 2_000


@dataclass(frozen=True)
class Selection:
    runs: frozenset[int] = frozenset()
    marks: frozenset[str] = frozenset()
    polygon: int | None = None  # of the current analysis, if the runs were picked as one
    station: int | None = None  # of a single run: the one that was clicked


class _Step(QUndoCommand):
    def __init__(self, document: "Document", text: str, after: Project, cycle: int) -> None:
        super().__init__(text)
        self.document = document
        self.before, self.after = (document.project, document.cycle_index), (after, cycle)

    def redo(self) -> None:
        self.document.show(*self.after)

    def undo(self) -> None:
        self.document.show(*self.before)


class Document(QObject):
    changed = Signal()
    analysed = Signal()
    refreshed = Signal()  # after a change, when `lagging` is known
    placed = Signal()
    selected = Signal(object)  # the view that made the selection, which need not follow it
    revealed = Signal()  # bring the selection into view
    renewed = Signal()  # other contents altogether: views start afresh
    message = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = new_project()
        self.cycle_index = 0
        self.selection = Selection()
        self.analysis: Analysis | None = None  # the newest; it trails the project while work goes on
        self.problem = ""  # why there is no analysis
        self.lagging = False  # the analysis on show is of an earlier state, and will be for a while
        self.places: Places = {}
        self._unsaved_places: Places = {}
        self._placed: Project | None = None  # whose stored layout is what `places` shows
        self.file_data: dict[str, bytes] = {}  # of the files imported since the window opened, by SHA-256
        self.as_of: int | None = None  # the cycle that Monitoring shows, if not the last
        self.history = QUndoStack(self)
        self.analysis_job, self.layout_job = Job(self), Job(self)
        self.analysis_job.done.connect(self._take_analysis)
        self.analysis_job.refused.connect(self._drop_analysis)
        self.layout_job.done.connect(self._take_places)
        self.layout_job.busy_changed.connect(self._after_layout)
        self._analysis_due = False

    @property
    def cycle(self) -> Cycle:
        return self.project.cycles[self.cycle_index]

    @property
    def unit(self) -> Unit:
        return Unit.of(self.project.settings)

    @property
    def busy(self) -> bool:
        return bool(self.analysis_job.progress or self.layout_job.progress)

    @property
    def current_analysis(self) -> "Analysis | None":
        """The analysis, if it is of the project as it stands."""
        found = self.analysis
        if found and found.cycle is self.cycle:
            then, now = found.project, self.project
            same = then.settings == now.settings and then.marks is now.marks and then.decisions == now.decisions
            return found if same else None
        return None

    def selected_runs(self) -> list[Run]:
        return [run for run in self.cycle.runs if run.id in self.selection.runs] if self.selection.runs else []

    def reset(self, project: Project) -> None:
        self.history.clear()
        self.analysis, self.places, self._placed, self.selection = None, {}, None, Selection()
        self.show(project, 0)
        self.renewed.emit()

    def take_over(self, old: "Document") -> None:
        steps = [step for i in range(old.history.count()) if isinstance(step := old.history.command(i), _Step)]
        self.project, self.cycle_index = steps[0].before if steps else (old.project, old.cycle_index)
        self.blockSignals(True)
        for step in steps:
            self.history.push(_Step(self, step.text(), *step.after))
        self.history.setIndex(old.history.index())
        self.blockSignals(False)
        self.show(old.project, old.cycle_index)

    def choose_cycle(self, index: int) -> None:
        self.show(self.project, index)

    def base(self) -> Project:
        """What an edit starts from: the project with the sketch as it is on screen, so that nothing jumps."""
        return place_marks(self.project, self._unsaved_places, pinned=False)

    def apply(self, text: str, change: Change, cycle: int | None = None, long: bool = False) -> None:
        """Make one undo step. Changes nothing if the edit raises InputError or is Cancelled.

        On a large project, or if it is `long`, the change runs on a worker: it must leave widgets alone.
        """
        start, places = self.project, self._unsaved_places

        def work(_progress: object = None) -> tuple[Project, Project]:
            base = place_marks(start, places, pinned=False)
            return base, change(base)

        if long or sum(1 + len(run.stations) for run in start.all_runs()) > _LARGE:
            base, changed = wait_for(cast(QWidget, self.parent()), text, work, typing=not long)
        else:
            base, changed = work()
        if self.project is start:
            self.commit(text, base, changed, cycle)
        else:  # another edit got in while this one was waited for
            self.apply(text, change, cycle, long)

    def commit(self, text: str, base: Project, changed: Project, cycle: int | None = None) -> None:
        if changed != base:
            self.history.push(_Step(self, text, changed, self.cycle_index if cycle is None else cycle))

    def edit(self, text: str, change: Change) -> bool:
        """As `apply`, with a refusal shown to the user."""
        try:
            self.apply(text, change)
        except InputError as error:
            self.message.emit(str(error))
            return False
        except Cancelled:
            return False
        return True

    def show(self, project: Project, cycle: int) -> None:
        self._call_off()  # at once: a view may wait for a worker below, which would let old results in
        cycle = min(cycle, len(project.cycles) - 1)
        if cycle != self.cycle_index:
            self.analysis = None
        count = len(self.cycle.runs)
        self.project, self.cycle_index, self._unsaved_places = project, cycle, {}
        placed = self._placed
        same = placed and placed.layout is project.layout and placed.marks is project.marks
        joined = 0 < len(project.cycles[cycle].runs) != count < 60  # a new run may pass through a mark
        if not same or joined or list(self.places) != project.mark_names(cycle):
            self.places, self._placed = self.places | project.known_places(), None
        before = self.selection
        self.selection = Selection(
            before.runs and before.runs.intersection(run.id for run in self.cycle.runs),
            before.marks and before.marks.intersection(project.mark_names(cycle)),
        )
        self.changed.emit()
        if self.analysis is None:
            self.lagging = False
            self.analysed.emit()
        if self.selection != before:
            self.selected.emit(None)
        self.refresh()

    def refresh(self) -> None:
        """One worker at a time, since two slow each other and the window: whichever is soon done goes first."""
        project, cycle, shown = self.project, self.cycle_index, self.places

        def lay_out(progress: Progress) -> tuple[Places, Places]:
            progress.step(_("Arranging the marks…"))
            places = imported("drawing.placement").place(project, cycle, progress)
            stored = {name: (position.x, position.y) for name, position in project.layout.items()}
            same = places == shown and list(places) == list(shown)
            return shown if same else places, {name: xy for name, xy in places.items() if stored.get(name) != xy}

        self._call_off()
        if self.current_analysis or len(self.cycle.runs) > _QUICK_RUNS:
            self._analysis_due = not self.current_analysis
        else:
            self._analyse()
            self.analysis_job.wait_if_quick(0.1)
        if self._placed is None:
            self.layout_job.start(lay_out)
        self._after_layout()
        self.lagging = self.analysis is not None and self.current_analysis is None
        self.refreshed.emit()

    def _analyse(self) -> None:
        project, cycle = self.project, self.cycle_index
        self.analysis_job.start(lambda progress: imported("engine.analysis").analyze(project, cycle, progress))

    def _after_layout(self) -> None:
        if self._analysis_due and not self.layout_job.progress:
            self._analysis_due = False
            self._analyse()

    def _call_off(self) -> None:
        self._analysis_due = False
        self.layout_job.cancel()
        self.analysis_job.cancel()

    def cancel(self) -> None:
        wanted = self._analysis_due or self.analysis_job.progress
        self._call_off()
        if wanted:
            self._drop_analysis(_("The analysis was stopped. Change a setting, or press F5 to run it again."))

    def select(
        self,
        runs: Iterable[int] = (),
        marks: Iterable[str] = (),
        polygon: int | None = None,
        by: object = None,
        station: int | None = None,
    ) -> None:
        selection = Selection(frozenset(runs), frozenset(marks), polygon, station)
        if selection != self.selection:
            self.selection = selection
            self.selected.emit(by)

    def reveal(self, runs: Iterable[int] = (), marks: Iterable[str] = ()) -> None:
        self.select(runs, marks)
        self.revealed.emit()

    @Slot(object)
    def _take_analysis(self, analysis: "Analysis") -> None:
        self.analysis, self.problem, self.lagging = analysis, "", False
        self.selection = Selection(self.selection.runs, self.selection.marks)
        self.analysed.emit()
        for _level in range(5):  # new texts move the panes about, and they would be painted before and after
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)

    @Slot(str)
    def _drop_analysis(self, problem: str) -> None:
        self.analysis, self.problem, self.lagging = None, problem, False
        self.analysed.emit()

    @Slot(object)
    def _take_places(self, result: tuple[Places, Places]) -> None:
        self.places, self._unsaved_places = result
        self._placed = None if self._unsaved_places else self.project
        self.placed.emit()
