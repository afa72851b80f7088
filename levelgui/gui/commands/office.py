"""What an office keeps from one project to the next: its class of work and its title block."""

from collections.abc import Callable
from typing import cast

import msgspec
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QComboBox, QWidget

from levelgui.gui.document import Document
from levelgui.gui.kit import Field, Form, FormDialog, preference
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.model.edits.project import choose_class
from levelgui.model.presets import find_class, on_offer
from levelgui.model.report_options import TITLE_BLOCK, ReportOptions
from levelgui.report.document import class_title, mm, tolerance_text

_CLASS = "office/class"


def list_classes(box: QComboBox, project: Project) -> None:
    """By standard, each with its tolerance."""
    groups: dict[str, list[tuple[str, str | None]]] = {}
    for own in on_offer(project):
        limit = tolerance_text(own.loop or own.forward_back) or f"σ {mm(own.sigma_station_m, 2)}"
        title = class_title(own.name)
        group = groups.setdefault(own.standard, [(class_title(own.standard) or _("Own classes"), None)])
        group.append((f"  {title}" if "√" in title else f"  {title} · {limit}", own.name))
    items = [item for group in groups.values() for item in group]
    if items != [(box.itemText(i), box.itemData(i)) for i in range(box.count())]:
        box.clear()
        for place, (text, name) in enumerate(items):
            box.addItem(text, name)
            cast(QStandardItemModel, box.model()).item(place).setEnabled(name is not None)
    box.setMaxVisibleItems(22)
    box.setCurrentIndex(box.findData(project.settings.class_name))


def take_class(document: Document, name: str) -> None:
    document.edit(_("Choose class"), lambda project: choose_class(project, find_class(project, name)))
    QSettings().setValue(_CLASS, name)


def as_before(project: Project) -> Project:
    """A project that has no observations yet, with the office's choices where it has none of its own."""
    if any(cycle.has_observations for cycle in project.cycles):
        return project
    name = preference(_CLASS)
    if project.settings.only_default and any(own.name == name for own in on_offer(project)):
        project = choose_class(project, find_class(project, name))
    try:
        report = msgspec.json.decode(preference(TITLE_BLOCK) or "{}", type=ReportOptions)
    except msgspec.DecodeError:
        return project
    return msgspec.structs.replace(project, report=report) if project.report == ReportOptions() else project


def choose_the_class(parent: QWidget, document: Document, then: Callable[[], object] | None = None) -> None:
    """`then` follows once a class has been chosen, and not if the dialog is cancelled."""

    def accepted(form: Form) -> None:
        take_class(document, form.text("class"))

    intro = _("What class of work is this? It sets the allowed misclosure, and is kept for your next project.")
    dialog = FormDialog(parent, _("Class of the work"), [Field("class", _("Class"), choices={})], accepted, intro)
    list_classes(cast(QComboBox, dialog.form.editors["class"]), document.project)
    if then:
        dialog.accepted.connect(lambda: QTimer.singleShot(0, parent, then))
    dialog.open()


def ask_for_class(parent: QWidget, document: Document) -> None:
    """Once, after the first import."""
    if not QSettings().contains(_CLASS) and document.project.judged_by_default(document.cycle):
        QSettings().setValue(_CLASS, "")
        choose_the_class(parent, document)
