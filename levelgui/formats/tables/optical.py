"""Several readings of one sight: three wires, black and red sides, or plain repeats."""

from collections.abc import Sequence
from statistics import fmean, median, median_low

from levelgui.formats.tables.shots import Shot
from levelgui.formats.tables.table import Table
from levelgui.i18n import N_
from levelgui.model import import_warnings
from levelgui.model.edits.booking import ALLOWED_M, STADIA
from levelgui.model.notices import listing

_ZEROS_M = (4.687, 4.787, 4.683, 4.783, 4.7, 4.8, 3.0155, 5.925)


def reduce_readings(table: Table, shots: Sequence[Shot]) -> None:
    """In place, and in metres."""
    threes = [shot for shot in shots if len(shot.values) == 3]
    spread = [shot for shot in threes if max(shot.values) - min(shot.values) > 2 * ALLOWED_M]
    if 2 * len(spread) > len(threes):
        _wires(table, threes)
    twos = [shot for shot in shots if len(shot.values) == 2]
    if twos and median(shot.values[1] - shot.values[0] for shot in twos) > 2:
        _red_sides(table, twos)


def _wires(table: Table, shots: Sequence[Shot]) -> None:
    agree = 0
    for shot in shots:
        low, middle, high = sorted(shot.values)
        if (gap := abs(high + low - 2 * middle)) > ALLOWED_M + 1e-9:
            table.warn(import_warnings.HALF_INTERVALS, shot.row, gap=f"{gap * 1e3:.0f}")
        agree += gap <= ALLOWED_M + 1e-9
        shot.values = [round(fmean(shot.values), 8)]
        shot.far = round(STADIA * (high - low), 6) if shot.far is None else shot.far
    template = N_("The readings are three wires: their mean is used. The half-intervals agree in {agree} of {total}.")
    table.warn(template, None, "info", agree=agree, total=len(shots))


def _red_sides(table: Table, shots: Sequence[Shot]) -> None:
    """Each staff's red scale has its own zero, and those of a pair are 100 mm apart."""
    offsets = [shot.values[1] - shot.values[0] for shot in shots]
    usual = median_low(offsets)
    zero = min(_ZEROS_M, key=lambda nominal: abs(nominal - usual))
    zero = zero if abs(zero - usual) < ALLOWED_M else round(usual, 4)
    other = max((zero - 0.1, zero + 0.1), key=lambda near: sum(abs(offset - near) < 0.02 for offset in offsets))
    used, agree = set(), 0
    for shot, offset in zip(shots, offsets, strict=True):
        used.add(own := round(min((zero, other), key=lambda near: abs(offset - near)), 4))
        if (gap := abs(offset - own)) > ALLOWED_M + 1e-9:
            table.warn(import_warnings.BLACK_AND_RED, shot.row, gap=f"{gap * 1e3:.0f}")
        agree += gap <= ALLOWED_M + 1e-9
        shot.values = [shot.values[0], round(shot.values[1] - own, 8)]
    template = N_(
        "The second readings are red sides, with zeros at {zeros} mm. They agree with the black in {agree} of {total}."
    )
    table.warn(
        template, None, "info", zeros=listing(f"{own * 1e3:g}" for own in sorted(used)), agree=agree, total=len(shots)
    )
