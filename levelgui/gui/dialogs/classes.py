"""Classes as editable data."""

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from levelgui.formats.presets import on_offer
from levelgui.gui.dialogs.form import ErrorLabel, Field, Form
from levelgui.gui.document import Document
from levelgui.gui.widgets import button, column, label, row
from levelgui.i18n import _
from levelgui.model import InputError, LevelingClass, Project, Tolerance
from levelgui.model.edits.project import choose_class, with_class
from levelgui.report.class_text import class_source, parse_tolerance, tolerance_text
from levelgui.report.columns import scaled

# The class's numbers, each with the metres that one typed unit stands for.
_FACTORS = dict.fromkeys(("sigma_station_m", "sigma_km_m", "station_difference_m"), 1e-3)
_FACTORS |= dict.fromkeys(
    ("longest_sight_m", "shortest_sight_m", "imbalance_m", "summed_imbalance_m", "lowest_reading_m"), 1.0
)


class ClassDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Classes and tolerances"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.document, self.classes = document, on_offer(document.project)
        self.names, self.source, self.error = QListWidget(), label(), ErrorLabel()
        self.names.addItems([c.name for c in self.classes])
        self.names.setFixedWidth(200)
        self.limits = Form(
            [
                Field("name", _("Name"), tip=_("Under a new name it becomes a class of its own.")),
                Field("sigma_station_m", _("σ per station, mm")),
                Field("sigma_km_m", _("σ per √km, mm")),
                Field("longest_sight_m", _("Longest sight, m")),
                Field("shortest_sight_m", _("Shortest sight, m")),
                Field("imbalance_m", _("Imbalance at a station, m")),
                Field("summed_imbalance_m", _("Imbalance along a run, m")),
                Field("station_difference_m", _("Double readings, mm")),
                Field("lowest_reading_m", _("Lowest reading, m")),
            ]
        )
        fields = []
        for key, title in (("loop", _("Polygon tolerance, mm")), ("forward_back", _("Forward and back, mm"))):
            fields += [
                Field(
                    key, title, hint=_("blank: from σ"), tip=_("Such as 5√L, 0.5√n, 2 + 5√L or 0.5L ± 1.5√L; L in km.")
                ),
                Field(f"{key} steep", "    " + _("on steep ground")),
                Field(f"{key} above", "    " + _("above, stations per km"), hint=_("blank: in mountains")),
                Field(f"{key} least", "    " + _("least length, m")),
            ]
        self.tolerances = Form(fields)
        buttons = row(
            None,
            button(_("Use for the project"), lambda: self._save(True)),
            button(_("Save"), lambda: self._save(False)),
            button(_("Cancel"), self.reject),
        )
        right = column(row(self.limits, self.tolerances), self.source, self.error, None, buttons)
        self.setLayout(row(self.names, right, margin=12))
        self.names.currentRowChanged.connect(self._show)
        self.names.setCurrentRow(self.classes.index(document.project.settings.find_class()))
        self.resize(900, 380)

    def _show(self, index: int) -> None:
        shown = self.classes[index]
        self.limits.set("name", shown.name)
        for key, factor in _FACTORS.items():
            self.limits.set(key, scaled(getattr(shown, key), 1 / factor))
        for key, tolerance in (("loop", shown.loop), ("forward_back", shown.forward_back)):
            self.tolerances.set(key, tolerance_text(tolerance))
            self.tolerances.set(f"{key} steep", tolerance_text(tolerance and tolerance.steep))
            self.tolerances.set(f"{key} above", tolerance.steep_above if tolerance else None)
            self.tolerances.set(f"{key} least", tolerance.least_length_m or None if tolerance else None)
        self.source.setText(class_source(shown))

    def _tolerance(self, key: str) -> Tolerance | None:
        form = self.tolerances
        try:
            base, steep = parse_tolerance(form.text(key)), parse_tolerance(form.text(f"{key} steep"))
        except InputError as error:
            raise form.refusal(key, error) from None
        if base and base.per_km_m and key == "loop":
            raise form.refusal(key, _("A polygon has no direction, so its tolerance cannot be off centre."))
        least = form.optional(f"{key} least") or 0.0
        return base and replace(base, steep=steep, steep_above=form.optional(f"{key} above"), least_length_m=least)

    def _edited(self) -> LevelingClass:
        form, shown = self.limits, self.classes[self.names.currentRow()]
        values = {
            key: form.number(key, factor, (0.001, 1e4)) if form.text(key) or key.startswith("sigma") else None
            for key, factor in _FACTORS.items()
        }
        edited = replace(shown, loop=self._tolerance("loop"), forward_back=self._tolerance("forward_back"), **values)
        own = _("Edited in this project from class {name}.").format(name=shown.name)

        return replace(edited, name=form.text("name") or shown.name, source=shown.source if edited == shown else own)

    def _save(self, use: bool) -> None:
        def change(project: Project) -> Project:
            return (choose_class if use else with_class)(project, self._edited())

        if self.error.attempt(lambda: self.document.apply(_("Change class"), change)):
            self.accept()
