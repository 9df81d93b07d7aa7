"""Flat pictures of the globe. Both projections give kilometres, true at the centre of the view."""

from dataclasses import dataclass
from itertools import compress, product

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import EARTH_RADIUS_KM

# Places further than this from their centre call for a map of the world.
REGIONAL_DEGREES = 40


def _unit_vectors(points: Floats) -> Floats:
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


@dataclass(frozen=True)
class AzimuthalProjection:
    """Lambert's azimuthal equal-area projection, which has no seam at the antimeridian."""

    longitude: float
    latitude: float

    def _rotated(self, points: Floats) -> Floats:
        """Components to the east, to the north and out through the centre."""
        lon, lat = self.longitude, self.latitude
        directions = [(lon + 90, 0), (lon, lat + 90), (lon, lat)]
        return _unit_vectors(points) @ _unit_vectors(np.array(directions)).T

    def project(self, points: Floats) -> Floats:
        """(longitude, latitude) rows as kilometres east and north."""
        rotated = self._rotated(points)
        stretch = np.sqrt(2 / np.maximum(1 + rotated[:, 2:], 1e-9))
        return np.asarray(EARTH_RADIUS_KM * stretch * rotated[:, :2])

    def degrees_away(self, points: Floats) -> Floats:
        """Degrees from the centre."""
        return np.asarray(np.degrees(np.arccos(np.clip(self._rotated(points)[:, 2], -1, 1))))

    def outlines(self, rings: list[Floats]) -> list[Floats]:
        """The closed outlines that may be in view."""
        # A ring around the far side of the globe would turn inside out and cover the map.
        near = self.degrees_away(np.array([ring[0] for ring in rings])) < 110
        rings = list(compress(rings, near))
        ends = np.cumsum([len(ring) for ring in rings])
        return np.split(self.project(np.concatenate(rings)), ends[:-1])


@dataclass(frozen=True)
class MillerProjection:
    """Miller's cylindrical projection, cut where there are no places."""

    longitude: float

    def project(self, points: Floats) -> Floats:
        """(longitude, latitude) rows as kilometres east and north."""
        return self._miller((points[:, 0] - self.longitude + 180) % 360 - 180, points[:, 1])

    def outlines(self, rings: list[Floats]) -> list[Floats]:
        """Each closed outline, with its copies to the west and to the east."""
        easts = [np.unwrap(ring[:, 0], period=360) - self.longitude for ring in rings]
        pairs = product(zip(easts, rings, strict=True), (-360, 0, 360))
        return [self._miller(east + turn, ring[:, 1]) for (east, ring), turn in pairs]

    @staticmethod
    def _miller(east: Floats, latitude: Floats) -> Floats:
        north = 1.25 * np.arcsinh(np.tan(0.8 * np.radians(latitude)))
        return np.asarray(EARTH_RADIUS_KM * np.column_stack([np.radians(east), north]))


def projection_for(places: Floats) -> AzimuthalProjection | MillerProjection:
    """The projection that suits these (longitude, latitude) rows."""
    longitudes = np.sort(places[:, 0] % 360)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    widest = int(gaps.argmax())
    middle = float(longitudes[widest] + gaps[widest] / 2) % 360 - 180
    regional = AzimuthalProjection(middle, float(places[:, 1].min() + places[:, 1].max()) / 2)
    fits = regional.degrees_away(places).max() <= REGIONAL_DEGREES
    return regional if fits else MillerProjection(middle)
