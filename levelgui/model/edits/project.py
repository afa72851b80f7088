"""Edits of the settings, the cycles and the sketch."""

import datetime
import re
from collections.abc import Mapping
from typing import TypeVar

import msgspec
from msgspec.structs import replace

from levelgui.i18n import _
from levelgui.model.classes import LevelingClass
from levelgui.model.cutting import recut
from levelgui.model.edits.runs import delete_runs
from levelgui.model.notices import InputError
from levelgui.model.project import Cycle, Position, Project
from levelgui.model.record import LARGEST_M, Record
from levelgui.model.values import check_sigma

R = TypeVar("R", bound=Record)


def checked(record: R) -> R:
    """Held to the same bounds as on opening a file, so that what is set can be opened again."""
    try:
        return msgspec.convert(msgspec.to_builtins(record), type(record))
    except msgspec.ValidationError as error:
        # msgspec says "Expected `int` >= 2 - at `$.sides`".
        found = re.search(r"([<>]=? \S+) - at `.*\.(\w+)", str(error))
        detail = f"{found[2]} {found[1].replace('>=', '≥').replace('<=', '≤')}" if found else error
        raise InputError(_("A setting is out of range: {detail}").format(detail=detail)) from None


def change_part(project: Project, part: str, **changes: object) -> Project:
    """Change the inputs of one workspace, such as "monitoring"."""
    return replace(project, **{part: checked(replace(getattr(project, part), **changes))})


def change_settings(project: Project, **changes: object) -> Project:
    settings = replace(project.settings, **changes)
    for sigma in (settings.sigma_station_m, settings.sigma_km_m, settings.blunder_m):
        check_sigma(sigma)
    settings = checked(settings)
    settings = replace(settings, class_name=settings.find_class().name)
    for name in {run.class_name for run in project.all_runs()}:
        settings.find_class(name)
    changed = replace(project, settings=settings)
    return changed if settings.turning_points == project.settings.turning_points else recut(changed)


def choose_class(project: Project, chosen: LevelingClass) -> Project:
    """The weights follow the form of its limit. A class without one keeps weights that the user picked."""
    settings = project.settings
    followed = settings.weighting == settings.find_class().form
    return change_settings(
        with_class(project, chosen),
        class_name=chosen.name,
        class_chosen=True,
        sigma_station_m=None,
        sigma_km_m=None,
        weighting=chosen.form or ("stations" if followed else settings.weighting),
    )


def with_class(project: Project, added: LevelingClass) -> Project:
    """Add a class, or put it in the place of its namesake."""
    classes = {c.name.casefold(): c for c in (*project.settings.classes, replace(added, weighting=added.form))}
    return change_settings(project, classes=tuple(classes.values()))


def add_cycle(project: Project, name: str, date: datetime.date | None = None) -> Project:
    return replace(project, cycles=(*project.cycles, Cycle(name, date)))


def remove_cycle(project: Project, index: int) -> Project:
    if len(project.cycles) == 1:
        raise InputError(_("A project keeps at least one cycle."))
    project = delete_runs(project, [run.id for run in project.cycles[index].runs])
    reference = project.monitoring.reference
    project = replace(
        project,
        monitoring=replace(project.monitoring, reference=0 if reference == index else reference - (reference > index)),
    )
    return replace(project, cycles=project.cycles[:index] + project.cycles[index + 1 :])


def place_marks(project: Project, places: Mapping[str, tuple[float, float]], pinned: bool = True) -> Project:
    """A mistyped coordinate can throw its neighbours out of all bounds. Such places are not kept."""
    placed = {
        name: Position(round(x, 4), round(y, 4), pinned)
        for name, (x, y) in places.items()
        if abs(x) <= LARGEST_M and abs(y) <= LARGEST_M
    }
    return replace(project, layout=project.layout | placed) if placed else project
