"""Flat pictures of the globe.

Each projection turns (longitude, latitude) rows into kilometres east and north.
"""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from cfl_excel.model.arrays import Floats
from cfl_excel.model.geography import EARTH_RADIUS_KM

# Places further than this from their centre call for a map of the world.
REGIONAL_DEGREES = 40
# An outline further than this from the centre may turn inside out, and cover the whole map.
FAR_SIDE_DEGREES = 110


@dataclass(frozen=True)
class AzimuthalProjection:
    """Lambert's azimuthal equal-area projection around a centre. It has no seam at 180°."""

    longitude: float
    latitude: float

    def project(self, points: Floats) -> Floats:
        """The points on the plane."""
        east, north, outwards = self._components(points)
        stretch = EARTH_RADIUS_KM * np.sqrt(2 / np.maximum(1 + outwards, 1e-9))
        return np.column_stack([east * stretch, north * stretch])

    def project_outlines(self, outlines: list[Floats]) -> list[Floats]:
        """Those that may be in view, on the plane."""
        starts = np.array([outline[0] for outline in outlines])
        near = compress(outlines, self.degrees_away(starts) < FAR_SIDE_DEGREES)
        return [self.project(outline) for outline in near]

    def degrees_away(self, points: Floats) -> Floats:
        """The angle between each point and the centre."""
        _, _, outwards = self._components(points)
        return np.asarray(np.degrees(np.arccos(np.clip(outwards, -1, 1))))

    def _components(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The points on a globe of radius 1, as seen from above the centre."""
        longitude = np.radians(points[:, 0] - self.longitude)
        latitude = np.radians(points[:, 1])
        tilt = np.radians(self.latitude)
        east = np.cos(latitude) * np.sin(longitude)
        towards_pole = np.sin(latitude)
        towards_equator = np.cos(latitude) * np.cos(longitude)
        north = np.cos(tilt) * towards_pole - np.sin(tilt) * towards_equator
        outwards = np.sin(tilt) * towards_pole + np.cos(tilt) * towards_equator
        return east, north, outwards


@dataclass(frozen=True)
class MillerProjection:
    """Miller's cylindrical projection of the whole world, with this longitude in the middle."""

    longitude: float

    def project(self, points: Floats) -> Floats:
        """The points on the plane."""
        degrees_east = (points[:, 0] - self.longitude + 180) % 360 - 180
        return _miller(degrees_east, points[:, 1])

    def project_outlines(self, outlines: list[Floats]) -> list[Floats]:
        """Each outline three times, a turn of the globe apart, so that none is cut at the seam."""
        projected = []
        for outline in outlines:
            degrees_east = np.unwrap(outline[:, 0], period=360) - self.longitude
            projected += [_miller(degrees_east + turn, outline[:, 1]) for turn in (-360, 0, 360)]
        return projected


Projection = AzimuthalProjection | MillerProjection


def projection_for(places: Floats) -> Projection:
    """The projection that suits these places."""
    longitude = _middle_longitude(places[:, 0])
    latitude = float(places[:, 1].min() + places[:, 1].max()) / 2
    regional = AzimuthalProjection(longitude, latitude)
    if regional.degrees_away(places).max() <= REGIONAL_DEGREES:
        return regional
    return MillerProjection(longitude)


def _middle_longitude(longitudes: Floats) -> float:
    """The longitude opposite the middle of the widest gap between places."""
    ordered = np.sort(longitudes % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = int(gaps.argmax())
    return float(ordered[widest] + gaps[widest] / 2) % 360 - 180


def _miller(degrees_east: Floats, latitude: Floats) -> Floats:
    north = 1.25 * np.arcsinh(np.tan(0.8 * np.radians(latitude)))
    return np.asarray(EARTH_RADIUS_KM * np.column_stack([np.radians(degrees_east), north]))
