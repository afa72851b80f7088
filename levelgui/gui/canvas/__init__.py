"""The network canvas: what it shows, how it is painted, and what the mouse does."""

from levelgui.gui.canvas.editor import Canvas, Tool, tool_hints
from levelgui.gui.canvas.scene import Badge
from levelgui.gui.canvas.view import NetworkView
