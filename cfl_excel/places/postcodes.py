"""Roughly where a postcode lies. The gazetteer knows zones: the first three characters of codes."""

import re
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from cfl_excel.places import gazetteer, storage
from cfl_excel.places.distance import kilometres_between
from cfl_excel.places.gazetteer import Town

# Postcodes in figures, British and Canadian ones, Dutch ones, and the likes of Dublin 12 and Cedex.
POSTCODE = re.compile(
    r"\b(?:\d{4} ?[A-Z]{2}(?= \w)"
    r"|(?:[A-Z]{1,2}-)?(?:\d{2,3}[- ]\d{2,3}|\d{4,6}(?:-\d{3,4})?)"
    r"|[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z][A-Z\d]|\d\d?$|(?i:cedex).*)\b"
)
_COUNTRY_PREFIX = re.compile(r"^[A-Z]{1,3}-(?=\d{4})")
# A large town's centre may lie this far outside a zone that holds some of its streets.
_TOWN_RADIUS_KM = 20


class _Zone(NamedTuple):
    latitude: float
    longitude: float
    radius_km: float


@dataclass(frozen=True)
class _CountryZones:
    usual_length: int
    zones: dict[str, _Zone]


def compact_postcode(postcode: str) -> str:
    """Its letters and digits, without a country's prefix such as D-."""
    return re.sub(r"[\W_]", "", _COUNTRY_PREFIX.sub("", postcode.strip().upper()))


def zone_of(postcode: str) -> str:
    """'152' for 15230. A British code's zone ends where its last part begins: 'B1' for B1 1AA."""
    return re.sub(r"(?<=\w\w)\d[A-Z]{2}$", "", compact_postcode(postcode))[:3]


def fits_postcode(town: Town, postcode: str) -> bool:
    """Whether the postcode's zone is known, and the town lies in it."""
    return kilometres_outside(postcode, town) == 0


def kilometres_outside(postcode: str, town: Town) -> float | None:
    """How far the town lies beyond the postcode's zone. None if its country has no such zone."""
    code = compact_postcode(postcode)
    if not code:
        return None
    country = _zones(town.country)
    if code.isdigit():
        if len(code) < min(country.usual_length, 4):
            return None
        # A cell that holds a number has lost its leading zero.
        if len(code) == country.usual_length - 1:
            code = f"0{code}"
    zone = country.zones.get(zone_of(code))
    if zone is None:
        return None
    return max(kilometres_between(zone, town) - zone.radius_km - _TOWN_RADIUS_KM, 0.0)


@cache
def _zones(country: str) -> _CountryZones:
    line = storage.lines("postcodes")[gazetteer.country_line(country)].decode()
    usual_length, *texts = line.split("\t")
    zones = {name: _Zone(*map(float, figures)) for name, *figures in map(str.split, texts)}
    return _CountryZones(int(usual_length or 0), zones)
