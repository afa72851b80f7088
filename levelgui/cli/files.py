"""The commands `read` and `import`."""

from argparse import Namespace
from collections.abc import Sequence
from itertools import chain
from operator import itemgetter
from typing import Any

from levelgui.cli.findings import findings_json
from levelgui.cli.loading import load, read_options
from levelgui.cli.output import output_path, print_json, print_written, write_output
from levelgui.engine.findings import Verdict, notice_findings
from levelgui.formats import project_file
from levelgui.formats.reading import read_file
from levelgui.i18n import _
from levelgui.model import FileContent, InputError, Line, Project, Run, Source, Station
from levelgui.model.import_warnings import standing_notices
from levelgui.model.observations import RunValues, summed
from levelgui.report.document import Block, Column, Paragraph, Table, scaled
from levelgui.report.findings import data_message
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


def read(options: Namespace) -> int:
    content = read_file(options.file, read_options(options))
    if isinstance(content, Project):
        by_cycle = [list(standing_notices(content, index)) for index in range(len(content.cycles))]
        found = (finding for index, said in enumerate(by_cycle) for finding in notice_findings(said, index))
        verdict, notices = Verdict.of(found, content), tuple(chain.from_iterable(by_cycle))
        content = FileContent(Source("", "project", notices=notices), (), tuple(content.all_runs()), content.marks)
    else:
        verdict = Verdict.of(notice_findings(content.source.notices, 0), Project())
    lines = [_line_entry(line, stations) for line, stations in content.lines if stations]
    lines += map(_run_entry, content.runs)
    points = [
        {"name": name, "role": m.role, "height_m": m.height_m, "sigma_mm": scaled(m.sigma_m, 1e3)}
        | {"east_m": m.east_m, "north_m": m.north_m}
        for name, m in content.marks.items()
    ]
    cycles = [{"date": cycle.date, "heights_m": cycle.heights} for cycle in content.cycles]
    texts = [str(notice) for notice in content.source.notices]
    if options.json:
        said = {"notices": texts, "findings": findings_json(verdict, data_message)}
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
    kept = write_output(path, project_file.encode(project))
    print_written(options, [*map(str, standing_notices(project, cycle)), *kept])
    if options.strict:
        from levelgui.engine.analysis import analyze

        return int(analyze(project, cycle).fails)
    return 0
