"""The analysis in sentences, worst first."""

from levelgui.engine.analysis import Analysis
from levelgui.i18n import _, ngettext
from levelgui.model.notices import listing
from levelgui.report.document import Finding, fixed, mm, plain, route_text
from levelgui.report.network import hiding_findings, sigma_estimates, sigma_statistics
from levelgui.report.signing.field_findings import field_findings
from levelgui.report.signing.verdict import class_remarks, reasons


def findings(analysis: Analysis) -> list[Finding]:
    """What decides the verdict comes first. Nothing else is an error or a warning."""
    deciding, doubts = reasons(analysis), {id(notice) for notice in analysis.verdict.doubts}
    found = [
        *(Finding("warning", "", str(notice), notice=notice) for notice in analysis.verdict.doubts),
        *(
            Finding("info", remark, prominent=analysis.project.settings.only_default and not place)
            for place, remark in enumerate(class_remarks(analysis))
        ),
        *_sighted_once(analysis),
        *_benchmarks(analysis),
        *_sigma(analysis),
        *_limits(analysis),
        *hiding_findings(analysis),
        *field_findings(analysis),
    ]
    rest = (Finding("info", "", str(notice), notice=notice) for notice in analysis.notices if id(notice) not in doubts)
    return [*deciding, *found, *rest]


def _sighted_once(analysis: Analysis) -> list[Finding]:
    names = [point.name for point in analysis.sighted if point.sights == 1 and point.name not in analysis.known]
    title = ngettext(
        "{n} intermediate was sighted once, so no closure checks it.",
        "{n} intermediates were sighted once, so no closure checks them.",
        len(names),
    )
    return [Finding("info", title, listing(names, 12), prominent=True)] if names else []


def _sigma(analysis: Analysis) -> list[Finding]:
    search, found = analysis.blunders, []
    if search.exhausted:
        found.append(Finding("info", _("There may be more blunders."), _("Deal with these, and the rest will show.")))
    rest, estimates = search.rest, sigma_estimates(analysis)
    if rest is None or not estimates or rest.ratio > rest.high or (rest.passes and len(estimates) < 2):
        return found
    title, advice = _("Accuracy by class"), ""
    if not rest.passes:
        title = (
            _("The other runs are better than assumed.") if search.suspects else _("The work is better than assumed.")
        )
        advice = _("With a smaller σ, smaller blunders would show.")
    detail = " ".join([*estimates, advice]).strip()
    return [*found, Finding("info", title, detail, sigma_statistics(rest), about_sigma=True)]


def _benchmarks(analysis: Analysis) -> list[Finding]:
    test = analysis.benchmark_test
    if test is None:
        return []
    detail = _("The σ0 ratio is {tied} with the benchmarks held.").format(tied=fixed(test.tied_ratio, 2))
    if test.free_ratio is not None:
        detail += " " + _("With them free it is {free}.").format(free=fixed(test.free_ratio, 2))
    if not test.passes:
        return [Finding("info", _("The benchmarks strain the network."), detail)]
    missed = any(not closure.passes and not closure.is_loop for line in analysis.lines for closure in line.closures)
    sound = not missed and analysis.verdict.state != "redo" and not analysis.verdict.rough
    return [Finding("ok", _("The benchmarks agree with the runs."), statistics=detail)] * sound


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
    return [Finding("info", _("There are no guaranteed heights."), detail, runs=guaranteed.proof.run_ids(0))]
