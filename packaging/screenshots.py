"""Takes the manual's screenshots from the real window.

python packaging/screenshots.py                    into docs/images
python packaging/screenshots.py FOLDER uk dark     every page and dialog, for looking through
"""

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QTabWidget, QWidget

from levelgui.formats.reading import read_content
from levelgui.gui.kit import Job, appearance
from levelgui.gui.shell.app import configure
from levelgui.gui.shell.window import MainWindow
from levelgui.gui.workspaces import Kind
from levelgui.model import Project
from levelgui.model.edits.files import add_files
from levelgui.model.edits.marks import change_mark
from levelgui.model.edits.project import change_part, choose_class
from levelgui.model.plane import PAPER_FOOTING
from levelgui.model.presets import find_class
from levelgui.paths import manual, resource

FOR_THE_MANUAL = (Kind.NETWORK, Kind.MONITORING)

QUAY_WALL = """Quay wall; east side. Pipes 300 mm
Ref,From,To,Forward (mm),Return (mm),Stations,Ch.,Note
1,Q1,Q2,1250.3,-1250.9,6,0.31
2,Q2,Q3,-1829.6,1830.2,4,0.22,windy
3,Q3,Q4,-655.4,654.8,6,0.35
day 1,,,-1234.7,1234.1,16,0.88
4,Q4,Q1,1234.8,-1235.3,4,0.20
5,Q1,Q3,-58O.1,579.8,5,0.27,check run
6,Q2,Q4,-2484.6,2485.1,5,0.29
Booked 12 March
"""


def settle(window: MainWindow) -> None:
    QTest.qWait(150)
    while any(job.progress for job in window.findChildren(Job)):
        QTest.qWait(50)
    QTest.qWait(150)


def tabs_of(window: MainWindow, within: QWidget, name: str) -> Iterator[str]:
    """Show each tab in turn, those of the tabs inside it too."""
    inner = [within] if isinstance(within, QTabWidget) else within.findChildren(QTabWidget)
    outermost = [
        tabs for tabs in inner if tabs.isVisible() and not any(o is not tabs and o.isAncestorOf(tabs) for o in inner)
    ]
    for number, tabs in enumerate(outermost):
        for index in range(tabs.count()):
            if tabs.isTabVisible(index) and (page := tabs.widget(index)):
                tabs.setCurrentIndex(index)
                settle(window)
                yield from [f"{name}-{number}{index}"] * bool(index)
                yield from tabs_of(window, page, f"{name}-{number}{index}")
        tabs.setCurrentIndex(0)


def single_line() -> Project:
    book = """Point,BS,IS,FS,BS dist,FS dist
    Rp7,1.612,,,28,
    Kerb,,1.934,,,
    1,0.955,,1.208,32,29
    Gully,,1.786,,,
    Step,,0.642,,,
    2,1.471,,2.315,30,31
    3,1.838,,1.026,27,30
    Rp8,,,0.884,,28"""
    project = add_files(Project(), 0, [read_content(book.encode(), "synthetic-line.csv")])
    for name, height in (("Rp7", 84.25), ("Rp8", 84.69)):
        project = change_mark(project, name, role="fixed", height_m=height)
    return choose_class(project, find_class(project, "Construction, 12√L"))


def tour(window: MainWindow, everything: bool) -> Iterator[tuple[str, QWidget]]:
    yield "welcome", window
    menus, common, desk, document = window.menus, window.common, window.desk, window.document
    document.reset(single_line())
    settle(window)
    yield "line-sheet", window
    for key in tuple(Kind) if everything else FOR_THE_MANUAL:
        window.menus.open_example("monitoring" if key == "monitoring" else "site")
        if key in ("planning", "plane"):
            document.apply(
                "",
                lambda p: change_part(
                    change_part(p, "planning", scope="all", accuracy_m=0.0004), "footings", rows=(PAPER_FOOTING,)
                ),
            )
        window.desk.show_workspace(key)
        settle(window)
        yield key, window
        for name in tabs_of(window, window.desk.workspace(key), key) if everything else ():
            yield name, window
    with tempfile.TemporaryDirectory() as scratch:
        (table := Path(scratch, "synthetic-quay.csv")).write_text(QUAY_WALL, "utf-8")
        window.take_files([table])
        settle(window)
    sheet = next(dialog for dialog in window.findChildren(QDialog) if dialog.isVisible())
    yield "import-sheet", sheet
    sheet.reject()
    if not everything:
        return
    desk.show_network()
    document.apply("", lambda p: choose_class(p, find_class(p, "II")))  # or the preview would ask for it first
    document.select([13], ["Rp1"])
    dialogs: dict[str, Callable[[], object]] = {
        "settings": common.settings.trigger,
        "classes": common.classes.trigger,
        "corrections": common.corrections.trigger,
        "run": common.for_runs[0].trigger,
        "split": common.for_runs[4].trigger,
        "mark": common.for_marks[0].trigger,
        "import": lambda: window.take_files([resource("examples", "synthetic-site.gsi"), resource("classes.json")]),
        "preview": desk.report.trigger,
        "manual": menus.manual.trigger,
    }
    for name, opens in dialogs.items():
        opens()
        settle(window)
        dialog = next(dialog for dialog in window.findChildren(QDialog) if dialog.isVisible())
        yield name, dialog
        for page in tabs_of(window, dialog, name):
            yield page, dialog
        dialog.reject()


def main(folder: str = "", language: str = "en", theme: str = "light") -> None:
    app = QApplication([])
    configure(app)
    with tempfile.TemporaryDirectory() as scratch:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        QSettings().setValue("language", language)
        QSettings().setValue("theme", theme)
        QSettings().setValue("office/class", "")
        appearance.apply_appearance(app)
        window = MainWindow()
        window.storage.may_discard = lambda: True  # type: ignore[method-assign]
        window.showNormal()
        window.resize(1366, 730)
        settle(window)
        target = Path(folder) if folder else manual("images")
        target.mkdir(parents=True, exist_ok=True)
        for name, widget in tour(window, everything=bool(folder)):
            if folder or name in (*FOR_THE_MANUAL, "line-sheet", "import-sheet"):
                widget.grab().save(str(target / f"{name}.png"))
        window.shut_down()


if __name__ == "__main__":
    main(*sys.argv[1:])
