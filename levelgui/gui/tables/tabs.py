"""The Runs, Stations and Marks tables with their common filter."""

from collections import defaultdict

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QLineEdit, QTabWidget

from levelgui.gui.document import Document
from levelgui.gui.kit import combo, holder, row
from levelgui.gui.tables.sheet_view import SheetView
from levelgui.gui.tables.sheets import MarkSheet, RunSheet, StationSheet
from levelgui.i18n import _, pgettext
from levelgui.model.edits.stations import delete_stations
from levelgui.report.network import StationRow

_HIDDEN = {
    "field": "residual imbalance discrepancy w redundancy grade found mdb external identifiable min max caught "
    "sd_apriori low high centre latitude_deg longitude_deg",
    "statistics": "checks class_name reason source east_m north_m latitude_deg longitude_deg description",
    "all": "",
}


class Tables(QTabWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.runs, self.stations, self.marks = (
            SheetView(sheet(document)) for sheet in (RunSheet, StationSheet, MarkSheet)
        )
        self.views = (self.runs, self.stations, self.marks)
        for view, title in zip(self.views, (_("Runs"), pgettext("table", "Stations"), _("Marks")), strict=True):
            view.setAccessibleName(title)
            self.addTab(view, title)
        self.filter = QLineEdit(placeholderText=_("Filter"), clearButtonEnabled=True)
        self.filter.textChanged.connect(self._filter)
        self.filter.installEventFilter(self)
        for view in self.views:
            view.added.connect(self.filter.clear)  # or the new row might vanish
        self.sets = combo(
            {"field": _("Field columns"), "statistics": _("Statistics"), "all": _("All columns")}, self.show_set
        )
        self.show_set("field")
        self.setCornerWidget(holder(row(self.sets, self.filter)))
        self.currentChanged.connect(self._filter)
        self.setDocumentMode(True)
        self._filters = ["", "", ""]

    def show_set(self, name: str) -> None:
        for view in self.views:
            view.hide_columns(_HIDDEN[name].split())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self.filter and event.type() == QEvent.Type.FocusIn:  # while the hand goes to the keyboard
            self.views[self.currentIndex()].rows.prepare_filter()
        return super().eventFilter(watched, event)

    def _filter(self) -> None:
        index, text = self.currentIndex(), self.filter.text()
        if self._filters[index] != text:
            self._filters[index] = text
            self.views[index].rows.set_filter(text)

    def enter_into(self, view: SheetView) -> None:
        self.filter.clear()
        self.setCurrentWidget(view)
        view.start_entry()

    def finish_entry(self) -> None:
        for view in self.views:
            view.finish_entry()

    def delete_stations(self) -> None:
        chosen = defaultdict(set)
        for item in self.stations.selected_items():
            if isinstance(item, StationRow):
                chosen[item.run.id].add(item.position)
        self.document.edit(_("Delete stations"), lambda project: delete_stations(project, chosen))
