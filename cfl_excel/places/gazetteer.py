"""The towns, and the countries and areas that they lie in.

A *key* is a name in the form that `spelling.place_key` gives it.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cfl_excel.model.arrays import Bools, Ints
from cfl_excel.places import storage
from cfl_excel.places.storage import STEPS_PER_DEGREE

CREDIT = (
    "Towns are from GeoNames (geonames.org), under the licence CC BY 4.0 "
    "(creativecommons.org/licenses/by/4.0)."
)
# GeoNames lists these as countries, but address lists do not.
_TERRITORIES = {
    "United States": ("Puerto Rico", "Guam", "U.S. Virgin Islands"),
    "China": ("Hong Kong", "Macao"),
}


class Rank(IntEnum):
    """How well known a town is."""

    # Known only as the place of a postcode, with no population.
    POSTAL = 0
    # 500 people or more, or the seat of a municipality.
    SMALL = 1
    # 5,000 people or more, or the seat of a region.
    MAJOR = 2


@dataclass(frozen=True)
class Area:
    """A country, a region or a district, with the keys of its names and codes."""

    name: str
    keys: frozenset[str]


@dataclass(frozen=True)
class Town:
    """A town. Its population is 0 where that is not known."""

    name: str
    region: str
    country: str
    latitude: float
    longitude: float
    population: int
    # The county or province within its region.
    district: str = ""
    rank: Rank = Rank.MAJOR
    # Of every name and code of its region and district.
    area_keys: frozenset[str] = field(default=frozenset(), repr=False, compare=False)

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.name, self.region, self.country)))


@cache
def town(row: int) -> Town:
    """The town in a row of the gazetteer."""
    levels = storage.array("town_areas")[:, row].tolist()
    region, district, county = (_area("areas", line) for line in levels)
    return Town(
        name=storage.lines("names")[name_lines()[row]].decode(),
        region=region.name,
        country=_area("countries", int(storage.array("country")[row])).name,
        latitude=int(storage.numbers("latitude")[row]) / STEPS_PER_DEGREE,
        longitude=int(storage.numbers("longitude")[row]) / STEPS_PER_DEGREE,
        population=int(storage.numbers("population")[row]),
        district=county.name or district.name,
        rank=Rank(storage.array("rank")[row]),
        area_keys=region.keys | district.keys | county.keys,
    )


@cache
def name_lines() -> Ints:
    """For each town, the line of `names` that has its name. Its keys are on the next lines."""
    line_counts = 1 + storage.array("own_count").astype(int) + storage.array("other_count")
    return np.asarray(line_counts.cumsum() - line_counts)


@cache
def countries() -> dict[str, Area]:
    """Every country, by its English name."""
    areas = (_area("countries", line) for line in range(1, len(storage.lines("countries"))))
    return {area.name: area for area in areas}


@cache
def country_names() -> dict[str, str]:
    """The English name for each key of a country."""
    return {key: country.name for country in countries().values() for key in country.keys}


@cache
def country_line(country: str) -> int:
    """The country's line in the file's texts."""
    return list(countries()).index(country) + 1


@cache
def lies_in_country(country: str) -> Bools:
    """For each row, whether its town is in the country. For no country, all are."""
    if not country:
        return np.ones(len(storage.array("country")), dtype=bool)
    names = (country, *_TERRITORIES.get(country, ()))
    return np.isin(storage.array("country"), [country_line(name) for name in names])


@cache
def towns_in_area(key: str, country: str) -> tuple[Town, ...]:
    """The towns of the regions and districts that have this key, in one country or in all."""
    lines = _area_lines_by_key(country).get(key)
    if not lines:
        return ()
    inside = np.isin(storage.array("town_areas"), lines).any(axis=0) & lies_in_country(country)
    return tuple(map(town, np.flatnonzero(inside).tolist()))


def near_towns(latitudes: ArrayLike, longitudes: ArrayLike) -> Bools:
    """For each point, whether a town lies in the same square of a quarter of a degree."""

    def squares(north: NDArray[Any], east: NDArray[Any]) -> Ints:
        side = STEPS_PER_DEGREE // 4
        return np.asarray(north // side * 2_000 + east // side, dtype=int)

    steps = np.array([latitudes, longitudes]) * STEPS_PER_DEGREE
    towns = squares(storage.numbers("latitude"), storage.numbers("longitude"))
    return np.isin(squares(*steps), towns, kind="table")


def share_at_towns(latitudes: ArrayLike, longitudes: ArrayLike) -> float:
    """The share of the points that have exactly the coordinates of a town in the gazetteer."""

    def as_one_number(north: NDArray[Any], east: NDArray[Any]) -> Ints:
        return np.asarray(np.round(north) * 1e6 + np.round(east), dtype=int)

    steps = np.array([latitudes, longitudes]) * STEPS_PER_DEGREE
    towns = as_one_number(storage.numbers("latitude"), storage.numbers("longitude"))
    return float(np.isin(as_one_number(*steps), towns).mean())


@cache
def _area(table: str, line: int) -> Area:
    name, *keys = storage.lines(table)[line].decode().split("\t")
    return Area(name, frozenset(keys))


@cache
def _area_lines_by_key(country: str) -> dict[str, list[int]]:
    lines: dict[str, list[int]] = {}
    for line in np.unique(storage.array("town_areas")[:, lies_in_country(country)]).tolist():
        for key in _area("areas", line).keys:
            lines.setdefault(key, []).append(line)
    return lines
