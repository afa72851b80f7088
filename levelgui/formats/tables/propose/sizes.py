"""What the size of a column's figures, and their count of decimals, say of their unit."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median
from typing import Self

from levelgui.formats.tables.figures import METRES_IN, decimals_of
from levelgui.model.layouts import Unit

FEET: tuple[Unit, ...] = ("ft", "usft")
SMALL_UNITS: tuple[Unit, ...] = ("mm", "cm", "0.1 mm", "0.01 mm")
_UNITS_OF_LARGE_READINGS: tuple[Unit, ...] = ("mm", "cm", "ft", "0.1 mm", "0.01 mm")

_DECIMALS_OF_METRES = 3  # at least. Millimetres are not written to three places
_DECIMALS_OF_FEET = 3  # at most
_DECIMALS_OF_A_STAFF_IN_FEET = 2
_DECIMALS_OF_MILLIMETRES = 1  # as a rule
_LOWEST_USUAL_READING_M, _TALLEST_USUAL_STAFF_M = 0.3, 7.0
_METRIC_STAFF_M = 5.0
_LARGE_STEP = 10.0  # a step of this many metres is not written without its millimetres
_LARGEST_USUAL_STEP_M = 100.0
_HIGHEST_GROUND_M = 9000.0
_DECIMALS = re.compile(r"\.([0-9]+)$")


@dataclass(frozen=True)
class Sizes:
    """Figures as they are written, without their signs and without the zeros among them."""

    values: list[float]
    decimals: int  # the most that any has

    @classmethod
    def of(cls, figures: Iterable[float | None], texts: Iterable[str] = ()) -> Self:
        """Their `texts` show zeros at the end, as in 1.500."""
        values = [abs(value) for value in figures if value]
        shown = max((len(found[1]) for text in texts if (found := _DECIMALS.search(text))), default=0)
        return cls(values, max(decimals_of(values), shown) if values else 0)

    @property
    def largest(self) -> float:
        return max(self.values, default=0.0)

    @property
    def look_like_metres(self) -> bool:
        return self.decimals >= _DECIMALS_OF_METRES and median(self.values) < _LARGEST_USUAL_STEP_M

    @property
    def look_like_millimetres(self) -> bool:
        """Of height differences."""
        return self.decimals <= _DECIMALS_OF_MILLIMETRES and self.largest >= _LARGE_STEP

    @property
    def are_heights_in_metres(self) -> bool:
        """Nobody gives a benchmark in hundredths of a millimetre, 15 cm above the sea."""
        return self.decimals > _DECIMALS_OF_MILLIMETRES and self.largest < _HIGHEST_GROUND_M

    def could_be_in(self, unit: Unit) -> bool:
        """By their decimals alone."""
        if unit in SMALL_UNITS:
            return self.decimals < _DECIMALS_OF_METRES
        return unit not in FEET or self.decimals <= _DECIMALS_OF_FEET

    def units_as_heights(self) -> list[Unit]:
        """Those that are possible, the likeliest first."""
        return ["mm", "m"] if self.values and median(self.values) > _HIGHEST_GROUND_M else ["m"]

    def units_as_readings(self) -> list[Unit]:
        """Those in which a staff could be that long, the likeliest first."""
        usual = median(self.values or [0.0])
        if usual <= _TALLEST_USUAL_STAFF_M:
            is_too_tall = self.largest > _METRIC_STAFF_M and self.decimals < _DECIMALS_OF_METRES
            may_be_feet = is_too_tall or self.decimals == _DECIMALS_OF_A_STAFF_IN_FEET
            return ["m", "ft"] if may_be_feet else ["m"]
        lowest, tallest = _LOWEST_USUAL_READING_M, _TALLEST_USUAL_STAFF_M
        fitting = [unit for unit in _UNITS_OF_LARGE_READINGS if lowest <= usual * METRES_IN[unit] <= tallest]
        # Staffs are read in millimetres. Any other unit is rare enough to ask.
        return ["mm"] if "mm" in fitting and "cm" not in fitting else [*fitting, "m"]
