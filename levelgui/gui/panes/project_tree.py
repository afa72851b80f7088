"""The project's cycles and their files."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QTreeWidget, QTreeWidgetItem

from levelgui.gui.dialogs import has_file, view_file
from levelgui.gui.document import Document
from levelgui.gui.kit import literal, tip
from levelgui.i18n import _
from levelgui.model.edits.files import move_file, remove_file
from levelgui.report.document import cycle_title

_KEY = Qt.ItemDataRole.UserRole


class ProjectTree(QTreeWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._shown: object = None
        self._giving_way = False
        self.setHeaderLabel(_("Project"))
        self.setIndentation(10)
        self.setRootIsDecorated(False)
        self.setMinimumWidth(80)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        self.setFrameShape(QTreeWidget.Shape.NoFrame)
        self.itemPressed.connect(self._choose)
        self.itemActivated.connect(self._choose)
        document.changed.connect(self._refresh)
        self._refresh()

    def give_way(self, wanted: bool) -> None:
        """To a neighbour that needs its room. With one cycle of one file it has nothing to show anyway."""
        cycles, self._giving_way = self.document.project.cycles, wanted
        self.setHidden(wanted or (len(cycles) < 2 and len(cycles[0].sources) < 2))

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
        self.give_way(self._giving_way)
        for index in range(self.topLevelItemCount()):
            if top_item := self.topLevelItem(index):
                font = top_item.font(0)
                font.setBold(index == self.document.cycle_index)
                top_item.setFont(0, font)

    def _show_menu(self, position: QPoint) -> None:
        menu, document = QMenu(self), self.document
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if item := self.itemAt(position):
            self._choose(item)
        if item and item.parent():
            index, file = document.cycle_index, item.text(0)
            menu.addAction(_("View the file"), partial(view_file, self, document, file)).setEnabled(
                has_file(document, file)
            )
            for target, cycle in enumerate(document.project.cycles):
                if target != index:
                    text = _("Move to cycle {name}").format(name=cycle_title(cycle))
                    menu.addAction(
                        literal(text),
                        partial(document.edit, text, partial(move_file, index=index, file=file, target=target)),
                    )
            menu.addAction(
                _("Remove file"), partial(document.edit, _("Remove file"), partial(remove_file, index=index, file=file))
            )
            menu.addSeparator()
        menu.addActions(self.actions())
        menu.popup(self.viewport().mapToGlobal(position))

    def _choose(self, item: QTreeWidgetItem) -> None:
        document, index, file = self.document, item.data(0, _KEY), item.text(0) if item.parent() else None
        if index != document.cycle_index:
            document.choose_cycle(index)
        if file:
            document.select(run.id for run in document.cycle.runs if run.file == file)
