"""The report's title block and sections, beside its preview."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace
from PySide6.QtCore import QBuffer, QSettings, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTabWidget

from levelgui.gui.document import Document
from levelgui.gui.kit import Field, Form, ask, button, choose_source, column, holder, outline_ticks, row
from levelgui.i18n import LANGUAGES, _
from levelgui.model import Project
from levelgui.model.edits.project import change_part
from levelgui.model.report_options import TITLE_BLOCK, title_block
from levelgui.report.contents import USUAL, section_titles

_TEXTS = ("organisation", "instrument", "dates", "measured_by", "computed_by", "checked_by")


class ReportOptionsPanel(QTabWidget):
    def __init__(self, document: Document, sections: Sequence[str] | None, changed: Callable[[], object]) -> None:
        """With `sections` given, the choice of sections is for this once; otherwise the project keeps it."""
        super().__init__()
        self.document, self._once, self._changed = document, sections is not None, changed
        options = document.project.report
        titles = (_("Organisation"), _("Instrument"), _("Dates"), _("Measured by"), _("Computed by"), _("Checked by"))
        texts = [Field(key, title, getattr(options, key)) for key, title in zip(_TEXTS, titles, strict=True)]
        fields = [
            Field("language", _("Language"), options.language or "", {"": _("as the window")} | LANGUAGES),
            Field("paper", _("Paper"), options.paper, {"A4": "A4", "Letter": "Letter"}),
            Field(
                "sheet",
                _("Line sheets"),
                options.sheet,
                {"instrument": _("height of instrument"), "rise-fall": _("rise and fall")},
            ),
            Field("title", _("Object"), document.project.title),
            *texts,
        ]
        self.form, self.list = Form(fields, self._apply), QListWidget()
        chosen = (USUAL if options.sections is None else options.sections) if sections is None else sections
        outline_ticks(self.list)
        for key, title in section_titles().items():
            item = QListWidgetItem(title, self.list)
            item.setData(Qt.ItemDataRole.UserRole, key)
            item.setCheckState(Qt.CheckState.Checked if key in chosen else Qt.CheckState.Unchecked)
        self.list.itemChanged.connect(self._pick)
        logo = row(button(_("Logo…"), self._choose_logo), button(_("No logo"), lambda: self._edit(logo=None)), None)
        self.addTab(holder(column(self.form, logo, None, margin=6)), _("Title block"))
        self.addTab(self.list, _("Sections"))
        self.setFixedWidth(330)

    @property
    def sections(self) -> tuple[str, ...]:
        items = (self.list.item(i) for i in range(self.list.count()))
        return tuple(
            item.data(Qt.ItemDataRole.UserRole) for item in items if item.checkState() == Qt.CheckState.Checked
        )

    def _edit(self, title: str | None = None, **changes: object) -> None:
        def change(project: Project) -> Project:
            return change_part(project if title is None else replace(project, title=title), "report", **changes)

        before = self.document.project
        self.document.edit(_("Change the report"), change)
        if self.document.project is not before:
            QSettings().setValue(TITLE_BLOCK, title_block(self.document.project.report))
            self._changed()

    def _apply(self) -> None:
        texts = {key: self.form.text(key) for key in (*_TEXTS, "paper", "sheet")}
        self._edit(self.form.text("title"), language=self.form.text("language") or None, **texts)

    def _pick(self) -> None:
        self._changed() if self._once else self._edit(sections=self.sections)

    def _choose_logo(self) -> None:
        kinds = _("Images") + " (*.png *.jpg *.jpeg *.bmp *.gif *.svg)"
        chosen = choose_source(self, _("Logo…"), kinds)
        image = QImage(str(chosen or ""))
        if chosen and image.isNull():
            ask(self, _("This is not a picture that can be shown, or it is larger than 50 MB."), [_("OK")])
        elif chosen:
            if max(image.width(), image.height()) > 900:
                image = image.scaled(
                    900, 900, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
                )
            out = QBuffer()
            image.save(out, "PNG")  # type: ignore[call-overload]
            self._edit(logo=bytes(out.data().data()))
