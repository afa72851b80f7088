"""Edits of runs. An imported run keeps its original values, and so does a typed one that is changed with a reason."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from msgspec.structs import replace

from levelgui.i18n import _
from levelgui.model.notices import InputError
from levelgui.model.observations import Run, summed
from levelgui.model.project import Project
from levelgui.model.values import checked_run
from levelgui.progress import watched


def find_run(project: Project, run_id: int) -> tuple[int, Run]:
    """The run and the index of its cycle."""
    for index, cycle in enumerate(project.cycles):
        for run in cycle.runs:
            if run.id == run_id:
                return index, run
    raise InputError(_("That run no longer exists."))


def rewrite_runs(project: Project, ids: Collection[int], rewrite: Callable[[Run], Sequence[Run]]) -> Project:
    wanted = set(ids)
    for index, cycle in enumerate(project.cycles):
        if any(run.id in wanted for run in cycle.runs):
            runs = tuple(new for run in watched(cycle.runs) for new in (rewrite(run) if run.id in wanted else (run,)))
            project = project.with_cycle(index, runs=runs)
    return project


def changed_run(run: Run, **changes: Any) -> Run:
    changed = checked_run(replace(run, **changes))
    corrected = not run.stations and (run.original or changes.get("reason"))  # typed, but more than a slip of the keys
    if run.file is not None or corrected:
        original = run.original or run.values
    else:  # a typed run answers to its stations
        original = summed(changed.stations) if changed.stations else changed.values
    return replace(changed, original=None if original == changed.values else original)


def change_runs(project: Project, ids: Collection[int], **changes: Any) -> Project:
    if changes.get("class_name"):
        changes["class_name"] = project.settings.find_class(changes["class_name"]).name
    return rewrite_runs(project, ids, lambda run: [changed_run(run, **changes)])


def add_run(project: Project, cycle: int, start: str, end: str, dh_m: float | None, **values: Any) -> Project:
    if values.get("class_name"):
        values["class_name"] = project.settings.find_class(values["class_name"]).name
    run = checked_run(Run(project.next_run_id(), start, end, dh_m, **values))
    return project.with_cycle(cycle, runs=(*project.cycles[cycle].runs, run))


def delete_runs(project: Project, ids: Collection[int]) -> Project:
    wanted = set(ids)
    for index, cycle in enumerate(project.cycles):
        if imported := tuple(run for run in cycle.runs if run.id in wanted and run.file is not None):
            project = project.with_cycle(index, deleted=cycle.deleted + imported)
    project = replace(project, run_correlations=tuple(c for c in project.run_correlations if wanted.isdisjoint(c[:2])))
    return rewrite_runs(project, wanted, lambda run: ())


def reverse_runs(project: Project, ids: Collection[int], keep_value: bool = False) -> Project:
    """Swap the ends. The value is negated, which says the same, unless it was booked the wrong way round."""

    ids = set(ids)

    def reverse(run: Run) -> list[Run]:
        dh_m = run.dh_m if keep_value or run.dh_m is None else -run.dh_m + 0.0
        return [
            changed_run(
                run,
                start=run.end,
                end=run.start,
                dh_m=dh_m,
                reversed=run.reversed ^ (bool(run.stations) and not keep_value),
            )
        ]

    if not keep_value:
        turned = tuple((a, b, -rho if (a in ids) != (b in ids) else rho) for a, b, rho in project.run_correlations)
        project = replace(project, run_correlations=turned)
    return rewrite_runs(project, ids, reverse)


def split_run(project: Project, run_id: int, name: str, first_dh_m: float | None, share: float = 0.5) -> Project:
    """Put a mark into a run that has no stations. `share` of its length and variance goes to the first part."""
    _cycle, run = find_run(project, run_id)
    if run.stations:
        raise InputError(_("A run with stations is split at one of its turning points."))
    if any(run_id in pair[:2] for pair in project.run_correlations):
        raise InputError(_("A run that is correlated with others cannot be split."))
    if name in (run.start, run.end) or not 0 < share < 1:
        raise InputError(_("The new mark must lie between the ends of the run."))
    if run.dh_m is not None and first_dh_m is None:
        raise InputError(_("The height difference of the first part is needed."))

    dh: tuple[float | None, float | None] = (None, None)
    if run.dh_m is not None and first_dh_m is not None:
        dh = (first_dh_m, round(run.dh_m - first_dh_m, 10))
    counts: tuple[int | None, int | None] = (None, None)
    if run.station_count:
        first = max(1, min(run.station_count - 1, round(run.station_count * share)))
        counts = (first, max(1, run.station_count - first))
    parts = [
        changed_run(
            run,
            dh_m=dh[i],
            station_count=counts[i],
            length_m=run.length_m and run.length_m * fraction,
            sigma_m=run.sigma_m and run.sigma_m * fraction**0.5,
        )
        for i, fraction in enumerate((share, 1 - share))
    ]
    parts = [changed_run(parts[0], end=name), changed_run(parts[1], start=name, id=project.next_run_id())]
    return rewrite_runs(project, [run_id], lambda _run: parts)
