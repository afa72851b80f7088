"""The shape of a table: by its headings, and by its cells where two shapes have the same headings."""

from collections.abc import Sequence

from levelgui.formats.tables.figures import figure_in
from levelgui.formats.tables.propose.columns import kinds_of_sight
from levelgui.formats.tables.propose.contents import is_nearly_all
from levelgui.formats.tables.propose.headings import Heading, shape_by
from levelgui.formats.tables.propose.picker import Picker
from levelgui.formats.tables.propose.regions import Region
from levelgui.model.layouts import Shape
from levelgui.model.values import TALLEST_STAFF_M

_RUNNINGS_AGREE_WITHIN = 0.02  # of their size, or of one unit


def shape_of(region: Region, headings: Sequence[Heading], is_control: bool) -> Shape | None:
    shape, columns = shape_by(headings), Picker(region, headings)
    has_both_ends = bool(columns.headed("section") or (columns.headed("from") and columns.headed("to")))
    if shape == "book":
        return "runs" if has_both_ends and _are_runnings(columns) else "book"
    if (
        shape
        and not has_both_ends
        and kinds_of_sight(columns)
        and (columns.headed("reading") or _heights_are_readings(columns))
    ):
        return "readings"
    if shape == "readings" and not _has_readings(columns):
        rest = [heading for heading in headings if heading.meaning not in ("reading", "kind")]
        return shape_of(region, rest, is_control)
    if shape == "marks" and not is_control and _h_is_a_step(region, columns):
        return "runs"
    return shape


def _are_runnings(columns: Picker) -> bool:
    """Whether Fore and Back hold the two runnings of each section, and not staff readings."""
    fores, backs = columns.headed("foresight"), columns.headed("backsight")
    if len(fores) != 1 or len(backs) != 1:
        return False
    rows = zip(map(figure_in, fores[0].cells.texts), map(figure_in, backs[0].cells.texts), strict=True)
    pairs = [(fore, back) for fore, back in rows if fore and back]
    alike = sum(abs(abs(fore) - abs(back)) <= _RUNNINGS_AGREE_WITHIN * max(abs(fore), 1) for fore, back in pairs)
    return is_nearly_all(alike, len(pairs)) and any(min(pair) < 0 for pair in pairs)


def _heights_are_readings(columns: Picker) -> bool:
    """Some instruments call a staff reading its height."""
    heights = [column.cells.figures for column in columns.headed("height") if column.cells.figures]
    return any(max(map(abs, figures)) <= TALLEST_STAFF_M for figures in heights)


def _has_readings(columns: Picker) -> bool:
    """Under Staff may stand only the number of the staff."""
    return any(column.cells.figures and not column.cells.holds_labels for column in columns.fit_for("reading"))


def _h_is_a_step(region: Region, columns: Picker) -> bool:
    """A bare h is a height, unless the first point has none, and lengths or heights stand beside it."""
    steps, first_row = columns.fit_for("dh", "h"), region.header.stop
    if not steps or not columns.headed("length", "stations", "height") or first_row >= len(region.sheet.rows):
        return False
    return not region.sheet.cell(first_row, steps[0].heading.index)
