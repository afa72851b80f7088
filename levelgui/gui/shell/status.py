"""The status bar and the message bar."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QProgressBar, QSizePolicy, QSplitter, QStatusBar

from levelgui.gui.document import Document
from levelgui.gui.kit import button, label, row, show_progress, tip
from levelgui.i18n import _


class StatusBar(QStatusBar):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.figures, self.hint = label(wrap=False), label(wrap=False)
        self.figures.setToolTip(
            tip(
                _(
                    "σ0 ratio: how much the runs scatter against what their σ says; near 1 is right.\n"
                    "P₁: the share of runs in which a blunder can be located."
                )
            )
        )
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.hint.setStyleSheet("color: gray")
        self.hint.setIndent(20)
        self.bar, self.stop = QProgressBar(), button(_("Stop"), document.cancel)
        self.bar.setFixedSize(240, self.fontMetrics().height() + 2)
        self.stop.setFixedHeight(self.fontMetrics().height() + 2)
        self.addWidget(self.figures)
        self.addWidget(self.hint, 1)
        self.stage = label(wrap=False)
        for widget in (self.stage, self.bar, self.stop):
            self.addPermanentWidget(widget)
        self._timer = QTimer(self, interval=250)  # quick work never shows a bar
        self._timer.timeout.connect(self._poll)
        document.analysed.connect(self._show_figures)
        for signal in (document.analysed, document.refreshed):
            signal.connect(lambda: self.figures.setEnabled(not document.lagging))
        for job in (document.analysis_job, document.layout_job):
            job.busy_changed.connect(self._watch)
        self._poll()
        self._show_figures()

    def _show_figures(self) -> None:
        analysis = self.document.analysis
        if analysis is None or not analysis.network.runs:
            self.figures.clear()
            return
        from levelgui.report.network import key_figures

        self.figures.setText(" · ".join(key_figures(analysis)))

    def _watch(self) -> None:
        if not self.document.busy:
            self._poll()
        elif not self._timer.isActive():
            self._timer.start()

    def _poll(self) -> None:
        progress = self.document.analysis_job.progress or self.document.layout_job.progress
        for widget in (self.stage, self.bar, self.stop):
            widget.setVisible(progress is not None)
        if progress:
            self.stage.setText(progress.stage)
            show_progress(self.bar, progress)
        else:
            self._timer.stop()


class MessageBar(QFrame):
    """Says what was refused, or what needs attention, without stopping the user."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("message")
        self.setStyleSheet("#message { background: rgba(230, 159, 0, 70); border-top: 1px solid #e69f00 }")
        self.text = label()
        self._action: Callable[[], object] = self.hide
        self.action_button = button("", self._act)
        layout = row(self.text, self.action_button, button(_("Dismiss"), self.hide), margin=5)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str, action: tuple[str, Callable[[], object]] | None = None) -> None:
        self.text.setText(text)
        self.action_button.setVisible(action is not None)
        if action:
            self.action_button.setText(action[0])
            self._action = action[1]
        self.show()

    def setVisible(self, visible: bool) -> None:
        """The room comes off the foot of the page, or a table's rows would move under the pointer."""
        body = self.parentWidget()
        if body is None or visible != self.isHidden():
            super().setVisible(visible)
            return
        stacks = [
            s for s in body.findChildren(QSplitter) if s.isVisible() and s.orientation() == Qt.Orientation.Vertical
        ]
        tops = [stack.sizes()[0] for stack in stacks]
        super().setVisible(visible)
        if layout := body.layout():
            layout.activate()
        for stack, top in zip(stacks, tops, strict=True):
            stack.setSizes([top, sum(stack.sizes()) - top])

    def _act(self) -> None:
        self.hide()
        self._action()
