"""What a workspace offers, and the desk that shows one at a time."""

from collections.abc import Sequence
from enum import StrEnum
from functools import partial
from pathlib import PurePath
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QPoint, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QStackedWidget, QWidget

from levelgui.gui.commands import DocumentActions, MarkCommands, Storage
from levelgui.gui.kit import load
from levelgui.i18n import _

if TYPE_CHECKING:  # these load the engine, which the empty window does not wait for
    from levelgui.gui.canvas import Canvas, NetworkView, Tool
    from levelgui.gui.tables import RowsView, SheetView
    from levelgui.gui.workspaces.network import NetworkWorkspace


class Kind(StrEnum):
    """Each is the name of a module here, which holds the class <Name>Workspace."""

    NETWORK = "network"
    MONITORING = "monitoring"
    PLANNING = "planning"
    PLANE = "plane"


def workspace_titles() -> dict[Kind, str]:
    return dict(zip(Kind, (_("Network"), _("Monitoring"), _("Planning"), _("Plane tools")), strict=True))


class Workspace(QWidget):
    def __init__(self, desk: "Desk") -> None:
        super().__init__()
        self.document = desk.document

    def sections(self) -> Sequence[str] | None:
        """Of its report. None: those that the project keeps."""
        return None

    def sketch(self) -> "NetworkView | None":
        return self.editor()

    def editor(self) -> "Canvas | None":
        """The sketch, if it can be drawn on. Such a workspace shows one cycle at a time."""
        return None

    def table_on_show(self) -> "RowsView | None":
        return None

    def use_tool(self, tool: "Tool") -> None:
        if canvas := self.editor():
            canvas.set_tool(tool)
            canvas.setFocus()

    def delete(self) -> None:
        MarkCommands(self.document, self).delete()


class Desk(QStackedWidget):
    """With the actions that go to whichever workspace is on show."""

    shown = Signal()
    hinted = Signal(str)

    def __init__(self, common: DocumentActions, storage: Storage, import_files: QAction) -> None:
        super().__init__()
        self.common, self.document, self.storage, self.import_files = common, common.document, storage, import_files
        self._built: dict[Kind, Workspace] = {}
        action, selected = common.make.action, lambda: self.document.selection.runs or self.document.selection.marks
        self.tools: dict[str, QAction] = {
            "select": action(_("Select"), partial(self.set_tool, "select"), "Ctrl+1", "cursor-default-outline"),
            "pan": action(_("Pan"), partial(self.set_tool, "pan"), "Ctrl+2", "hand-back-right-outline"),
            "mark": action(_("Add mark"), partial(self.set_tool, "mark"), "Ctrl+3", "map-marker-plus-outline"),
            "run": action(_("Add run"), partial(self.set_tool, "run"), "Ctrl+4", "vector-line"),
        }
        group = QActionGroup(self)
        for tool in self.tools.values():
            group.addAction(tool).setCheckable(True)
        self.tools["select"].setChecked(True)
        self.type_runs = action(_("Type runs"), lambda: self.show_network().type_runs(), "Ctrl+R")
        self.type_stations = action(_("Type stations"), lambda: self.show_network().type_stations(), "Ctrl+T")
        self.new_line = action(_("New line"), lambda: self.show_network().new_line(), "Ctrl+L", "playlist-plus")
        self.delete = action(_("Delete"), lambda: self.active.delete(), "", "delete-outline", selected)
        self.fit = action(_("Fit"), lambda: self.canvas.fit(), "Ctrl+0", "fit-to-screen-outline", self._sketch)
        self.zoom_in = action(_("Zoom in"), lambda: self.canvas.zoom(1.4), "Ctrl++ Ctrl+=", when=self._sketch)
        self.zoom_out = action(_("Zoom out"), lambda: self.canvas.zoom(1 / 1.4), "Ctrl+-", when=self._sketch)
        self.arrange = action(_("Arrange marks afresh"), common.project.arrange, when=self._sketch)
        self.export_sketch = action(_("The sketch as a picture…"), lambda: self.canvas.export(), when=self._sketch)
        self.export_table = action(_("The table on show…"), self._export_table, when=self._table)
        self.report = action(
            _("Print report…"), self.show_report, "Ctrl+P", "printer-outline", self._has_report, _("Print")
        )

    def workspace(self, kind: Kind) -> Workspace:
        if kind not in self._built:
            module = load(self, f"gui.workspaces.{kind}")
            self._built[kind] = getattr(module, f"{kind.title()}Workspace")(self)
            self.addWidget(self._built[kind])
        return self._built[kind]

    @property
    def current(self) -> Kind | None:
        """None for the empty window."""
        return next((kind for kind, page in self._built.items() if page is self.currentWidget()), None)

    @property
    def active(self) -> Workspace:
        return self.workspace(self.current or Kind.NETWORK)

    @property
    def network(self) -> "NetworkWorkspace":
        return cast("NetworkWorkspace", self.workspace(Kind.NETWORK))

    @property
    def canvas(self) -> "NetworkView":
        return self._sketch() or self.network.canvas

    def _sketch(self) -> "NetworkView | None":
        return self.active.sketch() if self.current else None

    def _table(self) -> "RowsView | None":
        return self.active.table_on_show() if self.current else None

    def _export_table(self) -> None:
        if table := self._table():
            table.export()

    def _has_report(self) -> bool:
        return bool(self.current and (self.active.sections() or self.document.cycle.has_observations))

    def show_workspace(self, kind: Kind) -> None:
        self.setCurrentWidget(self.workspace(kind))
        self.hinted.emit("")
        if canvas := self.active.editor():
            self._show_tool(canvas.tool)
        self.shown.emit()

    def show_network(self) -> "NetworkWorkspace":
        self.show_workspace(Kind.NETWORK)
        return self.network

    def show_report(self, sections: Sequence[str] | None = None) -> None:
        """Of the workspace on show, unless sections are named."""
        self.common.project.show_report(sections or self.active.sections(), self._report_name())

    def _report_name(self) -> str:
        """A project that has no name yet lends that of its first file."""
        sources = self.document.cycle.sources
        return PurePath(sources[0].name).stem if sources and not self.storage.path else self.storage.name

    def set_tool(self, tool: "Tool") -> None:
        (self.active if self.current and self.active.editor() else self.show_network()).use_tool(tool)

    def _show_tool(self, tool: str) -> None:
        from levelgui.gui.canvas import tool_hints

        self.tools[tool].setChecked(True)
        self.hinted.emit(tool_hints()[tool])

    def for_selection(self) -> list[QAction]:
        selection, common = self.document.selection, self.common
        chosen = (common.for_marks if selection.marks else []) + (common.for_runs if selection.runs else [])
        chosen += common.for_stations if selection.station is not None else []
        return [*chosen, self.delete] if chosen else []

    def serve(self, canvas: "Canvas") -> None:
        """Give a workspace's canvas the tools and its menu."""

        def show_menu(position: QPoint) -> None:
            usual = (self.tools["mark"], self.tools["run"], self.common.find, self.fit, self.arrange)
            self.common.make.pop_up(position, *(self.for_selection() or (*usual, self.export_sketch)))

        canvas.tool_changed.connect(self._show_tool)
        canvas.menu_wanted.connect(show_menu)
        canvas.delete_wanted.connect(self.delete.trigger)

    def sheets(self) -> "list[SheetView]":
        if not self._built:
            return []
        from levelgui.gui.tables import SheetView

        return list(self.findChildren(SheetView))
