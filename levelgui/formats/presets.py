"""The classes that come with the program. A project keeps its own copy of each one that it uses."""

from collections.abc import Iterable
from functools import cache

import msgspec

from levelgui.model import LevelingClass, Project
from levelgui.model.edits.project import with_class
from levelgui.paths import resource


@cache
def presets() -> tuple[LevelingClass, ...]:
    return msgspec.json.decode(resource("classes.json").read_bytes(), type=tuple[LevelingClass, ...])


def on_offer(project: Project) -> tuple[LevelingClass, ...]:
    """The project's classes, then the presets that it has not taken."""
    own = {c.name.casefold() for c in project.settings.classes}
    return (*project.settings.classes, *(c for c in presets() if c.name.casefold() not in own))


def find_class(project: Project, name: str) -> LevelingClass:
    return msgspec.structs.replace(project.settings, classes=on_offer(project)).find_class(name)


def with_presets(project: Project, names: Iterable[str | None]) -> Project:
    """Take in the presets among these names."""
    wanted = {name.casefold() for name in set(names) if name}
    for preset in on_offer(project)[len(project.settings.classes) :] if wanted else ():
        if preset.name.casefold() in wanted:
            project = with_class(project, preset)
    return project
