"""Identification intervals: which blunder a polygon of n stations can show."""

import numpy as np
from PySide6.QtWidgets import QGridLayout, QLineEdit, QTabWidget

from levelgui.engine.polygons import IntervalModel
from levelgui.gui.figures import ChartView
from levelgui.gui.kit import ErrorLabel, Field, Form, button, column, holder, label, row
from levelgui.gui.panes.pane import Pane
from levelgui.gui.tables import RowsView
from levelgui.i18n import _
from levelgui.report.document import fixed, mm, percent, plain
from levelgui.report.network import CEILING, interval_chart, station_range, table_in_mm, table_in_sigma, table_rows


class IntervalsPane(Pane):
    """σ, t_cr, t and n are for looking at: they follow the project until typed over, and change nothing in it."""

    def build(self) -> None:

        def redraw() -> None:
            self.error.attempt(self._draw)

        figures = {str(m): _("m = {m}, in σ").format(m=m) for m in (1, 2, 3)}
        figures |= {f"{m}mm": _("m = {m}, in mm").format(m=m) for m in (1, 2, 3)}
        self.left = Form(
            [
                Field("figure", _("Blunders"), "1mm", figures, tip=_("m is the number of stations with a blunder.")),
                Field("class", _("Class"), choices={}),
                Field("sigma", _("σ, mm"), tip=_("Error of one station.")),
                Field("first", _("n from")),
            ],
            redraw,
        )
        self.right = Form(
            [
                Field("polygons", _("Project's polygons"), True),
                Field("critical", _("Tolerance t_cr"), tip=_("A polygon fails beyond t_cr times its σ.")),
                Field("t", _("Noise t"), tip=_("How far the good stations' errors help or hide the blunder.")),
                Field("last", _("n to")),
            ],
            redraw,
        )
        self.blunder = Form([Field("size", _("Blunder to catch, mm"))], lambda: self.error.attempt(self._set_blunder))
        self.error, self.limit, self.readout = ErrorLabel(), label(), label()
        self.readout.setMinimumHeight(2 * self.fontMetrics().height())
        self.chart, self.in_sigma, self.in_mm = ChartView(), RowsView(), RowsView()
        self.chart.hovered.connect(self._read_out)
        self.chart.clicked.connect(self._pick)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(holder(column(self.chart, self.readout)), _("Plot"))
        self.tabs.addTab(self.in_sigma, _("Table in σ"))
        self.tabs.addTab(self.in_mm, _("Table in mm"))
        forms = QGridLayout()
        forms.addWidget(self.left, 0, 0)
        forms.addWidget(self.right, 0, 1)
        use = button(
            _("Use as limit"), lambda: self.error.attempt(lambda: self.change_settings(limit_from_blunder=True))
        )
        self.setLayout(column(forms, self.error, self.tabs, row(self.blunder, use), self.limit, margin=6))

    def refresh(self) -> None:
        settings = self.document.project.settings
        self.left.set("class", None, {"": _("as in the project")} | {c.name: c.name for c in settings.classes})
        self.blunder.set("size", settings.blunder_m * 1e3)
        self.error.attempt(self._draw)

    def _set_blunder(self) -> None:
        self.change_settings(blunder_m=self.blunder.number("size", 1e-3))

    @staticmethod
    def _value(form: Form, key: str, default: float, within: tuple[float, float]) -> float:
        editor = form.editors[key]
        if isinstance(editor, QLineEdit):
            editor.setPlaceholderText(plain(default))
        return form.number(key, 1, within) if form.text(key) else default

    def _draw(self) -> None:
        settings, analysis, left, right = (
            self.document.project.settings,
            self.document.analysis,
            self.left,
            self.right,
        )
        sigma = (
            settings.find_class(left.text("class")).sigma_station_m if left.text("class") else settings.station_sigma_m
        )
        self.model = IntervalModel(
            self._value(left, "sigma", sigma * 1e3, (0.001, 1000)) / 1e3,
            self._value(right, "critical", settings.t_critical, (0.1, 10)),
            self._value(right, "t", settings.t_noise, (0, 10)),
        )
        self.shown = analysis if right.checked("polygons") else None
        first, last = station_range(self.shown, self.model.sigma)
        first = int(self._value(left, "first", first, (1, 1e6)))
        self.span = (first, int(self._value(right, "last", max(last, first + 5), (first + 1, 1e7))))
        self.m, self.millimetres = int(left.text("figure")[0]), left.text("figure").endswith("mm")
        self.chart.show_chart(interval_chart(self.model, self.m, self.span, self.millimetres, self.shown))
        self.readout.setText(
            _("Min is caught one time in four, Max three times in four. Point at the plot to read it.")
        )

        rows = table_rows(self.span)
        self.in_sigma.rows.set_rows(table_in_sigma(self.model), rows, rows)
        sigmas = [(c.name, c.sigma_station_m) for c in settings.classes[:3]]
        if all(abs(known - self.model.sigma) > 1e-12 for _name, known in sigmas):
            sigmas.append((f"σ {mm(self.model.sigma, 2)}", self.model.sigma))
        self.in_mm.rows.set_rows(table_in_mm(self.model, sigmas, self.m), rows, rows)

        limit = self.model.station_limit(settings.blunder_m, self.m)
        text = _("Station limit: {limit}. In longer polygons, Max exceeds {size} mm.")
        text = text if limit else _("No polygon is short enough to catch {size} mm.")
        self.limit.setText(text.format(limit=limit, size=mm(settings.blunder_m)))

    def _read_out(self, x: float, _y: float) -> None:
        n = int(np.clip(round(x), max(self.span[0], self.m), max(self.span[1], self.m)))
        blunder = self.document.project.settings.blunder_m
        low, high = (
            f"{mm(float(bound), 2)} " + _("mm") if self.millimetres else f"{fixed(float(bound) / self.model.sigma, 2)}σ"
            for bound in self.model.interval(n, self.m)
        )
        text = _("n = {n}: Min {low}, Max {high}. A blunder of {size} mm is caught {chance} of the time.")
        chance = percent(float(self.model.probability(blunder, n, self.m)))
        self.readout.setText(text.format(n=n, low=low, high=high, size=mm(blunder), chance=chance))

    def _pick(self, x: float, y: float) -> None:
        """Trace the polygon nearest to a click."""
        if self.shown is None or not len(self.shown.polygons):
            return
        polygons, unit = self.shown.polygons, 1e3 if self.millimetres else 1 / self.model.sigma
        top = float(self.model.interval(self.span[1], self.m)[1]) * unit * CEILING
        across = (polygons.worth(self.model.sigma) - x) / (self.span[1] - self.span[0])
        nearest = int(np.hypot(across, (np.minimum(abs(polygons.misclosure) * unit, top) - y) / top / 3).argmin())
        if abs(across[nearest]) < 0.03:
            self.document.select(polygons.run_ids(nearest), polygon=nearest)

    def follow_selection(self, by: object) -> None:
        polygon = self.document.selection.polygon
        if polygon is not None and self.shown is not None and self.shown is self.document.analysis:
            n = float(self.shown.polygons.worth(self.model.sigma)[polygon])
            self.chart.cursor_line.setPos(n)
            self.chart.cursor_line.show()
            self._read_out(n, 0)
