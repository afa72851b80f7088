"""The suspects in sentences."""

from functools import partial

from levelgui.engine.analysis import Analysis
from levelgui.engine.blunders import Suspect
from levelgui.engine.lines import Closure, LevelLine
from levelgui.i18n import _, ngettext
from levelgui.model import Run
from levelgui.model.notices import listing
from levelgui.report.document import Message, Unit, fixed, mm
from levelgui.report.network.cause_text import cause_text, station_text
from levelgui.report.network.line_names import closure_text, run_name


def suspect_name(analysis: Analysis, suspect: Suspect) -> str:
    return listing([*(run_name(analysis.network.runs[edge]) for edge in suspect.runs), *suspect.benchmarks], 4)


def _label(analysis: Analysis, run: Run) -> str:
    """With its row, if it was leveled more than once."""
    twins = sum(other.start == run.start and other.end == run.end for other in analysis.network.runs)
    return _("{run} (row {row})").format(run=run.label, row=run.row) if run.row and twins > 1 else run.label


def _whole_line(analysis: Analysis, suspect: Suspect) -> tuple[LevelLine, Closure] | None:
    """If the suspect is all of a loop, or all of a stretch between benchmarks."""
    ids = {analysis.network.runs[edge].id for edge in suspect.runs}
    closures = (
        (line, closure) for line in analysis.lines for closure in line.closures if len(closure.legs) == len(ids)
    )
    return next(
        (found for found in closures if not found[1].passes and ids == {leg.run.id for leg in found[1].legs}), None
    )


def suspect_message(analysis: Analysis, position: int) -> Message:
    suspect = analysis.suspects[position]
    runs = [analysis.network.runs[edge] for edge in suspect.runs]
    size, unit = mm(abs(suspect.size_m)), Unit.of(analysis.project.settings)
    sentences = []
    if whole := _whole_line(analysis, suspect):
        title = closure_text(analysis, *whole)
        sentences.append(_("The error may be anywhere along it."))
        if suspect.benchmarks:
            sentences.append(_("Check the heights of {names} too.").format(names=listing(suspect.benchmarks)))
    elif len(runs) == 1 and runs[0].start == runs[0].end:
        title = _("{line} misses by {size} mm.").format(line=run_name(runs[0]), size=mm(suspect.size_m, signed=True))
    elif len(suspect.group) > 1:
        names = [*(_label(analysis, run) for run in runs), *suspect.benchmarks]
        title = _("One of these is {size} mm off: {names}.").format(size=size, names=listing(names, 3))
        sentences.append(_("The network cannot tell these apart: {names}.").format(names=listing(names, 12)))
    elif runs:
        title = _("Run {run} is {size} mm off.").format(run=_label(analysis, runs[0]), size=size)
        observed = runs[0].dh_m or 0.0
        sentences.append(
            _("It reads {observed}, and the other runs say {predicted}.").format(
                observed=unit.text(observed, 4, True), predicted=unit.text(observed - suspect.size_m, 4, True)
            )
        )
    else:
        title = _("Benchmark {name} is {size} mm off.").format(name=suspect.benchmarks[0], size=size)
    if runs and runs[0].file and (whole or len(runs) == 1):
        sentences.append(_("See {file}, row {row}.").format(file=runs[0].file, row=runs[0].row))
    diagnosis = analysis.diagnoses[position]
    if diagnosis.station:
        sentences.append(station_text(diagnosis.station))
    if not whole and (explained := int((analysis.explained_by == position).sum())):
        sentences.append(
            ngettext("This explains {n} failing polygon.", "This explains {n} failing polygons.", explained)
        )
    if suspect.rivals:
        rivals = listing(analysis.network.runs[edge].label for edge in suspect.rivals)
        sentences.append(_("Less likely, but possible: {runs}.").format(runs=rivals))
    if mark := analysis.blunders.disturbed_mark(suspect):
        sentences.insert(
            0,
            _("It was disturbed or misnamed. Either visit may be the wrong one: {run} is only one of the runs.").format(
                run=runs[0].label
            ),
        )
        title = _("Two visits to {mark} differ by {size} mm.").format(mark=mark, size=size)
    elif suspect.pair:
        text = _(
            "Two blunders of that size, in {one} and {other}, would fit just as well, as when a mark is disturbed."
        )
        one, other = (analysis.network.runs[edge].label for edge in suspect.pair)
        sentences.append(text.format(one=one, other=other))
    return Message(
        title,
        " ".join(sentences),
        _suspect_statistics(analysis, suspect),
        causes=tuple(cause_text(cause, unit, len(suspect.group) > 1) for cause in diagnosis.causes),
        cross_check=partial(_cross_check, analysis, suspect),
    )


def _suspect_statistics(analysis: Analysis, suspect: Suspect) -> str:
    text = _("Size {size} ± {sd} mm; |w| = {w} against a limit of {limit}.").format(
        size=mm(suspect.size_m, signed=True),
        sd=mm(suspect.sd_m),
        w=fixed(abs(suspect.w), 1),
        limit=fixed(analysis.blunders.critical_w, 1),
    )
    if analysis.test and (rest := analysis.blunders.rest):
        change = _("Without the suspects the σ0 ratio falls from {before} to {after}.")
        text += " " + change.format(before=fixed(analysis.test.ratio, 2), after=fixed(rest.ratio, 2))
    return text


def _cross_check(analysis: Analysis, suspect: Suspect) -> str:
    confirmed = analysis.blunders.confirmed(suspect)
    if confirmed is None:
        return ""
    return (
        _("The robust (L1) adjustment agrees.")
        if confirmed
        else _("The robust (L1) adjustment does not agree: take care.")
    )
