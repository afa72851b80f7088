"""How a project is weighted and tested."""

from typing import Annotated, Literal

from msgspec import Meta

from levelgui.i18n import _
from levelgui.model.notices import InputError, listing
from levelgui.model.record import Count, Name, Record, Sigma

Factor = Annotated[float, Meta(ge=0.01, le=100)]


class LevelingClass(Record, frozen=True):
    name: Name
    sigma_station_m: Sigma
    sigma_km_m: Sigma


# σ per station from Burak and Hrynishak (2010); per km at ten stations to the kilometre.
PAPER_CLASSES = (
    LevelingClass("I", 0.00016, 0.00051),
    LevelingClass("II", 0.00030, 0.00095),
    LevelingClass("III", 0.00065, 0.00206),
)


class Settings(Record, frozen=True, omit_defaults=False):
    """Saved in full, so that new defaults never change an old project's results."""

    classes: tuple[LevelingClass, ...] = PAPER_CLASSES
    class_name: str = "II"
    sigma_station_m: Sigma | None = None  # None: the class's
    sigma_km_m: Sigma | None = None
    weighting: Literal["stations", "length"] = "stations"
    systematic_m: Annotated[float, Meta(ge=0, le=1)] = 0.0  # s in σ² = η²n + s²n²
    trust_sigma: bool = True
    turning_points: str = "auto"
    polygons: Literal["auto", "core", "all"] = "auto"
    max_stations: Count | None = None
    blunder_m: Sigma = 0.005  # the size that the user wants to catch
    limit_from_blunder: bool = False
    t_critical: Factor = 2.0
    t_noise: Annotated[float, Meta(ge=0, le=100)] = 0.6745
    alpha: Annotated[float, Meta(ge=1e-6, le=0.5)] = 0.05
    power: Annotated[float, Meta(ge=0.5, le=0.9999)] = 0.80
    limit_factor: Factor = 3.0  # limit error of a run, in σ

    def find_class(self, name: str | None = None) -> LevelingClass:
        wanted = name or self.class_name
        for found in self.classes:
            if found.name.casefold() == wanted.casefold():
                return found
        raise InputError(
            _("There is no class “{name}”. Known classes: {known}.").format(
                name=wanted, known=listing((c.name for c in self.classes), 50)
            )
        )

    @property
    def station_sigma_m(self) -> float:
        return self.sigma_station_m or self.find_class().sigma_station_m

    @property
    def km_sigma_m(self) -> float:
        return self.sigma_km_m or self.find_class().sigma_km_m
