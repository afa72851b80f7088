"""The plane tools: traverse reliability, its cost plan, and footings."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtWidgets import QTabWidget, QWidget

from levelgui.gui.figures import BlocksView
from levelgui.gui.kit import Field, button, column, label, row, splitter
from levelgui.gui.tables import RecordSheet, Spec, record_table
from levelgui.gui.workspaces.desk import Desk, Workspace
from levelgui.gui.workspaces.record_form import RecordForm
from levelgui.gui.workspaces.tool_page import goal_fields, tool_page
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.model.edits.project import change_part
from levelgui.model.plane import PAPER_FOOTING, PAPER_TRAVERSE, Footing, Vertex
from levelgui.model.values import clean_name, parse_number
from levelgui.report.studies import footing_blocks, scheme_names, traverse_blocks, traverse_plan_blocks


def _sides() -> dict[str, str]:
    return {"right": _("right"), "left": _("left")}


def _side(text: str) -> str:
    for key, name in _sides().items():
        if text.strip().casefold() in (key, name):
            return key
    raise InputError(_("The side is right or left, looking from R to S."))


class PlaneWorkspace(Workspace):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        document, self.tabs = desk.document, QTabWidget(documentMode=True)
        self.setLayout(column(self.tabs))
        self.traverse = BlocksView(
            document, lambda p: (p.traverse, p.settings), lambda p, _cycle, progress: traverse_blocks(p, progress)
        )
        self.plan = BlocksView(
            document, lambda p: p.traverse, lambda p, _cycle, progress: traverse_plan_blocks(p, progress)
        )
        self.footings = BlocksView(
            document, lambda p: p.footings, lambda p, _cycle, progress: footing_blocks(p, progress)
        )
        self.tabs.addTab(self._traverse_page(), _("Traverse"))
        self.tabs.addTab(self._plan_page(), _("Traverse plan"))
        self.tabs.addTab(self._footing_page(), _("Footings"))

    def sections(self) -> Sequence[str]:
        return (("traverse", "traverse_plan", "footings")[self.tabs.currentIndex()],)

    def _traverse_page(self) -> QWidget:
        fields = [
            Field("sides", _("Number of sides")),
            Field("length_m", _("Length of a side, m")),
            Field("sigma_angle_arcsec", _("σ of an angle, ″")),
            Field("sigma_side_m", _("σ of a side, mm")),
            Field("scheme", _("Scheme in detail"), choices=scheme_names()),
            Field("target_offset_m", _("To the extra targets, m")),
            Field("triangle_offset_m", _("To the triangle points, m")),
        ]
        straight = dict.fromkeys(("sides", "length_m"), ("vertices", ()))
        self.traverse_form = RecordForm(self.document, "traverse", fields, {"sigma_side_m": 1e-3}, straight)
        specs: list[Spec] = [("x", _("x (north), m"), 3, parse_number), ("y", _("y (east), m"), 3, parse_number)]
        self.vertices = record_table(RecordSheet(self.document, ("traverse", "vertices"), Vertex, specs))
        hint = label(_("For any other shape, type or paste its vertices. They replace the straight traverse."))
        return tool_page("traverse", self.traverse, self.traverse_form, hint, self.vertices)

    def _plan_page(self) -> QWidget:
        influence = _("The target's variance in cm², for each ″² of an angle's and each cm² of a side's.")
        fields = [
            Field("scheme", _("Scheme"), choices=scheme_names()),
            *goal_fields(),
            Field("angle_cost", _("Cost of one angle")),
            Field("side_cost", _("Cost of one side")),
            Field("angle_setup", _("Set-up cost of an angle")),
            Field("side_setup", _("Set-up cost of a side")),
            Field("most_repetitions", _("Repetitions at the most")),
            Field("target", _("Target vertex"), hint=_("the weakest")),
            Field("angle_influence", _("Influence of angles"), hint=_("from the shape"), tip=influence),
            Field("side_influence", _("Influence of sides"), hint=_("from the shape"), tip=influence),
        ]
        shown = {"accuracy_m": ("goal", "accuracy"), "budget": ("goal", "budget")}
        self.plan_form = RecordForm(self.document, "traverse", fields, {"accuracy_m": 1e-3}, shown)
        title = _("Use the paper's example")
        example = button(title, lambda: self.document.edit(title, lambda p: replace(p, traverse=PAPER_TRAVERSE)))
        return tool_page("traverse-plan", self.plan, self.plan_form, row(example, None), None)

    def _footing_page(self) -> QWidget:
        document = self.document
        fields = [
            Field("gnss_m", _("GNSS coordinate, mm")),
            Field("tape_m", _("Tape distance, mm")),
            Field("size_m", _("Side or diagonal, mm")),
            Field("alignment", _("Alignment"), choices={"angle": _("by angle"), "corridor": _("within a corridor")}),
            Field("angle_arcsec", _("Angle at A and B, ″")),
            Field("corridor_m", _("Offset from RS, mm")),
        ]
        factors = dict.fromkeys(("gnss_m", "tape_m", "size_m", "corridor_m"), 1e-3)
        shown = {"angle_arcsec": ("alignment", "angle"), "corridor_m": ("alignment", "corridor")}
        self.limits = RecordForm(document, "footings", fields, factors, shown)
        titles = {
            "r_x": "R x",
            "r_y": "R y",
            "s_x": "S x",
            "s_y": "S y",
            "ar_m": "AR",
            "bs_m": "BS",
            "ab_m": "AB",
            "bc_m": "BC",
        }
        specs: list[Spec] = [("name", _("Footing"), None, clean_name)]
        specs += [(key, f"{title}, " + _("m"), 3, parse_number) for key, title in titles.items()]
        specs.append(("side", _("Side of C, D"), None, _side))
        self.rows = record_table(
            RecordSheet(document, ("footings", "rows"), Footing, specs, ["side"], {"side": _sides()})
        )

        def example() -> None:
            document.edit(_("Add row"), lambda p: change_part(p, "footings", rows=(*p.footings.rows, PAPER_FOOTING)))

        hint = label(
            _(
                "R and S are GNSS points in line with side AB, in the order R, A, B, S. x is north. The side is seen "
                "from R towards S."
            )
        )
        inputs = (
            label(_("Limit errors"), bold=True),
            self.limits,
            hint,
            row(button(_("Add an example"), example), None),
            None,
        )
        return splitter(
            "footing-rows", (self.rows, 140), (tool_page("footings", self.footings, *inputs), 500), vertical=True
        )
