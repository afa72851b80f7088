"""How a project is weighted and tested."""

from typing import Annotated, Literal

from msgspec import Meta

from levelgui.i18n import _
from levelgui.model.classes import PAPER_CLASSES, LevelingClass, Weighting
from levelgui.model.notices import InputError, listing
from levelgui.model.record import Celsius, Count, Record, Sigma

Factor = Annotated[float, Meta(ge=0.01, le=100)]


def _plain(name: str) -> str:
    """No keyboard has √."""
    return name.casefold().replace("sqrt", "").replace("√", "").replace(",", "").replace(" ", "")


class Corrections(Record, frozen=True):
    """None or False leaves a correction out."""

    scale_ppm: Annotated[float, Meta(ge=-1e4, le=1e4)] | None = None  # positive: the staff's metre is too long
    expansion_ppm: Annotated[float, Meta(ge=-1e3, le=1e3)] | None = None  # per °C
    reference_c: Celsius = 20.0  # at which the staff was calibrated
    collimation_arcsec: Annotated[float, Meta(ge=-3600, le=3600)] | None = None  # positive: the sight line rises
    curvature: bool = False
    refraction: Annotated[float, Meta(ge=-20, le=20)] | None = None  # the coefficient k
    orthometric: bool = False


class Settings(Record, frozen=True, omit_defaults=False):
    """Saved in full, so that new defaults never change an old project's results."""

    classes: tuple[LevelingClass, ...] = PAPER_CLASSES
    class_name: str = "II"
    class_chosen: bool = False
    sigma_station_m: Sigma | None = None  # None: the class's
    sigma_km_m: Sigma | None = None
    weighting: Weighting = "stations"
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
    mountains: bool = False
    corrections: Corrections = Corrections()
    mean_forward_back: bool = False
    unit: Literal["m", "ft", "usft"] = "m"  # for display
    epsg: Annotated[int, Meta(ge=1)] | None = None  # of the marks' coordinates, for GeoJSON

    def find_class(self, name: str | None = None) -> LevelingClass:
        wanted = name or self.class_name
        for found in sorted(self.classes, key=lambda c: c.name.casefold() != wanted.casefold()):
            if _plain(found.name) == _plain(wanted):
                return found
        raise InputError(
            _("There is no class “{name}”. Known classes: {known}.").format(
                name=wanted, known=listing((c.name for c in self.classes), 80)
            )
        )

    @property
    def has_class(self) -> bool:
        """Someone has chosen the class. Older projects do not say so, but any other than the default must have been."""
        edited = self.find_class().sigma_station_m != PAPER_CLASSES[1].sigma_station_m
        return self.class_chosen or self.class_name != "II" or edited

    @property
    def only_default(self) -> bool:
        """Nobody has said how good the work is meant to be."""
        return not (self.has_class or self.sigma_station_m or self.sigma_km_m)

    def weighting_of(self, class_name: str | None) -> Weighting:
        own = class_name not in (None, self.class_name) and self.find_class(class_name).weighting
        return own or self.weighting

    @property
    def station_sigma_m(self) -> float:
        return self.sigma_station_m or self.find_class().sigma_station_m

    @property
    def km_sigma_m(self) -> float:
        return self.sigma_km_m or self.find_class().sigma_km_m
