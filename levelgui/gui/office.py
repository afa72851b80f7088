"""What an office keeps from one project to the next: its class of work, its own classes, and its title block."""

from typing import TypeVar

import msgspec
from msgspec.structs import asdict, replace
from PySide6.QtCore import QSettings

from levelgui.gui.kit import preference
from levelgui.model import LevelingClass, Project
from levelgui.model.edits.project import choose_class
from levelgui.model.presets import on_offer
from levelgui.model.report_options import ReportOptions

T = TypeVar("T")
_CLASS, _CLASSES, _TITLE_BLOCK = "office/class", "office/classes", "office/title_block"


def _recall(key: str, kind: type[T], otherwise: T) -> T:
    try:
        return msgspec.json.decode(preference(key), type=kind)
    except msgspec.DecodeError:  # it was never set, or by a later release
        return otherwise


def _keep(key: str, value: object) -> None:
    QSettings().setValue(key, msgspec.json.encode(value).decode())


def _office_classes() -> dict[str, LevelingClass]:
    """Those that the office has confirmed or made, by name."""
    return _recall(_CLASSES, dict[str, LevelingClass], {})


def _is_as_supplied(leveling_class: LevelingClass) -> bool:
    """Neither changed nor confirmed by anyone."""
    namesakes = (supplied for supplied in on_offer(Project()) if supplied.name == leveling_class.name)
    return not leveling_class.confirmed and any(map(leveling_class.has_figures_of, namesakes))


def classes_on_offer(project: Project) -> list[LevelingClass]:
    """The office's version of a class stands in for the supplied one, unless the project has chosen that already."""
    settings, office = project.settings, _office_classes()
    in_use = settings.class_name if settings.has_class else None
    offered = {known.name: known for known in on_offer(project)}
    for name, kept in office.items():
        if name not in offered or (name != in_use and _is_as_supplied(offered[name])):
            offered[name] = kept
    return list(offered.values())


def offered_class(project: Project, name: str) -> LevelingClass | None:
    return next((known for known in classes_on_offer(project) if known.name == name), None)


def remember_class(chosen: LevelingClass) -> None:
    QSettings().setValue(_CLASS, chosen.name)


def remember_figures(stored: LevelingClass) -> None:
    """A preset that was changed for one job, and not confirmed, is not carried into the next."""
    office = _office_classes()
    is_new = all(stored.name != known.name for known in on_offer(Project()))
    if stored.confirmed or is_new:
        office[stored.name] = stored
    elif stored.name in office and stored.has_figures_of(office[stored.name]):  # the confirmation was withdrawn
        del office[stored.name]
    _keep(_CLASSES, office)


def was_asked_for_class() -> bool:
    return QSettings().contains(_CLASS)


def note_asked_for_class() -> None:
    QSettings().setValue(_CLASS, "")


def remember_title_block(before: ReportOptions, after: ReportOptions) -> None:
    """Only what the user has just changed: a colleague's project must not rewrite the office's title block."""
    changes = {key: value for key, value in asdict(after).items() if value != getattr(before, key)}
    kept = _recall(_TITLE_BLOCK, ReportOptions, ReportOptions())
    _keep(_TITLE_BLOCK, replace(kept, **changes).for_next_job())


def new_project() -> Project:
    """An empty one, with the office's class and title block."""
    project = Project(report=_recall(_TITLE_BLOCK, ReportOptions, ReportOptions()))
    chosen = offered_class(project, preference(_CLASS))
    return choose_class(project, chosen) if chosen else project
