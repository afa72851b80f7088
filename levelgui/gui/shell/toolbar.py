"""The toolbar: the common actions, the class and the cycle."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from levelgui.gui.commands import list_classes, take_class
from levelgui.gui.kit import LineEdit, combo, holder, row, set_choices, tip
from levelgui.gui.workspaces import Desk
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.model.edits.project import change_settings
from levelgui.model.values import parse_number
from levelgui.report.document import class_source, cycle_title, needs_confirming, plain


class Toolbar(QToolBar):
    unconfirmed = Signal(str)  # a class was chosen whose figures nobody has checked: the warning

    def __init__(self, desk: Desk, files: Sequence[QAction]) -> None:
        super().__init__(_("Toolbar"), movable=False, iconSize=QSize(20, 20))
        document, common = desk.document, desk.common
        self.document, self._has_cycle = document, True
        self.toggleViewAction().setVisible(False)
        tools = desk.tools
        labelled = (desk.import_files, desk.new_line)
        for group in (files, (common.undo, common.redo), (*tools.values(), desk.new_line, desk.fit, common.find)):
            self.addActions(list(group))
            self.addSeparator()
        self.classes = combo({}, self._take_class)
        self.classes.setMaximumWidth(170)
        self.classes.view().setMinimumWidth(320)
        self.sigma = LineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        self.sigma.setMaximumWidth(56)
        self.sigma.setToolTip(tip(_("The expected error. It weights the runs and sets the polygons' tolerance.")))
        self.sigma.editingFinished.connect(self._set_sigma)
        self.weighting = combo(
            {"stations": _("mm per station"), "length": _("mm per √km")},
            lambda mode: document.edit(_("Change settings"), lambda p: change_settings(p, weighting=mode)),
        )
        self.cycles = combo({}, lambda index: document.choose_cycle(int(index)))
        self.cycles.setMaximumWidth(190)
        weights = holder(row(_("Class"), self.classes, " σ", self.sigma, self.weighting, margin=2))
        weights.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.addWidget(weights)
        self.addAction(common.settings)
        self._cycle_slot = self.addWidget(self.cycles)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addAction(desk.report)
        for action in labelled:
            if isinstance(made := self.widgetForAction(action), QToolButton):
                made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        if isinstance(made := self.widgetForAction(desk.report), QToolButton):
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
            made.setObjectName("main")
        document.changed.connect(self._refresh)
        self._refresh()

    def _take_class(self, name: str) -> None:
        take_class(self.document, name)
        if needs_confirming(chosen := self.document.project.settings.find_class()):
            self.unconfirmed.emit(class_source(chosen))

    def _refresh(self) -> None:
        project = self.document.project
        settings = project.settings
        list_classes(self.classes, project)
        self.classes.setToolTip(tip(class_source(settings.find_class())))
        self.weighting.setCurrentIndex(self.weighting.findData(settings.weighting))
        self.sigma.setText(
            plain((settings.km_sigma_m if settings.weighting == "length" else settings.station_sigma_m) * 1e3)
        )
        set_choices(
            self.cycles, {str(i): cycle_title(c) for i, c in enumerate(project.cycles)}, str(self.document.cycle_index)
        )
        self._cycle_slot.setVisible(self._has_cycle and len(project.cycles) > 1)

    def offer_cycle(self, offered: bool) -> None:
        self._has_cycle = offered
        self._refresh()

    def _set_sigma(self) -> None:
        def change(project: Project) -> Project:
            key = "sigma_km_m" if project.settings.weighting == "length" else "sigma_station_m"
            return change_settings(project, **{key: parse_number(text) / 1e3 if text else None})

        if self.sigma.isModified():
            text = self.sigma.text().strip()
            self.sigma.setModified(False)
            self.document.edit(_("Change σ"), change)
            self._refresh()
