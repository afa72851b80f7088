"""From files and options to a project."""

from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import replace

from msgspec import structs

from levelgui.cli.arguments import TITLE_BLOCK_TEXTS
from levelgui.formats.options import ReadOptions
from levelgui.formats.reading import read_all, read_file
from levelgui.formats.tables import layout_file
from levelgui.i18n import _
from levelgui.model import Corrections, FileContent, InputError, Project
from levelgui.model.edits.files import add_to_cycles
from levelgui.model.edits.marks import change_mark, has_mark
from levelgui.model.edits.project import change_part, change_settings, choose_class
from levelgui.model.edits.sights import take_in_intermediates
from levelgui.model.edits.typed_heights import take_typed_heights
from levelgui.model.notices import listing
from levelgui.model.presets import find_class, with_presets


def read_options(options: Namespace) -> ReadOptions:
    if options.layout and options.columns is not None:
        raise InputError(_("Give either --columns or --layout."))
    return ReadOptions(
        encoding=options.encoding,
        columns=options.columns,
        unit=options.unit,
        third_item=options.third_item,
        worksheets=tuple(options.worksheet),
        layout=layout_file.load(options.layout) if options.layout else None,
    )


def load(options: Namespace, needs_runs: bool = True) -> tuple[Project, int]:
    """The project, and the index of the cycle to work on."""
    read = read_all(options.files, read_options(options))
    projects = [item for item in read if isinstance(item, Project)]
    if len(projects) > 1:
        raise InputError(_("Give one project at a time."))
    project, cycle = projects[0] if projects else Project(), options.cycle - 1
    if cycle >= len(project.cycles):
        raise InputError(_("There is no cycle {number}.").format(number=options.cycle))
    contents = [item for item in read if isinstance(item, FileContent)]
    project = assemble(project, {cycle: contents}, options)
    setups = any(line.unfinished for line in project.cycles[cycle].lines)
    if needs_runs and not setups and not any(run.enabled and not run.planned for run in project.cycles[cycle].runs):
        raise InputError(_("There is no run to analyze."), listing(path.name for path in options.files))
    return project, cycle


def with_title_block(project: Project, options: Namespace) -> Project:
    """What is not given stays as the project has it."""
    given = {key: getattr(options, key) for key in (*TITLE_BLOCK_TEXTS, "height_decimals")}
    project = change_part(project, "report", **{key: value for key, value in given.items() if value is not None})
    return project if options.object is None else structs.replace(project, title=options.object)


def assemble(project: Project, by_cycle: Mapping[int, Sequence[FileContent]], options: Namespace) -> Project:
    project = _with_settings(project, options)
    control = []
    for path in options.control:
        content = read_file(path, replace(read_options(options), columns=None, unit=None, worksheets=(), control=True))
        if isinstance(content, Project):
            raise InputError(_("This is a project, not a control table."), path.name)
        control.append(content)
    by_cycle = {
        cycle: [*(structs.replace(c, keep_repeats=options.keep_repeats) for c in contents), *control * (not position)]
        for position, (cycle, contents) in enumerate(by_cycle.items())
    }
    if everything := [content for contents in by_cycle.values() for content in contents]:
        project = with_presets(project, (run.class_name for content in everything for run in content.runs))
        project = add_to_cycles(project, by_cycle)
    for cycle in by_cycle:
        if options.temperature is not None:
            project = project.with_cycle(cycle, temperature_c=options.temperature)
        if options.intermediates:
            project = take_in_intermediates(project, cycle)
    if len(dict(options.fix)) < len(set(options.fix)):
        raise InputError(_("--fix gives one mark two heights."))
    for name, height in options.fix:
        if not has_mark(project, name) and not _is_passed(project, name):
            cause = _("--fix: there is no mark called {name}. The marks are: {marks}.")
            raise InputError(cause.format(name=name, marks=listing(project.mark_names(min(by_cycle)), 20)))
        project = change_mark(project, name, role="fixed", height_m=height, sigma_m=None)
    for cycle in by_cycle if options.instrument_heights else ():
        project = take_typed_heights(project, cycle)
    return change_part(project, "report", sheet=options.sheet) if options.sheet else project


def _is_passed(project: Project, name: str) -> bool:
    stations = [station for run in project.all_runs() for station in run.stations]
    stations += [station for cycle in project.cycles for line in cycle.lines for station in line.unfinished]
    if any(name in cycle.heights for cycle in project.cycles):
        return True
    return any(name in (s.back, s.fore) or any(sight.point == name for sight in s.intermediates) for s in stations)


def _with_settings(project: Project, options: Namespace) -> Project:
    if options.class_name:
        project = choose_class(project, find_class(project, options.class_name))
    changes: dict[str, object] = {}
    if options.sigma_station:
        changes |= {"weighting": "stations", "sigma_station_m": options.sigma_station}
    if options.sigma_km:
        changes |= {"weighting": "length", "sigma_km_m": options.sigma_km}
    if options.catch:
        changes |= {"blunder_m": options.catch, "limit_from_blunder": True}
    if options.max_stations:
        changes |= {"max_stations": options.max_stations, "limit_from_blunder": False}
    changes |= {key: value for key in ("turning_points", "polygons", "epsg") if (value := getattr(options, key))}
    given = {key: value for key in Corrections.__struct_fields__ if (value := getattr(options, key)) is not None}
    changes["corrections"] = structs.replace(project.settings.corrections, **given)
    changes |= {key: True for key in ("mountains", "mean_forward_back") if getattr(options, key)}
    if options.display:
        changes["unit"] = options.display
    return change_settings(project, **changes)
