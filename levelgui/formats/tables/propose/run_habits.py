"""How a table of runs is kept, and whether a list of heights is control."""

from levelgui.formats.tables.confirm import closing_loops
from levelgui.formats.tables.propose.draft import Draft
from levelgui.formats.tables.propose.headings import read_heading
from levelgui.formats.tables.propose.vocabulary import meanings_in
from levelgui.formats.tables.read import read_sections
from levelgui.i18n import N_
from levelgui.model import Level, import_warnings
from levelgui.model.layouts import Change, Habit

_BLANK_FROM: dict[Habit, str] = {
    "blank_from_repeats": N_("A blank From is read as the one above it, since the loops close so."),
    "blank_from_continues": N_("A blank From is read as the To above it, since the loops close so."),
}
_FEWEST_POINTS_OF_A_NETWORK = 3


def _settle_return_sign(draft: Draft) -> None:
    sections = read_sections(draft.records())
    pairs = [(there, home) for there, home in zip(sections.forward, sections.back, strict=True) if there and home]
    if sum(abs(there - home) for there, home in pairs) < sum(abs(there + home) for there, home in pairs):
        draft.decide(Change(habits={"return_signed_as_forward": True}))
        draft.say(N_("The return runs are written with the sign of the forward runs, and are turned round."))


def _settle_blank_starts(draft: Draft) -> None:
    """A blank From is the one above, or the To above. Only loops can say which; else the reader complains."""
    starts = draft.records(whole=True).names("from")
    if all(starts) or not starts[0]:
        return
    loops = {}
    for habit in _BLANK_FROM:
        sections = read_sections(draft.records(Change(habits={habit: True}), whole=True))
        loops[habit] = closing_loops(sections.starts, sections.ends, sections.forward)
    best, other = sorted(loops, key=lambda habit: loops[habit].score, reverse=True)
    if not loops[best].differing and loops[best].score > max(loops[other].score, 0):
        draft.decide(Change(habits={best: True}))
        draft.say(_BLANK_FROM[best])


def _settle_direction_of_steps(draft: Draft) -> None:
    sections = read_sections(draft.records(whole=True))
    if sections.points and sections.points[0] and sections.forward[0] is not None and sections.forward[-1] is None:
        draft.decide(Change(habits={"step_leads_on": True}))


def settle_run_habits(draft: Draft) -> None:
    said = draft.table.habits
    if draft.table.having("backward") and "return_signed_as_forward" not in said:
        _settle_return_sign(draft)
    if draft.table.having("from") and said.keys().isdisjoint(_BLANK_FROM):
        _settle_blank_starts(draft)
    if not draft.table.having("from", "section") and "step_leads_on" not in said:
        _settle_direction_of_steps(draft)


def settle_control(draft: Draft) -> None:
    """Fixing every height of a list of coordinates or results would wreck the network."""
    table, setting = draft.table, draft.setting
    heights, records = table.having("height"), draft.records(whole=True)
    if any(read_heading(column.heading).meaning == "x" for column in table.having("north")):
        draft.say(N_("X is read as north and Y as east. Name the columns east and north to say otherwise."))
    if not heights or "not_control" in table.habits or setting.is_control or any(records.meanings("role")):
        return
    titles = " ".join([draft.sheet.name, *(" ".join(cells) for cells in draft.titles)])
    measured = setting.measured_points
    lists_every_point = len(measured) >= _FEWEST_POINTS_OF_A_NETWORK and measured <= set(records.names("point"))
    level: Level = "warning"
    if table.having("east") or read_heading(heights[0].heading).meaning == "adjusted":
        template = import_warnings.NOT_CONTROL
    elif measured and meanings_in(titles, "sheets"):
        template, level = import_warnings.LIKE_RESULTS, "info"
    elif lists_every_point:
        template = import_warnings.LIKE_RESULTS
    else:
        return
    draft.assume(Change(habits={"not_control": True}))
    draft.say(template, level=level)
