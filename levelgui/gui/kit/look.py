"""The window's look, in one place: colours, type sizes, spacing, and the few widgets that carry them."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QPushButton

from levelgui.drawing.colours import ACCENT
from levelgui.gui.kit.widgets import button, is_dark, label

MARGIN, GAP = 12, 6
SMALL, LARGE, FIGURE = 0.9, 1.15, 1.4  # times the system's type size

_COLOURS = {
    "light": {
        "page": "#ffffff",
        "bar": "#f3f5f7",
        "rule": "#dde1e6",
        "ink": "#1d2530",
        "quiet": "#667080",
        "accent": ACCENT,
        "picked": "#d7e8f8",
    },
    "dark": {
        "page": "#1e1f22",
        "bar": "#2b2d30",
        "rule": "#3d4046",
        "ink": "#e6e7ea",
        "quiet": "#9ea3ab",
        "accent": "#5aa9f0",
        "picked": "#2c4a68",
    },
}
_ROLES = {
    "page": "Window Base",
    "bar": "Button AlternateBase ToolTipBase",
    "rule": "Mid Midlight",
    "ink": "WindowText Text ButtonText ToolTipText HighlightedText",
    "quiet": "PlaceholderText",
    "accent": "Link",
    "picked": "Highlight",
}
_STYLE = """
QMenuBar, QToolBar, QStatusBar {{ background: {bar}; border: 0 }}
QToolBar {{ border-bottom: 1px solid {rule}; padding: 2px 6px }}
QSplitter::handle {{ background: {rule} }}
QTabWidget::pane {{ border: 0; border-top: 1px solid {rule} }}
QTabBar {{ qproperty-drawBase: 0 }}
QTabBar::tab {{ background: none; color: {quiet}; padding: 6px 3px 5px; margin: 0 8px;
    border-bottom: 2px solid transparent }}
QTabBar::tab:selected {{ color: {ink}; border-bottom-color: {accent} }}
QTabBar::tab:hover {{ color: {ink} }}
QHeaderView::section, QTableCornerButton::section {{ background: {bar}; color: {quiet}; border: 0; padding: 3px 3px }}
QPushButton#main, QToolButton#main {{ background: {accent}; color: {page}; font-weight: bold;
    border: 0; border-radius: 4px; padding: 5px 12px }}
QPushButton#link {{ color: {accent}; background: none; border: 0; padding: 4px 2px; text-align: left }}
QPushButton#link:hover, QPushButton#link:focus, QPushButton#main:focus {{ text-decoration: underline }}
QPushButton#main:disabled, QToolButton#main:disabled {{ background: {rule}; color: {quiet} }}
QPushButton#choice {{ background: {page}; border: 1px solid {rule}; border-radius: 4px; padding: 5px 10px }}
QPushButton#choice:checked {{ background: {accent}; color: {page}; border-color: {accent} }}
QPushButton#choice:focus {{ text-decoration: underline }}
QWidget#bar {{ background: {bar} }}
QFrame#rule {{ color: {rule} }}
QLabel#quiet {{ color: {quiet} }}
QFrame#card {{ border: 0; border-bottom: 1px solid {rule} }}
"""


def apply_look(app: QApplication, theme: str) -> None:
    colours = _COLOURS["dark" if theme == "dark" else "light"]
    palette = QPalette(QColor(colours["bar"]))
    for key, roles in _ROLES.items():
        for role in roles.split():
            palette.setColor(getattr(QPalette.ColorRole, role), QColor(colours[key]))
    for text in (QPalette.ColorRole.Text, QPalette.ColorRole.ButtonText, QPalette.ColorRole.WindowText):
        palette.setColor(QPalette.ColorGroup.Disabled, text, QColor("#8c8c8c"))
    app.setPalette(palette)


def style_sheet() -> str:
    """For a new window. On the application it would restyle every old widget, which can crash Qt."""
    return _STYLE.format(**_COLOURS["dark" if is_dark() else "light"])


def link(text: str, clicked: Callable[[], object], main: bool = False) -> QPushButton:
    """A quiet action; or the one main action of its place."""
    made = button(text, clicked)
    made.setObjectName("main" if main else "link")
    made.setCursor(Qt.CursorShape.PointingHandCursor)
    return made


def quiet(text: str = "", wrap: bool = True) -> QLabel:
    made = label(text, wrap=wrap)
    made.setObjectName("quiet")
    return made


def heading(text: str) -> QLabel:
    made = label(text.upper(), bold=True, scale=SMALL)
    made.setObjectName("quiet")
    made.setContentsMargins(0, GAP, 0, 0)
    return made


def in_rows(buttons: Sequence[QPushButton], width: int) -> list[list[QPushButton]]:
    """As many to a row as fit this width."""
    rows: list[list[QPushButton]] = []
    for one in buttons:
        if not rows or sum(other.sizeHint().width() + GAP for other in (*rows[-1], one)) > width:
            rows.append([])
        rows[-1].append(one)
    return rows
