"""Build cfl_excel/report/data/provinces-and-lakes-50m.npz. The README beside it gives its layout.

Natural Earth's shapefiles ship in a package of conda-forge. In a spare environment:

    pip install -e . pyshp
    micromamba create -p maps -c conda-forge --no-deps cartopy_offlinedata=0.25.0
    python scripts/build_map_details.py maps/share/cartopy/shapefiles/natural_earth
"""

import sys
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import shapefile
from numpy.typing import NDArray

from cfl_excel.report.charts.maps.outlines import STEPS_PER_DEGREE

Point = tuple[float, float]
Line = list[Point]

TARGET = Path(__file__).parents[1] / "cfl_excel/report/data/provinces-and-lakes-50m.npz"
# Natural Earth ranks lakes by importance. Rank 0 is for the likes of the Great Lakes.
LOWEST_LAKE_RANK = 0


def rings_of(shape: Any) -> list[Line]:
    """The closed outlines of a shapefile's polygon."""
    points = [(round(x, 5), round(y, 5)) for x, y in shape.points]
    return [points[start:end] for start, end in pairwise([*shape.parts, len(points)])]


def inner_borders(rings: list[Line]) -> Iterator[Line]:
    """The stretches that two of a country's provinces share, each once."""
    uses = Counter(frozenset(edge) for ring in rings for edge in pairwise(ring))
    shared = {edge for edge, count in uses.items() if count > 1}
    for ring in rings:
        for is_shared, run in groupby(pairwise(ring), lambda edge: frozenset(edge) in shared):
            if is_shared:
                edges = list(run)
                yield [edges[0][0], *(end for _, end in edges)]
        shared.difference_update(map(frozenset, pairwise(ring)))


def province_borders(folder: Path) -> list[Line]:
    """Coasts and the borders of countries are left out, as the map has them already."""
    rings_by_country: dict[str, list[Line]] = {}
    for province in shapefile.Reader(folder / "cultural/ne_50m_admin_1_states_provinces_lakes"):
        rings_by_country.setdefault(province.record["admin"], []).extend(rings_of(province.shape))
    return [line for rings in rings_by_country.values() for line in inner_borders(rings)]


def lakes(folder: Path) -> list[Line]:
    """The shores of the largest lakes and of their islands."""
    every = shapefile.Reader(folder / "physical/ne_50m_lakes")
    largest = (lake for lake in every if lake.record["scalerank"] <= LOWEST_LAKE_RANK)
    return [ring for lake in largest for ring in rings_of(lake.shape)]


def packed(name: str, lines: list[Line]) -> dict[str, NDArray[np.int32]]:
    """Steps from point to point pack better than positions do."""
    points = np.round(np.concatenate(lines) * STEPS_PER_DEGREE)
    return {
        f"{name}_steps": np.diff(points, axis=0, prepend=0).astype(np.int32),
        f"{name}_lengths": np.array([len(line) for line in lines], dtype=np.int32),
    }


def main(folder: Path) -> None:
    """Write the file from Natural Earth's folder of shapefiles."""
    arrays = packed("borders", province_borders(folder)) | packed("lakes", lakes(folder))
    np.savez_compressed(TARGET, **arrays)
    print(f"{TARGET.stat().st_size:,} bytes")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
