"""A proposed correction as data, so that the engine can suggest what only the user may apply."""

from dataclasses import dataclass
from typing import Any

from levelgui.model.edits.marks import change_mark
from levelgui.model.edits.runs import change_runs
from levelgui.model.edits.stations import change_station
from levelgui.model.project import Project


@dataclass(frozen=True)
class Fix:
    """Changes to one benchmark, one run, or one station of a run."""

    changes: dict[str, Any]
    run: int | None = None
    station: int | None = None
    mark: str = ""

    def apply(self, project: Project, reason: str = "") -> Project:
        if self.run is None:
            return change_mark(project, self.mark, reason=reason, **self.changes)
        if self.station is None:
            return change_runs(project, [self.run], reason=reason, **self.changes)
        return change_station(project, self.run, self.station, reason=reason, **self.changes)
