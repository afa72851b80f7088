"""A traverse's pre-analysis and plan as blocks."""

from collections.abc import Callable
from typing import get_args

import numpy as np

from levelgui.drawing.colours import BLUE, GREY
from levelgui.engine.plane import TraverseDesign, plan_traverse, preanalyze_traverse
from levelgui.i18n import _
from levelgui.model import Project
from levelgui.model.plane import Scheme
from levelgui.progress import Progress
from levelgui.report.document import Block, Column, Dot, Figure, Label, Paragraph, Path, Table, fixed, mm
from levelgui.report.studies.plane_figure import Page, round_below
from levelgui.report.studies.planning import solution_blocks


def scheme_names() -> dict[str, str]:
    return {"standard": _("Standard"), "angles": _("Extra angles"), "triangles": _("Triangles")}


def _side_by_side(layouts: list[TraverseDesign]) -> Table:
    def main(layout: TraverseDesign, kind: str) -> list[int]:
        return [i for i, o in enumerate(layout.observations) if o.main and o.kind == kind]

    def first_and_middle(kind: str, of: str, factor: float, decimals: int) -> Callable[[TraverseDesign], str]:
        def text(layout: TraverseDesign) -> str:
            own = main(layout, kind)
            return " / ".join(
                fixed(getattr(layout.design, of)[i] * factor, decimals) for i in (own[0], own[len(own) // 2])
            )

        return text

    def shift(kind: str) -> Callable[[TraverseDesign], str]:
        return lambda layout: mm(float(np.nan_to_num(layout.external[main(layout, kind)]).max()), 0)

    rows: list[tuple[str, Callable[[TraverseDesign], str]]] = [
        (_("Observations / unknowns"), lambda layout: "{} / {}".format(*layout.matrix.shape)),
        ("P₁", lambda layout: fixed(layout.p1, 2)),
        (_("Weakest vertex, SD in mm"), lambda layout: mm(layout.position_sd.max())),
        (_("r of angles"), first_and_middle("angle", "redundancy", 1, 3)),
        (_("r of sides"), first_and_middle("side", "redundancy", 1, 3)),
        (_("MDB of angles, ″"), first_and_middle("angle", "mdb", 1, 1)),
        (_("MDB of sides, mm"), first_and_middle("side", "mdb", 1e3, 0)),
        (_("Largest shift by an angle, mm"), shift("angle")),
        (_("Largest shift by a side, mm"), shift("side")),
    ]
    columns = [Column("what", "", str), *(Column(each.scheme, scheme_names()[each.scheme], str, 0) for each in layouts)]
    caption = _("The schemes side by side. Pairs are for the first and the middle of the main observations.")
    return Table(columns, [(name, *map(text, layouts)) for name, text in rows], caption=caption)


def observation_table(layout: TraverseDesign) -> Table:
    design, observations = layout.design, layout.observations

    def mdb(kind: str, factor: float) -> Callable[[int], float | None]:
        return lambda i: float(design.mdb[i]) * factor if observations[i].kind == kind else None

    columns = [
        Column("kind", _("Kind"), lambda i: _("angle") if observations[i].kind == "angle" else _("side")),
        Column(
            "points",
            _("Points"),
            lambda i: " – ".join(_("bearing") if p is None else layout.names[p] for p in observations[i].points),
        ),
        Column("redundancy", _("r"), lambda i: float(design.redundancy[i]), 3),
        Column("angle", _("MDB, ″"), mdb("angle", 1), 1),
        Column("side", _("MDB, mm"), mdb("side", 1e3), 1),
        Column("external", _("Shift, mm"), lambda i: float(layout.external[i]) * 1e3, 1),
        Column("identifiable", _("Locatable"), lambda i: _("yes") if design.identifiable[i] else _("no")),
    ]
    return Table.of(columns, range(len(observations)))


def _sketch(layout: TraverseDesign) -> Figure:
    page = Page(layout.points, 45, 300)
    side = float(np.median(abs(np.diff(layout.points[: layout.vertices]))))
    factor = round_below(min(0.9 * side, 38 / page.scale) / layout.ellipses[:, 0].max())
    shapes: list[Path | Dot | Label] = []
    drawn, note = layout.points.copy(), ""
    if layout.scheme == "triangles":  # to scale, their 2 m would vanish in the line
        offsets = drawn[layout.vertices :] - drawn[: layout.vertices]
        if (wider := min(0.6 * side, 30 / page.scale) / abs(offsets[0])) > 1:
            drawn[layout.vertices :] += offsets * (wider - 1)
            note = " " + _("The triangles are drawn wider than they are.")
        shapes += [Dot(x, y, 1.2, GREY, None) for x, y in page.at(drawn[layout.vertices :])]
    for observation in reversed(layout.observations):
        if observation.kind == "side" or not observation.main:
            ends = page.at(drawn[[p for p in observation.points[:2] if p is not None]])
            shapes.append(Path(ends, "#000000", 1.0) if observation.main else Path(ends, GREY, 0.5))
    circle = np.linspace(0, 2 * np.pi, 41)
    for index, (x, y) in enumerate(page.at(layout.points)):
        major, minor, bearing = layout.ellipses[index]
        if not layout.free[index]:
            shapes.append(Path([(x - 4, y - 2.5), (x + 4, y - 2.5), (x, y + 4.5)], fill="#000000"))
        elif index < layout.vertices:
            outline = (major * np.cos(circle) + 1j * minor * np.sin(circle)) * np.exp(1j * bearing) * factor
            shapes += [Path(page.at(layout.points[index] + outline), BLUE, 0.9), Dot(x, y, 1.8)]
        if index < layout.vertices and index % (layout.vertices // 30 + 1) == 0:
            shapes.append(Label(x + 3, y - 11, layout.names[index]))
    caption = _("{scheme}, north up. The error ellipses are enlarged {factor} times.")
    return Figure(
        page.width,
        page.height,
        shapes,
        caption.format(scheme=scheme_names()[layout.scheme], factor=f"{factor:g}") + note,
    )


def traverse_blocks(project: Project, progress: Progress) -> list[Block]:
    layouts = {}
    for scheme in get_args(Scheme):
        progress.step()
        layouts[scheme] = preanalyze_traverse(project.traverse, scheme, project.settings)
    chosen, traverse = layouts[project.traverse.scheme], project.traverse
    given = _(
        "Sides: {sides}. σ of an angle: {angle}″, of a side: {side} mm. Both ends and both end bearings are fixed."
    )
    given = given.format(
        sides=chosen.vertices - 1, angle=fixed(traverse.sigma_angle_arcsec, 1), side=mm(traverse.sigma_side_m)
    )
    return [Paragraph(given), _side_by_side(list(layouts.values())), _sketch(chosen), observation_table(chosen)]


def traverse_plan_blocks(project: Project, progress: Progress) -> list[Block]:
    traverse = project.traverse
    solution = plan_traverse(traverse, preanalyze_traverse(traverse, traverse.scheme, project.settings), progress)
    single = (traverse.sigma_angle_arcsec, traverse.sigma_side_m * 1e3)
    columns = [
        Column("what", "", lambda i: (_("Angles, ″"), _("Sides, mm"))[i]),
        Column("times", _("Repetitions"), lambda i: int(solution.plan[i]), 0),
        Column("ideal", _("Before rounding"), lambda i: float(solution.ideal[i]), 2),
        Column("once", _("σ of one"), lambda i: single[i], 1),
        Column("needed", _("σ needed"), lambda i: single[i] / float(solution.ideal[i]) ** 0.5, 1),
        Column("mean", _("σ of the mean"), lambda i: single[i] / float(solution.plan[i]) ** 0.5, 1),
    ]
    summary, curve = solution_blocks(solution)
    if traverse.angle_influence:
        aim = _("For the point whose influence coefficients are given.")
    else:
        aim = (
            _("For vertex {number}.").format(number=traverse.target)
            if traverse.target
            else _("For the weakest vertex.")
        )
    return [summary, Table.of(columns, (0, 1), caption=f"{scheme_names()[traverse.scheme]}. {aim}"), curve]
