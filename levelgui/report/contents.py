"""Putting a report together from the sections that the user picks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from levelgui.drawing.placement import Places, place
from levelgui.engine.analysis import Analysis, analyze, preanalyze
from levelgui.i18n import _, language, speaking
from levelgui.model import Cycle, InputError, Project
from levelgui.model.notices import listing
from levelgui.progress import Progress
from levelgui.report.document import Block, Document, Paragraph, Section, Unit
from levelgui.report.network import (
    change_blocks,
    correction_blocks,
    field_blocks,
    height_blocks,
    interval_blocks,
    method_blocks,
    pair_blocks,
    paper_exhibits,
    planned_blocks,
    polygon_blocks,
    reliability_blocks,
    remeasure_blocks,
    run_blocks,
    source_blocks,
)
from levelgui.report.outline import PRESETS, section_titles
from levelgui.report.scheme import numbered_on_scheme, sketch_figure
from levelgui.report.signing import (
    conclusion_blocks,
    conclusion_fits_first_page,
    crew_blocks,
    finding_blocks,
    first_page,
    remark_blocks,
    sheet_blocks,
    summary_blocks,
    verdict_message,
)
from levelgui.report.title_block import Facts, class_facts, cycle_facts, title_facts

if TYPE_CHECKING:
    from levelgui.engine.monitoring import Comparison, SettlementVerdict

_OF_TOOLS = {"traverse", "traverse_plan", "footings", "accuracy", "programme"}
_SUPPORTING = ("findings", "sketch", "conclusion", "method", "sources")  # these do not give a report its title
_OF_RESULTS = {*PRESETS["sign"], *PRESETS["full"]} - {*_SUPPORTING, "measure"}  # what a conclusion is drawn from


class _Maker:
    """Each result is worked out only if a chosen section needs it."""

    def __init__(
        self, project: Project, cycle: int, progress: Progress, ready: Analysis | None, as_of: int | None
    ) -> None:
        self.project, self.cycle, self.progress, self.ready = project, cycle, progress, ready
        self.unit, self.as_of = Unit.of(project.settings), as_of

    @cached_property
    def analysis(self) -> Analysis:
        return (
            replace(self.ready, project=self.project)
            if self.ready
            else analyze(self.project, self.cycle, self.progress)
        )

    @cached_property
    def places(self) -> Places:
        return place(self.project, self.cycle, self.progress)

    @property
    def stated(self) -> Sequence[Cycle]:
        """The cycles that the settlement statement covers."""
        last = None if self.as_of is None else max(self.as_of, self.project.monitoring.reference) + 1
        return [cycle for cycle in self.project.cycles[:last] if not cycle.left_out]

    @cached_property
    def comparison(self) -> "Comparison":
        from levelgui.engine.monitoring import compare

        return compare(self.project, self.progress)

    @cached_property
    def settlement(self) -> "tuple[int, SettlementVerdict] | None":
        """The stated cycle and the verdict as of it. None if there is no comparison: its own section says why."""
        from levelgui.engine.monitoring import judge_settlement

        try:
            comparison = self.comparison
        except InputError:
            return None
        index = comparison.last if self.as_of is None else self.as_of
        return index, judge_settlement(comparison, index)

    @property
    def settlement_state(self) -> str:
        return self.settlement[1].state if self.settlement else "check"

    @cached_property
    def settlement_verdict(self) -> Paragraph | None:
        if len(self.project.cycles) == 1 or not self.settlement:
            return None
        from levelgui.report.studies import settlement_verdict

        return settlement_verdict(self.comparison, *self.settlement)

    def _has_content(self, key: str) -> bool:
        cycle = self.project.cycles[self.cycle]
        if not cycle.has_observations:
            return False
        if key in ("sketch", "measure", "changes"):
            return bool(cycle.runs)
        if key in ("verdict", "summary", "remarks", "crew"):
            return True
        network = self.analysis.network
        return bool(network.names if key in ("findings", "book", "heights", "notices") else network.runs)

    def blocks(self, key: str, chosen: Sequence[str]) -> Sequence[Block]:
        project, runs = self.project, self.project.cycles[self.cycle].runs
        of_network: dict[str, Callable[[Analysis], Sequence[Block]]] = {
            "verdict": lambda analysis: first_page(
                analysis, self.settlement_verdict if "settlement" in chosen else None
            ),
            "summary": lambda analysis: summary_blocks(analysis, self.settlement_verdict),
            "findings": finding_blocks,
            "remarks": remark_blocks,
            "crew": crew_blocks,
            "sketch": lambda analysis: [sketch_figure(analysis, self.places)],
            "measure": lambda analysis: remeasure_blocks(analysis) + planned_blocks(runs, self.unit),
            "book": sheet_blocks,
            "field": field_blocks,
            "pairs": pair_blocks,
            "polygons": lambda analysis: polygon_blocks(
                analysis, numbered_on_scheme(analysis, self.places) if "sketch" in chosen else ()
            ),
            "corrections": correction_blocks,
            "runs": run_blocks,
            "heights": height_blocks,
            "reliability": reliability_blocks,
            "intervals": interval_blocks,
            "changes": change_blocks,
            "notices": lambda analysis: [Paragraph(str(notice)) for notice in analysis.notices],
        }
        if key in of_network:
            return of_network[key](self.analysis) if self._has_content(key) else ()
        if key == "interval_paper":
            return paper_exhibits()
        if key == "method":
            return method_blocks(project, self.cycle)
        if key == "sources":
            return source_blocks(self.stated if "settlement" in chosen else [project.cycles[self.cycle]])
        try:
            return self._of_tool(key)
        except InputError as error:  # an unreachable goal is a result too
            return [Paragraph(str(error))]

    def _of_tool(self, key: str) -> Sequence[Block]:
        project, progress = self.project, self.progress
        if key == "settlement" and len(project.cycles) == 1:
            return ()
        # These bring in SciPy's optimisers, which a plain report does without.
        from levelgui.engine.planning import least_cost_plan
        from levelgui.report.studies import (
            accuracy_blocks,
            expectation_blocks,
            footing_blocks,
            plan_blocks,
            programme_blocks,
            settlement_blocks,
            traverse_blocks,
            traverse_plan_blocks,
        )

        tools: dict[str, Callable[[], Sequence[Block]]] = {
            "settlement": lambda: settlement_blocks(self.comparison, self.as_of),
            "expected": lambda: expectation_blocks(preanalyze(project, self.cycle, progress)),
            "plan": lambda: plan_blocks(least_cost_plan(project, self.cycle, progress), self.unit),
            "accuracy": lambda: accuracy_blocks(project),
            "programme": lambda: programme_blocks(project, self.cycle, progress),
            "traverse": lambda: traverse_blocks(project, progress),
            "traverse_plan": lambda: traverse_plan_blocks(project, progress),
            "footings": lambda: footing_blocks(project, progress),
        }
        return tools[key]()


def _sections(maker: _Maker, chosen: Sequence[str]) -> dict[str, Section]:
    """The findings follow the signed page. The conclusion stands above the signatures, or else as near as it can."""
    options, made = maker.project.report, dict[str, Section]()
    conclusion = Section(_("Conclusion"), conclusion_blocks(options), "conclusion")
    for key, title in section_titles().items():
        maker.progress.step(title)
        if key in chosen and (blocks := maker.blocks(key, chosen)):
            made[key] = Section(title, blocks, key)
            if key == "verdict" and not conclusion_fits_first_page(options):
                made["conclusion"] = conclusion
            if key == "verdict" and (blocks := maker.blocks("findings", chosen)):
                made["findings"] = Section(_("Findings"), blocks, "findings")
    if conclusion.blocks and "verdict" not in made and made.keys() & _OF_RESULTS:
        made["conclusion"] = conclusion
    return made


def _title(made: dict[str, Section], main: Sequence[str]) -> str:
    if len(main) == 1 and main[0] not in ("verdict", "summary"):
        return made[main[0]].title
    return _("Leveling report")


def _facts(maker: _Maker, main: Sequence[str]) -> Facts:
    project, cycle = maker.project, maker.project.cycles[maker.cycle]
    cycles = maker.stated if "settlement" in main else [cycle]
    if len(main) == 1 and main[0] in _OF_TOOLS:  # these have inputs of their own
        return title_facts(project, cycles, [])
    of_cycle = [] if list(main) == ["settlement"] else cycle_facts(project, cycle)
    weighted = [] if list(main) == ["crew"] else cycles  # a crew has no use for σ
    return title_facts(project, cycles, class_facts(project, weighted) + of_cycle)


def _signed_for(maker: _Maker, main: Sequence[str]) -> str:
    if "verdict" in main or not set(main) & (_OF_RESULTS - {"settlement"}):
        return ""
    states = [verdict_message(maker.analysis).title]
    if "summary" in main and maker.settlement_verdict:
        states.append(maker.settlement_verdict.lead)
    return _("Verdict") + ": " + " ".join(f"{state.rstrip('.')}." for state in states)


def build_report(
    project: Project,
    cycle: int,
    chosen: Sequence[str] | None = None,
    progress: Progress | None = None,
    ready: Analysis | None = None,
    as_of: int | None = None,
) -> Document:
    """`ready` is this cycle's analysis, if there is one already. Sections with nothing to say are left out.

    `as_of` is the cycle of the settlement statement, if not the last.
    """
    options, maker = project.report, _Maker(project, cycle, progress or Progress(), ready, as_of)
    if chosen is None:
        chosen = PRESETS["full"] if options.sections is None else options.sections
    if "summary" in chosen and not project.cycles[cycle].has_observations:
        chosen = (*chosen, "settlement")  # of cycles that are only heights, that is all there is to sign
    with speaking(options.language):
        if unknown := set(chosen) - section_titles().keys():
            cause = _("There is no section “{name}”. The sections are: {known}.")
            raise InputError(cause.format(name=min(unknown), known=listing(section_titles(), 99)))
        made = _sections(maker, chosen)
        main = [key for key in made if key not in _SUPPORTING]
        title = _title(made, main)
        judges_settlement = "settlement" in made or ("summary" in made and maker.settlement_verdict)
        signatures = [
            (_("Measured by"), options.measured_by),
            (_("Computed by"), options.computed_by),
            (_("Checked by"), options.checked_by),
        ]
        return Document(
            title=title,
            facts=_facts(maker, main),
            sections=list(made.values()),
            signatures=[(_("Measured by"), "")] if main == ["crew"] else signatures,
            footer=" · ".join(filter(None, [title, options.job_number, project.title])),
            signed_for=_signed_for(maker, main),
            logo=options.logo,
            paper=options.paper,
            language=language(),
            settlement_state=maker.settlement_state if judges_settlement else None,
        )
