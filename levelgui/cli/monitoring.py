"""The command `compare`."""

from argparse import Namespace

import numpy as np

from levelgui.cli.loading import assemble, read_options
from levelgui.cli.output import print_json
from levelgui.engine import monitoring
from levelgui.engine.monitoring import Comparison
from levelgui.formats.batch import date_in_name
from levelgui.formats.reading import read_all
from levelgui.i18n import _
from levelgui.model import Cycle, FileContent, InputError, Project
from levelgui.model.edits.project import change_part


def _project(options: Namespace) -> Project:
    read = read_all(options.files, read_options(options))
    contents = [item for item in read if isinstance(item, FileContent)]
    measured = [content for content in contents if content.lines or content.runs]
    others = [content for content in contents if not (content.lines or content.runs)]
    projects = [item for item in read if isinstance(item, Project)]
    if len(projects) > 1 or (projects and measured):
        raise InputError(_("Give one project, or one file for each cycle."))
    cycles = tuple(Cycle(c.source.name, date_in_name(c.source.name)) for c in measured) or (Cycle(),)
    project = projects[0] if projects else Project(cycles=cycles)
    by_cycle = {index: measured[index : index + 1] + others * (not index) for index in range(len(project.cycles))}
    project = assemble(project, by_cycle, options)
    if options.dates and len(options.dates) != len(project.cycles):
        raise InputError(_("--dates needs one date for each cycle: {count}.").format(count=len(project.cycles)))
    for index, date in enumerate(options.dates or ()):
        project = project.with_cycle(index, date=date)
    given = {
        "stable": tuple(options.stable),
        "warning_m": options.warning,
        "alarm_m": options.alarm,
        "table_sigma_m": options.sigma_height,
    }
    return change_part(project, "monitoring", **{key: value for key, value in given.items() if value})


def compare(options: Namespace) -> int:
    comparison = monitoring.compare(_project(options))
    if options.json:
        print_json(_json(comparison))
    else:
        from levelgui.report.render import render_text
        from levelgui.report.studies import settlement_blocks

        print(render_text(settlement_blocks(comparison)))
    watched = comparison.project.monitoring
    limited = watched.warning_m or watched.alarm_m or watched.warning_per_year_m or watched.alarm_per_year_m
    return int(options.strict and (comparison.level if limited else comparison.significant).any())


def _json(comparison: Comparison) -> dict[str, object]:
    # Scripts count from the reference cycle, wherever it stands in the project.
    order = sorted(range(len(comparison.project.cycles)), key=lambda index: index != comparison.reference)
    total, sd, step, step_sd = (
        (a * 1e3).tolist() for a in (comparison.displacement, comparison.sd, comparison.step, comparison.step_sd)
    )
    return {
        "stable": comparison.congruence.stable,
        "stable_pass": comparison.congruence.passes,
        "cycles": [{"name": (cycle := comparison.project.cycles[i]).name, "date": cycle.date} for i in order],
        "displacements": [
            {
                "point": comparison.names[mark],
                "cycle": number,
                "displacement_mm": total[mark][index],
                "sd_mm": sd[mark][index],
                "significant": bool(comparison.significant[mark, index]),
                "since_previous_mm": step[mark][index],
                "since_previous_sd_mm": step_sd[mark][index],
                "limit": (None, "warning", "alarm")[comparison.level[mark, index]],
            }
            for number, index in enumerate(order)
            for mark in np.flatnonzero(
                np.isfinite(comparison.displacement[:, index]) & (comparison.since != index)
            ).tolist()
        ],
        "velocities": [
            {"point": name, "mm_per_year": float(velocity) * 1e3, "sd_mm_per_year": float(error) * 1e3}
            for name, velocity, error in zip(comparison.names, comparison.velocity, comparison.velocity_sd, strict=True)
        ],
        "notices": [str(notice) for notice in comparison.notices],
    }
