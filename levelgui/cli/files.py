"""The commands `read` and `import`."""

from argparse import Namespace
from collections.abc import Iterable, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any

from msgspec.structs import replace

from levelgui.cli.findings import findings_json
from levelgui.cli.loading import load, read_options, with_title_block
from levelgui.cli.output import check_is_no_input, output_path, print_json, print_written, write_output
from levelgui.engine.findings import Finding, Verdict, notice_findings, table_questions
from levelgui.formats import project_file
from levelgui.formats.disk import read_bytes
from levelgui.formats.reading import file_name, read_data, read_file
from levelgui.formats.tables import FileReading, layout_file, starting_layout
from levelgui.i18n import _
from levelgui.model import FileContent, InputError, Line, Notice, Project, Run, Source, Station
from levelgui.model.import_warnings import standing_notices
from levelgui.model.observations import RunValues, summed
from levelgui.report.document import Block, Column, Message, Paragraph, Table, scaled
from levelgui.report.findings import data_message, question_message
from levelgui.report.render import render_text


def _entry(values: RunValues, row: int | None, stations: Sequence[Station] = (), name: str = "") -> dict[str, Any]:
    return {
        "start": values.start,
        "end": values.end,
        "stations": values.station_count,
        "dh_m": values.dh_m,
        "length_m": values.length_m,
        "intermediates": sum(len(station.intermediates) for station in stations),
        "sigma_mm": scaled(values.sigma_m, 1e3),
        "name": name,
        "row": row,
    }


def _line_entry(line: Line, stations: tuple[Station, ...]) -> dict[str, Any]:
    return _entry(summed(stations), line.row, stations + line.unfinished, line.name)


def _run_entry(run: Run) -> dict[str, Any]:
    return _entry(run.values, run.row, run.stations)


def _save_layout(options: Namespace) -> list[str]:
    """Also of a table that cannot be read as it is, so that its layout can be mended in an editor."""
    path, name = options.save_layout, file_name(options.file)
    check_is_no_input(path, [options.file])
    data = read_bytes(options.file)
    reading = None if project_file.recognises(data) else read_data(data, name, read_options(options))
    if not isinstance(reading, FileReading):
        raise InputError(_("Only a table has a layout."), name)
    layout = starting_layout(reading)
    return write_output(path, layout_file.encode(replace(layout, name=layout.name or path.stem)))


def _questions(sources: Iterable[Source]) -> list[str]:
    return [str(question.text) for source in sources for question in source.questions]


def _message(finding: Finding) -> Message:
    return question_message(finding) if finding.answers else data_message(finding)


def _findings(sources: Sequence[Source], notices: Iterable[Notice], cycle: int) -> list[Finding]:
    return [*table_questions(sources, cycle), *notice_findings(notices, cycle)]


def read(options: Namespace) -> int:
    saved = _save_layout(options) if options.save_layout else []
    content = read_file(options.file, read_options(options))
    if isinstance(content, Project):
        by_cycle = [list(standing_notices(content, index)) for index in range(len(content.cycles))]
        found = (_findings(cycle.sources, by_cycle[index], index) for index, cycle in enumerate(content.cycles))
        verdict, notices = Verdict.of(chain.from_iterable(found), content), tuple(chain.from_iterable(by_cycle))
        asked = _questions(source for cycle in content.cycles for source in cycle.sources)
        content = FileContent(Source("", "project", notices=notices), (), tuple(content.all_runs()), content.marks)
    else:
        verdict = Verdict.of(_findings([content.source], content.source.notices, 0), Project())
        asked = _questions([content.source])
    lines = [_line_entry(line, stations) for line, stations in content.lines if stations]
    lines += map(_run_entry, content.runs)
    points = [
        {"name": name, "role": m.role, "height_m": m.height_m, "sigma_mm": scaled(m.sigma_m, 1e3)}
        | {"east_m": m.east_m, "north_m": m.north_m, "latitude_deg": m.latitude_deg, "longitude_deg": m.longitude_deg}
        for name, m in content.marks.items()
    ]
    cycles = [{"date": cycle.date, "heights_m": cycle.heights} for cycle in content.cycles]
    texts = [*asked, *map(str, content.source.notices), *saved]
    if options.json:
        said = {"notices": texts, "findings": findings_json(verdict, _message)}
        print_json({"format": content.source.format, **said, "lines": lines, "points": points, "cycles": cycles})
        return 0

    def table(items: list[dict[str, Any]], *columns: tuple[str, str, int | None]) -> Table:
        return Table.of([Column(key, title, itemgetter(key), decimals) for key, title, decimals in columns], items)

    blocks: list[Block] = [
        Paragraph(_("Format: {name}").format(name=content.source.format)),
        table(
            lines,
            ("row", _("Row"), 0),
            ("name", _("Line"), None),
            ("start", _("From"), None),
            ("end", _("To"), None),
            ("stations", _("Stations"), 0),
            ("dh_m", _("Δh, m"), 5),
            ("length_m", _("Length, m"), 1),
            ("intermediates", _("Intermediates"), 0),
        ),
        table(points, ("name", _("Mark"), None), ("role", _("Role"), None), ("height_m", _("Known height, m"), 5)),
    ]
    blocks.append(
        table(
            [{"date": str(c.date), "marks": len(c.heights)} for c in content.cycles],
            ("date", _("Date"), None),
            ("marks", _("Marks"), 0),
        )
    )
    print(render_text([*blocks, *map(Paragraph, texts)]))
    return 0


def make_project(options: Namespace) -> int:
    path = output_path(options)
    if path.suffix.lower() != project_file.SUFFIX:
        raise InputError(_("The name of a project file ends in .lvl."), str(path))
    project, cycle = load(options, needs_runs=False)
    kept = write_output(path, project_file.encode(with_title_block(project, options)))
    asked = _questions(project.cycles[cycle].sources)
    print_written(options, [*asked, *map(str, standing_notices(project, cycle)), *kept])
    if options.strict:
        from levelgui.engine.analysis import analyze

        return int(analyze(project, cycle).fails)
    return 0
