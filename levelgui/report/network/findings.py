"""The analysis in sentences, worst first."""

from functools import partial

import numpy as np

from levelgui.engine.analysis import Analysis
from levelgui.engine.blunders import Suspect
from levelgui.engine.network import class_sigmas
from levelgui.i18n import _, ngettext
from levelgui.model.notices import listing
from levelgui.report.document import Finding, Severity, Unit, fixed, mm, plain, route_text
from levelgui.report.network.cause_text import cause_text, station_text
from levelgui.report.network.field_findings import field_findings


def verdict(analysis: Analysis) -> Finding:
    polygons, failing = analysis.polygons, analysis.polygons.failing
    if not analysis.network.runs:
        return Finding("info", _("There are no measured runs yet."))
    if not analysis.adjustment.freedom:
        detail = _("There is no polygon. Close each line on its start or on a second benchmark.")
        return Finding("warning", _("Nothing checks this network."), detail)
    count = ngettext("{n} of {total} polygons fails.", "{n} of {total} polygons fail.", failing)
    count = count.format(total=len(polygons))
    chance = _("By chance alone about {expected} would.").format(expected=fixed(polygons.expected_failures, 1))
    if analysis.suspects:
        title = _("The network does not close.") if failing else _("The polygons pass, but a run stands out.")
        return Finding("error", title, f"{count} {chance}" if failing else "")
    if analysis.too_rough:
        title = _("The runs agree less well than their σ says.")
        return Finding("error" if failing else "warning", title, f"{count} {chance} " + _("No single run is to blame."))
    if failing:
        title = _("No blunder is found, but not every polygon passes.")
        return Finding("warning", title, f"{count} {chance}")
    passed = ngettext("Its {n} polygon is within tolerance.", "All {n} polygons are within tolerance.", len(polygons))
    return Finding("ok", _("The network closes."), passed)


def findings(analysis: Analysis) -> list[Finding]:
    found = [suspect_finding(analysis, i) for i in range(len(analysis.suspects))]
    found += (
        _benchmarks(analysis)
        + _sigma(analysis)
        + _limits(analysis)
        + hiding_findings(analysis)
        + field_findings(analysis)
    )
    found += [Finding(notice.level, "", str(notice), notice=notice) for notice in analysis.notices]
    order = {"error": 0, "warning": 1, "ok": 2, "info": 2}
    return sorted(found, key=lambda finding: order[finding.severity])


def suspect_name(analysis: Analysis, suspect: Suspect) -> str:
    return listing([*(analysis.network.runs[edge].label for edge in suspect.runs), *suspect.benchmarks], 4)


def suspect_finding(analysis: Analysis, position: int) -> Finding:
    suspect = analysis.suspects[position]
    runs = [analysis.network.runs[edge] for edge in suspect.runs]
    size, unit = mm(abs(suspect.size_m)), Unit.of(analysis.project.settings)
    sentences = []
    if len(suspect.group) > 1:
        if not suspect.benchmarks:
            title = ngettext("One of {n} run is {size} mm off.", "One of {n} runs is {size} mm off.", len(runs))
        else:
            title = _("A run or a benchmark is {size} mm off.") if runs else _("One benchmark is {size} mm off.")
        names = [*(run.label for run in runs), *suspect.benchmarks]
        sentences.append(_("The network cannot tell these apart: {names}.").format(names=listing(names, 12)))
        title = title.format(size=size)
    elif runs:
        title = _("Run {run} is {size} mm off.").format(run=runs[0].label, size=size)
        observed = runs[0].dh_m or 0.0
        sentences.append(
            _("It reads {observed}, and the other runs say {predicted}.").format(
                observed=unit.text(observed, 4, True), predicted=unit.text(observed - suspect.size_m, 4, True)
            )
        )
        if runs[0].file:
            sentences.append(_("See {file}, row {row}.").format(file=runs[0].file, row=runs[0].row))
    else:
        title = _("Benchmark {name} is {size} mm off.").format(name=suspect.benchmarks[0], size=size)
    diagnosis = analysis.diagnoses[position]
    if diagnosis.station:
        sentences.append(station_text(diagnosis.station))
    if explained := int((analysis.explained_by == position).sum()):
        sentences.append(
            ngettext("This explains {n} failing polygon.", "This explains {n} failing polygons.", explained)
        )
    if suspect.rivals:
        rivals = listing(analysis.network.runs[edge].label for edge in suspect.rivals)
        sentences.append(_("Less likely, but possible: {runs}.").format(runs=rivals))
    return Finding(
        "error",
        title,
        " ".join(sentences),
        _suspect_statistics(analysis, suspect),
        (*(run.id for run in runs), *(analysis.means[run.id] for run in runs if run.id in analysis.means)),
        suspect.benchmarks,
        position,
        tuple(cause_text(cause, unit, len(suspect.group) > 1) for cause in diagnosis.causes),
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


def sigma_estimates(analysis: Analysis) -> list[str]:
    settings, lines = analysis.project.settings, []
    for estimate in analysis.classes:
        if estimate.class_name is None:
            lines.append(
                _("Runs with their own σ scatter {ratio} times as much.").format(ratio=fixed(estimate.ratio, 2))
            )
            continue
        per_station, per_km = class_sigmas(settings, estimate.class_name)
        text = _("Class {name}: {found} mm per station, against {assumed} assumed.")
        if settings.weighting == "length":
            text, per_station = _("Class {name}: {found} mm per √km, against {assumed} assumed."), per_km
        lines.append(
            text.format(name=estimate.class_name, found=mm(per_station * estimate.ratio, 2), assumed=mm(per_station, 2))
        )
    return lines


def _sigma(analysis: Analysis) -> list[Finding]:
    search, found = analysis.blunders, []
    if search.exhausted:
        found.append(
            Finding("warning", _("There may be more blunders."), _("Deal with these, and the rest will show."))
        )
    rest, estimates = search.rest, sigma_estimates(analysis)
    if rest is None or (rest.passes and len(estimates) < 2):
        return found
    statistics = _("σ0 ratio {ratio}; the χ² test passes from {low} to {high}.").format(
        ratio=fixed(rest.ratio, 2), low=fixed(rest.low, 2), high=fixed(rest.high, 2)
    )
    severity: Severity = "info"
    if rest.passes:
        title, advice = _("Accuracy by class"), ""
    elif rest.ratio < rest.low:
        title = (
            _("The other runs are better than assumed.") if search.suspects else _("The work is better than assumed.")
        )
        advice = _("With a smaller σ, smaller blunders would show.")
    else:
        severity, title, advice = "warning", _("The assumed σ is too small."), _("Check the class and the units.")
        if search.sigma_doubted:
            advice += " " + _("Runs are therefore judged against each other, not against that σ.")
    detail = " ".join([*estimates, advice]).strip()
    return [*found, Finding(severity, title, detail, statistics, about_sigma=True)]


def _benchmarks(analysis: Analysis) -> list[Finding]:
    test = analysis.benchmark_test
    if test is None:
        return []
    detail = _("The σ0 ratio is {tied} with the benchmarks held.").format(tied=fixed(test.tied_ratio, 2))
    if test.free_ratio is not None:
        detail += " " + _("With them free it is {free}.").format(free=fixed(test.free_ratio, 2))
    if test.passes:
        return [Finding("ok", _("The benchmarks agree with the runs."), statistics=detail)]
    return [Finding("warning", _("The benchmarks strain the network."), detail)]


def _limits(analysis: Analysis) -> list[Finding]:
    guaranteed = analysis.guaranteed
    if guaranteed.proof is None:
        return []
    detail = _(
        "Polygon {route} misses by {misclosure} mm, but errors of {limit}σ in each run add up to only {allowed} mm. "
        "The limits would have to be {factor} times as wide."
    ).format(
        route=route_text(guaranteed.proof.route(0), 12),
        misclosure=mm(abs(guaranteed.proof.misclosure[0])),
        limit=plain(analysis.project.settings.limit_factor),
        allowed=mm(guaranteed.allowed_m),
        factor=fixed(guaranteed.factor, 2),
    )
    if analysis.suspects:  # the same trouble once more, so it keeps a low voice
        return [
            Finding(
                "info",
                "",
                _("There are no guaranteed heights until the suspects are dealt with."),
                detail,
                guaranteed.proof.run_ids(0),
            )
        ]
    return [Finding("warning", _("There are no guaranteed heights."), detail, runs=guaranteed.proof.run_ids(0))]


def hiding_findings(analysis: Analysis) -> list[Finding]:
    runs, reliability = analysis.network.runs, analysis.reliability
    if reliability.largest_mdb is None:
        return []
    found = []
    if unchecked := [runs[edge] for edge in np.flatnonzero(reliability.redundancy[: len(runs)] == 0).tolist()]:
        title = ngettext(
            "{n} run is not checked by any other.", "{n} runs are not checked by any other.", len(unchecked)
        )
        detail = _("A blunder of any size would pass unseen in: {runs}.").format(
            runs=listing(r.label for r in unchecked)
        )
        found.append(Finding("warning", title, detail, runs=tuple(run.id for run in unchecked)))
    weakest = runs[int(np.nanargmax(reliability.mdb[: len(runs)]))]
    title = _("A blunder of up to {size} mm could be hiding.").format(size=mm(reliability.largest_mdb))
    detail = _(
        "That is in {run}, the weakest of the checked runs. A blunder could be located in {count} of {total} runs."
    )
    detail = detail.format(run=weakest.label, count=int(reliability.identifiable[: len(runs)].sum()), total=len(runs))
    return [*found, Finding("info", title, detail, runs=(weakest.id,))]


def key_figures(analysis: Analysis) -> list[str]:
    """For the status bar and the top of a summary."""
    figures = [ngettext("{n} run", "{n} runs", len(analysis.network.runs))]
    if len(analysis.polygons):
        figures.append(ngettext("{n} polygon fails", "{n} polygons fail", analysis.polygons.failing))
    if analysis.test:
        figures.append(_("σ0 ratio {ratio}").format(ratio=fixed(analysis.test.ratio, 2)))
    if analysis.reliability.p1 is not None:
        figures.append(f"P₁ {fixed(analysis.reliability.p1, 2)}")
    return figures


def search_summary(analysis: Analysis) -> str:
    search = analysis.search
    if search.complete and search.station_limit:
        text = _("All polygons of up to {limit} stations were checked, and the core set: {count} together.")
    elif search.complete:
        text = _("All polygons were checked: {count}.")
    elif len(search.polygons) == search.core_count:
        text = _("Only the core set was checked, the shortest polygons through each run: {count}.")
    else:
        text = _("The search stopped at {count} polygons and is incomplete. Set a station limit.")
    return text.format(limit=search.station_limit, count=len(search.polygons))
