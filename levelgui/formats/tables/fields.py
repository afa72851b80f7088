"""Which fields and habits each shape of table has, and what the user calls them."""

from levelgui.i18n import N_
from levelgui.model.layouts import Field, Habit, RowRole, Shape, TableLayout, Unit

Fields = tuple[Field, ...]

SIGHTS: Fields = ("backsight", "intermediate", "foresight")
DISTANCES: Fields = ("back_distance", "intermediate_distance", "fore_distance")  # in the order of SIGHTS
STEPS: Fields = ("dh", "rise", "fall", "forward", "backward")
OFFSETS: Fields = ("plus", "minus")
VERTICAL: Fields = (*STEPS, *SIGHTS, *OFFSETS, "reading", "mean", "height", "instrument", "dated")
HEMISPHERES: dict[Field, str] = {"latitude": "NS", "longitude": "EW"}  # of the fields that hold angles
FIGURES: Fields = (*VERTICAL, *DISTANCES, "length", "sigma", "east", "north", "stations", *HEMISPHERES)
WITH_UNIT: Fields = (*VERTICAL, *DISTANCES, "length", "sigma", "east", "north", "chainage")
NAMES: Fields = ("from", "to", "section", "point")
UNUSED: Fields = ("", "note", "ignored")
# A table may have several columns of these, even in one row of its records.
REPEATABLE: Fields = (*UNUSED, *SIGHTS, *DISTANCES, *OFFSETS, "dated", "remarks", "reading")

COMPUTED_IN_A_BOOK: Fields = ("height", "instrument", "dh", "mean", "rise", "fall")

_OF_ANY_BOOK: Fields = (*COMPUTED_IN_A_BOOK, "length", "chainage", "line", "unit", *OFFSETS)
FIELDS_OF: dict[Shape, Fields] = {
    "runs": (
        *(*NAMES, *STEPS, "mean", "sign", "stations", "length", "chainage", "sigma"),
        *("class", "enabled", "rejected", "unit", "height", *OFFSETS, "remarks"),
    ),
    "book": ("point", "from", "to", "section", *SIGHTS, *DISTANCES, *_OF_ANY_BOOK, "remarks"),
    "readings": ("point", "reading", "kind", "setup", *_OF_ANY_BOOK, "remarks"),
    "marks": ("point", "height", "role", "sigma", "east", "north", "latitude", "longitude", "unit", "remarks"),
    "heights": ("point", "dated"),
}
HABITS_OF: dict[Shape, tuple[Habit, ...]] = {
    "runs": ("return_signed_as_forward", "blank_from_repeats", "blank_from_continues", "step_leads_on"),
    "book": (
        *("zeros_are_blank", "minus_before_foresights", "side_shots_under_foresight", "row_is_station"),
        *("three_wires", "red_sides", "adjusted_levels"),
    ),
    "readings": ("zeros_are_blank", "side_shots_under_foresight", "three_wires", "red_sides", "adjusted_levels"),
    "marks": ("not_control",),
    "heights": (),
}


def computed_fields(table: TableLayout) -> Fields:
    """The fields that this table works out from its others. They are checked, and never used."""
    if table.shape in ("book", "readings"):
        return COMPUTED_IN_A_BOOK
    if table.shape != "runs":
        return ()
    if table.having("forward"):
        return ("height", "mean", "dh", "rise", "fall")
    if table.having("dh"):
        return ("height", "mean", "rise", "fall")
    return ("height", "mean") if table.having("rise") else ("height",)


SHAPE_TITLES: dict[Shape, str] = {
    "runs": N_("Runs"),
    "book": N_("A level book"),
    "readings": N_("A row to each reading"),
    "marks": N_("Marks"),
    "heights": N_("Heights by date"),
}
FIELD_TITLES: dict[Field, str] = {
    "": N_("What is it?"),
    "from": N_("From"),
    "to": N_("To"),
    "section": N_("From and To"),
    "point": N_("Point"),
    "chainage": N_("Chainage"),
    "remarks": N_("Remarks"),
    "line": N_("Line"),
    "setup": N_("Set-up"),
    "class": N_("Class"),
    "sign": N_("Sign"),
    "kind": N_("Kind of sight"),
    "role": N_("Role"),
    "enabled": N_("In use"),
    "rejected": N_("Rejected"),
    "unit": N_("Unit"),
    "dh": N_("Height difference"),
    "rise": N_("Rise"),
    "fall": N_("Fall"),
    "forward": N_("Forward run"),
    "backward": N_("Return run"),
    "backsight": N_("Backsight"),
    "intermediate": N_("Intermediate sight"),
    "foresight": N_("Foresight"),
    "reading": N_("Reading"),
    "plus": N_("Offset to add"),
    "minus": N_("Offset to subtract"),
    "stations": N_("Stations"),
    "length": N_("Length"),
    "back_distance": N_("Back distance"),
    "intermediate_distance": N_("Intermediate distance"),
    "fore_distance": N_("Fore distance"),
    "sigma": "σ",
    "height": N_("Level or height"),
    "instrument": N_("Height of instrument"),
    "mean": N_("Mean"),
    "dated": N_("Heights of a date"),
    "east": N_("East"),
    "north": N_("North"),
    "latitude": N_("Latitude"),
    "longitude": N_("Longitude"),
    "note": N_("Not data"),
    "ignored": N_("Not data"),
}
UNIT_TITLES: dict[Unit, str] = {
    "m": N_("metres"),
    "mm": N_("millimetres"),
    "cm": N_("centimetres"),
    "dm": N_("decimetres"),
    "km": N_("kilometres"),
    "0.1 mm": N_("tenths of a millimetre"),
    "0.01 mm": N_("hundredths of a millimetre"),
    "ft": N_("feet"),
    "usft": N_("US survey feet"),
    "in": N_("inches"),
    "mi": N_("miles"),
}
_UNIT_SYMBOLS = (N_("cm"), N_("km"))  # beside those that the reports translate
ROLE_TITLES: dict[RowRole, str] = {
    "data": N_("data"),
    "inverted": N_("inverted staff"),
    "disabled": N_("disabled run"),
    "title": N_("title"),
    "heading": N_("headings"),
    "text": N_("text"),
    "sum": N_("sum"),
    "left out": N_("left out"),
}
HABIT_TITLES: dict[Habit, str] = {
    "zeros_are_blank": N_("A 0 stands for an empty cell"),
    "minus_before_foresights": N_("The minus before a foresight only says that it is subtracted"),
    "side_shots_under_foresight": N_("Intermediate sights stand under Foresight"),
    "row_is_station": N_("Each row is a station, named by its fore point"),
    "three_wires": N_("Three readings of a sight are three wires"),
    "red_sides": N_("The second reading of a sight is the red side"),
    "adjusted_levels": N_("The levels are adjusted ones"),
    "step_leads_on": N_("A row's height difference leads on to the next point"),
    "blank_from_repeats": N_("A blank From is the From above it"),
    "blank_from_continues": N_("A blank From is the To above it"),
    "return_signed_as_forward": N_("The return run has the sign of the forward run"),
    "not_control": N_("The heights are not those of benchmarks"),
}
# What the texts in a column of words can stand for.
MEANING_TITLES: dict[Field, dict[str, str]] = {
    "sign": {"plus": N_("Rise"), "minus": N_("Fall")},
    "kind": {
        "backsight": N_("Backsight"),
        "foresight": N_("Foresight"),
        "intermediate": N_("Intermediate sight"),
        "other": N_("Not a sight of the line"),
    },
    "role": {"fixed": N_("fixed"), "weighted": N_("weighted"), "datum": N_("datum"), "new": N_("new")},
    "enabled": {"yes": N_("In use"), "no": N_("Rejected")},
    "unit": {unit: UNIT_TITLES[unit] for unit in ("m", "mm", "cm", "ft", "usft")},
    "rejected": {"no": N_("In use"), "yes": N_("Rejected")},
}
