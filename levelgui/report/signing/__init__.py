"""What an office signs: the verdict with its reasons, the findings, the first page and the line sheets."""

from levelgui.report.signing.assurances import assurances, class_met_text
from levelgui.report.signing.closures import closure_blocks, formula, line_closures
from levelgui.report.signing.first_page import (
    conclusion_blocks,
    conclusion_fits_first_page,
    finding_blocks,
    first_page,
    verdict_blocks,
)
from levelgui.report.signing.line_sheet import (
    known_difference_m,
    profile,
    sheet_blocks,
    sheet_cells,
    sheet_columns,
    sheet_form_titles,
)
from levelgui.report.signing.sentences import word
from levelgui.report.signing.short_forms import crew_blocks, remark_blocks, summary_blocks
from levelgui.report.signing.verdict import class_text, verdict_message
