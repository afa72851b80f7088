import threading

import pytest
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from levelgui.gui.commands import recovery
from levelgui.gui.kit import join_workers
from levelgui.gui.shell.app import configure
from levelgui.gui.shell.window import MainWindow
from tests.gui.driver import Driver


@pytest.fixture(autouse=True)
def private_settings(qapp, tmp_path, monkeypatch):
    configure(qapp)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    QSettings().setValue("office/class", "")  # as if the question had been put
    monkeypatch.setattr(recovery, "folder", lambda: tmp_path / "recovery")


@pytest.fixture
def questions(qapp):
    """Answers message boxes with the button texts in `answers`, and records what they asked."""

    class Questions(QTimer):
        def answer(self):
            box = QApplication.activeModalWidget()
            if isinstance(box, QMessageBox):
                self.asked.append(box.text())
                wanted = self.answers.pop(0) if self.answers else None
                self.unexpected += [box.text()] * (wanted is None)
                next((b for b in box.buttons() if b.text() == wanted), box.escapeButton()).click()

    timer = Questions(interval=10)
    timer.answers, timer.asked, timer.unexpected = [], [], []
    timer.timeout.connect(timer.answer)
    timer.start()
    yield timer
    timer.stop()
    assert (timer.unexpected, timer.answers) == ([], [])


@pytest.fixture
def open_window(qtbot, questions):
    windows = []

    def open_window():
        windows.append(window := MainWindow())
        window.showNormal()
        window.resize(1366, 740)
        user = Driver(qtbot, window)
        user.activate()
        return user

    yield open_window
    for window in windows:
        window.shut_down()
        window.hide()
        window.deleteLater()
    qtbot.wait(1)
    assert all(thread.progress.cancelled for thread in threading.enumerate() if thread.name == "levelgui-worker")
    join_workers()


@pytest.fixture
def user(open_window):
    return open_window()


@pytest.fixture
def example(user):
    user.press("Example: a site network with a blunder")
    return user
