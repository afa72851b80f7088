"""Leveling classes: the expected accuracy, and the limits that a standard sets."""

import datetime
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from levelgui.i18n import N_
from levelgui.model.record import Length, Name, Record, Sigma

Limit = Annotated[float, Meta(gt=0, le=1e6)]
Weighting = Literal["stations", "length"]


class Tolerance(Record, frozen=True):
    """per_km·L ± (constant + root_km·√L + root_stations·√n), with L in km and n stations."""

    root_km_m: Length = 0.0
    root_stations_m: Length = 0.0
    constant_m: Length = 0.0
    per_km_m: Annotated[float, Meta(ge=-1, le=1)] = 0.0  # moves the centre; only a forward/back sum has a sign
    least_length_m: Length = 0.0
    steep: "Tolerance | None" = None  # holds instead in mountains, or above so many stations per km
    steep_above: Limit | None = None


class Confirmation(Record, frozen=True):
    """Someone has compared a class's figures with the office's copy of its standard."""

    by: Name
    date: datetime.date


class LevelingClass(Record, frozen=True):
    name: Name
    sigma_station_m: Sigma
    sigma_km_m: Sigma
    source: str = ""
    loop: Tolerance | None = None  # None: t_cr times the polygon's σ
    forward_back: Tolerance | None = None
    longest_sight_m: Limit | None = None
    shortest_sight_m: Limit | None = None
    imbalance_m: Limit | None = None  # at one station
    summed_imbalance_m: Limit | None = None  # along a section
    station_difference_m: Limit | None = None
    lowest_reading_m: Limit | None = None
    standard: str = ""  # the classes of one standard are compared with each other
    weighting: Weighting | None = None  # of runs in this class while it is not the project's. None: as the project's
    confirmed: Confirmation | None = None

    def has_figures_of(self, other: "LevelingClass") -> bool:
        """Whether its σ and its limits are all the same as the other's."""
        labels = ("name", "source", "standard", "weighting", "confirmed")
        return replace(self, **{label: getattr(other, label) for label in labels}) == other

    @property
    def form(self) -> Weighting | None:
        """What its limit goes by."""
        limit = self.loop or self.forward_back
        if limit is None or bool(limit.root_km_m) == bool(limit.root_stations_m):
            return None
        return "length" if limit.root_km_m else "stations"


_PAPER = N_("Burak and Hrynishak (2010); σ per km at ten stations to the kilometre.")
PAPER_CLASSES = (
    LevelingClass("I", 0.00016, 0.00051, _PAPER, standard="Burak–Hrynishak"),
    LevelingClass("II", 0.00030, 0.00095, _PAPER, standard="Burak–Hrynishak"),
    LevelingClass("III", 0.00065, 0.00206, _PAPER, standard="Burak–Hrynishak"),
)
