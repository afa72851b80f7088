"""Which column is which field, by the headings and by what stands under them."""

import re
from collections.abc import Sequence

from levelgui.formats.tables.fields import COMPUTED_IN_A_BOOK, DISTANCES, SIGHTS
from levelgui.formats.tables.propose.headings import Heading
from levelgui.formats.tables.propose.picker import Candidate, Picker, Test
from levelgui.formats.tables.propose.regions import Region
from levelgui.formats.tables.propose.vocabulary import meaning_of, sign_of, tick_of, vertical_unit_of
from levelgui.formats.tables.read import halves
from levelgui.model.layouts import Column, Shape

# Minutes and seconds packed behind the point, or a count to the west or the south.
_OTHER_ANGLES = re.compile(r"mm\.?ss|мм\.?сс|\b(dms|w|s|west|south)\b", re.IGNORECASE)


def columns_by_headings(region: Region, shape: Shape, lines: Sequence[Sequence[Heading]] | None = None) -> list[Column]:
    """The columns that a table of this shape has a use for. `lines` are headings in place of the region's own."""
    columns, lines = [], lines or region.lines
    for line, headings in enumerate(lines):
        picker = Picker(region, headings, line)
        if shape == "runs":
            _pick_for_runs(picker)
        elif shape == "book" and len(lines) > 1:
            _pick_for_a_row_of_a_station(picker)
        elif shape == "book":
            _pick_for_a_book(picker)
        elif shape == "readings":
            _pick_for_a_listing(picker)
        elif shape == "marks":
            _pick_for_marks(picker)
        else:
            _pick_for_heights(picker)
        if shape != "heights":
            picker.take("unit", only_if=_holds_units)
        columns += picker.columns()
    return columns


def _holds_units(column: Candidate) -> bool:
    """A column that says only "m" may as well be about the lengths, and changes nothing."""
    units = set(map(vertical_unit_of, column.cells.filled))
    return "" not in units and bool(units - {"m"})


# ---- Names ----


def _take_both_ends(picker: Picker, is_a_run_in_each_row: Test) -> bool:
    """Under From and To, under Section, or in cells such as "Rp1-A" under Point."""
    if picker.headed("from") and picker.headed("to"):
        return picker.take("from") and picker.take("to")

    def holds_both_names(column: Candidate) -> bool:
        return column.cells.holds_pairs_of_names and bool(is_a_run_in_each_row(column))

    is_of_sections = picker.take(
        "section", only_if=lambda column: any(halves(column.cells.filled)) and is_a_run_in_each_row(column)
    )
    return is_of_sections or picker.take("section", ("point", "station", "line"), holds_both_names)


def _holds_distances_along_the_line(column: Candidate) -> bool:
    return "+" in "".join(column.cells.filled) or not (column.cells.holds_words or column.cells.counts_pegs)


def _take_points(picker: Picker) -> None:
    """A name for each row: under Point, or else its chainage, its remark or its number."""
    if not picker.headed("point"):
        picker.take("point", ("chainage",), lambda column: column.cells.counts_pegs)
    picker.take("chainage", only_if=_holds_distances_along_the_line)
    picker.take("chainage", ("point", "station", "length", ""), lambda column: column.cells.holds_chainages)
    picker.take("point", ("point", "station", "to"), lambda column: column.cells.filled)
    picker.take("remarks")
    if not picker.given("point", "chainage", "remarks"):
        picker.take("point", ("point", "station", "section", "chainage", "number"))


def _is_plainly_a_length(column: Candidate) -> bool:
    return column.heading.is_sure or bool(column.heading.unit)


# ---- Runs ----


def _take_height_differences(picker: Picker) -> None:
    if picker.headed("forward", "foresight") and picker.headed("backward", "backsight"):
        picker.take("forward", ("forward", "foresight"))
        picker.take("backward", ("backward", "backsight"))
        picker.take("mean", ("mean", "dh", "h"))
    elif picker.take("dh", ("dh", "mean", "h")) or picker.headed("rise"):
        picker.take("rise")
        picker.take("fall")
    else:
        picker.take("dh", ("forward", "difference"))
    # Under Sign stand initials as often as signs, and a height difference with a minus needs no other.
    if all(value >= 0 for column in picker.given("dh") for value in column.cells.figures):
        picker.take("sign", only_if=lambda column: any(map(sign_of, column.cells.texts)))


def _pick_for_runs(picker: Picker) -> None:
    steps = [column.cells.texts for column in picker.headed("dh", "h", "mean", "forward", "rise", "fall")]

    def has_a_step_in_each_row(names: Candidate) -> bool:
        """With a row to each point, the first or the last has none."""
        named = [row for row, text in enumerate(names.cells.texts) if text]
        return all(any(texts[row] for texts in steps) for row in (*named[:1], *named[-1:]))

    if not _take_both_ends(picker, has_a_step_in_each_row):
        _take_points(picker)
        picker.take(
            "chainage", ("length",), lambda column: column.cells.figures[:1] == [0] and column.cells.keeps_growing
        )
        picker.take("height")
    _take_height_differences(picker)
    picker.take("stations")
    picker.take("stations", ("n",), lambda column: not column.cells.counts_the_rows)
    picker.take("length", only_if=_is_plainly_a_length)
    picker.take("rejected", ("rejected", "role"))
    for field in ("sigma", "class", "enabled", "remarks"):
        picker.take(field)


# ---- Books ----


def _take_sights(picker: Picker) -> None:
    """The mean of several readings is not one more, and one outer wire beside the middle one only gives a distance."""
    for side in SIGHTS:
        columns = picker.fit_for(side)
        readings = [column for column in columns if "mean" not in column.heading.tags] or columns
        wires = {tag for column in readings for tag in column.heading.tags} & {"upper", "middle", "lower"}
        if len(wires) == 2 and "middle" in wires:
            readings = [column for column in readings if "middle" in column.heading.tags]
        for column in columns:
            picker.give(column, side if column in readings else "note")


def _take_computed(picker: Picker) -> None:
    """Columns under a doubtful heading are left free, to be tried against the readings."""
    for field in COMPUTED_IN_A_BOOK:
        picker.take_all(field, lambda column: column.heading.is_sure and not column.heading.is_a_symbol)


def _take_distances_beside_their_sights(picker: Picker) -> None:
    """Several columns headed Distance, each just after its sight, or each just before it."""
    lengths = picker.headed("length")
    field_at = {
        own.heading.index: field for side, field in zip(SIGHTS, DISTANCES, strict=True) for own in picker.given(side)
    }
    for step in (-1, 1):
        if len(lengths) > 1 and all(column.heading.index + step in field_at for column in lengths):
            for column in lengths:
                picker.give(column, field_at[column.heading.index + step])
            return


def _take_distances(picker: Picker) -> None:
    for field in DISTANCES:
        picker.take_all(field)
    _take_distances_beside_their_sights(picker)
    picker.take("chainage", ("length",), lambda column: column.cells.keeps_growing)
    picker.take("length", only_if=_is_plainly_a_length)


def _pick_for_a_book(picker: Picker) -> None:
    _take_sights(picker)
    first_row_has = {side for side in SIGHTS if any(any(column.cells.texts[:1]) for column in picker.given(side))}
    if not _take_both_ends(picker, lambda _names: {"backsight", "foresight"} <= first_row_has):
        _take_points(picker)
    _take_computed(picker)
    _take_distances(picker)
    picker.take("remarks")
    picker.take("line")


def _pick_for_a_row_of_a_station(picker: Picker) -> None:
    """One row has the back point and its readings, the next the fore point, and any other what is worked out."""
    _take_sights(picker)
    _take_computed(picker)
    if picker.given(*SIGHTS):
        picker.take("from" if picker.given("backsight") else "to", ("from", "to", "point"))
        _take_distances(picker)
        picker.take("remarks")


def kinds_of_sight(picker: Picker) -> Candidate | None:
    """The column that says BS and FS, whatever its heading. But points may be called B1 and F1."""
    others = (column for column in picker.free if column.heading.meaning not in ("point", "from", "to"))
    return next((column for column in others if column.cells.holds_kinds_of_sight), None)


def _pick_for_a_listing(picker: Picker) -> None:
    if kinds := kinds_of_sight(picker):
        picker.give(kinds, "kind")
    picker.take("reading", ("reading", "height"), lambda column: not column.cells.holds_labels)
    if picker.headed("point"):
        picker.take("setup", ("station",))
    _take_points(picker)
    _take_computed(picker)
    _take_distances(picker)
    picker.take("line")


# ---- Marks ----


def _holds_roles(column: Candidate) -> bool:
    """Among kinds of mark, such as bolt and pillar, "new" or "approximate" is only a remark."""
    roles = {meaning_of(text, "roles") for text in column.cells.filled}
    return "" not in roles or bool(roles - {"", "new"})


def _holds_ticks_or_roles(column: Candidate) -> bool:
    return all(tick_of(text) or meaning_of(text, "roles") for text in column.cells.filled)


def _is_read_as_headed(angles: Candidate) -> bool:
    """Plain numbers are read as degrees north or east, which is wrong under "DD.MMSS" or "Longitude (W)"."""
    positive_numbers = angles.cells.figures and min(angles.cells.figures) >= 0
    return not (positive_numbers and _OTHER_ANGLES.search(angles.heading.text))


def _pick_for_marks(picker: Picker) -> None:
    picker.take("point", ("point", "station"))
    for east, north in (("east", "north"), ("y", "x")):
        if picker.fit_for("east", east) and picker.fit_for("north", north):
            picker.take("east", (east,))
            picker.take("north", (north,))
    picker.take("height", ("height", "h", "adjusted"))
    picker.take("height", ("hold",), lambda column: column.cells.figures and not column.cells.holds_ticks)
    picker.take("role", only_if=_holds_roles)
    picker.take("role", ("hold",), _holds_ticks_or_roles)
    picker.take("sigma")
    picker.take("latitude", only_if=_is_read_as_headed)
    # Longitudes serve only a map. A column that cannot be read is asked about, and does not hold up the heights.
    picker.take("longitude", only_if=lambda column: column.holds_angles("longitude") and _is_read_as_headed(column))
    for column in picker.headed("role", "remarks"):  # a Type in which no word is a role says what kind of mark it is
        if not column.cells.holds_ticks:
            picker.give(column, "remarks")


def _pick_for_heights(picker: Picker) -> None:
    first = next((column for column in picker.free if column.cells.filled), None)
    if not picker.take("point", ("point", "station")) and first and first.heading.meaning != "dated":
        picker.give(first, "point")
    for column in picker.headed("dated"):
        picker.give(column, "dated")
