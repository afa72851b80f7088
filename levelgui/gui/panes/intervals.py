"""Identification intervals: which blunder a polygon of n stations can show."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QLineEdit, QStackedWidget

from levelgui.engine.polygons import IntervalModel
from levelgui.gui.document import Document
from levelgui.gui.figures import ChartView
from levelgui.gui.kit import MARGIN, ErrorLabel, Field, Form, button, column, heading, holder, label, link, row
from levelgui.gui.panes.pane import Pane
from levelgui.gui.tables import RowsView
from levelgui.i18n import _
from levelgui.report.document import Plot, class_title, mm, percent, plain
from levelgui.report.network import CEILING, interval_chart, paper_exhibits, station_range, weakest_text


class IntervalsPane(Pane):
    """Its `stage` fills the main area. What is typed under Explore changes nothing in the project."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.stage = holder(column(margin=MARGIN))
        self._exhibit: int | None = None

    def build(self) -> None:
        self.form = Form(
            [
                Field("m", _("Stations with a blunder"), "1", {m: m for m in "123"}),
                Field("class", _("Class"), choices={}),
                Field("sigma", _("σ, mm"), tip=_("Error of one station.")),
                Field("critical", _("Tolerance t_cr"), tip=_("A polygon fails beyond t_cr times its σ.")),
                Field("t", _("Noise t"), tip=_("How far the good stations' errors help or hide the blunder.")),
                Field("first", _("n from")),
                Field("last", _("n to")),
            ],
            partial(self._show, None),
        )
        self.blunder = Form([Field("size", _("Blunder to catch, mm"))], lambda: self.error.attempt(self._set_blunder))
        self.error, self.limit, self.readout, self.weakest = ErrorLabel(), label(), label(), label()
        self.readout.setMinimumHeight(2 * self.fontMetrics().height())
        self.chart, self.table, self.pages = ChartView(), RowsView(), QStackedWidget()
        self.chart.hovered.connect(self._read_out)
        self.chart.clicked.connect(self._pick)
        self.pages.addWidget(self.chart)
        self.pages.addWidget(self.table)
        names = [
            *(_("Fig. {number}").format(number=n) for n in range(1, 5)),
            *(_("Table {number}").format(number=n) for n in (1, 2)),
        ]
        links = [link(name, partial(self._show, place)) for place, name in enumerate(names)]
        top = row(link(_("This project"), partial(self._show, None)), None, _("Burak and Hrynishak:"), *links)
        if stage := self.stage.layout():
            stage.addWidget(holder(body := column(top, self.pages, self.readout)))
            body.setStretch(1, 1)
        use = button(_("Use as limit"), lambda: self.error.attempt(self._use_limit))
        self.setLayout(
            column(
                self.weakest,
                row(self.blunder, use),
                self.limit,
                heading(_("Explore")),
                self.form,
                self.error,
                None,
                margin=MARGIN,
            )
        )

    def refresh(self) -> None:
        settings, analysis = self.document.project.settings, self.document.analysis
        self.form.set(
            "class", None, {"": _("as in the project")} | {c.name: class_title(c.name) for c in settings.classes}
        )
        self.blunder.set("size", settings.blunder_m * 1e3)
        self.weakest.setText(weakest_text(analysis) if analysis else "")
        self._show(self._exhibit)

    def _set_blunder(self) -> None:
        self.change_settings(blunder_m=self.blunder.number("size", 1e-3))

    def _use_limit(self) -> None:
        """The one on show."""
        if self.model == self._own_model() and self.m == 1:
            self.change_settings(limit_from_blunder=True)
        else:
            limit = self.model.station_limit(self.document.project.settings.blunder_m, self.m)
            self.change_settings(limit_from_blunder=False, max_stations=limit or 1)

    def _value(self, key: str, default: float, within: tuple[float, float], factor: float = 1.0) -> float:
        if isinstance(editor := self.form.editors[key], QLineEdit):
            editor.setPlaceholderText(plain(round(default / factor, 4)))
        return self.form.number(key, factor, within) if self.form.text(key) else default

    def _own_model(self) -> IntervalModel:
        analysis = self.document.analysis
        return IntervalModel.of(self.document.project.settings, analysis.network if analysis else None)

    def _show(self, exhibit: int | None) -> None:
        self._exhibit = exhibit
        self.error.attempt(self._draw)

    def _draw(self) -> None:
        settings, analysis, model = self.document.project.settings, self.document.analysis, self._own_model()
        if name := self.form.text("class"):
            model = replace(
                model, sigma=settings.find_class(name).sigma_station_m, tolerance=settings.find_class(name).loop
            )
        self.model = replace(
            model,
            sigma=self._value("sigma", model.sigma, (0.001, 1000), 1e-3),
            t_critical=self._value("critical", model.t_critical, (0.1, 10)),
            t_noise=self._value("t", model.t_noise, (0, 10)),
            tolerance=None if self.form.text("critical") else model.tolerance,
        )
        first, last = station_range(analysis)
        first, self.m = int(self._value("first", first, (1, 1e6))), int(self.form.text("m"))
        self.span = (first, int(self._value("last", max(last, first + 5), (first + 1, 1e7))))
        hint = _("Min is caught one time in four, Max three times in four. Point at the plot to read it.")
        own = Plot(interval_chart(self.model, self.m, self.span, True, analysis), hint)
        shown = own if self._exhibit is None else paper_exhibits()[self._exhibit]
        self.pages.setCurrentIndex(int(not isinstance(shown, Plot)))
        self.chart.show_chart(shown.chart) if isinstance(shown, Plot) else self.table.show_table(shown)
        self.readout.setText(shown.caption)

        limit = self.model.station_limit(settings.blunder_m, self.m)
        text = _("Station limit: {limit}. In longer polygons, Max exceeds {size} mm.")
        text = text if limit else _("No polygon is short enough to catch {size} mm.")
        self.limit.setText(text.format(limit=limit, size=mm(settings.blunder_m)))

    def _read_out(self, x: float, _y: float) -> None:
        if self._exhibit is not None:
            return
        n = int(np.clip(round(x), max(self.span[0], self.m), max(self.span[1], self.m)))
        blunder = self.document.project.settings.blunder_m
        low, high = (f"{mm(float(bound), 2)} " + _("mm") for bound in self.model.interval(n, self.m))
        text = _("n = {n}: Min {low}, Max {high}. A blunder of {size} mm is caught {chance} of the time.")
        chance = percent(float(self.model.probability(blunder, n, self.m)))
        self.readout.setText(text.format(n=n, low=low, high=high, size=mm(blunder), chance=chance))

    def _pick(self, x: float, y: float) -> None:
        """Select the polygon nearest to a click."""
        analysis = self.document.analysis
        if analysis is None or self._exhibit is not None or not len(polygons := analysis.polygons):
            return
        top = float(self.model.interval(self.span[1], self.m)[1]) * 1e3 * CEILING
        across = (polygons.stations - x) / (self.span[1] - self.span[0])
        nearest = int(np.hypot(across, (np.minimum(abs(polygons.misclosure) * 1e3, top) - y) / top / 3).argmin())
        if abs(across[nearest]) < 0.03:
            self.document.select(polygons.run_ids(nearest), polygon=nearest)

    def follow_selection(self, by: object) -> None:
        polygon, analysis = self.document.selection.polygon, self.document.analysis
        if polygon is not None and analysis and self._exhibit is None:
            self.chart.cursor_line.setPos(n := float(analysis.polygons.stations[polygon]))
            self.chart.cursor_line.show()
            self._read_out(n, 0)
