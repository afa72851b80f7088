"""Print preview. It shows the pages of the PDF itself, so screen, paper and file agree."""

from collections.abc import Sequence

import pypdfium2
from PySide6.QtCore import QRect, QSize, Qt, Slot
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPaintEvent
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog, QScrollArea, QWidget

from levelgui.gui.dialogs.report_options import ReportOptionsPanel
from levelgui.gui.document import Document
from levelgui.gui.kit import (
    Job,
    JobBar,
    ask,
    button,
    choose_target,
    column,
    combo,
    holder,
    label,
    row,
    wait_for,
    write_file,
)
from levelgui.i18n import _, ngettext
from levelgui.model import InputError
from levelgui.progress import Cancelled, Progress
from levelgui.report.contents import build_report
from levelgui.report.document import Document as Report
from levelgui.report.render import render, render_pdf

_GAP = 14


def page_image(pdf: pypdfium2.PdfDocument, number: int, scale: float) -> QImage:
    page = pdf[number]
    bitmap = page.render(scale=scale, rev_byteorder=True, force_bitmap_format=pypdfium2.raw.FPDFBitmap_BGR)
    image = QImage(bytes(bitmap.buffer), bitmap.width, bitmap.height, bitmap.stride, QImage.Format.Format_RGB888).copy()
    bitmap.close()
    page.close()
    return image


class _Pages(QWidget):
    """Renders only the pages in view."""

    def __init__(self) -> None:
        super().__init__()
        self.pdf: pypdfium2.PdfDocument | None = None
        self.scale, self.page = 96 / 72, QSize()
        self._images: dict[int, QImage] = {}

    def arrange(self, scale: float | None = None) -> None:
        self.scale, self._images = scale or self.scale, {}
        if self.pdf:
            self.page = QSize(*(round(side * self.scale) for side in self.pdf.get_page_size(0)))
            self.setFixedSize(self.page.width() + 2 * _GAP, (self.page.height() + _GAP) * len(self.pdf) + _GAP)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.pdf:
            return
        pitch, area = self.page.height() + _GAP, event.rect()
        with QPainter(self) as painter:
            for number in range(area.top() // pitch, min(area.bottom() // pitch + 1, len(self.pdf))):
                if number not in self._images:
                    self._images = {n: image for n, image in self._images.items() if abs(n - number) < 4}
                    self._images[number] = page_image(self.pdf, number, self.scale * self.devicePixelRatioF())
                sheet = QRect(_GAP, _GAP + number * pitch, self.page.width(), self.page.height())
                painter.fillRect(sheet.adjusted(-1, -1, 2, 2), QColor(0, 0, 0, 90))
                painter.drawImage(sheet, self._images[number])


class Preview(QDialog):
    def __init__(self, parent: QWidget, document: Document, sections: Sequence[str] | None, name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Print preview"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.document, self.name, self.report, self.data = document, name, Report(""), b""
        self.pages, self.count, self.job = _Pages(), label(wrap=False), Job(self)
        self.options = ReportOptionsPanel(document, sections, self._rebuild)
        scroll = QScrollArea(alignment=Qt.AlignmentFlag.AlignHCenter)
        scroll.setWidget(self.pages)
        zoom = combo({str(p): f"{p}%" for p in (50, 75, 100, 150, 200)}, lambda p: self.pages.arrange(int(p) / 75))
        zoom.setCurrentIndex(2)
        self.actions_row = holder(
            row(button(_("Print…"), self.choose_printer, "printer"), button(_("Save…"), self.save, "content-save"))
        )
        self.bar = JobBar(self.job)
        top = row(self.actions_row, None, self.bar, self.count, zoom, button(_("Close"), self.reject))
        self.setLayout(column(top, row(self.options, scroll), margin=8))
        self.resize(QSize(1230, 900).boundedTo(self.screen().availableSize() * 0.93))
        self.job.done.connect(self._show)
        self.job.refused.connect(self.count.setText)
        self._rebuild()

    def _rebuild(self) -> None:
        document, sections = self.document, self.options.sections
        project, cycle, ready = document.base(), document.cycle_index, document.current_analysis

        as_of = document.as_of if (document.as_of or 0) < len(project.cycles) else None

        def work(progress: Progress) -> tuple[Report, bytes]:
            report = build_report(project, cycle, sections, progress, ready, as_of)
            return report, render_pdf(report, progress)

        self.actions_row.setEnabled(False)
        self.count.setText(_("Working…"))
        self.job.start(work)

    @Slot(object)
    def _show(self, result: tuple[Report, bytes]) -> None:
        self._close_pdf()
        self.report, self.data = result
        self.pages.pdf = pypdfium2.PdfDocument(self.data)
        self.count.setText(ngettext("{n} page", "{n} pages", len(self.pages.pdf)))
        self.actions_row.setEnabled(True)
        self.pages.arrange()

    def _close_pdf(self) -> None:
        if self.pages.pdf:
            self.pages.pdf.close()
        self.pages.pdf = None

    def done(self, result: int) -> None:
        self.job.cancel()
        self._close_pdf()
        self.report, self.data = Report(""), b""  # now: the garbage collector would take far longer over them
        super().done(result)

    def save(self) -> None:
        kinds = {".pdf": "PDF", ".html": "HTML", ".xlsx": "Excel"}
        if path := choose_target(self, _("Save report"), f"{self.name}.pdf", kinds):
            report, pdf = self.report, self.data
            write_file(
                self, path, lambda _progress: pdf if path.suffix.lower() == ".pdf" else render(report, path.suffix)
            )

    def choose_printer(self) -> None:
        if not self.pages.pdf:
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(self.name)
        printer.setPageSize(QPageSize(QSize(*map(round, self.pages.pdf.get_page_size(0)))))
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, len(self.pages.pdf))
        if dialog.exec():
            self.print_on(printer)

    def print_on(self, printer: QPrinter) -> None:
        def work(progress: Progress) -> None:
            pdf = pypdfium2.PdfDocument(self.data)
            pages = [
                n for n in range(len(pdf)) if printer.pageRanges().isEmpty() or printer.pageRanges().contains(n + 1)
            ]
            painter = QPainter()
            printer.setFullPage(True)
            if not painter.begin(printer):
                raise InputError(_("The printer did not accept the job."))
            try:
                for done, number in enumerate(pages):
                    progress.step(fraction=done / len(pages))
                    if done:
                        printer.newPage()
                    image = page_image(pdf, number, 300 / 72)
                    size = image.size().scaled(painter.viewport().size(), Qt.AspectRatioMode.KeepAspectRatio)
                    painter.drawImage(QRect(0, 0, size.width(), size.height()), image)
            except Cancelled:
                printer.abort()
            finally:
                painter.end()
                pdf.close()

        self.pages.setUpdatesEnabled(False)  # PDFium must not be entered from two threads
        try:
            wait_for(self, _("Printing"), work, "when it stops")
        except InputError as error:
            ask(self, str(error), [_("OK")])
        except Cancelled:
            pass
        finally:
            self.pages.setUpdatesEnabled(True)
