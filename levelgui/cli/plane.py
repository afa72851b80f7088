"""The commands `calc traverse` and `calc footing`."""

from argparse import Namespace

from levelgui.cli.output import print_json
from levelgui.engine.plane import CORNERS, footing_boxes, preanalyze_traverse
from levelgui.i18n import _
from levelgui.model import Settings
from levelgui.model.edits.project import checked
from levelgui.model.plane import Footing, Footings, Traverse
from levelgui.report.document import Paragraph, fixed, mm
from levelgui.report.render import render_text
from levelgui.report.studies import box_table, observation_table


def traverse(options: Namespace) -> int:
    offsets = dict.fromkeys(("target_offset_m", "triangle_offset_m"), options.offset) if options.offset else {}
    given = checked(Traverse(options.sides, options.length, (), options.sigma_angle, options.sigma_side, **offsets))
    layout = preanalyze_traverse(given, options.scheme, Settings())
    worst, design = float(layout.position_sd.max()), layout.design
    if not options.json:
        summary = f"P₁ {fixed(layout.p1, 2)} · " + _("Weakest vertex, SD in mm") + f": {mm(worst)}"
        print(render_text([Paragraph(summary), observation_table(layout)]))
        return 0
    observations = [
        {
            "kind": observation.kind,
            "points": [None if point is None else layout.names[point] for point in observation.points],
            "redundancy": float(design.redundancy[i]),
            "mdb": float(design.mdb[i]) * (1 if observation.kind == "angle" else 1e3),
            "external_mm": float(layout.external[i]) * 1e3,
            "identifiable": bool(design.identifiable[i]),
        }
        for i, observation in enumerate(layout.observations)
    ]
    print_json({"p1": layout.p1, "worst_position_sd_mm": worst * 1e3, "observations": observations})
    return 0


def footing(options: Namespace) -> int:
    given = {
        "gnss_m": options.limit_gnss,
        "tape_m": options.limit_tape,
        "size_m": options.limit_size,
        "angle_arcsec": options.limit_angle,
        "corridor_m": options.corridor,
        "alignment": options.corridor and "corridor",
    }
    (r_x, r_y), (s_x, s_y), (ab, bc) = options.r, options.s, options.size
    row = Footing("1", r_x, r_y, s_x, s_y, options.ar, options.bs, ab, bc, options.side)
    boxes = footing_boxes(row, checked(Footings((row,), **{key: value for key, value in given.items() if value})))
    if options.json:
        pairs = zip(CORNERS, boxes.low.tolist(), boxes.high.tolist(), strict=True)
        print_json({"corners": {name: {"x": [low[0], high[0]], "y": [low[1], high[1]]} for name, low, high in pairs}})
    else:
        print(render_text([box_table(boxes)]))
    return 0
