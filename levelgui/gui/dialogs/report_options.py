"""Which report, with which title block and sections: the panel beside the preview."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace
from PySide6.QtCore import QBuffer, QSettings, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QPlainTextEdit, QScrollArea, QTabWidget, QWidget

from levelgui.gui import office
from levelgui.gui.document import Document
from levelgui.gui.kit import (
    Field,
    Form,
    ask,
    button,
    choose_source,
    column,
    combo,
    holder,
    outline_ticks,
    preference,
    row,
)
from levelgui.i18n import LANGUAGES, _
from levelgui.model import Project
from levelgui.model.edits.project import change_part
from levelgui.model.report_options import ReportOptions
from levelgui.report.outline import PRESETS, preset_titles, section_titles
from levelgui.report.signing import sheet_form_titles

_LAST_PRESET = "report/preset"
_OWN = "own"  # in place of a preset: the sections that the user ticked
_PAUSE_MS = 700  # in typing the conclusion, before the pages follow
_LARGEST_LOGO = 900  # pixels


def _title_fields(project: Project) -> list[Field]:
    """Each has the name of a text of the report's options, but for the project's title."""
    titles = {
        "organisation": _("Organisation"),
        "client": _("Client"),
        "title": _("Object"),
        "job_number": _("Job number"),
        "dates": _("Dates"),
        "instrument": _("Instrument"),
        "height_datum": _("Height datum"),
        "measured_by": _("Measured by"),
        "computed_by": _("Computed by"),
        "checked_by": _("Checked by"),
    }
    return [
        Field(key, title, getattr(project if key == "title" else project.report, key)) for key, title in titles.items()
    ]


def _page_fields(document: Document) -> list[Field]:
    options = document.project.report
    places = (3, 4, 5) if document.unit.key == "m" else (2, 3, 4)
    steps = {
        str(n): document.unit.text(document.unit.metres / 10**n, n) for n in {*places, options.height_decimals} if n
    }
    return [
        Field("language", _("Language"), options.language or "", {"": _("as the window")} | LANGUAGES),
        Field("paper", _("Paper"), options.paper, {"A4": "A4", "Letter": "Letter"}),
        Field("sheet", _("Line sheets"), options.sheet, sheet_form_titles()),
        Field("decimals", _("Heights to"), str(options.height_decimals or ""), {"": _("as fits the class")} | steps),
    ]


def _first_preset(options: ReportOptions, sections: Sequence[str] | None) -> str:
    if sections is not None:
        return next((name for name, own in PRESETS.items() if own == tuple(sections)), _OWN)
    if (last := preference(_LAST_PRESET)) in PRESETS:
        return last
    return "sign" if options.sections is None else _OWN


class ReportOptionsPanel(QWidget):
    def __init__(self, document: Document, sections: Sequence[str] | None, changed: Callable[[], object]) -> None:
        """With `sections` given, the choice of contents is for this once; otherwise it is remembered."""
        super().__init__()
        options = document.project.report
        self.document, self._once, self._changed = document, sections is not None, changed
        self._own_sections = tuple(sections or options.sections or PRESETS["full"])

        self.preset = combo(preset_titles() | {_OWN: _("Chosen sections")}, self._choose_preset)
        self.form, self.page_form = (
            Form(_title_fields(document.project), self.apply),
            Form(_page_fields(document), self.apply),
        )
        self.conclusion = QPlainTextEdit(options.conclusion, tabChangesFocus=True)
        self.conclusion.setPlaceholderText(_("Conclusion, in your own words"))
        self.conclusion.setAccessibleName(_("Conclusion"))
        self.conclusion.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.apply)
        self.conclusion.textChanged.connect(self._pause.start)

        self.list = QListWidget()
        outline_ticks(self.list)
        for key, title in section_titles().items():
            QListWidgetItem(title, self.list).setData(Qt.ItemDataRole.UserRole, key)
        self._show_preset(_first_preset(options, sections))
        self.list.itemChanged.connect(self._tick)

        title_block = QScrollArea(widgetResizable=True)
        title_block.setFrameShape(QFrame.Shape.NoFrame)
        title_block.setWidget(holder(column(self.form, self.conclusion, margin=6)))
        logo = row(button(_("Logo…"), self._choose_logo), button(_("No logo"), lambda: self._edit(logo=None)), None)
        tabs = QTabWidget()
        tabs.addTab(title_block, _("Title block"))
        tabs.addTab(holder(column(self.page_form, logo, None, margin=6)), _("Page"))
        tabs.addTab(self.list, _("Sections"))
        self.setLayout(column(self.preset, tabs))
        self.setFixedWidth(330)

    @property
    def sections(self) -> tuple[str, ...]:
        return PRESETS.get(self.preset.currentData(), self._own_sections)

    def _items(self) -> dict[str, QListWidgetItem]:
        items = (self.list.item(place) for place in range(self.list.count()))
        return {item.data(Qt.ItemDataRole.UserRole): item for item in items}

    def _show_preset(self, name: str) -> None:
        self.preset.setCurrentIndex(self.preset.findData(name))
        with QSignalBlocker(self.list):
            for key, item in self._items().items():
                item.setCheckState(Qt.CheckState.Checked if key in self.sections else Qt.CheckState.Unchecked)

    def _choose_preset(self, name: str) -> None:
        self._show_preset(name)
        if not self._once:
            QSettings().setValue(_LAST_PRESET, name)
        self._changed()

    def _tick(self) -> None:
        ticked = tuple(key for key, item in self._items().items() if item.checkState() == Qt.CheckState.Checked)
        self._own_sections = ticked
        if not self._once:
            self.document.edit(_("Change the report"), lambda project: change_part(project, "report", sections=ticked))
        self._choose_preset(_OWN)

    def _edit(self, title: str | None = None, **changes: object) -> None:
        def change(project: Project) -> Project:
            return change_part(project if title is None else replace(project, title=title), "report", **changes)

        before = self.document.project
        self.document.edit(_("Change the report"), change)
        if self.document.project is not before:
            office.remember_title_block(before.report, self.document.project.report)
            self._changed()

    def apply(self) -> None:
        """Takes in what is typed."""
        self._pause.stop()
        page = self.page_form
        self._edit(
            **{key: self.form.text(key) for key in self.form.editors},
            conclusion=self.conclusion.toPlainText().strip(),
            language=page.text("language") or None,
            paper=page.text("paper"),
            sheet=page.text("sheet"),
            height_decimals=page.count("decimals"),
        )

    def _choose_logo(self) -> None:
        kinds = _("Images") + " (*.png *.jpg *.jpeg *.bmp *.gif *.svg)"
        chosen = choose_source(self, _("Logo…"), kinds)
        image = QImage(str(chosen or ""))
        if chosen and image.isNull():
            ask(self, _("This is not a picture that can be shown, or it is larger than 50 MB."), [_("OK")])
        elif chosen:
            if max(image.width(), image.height()) > _LARGEST_LOGO:
                smoothly = (Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
                image = image.scaled(_LARGEST_LOGO, _LARGEST_LOGO, *smoothly)
            out = QBuffer()
            image.save(out, "PNG")  # type: ignore[call-overload]
            self._edit(logo=bytes(out.data().data()))
