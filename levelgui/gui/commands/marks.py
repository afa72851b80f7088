"""What the user can do to marks, from the menus, the canvas or the tables."""

from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from levelgui.gui.commands.runs import Point, next_mark_name
from levelgui.gui.document import Document
from levelgui.gui.kit import Field, Form, FormDialog, ask
from levelgui.i18n import _, ngettext
from levelgui.model import InputError, Mark, Project, Role
from levelgui.model.edits import marks, turning
from levelgui.model.edits.runs import delete_runs
from levelgui.model.values import natural
from levelgui.progress import watched
from levelgui.report.document import plain, role_names, scaled


class MarkCommands:
    def __init__(self, document: Document, parent: QWidget) -> None:
        self.document, self.parent = document, parent

    def _selected(self) -> list[str]:
        return sorted(self.document.selection.marks, key=natural)

    def _fields(self, name: str, mark: Mark) -> list[Field]:
        unit = self.document.unit
        return [
            Field("name", _("Name"), name),
            Field("height_m", unit.title(_("Known height, m")), unit.shown(mark.height_m), hint=_("for a benchmark")),
            Field("role", _("Role"), mark.role, role_names()),
            Field("sigma_m", _("Known σ, mm"), scaled(mark.sigma_m, 1e3), hint=_("for a weighted benchmark")),
            Field("east_m", unit.title(_("East, m")), unit.shown(mark.east_m), hint=_("optional")),
            Field("north_m", unit.title(_("North, m")), unit.shown(mark.north_m), hint=_("optional")),
        ]

    def _values(self, form: Form, before: Mark) -> dict[str, Any]:
        unit, values = self.document.unit, dict[str, Any]()
        for key in ("height_m", "east_m", "north_m"):  # an untouched value keeps its last digits
            untouched = form.text(key) == plain(unit.shown(getattr(before, key)))
            values[key] = getattr(before, key) if untouched else form.optional(key, unit.metres)
        values |= {"sigma_m": form.optional("sigma_m", 1e-3), "role": form.text("role")}
        if values["role"] == before.role == "new" and before.height_m is None and values["height_m"] is not None:
            values["role"] = "weighted" if values["sigma_m"] else "fixed"  # why else would one type a height
        return values

    def add(self, place: Point | None = None) -> None:
        document = self.document

        def accepted(form: Form) -> None:
            name, values = form.name("name"), self._values(form, Mark())
            document.apply(_("Add mark {name}").format(name=name), lambda p: marks.add_mark(p, name, place, **values))
            document.select(marks=[name])

        fields = self._fields(next_mark_name(document.project, document.cycle_index), Mark())
        FormDialog(self.parent, _("New mark"), fields, accepted).open()

    def edit(self, role: Role | None = None, focus: str = "height_m") -> None:
        document, name = self.document, self._selected()[0]
        mark = document.project.marks.get(name, Mark())

        def accepted(form: Form) -> None:
            new, values = form.name("name"), self._values(form, mark)

            def change(project: Project) -> Project:
                project = project if replace(mark, **values) == mark else marks.change_mark(project, name, **values)
                return marks.rename_mark(project, name, new)

            document.apply(_("Edit mark {name}").format(name=name), change)
            document.select(marks=[new])

        dialog = FormDialog(self.parent, _("Mark"), self._fields(name, mark), accepted, focus=focus)
        dialog.form.set("role", role)
        dialog.open()

    def set_role(self, role: Role) -> None:
        names = self._selected()

        text = ngettext("Set the role of {n} mark", "Set the role of {n} marks", len(names))
        try:
            self.document.apply(text, lambda project: marks.change_marks(project, names, role=role))
        except InputError as error:
            if len(names) == 1:
                self.edit(role)  # it needs a height or a σ first
            else:
                self.document.message.emit(str(error))

    def make_turning_points(self) -> None:
        names = self._selected()
        if self.document.edit(_("Make a turning point"), lambda project: turning.make_turning_points(project, names)):
            self.document.select()

    def make_mark(self) -> None:
        """Of a turning point: by choice the one at the clicked station."""
        document, clicked = self.document, self.document.selection.station or 0
        runs = document.selected_runs() or document.cycle.runs
        names = [s.back for run in runs for s in run.stations[1:]]

        def accepted(form: Form) -> None:
            name = form.name("name")
            document.apply(_("Make {name} a mark").format(name=name), lambda p: turning.make_mark(p, name))
            document.select(marks=[name])

        first = names[min(clicked, len(names) - 1)] if names else ""
        field = Field("name", _("Turning point"), first, suggestions=list(dict.fromkeys(names)))
        intro = _("It becomes one mark wherever a line passes it. To name it in one run only, split that run.")
        FormDialog(self.parent, _("Make a mark"), [field], accepted, intro).open()

    def merge(self) -> None:
        document, names = self.document, self._selected()
        others = document.project.mark_names(document.cycle_index)
        field = Field("into", _("Merge into"), names[0], {name: name for name in names})
        if len(names) == 1:
            field = Field("into", _("Merge into"), "", suggestions=others)

        def accepted(form: Form) -> None:
            kept = form.name("into")
            if kept not in others:
                raise InputError(_("There is no mark called {name}.").format(name=kept))

            def change(project: Project) -> Project:
                for name in watched(names, 1):
                    project = marks.rename_mark(project, name, kept, merge=True)
                return project

            document.apply(_("Merge marks into {name}").format(name=kept), change, long=len(names) > 5)
            document.select(marks=[kept])

        intro = _("The runs of the other marks move to this one. Where both have a known height, this one's stays.")
        FormDialog(self.parent, _("Merge marks"), [field], accepted, intro).open()

    def find(self) -> None:
        names = self.document.project.mark_names(self.document.cycle_index)

        def accepted(form: Form) -> None:
            wanted = form.name("name")
            found = [wanted] if wanted in names else [name for name in names if wanted.casefold() in name.casefold()]
            if not found:
                raise InputError(_("There is no mark called {name}.").format(name=wanted))
            self.document.reveal(marks=found)

        FormDialog(self.parent, _("Find mark"), [Field("name", _("Name"), suggestions=names)], accepted).open()

    def delete(self) -> None:
        """The selected marks and runs."""
        document, selection = self.document, self.document.selection
        attached = [run for run in document.cycle.runs if run.start in selection.marks or run.end in selection.marks]
        if more := sum(run.id not in selection.runs for run in attached):
            question = ngettext("{n} run ends here and is deleted too.", "{n} runs end here and are deleted too.", more)
            if ask(self.parent, question, [_("Delete"), _("Cancel")]):
                return
        done = document.edit(
            _("Delete"),
            lambda p: marks.delete_marks(delete_runs(p, selection.runs), document.cycle_index, selection.marks),
        )

        if done and (count := len(selection.runs) + more):
            document.message.emit(
                ngettext(
                    "{n} run was deleted. Undo brings it back.", "{n} runs were deleted. Undo brings them back.", count
                )
            )
