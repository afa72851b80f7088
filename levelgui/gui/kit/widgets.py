"""Small builders. Qt guesses that text with a < in it is markup, so users' text goes through these."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import QByteArray, QEvent, QSettings, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QKeySequence, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from levelgui.drawing.colours import ASKING, BLUE, INK
from levelgui.gui.kit.icon_font import glyph_icon

_SCREEN = QSize(1366, 728)  # what the taskbar leaves of the screen that the window is laid out for


class LineEdit(QLineEdit):
    """Leaves Undo and Redo to the project, unless something typed here is not yet confirmed."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            undoing = event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
            return False if undoing else super().event(event)
        return super().event(event)


def icon(name: str, colour: str | None = None) -> QIcon:
    return glyph_icon(name, themed(colour or INK).name())


def is_dark() -> bool:
    return QApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128


def themed(colour: str) -> QColor:
    if colour == INK:
        return QApplication.palette().color(QPalette.ColorRole.Text)
    return QColor(colour).lighter(140) if colour in (BLUE, ASKING) and is_dark() else QColor(colour)


def outline_ticks(widget: QWidget) -> None:
    """Fusion draws an empty tick box darker than its ground, which hides it in a dark theme."""
    if is_dark():
        widget.setStyleSheet(
            "QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked"
            " { border: 1px solid #9a9da3; width: 12px; height: 12px }"
        )


def tip(text: str) -> str:
    return "<qt>" + escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def literal(text: str) -> str:
    """For buttons and menus, where & marks a shortcut."""
    return text.replace("&", "&&")


def label(text: str = "", *, bold: bool = False, scale: float = 1.0, wrap: bool = True) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    if wrap:
        made.setMinimumWidth(40)  # or one long name would widen the whole pane
    if bold or scale != 1.0:
        font = made.font()
        font.setBold(bold)
        font.setPointSizeF(font.pointSizeF() * scale)
        made.setFont(font)
    return made


def button(text: str, clicked: Callable[[], object], icon_name: str | None = None) -> QPushButton:
    made = QPushButton(literal(text))
    made.setAutoDefault(False)
    if icon_name:
        made.setIcon(icon(icon_name))
    made.clicked.connect(lambda: clicked())
    return made


def combo(choices: dict[str, str], chosen: Callable[[str], object] | None = None) -> QComboBox:
    """`chosen` hears only the user, not the program."""
    made = QComboBox()
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    made.setMinimumWidth(70)
    set_choices(made, choices)
    if chosen:
        made.activated.connect(lambda index: chosen(made.itemData(index)))
    return made


def set_choices(box: QComboBox, choices: dict[str, str], current: str | None = None) -> None:
    current = box.currentData() if current is None else current
    if [(box.itemData(i), box.itemText(i)) for i in range(box.count())] != list(choices.items()):
        box.clear()
        for key, text in choices.items():
            box.addItem(text, key)
    box.setCurrentIndex(max(box.findData(current), 0))


Item = QWidget | QLayout | str | None


def _filled(layout: QBoxLayout, items: tuple[Item, ...], margin: int) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(label(item, wrap=False) if isinstance(item, str) else item)
    return layout


def row(*items: Item, margin: int = 0) -> QBoxLayout:
    """None is a stretch, and a string a label."""
    return _filled(QHBoxLayout(), items, margin)


def column(*items: Item, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, margin)


def holder(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


def on_this_screen(pixels: int, vertical: bool = False) -> int:
    """Sizes are given for 1366×768 at 100%. On a screen with less room, such as that one at 125%, they shrink."""
    screen = QApplication.primaryScreen().availableSize()
    share = screen.height() / _SCREEN.height() if vertical else screen.width() / _SCREEN.width()
    return round(pixels * min(share, 1))


def splitter(name: str, *parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """The largest part takes up changes of size. Where the user puts the bar is remembered under `name`."""
    made = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    sizes = [size for _part, size in parts]
    for index, (part, size) in enumerate(parts):
        made.addWidget(part)
        made.setStretchFactor(index, int(size == max(sizes)))
    made.setSizes([on_this_screen(size, vertical) for size in sizes])
    made.setChildrenCollapsible(False)
    made.setHandleWidth(1)
    if isinstance(state := QSettings().value(f"splitters/{name}"), QByteArray):
        made.restoreState(state)
    made.splitterMoved.connect(lambda: QSettings().setValue(f"splitters/{name}", made.saveState()))
    return made


def ask(parent: QWidget | None, text: str, answers: list[str], detail: str = "") -> int:
    """The index of the answer. The first is the default; Escape gives the last."""
    box = QMessageBox(QMessageBox.Icon.Warning, "levelgui", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setDetailedText(detail)
    buttons = [box.addButton(literal(answer), QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((i for i, answer in enumerate(buttons) if answer is clicked), len(answers) - 1)
