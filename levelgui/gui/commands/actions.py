"""The actions that need nothing but the document, and so are the same in every workspace."""

from functools import partial

from PySide6.QtGui import QAction

from levelgui.gui.commands.importing import import_clipboard
from levelgui.gui.commands.marks import MarkCommands
from levelgui.gui.commands.project import ProjectCommands
from levelgui.gui.commands.runs import RunCommands
from levelgui.gui.commands.settings import edit_corrections, edit_settings
from levelgui.gui.document import Document
from levelgui.gui.kit import ActionMaker, literal, tip
from levelgui.i18n import _
from levelgui.model import Role


class DocumentActions:
    def __init__(self, make: ActionMaker, document: Document) -> None:
        self.make, self.document = make, document
        history, action = document.history, make.action
        self.undo = action("", history.undo, "Ctrl+Z", "undo", history.canUndo, _("Undo"))
        self.redo = action("", history.redo, "Ctrl+Y Ctrl+Shift+Z", "redo", history.canRedo, _("Redo"))
        self.import_clipboard = action(
            _("Import a table from the clipboard…"), partial(import_clipboard, make.parent, document)
        )
        self.again = action(_("Run the analysis again"), document.refresh, "F5")
        self._selection_actions()
        self._project_actions()

    def _selection_actions(self) -> None:
        document, action = self.document, self.make.action
        runs, marks = RunCommands(document, self.make.parent), MarkCommands(document, self.make.parent)

        def some_runs() -> int:
            return len(document.selection.runs)

        def some_marks() -> int:
            return len(document.selection.marks)

        def role(text: str, role: Role) -> QAction:
            return action(text, partial(marks.set_role, role), when=some_marks)

        self.find = action(_("Find mark…"), marks.find, "Ctrl+F", "magnify", lambda: not document.project.empty)
        self.toggle = action("", runs.toggle, "Ctrl+D", "cancel", some_runs)
        self.for_runs = [
            action(_("Edit run…"), runs.edit, when=lambda: some_runs() == 1),
            self.toggle,
            action(_("Reverse (Δh changes sign)"), runs.reverse, when=some_runs),
            action(_("Swap ends (Δh stays)"), runs.swap_ends, when=some_runs),
            action(_("Split…"), runs.split, when=lambda: some_runs() == 1),
            action(_("Make a turning point a mark…"), marks.make_mark, when=lambda: some_runs() == 1),
            action(_("Restore imported values"), runs.restore, when=some_runs),
        ]
        self.for_stations = [
            action(text, does, when=lambda: document.selection.station is not None)
            for text, does in (
                (_("Leave out this station"), runs.leave_out_station),
                (_("Level this station again…"), runs.level_again),
            )
        ]
        self.for_marks = [
            action(_("Edit mark…"), marks.edit, when=lambda: some_marks() == 1),
            action(_("Rename…"), lambda: marks.edit(focus="name"), when=lambda: some_marks() == 1),
            role(_("Make fixed"), "fixed"),
            role(_("Make weighted"), "weighted"),
            role(_("Make a datum point"), "datum"),
            role(_("Make an ordinary mark"), "new"),
            action(_("Make a turning point"), marks.make_turning_points, when=some_marks),
            action(_("Merge…"), marks.merge, when=some_marks),
        ]

    def _project_actions(self) -> None:
        document, action, parent = self.document, self.make.action, self.make.parent
        self.project = commands = ProjectCommands(document, parent)
        self.settings = action(_("Settings…"), partial(edit_settings, parent, document), "Ctrl+,", "cog-outline")
        self.classes = action(_("Classes and tolerances…"), commands.edit_classes)
        self.corrections = action(_("Corrections…"), partial(edit_corrections, parent, document))
        self.for_cycles = [
            action(_("Add cycle…"), commands.add_cycle),
            action(_("Name and date of the cycle…"), commands.edit_cycle),
            action(_("Remove cycle"), commands.remove_cycle, when=lambda: len(document.project.cycles) > 1),
        ]
        self.intermediates = action(_("Take intermediate sights in as runs"), commands.take_in_intermediates)
        self.export_network = action(
            _("Heights or network…"), commands.export_network, when=lambda: document.cycle.has_observations
        )
        self.site_plan = self.make.menu(
            _("Site plan"),
            action(_("Choose picture…"), commands.choose_site_plan),
            action(_("Position and opacity…"), commands.place_site_plan, when=lambda: document.project.site_plan),
            action(_("Remove"), commands.remove_site_plan, when=lambda: document.project.site_plan),
        )

    def update_texts(self) -> None:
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
