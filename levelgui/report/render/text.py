"""Blocks as plain text, for the terminal."""

import textwrap
from collections.abc import Iterable

from levelgui.report.document import Block, Paragraph, Table


def render_text(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Paragraph):
            parts.append(textwrap.fill(f"{block.lead} {block.text}".strip(), 100, break_on_hyphens=False))
        elif isinstance(block, Table) and block.rows:
            rows = [[column.title.replace("\n", " ") for column in block.columns], *block.texts()]
            widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
            aligns = ["<" if column.decimals is None else ">" for column in block.columns]
            lines = (
                "  ".join(f"{cell:{align}{width}}" for cell, align, width in zip(cells, aligns, widths, strict=True))
                for cells in rows
            )
            parts.append("\n".join(["", *filter(None, [block.caption]), *map(str.rstrip, lines), ""]))
    return "\n".join(parts).replace("\n\n\n", "\n\n").strip("\n")
