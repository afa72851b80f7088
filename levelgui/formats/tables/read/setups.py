"""From the sights of a level book to its set-ups."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from levelgui.formats.tables.read.optical import reduce_red_sides, reduce_wires
from levelgui.formats.tables.read.records import Problem, Records
from levelgui.formats.tables.read.sights import Shot, book_shots, listed_shots
from levelgui.i18n import N_, _
from levelgui.model.notices import spans


@dataclass(slots=True)
class Setup:
    back: Shot
    ahead: list[Shot] = field(default_factory=list)  # intermediates and foresights, in their order
    line: str = ""  # the name of its line, if the book gives one
    follows_a_break: bool = False  # so it does not go on from the last fore point, even if its own has no name

    @property
    def foresights(self) -> list[Shot]:
        return [shot for shot in self.ahead if shot.side == "foresight"]


def read_setups(records: Records) -> list[Setup]:
    table = records.table
    shots = book_shots(records) if table.shape == "book" else listed_shots(records)
    setups = (
        _by_backsights(records, shots) if table.shape == "book" or table.having("kind") else _by_label(records, shots)
    )
    _one_foresight_each(records, setups)
    merged = list({id(shot): shot for setup in setups for shot in (setup.back, *setup.ahead)}.values())
    if table.has_habit("three_wires"):
        reduce_wires(records, merged)
    if table.has_habit("red_sides"):
        reduce_red_sides(records, merged)
    if table.having("chainage") and not any(shot.distances for shot in merged if shot.side != "intermediate"):
        _lengths_from_chainages(records, setups)
    return setups


def _add_repeat(first: Shot, again: Shot) -> None:
    first.values, first.rows = first.values + again.values, first.rows + again.rows
    first.distances, first.places = first.distances + again.distances, again.places + first.places


def _by_backsights(records: Records, shots: Sequence[Shot]) -> list[Setup]:
    """Each backsight opens a set-up, unless it repeats the one before."""
    setups: list[Setup] = []
    lines, labels = records.labels("line"), records.labels("setup")
    is_listing = records.table.shape == "readings"

    def repeats_backsight(shot: Shot, setup: Setup) -> bool:
        if not shot.point or shot.point != setup.back.point:
            return False
        if labels[shot.record] and labels[setup.back.record]:
            return labels[shot.record] == labels[setup.back.record]
        # A listing has the back staff read again after the fore staff.
        fore_readings = sum(len(fore.values) for fore in setup.foresights)
        return not setup.ahead or (is_listing and len(setup.back.values) < fore_readings)

    is_broken, without_backsight = False, []
    for shot in shots:
        is_broken = is_broken or shot.follows_a_break
        setup = setups[-1] if setups and not is_broken else None
        if shot.side == "backsight" and setup and repeats_backsight(shot, setup):
            _add_repeat(setup.back, shot)
        elif shot.side == "backsight":
            setups.append(Setup(shot, line=lines[shot.record], follows_a_break=is_broken))
            is_broken = False
        elif is_broken:
            without_backsight.append(shot.row)
        elif setup is None:
            if not records.problems:  # else it most likely follows from one of those
                records.complain(_("This sight comes before any backsight."), shot.row)
        elif (
            shot.side == "foresight" and shot.point and (same := [s for s in setup.foresights if s.point == shot.point])
        ):
            _add_repeat(same[0], shot)
        else:
            setup.ahead.append(shot)
    if without_backsight:
        template = N_("These sights have lost their set-up with a row that is left out, and are not used: rows {rows}.")
        records.say(template, level="warning", rows=spans(without_backsight))
    return setups


def _by_label(records: Records, shots: Sequence[Shot]) -> list[Setup]:
    """Readings that only name their set-up, in which a blank goes on with the one above.

    The first on a point that was sighted before is the backsight. A point that another set-up sights too ends a
    station, and any other is an intermediate.
    """
    labels = list(records.labels("setup"))
    for record in range(1, len(labels)):
        labels[record] = labels[record] or labels[record - 1]
    groups = [list(group) for _label, group in groupby(shots, lambda shot: labels[shot.record])]
    seen_from = Counter(point for group in groups for point in {shot.point for shot in group})
    setups, reached = list[Setup](), set[str]()
    for group in groups:
        back = next((shot for shot in group if shot.point in reached), group[0])
        ahead = [shot for shot in group if shot is not back]
        ties = [shot for shot in ahead if shot.point and seen_from[shot.point] > 1]
        intermediates = [replace(shot, side="intermediate") for shot in ahead if shot not in ties]
        back.side = "backsight"
        for tie in ties:
            setups.append(Setup(back, [*intermediates, replace(tie, side="foresight")]))
            intermediates = []
        if not ties:
            setups.append(Setup(back, intermediates))
        reached.update(shot.point for shot in group if shot.point)
    return setups


def _one_foresight_each(records: Records, setups: Sequence[Setup]) -> None:
    """Of several foresights from one set-up, that on the next back point carries the line on, or else the last."""
    count = 0
    for position, setup in enumerate(setups):
        if len(foresights := setup.foresights) < 2:
            continue
        next_point = setups[position + 1].back.point if position + 1 < len(setups) else None
        carrying = next((shot for shot in reversed(foresights) if shot.point == next_point), foresights[-1])
        for shot in foresights:
            if shot is not carrying:
                shot.side, count = "intermediate", count + 1
                if not records.table.has_habit("side_shots_under_foresight"):
                    cause = _("No backsight follows this foresight, and the line goes on.")
                    records.problems.append(Problem(cause, shot.row, kind="foresight"))
    if count:
        records.say(N_("{count} foresights that no backsight follows are read as intermediate sights."), count=count)


def _lengths_from_chainages(records: Records, setups: Sequence[Setup]) -> None:
    """The way between two chainages is shared evenly among the sights of the stations between them."""
    stations = [setup for setup in setups if setup.foresights]
    for line in _unbroken_lines(stations):
        # A turning point beside the route has no chainage. For the line's ends, the nearest sighted point stands in.
        sighted = [shot.chainage for setup in line for shot in (setup.back, *setup.ahead) if shot.chainage is not None]
        if len(sighted) < 2:
            continue
        turning = [sighted[0], *(setup.foresights[0].chainage for setup in line[:-1]), sighted[-1]]
        stops = [(position, chainage) for position, chainage in enumerate(turning) if chainage is not None]
        for (first, start), (last, end) in pairwise(stops):
            for setup in line[first:last]:
                setup.back.distances = setup.foresights[0].distances = [abs(end - start) / (2 * (last - first))]
    if any(setup.back.distances for setup in stations):
        column = records.table.having("chainage")[0]
        records.say(N_("The lengths are taken from the chainages under “{column}”."), column=column.name)


def _unbroken_lines(stations: Sequence[Setup]) -> list[list[Setup]]:
    lines: list[list[Setup]] = []
    for setup in stations:
        if not lines or setup.back.point not in ("", lines[-1][-1].foresights[0].point):
            lines.append([])
        lines[-1].append(setup)
    return lines
