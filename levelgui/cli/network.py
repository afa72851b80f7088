"""The commands `analyze` and `report`."""

from argparse import Namespace

from levelgui.cli.findings import falls_short, finding_paragraph
from levelgui.cli.loading import load, with_title_block
from levelgui.cli.output import output_path, print_json, print_written, write_output
from levelgui.cli.results import analysis_json
from levelgui.engine import analysis as engine
from levelgui.i18n import _, speaking
from levelgui.model import InputError
from levelgui.model.edits.project import change_part
from levelgui.model.notices import listing


def analyze(options: Namespace) -> int:
    analysis = engine.analyze(*load(options))
    if options.json:
        print_json(analysis_json(analysis))
    else:
        print(_summary(analysis))
    return _status(options, analysis)


def _status(options: Namespace, analysis: engine.Analysis) -> int:
    return int((options.strict and analysis.fails) or falls_short(options, analysis.verdict.state))


def _summary(analysis: engine.Analysis) -> str:
    from levelgui.report.document import Paragraph
    from levelgui.report.network import height_table, key_figures, search_summary
    from levelgui.report.render import render_text
    from levelgui.report.signing import assurances, closure_blocks, sheet_blocks, verdict_blocks, word

    messages = [word(analysis, finding) for finding in analysis.verdict.findings if finding.kind != "default_class"]
    said = map(finding_paragraph, [*messages, *assurances(analysis)])
    figures = [Paragraph(" · ".join(key_figures(analysis))), Paragraph(search_summary(analysis))]
    top = [*verdict_blocks(analysis), *closure_blocks(analysis, 100)]
    return render_text([*top, *said, *figures, *sheet_blocks(analysis), height_table(analysis)])


def report(options: Namespace) -> int:
    from levelgui.report.contents import build_report
    from levelgui.report.outline import PRESETS
    from levelgui.report.render import check_suffix, render

    path = output_path(options)
    check_suffix(path.suffix)
    project, cycle = load(options, needs_runs=False)
    project, sections = with_title_block(project, options), PRESETS.get(options.preset, options.sections)
    given = {"language": options.lang, "paper": options.paper, "sections": sections}
    project = change_part(project, "report", **{key: value for key, value in given.items() if value})
    analysis = engine.analyze(project, cycle)
    document = build_report(project, cycle, ready=analysis)
    if all(section.key == "sources" for section in document.sections):
        raise InputError(_("There is no run to analyze."), listing(file.name for file in options.files))
    kept = write_output(path, render(document, path.suffix))
    print_written(options, [*map(str, analysis.notices), *kept])
    if document.settlement_state and falls_short(options, document.settlement_state):
        return 1
    return _status(options, analysis)


def export(options: Namespace) -> int:
    from levelgui.report import exports

    path, analysis = output_path(options), engine.analyze(*load(options))
    with speaking(options.lang):
        data, notices = exports.export(analysis, path.suffix, options.table, options.lonlat)
    print_written(options, [*map(str, (*analysis.notices, *notices)), *write_output(path, data)])
    return int(options.strict and analysis.fails)
