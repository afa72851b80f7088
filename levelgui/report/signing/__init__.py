"""What an office signs: the verdict with its reasons, the findings, the first page and the line sheets."""

from levelgui.report.signing.closures import closure_blocks
from levelgui.report.signing.findings import findings
from levelgui.report.signing.first_page import finding_blocks, first_page, verdict_blocks
from levelgui.report.signing.line_sheet import sheet_blocks
from levelgui.report.signing.verdict import class_remarks, verdict, verdict_text
