"""The classes that come with the program. A project keeps its own copy of each one that it uses."""

from collections.abc import Iterable
from functools import cache

import msgspec

from levelgui.model.classes import PAPER_CLASSES, LevelingClass
from levelgui.model.edits.project import with_class
from levelgui.model.project import Project
from levelgui.paths import resource


@cache
def presets() -> tuple[LevelingClass, ...]:
    return msgspec.json.decode(resource("classes.json").read_bytes(), type=tuple[LevelingClass, ...])


def on_offer(project: Project) -> tuple[LevelingClass, ...]:
    """The project's classes, then the presets that it has not taken."""
    own = {c.name.casefold() for c in project.settings.classes}
    return (*project.settings.classes, *(c for c in presets() if c.name.casefold() not in own))


def classes_of_standard(project: Project) -> list[LevelingClass]:
    """Those of the project's class, the strictest first."""
    standards = {c.name: c.standard for c in (*PAPER_CLASSES, *presets())}  # older projects do not hold theirs
    chosen = project.settings.find_class()
    wanted = chosen.standard or standards.get(chosen.name)
    found = [c for c in on_offer(project) if wanted and wanted == (c.standard or standards.get(c.name))]
    return sorted(found or [chosen], key=lambda c: (c.sigma_km_m, c is not chosen))


def find_class(project: Project, name: str) -> LevelingClass:
    return msgspec.structs.replace(project.settings, classes=on_offer(project)).find_class(name)


def with_presets(project: Project, names: Iterable[str | None]) -> Project:
    """Take in the presets among these names."""
    wanted = {name.casefold() for name in set(names) if name}
    for preset in on_offer(project)[len(project.settings.classes) :] if wanted else ():
        if preset.name.casefold() in wanted:
            project = with_class(project, preset)
    return project


def is_preset(leveling_class: LevelingClass) -> bool:
    """Whether its figures are those of one that comes with the program, under whatever name."""
    return any(leveling_class.has_figures_of(preset) for preset in presets())
