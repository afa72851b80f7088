"""What the user can do to cycles and to the sketch as a whole."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from levelgui.formats.disk import read_bytes
from levelgui.gui.commands.classes import check_the_figures, choose_the_class
from levelgui.gui.document import Document
from levelgui.gui.kit import Field, Form, FormDialog, ask, choose_source, choose_target, load, write_file
from levelgui.i18n import _
from levelgui.model import Cycle, InputError, SitePlan
from levelgui.model.edits import project as edits
from levelgui.model.edits.sights import take_in_intermediates
from levelgui.progress import Progress

_LARGEST_PLAN = 50 << 20


class ProjectCommands:
    def __init__(self, document: Document, parent: QWidget) -> None:
        self.document, self.parent = document, parent

    @staticmethod
    def _cycle_fields(cycle: Cycle) -> list[Field]:
        return [
            Field("name", _("Name"), cycle.name),
            Field("date", _("Date"), str(cycle.date or ""), hint=_("optional")),
        ]

    def add_cycle(self) -> None:
        document, count = self.document, len(self.document.project.cycles)

        def accepted(form: Form) -> None:
            name, date = form.text("name") or str(count + 1), form.date("date")
            document.apply(_("Add cycle"), lambda project: edits.add_cycle(project, name, date), count)

        FormDialog(self.parent, _("New cycle"), self._cycle_fields(Cycle(str(count + 1))), accepted).open()

    def edit_cycle(self) -> None:
        document, index = self.document, self.document.cycle_index

        def accepted(form: Form) -> None:
            name, date = form.text("name") or str(index + 1), form.date("date")
            document.apply(_("Edit cycle"), lambda project: project.with_cycle(index, name=name, date=date))

        FormDialog(self.parent, _("Cycle"), self._cycle_fields(document.cycle), accepted).open()

    def remove_cycle(self) -> None:
        self.document.edit(_("Remove cycle"), lambda project: edits.remove_cycle(project, self.document.cycle_index))

    def edit_classes(self) -> None:
        check_the_figures(self.parent, self.document)

    def show_report(self, sections: Sequence[str] | None, name: str) -> None:
        """A page with a verdict is signed, so the class that it is judged by is settled first."""
        project = self.document.project
        judged = [self.document.cycle] if sections is None else project.cycles if "settlement" in sections else []
        if any(map(project.judged_by_default, judged)):
            choose_the_class(self.parent, self.document, then=partial(self._preview, sections, name))
        else:
            self._preview(sections, name)

    def _preview(self, sections: Sequence[str] | None, name: str) -> None:
        load(self.parent, "gui.dialogs")
        from levelgui.gui.dialogs import Preview

        Preview(self.parent, self.document, sections, name).open()

    def take_in_intermediates(self) -> None:
        cycle = self.document.cycle_index
        self.document.edit(_("Take in intermediate sights"), lambda project: take_in_intermediates(project, cycle))

    def export_network(self) -> None:
        load(self.parent, "report.exports")
        from levelgui.engine.analysis import analyze
        from levelgui.report.exports import export

        document, said = self.document, list[object]()
        kinds = {
            ".csv": _("Heights") + ", CSV",
            ".xlsx": _("Heights") + ", Excel",
            ".gkf": "GNU Gama XML",
            ".dxf": "DXF",
            ".geojson": "GeoJSON",
        }
        if path := choose_target(self.parent, _("Export the network"), _("network") + ".csv", kinds):
            project, cycle, ready = document.project, document.cycle_index, document.current_analysis
            lonlat = False
            if path.suffix.lower() == ".geojson" and (epsg := project.settings.epsg):
                answers = [f"EPSG:{epsg}", in_degrees := _("Longitude and latitude"), cancel := _("Cancel")]
                answer = answers[ask(self.parent, _("Which coordinates should the file have?"), answers)]
                if answer == cancel:
                    return
                lonlat = answer == in_degrees

            def make(progress: Progress) -> bytes:
                data, notices = export(ready or analyze(project, cycle, progress), path.suffix, lonlat=lonlat)
                said.extend(notices)
                return data

            write_file(self.parent, path, make)
            if said:
                document.message.emit(" ".join(map(str, said)))

    def arrange(self) -> None:
        self.document.edit(_("Arrange marks"), lambda project: replace(project, layout={}))
        self.document.renewed.emit()

    def choose_site_plan(self) -> None:
        kinds = _("Images") + " (*.png *.jpg *.jpeg *.bmp *.gif *.tif *.tiff)"
        if path := choose_source(self.parent, _("Site plan"), kinds):
            self.set_site_plan(path)

    def set_site_plan(self, path: Path) -> None:
        data = read_bytes(path)
        image = QImage.fromData(data) if len(data) <= _LARGEST_PLAN else QImage()
        if image.isNull():
            raise InputError(_("This is not a picture that can be shown, or it is larger than 50 MB."), path.name)
        xs, ys = zip(*(self.document.places.values() or [(0.0, 0.0)]), strict=True)
        shape = image.height() / image.width()
        width = 1.3 * max(max(xs) - min(xs), (max(ys) - min(ys)) / shape) or 600.0
        plan = SitePlan(data, (max(xs) + min(xs) - width) / 2, (max(ys) + min(ys) + width * shape) / 2, width)
        self.document.apply(_("Add site plan"), lambda project: replace(project, site_plan=plan))
        self.document.renewed.emit()

    def place_site_plan(self) -> None:
        plan = self.document.project.site_plan
        if plan is None:
            return

        def accepted(form: Form) -> None:
            anywhere = (-1e9, 1e9)
            placed = SitePlan(
                plan.image,
                form.number("left", 1, anywhere),
                form.number("top", 1, anywhere),
                form.number("width", 1, (0.001, 1e9)),
                form.number("opacity", 0.01, (0, 100)),
            )
            self.document.apply(_("Place site plan"), lambda project: replace(project, site_plan=placed))

        fields = [
            Field("left", _("East of the left edge, m"), round(plan.left, 3)),
            Field("top", _("North of the top edge, m"), round(plan.top, 3)),
            Field("width", _("Width, m"), round(plan.width, 3)),
            Field("opacity", _("Opacity, %"), plan.opacity * 100),
        ]
        intro = _("If the marks have no coordinates, leave the plan where it is and drag the marks onto it.")
        FormDialog(self.parent, _("Site plan"), fields, accepted, intro).open()

    def remove_site_plan(self) -> None:
        self.document.edit(_("Remove site plan"), lambda project: replace(project, site_plan=None))
