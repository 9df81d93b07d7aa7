"""The distance between two places."""

import math
from typing import Protocol

from cfl_excel.model.geography import EARTH_RADIUS_KM


class Located(Protocol):
    """Anything with coordinates, in degrees."""

    @property
    def latitude(self) -> float:
        """North is positive."""

    @property
    def longitude(self) -> float:
        """East is positive."""


def kilometres_between(one: Located, other: Located) -> float:
    """Along the great circle."""
    first, second = math.radians(one.latitude), math.radians(other.latitude)
    east = math.radians(one.longitude - other.longitude)
    haversine = math.sin((first - second) / 2) ** 2
    haversine += math.cos(first) * math.cos(second) * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1.0)))
