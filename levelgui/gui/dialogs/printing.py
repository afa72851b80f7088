"""A PDF on paper. Its pages go as pictures, so that paper and file agree."""

from contextlib import closing

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QPageSize, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import QWidget

from levelgui.gui.dialogs.pages import page_image
from levelgui.gui.kit import ask, wait_for
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import Cancelled, Progress
from levelgui.report.render import PdfPages

_DPI = 300


def has_printer() -> bool:
    return bool(QPrinterInfo.availablePrinterNames())


def choose_printer(parent: QWidget, pdf: PdfPages, name: str) -> QPrinter | None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(name)
    printer.setPageSize(QPageSize(QSize(*map(round, pdf.size_points))))
    dialog = QPrintDialog(printer, parent)
    dialog.setMinMax(1, pdf.count)
    return printer if dialog.exec() else None


def pages_to_send(printer: QPrinter, count: int) -> list[int]:
    """From 0, as the print dialog asked for them. Copies are left to a printer that makes its own."""
    wanted = printer.pageRanges()
    pages = [number for number in range(count) if wanted.isEmpty() or wanted.contains(number + 1)]
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        pages.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    return pages * copies if printer.collateCopies() else [number for number in pages for _copy in range(copies)]


def _send(printer: QPrinter, pdf: PdfPages, progress: Progress) -> None:
    pages, painter = pages_to_send(printer, pdf.count), QPainter()
    if not pages:
        raise InputError(_("The report has no such pages."))
    printer.setFullPage(True)
    if not painter.begin(printer):
        raise InputError(_("The printer did not accept the job."))
    try:
        for done, number in enumerate(pages):
            progress.step(fraction=done / len(pages))
            if done:
                printer.newPage()
            image = page_image(pdf, number, _DPI)
            size = image.size().scaled(painter.viewport().size(), Qt.AspectRatioMode.KeepAspectRatio)
            painter.drawImage(QRect(0, 0, size.width(), size.height()), image)
    except Cancelled:
        printer.abort()
    finally:
        painter.end()


def print_pdf(parent: QWidget, printer: QPrinter, data: bytes) -> None:
    def work(progress: Progress) -> None:
        with closing(PdfPages(data)) as pdf:
            _send(printer, pdf, progress)

    try:
        wait_for(parent, _("Printing"), work, "when it stops")
    except InputError as error:
        ask(parent, str(error), [_("OK")])
    except Cancelled:
        pass
