"""Country outlines from Natural Earth. `data/README.md` gives their source."""

import gzip
import json
from functools import cache
from importlib.resources import files

import numpy as np

from cfl_excel.model.arrays import Floats


@cache
def country_rings() -> list[Floats]:
    """Every closed outline, as (longitude, latitude) rows."""
    packed = files("cfl_excel.report").joinpath("data", "countries-50m.json.gz").read_bytes()
    topology = json.loads(gzip.decompress(packed))
    # TopoJSON stores each shared border once, as steps on a grid; ~n is arc n reversed.
    arcs = [np.array(steps).cumsum(axis=0) for steps in topology["arcs"]]
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    rings = []
    for country in topology["objects"]["countries"]["geometries"]:
        # Its outline circles the pole, which neither projection can fill.
        if country["properties"]["name"] == "Antarctica":
            continue
        for polygon in country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]:
            for ring in polygon:
                steps = np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in ring])
                rings.append(steps * scale + origin)
    return rings
