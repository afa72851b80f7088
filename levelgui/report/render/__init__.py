"""A document as PDF, HTML, a spreadsheet or plain text."""

from levelgui.report.render.chart_figure import flow
from levelgui.report.render.file_types import check_suffix, render
from levelgui.report.render.fonts import BOLD, text_width
from levelgui.report.render.pdf import render_pdf
from levelgui.report.render.pdf_pages import PdfPages
from levelgui.report.render.spreadsheets import table_csv, table_xlsx
from levelgui.report.render.text import render_text
