"""The verdict, in a banner that never scrolls away."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel

from levelgui.gui.kit import icon, label, row, themed, tip
from levelgui.gui.panes.cards import LOOKS
from levelgui.report.document import Message


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.sign, self.state, self.text = QLabel(), label(bold=True, scale=1.25, wrap=False), label()
        self.text.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        self.text.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)  # so that the page below holds still
        layout = row(self.sign, self.state, self.text)
        layout.setContentsMargins(12, 3, 12, 3)
        layout.setSpacing(10)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self._severity = ""

    def say(self, message: Message) -> None:
        self.state.setText(message.title)
        self.text.setText(message.detail)
        self.setToolTip(tip(message.detail))
        if message.severity != self._severity:
            self._severity, (sign, name) = message.severity, LOOKS[message.severity]
            colour = themed(name)
            ground = f"rgba({colour.red()}, {colour.green()}, {colour.blue()}, 36)"
            self.sign.setPixmap(icon(sign, name).pixmap(22))
            self.setStyleSheet(f"#banner {{ background: {ground}; border-left: 5px solid {colour.name()} }}")
