"""Immutable project data. Lengths are metres. These classes are also the project file's schema."""

from levelgui.model.classes import LevelingClass, Tolerance
from levelgui.model.decisions import Decision, Effect
from levelgui.model.notices import InputError, Level, Notice, notice
from levelgui.model.observations import Intermediate, Line, Reading, Run, RunValues, Source, Station, UnusedReading
from levelgui.model.project import Cycle, FileContent, Mark, Position, Project, Role, SitePlan
from levelgui.model.settings import Corrections, Settings

__all__ = [
    "Corrections",
    "Cycle",
    "Decision",
    "Effect",
    "FileContent",
    "InputError",
    "Intermediate",
    "Level",
    "LevelingClass",
    "Line",
    "Mark",
    "Notice",
    "Position",
    "Project",
    "Reading",
    "Role",
    "Run",
    "RunValues",
    "Settings",
    "SitePlan",
    "Source",
    "Station",
    "Tolerance",
    "UnusedReading",
    "notice",
]
