"""The pages of a PDF on the screen."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from levelgui.report.render import PdfPages

_GAP = 14
_FULL_SIZE = 96 / 72  # pixels to a point, at 100%


def page_image(pdf: PdfPages, number: int, dpi: float) -> QImage:
    data, width, height, row_bytes = pdf.pixels(number, dpi)
    return QImage(data, width, height, row_bytes, QImage.Format.Format_RGB888).copy()


class _Sheets(QWidget):
    """Renders only the pages in view."""

    def __init__(self) -> None:
        super().__init__()
        self.pdf: PdfPages | None = None
        self.scale, self.page = _FULL_SIZE, QSize()
        self._images: dict[int, QImage] = {}

    def arrange(self, scale: float) -> None:
        self.scale, self._images = scale, {}
        if self.pdf:
            self.page = QSize(*(int(side * scale) for side in self.pdf.size_points))
            self.setFixedSize(self.page.width() + 2 * _GAP, (self.page.height() + _GAP) * self.pdf.count + _GAP)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.pdf:
            return
        pitch, area = self.page.height() + _GAP, event.rect()
        with QPainter(self) as painter:
            for number in range(area.top() // pitch, min(area.bottom() // pitch + 1, self.pdf.count)):
                if number not in self._images:
                    self._images = {n: image for n, image in self._images.items() if abs(n - number) < 4}
                    self._images[number] = page_image(self.pdf, number, 72 * self.scale * self.devicePixelRatioF())
                sheet = QRect(_GAP, _GAP + number * pitch, self.page.width(), self.page.height())
                painter.fillRect(sheet.adjusted(-1, -1, 2, 2), QColor(0, 0, 0, 90))
                painter.drawImage(sheet, self._images[number])


class PagesView(QScrollArea):
    def __init__(self) -> None:
        super().__init__(alignment=Qt.AlignmentFlag.AlignHCenter)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or fitting the width could flicker
        self.sheets, self._percent = _Sheets(), 0
        self.setWidget(self.sheets)

    @property
    def pdf(self) -> PdfPages | None:
        return self.sheets.pdf

    def show_pdf(self, data: bytes | None) -> None:
        if self.sheets.pdf:
            self.sheets.pdf.close()
        self.sheets.pdf = PdfPages(data) if data else None
        self.zoom(self._percent)

    def zoom(self, percent: int) -> None:
        """0 fits the width of the page."""
        self._percent = percent
        if self.pdf:
            fitted = max(self.viewport().width() - 2 * _GAP, 100) / self.pdf.size_points[0]
            self.sheets.arrange(percent / 100 * _FULL_SIZE or fitted)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.zoom(self._percent)
