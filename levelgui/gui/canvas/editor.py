"""The canvas as an editor: what clicks, drags and keys do with each tool."""

from typing import Literal

import numpy as np
from PySide6.QtCore import QLineF, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPen

from levelgui.drawing.colours import BLUE
from levelgui.gui.canvas.view import NetworkView
from levelgui.gui.commands import MarkCommands, Point, RunCommands
from levelgui.gui.document import Document
from levelgui.gui.kit import themed
from levelgui.i18n import _, ngettext
from levelgui.model.edits.project import place_marks

Tool = Literal["select", "pan", "mark", "run"]
_DRAG = 4  # pixels before a click becomes a drag
_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


def tool_hints() -> dict[str, str]:
    return {
        "select": _("Drag with the right button to pan, scroll to zoom. Right-click for more."),
        "pan": _("Drag to pan, scroll to zoom."),
        "mark": _("Click where the new mark goes. Esc ends."),
        "run": _("Drag from one mark to another, or click both. Esc ends."),
    }


class Canvas(NetworkView):
    tool_changed = Signal(str)
    menu_wanted = Signal(QPoint)
    delete_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.runs, self.marks = RunCommands(document, self), MarkCommands(document, self)
        self.tool: Tool = "select"
        self._gesture: Literal["", "pan", "band", "move", "draw", "start", "end"] = ""
        self._pressed = self._pointer = QPointF()
        self._dragged = False
        self._from = ""  # the mark that a run is being drawn from
        self.setMouseTracking(True)
        document.changed.connect(self._abandon)

    def set_tool(self, tool: Tool) -> None:
        self.tool = tool
        self._abandon()
        self.tool_changed.emit(tool)

    def _abandon(self) -> None:
        if self._gesture == "move":
            self.invalidate()
        elif self._gesture:
            self.update()
        self._gesture = ""
        shapes = {"select": Qt.CursorShape.ArrowCursor, "pan": Qt.CursorShape.OpenHandCursor}
        self.setCursor(shapes.get(self.tool, Qt.CursorShape.CrossCursor))

    def _world(self, position: QPointF) -> Point:
        x, y = self.camera.to_world(position).tolist()
        return x, y

    def _mark_at(self, position: QPointF) -> str | None:
        mark = self.current_scene().mark_at(self.camera, position)
        return None if mark is None else self.scene.sketch.names[mark]

    def _pick(self, position: QPointF, adding: bool = False) -> bool:
        """Select what is there. What is selected already stays so, with the rest, for dragging."""
        selection, marks, runs = self.document.selection, set(), set()
        if name := self._mark_at(position):
            marks.add(name)
        elif (run := self.scene.run_at(self.camera, position)) is not None:
            runs.add(self.scene.sketch.runs[run].id)
        else:
            return False
        if adding:
            self.document.select(selection.runs ^ runs, selection.marks ^ marks)
        elif not (runs <= selection.runs and marks <= selection.marks):
            self.document.select(runs, marks)
        return True

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position, scene = event.position(), self.current_scene()
        self._pressed = self._pointer = position
        self._dragged = False
        if event.button() != Qt.MouseButton.LeftButton or self.tool == "pan":
            self._gesture = "pan"
            super().mousePressEvent(event)
        elif self.tool == "run" and self._gesture == "draw":
            self._dragged = True  # the second of two clicks
        elif self.tool == "run" and (name := self._mark_at(position)):
            self._gesture, self._from = "draw", name
        elif self.tool == "run":
            self.document.message.emit(_("A run starts at a mark. Add a mark first if there is none."))
        elif self.tool == "select":
            grabbed = [end for end, at in scene.handles(self.camera).items() if QLineF(at, position).length() < 7]
            if grabbed:
                self._gesture = "start" if grabbed[0] == "start" else "end"
            elif self._pick(position, bool(event.modifiers() & _ADDING)):
                self._gesture = "move" if self._mark_at(position) else ""
            else:
                self._gesture = "band"

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._gesture:
            return
        self._pointer = event.position()
        if event.buttons() and QLineF(self._pressed, self._pointer).length() > _DRAG:
            self._dragged = True
        if self._gesture == "pan" and self._dragged:
            super().mouseMoveEvent(event)
        elif self._gesture == "move" and self._dragged:
            sketch = self.current_scene().sketch
            for name, place in self._moved().items():
                sketch.points[sketch.index[name]] = place
        self.update()

    def _moved(self) -> dict[str, Point]:
        dx, dy = (self.camera.to_world(self._pointer) - self.camera.to_world(self._pressed)).tolist()
        document = self.document
        surveyed = {name for name, mark in document.project.marks.items() if mark.coordinates}
        names = (document.selection.marks - surveyed) & self.scene.sketch.index.keys()
        return {name: (document.places[name][0] + dx, document.places[name][1] + dy) for name in names}

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, position = self._gesture, event.position()
        self._pointer = position
        self._dragged = self._dragged or QLineF(self._pressed, position).length() > _DRAG
        if gesture == "draw" and not self._dragged:
            return  # wait for the second click
        super().mouseReleaseEvent(event)
        self._abandon()
        if gesture == "pan":
            if event.button() == Qt.MouseButton.RightButton and not self._dragged:
                if not self._pick(position):
                    self.document.select()
                self.menu_wanted.emit(event.globalPosition().toPoint())
        elif self.tool == "mark":
            self._click_mark(position)
        elif gesture == "draw":
            if (end := self._mark_at(position)) != self._from:
                self.fitting = False
                self.runs.add(self._from, end or self._world(position))
        elif gesture == "band":
            self._select_band(bool(event.modifiers() & _ADDING))
        elif gesture == "move" and self._dragged:
            self._drop_marks()
        elif gesture in ("start", "end") and self._dragged and (name := self._mark_at(position)):
            self.runs.reattach(self.document.selected_runs()[0], gesture, name)

    def _click_mark(self, position: QPointF) -> None:
        self.fitting = False
        if name := self._mark_at(position):
            self.document.select(marks=[name])
        else:
            self.marks.add(self._world(position))

    def _select_band(self, adding: bool) -> None:
        sketch, before = self.scene.sketch, self.document.selection
        inside = self.scene.marks_within(
            self.camera.to_screen(sketch.points), QRectF(self._pressed, self._pointer).normalized()
        )
        runs = {sketch.runs[i].id for i in np.flatnonzero(inside[sketch.start] & inside[sketch.end]).tolist()}
        marks = {sketch.names[i] for i in np.flatnonzero(inside).tolist()}
        self.document.select(runs | before.runs if adding else runs, marks | before.marks if adding else marks)

    def _drop_marks(self) -> None:
        if moved := self._moved():
            self.fitting = False
            self.document.edit(ngettext("Move {n} mark", "Move {n} marks", len(moved)), lambda p: place_marks(p, moved))
        elif self.document.selection.marks:
            self.document.message.emit(_("A mark with coordinates stays at them. Change them under Marks."))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tool != "select" or event.button() != Qt.MouseButton.LeftButton:
            self.mousePressEvent(event)
            return
        self.document.select()
        if self._pick(event.position()):
            (self.marks.edit if self.document.selection.marks else self.runs.edit)()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Keyboard:  # the mouse's menu opens on release
            self.menu_wanted.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if self._gesture:
                self._abandon()
            elif self.tool != "select":
                self.set_tool("select")
            else:
                self.document.select()
        elif event.key() == Qt.Key.Key_Delete:
            self.delete_wanted.emit()
        elif event.key() == Qt.Key.Key_A and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            sketch = self.current_scene().sketch
            self.document.select((run.id for run in sketch.runs), sketch.names)
        else:
            super().keyPressEvent(event)

    def paint_overlay(self, painter: QPainter) -> None:
        colour = themed(BLUE)
        painter.setPen(QPen(colour, 1.5, Qt.PenStyle.DashLine))
        if self._gesture == "band" and self._dragged:
            colour.setAlpha(30)
            painter.setBrush(colour)
            painter.drawRect(QRectF(self._pressed, self._pointer).normalized())
        elif self._gesture == "draw":
            painter.drawLine(self.screen_position(self._from), self._pointer)
        elif self._gesture in ("start", "end") and self._dragged:
            run = self.document.selected_runs()[0]
            painter.drawLine(self.screen_position(run.end if self._gesture == "start" else run.start), self._pointer)
