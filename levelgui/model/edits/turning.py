"""Overruling the turning-point rule for some names."""

from collections.abc import Collection, Iterable

from msgspec.structs import replace

from levelgui.i18n import _
from levelgui.model.cutting import recut
from levelgui.model.edits.runs import rewrite_runs
from levelgui.model.notices import InputError, listing
from levelgui.model.observations import Run, passed_points
from levelgui.model.project import Mark, Project
from levelgui.model.turning_points import literal, rule_words


def _with_words(project: Project, words: Iterable[str]) -> Project:
    return replace(
        project, settings=replace(project.settings, turning_points=", ".join(dict.fromkeys(words)) or "none")
    )


def add_to_rule(project: Project, words: Iterable[str]) -> Project:
    return recut(_with_words(project, [*rule_words(project.settings.turning_points), *words]))


def _without_words(project: Project, words: Collection[str]) -> Project:
    return _with_words(project, (word for word in rule_words(project.settings.turning_points) if word not in words))


def take_from_rule(project: Project, words: Iterable[str]) -> Project:
    return recut(_without_words(project, set(words)))


def _places(project: Project, name: str) -> int:
    return sum(name in (run.start, run.end) for run in project.all_runs())


def make_turning_points(project: Project, names: Collection[str]) -> Project:
    if known := [name for name in names if project.marks.get(name, Mark()).role != "new"]:
        raise InputError(_("A benchmark cannot be a turning point: {names}.").format(names=listing(known)))

    def released(run: Run) -> list[Run]:
        stations = tuple(replace(s, ends_at_mark=False) if s.fore in names else s for s in run.stations)
        return [replace(run, stations=stations)]

    marks = {
        name: replace(mark, ends_only=True) if name in names else mark
        for name, mark in project.marks.items()
        if name not in names or mark != Mark()
    }
    changed = rewrite_runs(
        replace(project, marks=marks), [r.id for r in project.all_runs() if r.end in names], released
    )
    changed = add_to_rule(changed, map(literal, names))
    if stuck := [name for name in names if _places(changed, name) == _places(project, name)]:
        cause = _("These stay marks, since a line, a typed run or an edited run ends there: {names}.")
        raise InputError(cause.format(names=listing(stuck)))
    return changed


def make_mark(project: Project, name: str) -> Project:
    """Wherever a line passes it."""
    if name not in passed_points(project.all_runs()):
        raise InputError(_("There is no turning point called {name}.").format(name=name))
    return settle_as_marks(project, [name])


def settle_as_marks(project: Project, names: Collection[str]) -> Project:
    """From now on these names are marks, whatever later readings suggest."""
    project = _without_words(project, set(map(literal, names)))
    marks = {name: replace(project.marks.get(name, Mark()), ends_only=False) for name in names}
    return recut(replace(project, marks=project.marks | marks))


def keep_off_counters(project: Project, names: Collection[str]) -> Project:
    """These benchmarks hold only where a line ends on them."""
    marks = project.marks | {name: replace(project.marks[name], ends_only=True) for name in names}
    return add_to_rule(replace(project, marks=marks), map(literal, names))
