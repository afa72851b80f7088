"""The sheet to sign and the crew list. They are short because they leave out statistics, never a height or a fault."""

from levelgui.engine.analysis import Analysis
from levelgui.engine.findings import Finding
from levelgui.i18n import _
from levelgui.report.document import Block, Paragraph, Table, Unit
from levelgui.report.network import all_changes, change_columns, planned_blocks, remeasure_blocks
from levelgui.report.signing.assurances import assurances
from levelgui.report.signing.closures import closure_blocks
from levelgui.report.signing.first_page import finding_paragraphs, verdict_blocks, verdict_paragraph
from levelgui.report.signing.heights import benchmark_blocks, height_list_blocks
from levelgui.report.signing.sentences import word


def summary_blocks(analysis: Analysis, settlement: Paragraph | None = None) -> list[Block]:
    top = verdict_blocks(analysis, settlement, graded=False)
    return [*top, *closure_blocks(analysis), *benchmark_blocks(analysis), *height_list_blocks(analysis)]


def _is_remark(analysis: Analysis, finding: Finding) -> bool:
    """What was decided, and the note on the class, stand under the verdict. Typed heights are advice to the user."""
    if finding.level != "note":
        return finding.is_open
    return finding.kind not in ("default_class", "typed_heights") and word(analysis, finding).prominent


def remark_blocks(analysis: Analysis) -> list[Block]:
    """What is open, what no closure checks, which checks passed, and every change to the observations."""
    blocks = finding_paragraphs(analysis, [f for f in analysis.verdict.findings if _is_remark(analysis, f)])
    blocks += [Paragraph(message.text) for message in assurances(analysis) if message.severity == "ok"]
    if changes := all_changes(analysis.project, analysis.cycle, typed_in=False):
        blocks.append(Table.of(change_columns(), changes, caption=_("Edits and disabled runs")))
    return blocks or [Paragraph(_("There are no remarks."))]


def crew_blocks(analysis: Analysis) -> list[Block]:
    """The runs to measure again, whatever else is open, and the runs that are planned."""
    jobs = remeasure_blocks(analysis)
    others = [finding for finding in analysis.verdict.open if not (jobs and finding.kind == "suspect")]
    planned = planned_blocks(analysis.cycle.runs, Unit.of(analysis.project.settings))
    blocks = [*jobs, *finding_paragraphs(analysis, others), *planned]
    return [verdict_paragraph(analysis), *(blocks or [Paragraph(_("No run needs to be measured again."))])]
