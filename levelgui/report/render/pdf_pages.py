"""The pages of a PDF as pixels, for the preview, the printer, and pictures in Word."""

import threading
from typing import NamedTuple

_ONE_AT_A_TIME = threading.RLock()  # PDFium must not be entered from two threads


class Pixels(NamedTuple):
    """Red, green and blue, a byte each."""

    data: bytes
    width: int
    height: int
    row_bytes: int


class PdfPages:
    def __init__(self, pdf: bytes) -> None:
        import pypdfium2  # the command line's summary does without

        self._colours = {"rev_byteorder": True, "force_bitmap_format": pypdfium2.raw.FPDFBitmap_BGR}
        with _ONE_AT_A_TIME:
            self._pdf = pypdfium2.PdfDocument(pdf)
            self.count: int = len(self._pdf)
            self.size_points: tuple[float, float] = self._pdf.get_page_size(0)

    def pixels(self, number: int, dpi: float) -> Pixels:
        with _ONE_AT_A_TIME:
            page = self._pdf[number]
            bitmap = page.render(scale=dpi / 72, **self._colours)
            pixels = Pixels(bytes(bitmap.buffer), bitmap.width, bitmap.height, bitmap.stride)
            bitmap.close()
            page.close()
        return pixels

    def close(self) -> None:
        with _ONE_AT_A_TIME:
            self._pdf.close()
