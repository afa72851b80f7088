"""Polygons: misclosure against tolerance."""

from itertools import compress

import numpy as np
from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QTableView

from levelgui.drawing.colours import GREEN, INK, RED
from levelgui.engine.polygons import polygon_of
from levelgui.gui.kit import (
    MARGIN,
    ErrorLabel,
    Field,
    Form,
    column,
    combo,
    label,
    outline_ticks,
    quiet,
    row,
    set_choices,
    themed,
)
from levelgui.gui.panes.pane import Pane
from levelgui.gui.tables import PLAIN, Look, RowsView, bold, tinted
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.report.document import Column, fixed, mm, pick, route_text
from levelgui.report.network import leading_polygons, polygon_columns, search_summary, suspect_name
from levelgui.report.scheme import numbered_on_scheme
from levelgui.report.signing import line_closures


def _ratio_bar(painter: QPainter, cell: QRect, polygon: int, of: Column) -> None:
    """The misclosure as a bar, with the tolerance as a tick at half width."""
    if of.key == "ratio":
        ratio = float(of.get(polygon) or 0)
        bar = QRectF(cell.left(), cell.bottom() - 3, cell.width() * min(ratio / 2, 1), 3)
        painter.fillRect(bar, tinted(RED if ratio > 1 else GREEN, 230))
        painter.fillRect(cell.center().x(), cell.bottom() - 4, 1, 5, themed(INK))


class PolygonsPane(Pane):
    def build(self) -> None:
        modes = {"auto": _("all, if they are few enough"), "core": _("the core set"), "all": _("all")}
        limits = {"none": _("none"), "typed": _("a number of stations"), "blunder": _("from the blunder to catch")}
        self.form = Form(
            [
                Field("polygons", _("Check"), choices=modes),
                Field("limit", _("Station limit"), choices=limits),
                Field("stations", _("Stations")),
                Field("blunder", _("Blunder to catch, mm")),
            ],
            lambda: self.error.attempt(self._apply),
        )
        self.error, self.summary, self.picked = ErrorLabel(), quiet(), label(bold=True)
        self.group = combo({}, lambda _key: self._fill())
        self.through = QCheckBox(_("Only those through the selected runs"))
        outline_ticks(self.through)
        self.through.clicked.connect(self._narrow)
        self._through: frozenset[int] = frozenset()
        self.lines = RowsView()
        self.table = RowsView(stretch="route")
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.decorate = _ratio_bar
        self.table.rows.look = self._look
        self.table.picked.connect(self._trace)
        self.document.placed.connect(self.invalidate)  # other places make other meshes
        shown = row(_("Show"), self.group)
        shown.setStretch(1, 1)
        self.setLayout(
            column(
                shown,
                self.lines,
                self.table,
                self.picked,
                self.through,
                self.summary,
                self.form,
                self.error,
                margin=MARGIN,
            )
        )

    def _apply(self) -> None:
        form = self.form
        limit = form.text("limit")
        self.change_settings(
            polygons=form.text("polygons"),
            limit_from_blunder=limit == "blunder",
            max_stations=(form.count("stations") or 30) if limit == "typed" else None,
            blunder_m=form.number("blunder", 1e-3),
        )

    def refresh(self) -> None:
        settings, analysis, form = self.document.project.settings, self.document.analysis, self.form
        limit = "blunder" if settings.limit_from_blunder else "typed" if settings.max_stations else "none"
        for key, value in (
            ("polygons", settings.polygons),
            ("limit", limit),
            ("stations", settings.max_stations),
            ("blunder", settings.blunder_m * 1e3),
        ):
            form.set(key, value)
        form.show_field("stations", limit == "typed")
        form.show_field("blunder", limit == "blunder")
        groups = {"independent": _("the meshes, and the worst"), "all": _("all")}
        closed = [line for line in analysis.lines if line.closures] if analysis else []
        self.lines.setVisible(bool(closed))
        if analysis and closed:
            self.lines.show_table(line_closures(analysis))
            self.lines.setFixedHeight(
                (min(len(self.lines.rows.rows), 5) + 2) * self.lines.verticalHeader().defaultSectionSize()
            )
        if analysis:
            polygons = analysis.polygons
            chance = _("Failing: {failing}. Expected by chance: {expected}.")
            chance = chance.format(failing=polygons.failing, expected=fixed(polygons.expected_failures, 1))
            self.summary.setText(f"{search_summary(analysis)} {chance}")
            groups["failing"] = _("failing ({count})").format(count=polygons.failing)
            for i, suspect in enumerate(analysis.suspects):
                count = int((analysis.explained_by == i).sum())
                groups[str(i)] = _("explained by {run} ({count})").format(
                    run=suspect_name(analysis, suspect), count=count
                )
            if analysis.suspects:
                groups["-1"] = _("failing, unexplained ({count})").format(
                    count=int((polygons.fails & (analysis.explained_by < 0)).sum())
                )
        else:
            self.summary.setText(self.document.problem)
        set_choices(self.group, groups)
        self._fill()

    def _narrow(self) -> None:
        self._through = self.document.selection.runs
        self._fill()

    def _fill(self) -> None:
        analysis, group = self.document.analysis, self.group.currentData()
        if analysis is None:
            self.table.rows.set_rows((), ())
            return
        polygons, edge_of = analysis.polygons, analysis.network.edge_of
        shown = np.ones(len(polygons), dtype=bool) if group == "all" else polygons.fails.copy()
        if group == "independent":
            current = analysis is self.document.current_analysis
            on_scheme = numbered_on_scheme(analysis, self.document.places) if current else ()
            shown = np.isin(np.arange(len(polygons)), leading_polygons(analysis, on_scheme))
        elif group not in ("all", "failing"):
            shown &= analysis.explained_by == int(group)
        if self.through.isChecked() and self._through:
            shown &= polygons.through([edge_of[run] for run in self._through if run in edge_of])
        # The worst of all first; then the other failures, each under its suspect; then those nearest to failing.
        by_suspect, is_worst = (
            analysis.explained_by % (len(analysis.suspects) + 1),
            np.arange(len(polygons)) == polygons.worst,
        )
        order = np.lexsort((-polygons.ratio, by_suspect, ~polygons.fails, ~is_worst))
        columns = pick(polygon_columns(analysis), "number route misclosure tolerance verdict ratio suspect stations")
        listed = order[shown[order]].tolist()
        self.table.rows.set_rows(columns, listed, None if self.table.rows.is_sorted else range(len(listed)))
        self._mark_picked()

    def _mark_picked(self) -> None:
        self.table.follow(np.array(self.table.rows.rows, dtype=np.intp) == self.document.selection.polygon)

    def _look(self, polygon: int, _column: Column) -> Look:
        analysis = self.document.analysis
        return bold() if analysis and polygon < len(analysis.polygons) and analysis.polygons.fails[polygon] else PLAIN

    def _trace(self) -> None:
        analysis = self.document.analysis
        chosen = self.table.selected_items()[:500]
        if analysis and chosen:
            edges = analysis.polygons.edges_of(np.isin(np.arange(len(analysis.polygons)), chosen))
            runs = [run.id for run in compress(analysis.network.runs, edges.tolist())]
            self.document.select(runs, polygon=chosen[0] if len(chosen) == 1 else None, by=self)
            self.document.revealed.emit()

    def follow_selection(self, by: object) -> None:
        selection, analysis = self.document.selection, self.document.analysis
        if by is not self:
            if self.through.isChecked() and selection.polygon is None and selection.runs != self._through:
                self._narrow()
            self._mark_picked()
        text = _("Ctrl+click runs on the sketch to check a polygon of your own.")
        if analysis and 0 < len(selection.runs) < 2000:
            try:
                own = polygon_of(analysis.network, analysis.project.settings, selection.runs, analysis.polygons.means)
                listed = selection.polygon  # which reads as in the table, from the same mark
                route = own.route(0) if listed is None else analysis.polygons.route(listed)
                text = _("{route}: misclosure {misclosure} mm, tolerance {tolerance} mm, {result}.").format(
                    route=route_text(route, 12),
                    misclosure=mm(abs(own.misclosure[0]), 2),
                    tolerance=mm(own.tolerance[0], 2),
                    result=_("FAILS") if own.fails[0] else _("passes"),
                )
            except InputError as error:
                text = str(error) if len(selection.runs) > 1 else text
        self.picked.setText(text)
