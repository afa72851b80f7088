"""What the user decides about a comparison of cycles."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from levelgui.engine.monitoring import Comparison
from levelgui.gui.document import Document
from levelgui.gui.kit import Field, button, column, combo, holder, label, row, set_choices, splitter
from levelgui.gui.tables import RecordSheet, RowsView, Spec, TickModel, number, record_table
from levelgui.gui.workspaces.record_form import RecordForm
from levelgui.i18n import _
from levelgui.model import Cycle, Project
from levelgui.model.edits.project import change_part, remove_cycle
from levelgui.model.studies import MarkPair
from levelgui.model.values import clean_name, parse_date
from levelgui.report.document import cycle_title
from levelgui.report.studies import congruence_table, evidence_columns


class StableMarks(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._stable: tuple[str, ...] = ()
        self._comparison: Comparison | None = None
        self._stale = False
        self.marks, self.tests = RowsView(TickModel(lambda name: name in self._stable, self._tick)), RowsView()
        self.automatic = button(_("Let the test choose"), lambda: self._choose(()))
        self.selected = button(
            _("Use the selected marks"), lambda: self._choose(tuple(sorted(document.selection.marks)))
        )
        hint = label(_("Displacements are referred to the ticked marks. Change the ticks to overrule the test."))
        tables = splitter("stable", (self.marks, 300), (self.tests, 170), vertical=True)
        layout = column(hint, tables, row(self.automatic, self.selected, None), margin=6)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def show_comparison(self, comparison: Comparison | None) -> None:
        self._comparison, self._stale = comparison, True
        if self.isVisible():
            self._fill()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._fill()

    def _fill(self) -> None:
        comparison, self._stale = self._comparison, False
        self.automatic.setEnabled(bool(self.document.project.monitoring.stable))
        if comparison is None:
            self.marks.rows.set_rows((), ())
            self.tests.rows.set_rows((), ())
            return
        self._stable, names = comparison.congruence.stable, comparison.in_order(comparison.congruence.w)
        self.marks.rows.set_rows(evidence_columns(comparison), names, names)
        self.tests.show_table(congruence_table(comparison))

    def _tick(self, name: str, stable: bool) -> None:
        if chosen := tuple(other for other in self._stable if other != name) + (name,) * stable:
            self._stable = chosen
            self._choose(chosen)

    def _choose(self, names: tuple[str, ...]) -> None:
        self.document.edit(_("Choose stable marks"), lambda project: change_part(project, "monitoring", stable=names))


class _CycleSheet(RecordSheet):
    def records(self, project: Project) -> tuple[Cycle, ...]:
        return project.cycles

    def store(self, project: Project, records: Sequence[Any]) -> Project:
        return replace(project, cycles=tuple(records))

    def remove(self, project: Project, positions: Sequence[Any]) -> Project:
        for index in sorted(positions, reverse=True):
            project = remove_cycle(project, index)
        return project


def cycles_page(document: Document) -> QWidget:
    specs: list[Spec] = [
        ("name", _("Name"), None, clean_name),
        ("date", _("Date"), None, lambda text: parse_date(text) if text.strip() else None),
    ]
    table = record_table(_CycleSheet(document, ("", ""), Cycle, specs, ["date"]))
    table.setMinimumWidth(250)
    table.setColumnWidth(0, 140)

    def refer(index: str) -> None:
        document.edit(_("Choose the reference cycle"), lambda p: change_part(p, "monitoring", reference=int(index)))

    def refresh() -> None:
        project = document.project
        set_choices(
            reference, {str(i): cycle_title(c) for i, c in enumerate(project.cycles)}, str(project.monitoring.reference)
        )

    def by_date(project: Project) -> Project:
        order = sorted(
            range(len(project.cycles)), key=lambda i: (project.cycles[i].date is None, str(project.cycles[i].date))
        )
        reference = order.index(min(project.monitoring.reference, len(order) - 1))
        return change_part(
            replace(project, cycles=tuple(project.cycles[i] for i in order)), "monitoring", reference=reference
        )

    reference = combo({}, refer)
    document.changed.connect(refresh)
    refresh()
    sort = button(_("Sort by date"), lambda: document.edit(_("Sort by date"), by_date))
    return holder(column(row(_("Reference"), reference, None, sort), table, margin=6))


def limits_form(document: Document) -> RecordForm:
    fields = [
        Field("warning_m", _("Warning, mm"), hint=_("none")),
        Field("alarm_m", _("Alarm, mm"), hint=_("none")),
        Field("warning_per_year_m", _("Warning, mm per year"), hint=_("none")),
        Field("alarm_per_year_m", _("Alarm, mm per year"), hint=_("none")),
        Field(
            "table_sigma_m", _("σ of a tabulated height, mm"), tip=_("For cycles that come from a table of heights.")
        ),
    ]
    return RecordForm(document, "monitoring", fields, {field.key: 1e-3 for field in fields})


def profile_form(document: Document) -> RecordForm:
    return RecordForm(
        document, "monitoring", [Field("profile", _("Along the marks"), hint=_("all; or names with commas between"))]
    )


def pairs_table(document: Document) -> QWidget:
    specs: list[Spec] = [
        ("first", _("From"), None, clean_name),
        ("second", _("To"), None, clean_name),
        ("distance_m", _("Distance, m"), 1, number),
    ]
    return record_table(RecordSheet(document, ("monitoring", "pairs"), MarkPair, specs, ["distance_m"]))
