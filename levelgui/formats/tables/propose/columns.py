"""Which column is which field, by the headings and by what stands under them."""

from collections.abc import Callable, Sequence

from levelgui.formats.tables.fields import DISTANCES, FIGURES, SIGHTS
from levelgui.formats.tables.figures import figure_in
from levelgui.formats.tables.propose.contents import Contents
from levelgui.formats.tables.propose.headings import Heading, shape_by
from levelgui.formats.tables.propose.regions import Region
from levelgui.formats.tables.propose.vocabulary import CHINESE, kind_of_sight, meaning_of, tick_of, words_of
from levelgui.formats.tables.read import halves
from levelgui.model.layouts import Column, Field, Shape

SIGN_OF = {"+": "plus", "-": "minus", "−": "minus", "–": "minus"}
LARGEST_LABEL = 99  # whole numbers up to this may number staffs or crews, and are no readings
_RUNNINGS_AGREE_WITHIN = 0.02  # of their size, or of a metre


def sign_of(text: str) -> str:
    return SIGN_OF.get(text) or meaning_of(text, "signs")


def is_a_symbol(heading: Heading) -> bool:
    """One letter, such as δ, v or z, with or without a unit. Offices use each for several things."""
    words = [word for word in words_of(heading.text) if not meaning_of(word, "units")]
    return len(words) == 1 and len(words[0]) == 1 and words[0] < CHINESE


class _Picker:
    """Hands out the headings of one line of the header, each to one field."""

    def __init__(self, region: Region, headings: Sequence[Heading], line: int) -> None:
        self.region, self.line = region, line
        self.free, self.taken = list(headings), dict[int, Field]()

    def contents(self, heading: Heading) -> Contents:
        return self.region.contents(heading.index)

    def has(self, *fields: Field) -> bool:
        return any(field in fields for field in self.taken.values())

    def candidates(self, field: Field, meaning: str) -> list[Heading]:
        """Headings that are understood in full go before those that only hold a known word."""
        headings = [heading for heading in self.free if heading.meaning == meaning]
        if field in FIGURES:
            headings = [heading for heading in headings if not self.contents(heading).holds_words]
        return [heading for heading in headings if heading.is_sure] or headings

    def give(self, heading: Heading, field: Field) -> None:
        self.taken[heading.index] = field
        self.free.remove(heading)

    def take(self, field: Field, *meanings: str, only_if: Callable[[Heading], object] | None = None) -> bool:
        """Give the field to one column that has the first of these meanings, or the field's own."""
        for meaning in () if self.has(field) else meanings or (field,):
            if headings := [heading for heading in self.candidates(field, meaning) if not only_if or only_if(heading)]:
                self.give(min(headings, key=self._weakness), field)
                return True
        return False

    def _weakness(self, heading: Heading) -> tuple[bool, bool, bool]:
        """An empty column yields to a filled one, a count of the rows to names, and δ to ΔH."""
        contents = self.contents(heading)
        return not contents.filled, contents.counts_the_rows, is_a_symbol(heading)

    def take_all(self, field: Field) -> None:
        for heading in self.candidates(field, field):
            self.give(heading, field)

    def columns(self) -> list[Column]:
        return [Column(index, field, line=self.line) for index, field in self.taken.items()]


def _holds_both_names(contents: Contents) -> bool:
    """Cells such as "Rp1-A" whose halves join up. Marks called Rp-1 and Rp-2 are no runs from Rp."""
    pairs = [pair for pair in halves(contents.filled) if pair]
    starts, ends = {start for start, _end in pairs}, {end for _start, end in pairs}
    names = len(starts | ends)
    return 4 * len(pairs) > 3 * len(contents.filled) and names > 2 and 2 * len(starts & ends) >= names - 2


def _take_ends(picker: _Picker, in_one_cell: Callable[[Heading], object]) -> bool:
    if picker.candidates("from", "from") and picker.candidates("to", "to"):
        return picker.take("from") and picker.take("to")
    return picker.take("section") or picker.take("section", "point", "station", "line", only_if=in_one_cell)


def _take_points(picker: _Picker) -> None:
    """A name for each row: under Point, or else its chainage, its remark or its number."""

    def is_filled(heading: Heading) -> bool:
        return bool(picker.contents(heading).filled)

    picker.take(
        "chainage",
        only_if=lambda heading: (
            not picker.contents(heading).holds_words or "+" in "".join(picker.contents(heading).filled)
        ),
    )
    picker.take("chainage", "point", "station", "length", "", only_if=lambda h: picker.contents(h).holds_chainages)
    picker.take("point", "point", "station", "to", only_if=is_filled)
    picker.take("remarks")
    if not picker.has("point", "chainage", "remarks"):
        picker.take("point", "point", "station", "chainage", "number")


def _of_runs(picker: _Picker) -> None:
    def rows_all_have_steps(heading: Heading) -> bool:
        """With a row to each point, the first or the last has no height difference."""
        steps = [
            picker.contents(h).texts for h in picker.free if h.meaning in ("dh", "h", "mean", "forward", "rise", "fall")
        ]
        named = [row for row, text in enumerate(picker.contents(heading).texts) if text]
        return bool(named) and all(any(texts[row] for texts in steps) for row in (named[0], named[-1]))

    if not _take_ends(picker, lambda h: _holds_both_names(picker.contents(h)) and rows_all_have_steps(h)):
        _take_points(picker)
        picker.take(
            "chainage",
            "length",
            only_if=lambda h: picker.contents(h).figures[:1] == [0] and picker.contents(h).keeps_growing,
        )
    meanings = {heading.meaning for heading in picker.free}
    if meanings & {"forward", "foresight"} and meanings & {"backward", "backsight"}:
        picker.take("forward", "forward", "foresight")
        picker.take("backward", "backward", "backsight")
        picker.take("mean", "mean", "dh", "h")
    elif picker.take("dh", "dh", "mean", "h") or "rise" in meanings:
        picker.take("rise")
        picker.take("fall")
    else:
        picker.take("dh", "forward", "difference")
    picker.take("sign", only_if=lambda h: any(map(sign_of, picker.contents(h).texts)) and _all_positive(picker))
    picker.take(
        "stations", "stations", "n", only_if=lambda h: h.meaning == "stations" or not picker.contents(h).counts_the_rows
    )
    picker.take("length", only_if=lambda heading: heading.is_sure or heading.unit)
    picker.take("rejected", "rejected", "role")
    picker.take("height", only_if=lambda heading: not picker.has("from", "section"))
    for field in ("sigma", "class", "enabled", "remarks"):
        picker.take(field)


def _all_positive(picker: _Picker) -> bool:
    """Whether the height differences could have their signs in another column."""
    indices = [index for index, field in picker.taken.items() if field == "dh"]
    return all(value >= 0 for index in indices for value in picker.region.contents(index).figures)


def _take_sights(picker: _Picker, side: Field) -> None:
    """The mean of several readings is not one more, and one outer wire beside the middle one only gives a distance."""
    headings = picker.candidates(side, side)
    readings = [heading for heading in headings if "mean" not in heading.tags] or headings
    wires = {tag for heading in readings for tag in heading.tags} & {"upper", "middle", "lower"}
    if len(wires) == 2 and "middle" in wires:
        readings = [heading for heading in readings if "middle" in heading.tags]
    for heading in headings:
        picker.give(heading, side if heading in readings else "note")


def _take_computed(picker: _Picker) -> None:
    """Columns under a doubtful heading are left free, to be tried against the readings."""
    for field in ("height", "instrument", "dh", "mean", "rise", "fall"):
        for heading in picker.candidates(field, field):
            if heading.is_sure and not is_a_symbol(heading):
                picker.give(heading, field)


def _take_lengths(picker: _Picker) -> None:
    picker.take("chainage", "length", only_if=lambda heading: picker.contents(heading).keeps_growing)
    picker.take("length", only_if=lambda heading: heading.is_sure or heading.unit)
    picker.take("line")


def _of_a_book(picker: _Picker, has_several_lines: bool) -> None:
    for side in SIGHTS:
        _take_sights(picker, side)
    if has_several_lines and not picker.has(*SIGHTS):  # the row in which a station is worked out
        _take_computed(picker)
        return
    for field in DISTANCES:
        picker.take_all(field)
    if has_several_lines:
        picker.take("from" if picker.has("backsight") else "to", "from", "to", "point")
    else:
        backs, fores = (
            [picker.region.contents(i) for i, f in picker.taken.items() if f == side] for side in SIGHTS[::2]
        )
        starts_with_a_station = all(own and own[0].texts[:1] != [""] for own in (backs, fores))
        if not _take_ends(picker, lambda h: starts_with_a_station and _holds_both_names(picker.contents(h))):
            _take_points(picker)
    picker.take("remarks")
    _take_computed(picker)
    _take_lengths(picker)


def _kinds_of_sight(picker: _Picker) -> Heading | None:
    """The column that says BS and FS, whatever its heading."""
    for heading in picker.free:
        kinds = [kind_of_sight(text) for text in picker.contents(heading).filled]
        says_kinds = {"backsight", "foresight"} <= set(kinds) and 2 * sum(map(bool, kinds)) > len(kinds)
        if says_kinds and heading.meaning not in ("point", "from", "to"):  # points may be called B1 and F1
            return heading
    return None


def _of_readings(picker: _Picker) -> None:
    if kinds := _kinds_of_sight(picker):
        picker.give(kinds, "kind")
    picker.take("reading", "reading", "height", only_if=lambda heading: not picker.contents(heading).is_whole)
    picker.take("reading", "reading", "height")
    if any(heading.meaning == "point" for heading in picker.free):
        picker.take("setup", "station")
    _take_points(picker)
    _take_computed(picker)
    _take_lengths(picker)


def _holds_roles(contents: Contents) -> bool:
    return any(meaning_of(text, "roles") for text in set(contents.filled))


def _of_marks(picker: _Picker) -> None:
    picker.take("point", "point", "station")
    for east, north in (("east", "north"), ("y", "x")):
        if picker.candidates("east", east) and picker.candidates("north", north):
            picker.take("east", east)
            picker.take("north", north)
    picker.take("height", "height", "h", "adjusted")
    picker.take("height", "hold", only_if=lambda h: not picker.contents(h).holds_ticks and picker.contents(h).figures)
    picker.take(
        "role", only_if=lambda heading: _holds_roles(picker.contents(heading)) or not picker.contents(heading).filled
    )
    picker.take(
        "role", "hold", only_if=lambda h: all(tick_of(t) or meaning_of(t, "roles") for t in picker.contents(h).filled)
    )
    picker.take("sigma")
    picker.take("latitude")
    for heading in [h for h in picker.free if h.meaning in ("role", "remarks") and not picker.contents(h).holds_ticks]:
        picker.give(heading, "remarks")  # a Type in which no word is a role says what kind of mark it is


def _of_heights(picker: _Picker) -> None:
    if not picker.take("point", "point", "station"):
        first = next((heading for heading in picker.free if picker.contents(heading).filled), None)
        if first and first.meaning != "dated":
            picker.give(first, "point")
    for heading in [heading for heading in picker.free if heading.meaning == "dated"]:
        picker.give(heading, "dated")


def columns_by_headings(region: Region, shape: Shape, lines: Sequence[Sequence[Heading]] | None = None) -> list[Column]:
    """The columns that a table of this shape has a use for. `lines` are headings in place of the region's own."""
    columns, lines = [], lines or region.lines
    for line, headings in enumerate(lines):
        picker = _Picker(region, headings, line)
        if shape == "book":
            _of_a_book(picker, len(lines) > 1)
        else:
            {"runs": _of_runs, "readings": _of_readings, "marks": _of_marks, "heights": _of_heights}[shape](picker)
        columns += picker.columns()
    return columns


def _are_runnings(region: Region, headings: Sequence[Heading]) -> bool:
    """Whether Fore and Back hold the two runnings of each section, and not staff readings."""
    meanings = [heading.meaning for heading in headings]
    has_ends = "section" in meanings or {"from", "to"} <= set(meanings)
    if not has_ends or meanings.count("foresight") != 1 or meanings.count("backsight") != 1:
        return False
    fore, back = (region.contents(headings[meanings.index(side)].index).texts for side in ("foresight", "backsight"))
    pairs = [(a, b) for a, b in zip(map(figure_in, fore), map(figure_in, back), strict=True) if a and b]
    alike = sum(abs(abs(a) - abs(b)) <= _RUNNINGS_AGREE_WITHIN * max(abs(a), 1) for a, b in pairs)
    return 4 * alike > 3 * len(pairs) and any(min(pair) < 0 for pair in pairs)


def shape_of(region: Region, headings: Sequence[Heading], is_control: bool) -> Shape | None:
    """By the headings, and by the cells where two shapes have the same ones."""
    shape, picker = shape_by(headings), _Picker(region, headings, 0)
    if shape == "book":
        return "runs" if _are_runnings(region, headings) else shape
    if shape in ("readings", "marks", "runs") and _kinds_of_sight(picker):
        return "readings"
    if shape == "readings":
        readings = [region.contents(heading.index) for heading in picker.candidates("reading", "reading")]
        if not any(own.figures and (not own.is_whole or max(own.figures) > LARGEST_LABEL) for own in readings):
            return shape_of(region, [h for h in headings if h.meaning not in ("reading", "kind")], is_control)
    if shape == "marks" and not is_control and (steps := picker.candidates("dh", "h")):
        # A bare h is a height, unless the first point has none and lengths or heights stand beside it.
        has_company = any(heading.meaning in ("length", "stations", "height") for heading in headings)
        if has_company and not region.sheet.cell(min(region.header.stop, len(region.sheet.rows) - 1), steps[0].index):
            return "runs"
    return shape
