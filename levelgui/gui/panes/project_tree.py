"""The project's cycles and their files."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from levelgui.gui.document import Document
from levelgui.gui.kit import tip
from levelgui.i18n import _
from levelgui.report.document import cycle_title

_KEY = Qt.ItemDataRole.UserRole


class ProjectTree(QTreeWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._shown: object = None
        self.setHeaderLabel(_("Project"))
        self.setIndentation(10)
        self.setRootIsDecorated(False)
        self.setMinimumWidth(80)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.itemPressed.connect(self._choose)
        self.itemActivated.connect(self._choose)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        cycles = [
            (cycle_title(cycle), [source.name for source in cycle.sources]) for cycle in self.document.project.cycles
        ]
        if cycles != self._shown:
            self._shown = cycles
            self.clear()
            for index, (title, files) in enumerate(cycles):
                top = QTreeWidgetItem(self, [title])
                for item in (top, *(QTreeWidgetItem(top, [file]) for file in files)):
                    item.setData(0, _KEY, index)
                    item.setToolTip(0, tip(item.text(0)))
            self.expandAll()
        for index in range(self.topLevelItemCount()):
            if top_item := self.topLevelItem(index):
                font = top_item.font(0)
                font.setBold(index == self.document.cycle_index)
                top_item.setFont(0, font)

    def _choose(self, item: QTreeWidgetItem) -> None:
        document, index, file = self.document, item.data(0, _KEY), item.text(0) if item.parent() else None
        if index != document.cycle_index:
            document.choose_cycle(index)
        if file:
            document.select(run.id for run in document.cycle.runs if run.file == file)
