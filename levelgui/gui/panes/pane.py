"""The base of panes, which are built and refreshed only when they are looked at."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from levelgui.gui.document import Document
from levelgui.i18n import _
from levelgui.model.edits.project import change_settings


class Pane(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._built, self._stale = False, True
        document.analysed.connect(self.invalidate)
        document.selected.connect(self._selected)

    def build(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def follow_selection(self, by: object) -> None:
        """For panes that show something of the selection."""

    def invalidate(self) -> None:
        self._stale = True
        if self.isVisible():
            self._catch_up()

    def _catch_up(self) -> None:
        if not self._built:
            self._built = True
            self.build()
        if self._stale:
            self._stale = False
            self.refresh()
        self.follow_selection(None)

    def _selected(self, by: object) -> None:
        if self.isVisible() and not self._stale:
            self.follow_selection(by)

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def change_settings(self, **changes: object) -> None:
        self.document.apply(_("Change settings"), lambda project: change_settings(project, **changes))
