"""Choosing the class of the work. It is here that the user learns how far a preset's figures can be trusted."""

from collections.abc import Callable
from typing import cast

from PySide6.QtCore import QTimer
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QBoxLayout, QComboBox, QDialog, QWidget

from levelgui.gui import office
from levelgui.gui.document import Document
from levelgui.gui.kit import Field, Form, FormDialog, column, link, load, quiet, row
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.model.edits.project import choose_class
from levelgui.report.document import class_source, class_title, mm, needs_confirming, tolerance_text


def list_classes(box: QComboBox, project: Project) -> None:
    """By standard, each with its tolerance."""
    groups: dict[str, list[tuple[str, str | None]]] = {}
    for own in office.classes_on_offer(project):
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
    if chosen := office.offered_class(document.project, name):
        document.edit(_("Choose class"), lambda project: choose_class(project, chosen))
        office.remember_class(chosen)


def check_the_figures(parent: QWidget, document: Document, name: str | None = None) -> QDialog:
    """Opens the classes at this one, or at the project's."""
    load(parent, "gui.dialogs")
    from levelgui.gui.dialogs import ClassDialog

    dialog = ClassDialog(parent, document, name)
    dialog.open()
    return dialog


def choose_the_class(parent: QWidget, document: Document, then: Callable[[], object] | None = None) -> None:
    """`then` follows once a class has been chosen, and not if the dialog is cancelled."""

    def accepted(form: Form) -> None:
        take_class(document, form.text("class"))

    def show_source() -> None:
        if shown := office.offered_class(document.project, box.currentData()):
            source.setText(class_source(shown))
            check.setVisible(needs_confirming(shown))

    def look_at_the_figures() -> None:
        check_the_figures(dialog, document, box.currentData()).finished.connect(show_source)

    intro = _("What class of work is this? It sets the allowed misclosure, and is kept for your next project.")
    dialog = FormDialog(parent, _("Class of the work"), [Field("class", _("Class"), choices={})], accepted, intro)
    box = cast(QComboBox, dialog.form.editors["class"])
    source, check = quiet(), link(_("Check the figures…"), look_at_the_figures)
    source.setMinimumHeight(3 * source.fontMetrics().lineSpacing())
    cast(QBoxLayout, dialog.layout()).insertLayout(2, column(source, row(check, None)))
    list_classes(box, document.project)
    box.activated.connect(show_source)
    show_source()
    if then:
        dialog.accepted.connect(lambda: QTimer.singleShot(0, parent, then))
    dialog.open()


def ask_for_class(parent: QWidget, document: Document) -> None:
    """Once, after the first import."""
    if not office.was_asked_for_class() and document.project.judged_by_default(document.cycle):
        office.note_asked_for_class()
        choose_the_class(parent, document)
