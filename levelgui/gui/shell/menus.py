"""The menu bar, and the actions on files and on the program itself."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QMenu, QMenuBar, QMessageBox

from levelgui import __version__
from levelgui.gui.commands import recent_files
from levelgui.gui.kit import literal, preference
from levelgui.gui.shell.manual import Manual
from levelgui.gui.workspaces import Desk, Kind
from levelgui.i18n import LANGUAGES, _
from levelgui.paths import example_project


class Menus(QObject):
    appearance_changed = Signal()

    def __init__(self, desk: Desk, bar: QMenuBar, import_folder: Callable[[], object]) -> None:
        super().__init__(desk)
        self.desk, self.make, self.storage = desk, desk.common.make, desk.storage
        action, storage = self.make.action, desk.storage
        self.open = action(
            _("Open project…"), storage.choose_and_open, "Ctrl+O", "folder-open-outline", short=_("Open")
        )
        self.save = action(_("Save"), storage.save, "Ctrl+S", "content-save-outline")
        self.import_folder = action(_("Import a folder…"), import_folder)
        self.manual = action(_("Manual"), lambda: Manual(self.make.parent).show(), "F1")
        self.examples = [
            action(_("Example: a site network with a blunder"), self.open_example, sign="school-outline"),
            action(_("Example: settlement of a building"), lambda: self.open_example("monitoring"), sign="chart-line"),
        ]
        self.starts = [
            desk.import_files,
            self.open,
            action(_("Type in a field book"), desk.type_stations.trigger, sign="keyboard-outline"),
            action(_("Draw a network"), lambda: desk.set_tool("mark"), sign="pencil-outline"),
            *self.examples,
        ]
        for menu in (self._file_menu(), *self._other_menus()):
            bar.addMenu(menu)

    def open_example(self, name: str = "site") -> None:
        if self.storage.open(example_project(name)):
            self.desk.show_workspace(Kind.NETWORK if name == "site" else Kind(name))

    def _file_menu(self) -> QMenu:
        menu, action, desk, storage = self.make.menu, self.make.action, self.desk, self.storage
        recent = menu(_("Recent projects"))

        def fill_recent() -> None:
            recent.clear()
            for path in recent_files():
                recent.addAction(literal(str(path)), partial(self.make.perform, partial(storage.open, path)))
            if recent.isEmpty():
                recent.addAction(_("none")).setEnabled(False)

        recent.aboutToShow.connect(fill_recent)
        return menu(
            _("&File"),
            *(action(_("New project"), storage.new, "Ctrl+N", "file-outline"), self.open, recent, None),
            *(desk.import_files, self.import_folder, desk.common.import_clipboard, None),
            *(self.save, action(_("Save as…"), storage.save_as, "Ctrl+Shift+S"), None),
            menu(_("Export"), desk.common.export_network, desk.export_table, desk.export_sketch),
            *(desk.report, None, action(_("Quit"), self.make.parent.close, "Ctrl+Q")),
        )

    def _other_menus(self) -> list[QMenu]:
        menu, desk, common = self.make.menu, self.desk, self.desk.common
        typing = (*desk.tools.values(), desk.new_line, desk.type_runs, desk.type_stations)
        selection = (menu(_("Run"), *common.for_runs), menu(_("Mark"), *common.for_marks), desk.delete)
        looks = (
            self._choice("language", _("Language"), LANGUAGES),
            self._choice("theme", _("Theme"), {"light": _("Light"), "dark": _("Dark")}),
        )
        settings = (common.settings, common.classes, common.corrections)
        return [
            menu(_("&Edit"), common.undo, common.redo, None, *typing, None, *selection, None, common.find),
            menu(_("&View"), desk.fit, desk.zoom_in, desk.zoom_out, None, desk.arrange, common.site_plan, None, *looks),
            menu(_("&Project"), *settings, None, *common.for_cycles, None, common.intermediates, common.again),
            menu(_("&Help"), self.manual, *self.examples, None, self.make.action(_("About levelgui"), self._about)),
        ]

    def _choice(self, key: str, title: str, choices: dict[str, str]) -> QMenu:
        def choose(value: str) -> None:
            QSettings().setValue(key, value)
            self.appearance_changed.emit()

        actions = []
        for value, text in ({"": _("As the system")} | choices).items():
            actions.append(self.make.action(text, partial(choose, value)))
            actions[-1].setCheckable(True)
            actions[-1].setChecked(value == preference(key))
        return self.make.menu(title, *actions)

    def _about(self) -> None:
        text = _("Leveling network analysis.") + "\n" + _("The Ukrainian and Russian texts are model-translated.")
        QMessageBox.about(self.make.parent, "levelgui", f"levelgui {__version__}\n{text}")
