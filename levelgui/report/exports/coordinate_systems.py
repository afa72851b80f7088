"""Where a mark is in the coordinate system that a GIS file names. The unit on show has no say in that."""

from math import dist, isfinite

from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError

from levelgui.i18n import _
from levelgui.model import InputError, Mark
from levelgui.report.exports.points import Place, on_grid

_WGS84 = 4326
_LARGEST_DATUM_SHIFT_M = 500
_DEGREE_DECIMALS = 9  # a tenth of a millimetre


class CoordinateSystem:
    """The project's own, by its EPSG code."""

    def __init__(self, epsg: int) -> None:
        try:
            self._crs = CRS.from_epsg(epsg)
        except CRSError:
            raise InputError(_("There is no coordinate system with the EPSG code {code}.").format(code=epsg)) from None
        self.name = f"EPSG:{epsg}, {self._crs.name}"
        if not self._crs.is_projected and not self._crs.is_geographic:
            raise InputError(_("{system} is neither a map grid nor longitude and latitude.").format(system=self.name))
        self.is_grid: bool = self._crs.is_projected
        self.unit_m: float = self._crs.axis_info[0].unit_conversion_factor if self.is_grid else 1.0
        self._to_wgs84 = Transformer.from_crs(self._crs, _WGS84, always_xy=True)

    def _own_coordinates(self, mark: Mark) -> Place | None:
        """In a system of degrees, East and North can only be meant as degrees."""
        place = on_grid(mark, self.unit_m) if self.is_grid else mark.coordinates
        if place and not self.is_grid and (abs(place[0]) > 180 or abs(place[1]) > 90):
            cause = _("{system} is in degrees, but East and North are on a grid. Give the EPSG code of that grid.")
            raise InputError(cause.format(system=self.name))
        return place

    def _transformed(self, place: Place, direction: str, decimals: int) -> Place:
        x, y = self._to_wgs84.transform(*place, direction=direction)
        if not isfinite(x) or not isfinite(y):
            raise InputError(_("The coordinates lie outside {system}. Check the EPSG code.").format(system=self.name))
        return round(x, decimals), round(y, decimals)

    def place(self, mark: Mark) -> Place | None:
        """In this system, and in its unit."""
        if mark.lonlat and not (self.is_grid and mark.coordinates):
            return self._transformed(mark.lonlat, "INVERSE", 4 if self.is_grid else _DEGREE_DECIMALS)
        return self._own_coordinates(mark)

    def lonlat(self, mark: Mark) -> Place | None:
        """On WGS 84."""
        if mark.lonlat:
            return mark.lonlat
        place = self._own_coordinates(mark)
        return place and self._transformed(place, "FORWARD", _DEGREE_DECIMALS)

    def places_agree(self, mark: Mark) -> bool:
        """Whether its East and North are where its longitude and latitude are, if it has both."""
        place = self._own_coordinates(mark) if self.is_grid and mark.lonlat else None
        if not place or not mark.lonlat:
            return True
        return dist(place, self._transformed(mark.lonlat, "INVERSE", 4)) * self.unit_m <= _LARGEST_DATUM_SHIFT_M

    def covers(self, mark: Mark) -> bool:
        """Whether it lies where the system is meant for. Neighbouring zones are used a little beyond their edges."""
        area, place, margin_deg = self._crs.area_of_use, self.lonlat(mark), 3.0
        if not area or not place:
            return True
        longitude, latitude = place
        width = (area.east - area.west) % 360 or 360  # it may cross the 180th meridian
        along = (longitude - area.west + margin_deg) % 360
        return along <= width + 2 * margin_deg and area.south - margin_deg <= latitude <= area.north + margin_deg
