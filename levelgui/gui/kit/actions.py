"""Making actions and menus, and keeping them enabled while they apply."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from levelgui.gui.kit.widgets import icon

Command = Callable[[], object]
MenuEntry = QAction | QMenu | None  # None is a separator


class ActionMaker:
    def __init__(self, parent: QWidget, perform: Callable[[Command], object]) -> None:
        """Every action's command is handed to `perform`."""
        self.parent, self.perform = parent, perform
        self._conditions: dict[QAction, Command] = {}

    def action(
        self, text: str, does: Command, keys: str = "", sign: str = "", when: Command | None = None, short: str = ""
    ) -> QAction:
        action = QAction(text, self.parent)
        action.triggered.connect(lambda: self.perform(does))
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.setToolTip(text.rstrip("…") + (f" ({keys.split()[0]})" if keys else ""))
        action.setIconText(short)
        if sign:
            action.setIcon(icon(sign))
        if when:
            self._conditions[action] = when
        return action

    def menu(self, title: str, *entries: MenuEntry) -> QMenu:
        menu = QMenu(title, self.parent)
        for entry in entries:
            if isinstance(entry, QMenu):
                menu.addMenu(entry)
            else:
                menu.addAction(entry) if entry else menu.addSeparator()
        return menu

    def pop_up(self, position: QPoint, *entries: MenuEntry) -> None:
        menu = self.menu("", *entries)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(position)

    def update(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))
