"""Tables that a project keeps: reading one again, and answering its questions."""

import datetime

from levelgui.formats.options import ReadOptions
from levelgui.formats.tables import FileReading, open_table, read_by
from levelgui.i18n import _
from levelgui.model import Decision, InputError, Mark, Project, Source
from levelgui.model.edits import decisions
from levelgui.model.edits.layouts import changed
from levelgui.model.edits.rereading import replace_reading
from levelgui.model.layouts import Layout, Question
from levelgui.model.notices import listing


def _reading(source: Source, layout: Layout) -> FileReading:
    kept = source.table
    assert kept
    file = open_table(kept.data, source.name, layout)
    if len(file.sheets) != len(layout.sheets):
        raise InputError(_("The layout that is kept with this file does not fit it."), source.name)
    return read_by(file, layout, ReadOptions(unit=kept.unit or None, control=kept.is_control))


def reading_of(source: Source) -> FileReading:
    """The table as it was imported, with its questions."""
    assert source.table
    return _reading(source, source.table.told)


def _marks_elsewhere(project: Project, source: Source) -> dict[str, Mark]:
    marks: dict[str, Mark] = {}
    for other in (other for cycle in project.cycles for other in cycle.sources if other != source):
        if other.table and any(table.shape == "marks" for sheet in other.table.layout.sheets for table in sheet.tables):
            marks |= _reading(other, other.table.layout).result().marks
    return marks


def read_again(project: Project, cycle: int, source: Source, reading: FileReading) -> Project:
    assert source.table
    before, after = _reading(source, source.table.layout).result(), reading.result()
    return replace_reading(project, cycle, before, after, _marks_elsewhere(project, source) if before.marks else {})


def answer(project: Project, cycle: int, source: Source, question: Question, key: str, by: str = "") -> Project:
    """Change the layout as the answer says, read the table again, and keep both for the report."""
    assert source.table
    chosen = next((choice for choice in question.choices if choice.key == key), None)
    if chosen is None:
        keys = listing(choice.key for choice in question.choices)
        raise InputError(_("There is no answer “{key}”. The answers are: {keys}.").format(key=key, keys=keys))
    told = changed(source.table.told, question.sheet, question.table, chosen.change)
    project = read_again(project, cycle, source, _reading(source, told))
    today = datetime.date.today()
    decision = Decision("fixed", question.key, today, by=by.strip(), about=question.text, outcome=chosen.text)
    return decisions.record(project, cycle, decision)
