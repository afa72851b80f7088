"""The manual, shown from the same pages as in the repository."""

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from levelgui.gui.kit import row
from levelgui.i18n import _
from levelgui.paths import manual


def pages() -> dict[str, str]:
    return {
        "first-project.md": _("First project in five minutes"),
        "importing.md": _("Importing"),
        "tables.md": _("Tables"),
        "editing.md": _("Editing"),
        "results.md": _("Reading the results"),
        "monitoring-and-planning.md": _("Monitoring and planning"),
        "plane-tools.md": _("Plane tools"),
        "reports.md": _("Reports and exports"),
        "methods.md": _("Methods"),
        "formats.md": _("Formats"),
        "project-file.md": _("Project file"),
        "command-line.md": _("Command line"),
        "performance.md": _("Performance"),
        "architecture.md": _("Architecture"),
    }


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind == QTextDocument.ResourceType.ImageResource.value:
            image, ratio = QImage(str(manual("images", QUrl(name).fileName()))), self.devicePixelRatioF()
            image = image.scaledToWidth(
                round(min(image.width(), 720) * ratio), Qt.TransformationMode.SmoothTransformation
            )
            image.setDevicePixelRatio(ratio)
            return image
        return super().loadResource(kind, name)


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Manual (in English)"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.contents, self.text = QListWidget(), _Browser()
        self.contents.addItems(list(pages().values()))
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.text.document().setDocumentMargin(16)
        self.contents.currentRowChanged.connect(self._open)
        self.text.sourceChanged.connect(self._follow)
        self.setLayout(row(self.contents, self.text, margin=8))
        self.resize(QSize(1040, 720).boundedTo(self.screen().availableSize() * 0.92))
        self.contents.setCurrentRow(0)

    def _open(self, index: int) -> None:
        if self.text.source().fileName() != (name := list(pages())[index]):
            self.text.setSource(QUrl.fromLocalFile(str(manual(name))))

    def _follow(self, url: QUrl) -> None:
        if url.fileName() in pages():
            self.contents.setCurrentRow(list(pages()).index(url.fileName()))
