"""A tool: inputs on the left, what follows from them on the right."""

from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from levelgui.gui.kit import Field, Item, column, holder, splitter
from levelgui.i18n import _


def tool_page(name: str, result: QWidget, *inputs: Item) -> QWidget:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(holder(column(*inputs, margin=8)))
    return splitter(name, (area, 430), (result, 920))


def goal_fields() -> list[Field]:
    """Of a least-cost plan."""
    goals = {"accuracy": _("an accuracy at least cost"), "budget": _("the best within a budget")}
    return [
        Field("goal", _("Goal"), choices=goals),
        Field("accuracy_m", _("Largest SD, mm")),
        Field("budget", _("Budget")),
    ]
