"""The import dialog: a look at everything before anything changes."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtWidgets import QDialog, QHeaderView, QTableView, QTabWidget, QWidget

from levelgui.formats.batch import Batch, Incoming
from levelgui.gui import office
from levelgui.gui.dialogs.file_preview import FilePreview
from levelgui.gui.kit import ErrorLabel, Field, Form, Job, button, column, holder, label, quiet, row, splitter, wait_for
from levelgui.gui.tables import RowsView, TickModel
from levelgui.i18n import _, ngettext
from levelgui.model import Project, turning_points
from levelgui.model.notices import listing
from levelgui.model.values import natural
from levelgui.progress import Progress
from levelgui.report.document import Column, Unit, class_source, class_title, cycle_title, date_text, needs_confirming

Outlook = tuple[dict[str, bool], list[tuple[str, ...]], str]  # ids that are marks, look-alikes, a summary


def _state(file: Incoming) -> str:
    if file.error or file.content is None:
        return _("cannot be read")
    if file.same_as or file.seen_in:
        return _("a repeat")
    if file.reading and file.reading.questions:
        return ngettext("{n} question", "{n} questions", len(file.reading.questions))
    if file.content.cycles:
        return ngettext("{n} cycle", "{n} cycles", len(file.content.cycles))
    if file.entries:
        return ngettext("{n} line", "{n} lines", len(file.entries))
    return ngettext("{n} mark", "{n} marks", len(file.content.marks))


def _one_route(files: list[Incoming]) -> bool:
    ends = [
        {name for e in f.entries for name in (e.values.start, e.values.end)} for f in files if f.wanted and f.entries
    ]
    return len(ends) > 1 and all(names == ends[0] for names in ends)


def _alike_text(group: tuple[str, ...]) -> str:
    mixed = any(name.isascii() for name in group)
    return " = ".join(
        _("{name} (in Cyrillic)").format(name=name) if mixed and re.search("[\u0400-\u04ff]", name) else name
        for name in group
    )


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, batch: Batch, finish: Callable[[Project, int], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Import"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.batch, self._finish = batch, finish
        self._is_mark: dict[str, bool] = {}
        self.error, self.summary, self.job = ErrorLabel(), label(), Job(self)
        self.job.done.connect(self._show_outlook)
        self.job.refused.connect(self.summary.setText)

        self.files = RowsView(TickModel(lambda file: file.wanted and not file.error, self._tick_file))
        self.files.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.files.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.files.rows.set_rows(
            [Column("name", _("File"), lambda f: f.name), Column("state", "", _state)], batch.files
        )
        header = self.files.horizontalHeader()
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.files.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.files.picked.connect(self._pick_file)
        self.preview = FilePreview(Unit.of(batch.project.settings))
        self.preview.reread.connect(self._reread)
        self.preview.ticked.connect(self._look_ahead)
        self.points = RowsView(TickModel(lambda name: batch.as_marks.get(name, self._is_mark[name]), self._tick_point))
        self.alike = RowsView(TickModel(batch.merges.__contains__, self._tick_merge))
        self.tabs = QTabWidget()
        self.tabs.addTab(splitter("import", (self.files, 300), (self.preview, 680)), _("Files"))
        hint = _(
            "Ticked points are marks, where lines join. The others are turning points. Line ends are always marks."
        )
        self.tabs.addTab(holder(column(label(hint), self.points, margin=6)), _("Turning points"))
        hint = _("These names look alike. Tick those that are one mark; they take the first name.")
        self.tabs.addTab(holder(column(label(hint), self.alike, margin=6)), "")

        self.left, self.right = self._forms()
        self.class_warning = quiet()
        self.class_warning.hide()
        okay = button(_("Import"), self.accept)
        okay.setDefault(True)
        foot = row(self.summary, okay, button(_("Cancel"), self.reject))
        foot.setStretch(0, 1)
        body = column(self.tabs, row(self.left, self.right), self.class_warning, self.error, foot, margin=10)
        body.setStretch(0, 1)
        self.setLayout(body)
        self.resize(QSize(1020, 640).boundedTo(self.screen().availableSize() * 0.94))
        self.files.selectRow(
            next((i for i, file in enumerate(batch.files) if file.error or file.seen_in or file.in_doubt), 0)
        )
        self._show_outlook(({}, [], ""))
        self._look_ahead()

    def _forms(self) -> tuple[Form, Form]:
        project = self.batch.project
        cycles = {str(i): cycle_title(cycle) for i, cycle in enumerate(project.cycles)}
        cycles |= {
            "new": _("a new cycle"),
            "each": _("a new cycle for each file"),
            "dates": _("a new cycle for each date in the names"),
        }
        classes = {"": _("as in the project")} | {c.name: class_title(c.name) for c in office.classes_on_offer(project)}
        rule = Field(
            "rule",
            _("Turning points"),
            project.settings.turning_points,
            suggestions=("auto", "numeric", "none", "auto, PR*"),
            tip=_("auto, numeric, none, or names and patterns such as PR*, separated by commas."),
        )
        into = [Field("cycle", _("Into"), str(self.batch.cycle), cycles), Field("date", _("Date"), hint=_("optional"))]
        return Form(into, self._look_ahead), Form([Field("class", _("Class"), "", classes), rule], self._look_ahead)

    def _pick_file(self) -> None:
        for file in self.files.selected_items():
            self.preview.show_file(file)

    def _reread(self) -> None:
        self.batch.find_repeats(self.preview.file)
        self.files.rows.renew()

        self._look_ahead()

    def _tick_file(self, file: Incoming, wanted: bool) -> None:
        file.wanted = wanted
        self._look_ahead()

    def _tick_point(self, name: str, is_mark: bool) -> None:
        self.batch.as_marks[name] = is_mark
        if is_mark == self._is_mark[name]:
            del self.batch.as_marks[name]

    def _tick_merge(self, group: tuple[str, ...], merge: bool) -> None:
        (self.batch.merges.add if merge else self.batch.merges.discard)(group)

    def _take_choices(self) -> None:
        batch, cycle = self.batch, self.left.text("cycle")
        batch.cycle = int(cycle) if cycle.isdigit() else cycle
        self.left.editors["date"].setEnabled(cycle not in ("each", "dates"))
        batch.leveling_class = chosen = office.offered_class(batch.project, self.right.text("class"))
        self.class_warning.setText(class_source(chosen) if chosen and needs_confirming(chosen) else "")
        self.class_warning.setVisible(bool(self.class_warning.text()))
        batch.turning_points = self.right.text("rule")
        batch.date = self.left.date("date")

    def _look_ahead(self) -> None:
        self.error.attempt(self._take_choices)
        trial = replace(
            self.batch,
            as_marks={},
            merges=set(),
            files=[replace(f, left_out=set(f.left_out)) for f in self.batch.files],
        )

        def work(_progress: Progress) -> Outlook:
            project, cycle = trial.apply()
            marks = {name for run in project.all_runs() for name in (run.start, run.end)}
            inner = Counter(s.back for file in trial.files if file.wanted for e in file.entries for s in e.stations[1:])
            added = sum(1 for _run in project.all_runs()) - sum(1 for _run in trial.project.all_runs())
            brought = sum(len(file.content.cycles) for file in trial.files if file.wanted and file.content)
            said = [
                *[ngettext("This adds {n} run.", "This adds {n} runs.", added)] * bool(added or not brought),
                *[ngettext("It brings {n} cycle of heights.", "It brings {n} cycles of heights.", brought)]
                * bool(brought),
                *map(str, islice(turning_points.Rule(project).notices(cycle), 1)),
            ]
            if trial.cycle == "dates":
                dates = dict.fromkeys(date_text(date) if date else "–" for date, _file in trial.dated())
                said.append(_("The names are read as these dates: {dates}.").format(dates=listing(dates, 12)))
            elif trial.cycle != "each" and _one_route(trial.files):
                said.append(_("These files cover the same marks. If they are cycles, give each file its own."))
            named = sorted((name for name in inner if not name.startswith(turning_points.UNNAMED)), key=natural)
            return {name: name in marks for name in named}, trial.new_look_alikes(project), " ".join(said)

        self.job.start(work)

    @Slot(object)
    def _show_outlook(self, outlook: Outlook) -> None:
        self._is_mark, groups, summary = outlook
        self.points.rows.set_rows([Column("name", _("Point"), str)], list(self._is_mark))
        self.alike.rows.set_rows([Column("names", _("Names"), _alike_text)], groups)
        self.batch.merges.intersection_update(groups)
        self.tabs.setTabVisible(1, bool(self._is_mark))
        self.tabs.setTabVisible(2, bool(groups))
        self.tabs.setTabText(2, _("Look-alike names ({count})").format(count=len(groups)))
        self.summary.setText(summary + (" " + _("Some names look alike: see their tab.") if groups else ""))

    def accept(self) -> None:
        def work() -> None:
            self._take_choices()
            self._finish(*wait_for(self, _("Importing"), lambda _progress: self.batch.apply()))

        if self.error.attempt(work):
            super().accept()

    def done(self, result: int) -> None:
        self.job.cancel()
        super().done(result)
