"""What the user decides about a comparison of cycles."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFocusEvent, QShowEvent
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from levelgui.engine.monitoring import Comparison
from levelgui.gui.document import Document
from levelgui.gui.kit import Field, button, column, combo, holder, label, row, set_choices, splitter
from levelgui.gui.tables import RecordSheet, RowsView, Spec, TickModel, number, record_table
from levelgui.gui.workspaces.record_form import RecordForm
from levelgui.i18n import _
from levelgui.model import Cycle, InputError, Project
from levelgui.model.edits.project import change_part, remove_cycle
from levelgui.model.studies import MarkPair, Structure
from levelgui.model.values import clean_name, parse_date, parse_names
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
        self.datum = combo({}, self._refer)
        self.selected = button(
            _("Use the selected marks"), lambda: self._choose(tuple(sorted(document.selection.marks)))
        )
        hint = label(_("Ticked marks are taken to be at rest. Change the ticks to choose them yourself."))
        tables = splitter("stable", (self.marks, 300), (self.tests, 170), vertical=True)
        layout = column(
            label(_("Measure displacements against"), bold=True),
            self.datum,
            hint,
            tables,
            row(self.selected, None),
            margin=6,
        )
        layout.setStretch(3, 1)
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
        watched = self.document.project.monitoring
        kinds = {
            "given": _("nothing: take the heights as given"),
            "benchmarks": _("the benchmarks that agree"),
            "group": _("the largest group that kept its shape"),
        } | ({"chosen": _("the marks that I ticked")} if watched.stable else {})
        in_use = comparison.datum.kind if comparison else "chosen" if watched.stable else watched.datum
        set_choices(self.datum, kinds, in_use)
        if comparison is None:
            self.marks.rows.set_rows((), ())
            self.tests.rows.set_rows((), ())
            return
        self._stable, names = comparison.datum.marks, comparison.in_order(comparison.congruence.w)
        self.marks.rows.set_rows(evidence_columns(comparison), names, names)
        self.tests.show_table(congruence_table(comparison, comparison.last))
        self.tests.setVisible(comparison.datum.kind != "given")

    def _tick(self, name: str, stable: bool) -> None:
        if chosen := tuple(other for other in self._stable if other != name) + (name,) * stable:
            self._stable = chosen
            self._choose(chosen)

    def _refer(self, kind: str) -> None:
        if kind != "chosen":
            self.document.edit(_("Choose the datum"), lambda p: change_part(p, "monitoring", datum=kind, stable=()))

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
    compared = {"False": _("yes"), "True": _("no")}

    def left_out(text: str) -> bool:
        if (word := text.strip().casefold()) not in ("", *compared.values()):
            raise InputError(_("Write “{yes}” or “{no}”.").format(yes=compared["False"], no=compared["True"]))
        return word == compared["True"]

    specs: list[Spec] = [
        ("name", _("Name"), None, clean_name),
        ("date", _("Date"), None, lambda text: parse_date(text) if text.strip() else None),
        ("left_out", _("Compared"), None, left_out),
        ("reset", _("Marks reset"), None, parse_names),
        ("destroyed", _("Marks destroyed"), None, parse_names),
        ("note", _("Note"), None, str.strip),
    ]
    optional = [key for key, *_rest in specs[1:]]
    table = record_table(_CycleSheet(document, ("", ""), Cycle, specs, optional, {"left_out": compared}))
    for place, width in enumerate((170, 100, 90, 120, 130, 250)):
        table.setColumnWidth(place, width)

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
    tilt = Field("tilt_one_in", _("Tilt limit, 1 in"), hint=_("none"), tip=_("500 means 1 mm in 500 mm."))
    return RecordForm(document, "monitoring", [*fields[:4], tilt, fields[4]], {field.key: 1e-3 for field in fields})


class _Conclusion(QPlainTextEdit):
    """Stored as it is typed, after a pause, so that printing needs no click elsewhere first."""

    def __init__(self, document: Document) -> None:
        super().__init__(tabChangesFocus=True)
        self._document, self._stored = document, ""
        self._pause = QTimer(self, singleShot=True, interval=700)
        self._pause.timeout.connect(self._store)
        self.textChanged.connect(self._pause.start)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        if (text := self._document.project.monitoring.conclusion) != self._stored:
            self._stored = text
            self.setPlainText(text)

    def _store(self) -> None:
        if (text := self.toPlainText()) != self._stored:
            self._stored = text
            self._document.edit(_("Conclusion"), lambda project: change_part(project, "monitoring", conclusion=text))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._store()
        super().focusOutEvent(event)


def statement_page(document: Document) -> QWidget:
    specs: list[Spec] = [("name", _("Structure"), None, clean_name), ("marks", _("Marks"), None, parse_names)]
    table = record_table(RecordSheet(document, ("monitoring", "structures"), Structure, specs))
    table.setColumnWidth(1, 260)
    hint = label(_("Each structure gets its own figures, worst pair and curves. List its marks with commas between."))
    return holder(column(label(_("Conclusion"), bold=True), _Conclusion(document), hint, table, margin=6))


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
