"""The marks in plan with their settlements, contours and the site plan."""

import io
from collections.abc import Iterator, Sequence

import numpy as np
from PIL import Image
from scipy.spatial import Delaunay, QhullError

from levelgui.arrays import Floats
from levelgui.drawing.colours import BLUE, ORANGE, RED
from levelgui.drawing.placement import place
from levelgui.engine.monitoring import Comparison, benchmarks_of, survey_of
from levelgui.i18n import _
from levelgui.model import Mark
from levelgui.model.project import SitePlan
from levelgui.report.document import Block, Dot, Figure, Label, Paragraph, Path, mm, plain
from levelgui.report.render import text_width
from levelgui.report.studies.plane_figure import Page, round_below

_TEXT = 7.5
_PIXELS = 3  # of the site plan, to a point of the page


def contour(points: Floats, values: Floats, triangles: Sequence[Sequence[int]], level: float) -> Iterator[Floats]:
    """Its pieces, one to each triangle that it crosses."""
    for a, b, c in triangles:
        crossed = [(i, j) for i, j in ((a, b), (b, c), (c, a)) if (values[i] < level) != (values[j] < level)]
        if crossed:
            yield np.array(
                [
                    points[i] + (points[j] - points[i]) * (level - values[i]) / (values[j] - values[i])
                    for i, j in crossed
                ]
            )


def _triangles(points: Floats) -> list[list[int]]:
    try:
        return list(Delaunay(np.c_[points.real - points.real[0], points.imag - points.imag[0]]).simplices.tolist())
    except QhullError:  # all in one line
        return []


def _ground(plan: SitePlan, page: Page) -> bytes | None:
    """The part of the site plan that lies under the figure, faded."""
    try:
        picture = Image.open(io.BytesIO(plan.image)).convert("RGBA")
    except (OSError, Image.DecompressionBombError):
        return None
    [(left, top)] = page.at(np.array([complex(plan.top, plan.left)]))
    ratio = picture.width / (plan.width * page.scale)  # its pixels to a point
    if (coarser := int(ratio / _PIXELS)) > 1:
        picture, ratio = picture.reduce(coarser), ratio / coarser
    size = (round(page.width * _PIXELS), round(page.height * _PIXELS))
    extent = (-left * ratio, (top - page.height) * ratio, (page.width - left) * ratio, top * ratio)
    picture = picture.transform(size, Image.Transform.EXTENT, extent, Image.Resampling.BILINEAR)
    paper, stream = Image.new("RGBA", size, "white"), io.BytesIO()
    Image.blend(paper, Image.alpha_composite(paper, picture), plan.opacity).convert("RGB").save(stream, "PNG")
    return stream.getvalue()


class _Labels:
    """Each takes the first of its places that is free."""

    def __init__(self, dots: Sequence[Sequence[float]]) -> None:
        self.taken = [(x - 2.5, y - 2.5, x + 2.5, y + 2.5) for x, y in dots]
        self.shapes: list[Label] = []

    def add(self, text: str, spots: Sequence[tuple[float, float]], colour: str = "#000000", bold: bool = False) -> bool:
        half = text_width(text, _TEXT) * 0.54
        for x, y in spots:
            if not any(x - half < c and a < x + half and y - 1 < d and b < y + _TEXT for a, b, c, d in self.taken):
                self.taken.append((x - half, y - 1, x + half, y + _TEXT))
                self.shapes.append(Label(x, y, text, _TEXT, "middle", colour, bold))
                return True
        return False


def settlement_plan(comparison: Comparison, index: int) -> list[Block]:
    project, names, size = comparison.project, comparison.names, comparison.displacement[:, index]
    survey, benchmarks = survey_of(comparison), benchmarks_of(project)
    surveyed = np.array([bool(project.marks.get(name, Mark()).coordinates) for name in names])
    places = place(survey, 0)
    shown = surveyed | np.isin(names, list(project.layout)) | (bool(survey.cycles[0].runs) and not surveyed.any())
    if shown.sum() < 2:
        return [Paragraph(_("For a plan, give the marks coordinates or place them on the sketch."), style="note")]
    points = np.array([complex(*places[name][::-1]) for name in names])
    if len(own := points[shown & ~np.isin(names, list(benchmarks))]) > 2:  # a far benchmark would squeeze the rest
        shown &= abs(points - own.mean()) <= 2.5 * abs(own - own.mean()).max()
    page, marks = Page(points[shown], 45, 380), np.flatnonzero(shown).tolist()
    spots = dict(zip(marks, page.at(points[shown]), strict=True))
    labels, shapes, dots = _Labels(list(spots.values())), list[Path](), list[Dot]()
    unnamed = int((~shown).sum())
    for mark in sorted(marks, key=lambda i: -abs(np.nan_to_num(size[i]))):
        (x, y), level = spots[mark], int(comparison.level[mark, index])
        dots.append(Dot(x, y, 2.4, "#000000" if names[mark] in benchmarks else ("#ffffff", ORANGE, RED)[level]))
        text = f"{names[mark]}: {mm(size[mark], 1, signed=True) or '–'}{' ' * bool(level)}{'!' * level}"
        aside = text_width(text, _TEXT) * 0.54 + 4
        outwards = [(x, y + 5), (x, y - 11)][:: 1 if y >= page.height / 2 else -1]
        unnamed += not labels.add(text, [*outwards, (x + aside, y - 3), (x - aside, y - 3)], bold=level > 0)

    usable = shown & surveyed & np.isfinite(size) & (comparison.since == comparison.reference)
    groups = [some for _name, group in comparison.structures if len(some := [i for i in group if usable[i]]) > 2]
    interval = round_below(max([0.5, *(float(np.ptp(size[group])) * 1e3 / 4 for group in groups)]))
    for group in groups:
        values, triangles = size[group] * 1e3, _triangles(points[group])
        for value in np.arange(np.ceil(values.min() / interval), values.max() / interval) * interval:
            pieces = [page.at(piece) for piece in contour(points[group], values, triangles, value)]
            shapes += [Path(piece, BLUE, 0.7) for piece in pieces]
            middles = [((a[0] + b[0]) / 2 + 8, (a[1] + b[1]) / 2 + 1) for a, b in pieces]
            labels.add(mm(value / 1e3, 0 if interval >= 1 else 1, signed=True), middles, BLUE)
    caption = [_("Displacements in mm; ! warning, !! alarm") + "."]
    caption.append(_("Drawn from coordinates, north up.") if surveyed[shown].all() else _("Schematic, not to scale."))
    caption += [
        _("Contours every {interval} mm, interpolated between the marks.").format(interval=plain(interval))
    ] * bool(shapes)
    caption += [_("Marks that do not fit, or have no place, are left out.")] * bool(unnamed)
    ground = _ground(project.site_plan, page) if project.site_plan else None
    return [Figure(page.width, page.height, [*shapes, *dots, *labels.shapes], " ".join(caption), ground)]
