"""A tool: inputs on the left, what follows from them on the right."""

from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from levelgui.gui.widgets import Item, column, holder, splitter


def tool_page(name: str, result: QWidget, *inputs: Item) -> QWidget:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(holder(column(*inputs, margin=8)))
    return splitter(name, (area, 430), (result, 920))
