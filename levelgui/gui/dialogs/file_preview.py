"""What one incoming file holds, and the choices on how to read it."""

import re
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QWidget

from levelgui.engine.network import stored_notices
from levelgui.formats.batch import Incoming
from levelgui.formats.tables import FileReading
from levelgui.formats.text import ENCODINGS
from levelgui.gui.dialogs.import_sheet import ImportSheet
from levelgui.gui.kit import Field, Form, column, label, link, row, wait_for
from levelgui.gui.tables import RowsView, TickModel
from levelgui.i18n import _, pgettext
from levelgui.model import Project, Run
from levelgui.progress import Cancelled
from levelgui.report.document import Column, Unit, pick, unit_names
from levelgui.report.network import mark_columns, station_columns, station_rows

_MOST_LINES = 3  # of what is said above the tabs


class FilePreview(QWidget):
    reread = Signal()
    ticked = Signal()

    def __init__(self, unit: Unit) -> None:
        super().__init__()
        self.unit, self.file = unit, Incoming("", b"")
        self.state = label(bold=True)
        self.lines = RowsView(TickModel(lambda i: i not in self.file.left_out, self._tick))
        self.stations, self.marks = RowsView(), RowsView()
        self.open_sheet = link(_("Open the sheet…"), self._open_sheet, main=True)
        self.notices = QPlainTextEdit(readOnly=True)
        self.tabs = QTabWidget()
        for page, title in (
            (self.lines, _("Lines")),
            (self.stations, pgettext("table", "Stations")),
            (self.marks, _("Marks")),
            (self.notices, _("Notices")),
        ):
            self.tabs.addTab(page, title)
        found = {"": _("automatic")}
        self.forms = [
            Form([field], self._choose)
            for field in (
                Field("encoding", _("Encoding"), "", found | {name: name for name in ENCODINGS}),
                Field(
                    "unit", _("Unit"), "", found | {"mm": _("mm")} | unit_names(), tip=_("For a file that states none.")
                ),
                Field(
                    "third_item",
                    _("STAR*NET weights by"),
                    "",
                    found | {"length": _("length"), "stations": _("stations")},
                ),
            )
        ]
        self.setLayout(column(self.state, self.tabs, row(self.open_sheet, *self.forms, None)))

    def show_file(self, file: Incoming) -> None:
        self.file = file
        for form in self.forms:
            for key in form.editors:
                form.set(key, getattr(file.options, key) or "")
        kind = file.content.source.format if file.content else None
        self.open_sheet.setVisible(file.reading is not None)  # which has all the choices on a table
        for form in self.forms[:2]:
            form.setVisible(file.reading is None)
        self.forms[2].setVisible(file.reading is None and kind in ("starnet", None))
        self.refresh()
        self.tabs.setCurrentIndex(next(i for i in range(self.tabs.count()) if self.tabs.isTabVisible(i)))

    def _open_sheet(self) -> None:
        def take(reading: FileReading) -> None:
            self.file.take(reading)
            self.reread.emit()
            self.show_file(self.file)

        if self.file.reading:
            ImportSheet(self, self.file.reading, take, _("OK")).open()

    def refresh(self) -> None:
        file, content = self.file, self.file.content
        if file.error:
            # A cause that names a command-line flag is one that the boxes here can settle.
            cause, flags = re.subn(r" \(--[a-z-]+\)", "", str(file.error))
            first_lines = "\n".join(cause.splitlines()[:_MOST_LINES])
            self.state.setText(first_lines + (" " + _("You can choose that below.") if flags else ""))
        elif file.same_as:
            self.state.setText(
                _("This is the same file as {other}. Tick it only if it should count twice.").format(other=file.same_as)
            )
        elif file.seen_in:
            self.state.setText(
                _("Some lines are imported already, and are not ticked.")
                if file.wanted
                else _("All its lines are imported already.")
            )
        else:
            said = content.source.notices if content and file.reading else ()
            asked = [question.text for question in file.reading.questions] if file.reading else []
            telling = [*asked, *(n for n in said if n.level == "warning"), *(n for n in said if "agree" in n.values)]
            self.state.setText(" ".join(map(str, telling[:_MOST_LINES])))
        self.state.setVisible(bool(self.state.text()))

        entries = file.entries
        columns = [
            Column("start", _("From"), lambda i: entries[i].values.start),
            Column("end", _("To"), lambda i: entries[i].values.end),
            Column("dh", _("Δh, m"), lambda i: entries[i].values.dh_m, 5, signed=True),
            Column("stations", _("Stations"), lambda i: entries[i].values.station_count, 0),
            Column("length", _("Length, m"), lambda i: entries[i].values.length_m, 1),
            Column("row", _("Row"), lambda i: entries[i].row, 0),
            Column("seen", _("Already in"), lambda i: file.seen_in.get(i)),
        ]
        self.lines.rows.set_rows(self.unit.columns(columns), range(len(entries)))
        runs = tuple(
            Run(0, e.values.start, e.values.end, None, file=file.name, stations=e.stations)
            for e in entries
            if e.stations
        )
        keys = "run back fore backsight foresight back_distance fore_distance intermediates source"
        self.stations.rows.set_rows(pick(station_columns(self.unit), keys), station_rows(runs))
        marks = content.marks if content else {}
        self.marks.rows.set_rows(
            self.unit.columns(
                pick(mark_columns(Project(marks=marks), None), "name role height_m sigma_m east_m north_m")
            ),
            list(marks),
        )
        stored = wait_for(self.window(), _("Reading"), lambda _progress: list(stored_notices(runs)), "never")
        notices = [*(content.source.notices if content else ()), *stored]
        self.notices.setPlainText("\n".join(map(str, notices)))
        self.tabs.setTabText(3, f"{_('Notices')} ({len(notices)})")
        for index, filled in enumerate((entries, runs, marks)):
            self.tabs.setTabVisible(index, bool(filled))

    def _tick(self, position: int, wanted: bool) -> None:
        (self.file.left_out.discard if wanted else self.file.left_out.add)(position)
        self.ticked.emit()

    def _choose(self) -> None:
        self._read_again(**{key: form.text(key) or None for form in self.forms for key in form.editors})
        self.show_file(self.file)

    def _read_again(self, **choices: object) -> None:
        again = replace(self.file, options=replace(self.file.options, **choices))  # type: ignore[arg-type]
        try:
            wait_for(self, _("Reading"), lambda _progress: again.read())
        except Cancelled:
            self.show_file(self.file)
            return
        vars(self.file).update(vars(again))
        self.reread.emit()
        self.refresh()
