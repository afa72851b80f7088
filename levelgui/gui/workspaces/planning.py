"""The planning workspace: what a survey will be worth, before anyone measures."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Slot
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTableView, QTabWidget, QWidget

from levelgui.drawing.colours import GREY
from levelgui.engine.analysis import Analysis, preanalyze
from levelgui.engine.planning import LevelingPlan, least_cost_plan
from levelgui.gui.canvas import Badge, Canvas, Tool
from levelgui.gui.document import Document
from levelgui.gui.figures import BlocksView, Computed
from levelgui.gui.kit import Field, button, column, combo, holder, label, row, splitter, tip
from levelgui.gui.panes import StrengthenPane
from levelgui.gui.tables import RowsView
from levelgui.gui.workspaces.desk import Desk, Workspace
from levelgui.gui.workspaces.record_form import RecordForm
from levelgui.gui.workspaces.tool_page import goal_fields, tool_page
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.model.edits.runs import delete_runs
from levelgui.report.document import pick
from levelgui.report.network import run_columns
from levelgui.report.scheme import style_modes
from levelgui.report.studies import (
    EXPECTED_RUN_KEYS,
    accuracy_blocks,
    expectation_summary,
    expected_mark_columns,
    kind_names,
    plan_blocks,
    programme_blocks,
)


class _Expected(Computed):
    def __init__(self, document: Document) -> None:
        super().__init__(document, lambda p: (document.cycle, p.marks, p.settings), preanalyze)
        self.canvas = Canvas(document)
        self.canvas.runs.planning, self.canvas.mode = True, ""
        self.summary, self.marks, self.runs = label(), RowsView(), RowsView()
        self.runs.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.runs.picked.connect(lambda: document.select((run.id for run in self.runs.selected_items()), by=self))
        modes = {"": _("Measured and planned runs")} | {
            k: text for k, text in style_modes().items() if k not in ("polygons", "w")
        }
        tabs = QTabWidget(documentMode=True)
        tabs.addTab(self.runs, _("Runs"))
        tabs.addTab(self.marks, _("Heights"))
        self.strengthen = StrengthenPane(document, self.canvas)
        tabs.addTab(self.strengthen, _("What to measure next"))
        right = column(
            self.waiting, self.summary, row(_("Sketch shows"), combo(modes, self.canvas.set_mode), None), tabs, margin=6
        )
        self.setLayout(column(splitter("expected", (self.canvas, 700), (holder(right), 650))))
        document.selected.connect(self._follow)

    @Slot(object)
    def show_result(self, expected: Analysis) -> None:
        names, runs = expected.network.names, expected.network.runs
        self.summary.setText("\n".join(expectation_summary(expected)))
        self.runs.rows.set_rows(
            pick(run_columns(self.document.unit, expected), EXPECTED_RUN_KEYS), runs, [run.id for run in runs]
        )
        self.marks.rows.set_rows(expected_mark_columns(expected), names, names)
        self.canvas.expected = expected
        errors = zip(names, expected.height_sd_apriori.tolist(), strict=True)
        self.canvas.set_badges({name: Badge(sd, GREY, None) for name, sd in errors if sd}, _("± expected SD, mm"))
        self.canvas.set_mode(self.canvas.mode)
        self._follow(None)

    @Slot(str)
    def show_problem(self, text: str) -> None:
        self.summary.setText(text)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow(None)

    def _follow(self, by: object) -> None:
        if by is not self and self.isVisible():
            self.runs.follow(np.array([key in self.document.selection.runs for key in self.runs.rows.keys], dtype=bool))


class _PlanView(BlocksView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, lambda p: (document.cycle, p.marks, p.settings, p.planning), least_cost_plan)
        self.plan: LevelingPlan | None = None
        self.adopt = button(_("Make these the planned runs"), self._adopt)
        self.adopt.setToolTip(tip(_("For a plan of the planned runs. Measured runs are never replaced.")))
        self.job.busy_changed.connect(self._offer)
        self._offer()

    def _offer(self) -> None:
        self.adopt.setEnabled(
            self.plan is not None and not self.job.progress and self.document.project.planning.scope == "planned"
        )

    @Slot(object)
    def show_result(self, result: LevelingPlan) -> None:  # type: ignore[override]
        self.plan = result
        super().show_result(plan_blocks(result, self.document.unit))

    @Slot(str)
    def show_problem(self, text: str) -> None:
        self.plan = None
        super().show_problem(text)

    def _adopt(self) -> None:
        plan, cycle = self.plan, self.document.cycle_index

        def change(project: Project) -> Project:
            project = delete_runs(project, [run.id for run in plan.runs]) if plan else project
            return project.with_cycle(cycle, runs=project.cycles[cycle].runs + (plan.work if plan else ()))

        self.document.edit(_("Adopt the plan"), change)


def _budget_fields() -> list[Field]:
    random = {
        "bubble": _("Levelling the sight line"),
        "pointing": _("Pointing"),
        "reading": _("Reading the staff"),
        "graduation": _("Staff graduation"),
        "tilt": _("Staff tilt"),
        "foot": _("Staff foot"),
        "air": _("Shimmer and wind"),
        "other": _("Other random errors"),
    }
    systematic = {
        "refraction": _("Refraction"),
        "temperature": _("Temperature"),
        "sinking": _("Sinking of tripod and plates"),
        "other": _("Other systematic errors"),
    }
    per_sight, per_station = _("random, mm per sight"), _("systematic, mm per station")
    return [
        *(Field(f"random_m/{key}", title, hint=per_sight) for key, title in random.items()),
        *(Field(f"systematic_m/{key}", title, hint=per_station) for key, title in systematic.items()),
        Field("double", _("Each station is measured twice over")),
        Field("stations_per_km", _("Stations per km")),
    ]


def _plan_form(document: Document) -> RecordForm:
    classes = sorted({run.class_name or document.project.settings.class_name for run in document.cycle.runs})
    fields = [
        Field("scope", _("Measure"), choices={"planned": _("the planned runs"), "all": _("the whole network again")}),
        *goal_fields(),
        Field("targets", _("At the marks"), hint=_("all; or names with commas between")),
        Field("grouping", _("Repetitions"), choices={"run": _("for each run"), "class": _("for each class or crew")}),
        Field("most_repetitions", _("At the most")),
        Field("cost_per_station", _("Cost per station")),
        Field("cost_per_km", _("Cost per km")),
        Field("cost_per_run", _("Set-up cost per run")),
        *(
            Field(f"class_costs/{name}", _("Cost factor of class {name}").format(name=name), hint="1")
            for name in classes
            if len(classes) > 1
        ),
        Field("may_drop", _("Runs may be left out")),
        Field("keep_locatable", _("Keep every blunder locatable (P₁ = 1)")),
    ]
    return RecordForm(
        document,
        "planning",
        fields,
        {"accuracy_m": 1e-3},
        {"accuracy_m": ("goal", "accuracy"), "budget": ("goal", "budget")},
    )


class PlanningWorkspace(Workspace):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        document, self.tabs = desk.document, QTabWidget(documentMode=True)
        self.setLayout(column(self.tabs))
        self.expected, self.plan = _Expected(document), _PlanView(document)
        desk.serve(self.expected.canvas)
        self.accuracy = BlocksView(document, lambda p: p.planning, lambda p, _cycle, _progress: accuracy_blocks(p))
        self.programme = BlocksView(
            document, lambda p: (document.cycle, p.marks, p.planning, p.settings), programme_blocks
        )
        budget = _budget_fields()
        fields = [Field("kind", _("Kind"), choices=kind_names()), Field("stations", _("Stations")), *budget]
        accuracy = RecordForm(
            document,
            "planning",
            fields,
            {"random_m": 1e-3, "systematic_m": 1e-3},
            {f.key: ("kind", "own") for f in budget},
        )
        fields = [
            Field("velocity_per_year_m", _("Expected velocity, mm per year")),
            Field("length_m", _("Length of the run, m"), hint=_("optional")),
            Field("interval_months", _("Interval between cycles, months"), hint=_("optional")),
        ]
        programme = RecordForm(document, "planning", fields, {"velocity_per_year_m": 1e-3})
        self.plan_form: QWidget = _plan_form(document)
        self._plan_inputs = column(self.plan_form)
        self.tabs.addTab(self.expected, _("Expected accuracy"))
        self.tabs.addTab(
            tool_page("plan", self.plan, self._plan_inputs, row(self.plan.adopt, None), None), _("Least-cost plan")
        )
        self.tabs.addTab(tool_page("accuracy", self.accuracy, accuracy, None), _("Accuracy calculator"))
        self.tabs.addTab(tool_page("programme", self.programme, programme, None), _("Monitoring programme"))
        self.tabs.currentChanged.connect(self._renew_plan_form)

    def _renew_plan_form(self, index: int) -> None:
        """The classes in use may have changed."""
        if index == 1:
            old, self.plan_form = self.plan_form, _plan_form(self.document)
            self._plan_inputs.replaceWidget(old, self.plan_form)
            old.deleteLater()

    def editor(self) -> Canvas:
        return self.expected.canvas

    def use_tool(self, tool: Tool) -> None:
        self.tabs.setCurrentIndex(0)
        super().use_tool(tool)

    def sections(self) -> Sequence[str]:
        return (("sketch", "expected"), ("sketch", "plan"), ("accuracy",), ("programme",))[self.tabs.currentIndex()]
