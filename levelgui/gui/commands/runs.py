"""What the user can do to runs, from the menus, the canvas or the tables."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from levelgui.gui.document import Document
from levelgui.gui.kit import Field, Form, FormDialog
from levelgui.i18n import _, ngettext
from levelgui.model import InputError, Project, Run
from levelgui.model.edits import runs, stations
from levelgui.model.edits.booking import RED_ZEROS_M, leave_out_station, typed_readings
from levelgui.model.edits.files import unused_name
from levelgui.model.edits.marks import add_mark, has_mark
from levelgui.model.edits.project import place_marks
from levelgui.model.observations import mean_distance
from levelgui.report.document import plain, scaled

Point = tuple[float, float]


def next_mark_name(project: Project, cycle: int) -> str:
    taken = set(project.mark_names(cycle)) | project.layout.keys()
    return next(name for number in range(1, len(taken) + 2) if (name := f"M{number}") not in taken)


class RunCommands:
    def __init__(self, document: Document, parent: QWidget) -> None:
        self.document, self.parent = document, parent
        self.planning = False  # new runs are not measured yet, so their Δh is not asked for

    def _fields(self, run: Run) -> list[Field]:
        names, unit = self.document.project.mark_names(self.document.cycle_index), self.document.unit
        return [
            Field("start", _("From"), run.start, suggestions=names),
            Field("end", _("To"), run.end, suggestions=names),
            Field("dh_m", unit.title(_("Δh, m")), unit.shown(run.dh_m), hint=_("blank: planned, not measured yet")),
            Field("station_count", _("Stations"), run.station_count),
            Field("length_m", unit.title(_("Length, m")), unit.shown(run.length_m)),
            Field("sigma_m", _("σ, mm"), scaled(run.sigma_m, 1e3), hint=_("from the stations or the length")),
        ]

    def _values(self, form: Form) -> dict[str, Any]:
        return {
            "start": form.name("start"),
            "end": form.name("end"),
            "dh_m": form.optional("dh_m", self.document.unit.metres),
            "station_count": form.count("station_count"),
            "length_m": form.optional("length_m", self.document.unit.metres),
            "sigma_m": form.optional("sigma_m", 1e-3),
        }

    def add(self, start: str = "", end: str | Point = "") -> None:
        """`end` may be a place on the canvas, where a new mark is then made."""
        document, cycle = self.document, self.document.cycle_index
        name = end if isinstance(end, str) else next_mark_name(document.project, cycle)

        def accepted(form: Form) -> None:
            values, run_id = self._values(form), document.project.next_run_id()

            def change(project: Project) -> Project:
                if not isinstance(end, str) and not has_mark(project, values["end"]):
                    project = add_mark(project, values["end"], end)
                return runs.add_run(project, cycle, **values)

            document.apply(_("Add run {run}").format(run=f"{values['start']} → {values['end']}"), change)
            document.select([run_id])

        focus = "start" if not start else "end" if name != end else "station_count" if self.planning else "dh_m"
        dialog = FormDialog(self.parent, _("New run"), self._fields(Run(0, start, name, None)), accepted, focus=focus)
        dialog.form.show_field("dh_m", not self.planning)
        dialog.open()

    def edit(self) -> None:
        run = self.document.selected_runs()[0]
        fields = [*self._fields(run), Field("reason", _("Reason"), run.reason, hint=_("optional; shown in the report"))]

        def accepted(form: Form) -> None:
            values = self._values(form) | {"reason": form.text("reason")}
            shown = {field.key: field.value if isinstance(field.value, str) else plain(field.value) for field in fields}
            changes = {key: value for key, value in values.items() if form.text(key) != shown[key]}
            text = _("Edit run {run}").format(run=run.label)
            self.document.apply(text, lambda project: runs.change_runs(project, [run.id], **changes))

        FormDialog(self.parent, _("Run"), fields, accepted, focus="dh_m").open()

    def _on_selected(self, text: Callable[[int], str], change: Callable[[Project, list[int]], Project]) -> None:
        ids = sorted(self.document.selection.runs)
        self.document.edit(text(len(ids)), lambda project: change(project, ids))

    def toggle(self) -> None:
        enable = not any(run.enabled for run in self.document.selected_runs())
        self._on_selected(
            lambda n: (
                ngettext("Enable {n} run", "Enable {n} runs", n)
                if enable
                else ngettext("Disable {n} run", "Disable {n} runs", n)
            ),
            lambda project, ids: runs.change_runs(project, ids, enabled=enable),
        )

    def reverse(self) -> None:
        self._on_selected(lambda n: ngettext("Reverse {n} run", "Reverse {n} runs", n), runs.reverse_runs)

    def swap_ends(self) -> None:
        self._on_selected(
            lambda n: ngettext("Swap the ends of {n} run", "Swap the ends of {n} runs", n),
            lambda project, ids: runs.reverse_runs(project, ids, keep_value=True),
        )

    def restore(self) -> None:
        self._on_selected(lambda n: ngettext("Restore {n} run", "Restore {n} runs", n), stations.restore_runs)

    def leave_out_station(self) -> None:
        run, index = self.document.selected_runs()[0], self.document.selection.station or 0
        self.document.edit(_("Leave out this station"), lambda project: leave_out_station(project, run.id, index))

    def level_again(self) -> None:
        run, index, unit = self.document.selected_runs()[0], self.document.selection.station or 0, self.document.unit
        station = run.stations[index]

        def accepted(form: Form) -> None:
            changes: dict[str, Any] = {
                key: typed_readings(form.text(key), unit.metres, mean_distance(getattr(station, key)), RED_ZEROS_M)
                for key in ("backsights", "foresights")
            }
            change = partial(stations.change_station, run_id=run.id, index=index, reason=_("leveled again"), **changes)
            self.document.apply(_("Edit station"), change)

        fields = [
            Field("backsights", f"{_('Backsight')}: {station.back}"),
            Field("foresights", f"{_('Foresight')}: {station.fore}"),
        ]
        FormDialog(
            self.parent, _("New readings"), fields, accepted, _("The old readings stay in the report's list of edits.")
        ).open()

    def reattach(self, run: Run, end: str, name: str) -> None:
        text = _("Re-attach run {run}").format(run=run.label)
        self.document.edit(text, lambda project: runs.change_runs(project, [run.id], **{end: name}))

    def split(self) -> None:
        document = self.document
        run = document.selected_runs()[0]
        if len(run.stations) == 1:
            document.message.emit(_("A run of one station cannot be split."))
            return
        names = document.project.mark_names(document.cycle_index)
        fields = [Field("name", _("Name of the mark"), unused_name(f"{run.start}-{run.end}", names), suggestions=names)]
        if run.stations:
            text = _("{point}, after station {number}")
            points = {str(i): text.format(point=s.fore, number=i + 1) for i, s in enumerate(run.stations[:-1])}
            clicked = document.selection.station
            first = len(points) // 2 if clicked is None else min(clicked, len(points) - 1)
            fields.append(Field("at", _("Turning point"), str(first), points))
        else:
            fields.append(Field("dh", document.unit.title(_("Δh from {start} to it, m")).format(start=run.start)))
            fields.append(Field("share", _("Share of the run up to it, %"), 50))

        def accepted(form: Form) -> None:
            name = form.name("name")
            if name in (run.start, run.end):
                raise InputError(_("The new mark must lie between the ends of the run."))

            at, dh_m = (int(form.text("at")), None) if run.stations else (0, form.optional("dh", document.unit.metres))
            share = (at + 1) / len(run.stations) if run.stations else form.number("share", 0.01, (1, 99))

            def change(project: Project) -> Project:
                if run.stations:
                    project = stations.split_at_station(project, run.id, at, name)
                else:
                    project = runs.split_run(project, run.id, name, dh_m, share)
                if name in names or run.start == run.end or not {run.start, run.end} <= document.places.keys():
                    return project
                (x0, y0), (x1, y1) = document.places[run.start], document.places[run.end]
                return place_marks(project, {name: (x0 + share * (x1 - x0), y0 + share * (y1 - y0))}, pinned=False)

            document.apply(_("Split run {run}").format(run=run.label), change)

        FormDialog(self.parent, _("Split run"), fields, accepted).open()
