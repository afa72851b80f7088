"""The empty window."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QToolButton, QWidget

from levelgui.gui.commands import recent_files
from levelgui.gui.kit import button, column, holder, label, row, tip
from levelgui.i18n import _


class Welcome(QWidget):
    def __init__(self, actions: Sequence[QAction], open_file: Callable[[Path], object]) -> None:
        super().__init__()
        self._open_file = open_file
        buttons = []
        for action in actions:
            made = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            made.setIconSize(QSize(26, 26))
            made.setText(action.text())
            made.setIcon(action.icon())
            made.clicked.connect(action.trigger)
            made.setMinimumSize(420, 42)
            buttons.append(made)
        self._recent = holder(column())
        self._body = column(
            label(_("Drop level logs here"), bold=True, scale=1.9, wrap=False),
            label(_("Leica, Trimble and other logs, tables of runs, or a levelgui project."), wrap=False),
            *buttons,
            self._recent,
        )
        self._body.setSpacing(9)
        self.setLayout(column(None, row(None, self._body, None), None))

    def showEvent(self, event: QShowEvent) -> None:
        paths = recent_files()[:5]
        recent = holder(column(*([label(_("Recent projects"), bold=True)] if paths else []), *map(self._link, paths)))
        self._body.replaceWidget(self._recent, recent)
        self._recent.deleteLater()
        self._recent = recent

    def _link(self, path: Path) -> QWidget:
        made = button(path.name, lambda: self._open_file(path))
        made.setFlat(True)
        made.setStyleSheet("text-align: left; padding: 3px")
        made.setToolTip(tip(str(path)))
        return made
