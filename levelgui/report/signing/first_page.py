"""The page that is signed: the verdict, the closures, the benchmarks and the heights."""

from collections.abc import Iterable, Sequence
from functools import partial

from levelgui.engine.analysis import Analysis
from levelgui.engine.findings import Finding
from levelgui.i18n import _
from levelgui.model.edits.decisions import applied
from levelgui.model.report_options import ReportOptions
from levelgui.report.document import Block, Paragraph, Table
from levelgui.report.findings import decision_blocks, decision_text
from levelgui.report.network import key_figures
from levelgui.report.signing.assurances import assurances
from levelgui.report.signing.closures import closure_blocks
from levelgui.report.signing.heights import benchmark_blocks, height_list_blocks
from levelgui.report.signing.sentences import word
from levelgui.report.signing.verdict import class_text, verdict_message

_ROWS = 33  # of all its tables together
_MOST_CLOSURES, _MOST_BENCHMARKS = 13, 6
_FEWEST_ROWS, _ROWS_PER_DECISION = 4, 2
_ROWS_PER_VERDICT = 4
_MOST_FINDINGS = 40
_LETTERS_TO_A_ROW = 80
_LONGEST_CONCLUSION = 12  # rows; a longer one follows the first page


def verdict_paragraph(analysis: Analysis) -> Paragraph:
    summary = verdict_message(analysis)
    return Paragraph(summary.detail, f"{summary.title.rstrip('.')}.", "verdict")


def verdict_blocks(analysis: Analysis, settlement: Paragraph | None = None, graded: bool = True) -> list[Block]:
    """The verdict, and the decisions that it rests on.

    With the verdict on the `settlement`, if the report has one: nobody may sign an Accept over an Alarm unseen.
    """
    blocks: list[Block] = [verdict_paragraph(analysis), *([settlement] if settlement else [])]
    remarks = class_text(analysis, graded)
    if analysis.suspects:
        remarks += " " + _("The suspects are still in the adjustment, and distort the heights below.")
    if remarks:
        blocks.append(Paragraph(remarks.strip()))
    return blocks + decision_blocks(
        analysis.verdict, applied(analysis.project, [analysis.cycle]), partial(word, analysis)
    )


def conclusion_blocks(options: ReportOptions) -> list[Paragraph]:
    return [Paragraph(line.strip()) for line in options.conclusion.splitlines() if line.strip()]


def _rows_of(paragraphs: Iterable[Paragraph]) -> int:
    return sum(1 + len(paragraph.text) // _LETTERS_TO_A_ROW for paragraph in paragraphs)


def conclusion_fits_first_page(options: ReportOptions) -> bool:
    return _rows_of(conclusion_blocks(options)) <= _LONGEST_CONCLUSION


def _conclusion(options: ReportOptions) -> list[Paragraph]:
    paragraphs = conclusion_blocks(options)
    if not conclusion_fits_first_page(options):
        paragraphs = [Paragraph(_("See the next page."))]
    return [Paragraph("", _("Conclusion"), "caption"), *paragraphs] if paragraphs else []


def first_page(analysis: Analysis, settlement: Paragraph | None = None) -> list[Block]:
    top = verdict_blocks(analysis, settlement, graded=analysis.project.settings.has_class)  # by no unchosen standard
    conclusion = _conclusion(analysis.project.report)
    # A decision is a sentence, so its row is as tall as about two others.
    used = sum(_ROWS_PER_DECISION * (len(block.rows) + 1) for block in top if isinstance(block, Table))
    used += _rows_of(conclusion) + (_ROWS_PER_VERDICT if settlement else 0)
    tables = closure_blocks(analysis, max(_MOST_CLOSURES - used // 2, _FEWEST_ROWS))
    tables += benchmark_blocks(analysis, _MOST_BENCHMARKS)
    used += sum(len(block.rows) for block in tables if isinstance(block, Table))
    used += len(verdict_message(analysis).detail) // _LETTERS_TO_A_ROW
    return [*top, *tables, *height_list_blocks(analysis, max(_ROWS - used, _FEWEST_ROWS)), *conclusion]


def finding_paragraphs(analysis: Analysis, findings: Sequence[Finding]) -> list[Block]:
    blocks: list[Block] = []
    for finding in findings[:_MOST_FINDINGS]:
        message = word(analysis, finding)
        detail = " ".join(filter(None, [message.detail, *message.causes[:1], decision_text(finding)]))
        blocks.append(Paragraph(detail, message.title))
    if more := findings[_MOST_FINDINGS:]:
        blocks.append(Paragraph(_("Further findings: {count}.").format(count=len(more))))
    return blocks


def finding_blocks(analysis: Analysis) -> list[Block]:
    """Notes on the data have a section of their own, and that on the class stands under the verdict."""
    elsewhere = ("data", "typed_heights", "default_class")
    findings = [f for f in analysis.verdict.findings if f.level != "note" or f.kind not in elsewhere]
    passed = [Paragraph(message.detail, message.title) for message in assurances(analysis)]
    return [
        *finding_paragraphs(analysis, findings),
        *passed,
        Paragraph(" · ".join(key_figures(analysis)), style="note"),
    ]
