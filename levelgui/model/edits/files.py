"""Adding what was read from files."""

from collections.abc import Collection, Sequence
from itertools import count

from msgspec.structs import asdict, replace

from levelgui.i18n import N_
from levelgui.model.cutting import recut, recut_all
from levelgui.model.notices import InputError, Notice, notice
from levelgui.model.observations import Run, summed
from levelgui.model.project import FileContent, Mark, Project


def unused_name(wanted: str, taken: Collection[str]) -> str:
    candidates = (wanted if n == 1 else f"{wanted} ({n})" for n in count(1))
    return next(name for name in candidates if name not in taken)


def add_files(project: Project, cycle: int, contents: Sequence[FileContent]) -> Project:
    for content in contents:
        project = _add_file(project, cycle, content)
    if not any(position.pinned for position in project.layout.values()):
        project = replace(project, layout={})  # nothing was arranged by hand, so lay out afresh
    return recut_all(project) if any(content.marks for content in contents) else recut(project, cycle)


def _add_file(project: Project, index: int, content: FileContent) -> Project:
    cycle = project.cycles[index]
    file = unused_name(content.source.name, {source.name for source in cycle.sources})
    notices = [replace(n, file=file) for n in content.source.notices]
    if twin := next((s for s in cycle.sources if s.sha256 and s.sha256 == content.source.sha256), None):
        template = N_("This is the same file as {other}, which is already imported. Its runs now count twice.")
        notices.append(notice(template, file=file, other=twin.name))

    run_ids = count(project.next_run_id())
    lines, runs = [], []
    for line_id, (line, stations) in enumerate(content.lines, project.next_line_id()):
        lines.append(replace(line, id=line_id, file=file))
        if stations:
            values = asdict(summed(stations))
            runs.append(Run(next(run_ids), file=file, row=line.row, line=line_id, stations=stations, **values))
    for run in content.runs:
        try:
            class_name = run.class_name and project.settings.find_class(run.class_name).name
        except InputError as error:
            raise InputError(error.cause, file, run.row) from None
        runs.append(replace(run, id=next(run_ids), file=file, class_name=class_name))

    marks = _merged_marks(project.marks, content.marks, file, notices)
    return replace(project, marks=marks).with_cycle(
        index,
        sources=(*cycle.sources, replace(content.source, name=file, notices=tuple(notices))),
        lines=(*cycle.lines, *lines),
        runs=(*cycle.runs, *runs),
    )


def _merged_marks(known: dict[str, Mark], added: dict[str, Mark], file: str, notices: list[Notice]) -> dict[str, Mark]:
    marks = dict(known)
    for name, mark in added.items():
        old = marks.get(name, Mark())
        if mark.role == "new" and old.role != "new":
            mark = replace(mark, role=old.role, height_m=old.height_m, sigma_m=old.sigma_m)
        elif old.role != "new" and old.height_m != mark.height_m:
            template = N_("The known height of {name} changes from {old} m to {new} m.")
            notices.append(notice(template, file=file, name=name, old=old.height_m, new=mark.height_m))
        marks[name] = mark if mark.coordinates else replace(mark, east_m=old.east_m, north_m=old.north_m)
    return marks
