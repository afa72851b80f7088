"""Saving what is on screen: tables as CSV or XLSX, pictures as PNG or SVG."""

import contextlib
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, Qt
from PySide6.QtGui import QAction, QImage, QPainter
from PySide6.QtWidgets import QWidget

from levelgui.formats.disk import write_atomically
from levelgui.gui.kit.pickers import choose_target
from levelgui.gui.kit.waiting import wait_for
from levelgui.gui.kit.widgets import ask
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.progress import Cancelled, Progress
from levelgui.report.document import Table

Paint = Callable[[QPainter], None]


def write_file(parent: QWidget, path: Path, make: Callable[[Progress], bytes]) -> None:
    """All is made in memory first, so a failure leaves the previous file whole."""

    title = _("Writing {file}").format(file=path.name)
    try:
        with contextlib.suppress(Cancelled):
            data = wait_for(parent, title, make)
            wait_for(parent, title, lambda _progress: write_atomically(path, data), "never")
    except InputError as error:
        ask(parent, str(error), [_("OK")])


def export_table(parent: QWidget, table: Callable[[], Table]) -> None:
    from levelgui.report.render import table_csv, table_xlsx

    if path := choose_target(parent, _("Export table"), _("table") + ".xlsx", {".xlsx": "Excel", ".csv": "CSV"}):
        write_file(
            parent, path, lambda _progress: table_csv(table()) if path.suffix.lower() == ".csv" else table_xlsx(table())
        )


def _packed(write: Callable[[QBuffer], object]) -> bytes:
    out = QBuffer()
    out.open(QBuffer.OpenModeFlag.WriteOnly)
    write(out)
    return bytes(out.data().data())


def picture(widget: QWidget, paint: Paint, suffix: str) -> Callable[[], bytes]:
    """Paints now. What it returns gives the file, on any thread: packing a PNG is the slow part."""
    if suffix == ".svg":
        from PySide6.QtSvg import QSvgGenerator

        def draw(out: QBuffer) -> None:
            drawing = QSvgGenerator()
            drawing.setOutputDevice(out)
            drawing.setSize(widget.size())
            drawing.setViewBox(QRect(0, 0, widget.width(), widget.height()))
            drawing.setResolution(widget.logicalDpiX())
            with QPainter(drawing) as painter:
                paint(painter)

        data = _packed(draw)
        return lambda: data
    image = QImage(widget.size() * 3, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(3)
    with QPainter(image) as painter:
        paint(painter)
    return lambda: _packed(lambda out: image.save(out, "PNG"))  # type: ignore[call-overload]


def export_picture(widget: QWidget, paint: Paint) -> None:
    if path := choose_target(widget, _("Export picture"), _("picture") + ".png", {".png": "PNG", ".svg": "SVG"}):
        data = picture(widget, paint, path.suffix.lower())
        write_file(widget, path, lambda _progress: data())


def offer_picture(widget: QWidget, paint: Paint) -> None:
    """Under the widget's right mouse button."""
    action = QAction(_("Export picture…"), widget)
    action.triggered.connect(lambda: export_picture(widget, paint))
    widget.addAction(action)
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
