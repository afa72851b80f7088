"""The commands `analyze` and `report`."""

from argparse import Namespace

from levelgui.cli.loading import load
from levelgui.cli.output import output_path, print_json, print_written
from levelgui.cli.results import analysis_json
from levelgui.engine import analysis as engine
from levelgui.formats.disk import write_atomically
from levelgui.i18n import _
from levelgui.model import InputError


def analyze(options: Namespace) -> int:
    analysis = engine.analyze(*load(options))
    if options.json:
        print_json(analysis_json(analysis))
    else:
        print(_summary(analysis))
    return int(options.strict and analysis.fails)


def _summary(analysis: engine.Analysis) -> str:
    from levelgui.report.document import Paragraph
    from levelgui.report.findings import findings, key_figures, search_summary, verdict
    from levelgui.report.sections import height_blocks
    from levelgui.report.text import render_text

    lines = [Paragraph(" · ".join(key_figures(analysis))), Paragraph(search_summary(analysis))]
    said = [
        Paragraph(" ".join([found.detail, *found.causes]), f"* {found.title}".strip())
        for found in (verdict(analysis), *findings(analysis))
    ]
    return render_text([*lines, *said, height_blocks(analysis)[0]])


def report(options: Namespace) -> int:
    from levelgui.drawing.placement import place
    from levelgui.report.pdf import render_pdf
    from levelgui.report.sections import network_report

    path = output_path(options)
    if path.suffix.lower() != ".pdf":
        raise InputError(_("The name of a report ends in .pdf."), str(path))
    project, cycle = load(options)
    analysis = engine.analyze(project, cycle)
    write_atomically(path, render_pdf(network_report(analysis, place(project, cycle))))
    print_written(options, [str(notice) for notice in analysis.notices])
    return int(options.strict and analysis.fails)
