"""Reliability in words."""

import numpy as np

from levelgui.arrays import Floats, Ints
from levelgui.engine.analysis import Analysis
from levelgui.i18n import _
from levelgui.model.notices import listing
from levelgui.report.document import fixed, mm, percent


def grades(redundancy: Floats) -> Ints:
    """0 for the best, by the share of an error that shows in the run's own residual."""
    return 3 - np.digitize(np.round(redundancy, 9), [0.1, 0.3, 0.5])  # ten equal runs in a loop have 0.1 each


def grade_names() -> list[str]:
    return [_("very good"), _("good"), _("fair"), _("weak")]


def network_lines(analysis: Analysis) -> list[str]:
    reliability = analysis.reliability
    rules = reliability.rules
    if reliability.p1 is None:
        return []
    first = _("P₁ = {p1}: one blunder can be located in {share} of the runs.")
    lines = [first.format(p1=fixed(reliability.p1, 2), share=percent(reliability.p1))]
    if reliability.p2 is not None:
        second = (
            _("P₂ = {p2} for two at once (sampled).") if reliability.p2_sampled else _("P₂ = {p2} for two at once.")
        )
        lines[0] += " " + second.format(p2=fixed(reliability.p2, 2))
    counts = _("Rules of thumb: runs {runs}, at least {needed} advised; mean r {mean}, 0.5 advised.")
    lines.append(
        counts.format(runs=rules.runs, needed=fixed(rules.runs_needed + 0.01, 0), mean=fixed(rules.mean_redundancy, 2))
    )
    if rules.benchmarks < 2:
        lines[-1] += " " + _("There should be at least two benchmarks.")
    if rules.thin_marks:
        lines[-1] += " " + _("Fewer than three runs meet at: {marks}.").format(marks=listing(rules.thin_marks, 5))
    if rules.thin_benchmarks:
        lines[-1] += " " + _("Only one run reaches: {marks}.").format(marks=listing(rules.thin_benchmarks, 5))
    return lines


def run_line(analysis: Analysis, edge: int) -> str:
    reliability, runs = analysis.reliability, analysis.network.runs
    if not reliability.redundancy[edge]:
        return _("Nothing checks {run}: a blunder of any size would pass into the heights.").format(
            run=runs[edge].label
        )
    text = _(
        "In {run}, a blunder of {size} mm is found nine times in ten. Unfound, it shifts heights by up to {shift} mm."
    )
    size = reliability.found[edge]
    text = text.format(
        size=mm(size), run=runs[edge].label, shift=mm(size * reliability.external[edge] / reliability.mdb[edge])
    )
    if twins := [runs[other].label for other in reliability.inseparable_from(edge) if other < len(runs)]:
        text += " " + _("A larger one could not be told from one in: {runs}.").format(runs=listing(twins, 4))
    return text
