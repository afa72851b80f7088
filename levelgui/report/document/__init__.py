"""What a report is made of: blocks, columns, charts, and numbers and names as text.

The empty window uses this, so it must not load NumPy.
"""

from levelgui.report.document.blocks import Block, Document, Dot, Figure, Label, Paragraph, Path, Plot, Section, Table
from levelgui.report.document.chart import Band, Chart, Note, Series, Symbol
from levelgui.report.document.class_text import (
    class_source,
    class_title,
    limits_text,
    needs_confirming,
    parse_tolerance,
    tolerance_text,
    weights_text,
)
from levelgui.report.document.columns import Column, Value, pick, scaled, with_decimals
from levelgui.report.document.message import Message, Severity
from levelgui.report.document.names import cycle_title, date_text, role_names, route_text
from levelgui.report.document.numbers import fixed, mm, percent, plain
from levelgui.report.document.units import Unit, unit_names
