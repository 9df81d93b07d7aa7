"""Countries, their provinces and lakes, as (longitude, latitude) rows.

They are from Natural Earth. `report/data/README.md` gives the files' sources and layout.
"""

import gzip
import json
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from cfl_excel.model.arrays import Floats

STEPS_PER_DEGREE = 200
_DATA = files("cfl_excel.report").joinpath("data")


@cache
def country_rings() -> list[Floats]:
    """The closed outline of every country, island and enclave."""
    packed = _DATA.joinpath("countries-50m.json.gz").read_bytes()
    topology = json.loads(gzip.decompress(packed))
    # TopoJSON stores each stretch of border once, as an arc of steps on a grid.
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(steps, axis=0) * scale + origin for steps in topology["arcs"]]
    # A ring is a list of the arcs' numbers, in which ~n is arc n backwards.
    return [
        np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in ring])
        for ring in _rings_of_arcs(topology)
    ]


def province_borders() -> list[Floats]:
    """The lines between the states or provinces of the largest countries."""
    return _packed_lines("borders")


def lake_rings() -> list[Floats]:
    """The closed outlines of the largest lakes."""
    return _packed_lines("lakes")


def _rings_of_arcs(topology: dict[str, Any]) -> Iterator[list[int]]:
    for country in topology["objects"]["countries"]["geometries"]:
        # Its outline circles the pole, which neither projection can fill.
        if country["properties"]["name"] == "Antarctica":
            continue
        polygons = country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]
        for polygon in polygons:
            yield from polygon


@cache
def _packed_lines(name: str) -> list[Floats]:
    with _DATA.joinpath("provinces-and-lakes-50m.npz").open("rb") as file, np.load(file) as arrays:
        points = arrays[f"{name}_steps"].cumsum(axis=0) / STEPS_PER_DEGREE
        ends = arrays[f"{name}_lengths"].cumsum()
    return np.split(points, ends[:-1])
