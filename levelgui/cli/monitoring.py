"""The command `compare`."""

from argparse import Namespace
from dataclasses import replace
from functools import partial

import numpy as np

from levelgui.cli.findings import falls_short, finding_paragraph, findings_json
from levelgui.cli.loading import assemble, read_options
from levelgui.cli.output import print_json
from levelgui.engine import monitoring
from levelgui.engine.monitoring import Comparison, SettlementVerdict
from levelgui.formats.batch import date_in_name
from levelgui.formats.reading import read_all
from levelgui.i18n import _
from levelgui.model import Cycle, FileContent, InputError, Project
from levelgui.model.edits.project import change_part
from levelgui.report.document import Paragraph
from levelgui.report.studies import settlement_blocks, settlement_message, word_settlement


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
        "datum": options.datum,
        "stable": tuple(options.stable),
        "warning_m": options.warning,
        "alarm_m": options.alarm,
        "table_sigma_m": options.sigma_height,
    }
    for number in (*options.leave_out, options.as_of or 1):
        if number > len(project.cycles):
            raise InputError(_("There is no cycle {number}.").format(number=number))
    for number in options.leave_out:
        project = project.with_cycle(number - 1, left_out=True)
    return change_part(project, "monitoring", **{key: value for key, value in given.items() if value})


def compare(options: Namespace) -> int:
    comparison = monitoring.compare(_project(options))
    index = options.as_of - 1 if options.as_of else comparison.last
    verdict = monitoring.judge_settlement(comparison, index)
    if options.json:
        print_json(_json(comparison, index, verdict))
    else:
        print(_statement(comparison, index, verdict))
    return int((options.strict and _fails(comparison)) or falls_short(options, verdict.state))


def _statement(comparison: Comparison, index: int, verdict: SettlementVerdict) -> str:
    from levelgui.report.render import render_text

    to_decide = [word_settlement(comparison, finding) for finding in verdict.open if finding.level == "check"]
    ids = [finding_paragraph(replace(message, detail="")) for message in to_decide]
    heading = [Paragraph("", _("To decide") + ":")] if ids else []
    return render_text([*settlement_blocks(comparison, index), *heading, *ids])


def _fails(comparison: Comparison) -> bool:
    """What `--strict` tests. It takes no notice of decisions."""
    watched = comparison.project.monitoring
    tilted = watched.tilt_one_in and any(
        d.exceeds(watched.tilt_one_in) for d in monitoring.differentials(comparison, comparison.last)
    )
    return bool(tilted or (comparison.level if watched.limits_marks else comparison.significant).any())


def _notices(comparison: Comparison, verdict: SettlementVerdict) -> list[str]:
    """Those on the comparison and on its cycles' data, and the sentence of each other doubt."""
    said = [*comparison.misnamed, *comparison.notices]
    said += [notice for finding in verdict.of_kind("data") for notice in finding.subject]
    on_movement = ("data", "moved", "alarm_limit", "warning_limit", "tilt_limit", "reference_cycle")
    doubts = (finding for finding in verdict.open if finding.kind not in on_movement)
    return list(dict.fromkeys([*map(str, said), *(word_settlement(comparison, doubt).title for doubt in doubts)]))


def _json(comparison: Comparison, as_of: int, verdict: SettlementVerdict) -> dict[str, object]:
    datum, cycles = comparison.datum, comparison.project.cycles
    summary = settlement_message(comparison, as_of, verdict)
    # Scripts count from the reference cycle, wherever it stands in the project.
    order = sorted(range(len(comparison.project.cycles)), key=lambda index: index != comparison.reference)
    total, sd, step, step_sd = (
        (a * 1e3).tolist() for a in (comparison.displacement, comparison.sd, comparison.step, comparison.step_sd)
    )
    return {
        "datum": datum.kind,
        "stable": datum.marks
        or [name for name, moved in zip(comparison.names, comparison.significant, strict=True) if not moved.any()],
        "stable_pass": datum.kind == "given" or comparison.congruence.passes,
        "cycles": [
            {
                "name": cycles[i].name,
                "date": cycles[i].date,
                "shift_mm": float(datum.shift[i]) * 1e3,
                "verdict": check.state if (check := comparison.checks[i]) else None,
                "left_out": cycles[i].left_out,
            }
            for i in order
        ],
        "displacements": [
            {
                "point": comparison.names[mark],
                "cycle": number,
                "height_m": float(comparison.heights[mark, index]),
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
            for name, velocity, error in zip(
                comparison.names, comparison.velocity[:, -1], comparison.velocity_sd[:, -1], strict=True
            )
        ],
        "state": verdict.state,
        "summary": f"{summary.title}. {summary.detail}",
        "findings": findings_json(verdict, partial(word_settlement, comparison)),
        "notices": _notices(comparison, verdict),
    }
