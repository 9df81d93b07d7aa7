"""The packed gazetteer, each part read when first needed. `data/README.md` gives its layout."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

CREDIT = (
    "Towns are from GeoNames (geonames.org), under the licence CC BY 4.0 "
    "(creativecommons.org/licenses/by/4.0)."
)
AT_SEA = "at sea"
CELLS_PER_DEGREE = 20
STEPS_PER_DEGREE = 1_000
# GeoNames lists these apart, but address lists do not.
_TERRITORIES = {
    "United States": ("Puerto Rico", "Guam", "U.S. Virgin Islands"),
    "China": ("Hong Kong", "Macao"),
}


@dataclass(frozen=True)
class Area:
    """A country, a region or a district, with the keys of its names and codes."""

    name: str
    keys: frozenset[str]


@dataclass(frozen=True)
class Town:
    """A town. `district` is the county or province within its region."""

    name: str
    region: str
    country: str
    latitude: float
    longitude: float
    population: int
    district: str = ""
    # Every name and code of its district and region.
    region_keys: frozenset[str] = field(default=frozenset(), repr=False)

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.name, self.region, self.country)))


@cache
def _array(name: str) -> NDArray[Any]:
    packed = files("cfl_excel.places").joinpath("data", "gazetteer.npz")
    with packed.open("rb") as file, np.load(file) as arrays:
        return np.asarray(arrays[name])


@cache
def _lines(name: str) -> list[str]:
    return _array(name).tobytes().decode().split("\n")


@cache
def _area(table: str, row: int) -> Area:
    name, *keys = _lines(table)[row].split("\t")
    return Area(name, frozenset(keys))


@cache
def countries() -> dict[str, Area]:
    """Every country, by its English name."""
    areas = (_area("countries", row) for row in range(1, len(_lines("countries"))))
    return {area.name: area for area in areas}


def _rows(country: str) -> list[int]:
    if not country:
        return list(range(len(_array("country"))))
    names = (country, *_TERRITORIES.get(country, ()))
    wanted = [list(countries()).index(name) + 1 for name in names]
    return np.flatnonzero(np.isin(_array("country"), wanted)).tolist()


@cache
def town(row: int) -> Town:
    """The town in a row of the gazetteer."""
    region, district = (
        _area("regions", int(_array(level)[row])) for level in ("region", "district")
    )
    return Town(
        _lines("names")[row].partition("\t")[0],
        region.name,
        _area("countries", int(_array("country")[row])).name,
        int(_array("latitude")[row]) / STEPS_PER_DEGREE,
        int(_array("longitude")[row]) / STEPS_PER_DEGREE,
        int(_array("population")[row]),
        district.name,
        region.keys | district.keys,
    )


@cache
def town_index(country: str) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
    """The rows of a country's towns, or the world's: by their own names, and by other names."""
    own, other = defaultdict(list), defaultdict(list)
    lines = _lines("names")
    for row in _rows(country):
        _, own_keys, other_keys = lines[row].split("\t")
        for key in own_keys.split():
            own[key].append(row)
        for key in other_keys.split():
            other[key].append(row)
    return dict(own), dict(other)


@cache
def region_index(country: str) -> dict[str, list[int]]:
    """The rows of a country's towns, or the world's, by each key of their regions and districts."""
    index = defaultdict(list)
    for level in (_array("region").tolist(), _array("district").tolist()):
        for row in _rows(country):
            for key in _area("regions", level[row]).keys:
                index[key].append(row)
    return dict(index)


def share_at_towns(latitudes: ArrayLike, longitudes: ArrayLike) -> float:
    """The share of the points that have exactly the coordinates of a town in the gazetteer."""

    def packed(north: NDArray[Any], east: NDArray[Any]) -> NDArray[np.int64]:
        return np.asarray(np.round(north) * 1e6 + np.round(east), dtype=np.int64)

    steps = np.array([latitudes, longitudes]) * STEPS_PER_DEGREE
    towns = packed(_array("latitude"), _array("longitude"))
    return float(np.isin(packed(*steps), towns).mean())


def grid_cells(latitudes: ArrayLike, longitudes: ArrayLike) -> NDArray[np.int64]:
    """Each point's cell in the map of countries, counted row by row from the south-west."""
    height, width = 180 * CELLS_PER_DEGREE, 360 * CELLS_PER_DEGREE
    rows = ((np.asarray(latitudes) + 90) * CELLS_PER_DEGREE).astype(np.int64).clip(0, height - 1)
    columns = ((np.asarray(longitudes) + 180) * CELLS_PER_DEGREE).astype(np.int64) % width
    return np.asarray(rows * width + columns)


def countries_at(latitudes: ArrayLike, longitudes: ArrayLike) -> list[str]:
    """The country of each point, to about 5 km, or `AT_SEA` some 25 km or more from land."""
    ends = _array("run_length").cumsum()
    runs = ends.searchsorted(grid_cells(latitudes, longitudes), side="right")
    names = [AT_SEA, *countries()]
    return [names[row] for row in _array("run_country")[runs].tolist()]
