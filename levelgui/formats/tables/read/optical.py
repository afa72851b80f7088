"""Several readings of one sight with an optical level: three wires, or black and red sides."""

from collections.abc import Sequence
from statistics import fmean

from levelgui.formats.tables.read.records import Records
from levelgui.formats.tables.read.sights import Shot
from levelgui.i18n import N_
from levelgui.model import import_warnings
from levelgui.model.edits.booking import ALLOWED_M, STADIA
from levelgui.model.notices import listing


def reduce_wires(records: Records, shots: Sequence[Shot]) -> None:
    """Three wires give their mean, and the length of the sight: STADIA · (upper − lower)."""
    threes, agree = [shot for shot in shots if len(shot.values) == 3], 0
    for shot in threes:
        lower, middle, upper = sorted(shot.values)
        gap = round(abs((upper - middle) - (middle - lower)), 8)
        if gap > ALLOWED_M:
            records.say(import_warnings.HALF_INTERVALS, shot.row, "warning", gap=f"{gap * 1e3:.0f}")
        else:
            agree += 1
        shot.values, shot.rows = [round(fmean(shot.values), 8)], shot.rows[:1]
        if len(shot.distances) != 1:
            shot.distances = [round(STADIA * (upper - lower), 6)]
    for shot in (shot for shot in shots if len(shot.values) == 2):
        template = N_("Only two of the three wires are read here, so their mean may not be the middle one.")
        records.say(template, shot.row, "warning")
    template = N_("The readings are three wires: their mean is used. The half-intervals agree in {agree} of {total}.")
    records.say(template, agree=agree, total=len(threes))


def reduce_red_sides(records: Records, shots: Sequence[Shot]) -> None:
    """The zero of its staff is taken off each red reading, which then repeats the black one."""
    twos, agree, used = [shot for shot in shots if len(shot.values) == 2], 0, set[float]()
    for shot in twos:
        black, red = sorted(shot.values)
        gaps = {zero: round(abs(red - zero - black), 8) for zero in records.table.red_zeros_m or (0.0,)}
        zero = min(gaps, key=gaps.__getitem__)
        if gaps[zero] > ALLOWED_M:
            records.say(import_warnings.BLACK_AND_RED, shot.row, "warning", gap=f"{gaps[zero] * 1e3:.0f}")
        else:
            agree += 1
        shot.values = [black, round(red - zero, 8)]
        used.add(zero)
    template = N_(
        "The second readings are red sides, with zeros at {zeros} mm. They agree with the black in {agree} of {total}."
    )
    records.say(template, zeros=listing(f"{zero * 1e3:g}" for zero in sorted(used)), agree=agree, total=len(twos))
