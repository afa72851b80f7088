"""Tables of runs."""

from collections.abc import Sequence
from dataclasses import dataclass

from levelgui.formats.tables.figures import Figures, is_blank, known
from levelgui.formats.tables.read.names import Ends, both_ends, point_names
from levelgui.formats.tables.read.records import Records
from levelgui.i18n import N_, _
from levelgui.model import InputError, Run
from levelgui.model.layouts import Column, Field
from levelgui.model.notices import spans
from levelgui.model.record import MOST_STATIONS
from levelgui.model.values import checked_run


@dataclass
class Sections:
    """What each record says, in metres. A record that only names a point has no ends."""

    starts: list[str]
    ends: list[str]
    forward: Figures
    back: Figures  # the return run, from the end to the start
    points: list[str] | None = None  # in a table with a row to each point


def read_sections(records: Records) -> Sections:
    forward, back = _height_differences(records)
    if named := both_ends(records):
        return Sections(_filled_in(records, named), named.ends, forward, back)
    points = point_names(records)
    return Sections(*_between_points(records, points, forward), forward, back, points)


def rises_and_falls(records: Records, strict: bool = True) -> Figures:
    """A fall counts downwards whether or not it is written with a minus."""
    pairs = zip(records.values("rise", strict), records.values("fall", strict), strict=True)
    return [None if rise is None and fall is None else (rise or 0.0) - abs(fall or 0.0) for rise, fall in pairs]


def _height_differences(records: Records) -> tuple[Figures, Figures]:
    table = records.table
    measured: tuple[Field, ...] = ("forward", "dh", "rise", "mean")
    field = next(field for field in measured if table.having(field))
    forward = rises_and_falls(records) if field == "rise" else records.values(field)
    back = records.values("backward")
    if table.has_habit("return_signed_as_forward"):
        back = [value and -value for value in back]
    if table.having("sign"):
        signs = records.meanings("sign")
        forward = [-abs(dh) if dh and sign == "minus" else dh for dh, sign in zip(forward, signs, strict=True)]
        if not any(value < 0 for value in known(records.values("backward", strict=False))):  # it has no signs either
            back = [dh and (abs(dh) if sign == "minus" else -abs(dh)) for dh, sign in zip(back, signs, strict=True)]
    if table.having("plus", "minus"):
        forward = [dh if dh is None else dh + add for dh, add in zip(forward, records.offsets, strict=True)]
        back = [dh if dh is None else dh - add for dh, add in zip(back, records.offsets, strict=True)]
    return forward, back


def _filled_in(records: Records, named: Ends) -> list[str]:
    """The starts, with blank ones taken from the row above if that is the table's habit."""
    starts = list(named.starts)
    if records.table.has_habit("blank_from_repeats"):
        above = starts
    elif records.table.has_habit("blank_from_continues"):
        above = named.ends
    else:
        return starts
    for record in range(1, len(starts)):
        starts[record] = starts[record] or above[record - 1]
    return starts


def _between_points(records: Records, points: Sequence[str], steps: Figures) -> Ends:
    """A step stands in the row of the point that it leads to, or of the one that it leaves, or in a row between."""
    leads_on = records.table.has_habit("step_leads_on")
    starts, ends, last = [], [], ""
    for record, (point, step) in enumerate(zip(points, steps, strict=True)):
        following = next(filter(None, points[record + 1 : record + 3]), "")
        # A row that is left out takes its step with it, but not its point.
        if (left_out := _left_out_point(records, record)) not in ("", point):
            last = left_out
        following = (_left_out_point(records, record + 1, first=True) if record + 1 < len(points) else "") or following
        is_an_end_of_the_line = record == (len(points) - 1 if leads_on else 0)
        if point and step is None and (is_an_end_of_the_line or not _has_size(records, record)):
            start = end = ""
        elif not point:
            start, end = last, following
        else:
            start, end = (point, following) if leads_on else (last, point)
        starts.append(start)
        ends.append(end)
        last = point or last
    return Ends(starts, ends)


def _left_out_point(records: Records, record: int, first: bool = False) -> str:
    """The last, or the first, point that is named in the rows left out just before this record."""
    columns, places = records.table.having("point", "chainage", "remarks")[:1], records.left_out_before(record)
    names = [name for place in places for column in columns if (name := records.sheet.cell(place, column.index))]
    return names[0 if first else -1] if names else ""


def _has_size(records: Records, record: int) -> bool:
    """Whether the record has a length or a count of stations, and so stands for a run."""
    columns = records.table.having("length", "stations")
    return any(not is_blank(records.sheet.texts(c.index)[records.places[c.line][record]]) for c in columns)


def _station_counts(records: Records) -> list[int | None]:
    values = records.values("stations")
    counts = {value: int(value) for value in known(set(values)) if value.is_integer() and 1 <= value <= MOST_STATIONS}
    for row, value in zip(records.rows, values, strict=True):
        if value is not None and value not in counts:
            cause = _("“{text}” is not a whole number of 1 or more.").format(text=f"{value:g}")
            records.complain(cause, row, records.table.having("stations")[0])
    return [None if value is None else counts.get(value) for value in values]


def _lengths(records: Records, sections: Sections) -> Figures:
    if records.table.having("length") or sections.points is None:
        return records.values("length")
    at = {point: value for point, value in zip(sections.points, records.chainages(), strict=True) if value is not None}
    pairs = zip(sections.starts, sections.ends, strict=True)
    return [abs(at[end] - at[start]) or None if start in at and end in at else None for start, end in pairs]


def _disabled(records: Records) -> set[int]:
    switched_off = {record for record, word in enumerate(records.meanings("enabled")) if word == "no"}
    rejected = {record for record, word in enumerate(records.meanings("rejected")) if word == "yes"}
    disabled = switched_off | rejected | records.with_role("disabled")
    if disabled:
        template = N_("The runs in these rows are marked as rejected, and are disabled: {rows}.")
        records.say(template, rows=spans(records.rows[record] for record in sorted(disabled)))
    return disabled


def read_runs(records: Records, sections: Sections) -> tuple[Run, ...]:
    """A record with a return run gives two runs."""
    counts, lengths, sigmas = _station_counts(records), _lengths(records, sections), records.values("sigma")
    classes, disabled = records.labels("class"), _disabled(records)
    unreadable, runs = {problem.row for problem in records.problems}, []
    rows = zip(records.rows, sections.starts, sections.ends, sections.forward, sections.back, strict=True)
    for record, (row, start, end, forward, back) in enumerate(rows):
        if row in unreadable:
            continue
        if not start or not end or (forward is None and back is None):
            _complain_of_a_gap(records, sections, record)
            continue
        count, length, sigma, class_name = counts[record], lengths[record], sigmas[record], classes[record] or None
        enabled = record not in disabled
        try:
            if forward is not None:
                runs.append(
                    checked_run(Run(0, start, end, forward, count, length, sigma, class_name, enabled, None, row))
                )
            if back is not None:
                runs.append(checked_run(Run(0, end, start, back, count, length, sigma, class_name, enabled, None, row)))
        except InputError as error:
            records.complain(error.cause, row)
    return tuple(runs)


def _first_column(records: Records, *fields: Field) -> Column | None:
    return next(iter(records.table.having(*fields)), None)


def _complain_of_a_gap(records: Records, sections: Sections, record: int) -> None:
    """Of a record that lacks an end or its height difference, unless it is meant only to name a point."""
    row, start, end = records.rows[record], sections.starts[record], sections.ends[record]
    if start and end:
        records.complain(_("The height difference is missing."), row, _first_column(records, "forward", "dh", "rise"))
    elif sections.points is None:
        records.complain_of_an_empty_cell(row, _first_column(records, "to" if start else "from", "section"))
    elif start or end or sections.forward[record] is not None:
        records.complain(_("Each row names one point, and no row names the other end of this height difference."), row)
