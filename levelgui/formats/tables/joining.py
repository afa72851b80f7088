"""What the tables of one file hold together."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from levelgui.i18n import _
from levelgui.model import FileContent, InputError, Mark, Notice, Source
from levelgui.model.edits.files import merged_mark
from levelgui.model.repeats import Arrivals


class Part(NamedTuple):
    name: str  # of its file and sheet
    content: FileContent
    notices: list[Notice]


def joined(source: Source, parts: Sequence[Part]) -> FileContent:
    """What one table only repeats of another is taken once, as a summary repeats the days' sheets."""
    contents, arrivals = [], Arrivals()
    for position, part in enumerate(parts, 1):
        content = replace(part.content, source=replace(part.content.source, notices=tuple(part.notices)))
        contents.append(arrivals.sift(content).content if position > 1 else content)
        if position < len(parts):
            arrivals.note(contents[-1], part.name)
    if any(content.cycles for content in contents) and not all(content.cycles for content in contents):
        raise InputError(_("Heights by date need a file of their own."), source.name)
    marks, notices = dict[str, Mark](), list(source.notices)
    for content in contents:
        for name, mark in content.marks.items():
            marks[name] = merged_mark(marks[name], mark, name, source.name, notices) if name in marks else mark
    notices += [said for content in contents for said in content.source.notices]
    unused = tuple(reading for content in contents for reading in content.source.unused)
    return FileContent(
        replace(source, notices=tuple(notices), unused=unused),
        tuple(line for content in contents for line in content.lines),
        tuple(run for content in contents for run in content.runs),
        marks,
        cycles=tuple(cycle for content in contents for cycle in content.cycles),
    )
