"""The window's actions, and the menus and toolbar that offer them."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from levelgui import __version__
from levelgui.gui import appearance, importing
from levelgui.gui.dialogs.classes import ClassDialog
from levelgui.gui.dialogs.manual import Manual
from levelgui.gui.dialogs.settings import edit_corrections, edit_settings
from levelgui.gui.mark_commands import MarkCommands
from levelgui.gui.project_commands import ProjectCommands
from levelgui.gui.run_commands import RunCommands
from levelgui.gui.storage import recent_files
from levelgui.gui.widgets import icon, literal, tip
from levelgui.i18n import LANGUAGES, _
from levelgui.model import Role

if TYPE_CHECKING:
    from levelgui.gui.window import MainWindow

Entry = QAction | QMenu | None  # None is a separator


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self.window, self.document = window, window.document
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self._file_actions()
        self._edit_actions()
        self._selection_actions()
        self._view_actions()
        self._project_actions()
        self._menu_bar()

    def action(
        self,
        text: str,
        does: Callable[[], object],
        keys: str = "",
        sign: str = "",
        when: Callable[[], object] | None = None,
        short: str = "",
    ) -> QAction:
        action = QAction(text, self.window)
        action.triggered.connect(lambda: self.window.perform(does))
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.setToolTip(text.rstrip("…") + (f" ({keys.split()[0]})" if keys else ""))
        action.setIconText(short)
        if sign:
            action.setIcon(icon(sign))
        if when:
            self._conditions[action] = when
        return action

    def menu(self, title: str, *entries: Entry) -> QMenu:
        menu = QMenu(title, self.window)
        for entry in entries:
            menu.addSeparator() if entry is None else menu.addMenu(entry) if isinstance(
                entry, QMenu
            ) else menu.addAction(entry)
        return menu

    def update(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))
        history = self.document.history
        for action, verb, step in (
            (self.undo, _("Undo"), history.undoText()),
            (self.redo, _("Redo"), history.redoText()),
        ):
            action.setText(literal(f"{verb}: {step}" if step else verb))
            action.setToolTip(tip(f"{verb}: {step}" if step else verb))
        runs = self.document.selection.runs
        enabled = not runs or any(run.enabled and run.id in runs for run in self.document.cycle.runs)
        self.toggle.setText(_("Disable run") if enabled else _("Enable run"))

    def _file_actions(self) -> None:
        window, storage, action = self.window, self.window.storage, self.action
        self.new = action(_("New project"), storage.new, "Ctrl+N", "file-outline")
        self.open = action(
            _("Open project…"), storage.choose_and_open, "Ctrl+O", "folder-open-outline", short=_("Open")
        )
        self.save = action(_("Save"), storage.save, "Ctrl+S", "content-save-outline")
        self.save_as = action(_("Save as…"), storage.save_as, "Ctrl+Shift+S")
        self.import_files = action(
            _("Import logs and tables…"),
            lambda: window.take_files(importing.choose_files(window), always_ask=True),
            "Ctrl+I",
            "import",
            short=_("Import"),
        )
        self.import_folder = action(
            _("Import a folder…"), lambda: window.take_files(importing.choose_folder(window), always_ask=True)
        )
        self.import_clipboard = action(
            _("Import a table from the clipboard…"), lambda: importing.import_clipboard(window, self.document)
        )
        self.examples = [
            action(_("Example: a site network with a blunder"), window.open_example, sign="school-outline"),
            action(
                _("Example: settlement of a building"), lambda: window.open_example("monitoring"), sign="chart-line"
            ),
        ]
        self.manual = action(_("Manual"), lambda: Manual(window).show(), "F1")
        self.export = self.menu(
            _("Export"),
            action(
                _("Heights or network…"),
                ProjectCommands(self.document, window).export_network,
                when=lambda: self.document.cycle.runs,
            ),
            action(
                _("The table on show…"),
                lambda: window.workspace(window.current).export_table(),
                when=lambda: window.current in ("network", "monitoring"),
            ),
            action(_("The sketch as a picture…"), lambda: window.canvas.export(), when=window.has_canvas),
        )
        self.from_book = action(
            _("Type in a field book"), lambda: window.type_into("stations"), sign="keyboard-outline"
        )
        self.draw = action(_("Draw a network"), lambda: window.set_tool("mark"), sign="pencil-outline")
        self.report = action(
            _("Print report…"),
            window.show_report,
            "Ctrl+P",
            "printer-outline",
            lambda: window.current and (window.current != "network" or self.document.cycle.runs),
            _("Print"),
        )
        self.recent = self.menu(_("Recent projects"))
        self.recent.aboutToShow.connect(self._fill_recent)

    def _fill_recent(self) -> None:
        self.recent.clear()
        for path in recent_files():
            self.recent.addAction(
                literal(str(path)), partial(self.window.perform, partial(self.window.storage.open, path))
            )
        if self.recent.isEmpty():
            self.recent.addAction(_("none")).setEnabled(False)

    def _edit_actions(self) -> None:
        window, history, action = self.window, self.document.history, self.action
        self.undo = action("", history.undo, "Ctrl+Z", "undo", history.canUndo, _("Undo"))
        self.redo = action("", history.redo, "Ctrl+Y Ctrl+Shift+Z", "redo", history.canRedo, _("Redo"))
        self.tools = {
            "select": action(_("Select"), partial(window.set_tool, "select"), "Ctrl+1", "cursor-default-outline"),
            "pan": action(_("Pan"), partial(window.set_tool, "pan"), "Ctrl+2", "hand-back-right-outline"),
            "mark": action(_("Add mark"), partial(window.set_tool, "mark"), "Ctrl+3", "map-marker-plus-outline"),
            "run": action(_("Add run"), partial(window.set_tool, "run"), "Ctrl+4", "vector-line"),
        }
        group = QActionGroup(window)
        for tool in self.tools.values():
            tool.setCheckable(True)
            group.addAction(tool)
        self.tools["select"].setChecked(True)
        self.type_runs = action(_("Type runs"), lambda: window.type_into("runs"), "Ctrl+R")
        self.type_stations = action(_("Type stations"), lambda: window.type_into("stations"), "Ctrl+T")
        self.find = action(
            _("Find mark…"),
            MarkCommands(self.document, window).find,
            "Ctrl+F",
            "magnify",
            lambda: not self.document.project.empty,
        )

    def _selection_actions(self) -> None:
        document, action = self.document, self.action
        runs, marks = RunCommands(document, self.window), MarkCommands(document, self.window)

        def some_runs() -> int:
            return len(document.selection.runs)

        def some_marks() -> int:
            return len(document.selection.marks)

        def role(text: str, role: Role) -> QAction:
            return action(text, partial(marks.set_role, role), when=some_marks)

        self.delete = action(_("Delete"), self.window.delete, "", "delete-outline", lambda: some_runs() or some_marks())
        self.toggle = action("", runs.toggle, "Ctrl+D", "cancel", some_runs)
        self.for_runs = [
            action(_("Edit run…"), runs.edit, when=lambda: some_runs() == 1),
            self.toggle,
            action(_("Reverse (Δh changes sign)"), runs.reverse, when=some_runs),
            action(_("Swap ends (Δh stays)"), runs.swap_ends, when=some_runs),
            action(_("Split…"), runs.split, when=lambda: some_runs() == 1),
            action(_("Restore imported values"), runs.restore, when=some_runs),
        ]
        self.for_marks = [
            action(_("Edit mark…"), marks.edit, when=lambda: some_marks() == 1),
            action(_("Rename…"), lambda: marks.edit(focus="name"), when=lambda: some_marks() == 1),
            role(_("Make fixed"), "fixed"),
            role(_("Make weighted"), "weighted"),
            role(_("Make a datum point"), "datum"),
            role(_("Make an ordinary mark"), "new"),
            action(_("Merge…"), marks.merge, when=some_marks),
        ]

    def _view_actions(self) -> None:
        window, action = self.window, self.action
        self.fit = action(_("Fit"), lambda: window.canvas.fit(), "Ctrl+0", "fit-to-screen-outline", window.has_canvas)
        self.zoom_in = action(_("Zoom in"), lambda: window.canvas.zoom(1.4), "Ctrl++ Ctrl+=", when=window.has_canvas)
        self.zoom_out = action(_("Zoom out"), lambda: window.canvas.zoom(1 / 1.4), "Ctrl+-", when=window.has_canvas)

    def _project_actions(self) -> None:
        document, action = self.document, self.action
        commands = ProjectCommands(document, self.window)
        self.settings = action(_("Settings…"), lambda: edit_settings(self.window, document), "Ctrl+,", "cog-outline")
        self.classes = action(_("Classes and tolerances…"), lambda: ClassDialog(self.window, document).open())
        self.corrections = action(_("Corrections…"), lambda: edit_corrections(self.window, document))
        self.for_cycles = [
            action(_("Add cycle…"), commands.add_cycle),
            action(_("Name and date of the cycle…"), commands.edit_cycle),
            action(_("Remove cycle"), commands.remove_cycle, when=lambda: len(document.project.cycles) > 1),
        ]
        self.intermediates = action(_("Take intermediate sights in as runs"), commands.take_in_intermediates)
        self.arrange = action(_("Arrange marks afresh"), commands.arrange, when=self.window.has_canvas)
        self.site_plan = self.menu(
            _("Site plan"),
            action(_("Choose picture…"), commands.choose_site_plan),
            action(_("Position and opacity…"), commands.place_site_plan, when=lambda: document.project.site_plan),
            action(_("Remove"), commands.remove_site_plan, when=lambda: document.project.site_plan),
        )

    def _menu_bar(self) -> None:
        menu, action, window = self.menu, self.action, self.window
        files = (
            self.new,
            self.open,
            self.recent,
            None,
            self.import_files,
            self.import_folder,
            self.import_clipboard,
            None,
            self.save,
            self.save_as,
            None,
            self.export,
            self.report,
        )
        typing = (*self.tools.values(), self.type_runs, self.type_stations)
        selection = (menu(_("Run"), *self.for_runs), menu(_("Mark"), *self.for_marks), self.delete)
        again = action(_("Run the analysis again"), self.document.refresh, "F5")
        for top in (
            menu(_("&File"), *files, None, action(_("Quit"), window.close, "Ctrl+Q")),
            menu(_("&Edit"), self.undo, self.redo, None, *typing, None, *selection, None, self.find),
            menu(
                _("&View"),
                self.fit,
                self.zoom_in,
                self.zoom_out,
                None,
                self.arrange,
                self.site_plan,
                None,
                self._choice("language", _("Language"), LANGUAGES),
                self._choice("theme", _("Theme"), {"light": _("Light"), "dark": _("Dark")}),
            ),
            menu(
                _("&Project"),
                self.settings,
                self.classes,
                self.corrections,
                None,
                *self.for_cycles,
                None,
                self.intermediates,
                again,
            ),
            menu(_("&Help"), self.manual, *self.examples, None, action(_("About levelgui"), self._about)),
        ):
            window.menuBar().addMenu(top)

    def _choice(self, key: str, title: str, choices: dict[str, str]) -> QMenu:
        def choose(value: str) -> None:
            QSettings().setValue(key, value)
            self.window.rebuild_wanted.emit()

        actions = []
        for value, text in ({"": _("As the system")} | choices).items():
            actions.append(self.action(text, partial(choose, value)))
            actions[-1].setCheckable(True)
            actions[-1].setChecked(value == appearance.chosen(key))
        return self.menu(title, *actions)

    def _about(self) -> None:
        text = _("Leveling network analysis.") + "\n" + _("The Ukrainian and Russian texts are model-translated.")
        QMessageBox.about(self.window, "levelgui", f"levelgui {__version__}\n{text}")

    def for_selection(self) -> list[QAction]:
        selection = self.document.selection
        chosen = (self.for_marks if selection.marks else []) + (self.for_runs if selection.runs else [])
        return [*chosen, self.delete] if chosen else []

    def show_canvas_menu(self, position: QPoint) -> None:
        entries = self.for_selection() or [
            self.tools["mark"],
            self.tools["run"],
            self.find,
            self.fit,
            self.arrange,
            self.export.actions()[2],
        ]
        menu = self.menu("", *entries)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(position)
