"""Before and after, side by side."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import TypeVar

from levelgui.engine.analysis import Analysis
from levelgui.engine.planning import Expectation
from levelgui.i18n import _
from levelgui.report.document import Column, Table, fixed, mm

T = TypeVar("T")


def _side_by_side(figures: Sequence[tuple[str, Callable[[T], str]]], before: T, after: T) -> Table:
    columns = [
        Column("what", "", itemgetter(0)),
        Column("before", _("Before"), itemgetter(1), 0),
        Column("after", _("After"), itemgetter(2), 0),
    ]
    return Table(columns, [(name, figure(before), figure(after)) for name, figure in figures])


def effect_of_fix(before: Analysis, after: Analysis) -> Table:
    return _side_by_side(
        [
            (_("Failing polygons"), lambda a: f"{a.polygons.failing} / {len(a.polygons)}"),
            (_("Suspects"), lambda a: str(len(a.suspects))),
            (_("σ0 ratio"), lambda a: fixed(a.adjustment.sigma0_ratio, 2)),
            ("P₁", lambda a: fixed(a.reliability.p1, 2)),
        ],
        before,
        after,
    )


def effect_of_runs(before: Expectation, after: Expectation) -> Table:
    return _side_by_side(
        [
            ("P₁", lambda e: fixed(e.reliability.p1, 2)),
            (_("Unchecked runs"), lambda e: str(e.unchecked)),
            (
                _("Found 9 times in 10, mm"),
                lambda e: "" if (w := e.reliability.weakest) is None else mm(e.reliability.found[w]),
            ),
            (_("Largest height SD, mm"), lambda e: mm(e.height_sd.max(initial=0), 2)),
        ],
        before,
        after,
    )
