"""Print preview. It shows the pages of the PDF itself, so screen, paper and file agree."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer, Slot
from PySide6.QtWidgets import QDialog, QWidget

from levelgui.gui.dialogs.pages import PagesView
from levelgui.gui.dialogs.printing import choose_printer, has_printer, print_pdf
from levelgui.gui.dialogs.report_options import ReportOptionsPanel
from levelgui.gui.document import Document
from levelgui.gui.kit import Job, JobBar, ask, button, choose_target, column, combo, holder, label, row, write_file
from levelgui.i18n import _, ngettext
from levelgui.progress import Progress
from levelgui.report.contents import build_report
from levelgui.report.document import Document as Report
from levelgui.report.render import render, render_pdf

_FILE_TYPES = {".pdf": "PDF", ".docx": "Word", ".xlsx": "Excel", ".html": "HTML"}


class Preview(QDialog):
    def __init__(self, parent: QWidget, document: Document, sections: Sequence[str] | None, name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Print preview"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.document, self.name, self.report, self.data = document, name, Report(""), b""
        self._waiting: Callable[[], object] | None = None  # an action that was asked for before the pages were ready
        self.pages, self.count, self.job = PagesView(), label(wrap=False), Job(self)
        self.options = ReportOptionsPanel(document, sections, self._rebuild)
        zooms = {"0": _("Page width")} | {str(percent): f"{percent}%" for percent in (50, 75, 100, 150, 200)}
        zoom = combo(zooms, lambda percent: self.pages.zoom(int(percent)))
        save = button(_("Save…"), partial(self._when_ready, partial(self.save, ".pdf")), "content-save")
        for_word = button(_("Word…"), partial(self._when_ready, partial(self.save, ".docx")), "file-word-outline")
        on_paper = button(_("Print…"), partial(self._when_ready, self.print), "printer")
        self.actions_row = holder(row(on_paper, save, for_word))
        self.bar = JobBar(self.job)
        top = row(self.actions_row, None, self.bar, self.count, zoom, button(_("Close"), self.reject))
        self.setLayout(column(top, row(self.options, self.pages), margin=8))
        self.resize(QSize(1230, 900).boundedTo(self.screen().availableSize() * 0.92))
        self.job.done.connect(self._show)
        self.job.refused.connect(self._refuse)
        self._rebuild()

    def _rebuild(self) -> None:
        document, sections = self.document, self.options.sections
        project, cycle, ready = document.base(), document.cycle_index, document.current_analysis
        as_of = document.as_of if (document.as_of or 0) < len(project.cycles) else None

        def work(progress: Progress) -> tuple[Report, bytes]:
            report = build_report(project, cycle, sections, progress, ready, as_of)
            return report, render_pdf(report, progress)

        self.data = b""
        self.actions_row.setEnabled(True)
        self.count.setText(_("Working…"))
        self.job.start(work)

    @Slot(object)
    def _show(self, result: tuple[Report, bytes]) -> None:
        self.report, self.data = result
        self.pages.show_pdf(self.data)
        self.count.setText(ngettext("{n} page", "{n} pages", self.pages.pdf.count if self.pages.pdf else 0))
        if self._waiting:
            QTimer.singleShot(0, self, partial(self._when_ready, self._waiting))
            self._waiting = None

    @Slot(str)
    def _refuse(self, cause: str) -> None:
        self._waiting = None
        self.actions_row.setEnabled(False)
        self.count.setText(cause)

    def _when_ready(self, action: Callable[[], object]) -> None:
        """What was typed last must be in what is saved or printed, and must not cost a second click."""
        self.options.apply()
        if self.data:
            action()
            return
        self._waiting = action
        if not self.job.progress:  # it was stopped
            self._rebuild()

    def done(self, result: int) -> None:
        self.options.apply()
        self.job.cancel()
        self.pages.show_pdf(None)
        self.report, self.data = Report(""), b""  # now: the garbage collector would take far longer over them
        super().done(result)

    def save(self, suffix: str) -> None:
        """Offers this type of file first."""
        report, pdf = self.report, self.data
        file_types = dict(sorted(_FILE_TYPES.items(), key=lambda entry: entry[0] != suffix))
        if path := choose_target(self, _("Save report"), self.name + suffix, file_types):
            as_pdf = path.suffix.lower() == ".pdf"
            write_file(self, path, lambda _progress: pdf if as_pdf else render(report, path.suffix))

    def print(self) -> None:
        data = self.data
        if not has_printer():
            text = _("No printer is installed on this computer. Save the report as PDF, and print it elsewhere.")
            if ask(self, text, [_("Save…"), _("Cancel")]) == 0:
                self.save(".pdf")
        elif self.pages.pdf and (printer := choose_printer(self, self.pages.pdf, self.name)):
            print_pdf(self, printer, data)
