"""How the results were reached, and from which files."""

from collections.abc import Sequence
from operator import itemgetter

from levelgui.i18n import _
from levelgui.model import Cycle, Project
from levelgui.model.notices import listing
from levelgui.report.document import (
    Block,
    Column,
    Paragraph,
    Table,
    class_source,
    limits_text,
    percent,
    plain,
    tolerance_text,
    weights_text,
)


def method_blocks(project: Project, cycle: int) -> list[Block]:
    settings, runs = project.settings, project.cycles[cycle].runs
    corrections, weights = settings.corrections, weights_text(settings)
    own = sum(run.sigma_m is not None for run in runs)
    benchmarks = {
        role: [name for name, mark in project.marks.items() if mark.role == role]
        for role in ("fixed", "weighted", "datum")
    }
    rows = [
        (_("Weights"), weights if project.cycles[cycle].uses_project_sigma(with_planned=True) else ""),
        (_("Runs with their own σ"), str(own or "")),
        (_("Systematic error per station, mm"), plain(settings.systematic_m * 1e3 or None)),
        (_("Fixed benchmarks"), listing(benchmarks["fixed"], 30)),
        (_("Weighted benchmarks"), listing(benchmarks["weighted"], 30)),
        (_("Datum points"), listing(benchmarks["datum"], 30)),
        (_("Turning points"), settings.turning_points),
        (_("Adjust the means of forward and back runs"), _("yes") if settings.mean_forward_back else _("no")),
        (_("Polygon tolerance factor t_cr"), plain(settings.t_critical)),
        (_("False alarms allowed"), percent(settings.alpha)),
        (_("Power for the minimal detectable blunder"), percent(settings.power)),
        (_("Test the runs against this σ"), _("yes") if settings.trust_sigma else _("no")),
        (_("Limit error of a run, in σ"), plain(settings.limit_factor)),
        (_("Use the tolerances for mountains"), _("yes") if settings.mountains else ""),
        (_("Staff scale, ppm"), plain(corrections.scale_ppm)),
        (_("Staff expansion, ppm per °C"), plain(corrections.expansion_ppm)),
        (_("Calibrated at, °C"), plain(corrections.reference_c) if corrections.expansion_ppm else ""),
        (_("Staff temperature in this cycle, °C"), plain(project.cycles[cycle].temperature_c)),
        (_("Collimation error, ″"), plain(corrections.collimation_arcsec)),
        (_("Refraction coefficient"), plain(corrections.refraction)),
        (_("Earth curvature on unbalanced sights"), _("yes") if corrections.curvature else ""),
        (_("Normal-orthometric, where marks have latitudes"), _("yes") if corrections.orthometric else ""),
    ]
    classes = {run.class_name for run in runs if run.class_name}
    for name in sorted(classes | {settings.class_name} if settings.has_class else classes):
        known = settings.find_class(name)
        in_title_block = name == settings.class_name and limits_text(known)
        rows += [
            (f"{_('Class')} {name}", "" if in_title_block else limits_text(known) or class_source(known)),
            (f"{name}: {_('Polygon tolerance, mm')}", tolerance_text(known.loop)),
            (f"{name}: {_('Forward and back, mm')}", tolerance_text(known.forward_back)),
        ]
    text = _(
        "Heights are adjusted by least squares. Polygons are tested after Burak and Hrynishak (2010), and "
        "reliability follows Dyakov and Rodionova. Blunders are searched for by repeated w-tests and stay in "
        "the adjustment unless they are listed as disabled."
    )
    columns = [Column("name", _("Setting"), itemgetter(0)), Column("value", _("Value"), itemgetter(1))]
    return [Paragraph(text), Table.of(columns, [row for row in rows if row[1]])] if runs else []


def source_blocks(cycles: Sequence[Cycle]) -> list[Block]:
    columns = [
        Column("name", _("File"), lambda source: source.name),
        Column("format", _("Format"), lambda source: source.format),
        Column("sum", "SHA-256", lambda source: source.sha256),
    ]
    sources = [source for cycle in cycles for source in cycle.sources]
    return [Table.of(columns, sources)] if sources else []
