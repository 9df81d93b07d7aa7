"""Flat pictures of the globe. Both projections give kilometres, true at the centre of the view."""

from dataclasses import dataclass

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import EARTH_RADIUS_KM

# Places further than this from their centre call for a map of the world.
REGIONAL_DEGREES = 40


def _unit_vectors(points: Floats) -> Floats:
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


@dataclass(frozen=True)
class Regional:
    """Lambert's azimuthal equal-area projection, which has no seam at the antimeridian."""

    longitude: float
    latitude: float

    def _turned(self, points: Floats) -> Floats:
        """Components to the east, to the north and out through the centre."""
        directions = [
            (self.longitude + 90, 0),
            (self.longitude, self.latitude + 90),
            (self.longitude, self.latitude),
        ]
        return _unit_vectors(points) @ _unit_vectors(np.array(directions)).T

    def project(self, points: Floats) -> Floats:
        turned = self._turned(points)
        stretch = np.sqrt(2 / np.maximum(1 + turned[:, 2:], 1e-9))
        return np.asarray(EARTH_RADIUS_KM * stretch * turned[:, :2])

    def reach(self, points: Floats) -> Floats:
        """Degrees from the centre."""
        return np.asarray(np.degrees(np.arccos(np.clip(self._turned(points)[:, 2], -1, 1))))

    def outlines(self, ring: Floats) -> list[Floats]:
        # A ring around the far side of the globe would turn inside out and cover the map.
        return [self.project(ring)] if self.reach(ring[:1])[0] < 110 else []


@dataclass(frozen=True)
class Worldwide:
    """Miller's cylindrical projection, cut where there are no places."""

    longitude: float

    def project(self, points: Floats) -> Floats:
        return self._miller((points[:, 0] - self.longitude + 180) % 360 - 180, points[:, 1])

    def outlines(self, ring: Floats) -> list[Floats]:
        east = np.unwrap(ring[:, 0], period=360) - self.longitude
        return [self._miller(east + turn, ring[:, 1]) for turn in (-360, 0, 360)]

    @staticmethod
    def _miller(east: Floats, latitude: Floats) -> Floats:
        north = 1.25 * np.arcsinh(np.tan(0.8 * np.radians(latitude)))
        return np.asarray(EARTH_RADIUS_KM * np.column_stack([np.radians(east), north]))


def projection_for(places: Floats) -> Regional | Worldwide:
    """The projection that suits these (longitude, latitude) rows."""
    longitudes = np.sort(places[:, 0] % 360)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    widest = int(gaps.argmax())
    middle = float(longitudes[widest] + gaps[widest] / 2) % 360 - 180
    regional = Regional(middle, float(places[:, 1].min() + places[:, 1].max()) / 2)
    return regional if regional.reach(places).max() <= REGIONAL_DEGREES else Worldwide(middle)
