"""How a table of runs is kept, and whether a list of heights is control."""

from levelgui.formats.tables.confirm import closing_loops, last_place_m
from levelgui.formats.tables.propose.draft import Draft, choice, rows_as
from levelgui.formats.tables.propose.headings import read_heading
from levelgui.formats.tables.propose.vocabulary import meanings_in
from levelgui.formats.tables.read import read_sections
from levelgui.i18n import N_
from levelgui.model import Level, import_warnings
from levelgui.model.layouts import Change, Habit
from levelgui.model.notices import spans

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
    draft.decide(Change(habits={"not_control": True}))
    draft.say(template, level=level)


def ask_about_summaries(draft: Draft) -> None:
    """A run that only repeats the total of a line in the same file would check that line against itself."""
    totals = draft.setting.line_totals
    if not totals:
        return
    records = draft.records(whole=True)
    sections, rows = read_sections(records), []
    limit_m = last_place_m(sections.forward) / 2 + 1e-9
    for row, start, end, dh in zip(records.rows, sections.starts, sections.ends, sections.forward, strict=True):
        same_ends = [*totals.get((start, end), ()), *(-total for total in totals.get((end, start), ()))]
        if dh is not None and row not in draft.told.rows and any(abs(dh - total) <= limit_m for total in same_ends):
            rows.append(row)
    if rows:
        template = N_("Are these rows only a summary? They equal lines of a level book in this file: rows {rows}.")
        choices = [
            choice("summary", N_("Leave them out"), rows_as("left out", rows)),
            choice("use", N_("Use them"), rows_as("data", rows)),
        ]
        draft.ask("summary", draft.notice(template, rows[0], rows=spans(rows)), choices)
