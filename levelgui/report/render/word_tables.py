"""Tables for Word.

They are written as XML: python-docx looks through the whole table for each cell, which takes minutes on a level book.
"""

import re
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from levelgui.progress import watched
from levelgui.report.document import Table
from levelgui.report.render.fonts import code_of
from levelgui.report.render.table_widths import PAD, fit_table

CELL_STYLE = "Table Text"
_TWIPS = 20  # to a point
_WIDER = 1.06  # Arial, than the typeface in which the columns are measured
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_RULE = 'w:val="single" w:sz="2" w:color="999999"'
_LEFT_RULE = '<w:tcBorders><w:left w:val="single" w:sz="6" w:color="4D4D4D"/></w:tcBorders>'


def writable(text: str) -> str:
    return _NOT_IN_XML.sub(lambda found: code_of(found[0]), text)


def _row(texts: Sequence[str], cell_starts: Sequence[str], run_look: str, row_look: str = "") -> str:
    cells = []
    for text, start in zip(texts, cell_starts, strict=True):
        lines = "<w:br/>".join(f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in writable(text).split("\n"))
        cells.append(f"{start}<w:r><w:rPr>{run_look}</w:rPr>{lines}</w:r></w:p></w:tc>")
    return f"<w:tr><w:trPr><w:cantSplit/>{row_look}</w:trPr>{''.join(cells)}</w:tr>"


def table_element(table: Table, width: float) -> Any:
    """Its header is repeated on each page."""
    texts = table.texts()
    size, widths = fit_table(table, texts, width)
    half_points = max(int(2 * size * min(1, width / sum(widths) / _WIDER)), 2)
    twips = [round(own * _TWIPS * min(_WIDER, width / sum(widths))) for own in widths]
    plain = f'<w:sz w:val="{half_points}"/><w:szCs w:val="{half_points}"/>'

    def cell_starts(fill: str) -> list[str]:
        return [
            f'<w:tc><w:tcPr><w:tcW w:w="{twips[place]}" w:type="dxa"/>{_LEFT_RULE * (place in table.ruled)}'
            f'<w:shd w:val="clear" w:fill="{fill}"/></w:tcPr>'
            f'<w:p><w:pPr><w:pStyle w:val="{CELL_STYLE.replace(" ", "")}"/>'
            f'<w:jc w:val="{"left" if column.decimals is None else "right"}"/></w:pPr>'
            for place, column in enumerate(table.columns)
        ]

    usual, strong = (cell_starts("auto"), plain), (cell_starts("F0F0F0"), f"<w:b/>{plain}")
    rows = [_row([c.title for c in table.columns], cell_starts("DBDBDB"), f"<w:b/>{plain}", "<w:tblHeader/>")]
    rows += [_row(cells, *(strong if place in table.strong else usual)) for place, cells in enumerate(watched(texts))]
    pad = f'w:w="{round(PAD * _TWIPS)}" w:type="dxa"'
    grid = "".join(f'<w:gridCol w:w="{own}"/>' for own in twips)
    return parse_xml(
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        f'<w:tblBorders><w:bottom {_RULE}/><w:insideH {_RULE}/></w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar><w:left {pad}/><w:right {pad}/></w:tblCellMar></w:tblPr>"
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
