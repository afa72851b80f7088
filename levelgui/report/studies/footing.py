"""The guaranteed boxes of footings as blocks."""

from collections.abc import Callable

import numpy as np

from levelgui.drawing.colours import GREY, RED
from levelgui.engine.plane import CORNERS, Boxes, footing_boxes
from levelgui.i18n import _
from levelgui.model import InputError, Project
from levelgui.progress import Progress
from levelgui.report.document import Block, Column, Dot, Figure, Label, Paragraph, Path, Table, fixed, mm, plain
from levelgui.report.studies.plane_figure import Page, round_below


def box_table(boxes: Boxes) -> Table:
    """Rounded outwards, so that the printed box still holds."""

    def bound(axis: int, upper: bool) -> Callable[[int], float]:
        return lambda i: (
            float(np.ceil(boxes.high[i, axis] * 1e3) if upper else np.floor(boxes.low[i, axis] * 1e3)) / 1e3
        )

    def width(axis: int) -> Callable[[int], float]:
        return lambda i: float(boxes.high[i, axis] - boxes.low[i, axis]) * 1e3

    columns = [Column("corner", _("Corner"), CORNERS.__getitem__)]
    for axis, name in enumerate("xy"):
        columns += [
            Column(f"{name}c", _("{axis} centre, m").format(axis=name), boxes.centres[:, axis].tolist().__getitem__, 3),
            Column(f"{name}0", _("{axis} from, m").format(axis=name), bound(axis, False), 3),
            Column(f"{name}1", _("{axis} to, m").format(axis=name), bound(axis, True), 3),
            Column(name, _("Width, mm"), width(axis), 0),
        ]
    return Table.of(columns, range(4), caption=_("Footing {name}").format(name=boxes.footing.name))


def _sketch(boxes: Boxes) -> Figure:
    footing, complex_of = boxes.footing, np.array([1, 1j])
    centres, halves = boxes.centres @ complex_of, (boxes.high - boxes.low) / 2
    ends = np.array([complex(footing.r_x, footing.r_y), complex(footing.s_x, footing.s_y)])
    page = Page(np.r_[centres, ends], 30, 250)
    factor = round_below(0.22 * min(footing.ab_m, footing.bc_m) / max(float(halves.max()), 1e-4))
    shapes: list[Path | Dot | Label] = [
        Path(page.at(ends), GREY, 0.6, (4, 2)),
        Path(page.at(np.r_[centres, centres[0]]), width=1.0),
    ]
    for name, centre, half in zip(CORNERS, centres, halves * factor, strict=True):
        outline = page.at(centre + np.array([[-1, -1], [-1, 1], [1, 1], [1, -1], [-1, -1]]) * half @ complex_of)
        shapes += [Path(outline, RED, 0.9), Label(outline[2][0] + 2, outline[2][1] + 1, name, 9)]
    for name, (x, y) in zip("RS", page.at(ends), strict=True):
        shapes += [Dot(x, y, 2.2, "#000000"), Label(x + 5, y - 3, name, 9)]
    bar = round_below(100 / page.scale)
    shapes += [Path([(20, 8), (20 + bar * page.scale, 8)], width=1.5), Label(20, 12, f"{bar:g} " + _("m"))]
    caption = _("To scale, north (x) up. The boxes are enlarged {factor} times.").format(factor=f"{factor:g}")
    return Figure(page.width, page.height, shapes, caption)


def footing_blocks(project: Project, progress: Progress) -> list[Block]:
    limits = project.footings
    if not limits.rows:
        raise InputError(_("Type or paste a footing into the table, or add an example."))
    alignment = (
        f"{plain(limits.angle_arcsec)}″" if limits.alignment == "angle" else f"{mm(limits.corridor_m)} " + _("mm")
    )
    given = _(
        "Limit errors: GNSS {gnss} mm, tape {tape} mm, footing size {size} mm, alignment {alignment}. The bounds are "
        "numerical."
    )
    blocks: list[Block] = [
        Paragraph(
            given.format(gnss=mm(limits.gnss_m), tape=mm(limits.tape_m), size=mm(limits.size_m), alignment=alignment)
        )
    ]
    for done, footing in enumerate(limits.rows):
        progress.step(fraction=done / len(limits.rows))
        try:
            boxes = footing_boxes(footing, limits, progress)
        except InputError as error:
            blocks.append(Paragraph(str(error), _("Footing {name}").format(name=footing.name) + ":"))
        else:
            x, y = (fixed(value, 3) for value in boxes.centres.mean(0))
            centre = _("The footing's centre of uncertainty is at x = {x} m, y = {y} m.").format(x=x, y=y)
            blocks += [box_table(boxes), Paragraph(centre), _sketch(boxes)]
    return blocks
