import sys
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QFileDialog, QTabWidget

from levelgui import i18n
from levelgui.gui.kit import appearance, export_picture
from levelgui.gui.shell import app
from levelgui.gui.shell.manual import Manual, pages
from levelgui.gui.workspaces import workspace_titles
from levelgui.model.edits.marks import rename_mark
from levelgui.paths import manual
from tests.gui.driver import Driver


@pytest.fixture
def target(tmp_path, monkeypatch):
    def target(name):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / name), ""))
        return tmp_path / name

    return target


def test_pictures_and_tables(example, target):
    example.document.apply("rename", lambda project: rename_mark(project, "K", "=<i>K"))
    example.settle()
    chart = example.tab("Intervals").chart
    for widget, word in ((example.canvas, "=<i>K"), (chart, "Max")):
        path = target("p.svg")
        export_picture(widget, widget.paint_on)
        assert word in "".join(ElementTree.parse(path).getroot().itertext())
        path = target("p.png")
        export_picture(widget, widget.paint_on)
        assert QImage(str(path)).width() == 3 * widget.width()
    path = target("t.csv")
    example.tables.runs.export()
    assert "\nG,'=<i>K,-0.90" in path.read_text("utf-8-sig")


def test_a_failed_export_leaves_the_previous_file(example, target, questions):
    path = target("n.geojson")
    path.write_text("before")
    questions.answers = ["OK"]
    example.window.common.export_network.trigger()
    assert "needs coordinates" in questions.asked[0]
    assert path.read_text() == "before"


def test_the_report_has_its_own_language_title_block_and_sections(example, target):
    example.press("Print")
    example.press("OK")  # the default class is confirmed
    options = example.dialog.options
    example.fill(options.form.editors["organisation"], "Survey & Co")
    example.choose(options.page_form.editors["language"], "uk")
    path = target("r.html")
    example.press("Save…")
    text = path.read_text("utf-8")
    assert "Survey &amp; Co" in text
    assert "44,3 мм" in text
    example.press("Close")
    assert "44.3 mm" in example.text()


def test_changing_language_and_theme_keeps_project_and_history(example, qtbot, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(appearance, "preference", {"language": "ru", "theme": "dark"}.get)
    example.press("Disable run")
    palette, application = QApplication.palette(), QApplication.instance()
    example.window.deleteLater = lambda: None
    user = Driver(qtbot, app.open_window(application, example.window))
    try:
        user.settle()
        assert "σ0 0," in user.text()
        assert user.window.storage.modified
        user.keys("Ctrl+Z")
        assert "44,3 мм" in user.text()
        assert not user.window.storage.modified
        for key in workspace_titles():  # every page is painted with decimal commas
            for tabs in [page := user.switch(key), *page.findChildren(QTabWidget)]:
                for index in range(tabs.count() if isinstance(tabs, QTabWidget) else 0):
                    tabs.setCurrentIndex(index)
                    user.settle()
                    tabs.currentWidget().grab()
    finally:
        user.window.shut_down()
        user.window.hide()
        monkeypatch.setattr(appearance, "preference", {"language": "en", "theme": "light"}.get)
        appearance.apply_appearance(application)
        application.setPalette(palette)
    assert i18n.language() == "en"


def test_the_manual_shows_every_page(user):
    assert set(pages()) == {path.name for path in manual().glob("*.md")}
    window = Manual(user.window)
    for row in range(len(pages())):
        window.contents.setCurrentRow(row)
        assert len(window.text.toPlainText()) > 500
