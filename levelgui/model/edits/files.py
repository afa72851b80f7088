"""Adding what was read from files."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count

from msgspec.structs import asdict, replace

from levelgui.i18n import _
from levelgui.model.cutting import recut
from levelgui.model.import_warnings import HEIGHT_CHANGES, SAME_FILE
from levelgui.model.notices import InputError, Notice, notice
from levelgui.model.observations import Run, summed
from levelgui.model.project import Cycle, FileContent, Mark, Project
from levelgui.model.repeats import Arrivals


def unused_name(wanted: str, taken: Collection[str]) -> str:
    candidates = (wanted if n == 1 else f"{wanted} ({n})" for n in count(1))
    return next(name for name in candidates if name not in taken)


def add_files(project: Project, cycle: int, contents: Sequence[FileContent]) -> Project:
    return add_to_cycles(project, {cycle: contents})


def add_to_cycles(project: Project, by_cycle: Mapping[int, Sequence[FileContent]]) -> Project:
    for cycle, contents in by_cycle.items():
        arrivals = None
        for position, content in enumerate(contents, 1):
            if content.cycles:
                project = _add_heights(project, content)
                continue
            arrivals = arrivals or Arrivals(project, cycle)
            sifted = arrivals.sift(content)
            # A cycle that is all a copy of another is what the user asked for.
            emptied = not sifted.content.has_observations and not project.cycles[cycle].has_observations
            if not content.keep_repeats and not emptied:
                project, content = _without_lines(project, cycle, sifted.replaced), sifted.content
            first_line = project.next_line_id()
            project = add_file(project, cycle, content)
            if sifted.replaced:
                arrivals = None
            elif any(later.has_observations for later in contents[position:]):
                arrivals.note(content, project.cycles[cycle].sources[-1].name, first_line)
    if not any(position.pinned for position in project.layout.values()):
        project = replace(project, layout={})  # nothing was arranged by hand, so lay out afresh
    return recut(project)


def _without_lines(project: Project, index: int, ids: Collection[int]) -> Project:
    cycle = project.cycles[index]
    lines, runs = (line for line in cycle.lines if line.id not in ids), (r for r in cycle.runs if r.line not in ids)
    return project.with_cycle(index, lines=tuple(lines), runs=tuple(runs)) if ids else project


def _add_heights(project: Project, content: FileContent) -> Project:
    kept = (
        ()
        if len(project.cycles) == 1 and not project.cycles[0].sources and not project.cycles[0].runs
        else project.cycles
    )
    first = replace(content.cycles[0], sources=(content.source,))
    return replace(project, cycles=(*kept, first, *content.cycles[1:]))


def add_file(project: Project, index: int, content: FileContent) -> Project:
    """As it is: nothing is sifted out, and its lines are not yet cut into runs."""
    cycle = project.cycles[index]
    file = unused_name(content.source.name, {source.name for source in cycle.sources})
    notices = [replace(n, file=file) if n.file == content.source.name else n for n in content.source.notices]
    twin = next((s for s in cycle.sources if s.sha256 and s.sha256 == content.source.sha256), None)
    if twin and content.has_observations:
        notices.append(notice(SAME_FILE, file=file, other=twin.name))

    run_ids = count(project.next_run_id())
    lines, runs = [], []
    for line_id, (line, stations) in enumerate(content.lines, project.next_line_id()):
        lines.append(replace(line, id=line_id, file=file))
        if stations:
            values = asdict(summed(stations))
            runs.append(Run(next(run_ids), file=file, row=line.row, line=line_id, stations=stations, **values))
    first_id = project.next_run_id() + len(runs)
    for run in content.runs:
        try:
            class_name = run.class_name and project.settings.find_class(run.class_name).name
        except InputError as error:
            raise InputError(error.cause, file, run.row) from None
        runs.append(replace(run, id=next(run_ids), file=file, class_name=class_name))

    added = {n: merged_mark(project.marks.get(n, Mark()), mark, n, file, notices) for n, mark in content.marks.items()}
    marks = project.marks | added if added else project.marks
    relisted = {name for name, mark in content.marks.items() if mark.role != "new"}
    project = replace(
        project,
        marks=marks,
        run_correlations=project.run_correlations
        + tuple((first_id + a, first_id + b, rho) for a, b, rho in content.run_correlations),
        mark_correlations=tuple(c for c in project.mark_correlations if relisted.isdisjoint(c[:2]))
        + content.mark_correlations,
    )
    return project.with_cycle(
        index,
        sources=(*cycle.sources, replace(content.source, name=file, notices=tuple(notices))),
        lines=(*cycle.lines, *lines),
        runs=(*cycle.runs, *runs),
    )


def merged_mark(old: Mark, mark: Mark, name: str, file: str, notices: list[Notice]) -> Mark:
    """What is newly said of a mark wins; what is not said stays."""
    if mark.role == "new" and old.role != "new":
        mark = replace(mark, role=old.role, height_m=old.height_m, sigma_m=old.sigma_m, rough=False)
    elif old.role != "new" and old.height_m != mark.height_m:
        notices.append(notice(HEIGHT_CHANGES, file=file, name=name, old=old.height_m, new=mark.height_m))
    reason = old.reason if mark.control == old.control else file
    mark = replace(mark, description=mark.description or old.description, reason=reason).in_place_of(old)
    return mark.with_place_of(old)


def _taken_out(project: Project, index: int, file: str) -> tuple[Project, Cycle]:
    cycle = project.cycles[index]
    own = {
        key: tuple(item for item in getattr(cycle, key) if item.file == file) for key in ("lines", "runs", "deleted")
    }
    rest = {key: tuple(item for item in getattr(cycle, key) if item.file != file) for key in own}
    sources = [tuple(source for source in cycle.sources if (source.name == file) == wanted) for wanted in (True, False)]
    on_file = tuple(d for d in cycle.decisions if d.about and d.about.file == file)
    others = tuple(d for d in cycle.decisions if d not in on_file)
    taken = replace(Cycle(sources=sources[0], decisions=on_file), **own)
    return project.with_cycle(index, sources=sources[1], decisions=others, **rest), taken


def remove_file(project: Project, index: int, file: str) -> Project:
    """With its lines and runs. What it said of marks stays."""
    project, gone = _taken_out(project, index, file)
    ids = {run.id for run in gone.runs}
    return recut(replace(project, run_correlations=tuple(c for c in project.run_correlations if ids.isdisjoint(c[:2]))))


def move_file(project: Project, index: int, file: str, target: int) -> Project:
    if any(source.name == file for source in project.cycles[target].sources):
        raise InputError(_("That cycle has a file called {name} already.").format(name=file))
    project, moved = _taken_out(project, index, file)
    keys, cycle = ("sources", "lines", "runs", "deleted", "decisions"), project.cycles[target]
    return recut(project.with_cycle(target, **{key: getattr(cycle, key) + getattr(moved, key) for key in keys}))
