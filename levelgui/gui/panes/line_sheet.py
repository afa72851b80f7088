"""The line sheet: every reading of one line, with its levels, its misclosure and its profile."""

from PySide6.QtCore import QSettings
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from levelgui.drawing.colours import GREEN, INK, RED
from levelgui.engine.lines import LevelLine
from levelgui.gui.document import Document
from levelgui.gui.figures import ChartView
from levelgui.gui.kit import (
    FIGURE,
    GAP,
    MARGIN,
    ErrorLabel,
    Field,
    Form,
    column,
    combo,
    holder,
    label,
    link,
    preference,
    quiet,
    row,
    set_choices,
    splitter,
    themed,
)
from levelgui.gui.tables import BookSheet, SheetView
from levelgui.i18n import _
from levelgui.model.edits.project import change_part
from levelgui.model.values import parse_number
from levelgui.report.document import mm
from levelgui.report.network import against, line_name, line_source
from levelgui.report.signing import formula, known_difference_m, profile, sheet_form_titles

_MOST_LINES = 500
_TIGHT = 11  # pixels around a column's text: the sheet has many columns, and the levels come last
_LOWEST_WITH_PROFILE = 480  # pixels; on a lower page the profile would leave the table a few rows


class LineSheetPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.sheet = document, BookSheet(document)
        self.table, self.chart, self.error = SheetView(self.sheet), ChartView(), ErrorLabel()
        self.table.setSortingEnabled(False)
        self.table.padding = _TIGHT
        self.lines = combo({}, lambda place: self._turn_to(int(place)))
        self.lines.setMaximumWidth(420)
        self.form = combo(sheet_form_titles(), self._choose_form)
        zeros = Field("zeros", _("Red zeros, mm"), preference("red_zeros") or "4687 4787", tip=_("Of the two staffs."))
        self.zeros = Form([zeros], lambda: self.error.attempt(self._take_zeros))
        self.zeros.setMaximumWidth(210)
        self.hint = quiet(
            _("Type a row, and Enter. A cell takes 1.523 or 1523, two readings, black and red, or three wires.")
        )
        self.figures = [(quiet(wrap=False), label(bold=True, scale=FIGURE, wrap=False)) for _figure in range(4)]
        top = row(self.lines, link(_("New line"), self.new_line), None, self.form)
        typing = row(self.hint, self.zeros)
        typing.setStretch(0, 1)
        self.typing = holder(typing)
        body = column(top, self.table, self.typing, self.error, row(*(column(*pair) for pair in self.figures)))
        body.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        body.setStretch(1, 1)
        self.setLayout(column(splitter("line-sheet", (holder(body), 420), (self.chart, 180), vertical=True)))
        self.error.attempt(self._take_zeros)
        document.analysed.connect(self._refresh)
        document.renewed.connect(lambda: self._turn_to(0))

    def _take_zeros(self) -> None:
        self.sheet.zeros = [parse_number(word) / 1e3 for word in self.zeros.text("zeros").split()] or [0.0]
        QSettings().setValue("red_zeros", self.zeros.text("zeros"))

    def _choose_form(self, form: str) -> None:
        self.document.edit(_("Change the report"), lambda project: change_part(project, "report", sheet=form))
        self.table.reload()

    def _turn_to(self, place: int, typing: int | None = None) -> None:
        self.sheet.place, self.sheet.typing = place, typing
        self.table.reload()
        self._refresh()

    def new_line(self) -> None:
        self._turn_to(0, self.document.project.next_line_id())
        self.table.start_entry()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.chart.setVisible(event.size().height() >= _LOWEST_WITH_PROFILE)

    def showEvent(self, event: object) -> None:
        """At the line of the selected run."""
        analysis, chosen = self.document.analysis, self.document.selection.runs
        lines = enumerate(analysis.lines if analysis and chosen and self.sheet.typing is None else ())
        if (
            place := next((i for i, line in lines if any(leg.run.id in chosen for leg in line.legs)), None)
        ) is not None:
            self._turn_to(place)
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        analysis, line = self.document.analysis, self.sheet.line
        listed = [
            (i, own) for i, own in enumerate(analysis.lines if analysis else ()) if i < _MOST_LINES or own is line
        ]
        choices = {str(i): f"{line_name(own)}  ·  {line_source(analysis, own)}" for i, own in listed if analysis}
        current = next((str(i) for i, own in listed if own is line), "0")
        set_choices(
            self.lines,
            choices if line else {"0": _("New line")} | {k: v for k, v in choices.items() if k != "0"},
            current,
        )
        self.form.setCurrentIndex(self.form.findData(self.document.project.report.sheet))
        self.typing.setVisible(not (line and line.file))
        figures = self._figures(line) if line else []
        for (caption, value), (title, text, colour) in zip(
            self.figures, [*figures, *[("", "", INK)] * 4], strict=False
        ):
            caption.setText(title)
            value.setText(text)
            if value.styleSheet() != (style := f"color: {themed(colour).name()}"):
                value.setStyleSheet(style)
        self.chart.show_chart(profile(analysis.sheet(line) if analysis and line else [], self.document.unit))

    def _figures(self, line: LevelLine) -> list[tuple[str, str, str]]:
        analysis, unit, decimals = self.document.analysis, self.document.unit, self.sheet.decimals
        assert analysis
        rows = [own for own in analysis.sheet(line) if own.kind != "intermediate"]
        found = [(_("ΣBS − ΣFS"), unit.text(rows[-1].reduced_m - rows[0].reduced_m, decimals, True), INK)]
        if not (closure := line.closure):
            correction = (_("Correction"), f"{mm(rows[-1].correction_m, signed=True)} {_('mm')}", INK)
            return [*found, correction if line.checked else (_("Misclosure"), _("not checked"), INK)]
        if not closure.is_loop:
            known = unit.text(known_difference_m(analysis, closure), decimals, True)
            found.append((_("Known difference") + f", {line_name(line, closure)}", known, INK))
        sizes, rule = (
            against(closure.misclosure_m, closure.allowed_m),
            formula(closure.polygons, closure.number, analysis.project.settings),
        )
        title = _("Misclosure")
        if closure.on_means:
            title = _("On the means; this line alone {size} mm").format(size=mm(closure.own_misclosure_m, signed=True))
        return [
            *found,
            (title, f"{sizes['size']} {_('mm')}", INK if closure.passes else RED),
            (
                _("Allowed, {formula}").format(formula=rule),
                f"{sizes['allowed']} {_('mm')}  {'✓' if closure.passes else '×'}",
                GREEN if closure.passes else RED,
            ),
        ]
