"""A document as one HTML file that needs nothing else."""

import base64
from html import escape

from levelgui.i18n import _, speaking
from levelgui.progress import watched
from levelgui.report.document import Block, Document, Dot, Figure, Label, Paragraph, Plot, Table
from levelgui.report.render.chart_figure import chart_figure

_STYLE = """
body { font: 10.5pt/1.4 Roboto, Arial, sans-serif; color: #000; background: #fff }
body { max-width: 56em; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 1.5em; break-after: avoid }
header img { float: right; max-height: 5em; max-width: 12em }
header p { margin: .1em 0 }
table { border-collapse: collapse; font-size: 9pt; margin: .6em 0 }
caption { text-align: left; font-weight: bold }
th { background: #ddd; white-space: pre-line }
th, td { padding: .15em .6em; border-bottom: 1px solid #aaa; text-align: left }
tr, figure { break-inside: avoid }
figure { margin: 1em 0 }
svg { width: 100%; max-width: 50em }
.n { text-align: right; white-space: nowrap }
.strong { font-weight: bold; background: #f0f0f0 }
.verdict { border: 1px solid; padding: .5em; font-size: 1.15em }
.note, figcaption { font-size: 8.5pt }
.sign td { width: 13em; padding-top: 1.6em }
"""


def _svg(figure: Figure) -> str:
    parts = []
    if figure.ground:
        source = "data:image/png;base64," + base64.b64encode(figure.ground).decode()
        parts.append(f'<image width="{figure.width:.1f}" height="{figure.height:.1f}" href="{source}"/>')
    for shape in figure.shapes:
        if isinstance(shape, Label):
            place = f'x="{shape.x:.1f}" y="{figure.height - shape.y:.1f}"'
            place += f' fill="{shape.colour}"' + ' font-weight="bold"' * shape.bold
            place += f' transform="rotate({shape.angle:.1f} {shape.x:.1f} {figure.height - shape.y:.1f})"' * bool(
                shape.angle
            )
            parts.append(
                f'<text {place} font-size="{shape.size}" text-anchor="{shape.anchor}">{escape(shape.text)}</text>'
            )
            continue
        paint = f'fill="{shape.fill or "none"}" stroke="{shape.stroke or "none"}"'
        if isinstance(shape, Dot):
            parts.append(
                f'<circle cx="{shape.x:.1f}" cy="{figure.height - shape.y:.1f}" r="{shape.radius:.1f}" {paint} '
                f'stroke-width=".6"/>'
            )
        else:
            points = " ".join(f"{x:.1f},{figure.height - y:.1f}" for x, y in shape.points)
            dash = f' stroke-dasharray="{" ".join(map(str, shape.dash))}"' if shape.dash else ""
            parts.append(
                f'<{"polygon" if shape.fill else "polyline"} points="{points}" {paint} '
                f'stroke-width="{shape.width:.2f}"{dash}/>'
            )
    return f'<svg viewBox="0 0 {figure.width:.0f} {figure.height:.0f}" stroke-linejoin="round">{"".join(parts)}</svg>'


def _table(table: Table) -> str:
    aligns = ["" if column.decimals is None else ' class="n"' for column in table.columns]

    def cells(tag: str, texts: list[str]) -> str:
        return "".join(f"<{tag}{align}>{escape(text)}</{tag}>" for align, text in zip(aligns, texts, strict=True))

    strong = ' class="strong"'
    rows = "\n".join(
        f"<tr{strong * (i in table.strong)}>{cells('td', texts)}</tr>" for i, texts in enumerate(table.texts())
    )
    caption = f"<caption>{escape(table.caption)}</caption>" if table.caption else ""
    head = cells("th", [column.title for column in table.columns])
    return f"<table>{caption}<thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"


def _block(block: Block) -> str:
    if isinstance(block, Paragraph):
        lead = f"<b>{escape(block.lead)}</b> " if block.lead else ""
        return f'<p class="{block.style}">{lead}{escape(block.text)}</p>'
    if isinstance(block, Table):
        return _table(block)
    figure = chart_figure(block.chart) if isinstance(block, Plot) else block
    return f"<figure>{_svg(figure)}<figcaption>{escape(block.caption)}</figcaption></figure>"


def render_html(document: Document) -> bytes:
    logo = (
        f'<img alt="" src="data:image/png;base64,{base64.b64encode(document.logo).decode()}">' if document.logo else ""
    )
    parts = [
        f'<!DOCTYPE html>\n<html lang="{document.language}"><head><meta charset="utf-8">',
        f"<title>{escape(document.title)}</title><style>{_STYLE}@page "
        f"{{ size: {document.paper} }}</style></head><body>",
        f"<header>{logo}<h1>{escape(document.title)}</h1>",
        *(f"<p><b>{escape(name)}:</b> {escape(value)}</p>" for name, value in document.facts),
        "</header>",
    ]
    with speaking(document.language):
        for section in watched(document.sections, 1):
            parts += [f"<h2>{escape(section.title)}</h2>"] if document.is_headed(section) else []
            parts += map(_block, section.blocks)
        blank = f"<td class='note'>{escape(_('signature'))}</td><td class='note'>{escape(_('date'))}</td>"
    if document.signed_for:
        parts.append(f"<p><b>{escape(document.signed_for)}</b></p>")
    lines = "".join(
        f"<tr><td>{escape(role)}</td><td>{escape(name)}</td>{blank}</tr>" for role, name in document.signatures
    )
    return "\n".join([*parts, f'<table class="sign">{lines}</table></body></html>\n']).encode()
