"""Classes as editable data."""

import datetime
from contextlib import suppress

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from levelgui.gui import office
from levelgui.gui.document import Document
from levelgui.gui.kit import ErrorLabel, Field, Form, FormDialog, ask, button, column, label, row
from levelgui.i18n import _
from levelgui.model import InputError, LevelingClass, Tolerance
from levelgui.model.classes import Confirmation
from levelgui.model.edits.project import choose_class, with_class
from levelgui.report.document import class_source, class_title, date_text, parse_tolerance, scaled, tolerance_text

# The class's numbers, each with the metres that one typed unit stands for.
_FACTORS = dict.fromkeys(("sigma_station_m", "sigma_km_m", "station_difference_m"), 1e-3)
_FACTORS |= dict.fromkeys(
    ("longest_sight_m", "shortest_sight_m", "imbalance_m", "summed_imbalance_m", "lowest_reading_m"), 1.0
)


class ClassDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, name: str | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Classes and tolerances"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.document, self.classes = document, office.classes_on_offer(document.project)
        self.names, self.source, self.error = QListWidget(), label(), ErrorLabel()
        self.names.addItems([class_title(c.name) for c in self.classes])
        self.names.setFixedWidth(200)
        self.limits = Form(
            [
                Field("name", _("Name"), tip=_("Under a new name it becomes a class of its own.")),
                Field("sigma_station_m", _("σ per station, mm")),
                Field("sigma_km_m", _("σ per √km, mm")),
                Field("longest_sight_m", _("Longest sight, m")),
                Field("shortest_sight_m", _("Shortest sight, m")),
                Field("imbalance_m", _("Imbalance at a station, m")),
                Field("summed_imbalance_m", _("Imbalance along a section, m")),
                Field("station_difference_m", _("Double readings, mm")),
                Field("lowest_reading_m", _("Lowest reading, m")),
            ],
            self._follow_edits,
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
        self.tolerances = Form(fields, self._follow_edits)
        buttons = row(
            button(_("Confirm these figures…"), self._confirm),
            None,
            button(_("Use for the project"), lambda: self._save(True)),
            button(_("Save"), lambda: self._save(False)),
            button(_("Cancel"), self.reject),
        )
        right = column(row(self.limits, self.tolerances), self.source, self.error, None, buttons)
        self.setLayout(row(self.names, right, margin=12))
        self._row, self._as_shown = -1, list[str]()
        self.names.currentRowChanged.connect(self._turn)
        self.names.setCurrentRow([c.name for c in self.classes].index(name or document.project.settings.class_name))
        self.resize(QSize(900, 380).boundedTo(self.screen().availableSize()))

    def _typed(self) -> list[str]:
        return [form.text(key) for form in (self.limits, self.tolerances) for key in form.editors]

    def _turn(self, index: int) -> None:
        """Edits to the class that is being left are saved or dropped, as the user says."""
        if self._row >= 0 and self._typed() != self._as_shown:
            question = _("Save the changes to class {name}?").format(name=self.classes[self._row].name)
            answer = ask(self, question, [_("Save"), _("Discard"), _("Cancel")])
            if answer != 1 and not (answer == 0 and self._store(False)):
                QTimer.singleShot(0, self, self._stay)
                return
        self._row = index
        self._show(self.classes[index])
        self._as_shown = self._typed()

    def _stay(self) -> None:
        with QSignalBlocker(self.names):
            self.names.setCurrentRow(self._row)

    def _show(self, shown: LevelingClass) -> None:
        self.limits.set("name", shown.name)
        for key, factor in _FACTORS.items():
            self.limits.set(key, scaled(getattr(shown, key), 1 / factor))
        for key, tolerance in (("loop", shown.loop), ("forward_back", shown.forward_back)):
            self.tolerances.set(key, tolerance_text(tolerance))
            self.tolerances.set(f"{key} steep", tolerance_text(tolerance and tolerance.steep))
            self.tolerances.set(f"{key} above", tolerance.steep_above if tolerance else None)
            self.tolerances.set(f"{key} least", tolerance.least_length_m or None if tolerance else None)
        self.source.setText(class_source(shown))

    def _follow_edits(self) -> None:
        with suppress(InputError):  # saving says what is wrong
            self.source.setText(class_source(self._edited()))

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
        form, shown = self.limits, self.classes[self._row]
        values = {
            key: form.number(key, factor, (0.001, 1e4)) if form.text(key) or key.startswith("sigma") else None
            for key, factor in _FACTORS.items()
        }
        edited = replace(shown, loop=self._tolerance("loop"), forward_back=self._tolerance("forward_back"), **values)
        edited = replace(edited, name=form.text("name") or shown.name)
        if edited.has_figures_of(shown):
            return edited
        # Whoever confirmed the class has not seen these figures.
        return replace(edited, source=_("Edited from class {name}.").format(name=shown.name), confirmed=None)

    def _confirm(self) -> None:
        def accepted(form: Form) -> None:
            by, date = form.text("by"), form.date("date")
            if by and not date:
                raise form.refusal("date", _("A value is needed."))
            self._keep(replace(self._edited(), confirmed=Confirmation(by, date) if by and date else None), use=False)

        confirmed = self.classes[self._row].confirmed
        fields = [
            Field("by", _("Checked by"), confirmed.by if confirmed else self.document.project.report.checked_by),
            Field("date", _("Date"), date_text(confirmed.date if confirmed else datetime.date.today())),
        ]
        intro = _(
            "Compare the figures with your office's copy of the standard, and correct them if they differ. Reports "
            "will say who checked them and when, in later projects too. Clear the name to take that back."
        )
        if self.error.attempt(self._edited):
            FormDialog(self, _("Confirm these figures"), fields, accepted, intro).open()

    def _keep(self, edited: LevelingClass, use: bool) -> None:
        self.document.apply(_("Change class"), lambda project: (choose_class if use else with_class)(project, edited))
        office.remember_figures(edited)
        if use:
            office.remember_class(edited)
        names = [c.name for c in self.classes]
        if edited.name in names:
            self.classes[names.index(edited.name)] = edited
        else:
            self.classes.append(edited)
            self.names.addItem(edited.name)
        self.source.setText(class_source(edited))
        self._as_shown = self._typed()

    def _store(self, use: bool) -> bool:
        return self.error.attempt(lambda: self._keep(self._edited(), use))

    def _save(self, use: bool) -> None:
        if self._store(use):
            self.accept()
