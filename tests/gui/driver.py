"""Works the window as a user does: with mouse and key events."""

import warnings

import numpy as np
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QColor, QDragEnterEvent, QDropEvent, QImage, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QTabWidget

from levelgui.gui.kit import Job
from levelgui.gui.kit.jobs import TO_SHOW
from levelgui.gui.workspaces import workspace_titles
from tests.support import pdf_text

LEFT, RIGHT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.KeyboardModifier.NoModifier
KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return, "\x1b": Qt.Key.Key_Escape}


def pixels(widget, colour):
    """How many of the widget's rendered pixels have nearly this colour."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    rgb = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3].astype(int)
    return int((abs(rgb - QColor(colour).getRgb()[:3]).sum(1) < 30).sum())


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.document = qtbot, window, window.document

    @property
    def canvas(self):
        return self.window.desk.canvas

    @property
    def tables(self):
        return self.window.desk.network.tables

    @property
    def runs(self):
        return [(run.start, run.end, run.dh_m) for run in self.document.cycle.runs]

    @property
    def dialog(self):
        return QApplication.activeModalWidget()

    def activate(self):
        top = self.dialog or self.window
        top.activateWindow()
        self.qtbot.waitUntil(lambda: QApplication.activeWindow() is top)

    def _busy(self):
        showing = any(timer.isActive() for timer in self.window.findChildren(QTimer, TO_SHOW))
        return showing or any(job.progress for job in self.window.findChildren(Job))

    def settle(self):
        self.qtbot.wait(1)
        self.qtbot.waitUntil(lambda: not self._busy(), timeout=60_000)
        self.qtbot.wait(1)
        if not QApplication.activePopupWidget():
            self.activate()

    def text(self, within=None):
        return " ".join(label.text() for label in (within or self.window).findChildren(QLabel) if label.isVisible())

    def previewed(self):
        """The text of the report in the preview."""
        return pdf_text(self.dialog.data)

    def press(self, text):
        buttons = (self.dialog or self.window).findChildren(QAbstractButton)
        QTest.mouseClick(next(b for b in buttons if b.text() == text and b.isVisible()), LEFT)
        self.settle()

    def tab(self, text):
        if text in ("Runs", "Stations", "Marks") and not self.dialog and self.window.desk.current == "network":
            self.tab("Scheme")
        for tabs in (self.dialog or self.window).findChildren(QTabWidget):
            for index in range(tabs.count()):
                if tabs.tabText(index) == text and tabs.isVisible():
                    QTest.mouseClick(tabs.tabBar(), LEFT, NONE, tabs.tabBar().tabRect(index).center())
                    self.settle()
                    return tabs.widget(index)
        raise AssertionError(f"no tab {text}")

    def switch(self, key):
        bar = self.window.switch
        QTest.mouseClick(bar, LEFT, NONE, bar.tabRect(list(workspace_titles()).index(key)).center())
        self.settle()
        return getattr(workspace := self.window.desk.active, "page", workspace)

    def type(self, text):
        for character in text:
            QTest.keyClick(QApplication.focusWidget(), KEYS.get(character, character))
            QApplication.processEvents()
        self.settle()

    def fill(self, editor, text):
        editor.setFocus()
        editor.selectAll()
        self.type(text + "\t")

    def keys(self, sequence):
        self.activate()
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(sequence))
        self.settle()

    def at(self, where):
        """A mark's name, the two ends of a run, or a point."""
        if isinstance(where, QPoint):
            return where
        points = [self.canvas.screen_position(name) for name in ([where] if isinstance(where, str) else where)]
        return (sum(points, QPointF()) / len(points)).toPoint()

    def click(self, where, button=LEFT, modifiers=NONE):
        QTest.mouseClick(self.canvas, button, modifiers, self.at(where))
        self.settle()

    def drag(self, start, end, button=LEFT):
        start, end = self.at(start), self.at(end)
        QTest.mousePress(self.canvas, button, NONE, start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(self.canvas, point)
        QTest.mouseRelease(self.canvas, button, NONE, end)
        self.settle()

    def context(self, where, text):
        self.click(where, RIGHT)
        menu = QApplication.activePopupWidget()
        action = next(action for action in menu.actions() if action.text() == text)
        QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(action).center())
        self.settle()

    def cell(self, view, row, key, modifiers=NONE):
        index = view.model().index(row, [column.key for column in view.rows.columns].index(key))
        view.scrollTo(index)
        QTest.mouseClick(view.viewport(), LEFT, modifiers, view.visualRect(index).center())
        self.settle()
        return index

    def tick(self, view, row):
        cell = view.visualRect(view.model().index(row, 0))
        QTest.mouseClick(view.viewport(), LEFT, NONE, QPoint(cell.left() + 10, cell.center().y()))
        self.settle()

    def choose(self, box, key):
        box.setCurrentIndex(box.findData(key))
        box.activated.emit(box.currentIndex())
        self.settle()

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        arguments = (Qt.DropAction.CopyAction, data, LEFT, NONE)
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # older Qt takes no QPointF
            QApplication.sendEvent(self.window, QDragEnterEvent(QPoint(300, 300), *arguments))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(300, 300), *arguments))
        self.settle()
